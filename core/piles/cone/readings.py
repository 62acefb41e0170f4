"""The readings of a cone penetration test, and the slices of soil that they are averaged into."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array

SLICE = 0.1  # m
BUILD_UP = 0.2  # m of a push down a borehole, over which the cone's resistance is still rising
LEAST_GAP = 0.5  # m
USUAL_AREA_RATIO = 0.8


@dataclass(frozen=True)
class ConeTest:
    """SI units, with depth and pore pressure counted from the seabed. NaN where a reading is missing."""

    depth: Array
    cone_resistance: Array
    sleeve_friction: Array
    pore_pressure: Array  # behind the tip, u2
    area_ratio: Array

    @property
    def corrected_resistance(self) -> Array:
        """qt, which is qc where no pore pressure was read."""
        ratio = np.nan_to_num(self.area_ratio, nan=USUAL_AREA_RATIO)
        return self.cone_resistance + (1 - ratio) * np.nan_to_num(self.pore_pressure)

    def rows(self, chosen: Array) -> "ConeTest":
        return ConeTest(*(column[chosen] for column in vars(self).values()))

    def gaps(self) -> Array:
        """Rows of the top and bottom of each stretch without a cone resistance."""
        depth = np.unique(self.depth[np.isfinite(self.cone_resistance)])
        steps = np.diff(depth)
        wide = steps > max(LEAST_GAP, 3 * np.median(steps)) if len(steps) else np.zeros(0, bool)
        return np.column_stack([depth[:-1][wide], depth[1:][wide]])


def longest_stretch(depth: Array, chosen: Array) -> tuple[float, float]:
    """The top and bottom of the longest run of `chosen` readings; both 0 without one."""
    ends = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2) - [0, 1]
    top, bottom = max(depth[ends], key=np.ptp, default=(0, 0))
    return float(top), float(bottom)


def repeated_stretch(depth: Array) -> tuple[float, float]:
    """The longest stretch that readings, in the order of their file, go through a second time."""
    steps = np.diff(depth)
    turns = np.flatnonzero(steps * np.sign(np.median(steps)) < -LEAST_GAP) + 1
    spans = sorted((run.min(), run.max()) for run in np.split(depth, turns) if len(run) > 10)
    reached = np.maximum.accumulate([bottom for _, bottom in spans])
    shared = [(top, min(bottom, end)) for (top, bottom), end in zip(spans[1:], reached, strict=False)]
    return max(shared, key=lambda span: span[1] - span[0], default=(0.0, 0.0))


def without_build_up(test: ConeTest, pushes: Array) -> ConeTest:
    """Without the start of each push that begins below the seabed. `pushes` labels each reading."""
    kept = np.ones(len(pushes), bool)
    for push in np.unique(pushes):
        own = pushes == push
        start, end = test.depth[own].min(), test.depth[own].max()
        if start > LEAST_GAP and end - start > 2 * BUILD_UP:
            kept[own] = test.depth[own] >= start + BUILD_UP - 1e-9
    return test.rows(kept)


def sliced(test: ConeTest) -> ConeTest:
    """The mean readings of each slice that has a cone resistance, from the seabed down."""
    test = test.rows(np.isfinite(test.cone_resistance))
    _, slices = np.unique(np.floor(test.depth / SLICE + 1e-6), return_inverse=True)

    def mean(column: Array) -> Array:
        count = np.bincount(slices, np.isfinite(column))
        return np.bincount(slices, np.nan_to_num(column)) / np.where(count > 0, count, np.nan)

    return ConeTest(*map(mean, vars(test).values()))


def implied_area_ratio(resistance: Array, corrected: Array, pore_pressure: Array) -> float:
    """The ratio with which a file's qt was made from its qc and u2; NaN where they do not show one."""
    known = np.isfinite(resistance + corrected + pore_pressure)
    pressure, gain = pore_pressure[known], (corrected - resistance)[known]
    ratio = 1 - float(pressure @ gain / (pressure @ pressure)) if pressure.any() else np.nan
    return round(ratio, 2) if 0.3 <= ratio <= 1.005 else np.nan
