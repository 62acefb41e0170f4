"""Dividing a cone's slices into layers, each of sand or of clay and with properties linear in depth."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Array

# A layer is divided while ln(qt) strays from a straight line by more than this, as a root mean square.
_SCATTER = 0.2


class Stratum(NamedTuple):
    top: float
    bottom: float
    is_clay: bool
    slices: Array
    """Those that its properties are fitted to. A seam of sand says nothing of a clay's strength."""

    def ends(self, depth: Array, values: Array) -> tuple[float, float]:
        """The least-squares line at the top and bottom, flattened until it stays among the values."""
        z, y = depth[self.slices], values[self.slices]
        offsets, spread = np.array([self.top, self.bottom]) - z.mean(), z.var()
        change = offsets * (np.mean((z - z.mean()) * y) / spread if spread > 0 else 0.0)
        room = np.where(change > 0, y.max() - y.mean(), y.mean() - y.min())
        share = np.min(room[change != 0] / np.abs(change[change != 0]), initial=1.0)
        top, bottom = np.clip(y.mean() + share * change, y.min(), y.max())
        return float(top), float(bottom)


def strata(depth: Array, resistance: Array, is_clay: Array, top: float, thinnest: float) -> list[Stratum]:
    """Layers from `top` to the last slice. Across a gap, the soil on either side reaches its middle."""
    end = depth[-1] + min(depth[-1] - depth[-2], 0.1) / 2
    edges = np.round([top, *(depth[1:] + depth[:-1]) / 2, end], 3)
    kinds = _without_seams(is_clay, edges, thinnest)
    found = []
    for start, stop in pairwise(_changes(kinds)):
        own = np.arange(start, stop)
        own = own[is_clay[own]] if kinds[start] else own
        limits = np.append(edges[start], edges[np.append(own[1:], stop)])
        cuts = _cuts(depth[own], np.log(resistance[own]), limits, thinnest)
        found += [
            Stratum(float(limits[a]), float(limits[b]), bool(kinds[start]), own[a:b])
            for a, b in pairwise([0, *cuts, len(own)])
        ]
    return found


def _changes(kinds: Array) -> Array:
    return np.array([0, *np.flatnonzero(kinds[1:] != kinds[:-1]) + 1, len(kinds)])


def _without_seams(is_clay: Array, edges: Array, thinnest: float) -> Array:
    """The thinnest run of one kind joins its neighbours, until all are thick enough."""
    kinds = is_clay.copy()
    while len(runs := _changes(kinds)) > 2:
        thickness = np.diff(edges[runs])
        seam = thickness.argmin()
        if thickness[seam] >= thinnest - 1e-6:
            break
        kinds[runs[seam] : runs[seam + 1]] ^= True
    return kinds


def _cuts(z: Array, y: Array, edges: Array, thinnest: float) -> list[int]:
    """Where to divide, again and again, so that two lines fit best."""
    above, below = _misfits(z, y), _misfits(z[::-1], y[::-1])[::-1]
    allowed = np.minimum(edges[1:-1] - edges[0], edges[-1] - edges[1:-1]) >= thinnest - 1e-6
    if above[-1] <= len(z) * _SCATTER**2 or not allowed.any():
        return []
    cut = int(np.where(allowed, above[:-1] + below[1:], np.inf).argmin()) + 1
    lower = _cuts(z[cut:], y[cut:], edges[cut:], thinnest)
    return [*_cuts(z[:cut], y[:cut], edges[: cut + 1], thinnest), cut, *(cut + each for each in lower)]


def _misfits(z: Array, y: Array) -> Array:
    """The sum of squares about the best line through the first one, two, three … points."""
    z, y, count = z - z[0], y - y[0], np.arange(1, len(z) + 1)

    def scatter(a: Array, b: Array) -> Array:
        return np.cumsum(a * b) - np.cumsum(a) * np.cumsum(b) / count

    return scatter(y, y) - scatter(z, y) ** 2 / np.maximum(scatter(z, z), 1e-12)
