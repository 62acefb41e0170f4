"""The reliability of a limit state that is given as an expression."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...configs.studies.reliability import Problem, Settings, System
from ...configs.variables import RandomVariable, joint_distribution
from ...core.arrays import Array
from ...core.errors import ComputationError, InputError
from ...core.expressions import Expression
from ...core.reliability import (
    Assessment,
    DesignPoint,
    Estimate,
    JointDistribution,
    LimitState,
    auto,
    form,
    importance_sampling,
    monte_carlo,
    parallel,
    series,
    sorm,
    subset_simulation,
)
from ...core.reliability.design_points import spread_starts
from ...core.reliability.limit_states import Plane, StandardLimitState
from ..engine import task
from .assessment import assessment_of

_SAMPLERS = {"auto": auto, "monte_carlo": monte_carlo, "subset_simulation": subset_simulation}


@dataclass(frozen=True)
class Analysis:
    assessment: Assessment
    parts: dict[str, float | None]
    """FORM's β of each part of a system."""
    constants: dict[str, float]
    """The derivative of FORM's β by each constant."""


@task("{method} analysis")
def analyse(problem: Problem, method: str, settings: Settings, seed: int) -> Analysis:
    unread = _unread(problem)
    ignored = [name for name in unread if name in problem.variables]
    joint = _joint(problem, problem.constants, ignored)
    g = _limit_state(problem.limit_state, problem.constants)
    parts = _part_points(problem, joint)
    # Each branch may have a design point of its own, to which nothing at the medians leads.
    branches = any(Expression(text).has_branches for text in problem.texts)
    if not settings.starts and (branches or method == "importance_sampling"):
        settings = settings.model_copy(update={"starts": 1 + min(2 * joint.dimension, 20)})
    estimate = _estimate(g, joint, method, settings, seed, [part.u for part in parts.values() if part])
    if unread:
        listed = ", ".join(unread[:10]) + (f" and {len(unread) - 10} more" if len(unread) > 10 else "")
        estimate = _warned(estimate, f"The limit state does not use {listed}.")
    point = estimate.design_point
    return Analysis(
        assessment_of(estimate, problem.variables, joint, constants=problem.constants),
        {name: part.beta if part else None for name, part in parts.items()},
        _constant_sensitivity(problem, joint, ignored, point) if point and problem.constants else {},
    )


def _estimate(
    g: LimitState, joint: JointDistribution, method: str, settings: Settings, seed: int, hints: list[Array]
) -> Estimate:
    options: dict[str, Any] = {
        key: value for key in ("cov", "max_calls") if (value := getattr(settings, key))
    }
    if method in _SAMPLERS and joint.dimension:
        try:
            return _SAMPLERS[method](g, joint, np.random.default_rng(seed), **options)
        except ComputationError:
            # A sample that never crossed the surface cannot tell a rare event from none. `auto` can.
            if (
                method != "auto"
                and (found := auto(g, joint, np.random.default_rng(seed))).outcome != "estimated"
            ):
                return found
            raise
    try:
        first = form(
            g, joint, starts=np.vstack([spread_starts(joint.dimension, settings.starts or 1), *hints])
        )
    except ComputationError:
        first = None
    if first is None or first.design_point is None:
        # A gradient search that finds nothing proves little, and an expression is cheap to sample.
        estimate = auto(g, joint, np.random.default_rng(seed), **options)
        note = "FORM found no design point, so the result is that of `method: auto`."
        return _warned(estimate, note) if estimate.outcome == "estimated" else estimate
    if method == "importance_sampling":
        return importance_sampling(g, joint, first, np.random.default_rng(seed), **options)
    estimate = sorm(g, joint, first) if method == "sorm" else first
    return (
        _warned(estimate, "Use `method: auto`, which checks FORM by sampling.")
        if estimate.warnings
        else estimate
    )


def section_through(problem: Problem, estimate: Estimate) -> Plane | None:
    """The limit state on a plane through the design point, for the report to draw."""
    joint = _joint(
        problem, problem.constants, [name for name in _unread(problem) if name in problem.variables]
    )
    if joint.dimension < 2 or (estimate.design_point is None and joint.dimension > 2):
        return None
    g = StandardLimitState(_limit_state(problem.limit_state, problem.constants), joint)
    return g.plane([point.u for point in estimate.design_points])


def _limit_state(limit_state: str | System, constants: Mapping[str, float]) -> LimitState:
    if isinstance(limit_state, str):
        expression = Expression(limit_state)
        return lambda values: expression({**constants, **values})
    join = series if limit_state.series else parallel
    return join(*(_limit_state(text, constants) for text in limit_state.parts.values()))


def _warned(estimate: Estimate, warning: str) -> Estimate:
    return replace(estimate, warnings=(*estimate.warnings, warning))


def _unread(problem: Problem) -> list[str]:
    """The variables and constants that the limit state reads neither directly nor through a parameter."""
    waiting = [name for text in problem.texts for name in Expression(text).names]
    unread = problem.variables | dict.fromkeys(problem.constants)
    while waiting:
        if variable := unread.pop(waiting.pop(), None):
            waiting += variable.depends_on()
    return list(unread)


def _joint(problem: Problem, constants: Mapping[str, float], ignored: list[str]) -> JointDistribution:
    """Ignored variables stay at their medians, where they cost a search or a sample nothing."""
    joint = joint_distribution(problem.variables, constants)
    if not ignored:
        return joint
    medians = joint.from_standard(np.zeros((1, joint.dimension)))
    held = {name: RandomVariable(mean=float(np.nan_to_num(medians[name][0])), std=0) for name in ignored}
    return joint_distribution(problem.variables | held, constants)


def _part_points(problem: Problem, joint: JointDistribution) -> dict[str, DesignPoint | None]:
    parts = {} if isinstance(problem.limit_state, str) else problem.limit_state.parts
    points: dict[str, DesignPoint | None] = dict.fromkeys(parts)
    for name, text in parts.items():
        with suppress(ComputationError):
            points[name] = form(_limit_state(text, problem.constants), joint).design_point
    return points


def _constant_sensitivity(
    problem: Problem, joint: JointDistribution, ignored: list[str], point: DesignPoint
) -> dict[str, float]:
    """Mardfekri's Eq. 5-8: the change of the margin at the design point, over the length of its gradient."""
    in_parameters = {name for variable in problem.variables.values() for name in variable.depends_on()}
    u, rates = np.array([point.u, point.u - 1e-6 * point.alpha]), {}
    values = joint.from_standard(u)
    here, safer = _limit_state(problem.limit_state, problem.constants)(values) + np.zeros(2)
    for name, value in problem.constants.items():
        step = 1e-7 * (abs(value) or 1.0)
        changed = problem.constants | {name: value + step}
        with suppress(InputError), np.errstate(all="ignore"):  # At the end of a parameter's range.
            moved = _joint(problem, changed, ignored) if name in in_parameters else joint
            if moved.names == joint.names:
                margin = _limit_state(problem.limit_state, changed)(
                    values if moved is joint else moved.from_standard(u)
                )
                rates[name] = float((margin.flat[0] - here) / step / ((safer - here) / 1e-6))
    # On a kink or a jump the two differences fall on different branches, and mean nothing.
    smooth = abs((safer - here) / 1e-6 / np.linalg.norm(point.gradient) - 1) < 0.02
    return {name: rate + 0.0 for name, rate in rates.items() if smooth and np.isfinite(rate)}
