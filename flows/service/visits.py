"""What the refresh last found of each study, so that the overview tells a broken or stale one at a glance."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...formats.files.paths import data_files, watched_by
from ...formats.files.yaml_file import MAX_YAML_BYTES
from .folder import is_yaml, replace_file, results_folder, state_folder

_FORMAT = 2


@dataclass(frozen=True)
class Visit:
    stamps: dict[str, str]
    """Of all that the study read, and of its results. A path inside the folder starts there."""
    problem: str | None
    """Why the study could not be brought up to date."""

    def is_current(self, folder: Path) -> bool:
        return all(_stamp(folder / path) == stamp for path, stamp in self.stamps.items())


@contextmanager
def stamps_of_reading() -> Iterator[dict[Path, str]]:
    """Each path as it was when the block first read it, so that an edit during a long run shows."""
    stamps: dict[Path, str] = {}

    def stamp(path: Path) -> None:
        if path.absolute() not in stamps:
            stamps[path.absolute()] = _stamp(path)

    with watched_by(stamp):
        yield stamps


def note_visit(folder: Path, file: Path, read: dict[Path, str], problem: str | None = None) -> None:
    summary = results_folder(folder, file) / "summary.json"
    stamps = {
        str(path.relative_to(folder) if path.is_relative_to(folder) else path): stamp
        for path, stamp in ({file: _stamp(file)} | read | {summary: _stamp(summary)}).items()
        if path != summary.parent
    }
    replace_file(_record(folder, file), json.dumps({"format": _FORMAT, "stamps": stamps, "problem": problem}))


def last_visit(folder: Path, file: Path) -> Visit | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads(_record(folder, file).read_bytes())
        return Visit(dict(record["stamps"]), record["problem"])
    return None


def _stamp(path: Path) -> str:
    """Changes with the files that `path` stands for. Of those, only YAML is read."""
    seen: list[object] = []
    with suppress(InputError, OSError), watched_by(None):
        for file in data_files(path):
            status = file.stat()
            is_read = is_yaml(file) and status.st_size <= MAX_YAML_BYTES
            version = hashlib.sha256(file.read_bytes()).hexdigest() if is_read else status.st_mtime_ns
            seen.append((file.name, status.st_size, version))
    return hashlib.sha256(json.dumps(seen).encode()).hexdigest()[:24]


def _record(folder: Path, file: Path) -> Path:
    name = hashlib.sha256(bytes(file.relative_to(folder))).hexdigest()[:24]
    return state_folder(folder) / "visits" / f"{name}.json"
