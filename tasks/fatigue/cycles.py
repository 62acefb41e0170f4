"""From sea states to stress cycles. Nothing here knows of an S-N curve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...core.arrays import Array
from ...core.fatigue.cycles import Cycles, spectral_cycles, total
from ...core.fatigue.equivalent import equivalent
from ...core.fatigue.load_cases import FatigueModel
from ...core.fatigue.simulated import rainflow_cycles
from ...core.fatigue.spectral import Estimator
from ...core.loads.moments import MomentTables, moment_tables
from ...core.loads.transfer import LoadModel
from ...core.metocean.record import MetoceanRecord
from ...core.metocean.sets import SeaStates, by_calendar_year, by_wind_bin
from ..engine.cached_task import Job, stream, task
from ..loads.response import stored_rotor_runs

# Series in a whole set, which keep the scatter of its rainflow damage near 1%.
_LEAST_SERIES = 300


@dataclass(frozen=True)
class Counting:
    estimator: Estimator
    rainflow_seed: int | None = None
    """None for the spectral method."""
    series: int | None = None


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
def estimate_cycles(model: FatigueModel, states: SeaStates, estimator: Estimator) -> Cycles:
    tables = response_tables(model.loads, model.wind_std, model.sections, False, model.strongest_std)
    return spectral_cycles(model, tables, states, estimator).compact()


@task("rainflow {states.label}")
def simulate_cycles(model: FatigueModel, states: SeaStates, seed: int, series: int) -> Cycles:
    return rainflow_cycles(model, states, seed, series, stored_rotor_runs).compact()


@task("trial cycles {states.label}")
def trial_cycles(model: FatigueModel, states: SeaStates, estimator: Estimator) -> Cycles:
    """A whole set in one task, for one point of a search: no other point can reuse its parts."""
    tables = moment_tables(
        model.loads, model.wind_std, model.sections, stored_rotor_runs, False, model.strongest_std
    )
    return spectral_cycles(model, tables, states, estimator).merged()


@task("fit the equivalent sea states")
def fit_equivalent(model: FatigueModel, record: MetoceanRecord, estimator: Estimator) -> SeaStates:
    return equivalent(model, record, estimator, stored_rotor_runs)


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


def _estimates(model: FatigueModel, states: SeaStates, counting: Counting) -> Iterator[Job[Cycles]]:
    for block in [states] if states.rows.time is None else by_calendar_year(states):
        yield estimate_cycles.job(model, block, counting.estimator)


def _simulations(model: FatigueModel, states: SeaStates, counting: Counting) -> Iterator[Job[Cycles]]:
    series = counting.series or -(-_LEAST_SERIES // len(states.rows))
    for block in by_wind_bin(states) if states.rows.time is None else by_calendar_year(states):
        yield simulate_cycles.job(model.at_mudline(), block, counting.rainflow_seed or 0, series)
