"""The processor time that a cheap sweep takes of the coordinator, beside the last release.

The scheduler, the workers and the Prefect server are other processes, as on a cluster. A tiny sweep goes
first, for the imports. The times are of the whole run with its output folder, less those of a small sweep,
which draws the same plots.
"""

import math
import os
import tempfile
from pathlib import Path

from apart import dask_apart, prefect_apart
from released import PEER, program, released_environment
from rows import Row

TARGET = 4
SMALL, LARGE = (9, 8), (120, 101)
CASES = math.prod(LARGE) - math.prod(SMALL)


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder, found = Path(name), []
        sides = {"ours": dict(os.environ), "theirs": released_environment(folder / "released")}
        sizes = [(2, 2), SMALL, LARGE, SMALL, LARGE]
        with prefect_apart(folder) as api:
            for side, environment in sides.items():
                with dask_apart(environment, processes=2, threads=1) as cluster:
                    given = {"folder": str(folder / side), "cluster": cluster, "sizes": sizes}
                    runs = program("cheap_sweep", environment | api, **given)
                found.append(
                    [runs[n] | {"seconds": runs[n]["seconds"] - runs[n - 1]["seconds"]} for n in (2, 4)]
                )
    works = ("The coordinator, for each further case of a FORM sweep", "The same sweep again, from the store")
    rows = []
    for work, ours, theirs in zip(works, *found, strict=True):
        assert (ours["digest"], ours["cached"]) == (theirs["digest"], theirs["cached"])
        own, peer = ours["seconds"] / CASES, theirs["seconds"] / CASES
        rows.append(
            Row(work, PEER, own, peer, f"{TARGET}×", peer >= TARGET * own, "every β equal to six decimals")
        )
    return rows
