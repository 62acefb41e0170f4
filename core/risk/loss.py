"""A turbine's annual loss from the failures of its components (Wilkie & Galasso, sections 3.5 and 5.3).

The paper lists all 2^N states. Here the equipment's losses are convolved one component at a time, and each
dependency case is a mixture of shifted copies of that one distribution.
"""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ..arrays import Array

Case = Literal["tower_fails_all", "blades_shield_tower", "independent", "equipment_only"]
CASES: tuple[Case, ...] = get_args(Case)

_FINEST_STEP = 1e-4
_LISTED_COMPONENTS = 20
_LATTICE_POINTS = 2**23
_CURVE_POINTS = 5000


@dataclass(frozen=True)
class Exposure:
    """What each failure costs. A `collapse` is the tower's failure when it takes all else with it."""

    equipment: Array
    blades: float
    tower: float
    collapse: float

    @property
    def costs(self) -> Array:
        return np.append(self.equipment, [self.blades, self.tower, self.collapse])

    @property
    def largest_loss(self) -> float:
        return max(float(self.equipment.sum()) + self.blades + self.tower, self.collapse)


@dataclass(frozen=True)
class LossCurve:
    """The probability that a year's loss exceeds each `loss`, and the loss at some return periods.

    If `complete`, the losses are all that can occur; otherwise they are an even selection. Costs were counted
    in whole multiples of `step`, which moved no possible loss by more than `rounding` (0 when exact).
    """

    loss: Array
    exceedance: Array
    at_return_periods: Array
    complete: bool
    step: float
    rounding: float


def annual_probability(rate: Array | float) -> Array:
    """The probability of one failure or more in a year."""
    return -np.expm1(-np.asarray(rate))


def tower_cost(rated_power: float) -> float:
    """The tower's 17.6% of the cost in € of a turbine of `rated_power` in W (eq. 6, for 2 to 5 MW)."""
    return 0.176 * 1e3 * (2.95e3 * float(np.log(rated_power / 1e6)) - 375.2)


def expected_losses(
    exposure: Exposure, equipment: Array, blades: Array, tower: Array, case: Case, both: Array | None = None
) -> Array:
    """The expected loss that each component causes, on the last axis: the equipment, blades, tower.

    The arguments are annual probabilities of failure, and may lead with an axis of samples. `both` is that of
    blades and tower failing in one year, by default as if independent.
    """
    collapse, shifts = _states(blades, tower, blades * tower if both is None else both, case)
    standing = np.asarray(1 - collapse)[..., None]
    blades_loss = (shifts[1] + shifts[3]) * exposure.blades
    tower_loss = (shifts[2] + shifts[3]) * exposure.tower + collapse * exposure.collapse
    structure = np.stack([blades_loss, tower_loss], axis=-1)
    return np.concatenate([standing * equipment * exposure.equipment, structure], axis=-1)


def loss_curves(
    exposure: Exposure, equipment: Array, blades: float, tower: float, return_periods: Array
) -> dict[str, LossCurve]:
    """The distribution of the annual loss in each dependency case (eq. 4), from annual probabilities."""
    listed = equipment.size <= _LISTED_COMPONENTS
    step, units, rounding = count_costs(exposure, 2**52 if listed else _LATTICE_POINTS)
    losses, masses = (_list_sums if listed else convolve)(units[:-3], equipment)
    blade_units, tower_units, collapse_units = units[-3:]
    shifts = np.array([0, blade_units, tower_units, blade_units + tower_units])
    # Summed from the top, so that the rarest losses keep their digits.
    above = np.append(np.cumsum(masses[::-1])[::-1], 0)

    def curve(case: Case) -> LossCurve:
        collapse, weights = _states(np.array(blades), np.array(tower), np.array(blades * tower), case)
        offsets = shifts[weights > 0]

        def exceedance(loss: Array) -> Array:
            standing = above[np.searchsorted(losses, loss[:, None] - offsets, side="right")]
            return np.minimum(standing @ weights[weights > 0] + collapse * (collapse_units > loss), 1)

        ends = np.append(losses[-1] + offsets, collapse_units if collapse > 0 else 0)
        complete = losses.size <= _CURVE_POINTS
        points = np.add.outer(losses, offsets) if complete else curve_points(ends.max())
        points = np.union1d(points, np.append(ends, 0))
        low, high = np.full(return_periods.size, -1), np.full(return_periods.size, ends.max())
        while (high - low > 1).any():
            middle = (low + high + 1) // 2
            exceeded = exceedance(middle) > 1 / return_periods
            low, high = np.where(exceeded, middle, low), np.where(exceeded, high, middle)
        return LossCurve(points * step, exceedance(points), high * step, complete, step, rounding)

    return {case: curve(case) for case in CASES}


def count_costs(exposure: Exposure, most: int) -> tuple[float, Array, float]:
    """A step, `exposure.costs` in whole steps, and the most by which that changes a turbine's loss.

    The step is the costs' greatest common divisor if the largest loss is then within `most` steps, and
    otherwise the smallest of 1, 2 or 5 times a power of ten for which it is.
    """
    costs = exposure.costs
    divisor = int(np.gcd.reduce(np.rint(costs / _FINEST_STEP).astype(np.int64)))
    step = max(divisor, 1) / round(1 / _FINEST_STEP)
    least = exposure.largest_loss / most
    if step < least:
        decade = 10.0 ** np.floor(np.log10(least))
        step = float(next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least))
    units = np.rint(costs / step).astype(np.int64)
    errors = units * step - costs
    errors[np.abs(errors) <= 1e-14 * costs] = 0
    parts = errors[:-1]
    return step, units, float(max(parts[parts > 0].sum(), -parts[parts < 0].sum(), abs(errors[-1])))


def curve_points(largest: int) -> Array:
    """Evenly spaced losses, in steps, at which to give a curve that has too many to list."""
    return np.unique(np.linspace(0, largest, _CURVE_POINTS).round().astype(np.int64))


def convolve(units: Array, probabilities: Array) -> tuple[Array, Array]:
    """The sums that independent failures can reach, and the probability of each."""
    masses = np.zeros(units.sum() + 1)
    masses[0], reach = 1, 1
    for index in np.argsort(units):
        cost, probability = units[index], probabilities[index]
        failed = masses[:reach] * probability
        masses[:reach] *= 1 - probability
        masses[cost : cost + reach] += failed
        reach += cost
    sums = np.flatnonzero(masses)
    return sums, masses[sums]


def _list_sums(units: Array, probabilities: Array) -> tuple[Array, Array]:
    """As `convolve`, for few components, however fine their costs."""
    sums, masses = np.zeros(1, dtype=np.int64), np.ones(1)
    for cost, probability in zip(units, probabilities, strict=True):
        sums, index = np.unique(np.append(sums, sums + cost), return_inverse=True)
        masses = np.bincount(index, np.append(masses * (1 - probability), masses * probability))
    return sums[masses > 0], masses[masses > 0]


def _states(blades: Array, tower: Array, both: Array, case: Case) -> tuple[Array, Array]:
    """The probability of a collapse; and of no collapse with neither, blades, tower or both to replace."""
    neither, never = 1 - blades - tower + both, np.zeros_like(both)
    collapse, *others = {
        "tower_fails_all": (tower, neither, blades - both, never, never),
        "blades_shield_tower": (tower - both, neither, blades, never, never),
        "independent": (never, neither, blades - both, tower - both, both),
        "equipment_only": (never, never + 1, never, never, never),
    }[case]
    return collapse, np.stack(others)


def daily_revenue(rated_power: float, capacity_factor: float, energy_price: float) -> float:
    """In €, from W and €/MWh."""
    return 24 * rated_power / 1e6 * capacity_factor * energy_price


def exposure_of(material: Array, vessel: Array, lost_revenue: Array) -> Exposure:
    """From the costs of each piece of equipment, then of the blades and the tower."""
    costs = material + vessel + lost_revenue
    # A collapse replaces every part, but in one campaign and one outage.
    collapse = material.sum() + vessel.max() + lost_revenue.max()
    return Exposure(costs[:-2], float(costs[-2]), float(costs[-1]), float(collapse))
