"""A quick β for each of many sections, to find the few that are worth a search."""

import numpy as np

from ..arrays import Array

_REACH = 3.0  # standard deviations: near a design point, where the margin may be steeper than at the medians
_SHARE_ABOVE, _BETA_ABOVE = 0.25, 0.5  # how far a linear estimate may lie above the lowest, and yet govern


def star(dimension: int) -> Array:
    """The origin of standard normal space, then a point on either side along each axis."""
    return _REACH * np.vstack([np.zeros(dimension), np.eye(dimension), -np.eye(dimension)])


def linear_beta(margins: Array) -> float:
    """Of the plane through the `margins` on a `star`, which takes the steeper side of each axis."""
    slopes = np.abs(margins[1:] - margins[0]).reshape(2, -1).max(axis=0) / _REACH
    return float(margins[0] / max(np.linalg.norm(slopes), 1e-12))


def contenders(betas: Array) -> Array:
    """The indices of the linear estimates that may turn out the lowest. An undefined one may."""
    lowest = np.nanmin(betas)
    return np.flatnonzero(~(betas > lowest + _SHARE_ABOVE * abs(lowest) + _BETA_ABOVE))
