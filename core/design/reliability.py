"""A target for the annual β, as the damage that each weld may take."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..fatigue.limit_state import FatigueLimit
from ..fatigue.weld_reliability import weld_reliability
from ..reliability import JointDistribution

_USUAL_DAMAGE = 0.25
_STEPS = 3


def allowable_damage(limit: FatigueLimit, joint: JointDistribution, years: float, target: float) -> Array:
    """Found by secants on the number of cycles. It is exact for a weld that is at its target."""
    in_service = np.maximum(limit.loading.in_service(years), 1e-30)

    def surplus(log_damage: Array) -> Array:
        scaled = replace(limit, loading=limit.loading.scaled(np.exp(log_damage) / in_service))
        return np.clip(np.nan_to_num(weld_reliability(scaled, joint, years).annual - target), -5, 5)

    log_damage, slope = np.full(len(in_service), np.log(_USUAL_DAMAGE)), np.ones(len(in_service))
    spare = surplus(log_damage)
    for _ in range(_STEPS - 1):
        step = np.clip(slope * spare, -3, 1)
        log_damage, before, spare = log_damage + step, spare, surplus(log_damage + step)
        slope = np.divide(step, before - spare, out=slope, where=np.abs(before - spare) > 1e-6).clip(0.2, 4)
    return np.exp(log_damage + np.clip(slope * spare, -1, 1)) + limit.loading.driving
