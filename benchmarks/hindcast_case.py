"""A case of a wall sweep on a real hindcast, beside the last release.

Another wall goes first, and pays for what all cases share: imports, reading and the rotor.
"""

import os
import tempfile
from pathlib import Path

from released import PEER, program, released_environment
from rows import Row, reference_file

TARGET = 3
WALL = "turbine.structure.pile_thickness"
WALLS = [0.06, 0.07, 0.08]


def measure() -> list[Row]:
    site = {"water_depth": 30, "metocean": {"file": str(reference_file("data/hindcast/NORA_test.txt.gz"))}}
    study = {"study": "fatigue", "turbine": "iea-15mw", "site": site, "sea_states": ["hindcast"]}
    runs: list[dict[str, object]] = [{"sweep": {WALL: walls}} for walls in ([0.05], WALLS)]
    with tempfile.TemporaryDirectory() as name:
        released = released_environment(Path(name, "released"))
        _, theirs = program("timed_studies", released, study=study, runs=runs, store=f"{name}/theirs")
        runs.append({WALL: WALLS[0], "every_row": True})
        _, ours, whole = program(
            "timed_studies", dict(os.environ), study=study, runs=runs, store=f"{name}/ours"
        )
    error = max(abs(ours[place] / whole[place] - 1) for place in ("damage", "worst"))
    if not error <= 2e-3:
        raise AssertionError(f"the sample's damage is {error:.2%} from that of every row")
    row = Row(
        work="A case of a wall sweep on 22 years of NORA10, IEA 15 MW",
        peer=PEER,
        seconds=ours["seconds"],
        peer_seconds=theirs["seconds"],
        target=f"{TARGET}×",
        met=theirs["seconds"] >= TARGET * ours["seconds"],
        agreement=f"damage within {error:.0e} of every row's; {ours['entries']:.0f} store entries, "
        f"against {theirs['entries']:.0f}",
    )
    return [row]
