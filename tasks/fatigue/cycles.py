"""From sea states to stress cycles. Nothing here knows of an S-N curve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Array
from ...core.fatigue.cycles import Cycles, spectral_cycles, total
from ...core.fatigue.equivalent import equivalent
from ...core.fatigue.load_cases import FatigueModel
from ...core.fatigue.sample import is_long, weighted_sample
from ...core.fatigue.simulated import rainflow_cycles
from ...core.fatigue.spectral import Estimator
from ...core.loads.moments import MomentTables, moment_tables
from ...core.loads.transfer import LoadModel
from ...core.metocean.record import MetoceanRecord
from ...core.metocean.sets import SeaStates, by_calendar_year, by_runs_of_years, by_wind_bin
from ..engine.cached_task import Job, gather, stream, task
from ..loads.response import stored_rotor_runs

# Series in a whole set, which keep the scatter of its rainflow damage near 1%.
_LEAST_SERIES = 300
# The most rows behind one sample, which bounds the memory that drawing it takes.
_MOST_SAMPLED = 70_000


@dataclass(frozen=True)
class Counting:
    estimator: Estimator
    rainflow_seed: int | None = None
    """None for the spectral method."""
    series: int | None = None
    every_row: bool = False

    def samples(self, states: SeaStates) -> bool:
        return is_long(states.rows) and not self.every_row


@task("transfer functions")
def response_tables(
    loads: LoadModel,
    wind_std: Array,
    sections: Array,
    any_turbulence: bool = False,
    strongest_std: Array | None = None,
) -> MomentTables:
    """`any_turbulence` makes them serve rows that have a turbulence of their own."""
    return moment_tables(loads, wind_std, sections, stored_rotor_runs, any_turbulence, strongest_std)


@task("cycles {states.label}")
def estimate_cycles(
    model: FatigueModel, states: SeaStates, estimator: Estimator, sampled: bool = False
) -> Cycles:
    return _spectral(model, _stored_tables(model), states, estimator, sampled).compact()


def _spectral(
    model: FatigueModel, tables: MomentTables, states: SeaStates, estimator: Estimator, sampled: bool
) -> Cycles:
    rows = weighted_sample(model, tables, states.rows, estimator) if sampled else states.rows
    return spectral_cycles(model, tables, replace(states, rows=rows), estimator)


@task("rainflow {states.label}")
def simulate_cycles(model: FatigueModel, states: SeaStates, seed: int, series: int) -> Cycles:
    return rainflow_cycles(model, states, seed, series, stored_rotor_runs).compact()


@task("trial cycles {states.label}")
def trial_cycles(model: FatigueModel, states: SeaStates, estimator: Estimator) -> Cycles:
    """A whole set in one task, for one point of a search: no other point can reuse its parts."""
    tables = moment_tables(
        model.loads, model.wind_std, model.sections, stored_rotor_runs, False, model.strongest_std
    )
    sampled = is_long(states.rows)
    blocks = _blocks(states, sampled) if sampled else [states]
    return total(_spectral(model, tables, block, estimator, sampled) for block in blocks).merged()


@task("fit the equivalent sea states")
def fit_equivalent(model: FatigueModel, record: MetoceanRecord, estimator: Estimator) -> SeaStates:
    return equivalent(model, record, estimator, stored_rotor_runs)


@task("sample the rows of {states.label}")
def sample_rows(model: FatigueModel, states: SeaStates, estimator: Estimator) -> SeaStates:
    return replace(states, rows=weighted_sample(model, _stored_tables(model), states.rows, estimator))


def fixed_sample(model: FatigueModel, states: SeaStates, estimator: Estimator) -> SeaStates:
    """One sample of a long record for all trials of a search, which then differ smoothly."""
    if not is_long(states.rows):
        return states
    blocks = gather(sample_rows.job(model, block, estimator) for block in _blocks(states, sampled=True))
    chosen = np.searchsorted(states.rows["time"], np.concatenate([block.rows["time"] for block in blocks]))
    hours = np.concatenate([block.rows.hours for block in blocks])
    return replace(states, rows=replace(states.rows.select(chosen), hours=hours, time=None))


def count_cycles(model: FatigueModel, sets: dict[str, SeaStates], counting: Counting) -> dict[str, Cycles]:
    """The cycles of each set. Rainflow counts at the mudline; the sections above it stay spectral."""
    estimates = {name: list(_estimates(model, states, counting)) for name, states in sets.items()}
    if counting.rainflow_seed is None:
        return _totals(estimates)[0]
    simulations = {name: list(_simulations(model, states, counting)) for name, states in sets.items()}
    counted, cycles = _totals(simulations, estimates)
    for name, each in counted.items():
        cycles[name].by_height[0] = each.by_height[0]
    return {name: replace(each, by_height=cycles[name].by_height) for name, each in counted.items()}


def _totals(*groups: dict[str, list[Job[Cycles]]]) -> list[dict[str, Cycles]]:
    """In one stream, so that the run's progress knows of them all."""
    blocks = stream([job for jobs in groups for each in jobs.values() for job in each])
    return [{name: total(next(blocks) for _ in each) for name, each in jobs.items()} for jobs in groups]


def _stored_tables(model: FatigueModel) -> MomentTables:
    return response_tables(model.loads, model.wind_std, model.sections, False, model.strongest_std)


def _blocks(states: SeaStates, sampled: bool) -> list[SeaStates]:
    if states.rows.time is None:
        return [states]
    return by_runs_of_years(states, _MOST_SAMPLED) if sampled else by_calendar_year(states)


def _estimates(model: FatigueModel, states: SeaStates, counting: Counting) -> Iterator[Job[Cycles]]:
    sampled = counting.samples(states)
    for block in _blocks(states, sampled):
        yield estimate_cycles.job(model, block, counting.estimator, sampled)


def _simulations(model: FatigueModel, states: SeaStates, counting: Counting) -> Iterator[Job[Cycles]]:
    series, sampled = counting.series or -(-_LEAST_SERIES // len(states.rows)), counting.samples(states)
    blocks = by_wind_bin(states) if states.rows.time is None else _blocks(states, sampled)
    if sampled:
        blocks = gather(sample_rows.job(model, block, counting.estimator) for block in blocks)
    for block in blocks:
        yield simulate_cycles.job(model.at_mudline(), block, counting.rainflow_seed or 0, series)
