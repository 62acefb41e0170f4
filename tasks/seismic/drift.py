"""The stages of a drift study: classes of weather, and the fixed-base drift in each."""

import numpy as np

from ...core.arrays import Array
from ...core.loads.time_domain import Case, Model, simulate
from ...core.metocean.record import MetoceanRecord
from ...core.seismic.drift import WeatherClasses, drift_quantiles, weather_classes
from ..engine import task


@task("classes of weather")
def classify_weather(record: MetoceanRecord, edges: Array) -> WeatherClasses:
    return weather_classes(record, edges)


@task("drift from {cases[0].wind_speed:.3g} m/s")
def drift_moments(model: Model, cases: list[Case], bins: list[int], seed: int) -> Array:
    """By case: the fore-aft drift's mean, deviation and quantiles. Each wind bin has its own seed."""
    drifts = (
        simulate(model, case, [seed, index]).top_deflection[0] / model.structure.hub_height
        for case, index in zip(cases, bins, strict=True)
    )
    return np.array([(abs(each.mean()), each.std(), *drift_quantiles(each)) for each in drifts])
