"""A response surface: how simulated loads change with a model's inputs, smooth enough for FORM."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .maxima import Extracts


@dataclass(frozen=True)
class ResponseSurface:
    """A parabola in each input through three simulated points, continued by its tangents, and summed.

    An input whose three points are positive enters by its logarithm.
    """

    inputs: Array
    """(inputs, 3): low, central and high values."""
    responses: Array
    """(inputs, 3, …): with that input at those values, and the others central."""

    def __call__(self, point: Array) -> Array:
        total = self.responses[0, 1]
        for value, knots, (low, centre, high) in zip(point, self.inputs, self.responses, strict=True):
            if not knots[0] < knots[1] < knots[2]:
                continue  # a fixed input
            if knots[0] > 0:
                value, knots = np.log(max(value, knots[0] / 100)), np.log(knots)
            down, up = (centre - low) / (knots[1] - knots[0]), (high - centre) / (knots[2] - knots[1])
            curvature = (up - down) / (knots[2] - knots[0])
            slope = down + curvature * (knots[1] - knots[0])
            step, within = value - knots[1], np.clip(value, knots[0], knots[2]) - knots[1]
            total = total + slope * step + curvature * within * (2 * step - within)
        return total


def log_fits(states: Sequence[Extracts]) -> Array:
    """ln of (location and scale, loads, states), by block maxima: being many, they give steady ratios."""
    fits = np.stack([np.array(state.maxima("block").hourly()) for state in states], axis=-1)
    return np.log(np.maximum(fits, 1e-3))
