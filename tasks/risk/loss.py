"""The loss of one turbine and of a farm."""

import numpy as np

from ...core.arrays import Array
from ...core.risk.farm import FarmLoss, Storms, both_fail, count_failures, farm_loss, match_probabilities
from ...core.risk.loss import Case, Exposure, LossCurve, loss_curves
from ..engine import task

RETURN_PERIODS = np.array([10.0, 50, 100, 200, 500, 1000, 10_000])


@task("loss of a turbine")
def turbine_losses(exposure: Exposure, equipment: Array, blades: float, tower: float) -> dict[str, LossCurve]:
    return loss_curves(exposure, equipment, blades, tower, RETURN_PERIODS)


@task("failures in the farm")
def count_farm_failures(storms: Storms, turbines: int, correlation: float) -> Array:
    return count_failures(storms, turbines, correlation)


@task("loss of the farm")
def farm_losses(
    exposure: Exposure, equipment: Array, blades: float, tower: float, failures: Array, case: Case
) -> FarmLoss:
    joint = match_probabilities(failures, tower, blades)
    return FarmLoss(*farm_loss(exposure, equipment, joint, case, RETURN_PERIODS), both_fail(joint))
