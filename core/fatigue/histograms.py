"""Cycles by stress range on one fixed grid: all that the loads pass on to an S-N curve."""

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from .sn_curves import MEGAPASCAL, SNCurve

EDGES = np.geomspace(1e4, 1e11, 281)
"""In Pa, 40 bins a decade."""
RANGES = np.sqrt(EDGES[1:] * EDGES[:-1])
LOG_STEP = float(np.log(EDGES[1] / EDGES[0]))


def branch_damage(curve: SNCurve, stress_factor: Array | float) -> Array:
    """Damage of one cycle in each bin, (…, RANGES, branch), when the ranges are multiplied by a factor."""
    return damage_of_ranges(curve, stress_factor, RANGES)


def damage_of_ranges(curve: SNCurve, stress_factor: Array | float, ranges: Array) -> Array:
    """The same for bins of this width around any `ranges`.

    A knee is spread over about one bin, so that damage is smooth in the factor.
    """
    factor, slopes = np.asarray(stress_factor, float)[..., None], np.asarray(curve.m)
    # Sheppard's correction for taking a bin's cycles at its middle.
    half = slopes * LOG_STEP / 2
    unit = (ranges[:, None] / MEGAPASCAL) ** slopes / 10.0 ** np.asarray(curve.log_a) * half / np.sinh(half)
    damage = factor[..., None] ** slopes * unit
    for branch, knee in enumerate(curve.knees):
        beyond = (np.log(factor) + np.log(ranges / knee)) / (0.6 * LOG_STEP)
        above, near = (beyond > 0).astype(float), np.abs(beyond) < 9
        above[near] = ndtr(beyond[near])
        damage[..., branch] *= above
        damage[..., branch + 1] *= 1 - above
    return damage
