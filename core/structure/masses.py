"""What the support structure weighs, by part."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .beam import gauss_points
from .tube import section_area, section_at

STEEL_DENSITY = 7850.0


@dataclass(frozen=True)
class Masses:
    """In kg. Pile and tower are their cans' own steel."""

    pile: float
    tower: float
    outfitting: float
    """The point masses, and what the tube's density allows for beyond plain steel."""
    tube: float
    """Pile and tower at the structure's own density."""

    def results(self) -> dict[str, float | dict[str, float]]:
        parts = {"pile": self.pile, "tower": self.tower, "outfitting": self.outfitting}
        return {"steel_mass": self.tube, "masses": parts}


def masses_of(stations: Array, pile_top: float, density: float, point_masses: float) -> Masses:
    """`stations` are rows of z, diameter and thickness."""
    z, lengths = gauss_points(np.union1d(stations[:, 0], [pile_top]))
    volumes = section_area(*section_at(stations, z)) * lengths
    steel, volume = min(density, STEEL_DENSITY), float(volumes.sum())
    return Masses(
        pile=steel * float(volumes[z < pile_top].sum()),
        tower=steel * float(volumes[z > pile_top].sum()),
        outfitting=(density - steel) * volume + point_masses,
        tube=density * volume,
    )
