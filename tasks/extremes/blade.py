"""The steps of a blade's reliability analysis that need its load model."""

import numpy as np

from ...configs.studies.blade import BladeModel
from ...core.arrays import Array
from ...core.extremes.blade import Exceedance, long_term_index
from ..engine import task


@task("short-term FORM")
def lifetime_indices(models: list[BladeModel], years: list[float], capacities: Array) -> Array:
    """For each model, the reliability index over its years of a blade of known capacity (N·m)."""
    cases = list(zip(models, years, capacities.tolist(), strict=True))
    found = {}
    for model, life, capacity in set(cases):
        loads = model.build()
        found[model, life, capacity] = long_term_index(loads.short_term(capacity)[0], loads.periods(life))
    return np.array([found[case] for case in cases])


@task("short-term design point")
def short_term_point(model: BladeModel, capacity: float) -> tuple[float, dict[str, float]]:
    """β for one period, and the likeliest ten minutes in which the moment reaches `capacity`."""
    return model.build().short_term(capacity)


@task("integrate blade moments")
def exceedance(model: BladeModel) -> Exceedance:
    return model.build().exceedance()


@task("characteristic moment by FORM")
def load_quantile(model: BladeModel, probability: float, near: float) -> float | None:
    return model.build().annual_quantile(probability, near)
