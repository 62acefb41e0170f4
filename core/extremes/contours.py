"""Environmental contours of a joint model: closed curves, as arrays of shape (2, points)."""

from collections.abc import Callable

import numpy as np
from contourpy import contour_generator

from ..arrays import Array
from ..errors import ComputationError, InputError
from ..metocean.record import HOURS_PER_YEAR
from ..reliability.estimates import reliability_index
from .joint import JointModel

_LARGEST_PROBABILITY = 0.1
_CIRCLE_POINTS = 1440
_SAMPLES = 40_000
_DIRECTIONS = 180
_BINS = 8000
_DENSITY_POINTS = 281


def state_probability(hours: float, return_period: float) -> float:
    """That of a sea state of so many `hours` which comes once in `return_period` years."""
    probability = hours / (return_period * HOURS_PER_YEAR)
    if probability > _LARGEST_PROBABILITY:
        raise InputError(
            f"`return_period` should span at least ten sea states of {hours:g} h. It is in years."
        )
    return probability


def iform(model: JointModel, probability: float) -> Array:
    """Each tangent in standard normal space cuts off `probability` (Winterstein et al. 1993)."""
    return _circle(model, reliability_index(probability))


def isorm(model: JointModel, probability: float) -> Array:
    """The circle in standard normal space with `probability` outside it (Chai & Leira 2018)."""
    return _circle(model, _enclosing_radius(probability))


def direct_sampling(model: JointModel, probability: float) -> Array:
    """Each tangent in physical space cuts off `probability` (Huseby et al. 2013).

    The sample is a weighted lattice, even in radius and angle in standard normal space: it holds
    thousands of points beyond each tangent, where a random one of this size would hold none.
    """
    from scipy.spatial import HalfspaceIntersection  # slow to import, and only needed here

    index = np.arange(_SAMPLES) + 0.5
    radius = index / _SAMPLES * (_enclosing_radius(probability) + 2)
    angle = np.pi * (1 + np.sqrt(5)) * index
    weight = radius * np.exp(-(radius**2) / 2)
    weight /= weight.sum()
    sample = np.array(model.physical(radius * np.cos(angle), radius * np.sin(angle)))
    centre = (sample @ weight)[:, None]
    spread = np.sqrt((sample - centre) ** 2 @ weight)[:, None]
    sample = (sample - centre) / spread

    def distance(normal: Array) -> float:
        projection = normal @ sample
        top, width = projection.max(), np.ptp(projection) / _BINS
        beyond = np.cumsum(np.bincount(((top - projection) / width).astype(np.intp), weight))
        return float(top - width * (1 + np.interp(probability, beyond, np.arange(len(beyond)))))

    normals = _unit_circle(_DIRECTIONS)[:, :-1].T
    distances = np.array([distance(normal) for normal in normals])
    if distances.min() <= 0:
        raise ComputationError("The return period is too short for a direct sampling contour.")
    corners = HalfspaceIntersection(np.column_stack([normals, -distances]), np.zeros(2)).intersections
    corners = corners[np.argsort(np.arctan2(corners[:, 1], corners[:, 0]))]
    return np.maximum(centre + spread * np.vstack([corners, corners[:1]]).T, 0)


def highest_density(model: JointModel, probability: float) -> Array:
    """The line of equal density with `probability` outside it (Haselsteiner et al. 2017).

    The grid lies in standard normal space, so it needs no limits and follows a narrow ridge.
    """
    reach = _enclosing_radius(probability) + 2
    u = np.linspace(-reach, reach, _DENSITY_POINTS)
    first, second = model.unbounded(u[:, None], u)
    stretch = np.gradient(first, u, axis=0) * np.gradient(second, u, axis=1)
    log_mass = -(u[:, None] ** 2 + u**2) / 2
    log_density = log_mass - np.log(np.maximum(stretch, 1e-300))

    # Only the thin tail of the grid can lie outside the contour, so only that is sorted.
    mass = np.exp(log_mass)
    mass /= mass.sum()
    tail = mass < probability
    order = np.argsort(log_density[tail])
    level = np.interp(probability, np.cumsum(mass[tail][order]), log_density[tail][order])

    # A low rim closes the line where the density stays high up to a variable's lower bound.
    log_density[[0, -1], :] = log_density[:, [0, -1]] = log_density.min() - 1
    lines = [np.asarray(line) for line in contour_generator(u, u, log_density.T).lines(level)]
    line = max(lines, key=len)
    return np.array(model.physical(line[:, 0], line[:, 1]))


CONTOURS: dict[str, Callable[[JointModel, float], Array]] = {
    "iform": iform,
    "isorm": isorm,
    "direct-sampling": direct_sampling,
    "highest-density": highest_density,
}


def _enclosing_radius(probability: float) -> float:
    return float(np.sqrt(-2 * np.log(probability)))


def _unit_circle(points: int) -> Array:
    angle = np.linspace(0, 2 * np.pi, points + 1)
    return np.array([np.cos(angle), np.sin(angle)])


def _circle(model: JointModel, radius: float) -> Array:
    return np.array(model.physical(*(radius * _unit_circle(_CIRCLE_POINTS))))
