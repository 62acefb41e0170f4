"""The full reliability analysis of single welds, wherever their cycles come from."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from ...configs.studies.fatigue import FatigueStudy
from ...core.arrays import Array
from ...core.fatigue.limit_state import FatigueLimit, FatigueReliability, over_the_years, tangent_history
from ...core.fatigue.loading import Loading
from ...tasks.fatigue.reliability import assess_in_full
from ..blocks.uncertain import assess, random_variables


def fatigue_reliability(
    study: FatigueStudy,
    loadings: dict[str, Loading],
    recompute: Callable[[str, list[FatigueStudy]], list[Loading]],
    start: Mapping[str, float] | None = None,
) -> dict[str, FatigueReliability]:
    """FORM and SORM for each of the study's `loadings`, of one weld each.

    Where inputs are uncertain, `recompute(name, studies)` gives that loading for changed copies of the study.
    A search from a `start` then only confirms a known design point, and spares SORM's many loads.
    """
    own, resistance = study.own_variables(), study.resistance()
    limits = {name: FatigueLimit(loading, resistance) for name, loading in loadings.items()}
    if not study.uncertain_inputs:
        return assess_in_full(limits, random_variables(study, own), study.years, study.target_beta)

    def margins(name: str, studies: list[FatigueStudy], values: Mapping[str, Array]) -> Array:
        distinct = {id(each): each for each in studies}
        found = dict(zip(distinct, recompute(name, list(distinct.values())), strict=True))
        points = ({key: column[[row]] for key, column in values.items()} for row in range(len(studies)))
        pairs = zip(studies, points, strict=True)
        return np.concatenate([FatigueLimit(found[id(s)], resistance).margin(at, s.years) for s, at in pairs])

    def integrated(name: str) -> FatigueReliability:
        assessment = assess(
            study, partial(margins, name), own, second_order=start is None, look_around=False, start=start
        )
        point, limit = assessment.estimate.design_point, limits[name]
        by_year = tangent_history(limit, point, study.years, study.target_beta) if point else None
        return over_the_years(assessment, limit, study.years, by_year)

    return {name: integrated(name) for name in limits}
