"""How busy 1,000 worker threads are kept by tasks that sleep, beside the last release.

The scheduler is a real one, and each task is a Prefect task run. It goes by the wall clock, and so needs a
machine with nothing else to do.
"""

import os
import subprocess
import tempfile
from pathlib import Path

from apart import dask_apart, prefect_apart
from released import PEER, program, released_environment
from rows import Row

TARGET = 0.85
PROCESSES, THREADS, TASKS = 4, 250, 3000


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        released = released_environment(Path(name, "released"))
        ours = sleeping(Path(name, "ours"), dict(os.environ))
        try:
            theirs = sleeping(Path(name, "theirs"), released)
        except subprocess.CalledProcessError:  # with a thread for each task, it can trip over Dask's waits
            theirs = None
    return [row(ours, theirs)]


def sleeping(folder: Path, environment: dict[str, str]) -> dict[str, float]:
    # A server each time, since one records its task runs long after they have ended.
    with prefect_apart(folder) as api, dask_apart(environment, PROCESSES, THREADS) as cluster:
        return program(
            "sleeping_tasks", environment | api, store=str(folder / "store"), cluster=cluster, tasks=TASKS
        )


def row(ours: dict[str, float], theirs: dict[str, float] | None) -> Row:
    work = f"{TASKS:,} tasks that sleep for 5 to 60 s, on {PROCESSES * THREADS:,} worker threads"
    other = f", against {theirs['busy']:.0%}" if theirs else "; the release ends in an error"
    target, met = f"{TARGET:.0%} busy while work is left", ours["busy"] >= TARGET
    seconds = theirs["seconds"] if theirs else None
    return Row(work, PEER, ours["seconds"], seconds, target, met, f"{ours['busy']:.0%} busy{other}")
