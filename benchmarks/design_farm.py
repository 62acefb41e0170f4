"""One position's design on 22 years of weather, and a farm of 74 on two Dask workers, from an empty store."""

import tempfile
import time
from pathlib import Path

from design_sites import northern, southern
from rows import Row, reference_file

from mudline.flows.running import run_study


def measure() -> list[Row]:
    farm = southern() | {"positions": {"file": str(reference_file("data/farm/positions.csv"))}}
    with tempfile.TemporaryDirectory() as folder:
        began = time.process_time()
        one = run_study(
            northern(), store=Path(folder, "a"), out=Path(folder, "one"), cluster="inline"
        ).results
        seconds, began = time.process_time() - began, time.perf_counter()
        whole = run_study(farm, store=Path(folder, "b"), out=Path(folder, "farm"), workers=2).results
        farm_seconds = time.perf_counter() - began
    if not (one["verdict"]["passed"] and whole["verdict"]["passed"]):
        raise AssertionError("a design fails its checks")
    return [
        Row(
            work="Design of one position on a 22-year hindcast, with its report",
            peer="",
            seconds=seconds,
            peer_seconds=None,
            target="30 s",
            met=seconds <= 30,
            agreement=f"a pile of {one['pile']['mass'] / 1e3:,.0f} t",
        ),
        Row(
            work=f"Design of {len(whole['positions'])} positions on a year of hours, with wakes, two workers",
            peer="",
            seconds=farm_seconds,
            peer_seconds=None,
            target="15 minutes",
            met=farm_seconds <= 900,
            agreement=f"{whole['total_mass'] / 1e3:,.0f} t in all",
        ),
    ]
