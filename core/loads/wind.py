"""The wind's profile and its turbulence (the Kaimal model and coherence of IEC 61400-1)."""

import numpy as np

from ..arrays import Array

REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}


def normal_turbulence(wind_speed: Array | float, reference_intensity: float) -> Array | float:
    """Standard deviation of the wind in m/s by the normal turbulence model of IEC 61400-1."""
    return reference_intensity * (0.75 * wind_speed + 5.6)


def average_over_rotor(shear_exponent: float, hub_height: float, diameter: float) -> float:
    """The mean wind over the swept area, over that at the hub."""
    angle = np.pi * (np.arange(16) + 0.5) / 16
    height = np.maximum(1 + diameter / (2 * hub_height) * np.cos(angle), 0.01)
    return float(np.average(height**shear_exponent, weights=np.sin(angle) ** 2))


def _length_scale(hub_height: float) -> float:
    return 8.1 * 0.7 * min(hub_height, 60.0)


def kaimal(frequency: Array, wind_speed: Array | float, hub_height: float) -> Array:
    """One-sided spectrum in 1/Hz of the along-wind turbulence at a point, for unit variance."""
    time_scale = _length_scale(hub_height) / np.maximum(wind_speed, 1e-3)
    return 4 * time_scale / (1 + 6 * frequency * time_scale) ** (5 / 3)


def coherence_decay(frequency: Array, wind_speed: Array | float, hub_height: float) -> Array:
    """In 1/m: the coherence of two points a distance d apart is exp(−decay × d)."""
    return 12 * np.hypot(frequency / np.maximum(wind_speed, 1e-3), 0.12 / _length_scale(hub_height))
