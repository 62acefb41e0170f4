"""The first-order reliability method."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ..arrays import Array
from ..errors import ComputationError
from .design_points import (
    STEP,
    TOLERANCE,
    find_design_points,
    nearest_first,
    origin_side,
    points_beyond,
    search_from_beyond,
    spread_starts,
    unreachable,
)
from .estimates import DesignPoint, Estimate, failure_probability
from .joint import JointDistribution
from .limit_states import LimitState, StandardLimitState
from .search import descend


def form(
    limit_state: LimitState,
    joint: JointDistribution,
    *,
    starts: int | Array = 1,
    look_around: bool = True,
    step: float = STEP,
    tolerance: float = TOLERANCE,
) -> Estimate:
    """FORM from the medians and `starts` − 1 points around them, or from the rows of `starts`.

    `look_around` spends four calls a variable on looking for failure nearer than the point found, or
    nearly as near. `step` (of the differences) and `tolerance` are in standard deviations: widen both for
    a model with numerical noise. Raises `ComputationError` if there is failure but no design point.
    """
    g = StandardLimitState(limit_state, joint)
    origins = spread_starts(g.dimension, starts) if isinstance(starts, int) else starts
    points = find_design_points(g, origins, step, tolerance) if g.dimension else []
    side, warnings = origin_side(g), []
    if not points or points[0].beta * side < -tolerance:
        # A β of the wrong sign is the far face of a region that the search stepped over.
        beyond = 0.99 * points[0].u[None] if points else points_beyond(g, side)
        if not len(beyond):
            return unreachable("FORM", side, g.calls)
        if not (points := search_from_beyond(g, beyond, side, step, tolerance)):
            raise ComputationError(
                "FORM found no design point, although the limit state changes sign (at "
                f"{g.describe(beyond[0])}); it is too rough for a gradient search, and needs a sampling "
                "method"
            )
    if look_around:
        points, warnings = _look_around(g, points, step, tolerance)
    beta = points[0].beta
    if rivals := [
        p.beta for p in points[1:] if failure_probability(abs(p.beta)) > 0.05 * failure_probability(abs(beta))
    ]:
        warnings.append(
            f"The limit state has further design points (β = {', '.join(f'{b:.3f}' for b in rivals[:6])}), "
            "which FORM and SORM leave out of the probability of failure; sampling counts them."
        )
    return Estimate("FORM", failure_probability(beta), beta, g.calls, None, tuple(points), tuple(warnings))


def form_batch(
    limit_state: Callable[[Mapping[str, Array]], Array],
    joint: JointDistribution,
    count: int,
    starts: Array | None = None,
) -> tuple[Array, Array]:
    """β and the design point in standard normal space of `count` smooth problems, solved in step.

    Values reach `limit_state` with the problems along their last axis, so constants and the parameters of
    `joint` may be arrays of length `count`. Both results are NaN for a search that did not converge: give
    that problem to `form`. The searches begin at the medians, or at the rows of `starts`.
    """

    def margins(u: Array, searches: Array) -> Array:
        everywhere = np.zeros((len(u), count, joint.dimension))
        everywhere[:, searches] = u
        return limit_state(joint.from_standard(everywhere))[:, searches]

    found = descend(
        margins, np.zeros((count, joint.dimension)) if starts is None else starts, STEP, TOLERANCE
    )
    u = np.where(found.converged[:, None], found.u, np.nan)
    return np.copysign(np.linalg.norm(u, axis=1), -np.vecdot(found.gradient, u)), u


def _look_around(
    g: StandardLimitState, points: list[DesignPoint], step: float, tolerance: float, moves: int = 3
) -> tuple[list[DesignPoint], list[str]]:
    """Probe beside the design point for a saddle or a bend, past it for a thin region, and along the axes."""
    point, count = points[0], 2 * g.dimension
    radius, side = abs(point.beta), math.copysign(1.0, point.beta)
    outward, axes = side * point.alpha, np.concatenate([np.eye(g.dimension), -np.eye(g.dimension)])
    beside = outward + axes / max(3.0, radius)
    beside *= (radius - 5 * tolerance) / np.sqrt(np.vecdot(beside, beside))[:, None]
    # Out to where a region would add a tenth to the probability; past the tangent plane failure is no news.
    away = np.concatenate([axes, -outward[None]]) * (radius + 2 / max(2.0, radius))
    past = point.u + outward / max(2.0, radius)
    probes = np.concatenate([beside, away[away @ outward < 0.7 * radius], past[None]])
    margins = g(probes)
    crossed = (margins <= 0) if side > 0 else (margins > 0)
    across, warnings = crossed[:-1] & (np.arange(len(probes) - 1) >= (count if radius < 0.1 else 0)), []
    if across.any():
        points = nearest_first(points + search_from_beyond(g, probes[:-1][across], side, step, tolerance))
        if moves and abs(points[0].beta) < radius - 5 * tolerance:
            return _look_around(g, points, step, tolerance, moves - 1)
    if across[:count].any():
        warnings.append("The limit state changes sign nearer than the design point found: β is not reliable.")
    elif across.any() and len(points) == 1:
        warnings.append(
            f"FORM leaves out another change of sign, toward {g.describe(probes[:-1][across][0])}."
        )
    elif _bends(point, beside, margins[:count]) or not (crossed[-1] or np.isnan(margins[-1])):
        warnings.append(
            "The failure surface is far from flat at the design point (a kink, a jump, a thin region or "
            "strong curvature), so FORM's probability of failure may be out by a factor of two or more."
        )
    if (undefined := np.isnan(margins)).any():
        warnings.append(
            f"The limit state is not a number (NaN) at {g.describe(probes[undefined][0])}, which is about as "
            "likely as the design point. FORM cannot say what such points add."
        )
    return points, warnings


def _bends(point: DesignPoint, probes: Array, margins: Array) -> bool:
    """Whether margins on both sides of the design point, along each axis, halve or double the probability."""
    offsets, alpha = probes - point.u, point.alpha
    along = -offsets @ alpha
    sideways2 = np.vecdot(offsets, offsets) - along**2
    usable = (sideways2 > 0.01) & np.isfinite(margins)
    rise = margins[usable] / np.sqrt(point.gradient @ point.gradient) - along[usable]
    # Breitung's product, with each axis counted as far as it lies in the tangent plane.
    stretch = np.log(np.maximum(1 + 2 * point.beta * rise / sideways2[usable], 0.01))
    return bool(abs(stretch @ np.tile(1 - alpha**2, 2)[usable]) / 4 > math.log(2))
