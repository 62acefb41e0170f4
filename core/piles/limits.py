"""A pile's limit states, as margins that a reliability search can follow."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import ComputationError, InputError
from ..reliability.estimates import Estimate
from ..reliability.series_system import series_beta
from ..structure.modes import bending_modes
from ..structure.tube import Structure
from .capacity import limit_factor
from .pile import Ground, Pile
from .solver import mudline_stiffness
from .springs import SpringModel

MOVEMENTS = {
    "head_deflection": ("head_deflection", 1.0),
    "head_rotation_deg": ("head_rotation", math.pi / 180),
    "toe_deflection": ("toe_deflection", 1.0),
}
"""Each limit on a movement: the solver's gauge, and its unit in the study's."""


def movement_margin(model: SpringModel, shear: float, moment: float, name: str, limit: float) -> float:
    """The logarithm of the factor on the load that reaches the limit."""
    gauge, unit = MOVEMENTS[name]
    return math.log(min(max(limit_factor(model, shear, moment, gauge, limit * unit), 1e-30), 1e30))


def frequency_pair(structure: Structure, pile: Pile, ground: Ground, step: float) -> list[float]:
    """The first natural frequency in Hz on this pile and on one `step` longer; 0 where it cannot stand."""
    *upper, last = ground.layers
    ground = Ground([*upper, replace(last, bottom=last.bottom + step)], ground.scour)
    found = []
    for penetration in (pile.penetration, pile.penetration + step):
        flexibility = np.linalg.inv(mudline_stiffness(replace(pile, penetration=penetration), ground))
        try:
            modes = bending_modes(replace(structure, flexibility=flexibility), count=1)
            found.append(float(modes.frequencies[0]))
        except (InputError, ComputationError):  # The turbine topples under its own weight.
            found.append(0.0)
    return found


def frequency_change(pair: list[float]) -> float:
    return abs(pair[1] / pair[0] - 1) if pair[0] else math.inf


def frequency_margin(pair: list[float], limit: float) -> float:
    floor = 1e-3 * limit  # A very long pile's change is only rounding.
    return math.log(limit + floor) - math.log(frequency_change(pair) + floor)


def system_beta(limits: Sequence[Estimate]) -> float:
    """Of a pile that fails when any of the limits is passed."""
    least = min(limit.beta for limit in limits)
    # Where the medians fail, a limit's further design points are ways to be safe, not ways to fail.
    points = [point for limit in limits for point in limit.design_points[: None if limit.beta > 0 else 1]]
    return series_beta(points) if math.isfinite(least) else least
