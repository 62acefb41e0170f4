"""Cycles of bending moment at any height, from those counted at a few sections.

The sections depend on the structure alone, so no weld costs a load calculation. Between them the size of
the cycles is interpolated, and their distribution is that of the two neighbours, scaled to this size.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..metocean.record import HOURS_PER_YEAR
from ..structure import Structure
from .circumference import FORE_AFT
from .cycles import Cycles
from .histograms import RANGES
from .load_cases import FatigueModel

# Shares of the water's depth, of the tower's height, and of the depth to which the pile is bent.
_IN_WATER = np.array([1, 0.6, 0.25])
_IN_AIR = np.array([0, 0.12, 0.28, 0.45, 0.61, 0.75, 0.86, 0.94, 1])
_IN_SOIL = np.array([0.2, 0.45, 0.7, 1])
_SLOPE = 4


def load_sections(structure: Structure) -> Array:
    """The heights at which cycles are counted, the mudline first."""
    mudline, top = structure.z[0], structure.z[-1]
    standing = np.r_[mudline * _IN_WATER, top * _IN_AIR]
    if structure.buried is None:
        return standing
    depths = structure.buried.depths
    # Below where the moment last falls to a tenth of the mudline's, little damage is left to get wrong.
    envelope = np.maximum.accumulate(_buried_shape(structure, mudline - depths)[::-1])
    return np.r_[standing, mudline - _IN_SOIL * np.interp(0.1 * envelope[-1], envelope, depths[::-1])]


def _buried_shape(structure: Structure, z: Array) -> Array:
    """About how the moment varies with depth, under wind at the hub and waves near the surface together."""
    moment, shear = structure.carried_down(z)[1][:, 0].T
    levers = structure.hub_height + structure.water_depth, structure.water_depth
    return np.maximum(np.hypot(*(moment + shear / lever for lever in levers)), 1e-9)


class Sources(NamedTuple):
    """Arrays (heights, 2): the counted section on either side of each height, and what it stands for."""

    section: Array
    weight: Array
    moment: Array
    """The height's moment in N m for each Pa of that section's nominal stress."""


@dataclass(frozen=True)
class MomentCycles:
    """A year's cycles. They serve other walls too, as long as those leave the loads as they are."""

    structure: Structure
    sections: Array
    moduli: Array
    counts: Array
    """(sections, POINTS, RANGES) of nominal stress on `moduli`."""

    def sources(self, z: Array) -> Sources:
        stress = np.maximum(self.counts[:, :FORE_AFT].mean(axis=1) @ RANGES**_SLOPE, 1.0) ** (1 / _SLOPE)
        order = np.argsort(self.sections)
        position = np.interp(z, self.sections[order], np.arange(len(order)))
        lower = position.astype(int)
        section = order[np.column_stack([lower, np.minimum(lower + 1, len(order) - 1)])]
        size = self._sizes(self.sections[order], (stress * self.moduli)[order], z)
        weight = np.column_stack([1 - (position - lower), position - lower])
        return Sources(section, weight, size[:, None] / stress[section])

    def _sizes(self, heights: Array, known: Array, z: Array) -> Array:
        if len(heights) == 1:
            return np.full(len(z), known[0])
        from scipy.interpolate import Akima1DInterpolator, PchipInterpolator

        mudline = self.structure.z[0]
        standing, buried = heights >= mudline, heights <= mudline
        above = Akima1DInterpolator(heights[standing], known[standing])(np.clip(z, mudline, heights[-1]))
        above = np.maximum(above, known.min() / 2)
        if self.structure.buried is None:
            return above
        ratio = PchipInterpolator(heights[buried], (known / _buried_shape(self.structure, heights))[buried])
        below = ratio(np.clip(z, heights[0], mudline)) * _buried_shape(self.structure, z)
        return np.where(z < mudline, below, above)


def moment_cycles(model: FatigueModel, cycles: Cycles) -> MomentCycles:
    yearly = cycles.by_height.astype(float) * HOURS_PER_YEAR / cycles.hours
    return MomentCycles(model.loads.structure, model.sections, model.section_moduli, yearly)
