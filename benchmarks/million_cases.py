"""A million cases on two workers: the coordinator's processor time and memory, with the output folder.

Each is a closed form with as many results as FORM gives, which itself would keep the workers for twenty
minutes. The last release runs a twentieth of the cases.
"""

import os
import tempfile
from pathlib import Path

from apart import dask_apart, prefect_apart
from released import PEER, program, released_environment
from rows import Row

MEGABYTES = 1000
LARGEST_REPORT = 5e6


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder, found = Path(name), []
        sides = [("ours", dict(os.environ), 1000), ("theirs", released_environment(folder / "released"), 50)]
        with prefect_apart(folder) as api:
            for side, environment, stds in sides:
                with dask_apart(environment, 2, 1, "--preload", "closed_form") as cluster:
                    given = {"folder": str(folder / side), "cluster": cluster, "sizes": [(1000, stds)]}
                    found += program("cheap_sweep", environment | api, stand_in=True, **given)
    ours, theirs = found
    assert ours["error"] < 1e-9
    answers = (
        f"{ours['megabytes']:.0f} MB, against {theirs['megabytes']:.0f} MB for a twentieth; a report of "
        f"{ours['report'] / 1e6:.1f} MB; every β in its own row"
    )
    met = ours["megabytes"] < MEGABYTES and ours["report"] < LARGEST_REPORT
    work, peer = "The coordinator, for a million closed-form cases", f"{PEER} (scaled from 50,000)"
    return [Row(work, peer, ours["seconds"], 20 * theirs["seconds"], "under 1 GB", met, answers)]
