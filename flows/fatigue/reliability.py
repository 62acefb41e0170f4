"""The reliability of a fatigue study's weld, wherever its cycles come from."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from ...configs.studies.fatigue import FatigueStudy
from ...core.arrays import Array
from ...core.fatigue.limit_state import FatigueReliability, Loading
from ...core.verdict import Check, at_most, reliable
from ...tasks.fatigue.reliability import assess_loadings, first_order_history, margin_at
from ..blocks.uncertain import assess, random_variables


def fatigue_reliability(
    study: FatigueStudy,
    loadings: dict[str, Loading],
    recompute: Callable[[str, list[FatigueStudy]], list[Loading]],
) -> dict[str, FatigueReliability]:
    """FORM and SORM for each of the study's `loadings`.

    Where inputs are uncertain, `recompute(name, studies)` gives that loading for changed copies of the study.
    """
    own, resistances = study.own_variables(), study.resistance_names()
    if study.uncertain.keys() <= own.keys():
        return assess_loadings(
            loadings, random_variables(study, own), resistances, study.years, study.target_beta
        )

    def margins(name: str, studies: list[FatigueStudy], values: Mapping[str, Array]) -> Array:
        distinct = {id(each): each for each in studies}
        found = dict(zip(distinct, recompute(name, list(distinct.values())), strict=True))
        points = ({key: column[row] for key, column in values.items()} for row in range(len(studies)))
        pairs = zip(studies, points, strict=True)
        return np.array([margin_at(found[id(each)], resistances, point) for each, point in pairs])

    assessments = {name: assess(study, partial(margins, name), own, look_around=False) for name in loadings}
    return {
        name: FatigueReliability(each, first_order_history(each, resistances, study.years, study.target_beta))
        for name, each in assessments.items()
    }


def weld_checks(study: FatigueStudy, damage: float, beta: float, z: float | None) -> list[Check]:
    return [
        at_most("fatigue_damage", damage, 1 / study.design_fatigue_factor, z=z),
        reliable("beta_lifetime", beta, study.target_beta, z=z),
    ]
