"""The standard deviation of the wind against its mean, from measurements."""

import numpy as np

from ..arrays import Array
from ..loads.wind import REFERENCE_INTENSITY, normal_turbulence

CLASS_SPEEDS = (7.0, 20.0)


def offshore_design_std(wind_speed: Array) -> Array:
    """Design standard deviation in m/s in shallow water, at Wöhler exponent 12 (Larsen et al., Eq. 2.10)."""
    return 0.0032 * wind_speed**2 + 0.0234 * wind_speed + 0.3807


def tabulated_std(wind_speed: Array, speeds: Array, stds: Array) -> Array:
    """Linear between the rows of a table, constant below it, and at constant intensity above it."""
    return np.interp(wind_speed, speeds, stds) * np.maximum(wind_speed / speeds[-1], 1)


def iec_class(speeds: Array, quantile: Array) -> str | None:
    """The mildest class that is above the 90% quantile wherever fatigue matters; S if none is."""
    judged = (speeds >= CLASS_SPEEDS[0]) & (speeds <= CLASS_SPEEDS[1])
    if not judged.any():
        return None
    classes = sorted(REFERENCE_INTENSITY.items(), key=lambda item: item[1])
    return next(
        (name for name, level in classes if (normal_turbulence(speeds, level) >= quantile)[judged].all()), "S"
    )
