"""Shell buckling on the scale of the demand models, whose moment is a share of that at first yield."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..extremes.buckling import Shell
from ..structure import Structure, section_modulus

_HEIGHTS, _KEPT = 100, 3


def buckling_moment(shell: Shell, compression: Array | float) -> Array:
    """The moment in N m at which `check_shell`'s stress reaches its strength, without shear.

    That is where (σ / f_y)² + (σ_a / f_Ea + σ_m / f_Em)² = 1, a quadratic in the bending stress σ_m.
    """
    half_area = np.pi * shell.radius * shell.thickness
    axial = compression / (2 * half_area)
    plastic, elastic = axial / shell.yield_strength, axial / shell.elastic_axial
    square = shell.yield_strength**-2.0 + shell.elastic_bending**-2.0
    linear = plastic / shell.yield_strength + elastic / shell.elastic_bending
    reserve = np.maximum(1 - plastic**2 - elastic**2, 0)
    return (np.sqrt(linear**2 + square * reserve) - linear) / square * half_area * shell.radius


@dataclass(frozen=True)
class Cans:
    """The sections that are nearest to buckling."""

    z: Array
    diameter: Array
    thickness: Array
    compression: Array
    unit_moment: Array
    """In N m, when the moment's demand is 1."""
    length: float
    youngs_modulus: float

    def capacities(self, yield_strength: Array | float) -> Array:
        """The demand at which each buckles, on a last axis."""
        strength = np.maximum(yield_strength, 1.0)[..., None]
        shell = Shell(self.diameter, self.thickness, self.length, self.youngs_modulus, strength)
        return buckling_moment(shell, self.compression) / self.unit_moment


def weakest_cans(
    structure: Structure, sections: Array, yield_strength: float, length: float, whole_height: bool
) -> Cans:
    """The demand is the largest of the simulated `sections`, so each of them is given all of it.

    With `whole_height`, every other section has the moment of the force at the hub that does the same.
    """
    z, unit_moment = sections, yield_strength * section_modulus(*structure.section(sections))
    if whole_height:
        others = np.union1d(structure.z, np.linspace(structure.z[0], structure.z[-1], _HEIGHTS))
        others = others[others < structure.hub_height]
        force = (unit_moment / np.maximum(structure.hub_height - z, 1e-9)).min()
        z, unit_moment = np.r_[z, others], np.r_[unit_moment, force * (structure.hub_height - others)]

    def cans(rows: Array) -> Cans:
        diameter, thickness = structure.section(z[rows])
        weight = structure.axial_force(z[rows])
        return Cans(z[rows], diameter, thickness, weight, unit_moment[rows], length, structure.youngs_modulus)

    return cans(np.argsort(cans(np.arange(len(z))).capacities(yield_strength), kind="stable")[:_KEPT])
