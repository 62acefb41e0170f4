"""Simulated storms on the parked turbine. Only their largest loads are kept, and no capacity enters."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.loads.time_domain import Case, Model, simulate
from ...core.risk.seeds import stream
from ..engine import task

_FIRST_BATCH = 25
_LARGEST_BATCH = 400


def batches(count: int) -> list[tuple[int, int]]:
    """Ranges that cover `count` storms. Their edges are fixed, so more storms reuse the earlier ones."""
    edges = [0]
    while edges[-1] < count:
        edges.append(edges[-1] + min(max(edges[-1], _FIRST_BATCH), _LARGEST_BATCH))
    return list(pairwise(edges))


@task("storms {start}–{stop} of {return_period:g} years")
def storm_maxima(
    model: Model,
    case: Case,
    yaw_error: RandomVariable,
    azimuth: RandomVariable,
    return_period: float,
    start: int,
    stop: int,
    seed: int,
) -> Array:
    """A row a storm, in N m: the largest resultant moment at each section, then that of any blade's root."""
    angles = yaw_error.about(0).build(), azimuth.about(0).build()
    rows = []
    for number in range(start, stop):
        rng = stream(seed, "storm", return_period, number)
        yaw, turn = (float(angle.from_standard(rng.normal())) for angle in angles)
        series = simulate(
            model, replace(case, yaw_error=yaw, azimuth=turn), rng.integers(2**63, size=2).tolist()
        )
        rows.append(np.append(series.resultant_moment.max(axis=1), np.abs(series.blade_moment).max()))
    return np.array(rows)
