"""The history of a study's key results: one JSON line for each refresh that ran it.

Version 2 adds to version 1 the fields of `Snapshot` that have a default.
"""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...reports.frame.ownership import listed_in
from ...reports.overview.members import Member

FORMAT = 2
HISTORY = "history.jsonl"
_TAIL_BYTES = 2**21


@dataclass(frozen=True)
class Snapshot:
    time: str
    verdict: str
    """The report's opening line."""
    target_met: bool | None
    key_figures: dict[str, Any]
    fingerprint: str
    """A digest of the study, the files that it read and the code."""
    data_bytes: dict[str, int]
    """The size of the data at each path that the study read."""
    name: str = ""
    kind: str = ""
    utilisation: float | None = None
    data_end: str | None = None
    members: list[Member] = field(default_factory=list)
    """Its cases, positions or turbines: of very many, the worst."""
    member_count: int | None = None
    """None in version 1, which kept no members."""
    roll: str | None = None
    """The file beside the history that holds the standing of all members, where `members` does not."""


def recent_snapshots(out: Path, tail_bytes: int = _TAIL_BYTES) -> list[Snapshot]:
    """The oldest first. Only the end of a long history is read."""
    try:
        with (out / HISTORY).open("rb") as stream:
            start = stream.seek(max(stream.seek(0, os.SEEK_END) - tail_bytes, 0))
            lines = stream.read().splitlines()
    except OSError:
        return []
    snapshots = []
    for line in lines:
        with suppress(ValueError, TypeError, KeyError, RecursionError):  # a line cut short by a crash
            record = json.loads(line)
            known = {name: record[name] for name in Snapshot.__dataclass_fields__ if name in record}
            known["members"] = [Member(**member) for member in known.get("members", ())]
            snapshots.append(Snapshot(**known))
    return snapshots if snapshots or not start else recent_snapshots(out, 8 * tail_bytes)


def require_own_history(out: Path) -> None:
    """One that is damaged beyond reading is continued only in an output folder."""
    file = out / HISTORY
    if file.is_symlink() or (file.exists() and not (listed_in(out) or recent_snapshots(out))):
        raise InputError(f"{file} is not Mudline's history, and would be written to. Move it.")


def append_snapshot(out: Path, snapshot: Snapshot) -> None:
    line = json.dumps({"format": FORMAT, **asdict(snapshot)}, ensure_ascii=False) + "\n"
    with (out / HISTORY).open("a+b") as stream:
        stream.seek(max(stream.seek(0, os.SEEK_END) - 1, 0))
        if stream.read(1) not in (b"", b"\n"):
            line = "\n" + line
        stream.write(line.encode(errors="backslashreplace"))
