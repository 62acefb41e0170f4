"""What the refresh last found of each study, so that the overview tells a broken or stale one at a glance."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...formats.files.paths import data_files
from .folder import replace_file, results_folder, state_folder
from .history import recent_snapshots

_FORMAT = 1


@dataclass(frozen=True)
class Visit:
    stamp: str
    problem: str | None
    """Why the study could not be brought up to date."""


def note_visit(folder: Path, file: Path, problem: str | None) -> None:
    history = recent_snapshots(results_folder(folder, file))
    stamp = stamp_of(folder, file, list(history[-1].data_bytes) if history else [])
    replace_file(_record(folder, file), json.dumps({"format": _FORMAT, "stamp": stamp, "problem": problem}))


def last_visit(folder: Path, file: Path) -> Visit | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads(_record(folder, file).read_bytes())
        return Visit(record["stamp"], record["problem"])
    return None


def stamp_of(folder: Path, file: Path, data_paths: list[str]) -> str:
    """Changes with the study's text, its data and its results. Only the text is read."""
    seen: list[object] = []
    with suppress(OSError):
        seen.append(hashlib.sha256(file.read_bytes()).hexdigest())
    for path in (str(results_folder(folder, file) / "summary.json"), *data_paths):
        with suppress(InputError, OSError):
            seen += [
                (each.name, (status := each.stat()).st_size, status.st_mtime_ns) for each in data_files(path)
            ]
    return hashlib.sha256(json.dumps(seen).encode()).hexdigest()


def _record(folder: Path, file: Path) -> Path:
    name = hashlib.sha256(bytes(file.relative_to(folder))).hexdigest()[:24]
    return state_folder(folder) / "visits" / f"{name}.json"
