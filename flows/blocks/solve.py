"""One case of a study: its kind's flow, or with `solve` a search over that flow."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from ...configs.overrides import require_in_force, value_at, variant
from ...configs.study import Study
from ...configs.sweep import Solve
from ...core.errors import ComputationError, InputError
from ...reports.blocks.solve import Search, solve_report
from ...reports.model import Result
from ..registry import flow_of

# Of the solution, or of the bracket's width if that is less.
_TOLERANCE = 1e-6
_SCAN_INTERVALS = 4


def evaluate_case(study: Study) -> Result:
    return _solve(study, study.solve) if study.solve else _judged(study)


def _judged(study: Study) -> Result:
    result = flow_of(study.study)(study)
    return replace(result, results=result.results | {"verdict": result.verdict.as_results()})


def trial(study: Study, path: str, value: float) -> Study:
    """The study with `value` for its unknown."""
    try:
        case = variant(study, {"solve": None, path: value})
        require_in_force(case, path)
    except InputError as error:
        raise InputError(f"`solve`, with {path} = {value:.6g}: {error}") from None
    return case


def _solve(study: Study, problem: Solve) -> Result:
    from scipy.optimize import brentq

    ((path, target),) = problem.until.items()
    low, high = sorted(problem.between)
    is_whole = isinstance(value_at(trial(study, problem.vary, low), problem.vary), int)
    trials: dict[float, Result | None] = {}

    def result_at(value: float) -> Result | None:
        value = round(value) if is_whole else value
        if value not in trials:
            try:
                trials[value] = _judged(trial(study, problem.vary, value))
            except ComputationError:
                trials[value] = None
        return trials[value]

    def reached(value: float) -> float | None:
        result = result_at(value)
        return result and _number(result, path)

    def miss(value: float) -> float:
        if (found := reached(value)) is None:
            raise ComputationError(f"`solve`: `{path}` has no value at {problem.vary} = {value:.6g}")
        return found - target

    bracket = _bracket(reached, target, low, high)
    if bracket is None:
        seen = ", ".join(f"{_show(reached(value))} at {value:.6g}" for value in (low, high))
        raise InputError(
            f"`solve`: no {problem.vary} between {low:.6g} and {high:.6g} gives {path} = {target:g}: "
            f"it is {seen}. Widen the bracket `between`, or change the target."
        )
    relative = max(_TOLERANCE * min((high - low) / max(-low, high), 1), 1e-15)
    root = brentq(miss, *bracket, xtol=1e-12 * (high - low), rtol=np.float64(relative), full_output=True)[0]
    solution = round(root) if is_whole else float(root)
    result = result_at(solution)
    assert result is not None
    warnings = list(result.warnings)
    if abs(miss(solution)) > 1e-3 * (abs(target) or 1e-3 * abs(miss(bracket[0]) - miss(bracket[1]))):
        warnings.append(
            f"`{path}` jumps across its target of {target:g} at {problem.vary} = {solution:.6g}, where it is "
            f"{_show(reached(solution))}. No value meets the target exactly."
        )
    results = result.results | {"solution": solution}
    if "steel_mass" in results:
        with suppress(ComputationError):
            as_given = _judged(variant(study, {"solve": None})).results["steel_mass"]
            results["steel_saved_tonnes"] = (as_given - results["steel_mass"]) / 1e3
    search = Search(problem.vary, path, target, solution, {value: reached(value) for value in sorted(trials)})
    report = partial(solve_report, result.report, search, results.get("steel_saved_tonnes"))
    headline = {f"Solved {problem.vary}": "solution", **result.headline}
    return replace(result, results=results, warnings=warnings, headline=headline, report=report)


def _bracket(
    reached: Callable[[float], float | None], target: float, low: float, high: float
) -> tuple[float, float] | None:
    """Two values with results on either side of the target."""
    inner = [low + (high - low) * step / _SCAN_INTERVALS for step in range(1, _SCAN_INTERVALS)]
    for one, other in [(low, high), *pairwise([low, *inner, high])]:
        # Where one end has no result, as for a pile too short to stand, close in on where results end.
        while abs(one - other) > _TOLERANCE * (high - low):
            first, second = reached(one), reached(other)
            if first is not None and second is not None:
                if (first - target) * (second - target) <= 0:
                    return one, other
                break
            if first is None and second is None:
                break
            if first is None:
                one, other, first = other, one, second
            middle = (one + other) / 2
            found = reached(middle)
            if found is not None and first is not None and (found - target) * (first - target) > 0:
                one = middle
            else:
                other = middle
    return None


def _number(result: Result, path: str) -> float | None:
    try:
        value = value_at(result.results, path)
    except InputError as error:
        raise InputError(f"`solve.until` takes the path of a result. {error}") from None
    if value is not None and not isinstance(value, int | float):
        raise InputError(f"`solve.until`: the result `{path}` is not a number")
    return None if value is None or value != value else float(value)


def _show(value: float | None) -> str:
    return "undefined" if value is None else f"{value:.4g}"
