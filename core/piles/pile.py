"""A pile, and the layered ground that it stands in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..structure.beam import gauss_points
from ..structure.tube import second_moment, section_area, section_at
from .curves import Points, Soil, Value


@dataclass(frozen=True)
class Pile:
    """A tube from the mudline down. SI units."""

    diameter: float
    wall_thickness: float
    penetration: float
    youngs_modulus: float = 210e9
    poisson_ratio: float = 0.3
    timoshenko: bool = False
    hinged_tip: bool = False
    cans: tuple[tuple[float, float, float], ...] = ()
    """Stations (depth, diameter, thickness) of a wall that varies. They change only the beam on springs."""

    def __post_init__(self) -> None:
        if not 0 < 2 * self.wall_thickness <= self.diameter:
            raise InputError(
                f"a wall_thickness of {self.wall_thickness:g} m does not fit a pile of diameter "
                f"{self.diameter:g} m: give both in metres"
            )

    @property
    def area(self) -> float:
        return float(section_area(self.diameter, self.wall_thickness))  # pyright: ignore[reportArgumentType]

    @property
    def second_moment(self) -> float:
        return float(second_moment(self.diameter, self.wall_thickness))  # pyright: ignore[reportArgumentType]

    @property
    def bending_stiffness(self) -> float:
        return self.youngs_modulus * self.second_moment

    def relative_stiffness(self, nodes: Array) -> Array:
        """The bending stiffness between each two depths, over `bending_stiffness`."""
        if not self.cans:
            return np.ones(len(nodes) - 1)
        cans = np.array(self.cans)
        depth, lengths = gauss_points(np.union1d(nodes, np.clip(cans[:, 0], nodes[0], nodes[-1])))
        element = np.clip(np.searchsorted(nodes, depth) - 1, 0, len(nodes) - 2)
        compliance = np.bincount(element, lengths / second_moment(*section_at(cans, depth)))
        return np.diff(nodes) / compliance / self.second_moment

    @property
    def shear_stiffness(self) -> float:
        """κ G A, with Cowper's coefficient for a hollow circle."""
        nu, bore = self.poisson_ratio, (1 - 2 * self.wall_thickness / self.diameter) ** 2
        kappa = 6 * (1 + nu) * (1 + bore) ** 2 / ((7 + 6 * nu) * (1 + bore) ** 2 + (20 + 12 * nu) * bore)
        return kappa * self.youngs_modulus / (2 * (1 + nu)) * self.area


@dataclass(frozen=True)
class Layer:
    """Soil between two depths in m below the mudline, with its effective unit weight in N/m³."""

    top: float
    bottom: float
    unit_weight: Value
    soil: Soil


@dataclass(frozen=True)
class Ground:
    """Layers from the mudline down, without gaps. Scour removes the soil, and its weight, to that depth."""

    layers: Sequence[Layer]
    scour: float = 0.0

    def points(self, index: int, depth: Array, diameter: float) -> Points:
        """The state of layer `index` at depths below the mudline."""
        layer = self.layers[index]
        above = sum(
            other.unit_weight * max(other.bottom - max(other.top, self.scour), 0)
            for other in self.layers[:index]
        )
        stress = above + layer.unit_weight * (depth - max(layer.top, self.scour))
        return Points(depth - self.scour, stress, depth - layer.top, depth, diameter)
