"""Where the maxima of `study: ultimate` come from: the built-in model, or the user's runs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...configs.runs import Runs
from ...configs.studies.ultimate import UltimateStudy
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.extremes.buckling import Shell
from ...core.extremes.maxima import Extracts, joined
from ...core.extremes.sections import checked_heights
from ...core.extremes.weather import WeatherState, weather_states
from ...core.loads.time_domain import Case
from ...tasks.engine.cached_task import Job, gather
from ...tasks.extremes.ultimate import StateMaxima, read_extracts, simulate_state
from ...tasks.loads.run_table import run_batches, run_table
from ...tasks.loads.simulation import storm_warnings, turbine_model
from ...tasks.metocean.sea_states import site_record

_TEN_MINUTES = 600


@dataclass(frozen=True)
class Source:
    heights: Array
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
    weather = weather_states(record, rotor.cut_in, rotor.cut_out, options.wind_bin, options.wave_quantiles)
    weather = [
        state for state in weather if options.idling or rotor.cut_in <= state.wind_speed <= rotor.cut_out
    ]
    if not weather:
        raise InputError("The record has no wind between cut-in and cut-out. Set `simulations.idling: true`.")
    heights = checked_heights(study.turbine.build_structure(study.site.water_depth))
    states = [
        StateMaxima(
            f"wind {s.wind_speed:.1f} m/s with Hs {s.hs:.1f} m", s.probability, s.wind_speed, extracts
        )
        for s, extracts in zip(weather, gather(simulation_jobs(study, weather, heights)), strict=True)
    ]
    highest = max(state.hs for state in weather)
    warnings = [*record.warnings, *storm_warnings(study.turbine, study.site, study.loads, highest)]
    return Source(heights, states, weather, warnings, list(record.notes), record.years)


def simulation_jobs(
    study: UltimateStudy, weather: Sequence[WeatherState], heights: Array
) -> list[Job[Extracts]]:
    """A state has the same seeds whatever the turbine, so that a change of input is not lost in noise."""
    model = turbine_model(study.turbine, study.site, study.loads, heights)
    options, extrapolation = study.simulations, study.extrapolation
    return [
        simulate_state.job(
            model,
            Case(
                wind_speed=state.wind_speed,
                wind_std=float(study.site.turbulence.std(np.array(state.wind_speed))),
                hs=state.hs,
                tp=state.tp,
                **options.model_dump(include={"duration", "yaw_error", "misalignment", "current"}),
            ),
            [study.seed, state.wind_bin, state.wave_class],
            options.seeds,
            extrapolation.block_length,
            extrapolation.peaks_per_hour,
        )
        for state in weather
    ]


def from_runs(study: UltimateStudy, runs: Runs) -> Source:
    structure = study.turbine.build_structure(study.site.water_depth)
    heights = np.array([section.height(structure) for section in runs.sections])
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
    return Source(heights, states, [], warnings, notes)


def shells_at(study: UltimateStudy, heights: Array) -> list[tuple[float, Shell, float]]:
    """Height, shell and compression of each section. The first follows the mudline if the depth is random."""
    structure = study.turbine.build_structure(study.site.water_depth)
    if study.runs:
        z, diameter, thickness = np.transpose(
            [(s.height(structure), *s.size(structure)) for s in study.runs.sections]
        )
    else:
        z = np.clip(np.r_[structure.z[0], heights[1:]], structure.z[0], structure.z[-1])
        diameter, thickness = structure.section(z)
    return [
        (
            height,
            Shell(outer, wall, study.buckling_length, structure.youngs_modulus, study.yield_strength),
            weight,
        )
        for height, outer, wall, weight in np.column_stack(
            [z, diameter, thickness, structure.axial_force(z)]
        ).tolist()
    ]
