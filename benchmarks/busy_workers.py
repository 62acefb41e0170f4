"""How busy 1,000 worker threads are kept by tasks that sleep, beside the last release.

The scheduler is a real one, and each task is a Prefect task run. It goes by the wall clock, and so needs a
machine with nothing else to do.
"""

import os
import tempfile
from pathlib import Path

from apart import dask_apart, prefect_apart
from released import PEER, program, released_environment
from rows import Row

TARGET = 0.85
PROCESSES, THREADS, TASKS = 4, 250, 3000


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder, found = Path(name), []
        sides = {"ours": dict(os.environ), "theirs": released_environment(folder / "released")}
        for side, environment in sides.items():
            # A server each, since one records its task runs long after they have ended.
            with prefect_apart(folder / side) as api, dask_apart(environment, PROCESSES, THREADS) as cluster:
                given = {"store": str(folder / side / "store"), "cluster": cluster, "tasks": TASKS}
                found.append(program("sleeping_tasks", environment | api, **given))
    ours, theirs = found
    work = f"{TASKS:,} tasks that sleep for 5 to 60 s, on {PROCESSES * THREADS:,} worker threads"
    busy = f"{ours['busy']:.0%} busy, against {theirs['busy']:.0%}"
    target = f"{TARGET:.0%} busy while work is left"
    return [Row(work, PEER, ours["seconds"], theirs["seconds"], target, ours["busy"] >= TARGET, busy)]
