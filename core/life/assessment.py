"""A turbine's welds after the years that it has served: their damage, and their β from here on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..fatigue.damage import weld_damage, weld_loading
from ..fatigue.effects import InputEffects
from ..fatigue.heights import MomentCycles
from ..fatigue.limit_state import Resistance
from ..fatigue.weld_reliability import weld_reliability
from ..fatigue.welds import Weld
from ..reliability import JointDistribution
from .remaining import AgeingLimit, Prospect, prospect


@dataclass(frozen=True, kw_only=True)
class Service:
    age: float
    past: MomentCycles
    """Its mean year."""
    future: MomentCycles | None
    """None for years like those of the past."""
    future_rate: float
    stress_factor: float = 1.0
    """The mean load factor, given a gauge."""
    long_cycles: float = 1.0


@dataclass(frozen=True, kw_only=True)
class TurbineLife:
    """Arrays have a value for each weld, today."""

    damage: Array
    """Of the load model alone, on the design curves."""
    damage_updated: Array
    """With what a gauge added."""
    bearing: Array
    beta: Array
    beta_annual: Array
    future_ratio: Array
    """A year to come over a year of the past, in cycles."""
    prospect: Prospect


def turbine_life(
    welds: Sequence[Weld],
    service: Service,
    resistance: Resistance,
    effects: InputEffects | None,
    joint: JointDistribution,
    horizon: int,
) -> TurbineLife:
    used = weld_damage(welds, service.past, service.age)
    past = future = weld_loading(welds, service.past, used.bearing).scaled(service.long_cycles)
    if service.future is not None:
        bearing = weld_damage(welds, service.future, horizon).bearing
        future = weld_loading(welds, service.future, bearing).scaled(service.long_cycles)
    future = future.scaled(service.future_rate)
    limit = AgeingLimit(past, resistance, effects, future=future, today=service.age)
    today = weld_reliability(limit, joint, service.age)
    ahead = prospect(limit, joint, horizon, int(np.argmin(today.annual)))
    now = ahead.at(service.age)
    is_updated = (service.stress_factor, service.long_cycles) != (1, 1)
    return TurbineLife(
        damage=used.damage,
        damage_updated=past.damage(service.age, service.stress_factor) if is_updated else used.damage,
        bearing=used.bearing,
        beta=_levelled(today.beta, ahead.cumulative[now]),
        beta_annual=_levelled(today.annual, ahead.annual[now]),
        future_ratio=future.in_service(1.0) / np.maximum(past.in_service(1.0), 1e-300),
        prospect=ahead,
    )


def _levelled(beta: Array, lowest: Array) -> Array:
    """FORM's β of every weld, with the second-order correction of the weakest."""
    return beta - beta.min() + lowest if np.isfinite(beta.min()) else beta
