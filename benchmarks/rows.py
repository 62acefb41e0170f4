"""One line of the benchmark table, and the timer that its figures come from."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


class Skipped(Exception):
    """A benchmark lacks what it needs, and says what."""


def reference_file(name: str) -> Path:
    """A file in the folder of real data that stands beside the checkout."""
    file = Path(__file__).parents[2] / "shared" / name
    if not file.exists():
        raise Skipped(f"the reference data is not at {file}")
    return file


@dataclass(frozen=True)
class Row:
    work: str
    peer: str
    """What it is measured beside; empty for a time on its own."""
    seconds: float
    peer_seconds: float | None
    target: str
    """As the table prints it, such as "3×" or "under 2 minutes"."""
    met: bool
    agreement: str
    """How closely the two answers agree. A benchmark raises if they do not."""


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The least processor time of `repeats` calls, after one to warm up."""
    work()
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)
