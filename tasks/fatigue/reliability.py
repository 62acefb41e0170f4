"""From a weld's lifetime cycles to its reliability, at the end of its life and year by year."""

from collections.abc import Mapping

import numpy as np

from ...configs.variables import RandomVariable, joint_distribution
from ...core.arrays import Array
from ...core.fatigue.limit_state import FatigueReliability, History, Loading, annual_beta, margin
from ...core.reliability import Assessment, form_batch
from ..engine import task
from ..reliability.assessment import assess_limit_state

# The target's year is sought from the first day to this many design lives.
_LIVES = np.geomspace(1e-4, 1e4, 81)


def margin_at(loading: Loading, resistances: list[str], values: Mapping[str, Array]) -> Array:
    """The limit state by its variables' names. `resistances` names each branch's constant."""
    constants = [values[name] for name in resistances]
    return margin(loading, constants, values["miner_limit"], values.get("stress_factor", 1.0))


@task("fatigue reliability")
def assess_loadings(
    loadings: dict[str, Loading],
    variables: dict[str, RandomVariable],
    resistances: list[str],
    years: float,
    target: float,
) -> dict[str, FatigueReliability]:
    """FORM and SORM on the limit state's own variables."""
    return {name: _assess(each, variables, resistances, years, target) for name, each in loadings.items()}


def first_order_history(
    assessment: Assessment, resistances: list[str], years: float, target: float
) -> History | None:
    """From the design point's tangent plane, for a limit state that is too costly to solve for each year.

    Damage grows with time as it would if every constant of the S-N curve fell by log10 of it.
    """
    if (point := assessment.estimate.design_point) is None:
        return None
    rate = point.beta_per_unit.get("miner_limit", 0.0) * point.values["miner_limit"]
    rate = rate or sum(point.beta_per_unit.get(name, 0.0) for name in resistances) / np.log(10)
    return _history(point.beta - rate * np.log(_lives(years)), years, target) if rate > 0 else None


def _assess(
    loading: Loading,
    variables: dict[str, RandomVariable],
    resistances: list[str],
    years: float,
    target: float,
) -> FatigueReliability:
    assessment = assess_limit_state(lambda values: margin_at(loading, resistances, values), variables)
    if assessment.estimate.design_point is None:
        return FatigueReliability(assessment, None)
    lives = _lives(years)
    beta, _ = form_batch(
        lambda values: margin_at(loading, resistances, values) - np.log(lives),
        joint_distribution(variables),
        len(lives),
    )
    return FatigueReliability(assessment, _history(beta, years, target))


def _years(years: float) -> Array:
    return np.arange(1.0, np.ceil(years) + 1)


def _lives(years: float) -> Array:
    return np.r_[_years(years) / years, _LIVES]


def _history(beta: Array, years: float, target: float) -> History:
    cumulative, long_run = beta[: -len(_LIVES)], beta[-len(_LIVES) :]
    known = np.isfinite(long_run)
    crossing = (
        np.interp(-target, -long_run[known], np.log(_LIVES[known]), np.nan, np.nan) if known.any() else np.nan
    )
    year = float(years * np.exp(crossing)) if np.isfinite(crossing) else None
    return History(_years(years), cumulative, annual_beta(cumulative), year)
