"""The design search beside a general optimiser, scipy's COBYLA, on three sites.

COBYLA starts from the search's design with 3% more wall. It varies the diameter, the penetration, the cone's
foot and a factor on the walls at eight heights, and computes the loads anew at every point, on the same
reduced sea. Its walls need not be whole millimetres, nor its penetration half metres, which favours it.

python benchmarks/design_optimiser.py [SITE]...
"""

import sys
import tempfile
import time
from dataclasses import replace

import design_sites
import numpy as np
from rows import Row
from scipy.optimize import minimize

from mudline.configs.studies.design import DesignStudy
from mudline.core.design.cans import Cans, Shape
from mudline.flows.design.stages import place_at, site_weather
from mudline.tasks.design.checks import WallChecks, wall_bounds
from mudline.tasks.design.installed import Installed
from mudline.tasks.design.search import demands_on, search, seas_at
from mudline.tasks.design.sizing import Sizer, new_cans
from mudline.tasks.engine.cached_task import Run
from mudline.tasks.engine.store import Store
from mudline.tasks.metocean.sea_states import site_record
from mudline.tasks.piles.soil import with_soil_read

SITES = ("northern", "southern", "small")
EVALUATIONS, KNOTS = 150, 8
# What a unit of each variable is: in m of diameter, penetration and cone, and as a share of the wall.
UNITS = np.r_[0.5, 2, 8, np.full(KNOTS, 0.04)]


def compare(name: str) -> Row:
    study, _ = with_soil_read(DesignStudy.model_validate(getattr(design_sites, name)()))
    assert study.soil
    rules, places = study.rules(), [place_at(study, study.site, study.soil)]
    weather = site_weather(study, site_record(study.site, study.turbine.rotor.hub_height, study.loads))
    seas, mudline, began = seas_at(places, weather), -study.site.water_depth, time.process_time()
    tried = search(rules, places, weather)
    ours, seconds = tried[0].cans, time.process_time() - began
    knots = np.r_[
        np.linspace(ours.z[0, 0], rules.tower[0, 0], KNOTS - 2), rules.tower[-1, 0] * np.array([0.5, 1])
    ]
    lowest = np.r_[rules.diameters[0], rules.bounds.penetration[0], mudline, np.full(KNOTS, -0.5)]
    highest = np.r_[rules.diameters[1], rules.bounds.penetration[1], 0, np.full(KNOTS, 0.5)]
    origin = np.r_[
        ours.shape.diameter, ours.shape.penetration, min(ours.shape.cone_bottom, 0), np.zeros(KNOTS)
    ]
    known: dict[bytes, tuple[float, np.ndarray]] = {}

    def built(x: np.ndarray) -> Cans:
        diameter, penetration, cone, *factors = np.clip(origin + UNITS * x, lowest, highest).tolist()
        shape = Shape(diameter, penetration, cone if cone > mudline + 1 else mudline)
        cans = new_cans(rules, places, shape).with_walls_of(ours)
        thinnest, thickest, ratio = wall_bounds(rules, cans)
        walls = cans.walls * (1 + np.interp(cans.z.mean(axis=1), knots, factors))
        walls = np.clip(walls, np.maximum(thinnest, 1e3 * cans.diameter.max(axis=1) / ratio), thickest)
        return replace(cans, thickness=walls[:, None].repeat(2, axis=1) / 1e3)

    def evaluated(x: np.ndarray) -> tuple[float, np.ndarray]:
        """The mass, and the spare of each check of the whole and of the worst can around each knot."""
        if x.tobytes() not in known:
            cans = built(x)
            demands = demands_on(cans, rules, places, weather, seas)
            used = WallChecks(Installed(rules, places[0], cans), demands[0]).utilisations(cans)
            nearest = np.abs(cans.z.mean(axis=1)[:, None] - knots).argmin(axis=1)
            local = [
                each[nearest == knot].max(initial=0.01) for each in used.values() for knot in range(KNOTS)
            ]
            checks = Sizer(rules, places, demands).checks(cans)[0]
            whole = [c.utilisation or 1e3 for c in checks if not (c.name in used or "thickness" in c.name)]
            known[x.tobytes()] = cans.mass, -np.log(np.maximum([*local, *whole], 0.01))
        return known[x.tobytes()]

    began = time.process_time()
    minimize(
        lambda x: 100 * evaluated(x)[0] / ours.mass,
        np.r_[0, 0.25, 0, np.full(KNOTS, 0.75)],
        method="COBYLA",
        constraints={"type": "ineq", "fun": lambda x: 30 * evaluated(x)[1]},
        options={"maxiter": EVALUATIONS, "rhobeg": 1.0, "tol": 1e-3},
    )
    # It ends a little outside its constraints, and is granted that.
    best = min(mass for mass, spare in known.values() if spare.min() > -0.002)
    count = sum(each.evaluations for each in tried)
    return Row(
        work=f"The search for a design, {name} site: {count} load calculations",
        peer=f"scipy's COBYLA from that design, {len(known)} of them",
        seconds=seconds,
        peer_seconds=time.process_time() - began,
        target="it finds nothing 2% lighter",
        met=best > 0.98 * ours.mass,
        agreement=f"{ours.mass / 1e3:,.0f} t; COBYLA {best / 1e3:,.0f} t ({best / ours.mass - 1:+.1%})",
    )


def measure(sites: tuple[str, ...] = SITES) -> list[Row]:
    with tempfile.TemporaryDirectory() as store, Run(Store(store)).active():
        return [compare(name) for name in sites]


if __name__ == "__main__":
    print(*measure(tuple(sys.argv[1:]) or SITES), sep="\n")
