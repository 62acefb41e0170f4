"""Where the maxima of `study: ultimate` come from: the built-in model, or the user's runs."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...configs.runs import Runs
from ...configs.studies.ultimate import UltimateStudy
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.extremes.buckling import MODES
from ...core.extremes.extrapolation import long_term
from ...core.extremes.maxima import Extracts, StateMaxima, design_method, joined
from ...core.extremes.sections import Heights
from ...core.extremes.seeds import possible_rises, states_to_double
from ...core.extremes.weather import WeatherState, weather_states
from ...core.loads.time_domain import Case
from ...core.structure import Structure
from ...tasks.engine.cached_task import Job, gather
from ...tasks.extremes.maxima import read_extracts, simulate_state
from ...tasks.loads.run_table import run_batches, run_table
from ...tasks.loads.simulation import storm_warnings, turbine_model
from ...tasks.metocean.sea_states import site_record
from .ultimate_sections import load_rows, standing_sections

_TEN_MINUTES = 600
_SEEDS_IN_A_TASK = 40


@dataclass(frozen=True)
class Source:
    heights: Heights
    """Runs have sections of their own."""
    states: list[StateMaxima]
    weather: list[WeatherState]
    """What was simulated for each state; empty for the user's runs."""
    warnings: list[str]
    notes: list[str]
    years: float | None = None
    """Of the record that the weather comes from."""


def from_simulations(study: UltimateStudy) -> Source:
    rotor, options = study.turbine.rotor, study.simulations
    record = site_record(study.site, rotor.hub_height, study.loads)
    weather = weather_states(
        record,
        rotor.cut_in,
        rotor.cut_out,
        options.wind_bin,
        options.wave_quantiles,
        options.splits_worst_seas(),
    )
    weather = [
        state for state in weather if options.idling or rotor.cut_in <= state.wind_speed <= rotor.cut_out
    ]
    if not weather:
        raise InputError("The record has no wind between cut-in and cut-out. Set `simulations.idling: true`.")
    structure = study.turbine.build_structure(study.site.water_depth, study.loads)
    heights = Heights.of(structure, also=study.corrosion.splash_zone if study.corrosion else ())
    states = _simulated_until_known(study, structure, weather, heights)
    highest = max(state.hs for state in weather)
    warnings = [*record.warnings, *storm_warnings(study.turbine, study.site, study.loads, highest)]
    return Source(heights, states, weather, warnings, list(record.notes), record.years)


def _simulated_until_known(
    study: UltimateStudy, structure: Structure, weather: list[WeatherState], heights: Heights
) -> list[StateMaxima]:
    """In rounds, each of which doubles the seeds of the states that leave the loads most in doubt."""
    options, simulator = study.simulations, Simulator(study, heights)
    parts: list[list[Extracts]] = [[] for _ in weather]
    seeds, wanted = np.zeros(len(weather), int), np.full(len(weather), options.seeds)
    while True:
        jobs = [
            (index, simulator.job(state, range(start, min(start + _SEEDS_IN_A_TASK, wanted[index]))))
            for index, state in enumerate(weather)
            for start in range(seeds[index], wanted[index], _SEEDS_IN_A_TASK)
        ]
        for (index, _), found in zip(jobs, gather([job for _, job in jobs]), strict=True):
            parts[index].append(found)
        states = [
            StateMaxima(state.name, state.probability, state.wind_speed, joined(found))
            for state, found in zip(weather, parts, strict=True)
        ]
        seeds, doubled = wanted, _in_doubt(study, structure, heights, states, wanted)
        if not doubled.any():
            return states
        wanted = np.where(doubled, np.minimum(2 * seeds, options.most_seeds), seeds)


def _in_doubt(
    study: UltimateStudy, structure: Structure, heights: Heights, states: list[StateMaxima], seeds: Array
) -> Array:
    options, years = study.simulations, study.extrapolation.return_period
    if (precision := options.precision_sought()) is None:
        return np.zeros(len(states), bool)
    method, probability = (
        design_method(states, study.extrapolation.method),
        np.array([s.probability for s in states]),
    )
    maxima = [state.extracts.maxima(method) for state in states]
    fits = long_term(maxima, probability)
    loads = fits.return_level(years)
    usage = [
        max(section.usage(mode, study.load_factor, study.material_factor) for mode in MODES)
        for section in standing_sections(study, structure, heights, fits, loads)
    ]
    importance = load_rows(study, heights).importance(loads, np.array(usage), structure.buried is not None)
    rises = possible_rises(maxima, probability, years)
    return states_to_double(rises, importance, precision, seeds, options.most_seeds)


class Simulator:
    """A state has the same seeds whatever the turbine, so that a change of input is not lost in noise."""

    def __init__(self, study: UltimateStudy, heights: Heights) -> None:
        z = heights.standing_on(study.turbine.build_structure(study.site.water_depth))
        self.study, self.lever = study, heights.lever
        self.models = [
            turbine_model(study.turbine, study.site, study.loads, z, level) for level in study.water_levels()
        ]

    def job(self, state: WeatherState, runs: range) -> Job[Extracts]:
        study = self.study
        case = Case(
            wind_speed=state.wind_speed,
            wind_std=float(study.site.turbulence.std(np.array(state.wind_speed))),
            hs=state.hs,
            tp=state.tp,
            **study.simulations.model_dump(include={"duration", "yaw_error", "misalignment", "current"}),
        )
        seeds = [[study.seed, state.wind_bin, state.wave_class, run] for run in runs]
        options = study.extrapolation
        return simulate_state.job(
            self.models, case, seeds, self.lever, options.block_length, options.peaks_per_hour
        )


def from_runs(study: UltimateStudy, runs: Runs) -> Source:
    structure = study.turbine.build_structure(study.site.water_depth)
    table, options = run_table(runs), study.extrapolation
    batches = [
        read_extracts(batch, options.block_length, options.peaks_per_hour)
        for batch in run_batches(runs, table)
    ]
    extracts = [row for batch in batches for row in batch.rows]
    cases = defaultdict(list)
    for row in np.flatnonzero(table.probability).tolist():
        cases[table.cases[row]].append(row)
    states = [
        StateMaxima(
            f"the load case of {table.files[rows[0]]}",
            float(table.probability[rows].sum()),
            None if table.wind_speed is None else float(table.wind_speed[rows[0]]),
            joined([extracts[row] for row in rows]),
        )
        for rows in cases.values()
    ]
    warnings = [*study.turbine.warnings(structure), *table.warnings]
    warnings += [warning for batch in batches for warning in batch.warnings]
    if (shortest := min(state.extracts.seconds for state in states)) < 0.9 * _TEN_MINUTES:
        warnings.append(
            f"A load case has only {shortest:g} s of simulation: too little to judge extremes by."
        )
    channels = dict.fromkeys(" and ".join(filter(None, pair)) for batch in batches for pair in batch.channels)
    notes = [f"The loads are your runs' channels {'; '.join(channels)}, without shear."]
    return Source(Heights.of(structure), states, [], warnings, notes)
