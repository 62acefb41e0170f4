"""Rainflow counting in windows. Their residues, counted in time order, complete the whole record's count."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..fatigue.histograms import RANGES
from ..fatigue.section_cycles import SectionCycles

HOUR = 3600
# Pa. A monopile's stress varies by more than this in any few minutes.
_LEAST_RANGE, _SHORTEST_JUDGED = 3e4, 300
_LEAST_SHARE_PRODUCING = 1 / 30


def count_window(signal: Array) -> tuple[Array, Array]:
    """The ranges of a window's closed cycles, and its residue: the reversals left open, with both ends."""
    from ..fatigue.counting import rainflow  # numba takes a while to import

    ranges, means, counts = rainflow(signal)
    is_open = counts < 1
    if not is_open.any():
        return ranges, np.asarray(signal[:1], float)
    # The half cycles come in time order, each from the end of the one before.
    steps, middles = ranges[is_open], means[is_open]
    signs = np.sign(middles[0] - signal[0]) * (-1.0) ** np.arange(len(steps))
    return ranges[~is_open], np.r_[signal[0], middles + signs * steps / 2]


def join(residues: Iterable[Array]) -> tuple[Array, Array]:
    """The cycles that close between consecutive windows, and the residue of them all."""
    return count_window(np.concatenate(list(residues)))


def histogram(closed: Array, residue: Array | None = None) -> Array:
    """Cycles in each bin of `histograms.EDGES`, with those of a `residue` as half cycles."""
    halves = np.zeros(0) if residue is None else np.abs(np.diff(residue))
    counts = np.r_[np.ones(len(closed)), np.full(len(halves), 0.5)]
    return SectionCycles(np.r_[closed, halves][None], counts[None]).stress_histogram(1.0)[0]


@dataclass(frozen=True)
class Windows:
    """Unbroken stretches of stress in time order, each within one hour of the clock."""

    start: Array
    """Seconds since 1970."""
    end: Array
    closed: Array
    """(windows, RANGES)."""
    points: Array
    """The residues in Pa, end to end."""
    sizes: Array

    @property
    def residues(self) -> list[Array]:
        return np.split(self.points, np.cumsum(self.sizes)[:-1])


def count_windows(time: Array, stress: Array) -> Windows:
    """`time` is the second of each sample, in order. A window ends at each full hour and at each gap."""
    cuts = np.flatnonzero((np.diff(time // HOUR) != 0) | (np.diff(time) > 2)) + 1
    counted = [count_window(part) for part in np.split(stress, cuts)]
    return Windows(
        start=time[np.r_[0, cuts]],
        end=time[np.r_[cuts - 1, -1]] + 1,
        closed=np.array([histogram(closed) for closed, _ in counted], np.float32),
        points=np.concatenate([residue for _, residue in counted]),
        sizes=np.array([len(residue) for _, residue in counted]),
    )


def dead_windows(files: Sequence[Windows], producing: Sequence[Array]) -> list[Array]:
    """Those in which the gauge showed nothing, or while the rotor was `producing` a sliver of its best.

    A window that is truly so quiet does no damage, so the ratio is the same without it.
    """
    ranges = [np.array([np.ptp(residue) for residue in file.residues]) for file in files]
    sliver = _LEAST_SHARE_PRODUCING * np.percentile(np.concatenate(ranges), 99)
    return [
        ((own < _LEAST_RANGE) | (produces & (own < sliver))) & (file.end - file.start >= _SHORTEST_JUDGED)
        for file, own, produces in zip(files, ranges, producing, strict=True)
    ]


@dataclass(frozen=True)
class Campaign:
    """A gauge's cycles over the windows that count, in each bin of `histograms.EDGES`."""

    start: Array
    end: Array
    hourly: Array
    """Joined within each hour, which is as far as the load model goes."""
    whole: Array
    """Joined throughout."""

    @property
    def seconds(self) -> float:
        return float((self.end - self.start).sum())


def campaign(files: Sequence[Windows], wanted: Sequence[Array]) -> Campaign:
    """Of the `wanted` windows of each file."""
    pieces = sorted(
        (
            (int(file.start[index]), int(file.end[index]), file.closed[index], residue)
            for file, keep in zip(files, wanted, strict=True)
            for index, residue in enumerate(file.residues)
            if keep[index]
        ),
        key=lambda piece: (piece[0], -piece[1]),
    )
    spans, closed, by_hour, reach = [], np.zeros(len(RANGES)), {}, 0
    for start, end, counts, residue in pieces:
        # Times are rounded to the second, so neighbours may share one.
        if start < reach - 1:
            continue
        spans.append((max(start, reach), end))
        closed, reach = closed + counts, end
        by_hour.setdefault(start // HOUR, []).append(residue)
    hours = [join(residues) for residues in by_hour.values()]
    closed = closed + sum(histogram(ranges) for ranges, _ in hours)
    hourly = closed + sum(histogram(np.zeros(0), residue) for _, residue in hours)
    whole = closed + histogram(*join([np.zeros(0), *(residue for _, residue in hours)]))
    start, end = np.array(spans, np.int64).reshape(-1, 2).T
    return Campaign(start, end, hourly, whole)
