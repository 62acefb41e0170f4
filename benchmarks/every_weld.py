"""Some 70 welds from the toe to the top, beside the same study of plain sections above the mudline."""

import tempfile
from typing import Any

from rows import Row, best_time

from mudline.flows.running import run_study

SAND = {"model": "api_sand", "loading": "cyclic", "effective_unit_weight": 10e3, "friction_angle": 35}
PILE = {"model": "pile", "penetration": 45, "soil": [{"top": 0, "bottom": 60} | SAND]}
PLAIN = {
    "study": "fatigue",
    "turbine": "iea-15mw",
    "site": {"water_depth": 30, "metocean": {"synthetic": {"years": 22}}},
    "sea_states": ["hindcast"],
}
WELDED = PLAIN | {"turbine": {"base": "iea-15mw", "foundation": PILE}, "welds": {}, "corrosion": {}}


def measure() -> list[Row]:
    found: dict[str, Any] = {}

    def cold(study: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as store:
            found.update(run_study(study, store=store, cluster="inline").results)

    plain, seconds = (best_time(lambda study=study: cold(study), 1) for study in (PLAIN, WELDED))
    count = len({weld["z"] for weld in found["welds"]})
    if count < 70:
        raise AssertionError(f"only {count} welds were checked")
    row = Row(
        work=f"Damage and β of {count} welds, both sides, on a 22-year hindcast",
        peer="the same without welds or buried pile (12 counted sections)",
        seconds=seconds,
        peer_seconds=plain,
        target="at most 1.5× its time",
        met=seconds <= 1.5 * plain,
        agreement="",
    )
    return [row]
