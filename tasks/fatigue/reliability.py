"""From the welds' loadings to their reliability, at the end of their life and year by year."""

from functools import partial

from ...configs.variables import RandomVariable, joint_distribution
from ...core.fatigue.limit_state import FatigueLimit, FatigueReliability, history, over_the_years
from ...core.fatigue.weld_reliability import WeldReliability, weld_reliability
from ..engine import task
from ..reliability.assessment import assess_limit_state


@task("reliability of every weld")
def assess_welds(limit: FatigueLimit, variables: dict[str, RandomVariable], years: float) -> WeldReliability:
    return weld_reliability(limit, joint_distribution(variables), years)


@task("fatigue reliability")
def assess_in_full(
    limits: dict[str, FatigueLimit], variables: dict[str, RandomVariable], years: float, target: float
) -> dict[str, FatigueReliability]:
    """FORM, SORM and β by year, for limit states of one weld each."""
    found, joint = {}, joint_distribution(variables)
    for name, limit in limits.items():
        assessment = assess_limit_state(partial(limit.margin, age=years), variables)
        by_year = history(limit, joint, years, target) if assessment.estimate.design_point else None
        found[name] = over_the_years(assessment, limit, years, by_year)
    return found
