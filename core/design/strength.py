"""Yield and buckling of each can under the extreme loads."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..extremes.buckling import Mode, Shell, usages
from ..extremes.buried import buried_forces
from ..extremes.sections import corroded
from ..piles.pile import Ground, Pile
from ..structure import Structure
from ..structure.steel import Grade, yield_strength
from .cans import Cans
from .load_cases import CASES, ExtremeLoads

_ALONG = np.array([0, 0.5, 1])


@dataclass(frozen=True)
class Steel:
    strength: Grade | float
    youngs_modulus: float
    buckling_length: float
    material_factor: float


@dataclass(frozen=True)
class CanLoads:
    """Design loads (cans, 3) at the bottom, middle and top of each can: the greatest of any case."""

    z: Array
    compression: Array
    moment: Array
    shear: Array
    case: Array
    """That of the moment, among `CASES`."""


def points_of(cans: Cans) -> Array:
    return _along(cans.z)


def can_loads(
    cans: Cans, structure: Structure, pile: Pile, ground: Ground, loads: ExtremeLoads, load_factor: float
) -> CanLoads:
    z = points_of(cans).ravel()
    moment, shear = (
        np.array([np.interp(z, loads.z, case) for case in each]) for each in (loads.moment, loads.shear)
    )
    buried = z < structure.z[0]
    moment[:, buried] = shear[:, buried] = 0
    for name, force, overturning in loads.at_mudline():
        found = buried_forces(structure, pile, ground, z[buried], overturning, force, load_factor)
        case = CASES.index(name)
        moment[case, buried], shear[case, buried] = overturning * found.moment_share, found.shear
    factored = load_factor * np.array([structure.axial_force(z), moment.max(axis=0), shear.max(axis=0)])
    return CanLoads(*(each.reshape(-1, 3) for each in (z, *factored, moment.argmax(axis=0))))


def can_usages(cans: Cans, loads: CanLoads, lost: Array, steel: Steel) -> dict[Mode, Array]:
    """(cans, 3), with so much wall `lost` to corrosion. The grade goes by the wall as built."""
    built = _along(cans.thickness)
    diameter, thickness = corroded(_along(cans.diameter), built, lost)
    strength = yield_strength(steel.strength, built)
    shell = Shell(diameter, thickness, steel.buckling_length, steel.youngs_modulus, strength)
    return usages(shell, loads.compression, loads.moment, loads.shear, steel.material_factor)


def _along(ends: Array) -> Array:
    return ends[:, :1] + np.diff(ends) * _ALONG
