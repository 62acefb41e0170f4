"""The stages of `study: ultimate`: maxima, their extrapolation, and the check of each section."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...configs.runs import RunFiles
from ...configs.studies.ultimate import Extrapolation
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.errors import ComputationError, InputError
from ...core.extremes.buckling import Mode
from ...core.extremes.extrapolation import LongTerm, bootstrap_interval, long_term
from ...core.extremes.maxima import METHODS, Extracts, Maxima, Method, extract, joined
from ...core.extremes.sections import LoadedSection
from ...core.loads.time_domain import Case, Model, simulate
from ...core.metocean.record import HOURS_PER_YEAR
from ...core.reliability.measures import Assessment
from ..engine import task
from ..reliability.assessment import assess_limit_state

_LEAST_MAXIMA, _FEW_MAXIMA = 3, 10
_SERIES_FOR_GLOBAL = 5
_DISAGREEMENT = 0.15
_NOTABLE_SHARE = 0.05
_MORE_MAXIMA = {
    "global": "Add seeds, or choose `extrapolation.method: block`",
    "block": "Add seeds, or shorten `extrapolation.block_length`",
    "peaks": "Add seeds, or raise `extrapolation.peaks_per_hour`",
}


@dataclass(frozen=True)
class StateMaxima:
    """One state of the weather. The loads of `extracts` are the sections' moments, then any shears."""

    name: str
    probability: float
    wind_speed: float | None
    extracts: Extracts


@dataclass(frozen=True)
class RunExtracts:
    rows: list[Extracts]
    channels: list[tuple[str, str]]
    warnings: list[str]


@dataclass(frozen=True)
class Extrapolated:
    method: Method
    """The one that the design rests on."""
    by_method: dict[Method, LongTerm]
    """Of every load, by each method that has enough maxima."""
    levels: dict[Method, Array]
    """The characteristic value of every load."""
    interval: tuple[float, float]
    """Of the first section's moment, at 90%."""
    warnings: list[str]


@task("simulate {case.wind_speed:.1f} m/s, Hs {case.hs:.1f} m")
def simulate_state(
    model: Model, case: Case, stream: list[int], seeds: int, block_length: float, peaks_per_hour: float
) -> Extracts:
    """The maxima of the resultant moment and shear at each section."""
    parts = []
    for seed in range(seeds):
        series = simulate(model, case, [*stream, seed])
        loads = np.vstack([series.resultant_moment, np.sqrt(series.shear[0] ** 2 + series.shear[1] ** 2)])
        parts.append(extract(series.time, loads, block_length, peaks_per_hour))
    return joined(parts)


@task("read the maxima of runs", reads_files=True)
def read_extracts(batch: RunFiles, block_length: float, peaks_per_hour: float) -> RunExtracts:
    from ...formats.simulator.moments import read_moments

    rows, channels, warnings = [], [], []
    for path in batch.files:
        runs = read_moments(path, batch)
        resultants = (np.hypot(run.values[:, 0], run.values[:, 1]) for run in runs)
        pairs = zip(runs, resultants, strict=True)
        rows.append(joined([extract(run.time, loads, block_length, peaks_per_hour) for run, loads in pairs]))
        channels += [pair for run in runs for pair in run.channels]
        warnings += [warning for run in runs for warning in run.warnings]
    return RunExtracts(rows, list(dict.fromkeys(channels)), list(dict.fromkeys(warnings)))


@task("extrapolate")
def extrapolate(states: list[StateMaxima], options: Extrapolation, seed: int) -> Extrapolated:
    probability = np.array([state.probability for state in states])
    maxima: dict[Method, list[Maxima]] = {
        method: [state.extracts.maxima(method) for state in states] for method in METHODS
    }
    enough_series = min(state.count for state in maxima["global"]) >= _SERIES_FOR_GLOBAL
    method = options.method or ("global" if enough_series else "block")
    chosen = maxima[method]
    for state, found in zip(states, chosen, strict=True):
        if found.count < _LEAST_MAXIMA:
            raise InputError(
                f"The bending moment of {state.name} has {found.count} maxima by the method `{method}` "
                f"in {found.seconds:g} s, and a fit needs {_LEAST_MAXIMA}. {_MORE_MAXIMA[method]}."
            )
    by_method: dict[Method, LongTerm] = {
        name: long_term(found, probability)
        for name, found in maxima.items()
        if min(state.count for state in found) >= _LEAST_MAXIMA
    }
    years = options.return_period
    levels: dict[Method, Array] = {name: fit.return_level(years) for name, fit in by_method.items()}
    first = [state.of(0) for state in chosen]
    interval = bootstrap_interval(first, probability, years, np.random.default_rng(seed))
    warnings = _doubts(states, first, by_method[method].of(0), method, years)
    if method != "global" and (
        "global" not in levels or levels[method][0] > (1 + _DISAGREEMENT) * levels["global"][0]
    ):
        warnings.append(
            f"The method `{method}` can overstate the characteristic load by half or more where pitch "
            "control caps the thrust. `global`, with five or more series of each state of the weather, does "
            "not."
        )
    return Extrapolated(method, by_method, levels, interval, warnings)


def _doubts(
    states: list[StateMaxima], maxima: list[Maxima], fit: LongTerm, method: Method, years: float
) -> list[str]:
    level, warnings = fit.return_level(years), []
    for state, found, share in zip(states, maxima, fit.shares(level), strict=True):
        if share > _NOTABLE_SHARE and found.count < _FEW_MAXIMA and np.ptp(found.values):
            warnings.append(
                f"The characteristic moment rests on only {found.count} maxima of {state.name}, so it and "
                f"its interval are rough. {_MORE_MAXIMA[method]}."
            )
        if share > _NOTABLE_SHARE and not np.ptp(found.values):
            warnings.append(
                f"The maxima of the bending moment of {state.name} are all equal: nothing is extrapolated."
            )
        hours_in_period = state.probability * years * HOURS_PER_YEAR
        if found.values.max() > level * (1 + 1e-9) and hours_in_period > found.seconds / 3600:
            warnings.append(
                f"A bending moment of {found.values.max():.4g} N m in {state.name} exceeds the "
                "characteristic one: the Gumbel fit misses its tail. Look for a start-up or a fault in "
                "those series."
            )
    return warnings


@task("{mode} by FORM")
def assess_sections(
    sections: list[LoadedSection], mode: Mode, variables: dict[str, RandomVariable]
) -> tuple[Array, Assessment]:
    """β at each section, and the whole assessment of the weakest."""

    def assess(section: LoadedSection, thorough: bool) -> Assessment:
        return assess_limit_state(
            partial(section.margin, mode), variables, second_order=thorough, look_around=False
        )

    usage = np.array([section.usage(mode, 1.0, 1.0) for section in sections])
    betas = np.full(len(sections), np.nan)
    for index, section in enumerate(sections):
        try:
            betas[index] = assess(section, thorough=False).estimate.beta
        except ComputationError:
            if usage[index] > usage.max() / 2:  # a section of less usage cannot govern, and may go without
                raise
    return betas, assess(sections[int(np.nanargmin(betas))], thorough=True)
