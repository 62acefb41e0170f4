"""Miner's sum on the design curves: at every weld, and by its causes at the mudline."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..metocean.record import HOURS_PER_YEAR
from .circumference import FORE_AFT, interpolation, worst_bearing
from .cycles import Cycles
from .heights import MomentCycles
from .histograms import RANGES, branch_damage
from .loading import Loading, Spell, tabulated, years_spent
from .sn_curves import SNCurve
from .welds import Weld


@dataclass(frozen=True)
class DamageMap:
    """The linear map from cycles at the counted sections to damage at the welds."""

    section: Array
    """(welds, 2): the counted sections on either side."""
    per_cycle: Array
    """(welds, those 2, protected or corroding, RANGES)."""

    def of(self, counts: Array) -> Array:
        """The damage (…, welds, protected or corroding, points) of counts (…, sections, points, RANGES)."""
        damage = np.zeros((*counts.shape[:-3], len(self.section), 2, counts.shape[-2]))
        for section, neighbour in np.ndindex(counts.shape[-3], 2):
            if len(welds := np.flatnonzero(self.section[:, neighbour] == section)):
                part = np.tensordot(counts[..., section, :, :], self.per_cycle[welds, neighbour], (-1, -1))
                damage[..., welds, :, :] += np.moveaxis(part, -3, -1)
        return damage


def damage_map(welds: Sequence[Weld], cycles: MomentCycles) -> DamageMap:
    """`cycles` only say how the moment varies between the sections: the map then serves any counts."""
    sources = cycles.sources(np.array([weld.z for weld in welds]))
    by_curve: dict[tuple[SNCurve, int], dict[int, float]] = {}
    for index, weld in enumerate(welds):
        for phase, (curve, stress) in enumerate(weld.phases()):
            by_curve.setdefault((curve, phase), {})[index] = stress
    per_cycle = np.zeros((len(welds), 2, 2, len(RANGES)))
    for (curve, phase), stresses in by_curve.items():
        rows = list(stresses)
        factors = np.array(list(stresses.values()))[:, None] * sources.moment[rows]
        per_cycle[rows, :, phase] = sources.weight[rows, :, None] * branch_damage(curve, factors).sum(axis=-1)
    return DamageMap(sources.section, per_cycle)


@dataclass(frozen=True)
class WeldDamage:
    """Of each weld, driving included, at its worst point or its own bearing."""

    damage: Array
    bearing: Array
    """Degrees from north; the opposite point is the same."""


def weld_damage(welds: Sequence[Weld], cycles: MomentCycles, years: float) -> WeldDamage:
    around = _in_service(welds, damage_map(welds, cycles).of(cycles.counts), years)[:, :FORE_AFT]
    worst = zip(welds, worst_bearing(around), strict=True)
    bearing = np.array([found if weld.bearing is None else weld.bearing for weld, found in worst])
    driving = np.array([weld.driving_damage for weld in welds])
    return WeldDamage(np.maximum(np.vecdot(interpolation(bearing), around), 0) + driving, bearing)


def weld_loading(welds: Sequence[Weld], cycles: MomentCycles, bearing: Array) -> Loading:
    """What the limit state needs of each weld, at its `bearing`."""
    sources = cycles.sources(np.array([weld.z for weld in welds]))
    at_bearing = np.einsum("wp,wnpr->wnr", interpolation(bearing), cycles.counts[sources.section, :FORE_AFT])
    spells = [
        [Spell(weight[:, None] * counts, curve, stress * moment) for curve, stress in weld.phases()]
        for weld, counts, weight, moment in zip(
            welds, at_bearing, sources.weight, sources.moment, strict=True
        )
    ]
    return tabulated(spells, [weld.protected_years for weld in welds], [w.driving_damage for w in welds])


def _in_service(welds: Sequence[Weld], yearly: Array, years: float) -> Array:
    spent = years_spent(np.array([weld.protected_years for weld in welds]), years)
    return (yearly * spent[..., None]).sum(axis=-2)


@dataclass(frozen=True)
class MudlineDamage:
    """What has no bearing of its own is at the worst point. The parts leave the driving out."""

    worst: float
    bearing: float
    fore_aft: float
    idling: float
    by_bearing: Array
    """At each of `circumference.BEARINGS`, with the driving."""
    by_wind: Array
    counts: Array
    """Lifetime cycles of nominal stress."""
    by_range: Array


def mudline_damage(weld: Weld, cycles: Cycles, moments: MomentCycles, years: float) -> MudlineDamage:
    lifetimes = HOURS_PER_YEAR / cycles.hours
    per_cycle = lifetimes * _in_service([weld], damage_map([weld], moments).per_cycle.sum(axis=1), years)[0]
    by_point = np.maximum(cycles.mudline @ per_cycle, 0)
    bearing = float(worst_bearing(by_point[:FORE_AFT]))
    at_worst = np.r_[interpolation(bearing), 0]
    counts = at_worst @ cycles.mudline
    return MudlineDamage(
        worst=max(float(counts @ per_cycle), 0.0) + weld.driving_damage,
        bearing=bearing,
        fore_aft=float(by_point[FORE_AFT]),
        idling=max(float(at_worst @ cycles.idling @ per_cycle), 0.0),
        by_bearing=by_point[:FORE_AFT] + weld.driving_damage,
        by_wind=np.maximum(at_worst @ cycles.by_wind @ per_cycle, 0),
        counts=np.maximum(years * lifetimes * counts, 0),
        by_range=counts * per_cycle,
    )
