"""Which positions of a farm share a design."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .cans import Cans

# A pile that would stand deeper than its bound somewhere counts as so many times its mass.
_OUT_OF_BOUNDS = 10


def groupings(own: Sequence[Cans], lowest_toe: Array, most: int) -> list[tuple[float, list[list[int]]]]:
    """For 1 to `most` designs, the estimated steel of the farm and the positions that each design serves.

    The positions are ranked by the mass of their `own` designs, and the ranking is cut where that costs
    least. A group's design is taken as its heaviest one, lengthened to its deepest toe.
    """
    order = np.argsort([cans.mass for cans in own], kind="stable")
    count, toes = len(order), np.array([cans.z[0, 0] for cans in own])
    cost = np.full((count + 1, count + 1), np.inf)
    for end in range(1, count + 1):
        heaviest, members = own[order[end - 1]], order[:end][::-1]
        toe = np.minimum.accumulate(toes[members])
        mass = heaviest.mass + (heaviest.z[0, 0] - toe) * heaviest.masses[0] / np.ptp(heaviest.z[0])
        mass *= np.where(toe < np.maximum.accumulate(lowest_toe[members]) - 1e-9, _OUT_OF_BOUNDS, 1)
        cost[:end, end] = (mass * np.arange(1, end + 1))[::-1]

    found, least, cuts = [], np.r_[0, np.full(count, np.inf)], []
    for _ in range(min(most, count)):
        totals = least[:, None] + cost
        cuts.append(totals.argmin(axis=0))
        least, end, groups = totals.min(axis=0), count, []
        for starts in reversed(cuts):
            groups.insert(0, order[starts[end] : end].tolist())
            end = starts[end]
        found.append((float(least[count]), groups))
    return found


def in_soil(members: Sequence[int], own: Sequence[Cans], soil_ends: Array) -> list[int]:
    """Those of a group whose soil, which ends at these heights, reaches the deepest of its toes."""
    toe = min(own[index].z[0, 0] for index in members)
    return sorted(index for index in members if soil_ends[index] <= toe + 1e-9)


def leading(own: Sequence[Cans], depths: Sequence[float]) -> list[int]:
    """The positions that are likely to decide a shared design: the heaviest, deepest and shallowest."""
    masses = [cans.mass for cans in own]
    by_depth = np.lexsort((masses, depths))
    deepest_toe = np.lexsort((masses, [-cans.z[0, 0] for cans in own]))[-1]
    return sorted({int(np.argmax(masses)), int(by_depth[0]), int(by_depth[-1]), int(deepest_toe)})


def neighbours_of(east: Array, north: Array, reach: float) -> list[list[list[float]]]:
    """For each position, the others within `reach`, in m east and north of it."""
    points = np.column_stack([east, north])
    offsets = (points[None] - points[:, None]).round(3)
    distance = np.linalg.norm(offsets, axis=-1)
    return [
        sorted(each[(far > 0) & (far <= reach)].tolist()) for each, far in zip(offsets, distance, strict=True)
    ]
