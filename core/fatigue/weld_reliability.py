"""β of every weld at once, and of the welds as a system that fails when any of them does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import log_ndtr, log_softmax, logsumexp, ndtri_exp

from ..arrays import Array
from ..errors import ComputationError
from ..reliability import JointDistribution, form
from .limit_state import FatigueLimit, beta_within, design_points

# Beyond this β a search would leave the range of the distributions, and the plane at the medians serves.
_FAR = 20.0
_STEP = 1e-4
_SHARED = np.linspace(-12, 12, 961)


@dataclass(frozen=True)
class WeldReliability:
    """By FORM. Infinite where failure is impossible or certain, and NaN where no search converged."""

    beta: Array
    """Over the whole life."""
    before: Array
    """Over all of it but the last year."""
    alpha: Array
    """(welds, the joint distribution's names): the normal at the design point."""

    @property
    def annual(self) -> Array:
        """Of the last year, given survival until then."""
        return beta_within(self.before, self.beta)


def weld_reliability(limit: FatigueLimit, joint: JointDistribution, years: float) -> WeldReliability:
    u = np.zeros((len(limit.loading), joint.dimension))
    with np.errstate(all="ignore"):
        margin, gradient = _plane(limit, joint, u, years)
        beta = np.where(np.isinf(margin), margin, margin / np.linalg.norm(gradient, axis=1))
        if len(near := np.flatnonzero(np.abs(beta) < _FAR)):
            beta[near], u[near] = design_points(limit.take(near), joint, np.full(len(near), years))
        for weld in np.flatnonzero(np.isnan(beta)).tolist():
            beta[weld], u[weld] = _alone(limit.take([weld]), joint, years)
        margin, gradient = _plane(limit, joint, u, years)
        steepness = np.linalg.norm(gradient, axis=1)
        # On the tangent plane: a second search's rounding could outweigh one year's share of the damage.
        gained = limit.margin(joint.from_standard(u), years - 1) - margin if years > 1 else np.inf
        before = np.where(np.isinf(beta), beta, beta + np.maximum(gained, 1e-12) / steepness)
        return WeldReliability(beta, before, np.nan_to_num(-gradient / steepness[:, None]))


def _plane(limit: FatigueLimit, joint: JointDistribution, u: Array, years: float) -> tuple[Array, Array]:
    steps = _STEP * np.eye(joint.dimension + 1, joint.dimension, -1)
    margins = limit.margin(joint.from_standard(u + steps[:, None]), years)
    return margins[0], (margins[1:] - margins[0]).T / _STEP


def _alone(limit: FatigueLimit, joint: JointDistribution, years: float) -> tuple[float, Array | float]:
    try:
        estimate = form(partial(limit.margin, age=years), joint)
    except ComputationError:
        return np.nan, 0.0
    return estimate.beta, estimate.design_point.u if estimate.design_point else 0.0


def system_beta(welds: WeldReliability, members: Sequence[int], shared: Array) -> tuple[float, float]:
    """The lifetime and the annual β of the `members` in series.

    They have in common the variables marked in `shared`, as far as these act as on the weakest weld.
    Given those, they fail independently.
    """
    beta, common = welds.beta[members], welds.alpha[members] * shared
    direction = common[np.argmin(beta)]
    loading = np.clip(common @ direction / max(float(np.linalg.norm(direction)), 1e-300), -0.9999, 0.9999)
    after, before = (_in_series(each, loading) for each in (beta, welds.before[members]))
    return after, beta_within(np.array(before), np.array(after)).item()


def _in_series(beta: Array, loading: Array) -> float:
    weights = log_softmax(-(_SHARED**2) / 2)
    given = (beta - loading * _SHARED[:, None]) / np.sqrt(1 - loading**2)
    survival = log_ndtr(given).sum(axis=1)
    if beta.min() < 0:
        return float(ndtri_exp(logsumexp(weights + survival)))
    with np.errstate(divide="ignore"):
        return float(np.minimum(-ndtri_exp(logsumexp(weights + np.log(-np.expm1(survival)))), beta.min()))
