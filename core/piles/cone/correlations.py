"""Soil properties from a cone's readings. Each correlation takes the `State` of the soil, and gives SI."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .readings import ConeTest

ATMOSPHERE = 100e3
WATER_WEIGHT = 10e3
_GRAVITY = 9.81
_LARGEST_STRESS_FACTOR = 1.7
_AT_REST = 0.5
_LEAST_STRESS = 100.0  # Pa: at the seabed itself the logarithms have no value.


class State(NamedTuple):
    """In Pa and m, under the names that a user's own formula reads."""

    depth: Array
    qc: Array
    qt: Array
    qn: Array  # net: qt less the total vertical stress
    stress: Array  # effective, vertical
    ic: Array  # Robertson's behaviour index
    density: Array  # kg/m³


def soil_state(test: ConeTest, effective_unit_weight: float) -> State:
    """Where the sleeve's friction is missing, the behaviour index is interpolated."""
    weight, depth = effective_unit_weight + WATER_WEIGHT, test.depth
    stress = np.maximum(effective_unit_weight * depth, _LEAST_STRESS)
    qc, qt, qn = np.maximum(
        [test.cone_resistance, test.corrected_resistance, test.corrected_resistance - weight * depth],
        10 * _LEAST_STRESS,
    )
    rubbed = test.sleeve_friction > 0
    index = behaviour_index(qn[rubbed], test.sleeve_friction[rubbed], stress[rubbed])
    density = np.full(len(depth), weight / _GRAVITY)
    return State(depth, qc, qt, qn, stress, np.interp(depth, depth[rubbed], index), density)


def behaviour_index(net_resistance: Array, friction: Array, stress: Array) -> Array:
    """Robertson's Ic, on which the exponent of its own normalisation depends."""
    friction_term = 1.22 + np.log10(100 * friction / net_resistance)
    index = np.full(len(stress), 2.0)
    for _ in range(30):
        exponent = np.minimum(1, 0.381 * index + 0.05 * stress / ATMOSPHERE - 0.15)
        factor = np.minimum(_LARGEST_STRESS_FACTOR, (ATMOSPHERE / stress) ** exponent)
        index = np.hypot(3.47 - np.log10(net_resistance / ATMOSPHERE * factor), friction_term)
    return index


def jamiolkowski(soil: State) -> Array:
    """Relative density (Jamiolkowski et al. 2003, for dry sand, with K0 = 0.5)."""
    mean_stress = soil.stress * (1 + 2 * _AT_REST) / 3
    return np.log(soil.qc / ATMOSPHERE / (24.94 * (mean_stress / ATMOSPHERE) ** 0.46)) / 2.96


def baldi(soil: State) -> Array:
    """Relative density of normally consolidated sand (Baldi et al. 1986)."""
    return np.log(soil.qc / 1e3 / (157 * (soil.stress / 1e3) ** 0.55)) / 2.41


def kulhawy_mayne(soil: State) -> Array:
    """Friction angle in degrees (Kulhawy and Mayne 1990)."""
    return 17.6 + 11 * np.log10(soil.qt / np.sqrt(soil.stress * ATMOSPHERE))


def rix_stokoe(soil: State) -> Array:
    """Small-strain shear modulus of sand (Rix and Stokoe 1991)."""
    return 1634e3 * (soil.qc / 1e3) ** 0.25 * (soil.stress / 1e3) ** 0.375


def mayne_rix(soil: State) -> Array:
    """Small-strain shear modulus of clay (Mayne and Rix 1993)."""
    return 2.78e3 * (soil.qc / 1e3) ** 1.335


def robertson_cabal(soil: State) -> Array:
    """Small-strain shear modulus of any soil, from its shear-wave velocity (Robertson and Cabal)."""
    return soil.density * 10 ** (0.55 * soil.ic + 1.68) * soil.qn / ATMOSPHERE


def rad_lunne(soil: State, cone_factor: float) -> Array:
    """Undrained shear strength (Rad and Lunne), with the cone factor Nkt."""
    return soil.qn / cone_factor


NAMED: dict[str, dict[str, Callable[[State], Array]]] = {
    "relative_density": {"jamiolkowski": jamiolkowski, "baldi": baldi},
    "friction_angle": {"kulhawy_mayne": kulhawy_mayne},
    "sand_shear_modulus": {"rix_stokoe": rix_stokoe, "robertson_cabal": robertson_cabal},
    "clay_shear_modulus": {"mayne_rix": mayne_rix, "robertson_cabal": robertson_cabal},
}
