"""An invented cone test, for trying a study before there is a real one."""

import numpy as np

from .readings import SLICE, USUAL_AREA_RATIO, ConeTest


def synthetic_cone() -> ConeTest:
    """Medium dense sand to 9 m, stiff clay to 17 m, and dense sand to 60 m."""
    depth = np.arange(SLICE / 2, 60, SLICE)
    is_clay = (depth > 9) & (depth < 17)
    # Waves of unrelated lengths stand for the soil's scatter, the same in every release of numpy.
    scatter = np.sin(np.outer(depth, [1.3, 3.1, 7.7, 17.9]) + np.arange(4)).mean(axis=1)
    sand = np.where(depth < 9, 4.2e6, 6.0e6) * depth**0.48 * np.exp(0.3 * scatter)
    clay = (1.2e6 + 0.1e6 * depth) * np.exp(0.12 * scatter)
    resistance = np.where(is_clay, clay, sand)
    friction = resistance * np.where(is_clay, 0.04, 0.008) * np.exp(0.2 * scatter[::-1])
    pressure = 10e3 * depth + np.where(is_clay, 0.25 * clay, 0)
    return ConeTest(depth, resistance, friction, pressure, np.full(len(depth), USUAL_AREA_RATIO))
