"""A folder of study files and data, and where its results go."""

import os
import re
import uuid
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from ...core.errors import InputError
from ...formats.files.text import read_text
from ...formats.files.yaml_file import MAX_YAML_BYTES, parse_yaml

RESULTS = "results"
RUNS = "_runs"
"""Under `RESULTS`, the outputs of runs from the UI."""

_YAML = (".yaml", ".yml")
_STUDY_KEY = re.compile(r"""^[ \t]?["']?study["']?\s*:|\A\s*\{(.*[\s,])?["']?study["']?\s*:""", re.M | re.S)


def require_folder(folder: str | Path) -> Path:
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: no such folder. Give the folder that holds the study files.")
    return Path(folder).resolve()


def state_folder(folder: Path) -> Path:
    (folder / ".mudline").mkdir(exist_ok=True)
    return folder / ".mudline"


def results_folder(folder: Path, study_file: Path) -> Path:
    """Named without the file's ending, unless two studies would then share it."""
    relative = study_file.relative_to(folder)
    others = [study_file.with_suffix(ending) for ending in (".yaml", ".yml", ".YAML", ".YML")]
    before = next((others[:place] for place, each in enumerate(others) if each == study_file), others)
    has_twin = any(other.exists() and not _is_same(other, study_file) for other in before)
    keeps_ending = has_twin or relative.with_suffix("") in (Path(RUNS), Path("index.html"))
    return folder / RESULTS / (relative if keeps_ending else relative.with_suffix(""))


def files_in(folder: Path) -> Iterator[Path]:
    """The user's own: none that is hidden, or an output."""
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = sorted(name for name in folders if name[0] != "." and here / name != folder / RESULTS)
        if {"manifest.json", "summary.json", "study.yaml"} <= set(names):
            # The copy in an output folder, and the studies that a design wrote there.
            names = [name for name in names if name != "study.yaml" and not name.startswith("confirm-")]
            folders[:] = [name for name in folders if name != "results.zarr"]
        yield from (here / name for name in sorted(names) if name[0] != ".")


def study_files(folder: Path) -> list[Path]:
    """The YAML files under `folder` that are studies, were studies, or look like broken ones."""
    files = (file for file in files_in(folder) if is_yaml(file))
    return sorted(file for file in files if _has_results(folder, file) or _may_be_study(file))


def is_yaml(file: Path) -> bool:
    return file.suffix.lower() in _YAML


def readable(text: str) -> str:
    """With the bytes of a file name that is not UTF-8 spelled out, since nothing else can carry them."""
    try:
        return text.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace").decode()


def replace_file(file: Path, text: str) -> None:
    """In one step, so that no reader sees half of it."""
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".draft-{uuid.uuid4().hex[:12]}")
    try:
        draft.write_bytes(text.encode())
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _is_same(one: Path, other: Path) -> bool:
    """As two spellings are where names ignore case."""
    return other.exists() and not (one.is_symlink() or other.is_symlink()) and one.samefile(other)


def _has_results(folder: Path, file: Path) -> bool:
    return any((results_folder(folder, file) / name).exists() for name in ("manifest.json", "history.jsonl"))


def _may_be_study(file: Path) -> bool:
    try:
        status = file.stat()
    except OSError:
        return file.is_symlink()
    return _reads_as_study(file, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=10_000)  # the service looks every few seconds
def _reads_as_study(file: Path, *stamp: int) -> bool:
    try:
        text = read_text(file, MAX_YAML_BYTES)
    except InputError:  # if it is empty, huge or no text it is no study; if it is locked it may be one
        return not os.access(file, os.R_OK)
    if "study" not in text:
        return False
    try:
        data = parse_yaml(text, str(file))
    except InputError:
        return bool(_STUDY_KEY.search(text))
    return isinstance(data, dict) and "study" in data
