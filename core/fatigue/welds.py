"""A place that is checked for fatigue: its wall, its stress concentration, and its curve as it ages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..arrays import Array
from .sn_curves import SNCurve

Side = Literal["inside", "outside"]
Zone = Literal["atmospheric", "splash", "submerged", "buried"]


def zone_at(z: float, mudline: float, splash_zone: tuple[float, float]) -> Zone:
    if z < mudline:
        return "buried"
    return "atmospheric" if z > splash_zone[1] else "splash" if z >= splash_zone[0] else "submerged"


@dataclass(frozen=True)
class Corroding:
    """What follows the protected years: free corrosion, on a wall that has lost so many m on each side."""

    protected_years: float
    curve: SNCurve
    outside: float
    inside: float


@dataclass(frozen=True, kw_only=True)
class Weld:
    z: float
    kind: Literal["mudline", "section", "girth", "attachment"]
    """The first two are plain sections, which stand for a weld that the study does not describe."""
    diameter: float
    thickness: float
    curve: SNCurve
    side: Side = "outside"
    stress_concentration: float = 1.0
    effective_thickness: float = math.inf
    """The most that counts for the thickness effect."""
    corroding: Corroding | None = None
    driving_damage: float = 0.0
    bearing: float | None = None
    """Degrees from north; None for a weld that runs all round."""
    name: str = ""

    @property
    def label(self) -> str:
        """What its height does not say."""
        return {"girth": f"{self.side} weld", "attachment": self.name or "attachment"}.get(self.kind, "")

    @property
    def protected_years(self) -> float:
        return self.corroding.protected_years if self.corroding else math.inf

    def phases(self) -> list[tuple[SNCurve, float]]:
        """While protected and, if that ends, after it: the curve, and its stress in Pa per N m."""
        walls = [(self.curve, 0.0, 0.0)]
        if self.corroding:
            walls.append((self.corroding.curve, self.corroding.outside, self.corroding.inside))
        return [(curve, self._stress_per_moment(curve, *lost)) for curve, *lost in walls]

    def _stress_per_moment(self, curve: SNCurve, lost_outside: float, lost_inside: float) -> float:
        outer, inner = self.diameter / 2 - lost_outside, self.diameter / 2 - self.thickness + lost_inside
        nominal = (outer if self.side == "outside" else inner) / (math.pi / 4 * (outer**4 - inner**4))
        thickness_effect = float(curve.thickness_factor(min(outer - inner, self.effective_thickness)))
        return self.stress_concentration * thickness_effect * nominal


def judged(welds: Sequence[Weld]) -> list[int]:
    """The indices that a verdict covers. The mudline's plain section gives way to its own girth weld."""
    described = any(weld.kind == "girth" for weld in welds)
    return [index for index, weld in enumerate(welds) if not (described and weld.kind == "mudline")]


def counterparts(welds: Sequence[Weld], others: Sequence[Weld]) -> list[Weld]:
    """For each weld, the nearest of its kind among those of a slightly different structure."""
    alike: dict[tuple[str, str, str], list[Weld]] = {}
    for other in others:
        alike.setdefault((other.kind, other.side, other.name), []).append(other)

    def nearest(index: int, weld: Weld) -> Weld:
        if len(others) == len(welds) and others[index].label == weld.label:
            return others[index]
        return min(
            alike[weld.kind, weld.side, weld.name],
            key=lambda other: (abs(other.z - weld.z), other.bearing != weld.bearing),
        )

    return [nearest(*each) for each in enumerate(welds)]


def weaker_sides(welds: Sequence[Weld], beta: Array) -> list[int]:
    """The indices of every attachment, and of each girth weld's less reliable side."""
    chosen: dict[tuple[str, float], int] = {}
    for index in sorted(range(len(welds)), key=lambda index: beta[index]):
        if (weld := welds[index]).kind in ("girth", "attachment"):
            chosen.setdefault((weld.kind, weld.z if weld.kind == "girth" else index), index)
    return list(chosen.values())
