"""Yield and shell buckling of an unstiffened tube (DNV-RP-C202, sections 3.2 and 3.4)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array

Values = Array | float
Mode = Literal["yield", "buckling"]
MODES: tuple[Mode, ...] = ("yield", "buckling")

_AROUND = np.radians(np.arange(0, 91, 2))


@dataclass(frozen=True)
class Shell:
    """A can of outer `diameter`, `length` between rings or flanges. The fields broadcast."""

    diameter: Values
    thickness: Values
    length: Values
    youngs_modulus: Values
    yield_strength: Values
    poisson_ratio: float = 0.3

    @property
    def radius(self) -> Values:
        """To the middle of the wall."""
        return (self.diameter - self.thickness) / 2

    @property
    def curvature(self) -> Values:
        """Batdorf's parameter Z."""
        return self.length**2 / (self.radius * self.thickness) * np.sqrt(1 - self.poisson_ratio**2)

    @property
    def elastic_axial(self) -> Array:
        """Elastic buckling strength in Pa under axial compression."""
        return self._elastic(1, 0.702 * self.curvature, 0.5 / np.sqrt(1 + self.radius / self.thickness / 150))

    @property
    def elastic_bending(self) -> Array:
        return self._elastic(1, 0.702 * self.curvature, 0.5 / np.sqrt(1 + self.radius / self.thickness / 300))

    @property
    def elastic_shear(self) -> Array:
        thinness = self.radius / self.thickness
        return np.where(
            self.length / self.radius > 3.85 * np.sqrt(thinness),
            0.25 * self.youngs_modulus / thinness**1.5,
            self._elastic(5.34, 0.856 * self.curvature**0.75, 0.6),
        )

    def _elastic(self, psi: float, xi: Values, rho: Values) -> Array:
        plate = np.pi**2 * self.youngs_modulus / (12 * (1 - self.poisson_ratio**2))
        return np.hypot(psi, rho * xi) * plate * (self.thickness / self.length) ** 2


@dataclass(frozen=True)
class ShellCheck:
    stress: Array
    """Von Mises membrane stress in Pa."""
    slenderness: Array
    strength: Array
    """Characteristic buckling strength in Pa."""

    @property
    def material_factor(self) -> Array:
        return np.clip(0.85 + 0.6 * self.slenderness, 1.15, 1.45)

    @property
    def usage(self) -> Array:
        """Stress over design strength: at most 1 under design loads."""
        return self.stress * self.material_factor / self.strength


def check_shell(shell: Shell, compression: Values, moment: Values, shear: Values = 0.0) -> ShellCheck:
    """The compressed side of a can without net pressure. Forces in N, the moment in N m.

    Bending and shear peak 90° apart around the section; combining the peaks is on the safe side.
    """
    half_area = np.pi * shell.radius * shell.thickness
    axial = compression / (2 * half_area)
    bending = np.abs(moment) / (half_area * shell.radius)
    tau = np.abs(shear) / half_area
    stress = np.maximum(np.sqrt((axial + bending) ** 2 + 3 * tau**2), np.finfo(float).eps)
    elastic = axial / shell.elastic_axial + bending / shell.elastic_bending + tau / shell.elastic_shear
    squared = shell.yield_strength / stress * elastic
    return ShellCheck(stress, np.sqrt(squared), shell.yield_strength / np.sqrt(1 + squared**2))


def check_around(shell: Shell, compression: Values, moment: Values, shear: Values) -> ShellCheck:
    """At points (a new first axis) from the most compressed fibre to the neutral axis, where shear peaks."""
    sizes = (shell.diameter, shell.thickness, shell.length, shell.youngs_modulus, shell.yield_strength)
    angle = _AROUND.reshape(-1, *[1] * np.broadcast(*sizes, compression, moment, shear).ndim)
    return check_shell(shell, compression, moment * np.cos(angle), shear * np.sin(angle))


def usages(
    shell: Shell, compression: Values, moment: Values, shear: Values, material_factor: float
) -> dict[Mode, Array]:
    """Stress over design strength at the worst point around each section, under design loads.

    All arguments broadcast. `material_factor` is for yield: that of buckling follows from the slenderness.
    """
    check = check_around(shell, compression, moment, shear)
    return {
        "yield": check.stress.max(axis=0) * material_factor / shell.yield_strength,
        "buckling": check.usage.max(axis=0),
    }
