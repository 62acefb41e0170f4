"""The processor time that a cheap sweep takes of the coordinator, beside the last release.

The scheduler, the workers and the Prefect server are other processes, as on a cluster. A small sweep goes
first, for the imports. The times are of the whole run, with its report, tables and arrays.
"""

import os
import tempfile
from pathlib import Path

from apart import dask_apart, prefect_apart
from released import PEER, program, released_environment
from rows import Row

TARGET = 4
SIZE = (200, 100)
CASES = SIZE[0] * SIZE[1]


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder, found = Path(name), []
        sides = {"ours": dict(os.environ), "theirs": released_environment(folder / "released")}
        with prefect_apart(folder) as api:
            for side, environment in sides.items():
                with dask_apart(environment, processes=2, threads=1) as cluster:
                    given = {"folder": str(folder / side), "cluster": cluster, "sizes": [(3, 2), SIZE, SIZE]}
                    found.append(program("cheap_sweep", environment | api, **given)[1:])
    works = (f"The coordinator, for each of {CASES:,} cheap cases", "The same sweep again, from the store")
    rows = []
    for work, ours, theirs in zip(works, *found, strict=True):
        assert (ours["digest"], ours["cached"]) == (theirs["digest"], theirs["cached"])
        own, peer = ours["seconds"] / CASES, theirs["seconds"] / CASES
        rows.append(
            Row(work, PEER, own, peer, f"{TARGET}×", peer >= TARGET * own, "every β equal to six decimals")
        )
    return rows
