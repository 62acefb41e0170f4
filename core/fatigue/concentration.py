"""Stress concentration at the girth welds of a tube (DNV-RP-C203, 3.3.7.3 and 3.3.9), and where they lie."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..structure.tube import section_beside

# Diameters that differ by less, in m, are the same.
_ROUNDING = 1e-3
# Length over the change of wall. Machined tapers have 4 to 10.
_GENTLEST_TAPER = 20


def step_factors(
    diameter: float, thin: float, thick: float, misalignment: float, taper: float = 4
) -> tuple[float, float]:
    """On the side of the taper, and on the flush side, for the nominal stress in the thinner wall.

    `misalignment` is what exceeds that in the S-N curve's own specimens; `taper` is its length per step.
    """
    step, slenderness = thick - thin, math.log10(diameter / thin)
    share = 1 / (1 + (thick / thin) ** (1.5 - 1 / slenderness + 3 / slenderness**2))
    per_offset = 6 * share * math.exp(-1.82 * taper * step * share / math.sqrt(diameter * thin)) / thin
    return 1 + per_offset * (step / 2 + misalignment), 1 - per_offset * (step / 2 - misalignment)


def cone_factors(diameter: float, tube: float, cone: float, angle: float) -> tuple[float, float]:
    """In the tube's wall and in the cone's, where they meet at `angle` radians."""
    bending = 0.6 * tube * math.sqrt(diameter * (tube + cone)) * math.tan(angle)
    return 1 + bending / tube**2, 1 + bending / cone**2


def usual_width(thickness: float) -> float:
    """Of a butt weld's cap, in m."""
    return 0.64 * thickness + 0.006


def effective_thickness(thickness: float, width: float) -> float:
    """What counts for the thickness effect at a butt weld of this width."""
    return min(0.014 + 0.66 * width, thickness)


@dataclass(frozen=True)
class Can:
    """Its end at a joint."""

    diameter: float
    thickness: float
    angle: float
    """Of its wall from the vertical, in radians; positive where it widens upward."""


@dataclass(frozen=True)
class Joint:
    z: float
    below: Can
    above: Can

    @property
    def thin_and_thick(self) -> tuple[Can, Can]:
        """Of equal walls, the narrower can comes first."""
        thin, thick = sorted((self.below, self.above), key=lambda can: (can.thickness, can.diameter))
        return thin, thick

    @property
    def is_butt_weld(self) -> bool:
        """Whether the formulas apply: the walls overlap, and one is at most twice the other."""
        thin, thick = self.thin_and_thick
        overlap = abs(thick.diameter - thin.diameter) <= 2 * (thick.thickness - thin.thickness) + _ROUNDING
        return overlap and thick.thickness <= 2 * thin.thickness

    def factors(self, misalignment: float, taper: float, least: float) -> dict[str, float]:
        """By side: the step's factor, of at least `least`, and the cone's excess over 1."""
        thin, thick = self.thin_and_thick
        tapered, flush = step_factors(thin.diameter, thin.thickness, thick.thickness, misalignment, taper)
        tapers_outside = thick.diameter - thin.diameter > thick.thickness - thin.thickness
        inside, outside = (flush, tapered) if tapers_outside else (tapered, flush)
        factors = {"inside": max(inside, least), "outside": max(outside, least)}

        tube, cone = sorted((self.below, self.above), key=lambda can: abs(can.angle))
        kink = self.above.angle - self.below.angle
        bent = max(cone_factors(thin.diameter, tube.thickness, cone.thickness, min(abs(kink), 1.5)))
        # A cone's narrow end bends the outside into tension, and its wide end the inside.
        factors["outside" if kink > 0 else "inside"] += bent - 1
        return factors


def joints(stations: Array, z: Array) -> list[Joint]:
    """How the cans meet at the heights `z`. At the tube's ends, a can meets its like.

    A wall that thickens steeply is a step's taper, and no can: the weld at its thin end has the whole step.
    """
    rise, widening, thickening = np.diff(stations, axis=0).T
    rises = rise > 0
    lower_ends, upper_ends = stations[:-1, 0][rises], stations[1:, 0][rises]
    angles = np.arctan(widening[rises] / rise[rises] / 2)
    is_taper = (rise < _GENTLEST_TAPER * np.abs(thickening))[rises]

    def stretch(heights: Array, above: bool) -> Array:
        return np.maximum(np.searchsorted(lower_ends, heights, side="right" if above else "left") - 1, 0)

    def cans(above: bool) -> list[Can]:
        beside = stretch(z, above)
        past_taper = np.where(is_taper[beside], (upper_ends if above else lower_ends)[beside], z)
        own, beyond = (np.array(section_beside(stations, each, above)) for each in (z, past_taper))
        columns = *np.where(beyond[1] > own[1], beyond, own), angles[stretch(past_taper, above)]
        return [Can(*row) for row in np.column_stack(columns).tolist()]

    return [Joint(*each) for each in zip(z.tolist(), cans(False), cans(True), strict=True)]
