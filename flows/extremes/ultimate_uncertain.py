"""FORM when inputs of the model are random, on a response surface of the simulated loads.

Simulated maxima jump about as an input changes, so FORM cannot search on them directly.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...configs.overrides import value_at, variant
from ...configs.studies.ultimate import UltimateStudy
from ...configs.variables import RandomVariable, joint_distribution
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.extremes.buckling import Mode
from ...core.extremes.maxima import Extracts
from ...core.extremes.response_surface import ResponseSurface
from ...core.extremes.sections import LoadedSection
from ...core.reliability.measures import Assessment
from ...tasks.engine import gather
from ..blocks.uncertain import assess, random_variables
from .ultimate_loads import Source, shells_at, simulation_jobs

_SPAN = (0.01, 0.5, 0.99)
_SAMPLES = 20_000
_TOLERANCE = 0.05


@dataclass(frozen=True)
class RandomLoads:
    """The logarithms of the factors (Gumbel location and scale, loads, states) on the study's own fits."""

    study: UltimateStudy
    source: Source
    paths: list[str]
    surface: ResponseSurface | None
    """None for the user's runs, whose loads no input changes."""
    correction: Array | float = 0.0

    def factors(self, study: UltimateStudy) -> Array:
        if self.surface is None:
            return np.zeros((2, len(self.source.heights), 1))
        return self.surface(_inputs(study, self.paths)) + self.correction

    def section(self, study: UltimateStudy, index: int, nominal: LoadedSection) -> LoadedSection:
        location, scale = np.exp(self.factors(study)[:, index])
        fit = nominal.moments
        moments = replace(fit, location=location * fit.location, scale=scale * fit.scale)
        moment = float(moments.return_level(study.extrapolation.return_period))
        shear = nominal.shear * moment / nominal.moment if nominal.moment > 0 else 0.0
        return LoadedSection(*shells_at(study, self.source.heights)[index], moments, moment, shear)

    def anchored(self, study: UltimateStudy) -> "RandomLoads":
        """Moved to pass through a simulation of `study`."""
        if self.surface is None:
            return self
        return replace(
            self, correction=_simulated([study], self.source)[0] - self.surface(_inputs(study, self.paths))
        )


def random_loads(study: UltimateStudy, source: Source, own: dict[str, RandomVariable]) -> RandomLoads | None:
    """Simulates each random input at its median and its 1% and 99% quantiles. None if there is none."""
    paths = [path for path in study.uncertain if path not in own]
    if not paths or study.runs:
        return RandomLoads(study, source, paths, None) if paths else None
    sample = joint_distribution(random_variables(study, own)).sample(_SAMPLES, np.random.default_rng(0))
    quantiles = {path: np.nanquantile(sample[path], _SPAN).tolist() for path in paths}
    centre = variant(study, {"uncertain": {}} | {path: values[1] for path, values in quantiles.items()})
    studies = [_toward(centre, path, value) for path in paths for value in quantiles[path]]
    inputs = np.reshape([value_at(each, paths[n // 3]) for n, each in enumerate(studies)], (-1, 3))
    responses = _simulated(studies, source)
    return RandomLoads(
        study, source, paths, ResponseSurface(inputs, responses.reshape(-1, 3, *responses.shape[1:]))
    )


def assess_with_inputs(
    loads: RandomLoads, sections: Mapping[int, LoadedSection], mode: Mode, own: dict[str, RandomVariable]
) -> tuple[int, Assessment, LoadedSection]:
    """The weakest of `sections`, its assessment, and that section at the design point.

    The design point is simulated, and the search repeated with the surface moved to pass through it.
    """

    def search(model: RandomLoads, index: int) -> Assessment:
        return assess(
            loads.study, partial(_margins, model, index, sections[index], mode), own, look_around=False
        )

    first = {index: search(loads, index) for index in sections}
    index = min(first, key=lambda index: first[index].estimate.beta)
    there = _at_design_point(loads, first[index])
    if there is None:
        return index, first[index], sections[index]
    anchored = loads.anchored(there)
    found = search(anchored, index)
    before, after = (model.section(there, index, sections[index]) for model in (loads, anchored))
    if abs(before.moment - after.moment) > _TOLERANCE * after.moment:
        warning = (
            f"At the design point of {mode} the response surface missed the simulated moment by "
            f"{before.moment / after.moment - 1:+.0%}. It was corrected there, but β is approximate: the "
            "loads may pass through a resonance. Sweep the uncertain inputs to see."
        )
        found = replace(found, warnings=(*found.warnings, warning))
    return index, found, anchored.section(_at_design_point(loads, found) or there, index, sections[index])


def _margins(
    loads: RandomLoads,
    index: int,
    nominal: LoadedSection,
    mode: Mode,
    studies: list[UltimateStudy],
    values: Mapping[str, Array],
) -> list[float]:
    sections = {
        key: loads.section(study, index, nominal) for key, study in {id(s): s for s in studies}.items()
    }
    return [
        float(sections[id(study)].margin(mode, {name: column[row] for name, column in values.items()}))
        for row, study in enumerate(studies)
    ]


def _at_design_point(loads: RandomLoads, found: Assessment) -> UltimateStudy | None:
    if point := found.estimate.design_point:
        with suppress(InputError):  # `assess` has warned that the point lies past a bound
            return variant(
                loads.study, {"uncertain": {}} | {path: point.values[path] for path in loads.paths}
            )
    return None


def _toward(centre: UltimateStudy, path: str, value: float) -> UltimateStudy:
    """With the input at `value`, or as near to it as the schema allows."""
    start = value_at(centre, path)
    for share in 0.7 ** np.arange(20):
        with suppress(InputError):
            return variant(centre, {path: float(start + share * (value - start))})
    return centre


def _inputs(study: UltimateStudy, paths: list[str]) -> Array:
    data = study.model_dump(mode="json")
    return np.array([value_at(data, path) for path in paths])


def _simulated(studies: list[UltimateStudy], source: Source) -> Array:
    """The logarithms of the factors, for each study."""
    extracts = gather(
        job
        for study in studies
        for job in simulation_jobs(
            study, source.weather, np.array([z for z, *_ in shells_at(study, source.heights)])
        )
    )
    count, nominal = len(source.states), _log_fits([state.extracts for state in source.states])
    return np.array(
        [_log_fits(extracts[start : start + count]) - nominal for start in range(0, len(extracts), count)]
    )


def _log_fits(states: Sequence[Extracts]) -> Array:
    """By block maxima, whatever the study's method: there are many, so their ratios are steady."""
    fits = np.stack([np.array(state.maxima("block").hourly()) for state in states], axis=-1)
    return np.log(np.maximum(fits, 1e-3))
