"""The PISA reactions of a monopile: Byrne et al. 2020 (Cowden clay) and Burd et al. 2020 (Dunkirk sand).

The fits turn negative just beyond the piles that they were made on, so depth and penetration, counted in
diameters, are held at the ends of that range.
"""

from dataclasses import dataclass

import numpy as np

from .curves import Curves, Points, Soil, Value, bilinear_curves, conic_curves

SLENDERNESS = (2.0, 6.0)
"""The calibrated range of penetration / diameter."""
DIAMETERS = (5.0, 10.0)
RELATIVE_DENSITIES = (0.45, 0.9)
SHEAR_FACTOR = 0.5
"""Of the Timoshenko beam that the curves were calibrated with."""

Conic = tuple[Value, Value, Value, Value]
"""Normalised: the ultimate movement, the initial slope, the curvature and the ultimate reaction."""


def _depth_ratio(at: Points) -> Value:
    return np.minimum(at.depth / at.diameter, SLENDERNESS[1])


def _slenderness(at: Points) -> float:
    return min(max(at.penetration / at.diameter, SLENDERNESS[0]), SLENDERNESS[1])


def _conic(shape: Conic, movement: Value, reaction: Value) -> Curves:
    """`shape` in the units of `movement` and `reaction`."""
    reach, slope, curvature, ultimate = shape
    return conic_curves(slope * reaction / movement, curvature, reach * movement, ultimate * reaction)


@dataclass(frozen=True)
class Pisa(Soil):
    shear_modulus: Value  # at small strain

    def _base(self, shear: Conic, moment: Conic, stress: Value, diameter: float) -> list[Curves | None]:
        strain, force = stress / self.shear_modulus, stress * diameter**2
        return [_conic(shear, strain * diameter, force), _conic(moment, strain, force * diameter)]


@dataclass(frozen=True)
class CowdenClay(Pisa):
    undrained_strength: Value  # at the top of the layer
    strength_gradient: float = 0.0

    def _strength(self, at: Points) -> Value:
        gain = self.strength_gradient
        return self.undrained_strength + gain * at.below_top if gain else self.undrained_strength

    def lateral(self, at: Points) -> Curves:
        z, force = _depth_ratio(at), self._strength(at) * at.diameter
        shape = 241.4, 10.60 - 1.650 * z, 0.9390 - 0.03345 * z, 10.70 - 7.101 * np.exp(-0.3085 * z)
        return _conic(shape, force / self.shear_modulus, force)

    def rotational(self, at: Points) -> Curves:
        z, area = _depth_ratio(at), at.diameter**2
        slope, ultimate = 1.420 * area - 0.09643 * area * z, 0.2899 * area - 0.04775 * area * z
        return bilinear_curves(slope * self.shear_modulus, ultimate * self._strength(at))

    def base(self, at: Points) -> list[Curves | None]:
        length = _slenderness(at)
        shear = 235.7, 2.717 - 0.3575 * length, 0.8793 - 0.03150 * length, 0.4038 + 0.04812 * length
        moment = 173.1, 0.2146 - 0.002132 * length, 1.079 - 0.1087 * length, 0.8192 - 0.08588 * length
        return self._base(shear, moment, self._strength(at), at.diameter)


@dataclass(frozen=True)
class DunkirkSand(Pisa):
    relative_density: Value

    def lateral(self, at: Points) -> Curves:
        density, force = self.relative_density, at.stress * at.diameter
        shape = (
            146.1 - 92.11 * density,
            8.731 - 0.6982 * density - 0.9178 * _depth_ratio(at),
            0.917 + 0.06193 * density,
            0.3667 + 25.89 * density + (0.3375 - 8.900 * density) / at.penetration * at.depth,
        )
        return _conic(shape, force / self.shear_modulus, force)

    def rotational(self, at: Points) -> Curves:
        """The lever arm in m of the local lateral reaction, whose friction gives the moment."""
        fading = (-0.1989 + 0.2019 * self.relative_density) * (at.diameter / at.penetration)
        arm = 0.2605 * at.diameter + fading * at.depth
        return bilinear_curves(17.00 * at.diameter * self.shear_modulus / at.stress, arm, tied=True)

    def base(self, at: Points) -> list[Curves | None]:
        density, length = self.relative_density, _slenderness(at)
        shear = (
            0.5150 + 2.883 * density + (0.1695 - 0.7018 * density) * length,
            6.505 - 2.985 * density - (0.007969 + 0.4299 * density) * length,
            0.09978 + 0.7974 * density + (0.004994 - 0.07005 * density) * length,
            0.09952 + 0.7996 * density + (0.03988 - 0.1606 * density) * length,
        )
        ultimate = 0.09981 + 0.3710 * density + (0.01998 - 0.09041 * density) * length
        return self._base(shear, (44.89, 0.3515, 0.3 + 0.4986 * density, ultimate), at.stress, at.diameter)
