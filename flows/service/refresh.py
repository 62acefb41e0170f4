"""Recompute the studies of a folder whose inputs changed, and say what moved."""

import hashlib
import logging
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

import locket

from ...configs.study import Study
from ...core.errors import InputError, MudlineError
from ...formats.files.paths import require_permitted
from ...reports.frame.folder import is_complete
from ...reports.frame.numbers import show
from ...tasks.engine.codec import Packed
from ...tasks.engine.keys import FileIndex, content_digest, file_digest
from ...tasks.engine.source import installation_digest
from ...tasks.engine.store import Store
from ..blocks.sweep import Sweep
from ..engines.pool import Engines
from ..engines.request import Request
from ..intake.loading import LoadedStudy, load_study
from ..running import execute
from .folder import results_folder, state_folder, study_files
from .history import Snapshot, append_snapshot, last_snapshot

_log = logging.getLogger("mudline")


@dataclass(frozen=True)
class Refreshed:
    study: str
    status: Literal["unchanged", "new", "recomputed", "invalid", "failed"]
    changes: list[str] = field(default_factory=list)
    """What moved, as "β 4.12 → 4.05"; for a study that did not run, the reason."""
    crossed: Literal["met", "missed"] | None = None
    """The side of its target that the study has moved to."""
    key_figures: dict[str, Any] = field(default_factory=dict)
    run: dict[str, Any] | None = None

    def line(self) -> str:
        crossing = {"met": ["TARGET CROSSED: now met"], "missed": ["TARGET CROSSED: no longer met"], None: []}
        details = "; ".join([*crossing[self.crossed], *self.changes])
        return f"{self.study}: {self.status}" + (f". {details}" if details else "")


def refresh_folder(folder: Path, store: Store, engines: Engines) -> Iterator[Refreshed]:
    with _only_refresh(folder):
        for file in study_files(folder):
            name, out = file.relative_to(folder).as_posix(), results_folder(folder, file)
            kept = " The last good report stays." if is_complete(out) else ""
            try:
                yield _refresh(name, load_study(file), require_permitted(out), store, engines)
            except MudlineError as error:
                status = "invalid" if isinstance(error, InputError) else "failed"
                yield Refreshed(name, status, [f"{str(error).rstrip('.')}.{kept}"])
            except Exception as error:  # even a fault of ours in one study must not stop the others
                _log.debug("%s", traceback.format_exc())
                yield Refreshed(name, "failed", [f"{type(error).__name__}: {error}.{kept}"])


def _refresh(name: str, loaded: LoadedStudy, out: Path, store: Store, engines: Engines) -> Refreshed:
    last, study = last_snapshot(out), _study_digest(loaded.study)
    if (
        last
        and is_complete(out)
        and last.fingerprint == _fingerprint(study, FileIndex(), last.data_bytes, out)
    ):
        return Refreshed(name, "unchanged", key_figures=last.key_figures)
    request = Request(loaded, store, out)
    outcome = execute(request, engines)
    assert outcome.page is not None
    # A file that a case of a sweep lacks today is watched too.
    sizes = dict.fromkeys(request.files.missing, 0)
    sizes |= {
        path: sum(Path(file).stat().st_size for file in files)
        for path, files in request.files.digests.items()
    }
    now = Snapshot(
        datetime.now(UTC).isoformat(timespec="seconds"),
        outcome.page.opening(),
        outcome.page.verdict.passed,
        dict(outcome.page.key_figures),
        _fingerprint(study, request.files, sizes, out),
        sizes,
    )
    append_snapshot(out, now)
    if last is None:
        return Refreshed(name, "new", [now.verdict], None, now.key_figures, outcome.run)
    has_crossed = None not in (last.target_met, now.target_met) and last.target_met != now.target_met
    crossed = ("met" if now.target_met else "missed") if has_crossed else None
    return Refreshed(name, "recomputed", _changes(last, now), crossed, now.key_figures, outcome.run)


def _study_digest(study: Study) -> str:
    digest = hashlib.sha256(study.model_dump_json().encode())
    if study.sweep and study.relative_to:  # its values may name turbine or study files
        for index, case in Sweep(study).valid_cases():
            digest.update(f"{index}{case.model_dump_json()}".encode())
    return digest.hexdigest()


def _fingerprint(study: str, files: FileIndex, paths: Iterable[str], out: Path) -> str:
    """With the outputs themselves, since a `mudline run` may have written to the same folder."""
    data = {}
    for path in sorted({*paths} - files.missing):
        with suppress(InputError):
            data[path] = files.of(path)
    written = [file_digest(out / name) for name in ("study.yaml", "summary.json")]
    return content_digest(Packed([study, data, written, installation_digest()], []))


def _changes(last: Snapshot, now: Snapshot) -> list[str]:
    changes = [
        f"{label} {_movement(last.key_figures.get(label), value)}"
        for label, value in now.key_figures.items()
        if last.key_figures.get(label) != value
    ]
    if not changes:
        changes = [
            "no key result moved" if last.verdict == now.verdict else f"{last.verdict} → {now.verdict}"
        ]
    shrunk = [path for path, size in now.data_bytes.items() if size < last.data_bytes.get(path, 0)]
    return [*changes, *(f"{path} is smaller than before: check that it is whole" for path in shrunk)]


def _movement(old: Any, new: Any) -> str:
    digits = next((digits for digits in range(3, 9) if show(old, digits) != show(new, digits)), 9)
    return f"{show(old, digits)} → {show(new, digits)}"


@contextmanager
def _only_refresh(folder: Path) -> Iterator[None]:
    """The system releases the lock when its process ends, so a killed refresh blocks no later one."""
    file = str(state_folder(folder) / "refresh.lock")
    try:
        (lock := locket.lock_file(file, timeout=0)).acquire()
    except locket.LockError:
        _log.warning("Another refresh of %s is running. Waiting for it.", folder)
        (lock := locket.lock_file(file)).acquire()
    try:
        yield
    finally:
        lock.release()
