"""`method: rainflow` on the hindcast of the 20-year example, beside the last release.

The release counts each year in a like task, so one year of it is timed. Two sea states go first on
both sides, for the imports and the compiled kernels.
"""

import os
import tempfile
from pathlib import Path

from released import PEER, program, released_environment
from rows import Row

YEARS = 20
SYNTHETIC = "site.metocean.synthetic.years"


def measure() -> list[Row]:
    counted = {"method": "rainflow", "sea_states": ["hindcast"]}
    with tempfile.TemporaryDirectory() as name:
        (calm := Path(name, "calm.csv")).write_text(
            "time,wind_speed,hs,tp\n2000-01-01,9,1,6\n2000-01-02,9,1,6\n"
        )
        first = counted | {"site.metocean": {"file": str(calm), "wind_height": 90}, "seeds": 1}
        released, runs = released_environment(Path(name, "released")), [first, counted | {SYNTHETIC: 1}]
        _, theirs = program("timed_studies", released, study="fatigue", runs=runs, store=f"{name}/theirs")
        runs = [first, counted | {SYNTHETIC: YEARS}, {"sea_states": ["hindcast"], SYNTHETIC: YEARS}]
        _, ours, spectral = program(
            "timed_studies", dict(os.environ), study="fatigue", runs=runs, store=f"{name}/ours"
        )
    error = abs(ours["damage"] / spectral["damage"] - 1)
    if not error <= 0.15:
        raise AssertionError(f"the counted damage is {error:.0%} from the spectral one")
    row = Row(
        work=f"`method: rainflow` on the example's {YEARS} years, by their sample",
        peer=f"{PEER}, every row (scaled from one year)",
        seconds=ours["seconds"],
        peer_seconds=YEARS * theirs["seconds"],
        target="no slower",
        met=ours["seconds"] <= YEARS * theirs["seconds"],
        agreement=f"damage within {error:.1%} of the spectral estimate",
    )
    return [row]
