"""Turbulence beyond the rotor's average: on the tower, uneven over the rotor, and across the wind.

Spectra are one-sided, per Hz, for unit variance along the wind. The arguments broadcast.
"""

from typing import Literal

import numpy as np

from ..arrays import Array
from .blades import generic_blade
from .rotor import Rotor
from .sampling import harmonic_spectrum
from .wind import coherence_decay, kaimal

Component = Literal["along", "across", "up"]
# IEC 61400-1: each component's standard deviation and length scale, over those along the wind.
COMPONENTS: dict[Component, tuple[float, float]] = {
    "along": (1.0, 1.0),
    "across": (0.8, 2.7 / 8.1),
    "up": (0.5, 0.66 / 8.1),
}


def component_ratio(
    frequency: Array, wind_speed: Array | float, hub_height: float, component: Component
) -> Array:
    """A component's spectrum over that along the wind. All three are given the same coherence."""
    std, scale = COMPONENTS[component]
    return (
        std**2
        * scale
        * kaimal(scale * frequency, wind_speed, hub_height)
        / kaimal(frequency, wind_speed, hub_height)
    )


def tower_spectrum(
    frequency: Array, wind_speed: Array | float, hub_height: float, diameter: float, tower_top: float
) -> Array:
    """What the tower feels besides the rotor's average, since a line evens out less than a disc.

    Its drag counts in proportion to the height, as if it were even over three quarters of the tower.
    """
    decay = coherence_decay(frequency, wind_speed, hub_height) * 0.75 * tower_top
    line = 2 * (decay + np.expm1(-decay)) / decay**2 * kaimal(frequency, wind_speed, hub_height)
    return np.maximum(line - harmonic_spectrum(frequency, wind_speed, hub_height, diameter), 0)


def in_step_spectrum(
    frequency: Array, wind_speed: Array | float, hub_height: float, diameter: float
) -> Array:
    """What the mean of three still blades holds besides the rotor's average."""
    return 2 * harmonic_spectrum(frequency, wind_speed, hub_height, diameter, 3)


def uneven_spectrum(frequency: Array, wind_speed: Array | float, hub_height: float, diameter: float) -> Array:
    """Of three still blades' mean of gust × cos(azimuth)."""
    disc = frequency, wind_speed, hub_height, diameter
    return (harmonic_spectrum(*disc, 1) + harmonic_spectrum(*disc, 2) + harmonic_spectrum(*disc, 4)) / 2


def nacelle_drag_area(rotor: Rotor) -> float:
    """In m²: what the feathered blades leave of the parked drag area."""
    return max(rotor.parked_drag_area - 3 * generic_blade(rotor).drag_area, 0.0)


def parked_side_slope(rotor: Rotor, wind_speed: Array | float) -> Array | float:
    """Side force per sideways gust in N s/m: the lift of three feathered blades, and the nacelle's drag."""
    return (
        rotor.air_density / 2 * wind_speed * (1.5 * generic_blade(rotor).lift_area + nacelle_drag_area(rotor))
    )
