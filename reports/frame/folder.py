"""The output folder, which is published whole or left as it was."""

import json
import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import locket
import yaml

from ...core.errors import InputError, MudlineError
from ..model import Table
from .files import write_arrays, write_summary, write_table
from .page import Page

FORMAT = 1
_MANIFEST = "manifest.json"
_ALWAYS_WRITTEN = ("report.html", "summary.json", "results.zarr", "study.yaml", _MANIFEST)


def file_name(text: str) -> str:
    """`text` made safe as the name of one file or folder."""
    return re.sub(r"[^\w.-]+", "-", text).strip(".-")[:80] or "study"


def require_usable(out: Path) -> None:
    """Refuse an output folder before the work is done rather than after."""
    existing = next(path for path in (out.absolute(), *out.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"--out {out}: {existing} is a file. Give a folder.")
    _require_ours(out, _ALWAYS_WRITTEN)


def is_complete(out: Path) -> bool:
    owned = _owned(out)
    return bool(owned) and all((out / name).exists() for name in owned)


def write_outputs(page: Page, study: Mapping[str, Any], folder: Path) -> None:
    report = page.report
    (folder / "report.html").write_text(page.html(), encoding="utf-8")
    write_study(study, folder)
    write_arrays(
        report.arrays, {"study": page.kind, "name": page.name, "format": FORMAT}, folder / "results.zarr"
    )
    for part in (part for section in report.sections for part in section.parts):
        if isinstance(part, Table):
            write_table(part, folder / f"{file_name(part.name)}.csv")
    for name, content in report.files.items():
        (folder / file_name(name)).write_text(content, encoding="utf-8")


def write_study(study: Mapping[str, Any], folder: Path) -> None:
    text = yaml.dump(
        study, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    (folder / "study.yaml").write_text(text, encoding="utf-8")


def write_summary_file(summary: Mapping[str, Any], folder: Path) -> None:
    with (folder / "summary.json").open("w", encoding="utf-8") as stream:
        write_summary(summary, stream)


@contextmanager
def publishing(out: Path) -> Iterator[Path]:
    """A draft folder to fill. It replaces the outputs of the last run in `out`, and nothing else there."""
    is_new = not out.exists()
    draft = (out.parent if is_new else out) / f".draft-{uuid.uuid4().hex[:12]}"
    try:
        draft.mkdir(parents=True)
        yield draft
        names = sorted(path.name for path in draft.iterdir())
        (draft / _MANIFEST).write_text(json.dumps({"format": FORMAT, "files": names}, indent=2) + "\n")
        with suppress(OSError):  # another run may have made the folder meanwhile
            if is_new:
                draft.rename(out)
                return
        with locket.lock_file(str(out / ".lock")):
            _swap(draft, out, names)
    except OSError as error:
        raise MudlineError(
            f"cannot write the results to {out}: {error.strerror or error}. "
            "Check its free space and access, or choose another folder with --out."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _swap(draft: Path, out: Path, names: list[str]) -> None:
    """Renames only, so a full disk cannot stop it half way."""
    _require_ours(out, names)
    retired = draft / ".retired"
    retired.mkdir()
    for name in _owned(out) - {_MANIFEST}:
        with suppress(FileNotFoundError):
            (out / name).rename(retired / name)
    for name in (_MANIFEST, *names):
        (draft / name).replace(out / name)


def _owned(out: Path) -> set[str]:
    try:
        names = json.loads((out / _MANIFEST).read_text(encoding="utf-8"))["files"]
        return {_MANIFEST, *(name for name in names if name == file_name(name))}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _require_ours(out: Path, names: list[str] | tuple[str, ...]) -> None:
    # In this order, since another run may publish meanwhile, and its manifest comes first.
    present, owned = [name for name in names if (out / name).exists()], _owned(out)
    for name in present:
        if name not in owned:
            raise InputError(f"{out / name} is not Mudline's output and would be lost. Choose another --out.")


class _Dumper(yaml.SafeDumper):
    """Quotes text such as `1e5`, which Mudline's reader would take for a number."""


_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?[\d_.]+([eE][-+]?\d+)?$"), list("-+.0123456789")
)
