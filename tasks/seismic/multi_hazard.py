"""The stages of a multi-hazard study: hazard curve, simulated peaks, fragility and its integral."""

from dataclasses import dataclass, replace

import numpy as np

from ...configs.studies.multi_hazard import HazardSource
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.loads.time_domain import Case, Model, simulate
from ...core.seismic.buckling import Cans
from ...core.seismic.demand import PEAKS, DemandModel
from ...core.seismic.fragility import CHECKS, Fragility, Importance, LoadCases, Properties, sample
from ...core.seismic.hazard import HazardCurve
from ...core.seismic.load_cases import SIMULATED_LEVELS, TenMinutePeaks, motion_measures, unit_motion
from ...core.seismic.motion import GroundMotion
from ...core.seismic.multi_hazard import Earthquakes, Winds, failure_probabilities, simulation_cov
from ...core.seismic.response import Scales, peaks_by_scale
from ...formats.files.paths import one_file
from ...formats.seismic.hazard_curve import read_hazard_curves
from ..engine import task

_REFERENCE_LEVEL = 0.1  # g, of the one shaken run
_CURVE_SAMPLES = 1024


@dataclass(frozen=True)
class Resistance:
    """`Properties`, in a form that can be stored."""

    variables: dict[str, RandomVariable]
    drift_limit: float
    shape_factor: float
    cans: Cans

    def build(self) -> Properties:
        variables = {name: variable.build() for name, variable in self.variables.items()}
        return Properties(variables, self.drift_limit, self.shape_factor, self.cans)


@task("read hazard curve", reads_files=True)
def read_hazard(source: HazardSource, turbine_period: float) -> HazardCurve:
    """The curve of the period asked for, or that nearest the turbine's."""
    if source.file is None:
        return replace(source.typed_curve(), period=source.period)
    path = one_file(source.file, "earthquakes.hazard.file")
    curves = read_hazard_curves(path, source, source.investigation_time, source.column)
    if curves[0].period is None:
        return replace(curves[0], period=source.period)
    wanted = turbine_period if source.period is None else source.period
    nearest = min(curves, key=lambda curve: abs(np.log(((curve.period or 0) + 1e-3) / (wanted + 1e-3))))
    if source.period is not None and not np.isclose(nearest.period or 0, source.period, rtol=0.03):
        periods = ", ".join(f"{curve.period:g}" for curve in curves)
        raise InputError(
            f"{path} has curves for {periods} s. Set `earthquakes.hazard.period` to one, or null."
        )
    return nearest


@task("scale ground motions")
def scale_motions(
    motions: list[GroundMotion], hazard_period: float, turbine_period: float
) -> tuple[list[GroundMotion], dict[str, Array]]:
    """At 1 g on the hazard curve, with their measures."""
    scaled = [unit_motion(motion, hazard_period) for motion in motions]
    return scaled, motion_measures(scaled, turbine_period)


@task("ten-minute peaks from {cases[0].wind_speed:.3g} m/s")
def wind_peaks(model: Model, cases: list[Case], scales: Scales, seeds: int, seed: int) -> Array:
    """By case, seed and `PEAKS`. Cases of one wind share their seeds."""
    peaks = [
        [scales.peaks(simulate(model, case, [seed, _identity(case), run])) for run in range(seeds)]
        for case in cases
    ]
    return np.array([[[run[name] for name in PEAKS] for run in runs] for runs in peaks])


def _identity(case: Case) -> int:
    return round(1000 * case.wind_speed)


@task("earthquake {number}")
def earthquake_peaks(
    model: Model, cases: list[Case], motion: GroundMotion, scales: Scales, number: int, seed: int
) -> Array:
    """By case, simulated level and `PEAKS`, for a motion of 1 g."""
    reference, factors = motion.scaled(_REFERENCE_LEVEL), SIMULATED_LEVELS / _REFERENCE_LEVEL
    peaks = [
        peaks_by_scale(model, case, reference, factors, scales, [seed, _identity(case), number])
        for case in cases
    ]
    return np.array([[[level[name] for name in PEAKS] for level in levels] for levels in peaks])


@task("integrate hazards, part {part}")
def integrate_hazards(
    winds: Winds, earthquakes: Earthquakes | None, resistance: Resistance, count: int, part: int, seed: int
) -> Array:
    return failure_probabilities(
        winds, earthquakes, resistance.build(), count, np.random.default_rng([seed, part])
    )


@task("error of the simulations")
def simulation_error(
    winds: Winds, peaks: TenMinutePeaks, earthquakes: Earthquakes | None, resistance: Resistance, seed: int
) -> Array:
    return simulation_cov(winds, peaks, earthquakes, resistance.build(), seed)


def _fragilities(models: dict[str, DemandModel], properties: Properties) -> dict[str, Fragility]:
    return {
        f"{demand}_{limit}": Fragility(models[demand], properties, (demand, limit))
        for demand, limit in CHECKS
        if demand in models
    }


@task("fragility against {axis}")
def fragility_curves(
    axis: str, cases: LoadCases, models: dict[str, DemandModel], resistance: Resistance, seed: int
) -> dict[str, dict[str, Array]]:
    """By limit state and method."""
    properties = resistance.build()
    drawn = sample(list(models.values()), properties, _CURVE_SAMPLES, np.random.default_rng(seed))
    structures = dict(zip(models, drawn, strict=True))
    return {
        name: {
            "monte_carlo": each.by_monte_carlo(cases, structures[each.check[0]]),
            "form": each.by_form(cases),
        }
        for name, each in _fragilities(models, properties).items()
    }


@task("importance in {hazard}")
def importance_measures(
    hazard: str, cases: LoadCases, models: dict[str, DemandModel], resistance: Resistance
) -> dict[str, Importance | None]:
    """By limit state, for the median realisation of a single condition."""
    measures = {}
    for name, fragility in _fragilities(models, resistance.build()).items():
        simple = cases.simple[fragility.check[0]].ravel()
        order = np.argsort(simple, kind="stable")
        median = order[np.searchsorted(np.cumsum(cases.weights[order]), 0.5 - 1e-9)]
        quantities = cases.of(fragility.check[0])
        case = {
            key: float(np.broadcast_to(value.ravel(), simple.shape)[median])
            for key, value in quantities.items()
        }
        measures[name] = fragility.importance(case)
    return measures
