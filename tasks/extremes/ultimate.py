"""The stages of `study: ultimate` after its maxima: their extrapolation, and each section's reliability."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...configs.studies.ultimate import Extrapolation
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.extremes.buckling import Mode
from ...core.extremes.extrapolation import LongTerm, bootstrap_interval, long_term
from ...core.extremes.maxima import LEAST_MAXIMA, METHODS, Maxima, Method, StateMaxima, design_method
from ...core.extremes.sections import LoadedSection, assess_each
from ...core.reliability.measures import Assessment
from ..engine import task
from ..reliability.assessment import assess_limit_state


@dataclass(frozen=True)
class Extrapolated:
    method: Method
    """The one that the design rests on."""
    by_method: dict[Method, LongTerm]
    """Of every load, by each method that has enough maxima."""


@task("extrapolate")
def extrapolate(states: list[StateMaxima], options: Extrapolation) -> Extrapolated:
    method, probability = (
        design_method(states, options.method),
        np.array([each.probability for each in states]),
    )
    maxima: dict[Method, list[Maxima]] = {
        name: [state.extracts.maxima(name) for state in states] for name in METHODS
    }
    if method != "tail" and all(state.fitted == state.count for state in maxima["tail"]):
        del maxima["tail"]  # with so few series it is `global`
    by_method: dict[Method, LongTerm] = {
        name: long_term(found, probability)
        for name, found in maxima.items()
        if min(state.count for state in found) >= LEAST_MAXIMA
    }
    return Extrapolated(method, by_method)


@task("interval of the load")
def load_interval(maxima: list[Maxima], probability: Array, years: float, seed: int) -> tuple[float, float]:
    return bootstrap_interval(maxima, probability, years, np.random.default_rng(seed))


@task("{mode} by FORM")
def assess_sections(
    sections: list[LoadedSection], mode: Mode, variables: list[dict[str, RandomVariable]]
) -> tuple[Array, Assessment]:
    """β at each section, which has its own `variables`, and the whole assessment of the weakest."""

    def assess(index: int, thorough: bool = False) -> Assessment:
        margin = partial(sections[index].margin, mode)
        return assess_limit_state(margin, variables[index], second_order=thorough, look_around=False)

    betas, _ = assess_each(sections, mode, assess)
    return betas, assess(int(np.nanargmin(betas)), thorough=True)
