"""A few rows of a record, weighted to do the whole record's damage.

They are fitted at every point around the section, for S-N curves of several shapes, and with the first
frequency 5% lower and higher. So they belong to no one curve, and survive a change of the design.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..loads.moments import MomentTables, moment_tables
from ..loads.wind_tables import RotorRuns, rotor_runs
from ..metocean.record import MetoceanRecord
from ..metocean.sets import SeaStates
from .circumference import FORE_AFT, POINTS
from .cycles import tally_states
from .histograms import RANGES
from .load_cases import FatigueModel
from .spectral import Estimator, range_histogram

_STATES = 12
_CANDIDATES = 600
# The first frequency's factor, and the weight in the fit.
_SHIFTS = ((1.0, 2.0), (0.95, 1.0), (1.05, 1.0))
_TIME_WEIGHT = 30.0


def equivalent(
    model: FatigueModel, record: MetoceanRecord, estimator: Estimator, runs: RotorRuns = rotor_runs
) -> SeaStates:
    """Twelve rows, or fewer where fewer do. The fit is at the mudline and the most stressed section above."""
    lever = model.loads.structure.hub_height - model.sections
    model = replace(model, sections=model.sections[[0, 1 + (lever / model.section_moduli)[1:].argmax()]])
    candidates = _candidates(record)
    # Each row of `shares` is a quantity to match, if a candidate took all of the time.
    shares, wanted = [np.full((1, len(candidates)), _TIME_WEIGHT)], [np.array([_TIME_WEIGHT])]
    for shift, weight in _SHIFTS:
        shifted = _stiffened(model, shift**2)
        tables = moment_tables(
            shifted.loads, shifted.wind_std, shifted.sections, runs, False, model.strongest_std
        )
        groups = [record, *(record.select(slice(row, row + 1)) for row in candidates)]
        counts = np.array([_hourly_cycles(shifted, tables, rows, estimator) for rows in groups])
        for section, importance in enumerate((weight, weight / 4)):
            damage = importance * _relative_damage(counts[:, section])
            shares.append(damage[1:].T)
            wanted.append(damage[0])
    chosen, weights = _sparse_fit(np.vstack(shares), np.concatenate(wanted))
    order = np.argsort(record["wind_speed"][candidates[chosen]], kind="stable")
    hours = record.hours.sum() * weights[order] / weights.sum()
    return SeaStates("equivalent", replace(record.select(candidates[chosen][order]), hours=hours, time=None))


def _hourly_cycles(
    model: FatigueModel, tables: MomentTables, rows: MetoceanRecord, estimator: Estimator
) -> Array:
    return range_histogram(tally_states(model, tables, rows, estimator).sum(axis=0)) / rows.hours.sum()


def _relative_damage(counts: Array) -> Array:
    """For each row of `counts`, the damage by point and curve, in units of the first row's."""
    damage = counts @ _curves(counts[0].sum(axis=0))
    # The fore-aft point is one against eight, and counts double.
    unit = np.where(np.arange(POINTS)[:, None] < FORE_AFT, damage[0, :FORE_AFT].max(axis=0), damage[0] / 2)
    return np.divide(damage, unit, out=np.zeros_like(damage), where=unit > 0).reshape(len(counts), -1)


def _stiffened(model: FatigueModel, factor: float) -> FatigueModel:
    tube = model.loads.structure
    tube = replace(tube, youngs_modulus=factor * tube.youngs_modulus, flexibility=tube.flexibility / factor)
    return replace(model, loads=replace(model.loads, structure=tube))


def _candidates(record: MetoceanRecord) -> Array:
    """Rows spread evenly through the record's time, and through measures of its severity."""
    if len(record) <= _CANDIDATES:
        return np.arange(len(record))
    severities = (1.0, record["hs"] ** 2, record["hs"] ** 4, record["wind_speed"] ** 3)
    steps = (np.arange(_CANDIDATES // len(severities)) + 0.5) * len(severities) / _CANDIDATES
    sums = [np.cumsum(record.hours * severity) for severity in severities]
    return np.unique([np.searchsorted(running, steps * running[-1]) for running in sums])


def _curves(counts: Array) -> Array:
    """Damage of a cycle (RANGES, curves): slopes 3 and 5, and both with the knee amid the damage."""
    curves = [RANGES**3, RANGES**5]
    for single in curves[:2]:
        running = np.cumsum(np.maximum(counts, 0) * single)
        knee = RANGES[np.searchsorted(running, running[-1] / 2)]
        curves.append(RANGES**3 * np.minimum(RANGES / knee, 1) ** 2)
    return np.array(curves).T


def _sparse_fit(columns: Array, wanted: Array) -> tuple[Array, Array]:
    """A few columns and positive weights whose sum is near `wanted`: added greedily, then exchanged."""
    from scipy.optimize import nnls

    lengths = np.linalg.norm(columns, axis=0)
    columns = columns / lengths

    def with_one_more(chosen: list[int]) -> tuple[float, list[int]]:
        basis = np.linalg.qr(columns[:, chosen])[0]
        free = columns - basis @ (basis.T @ columns)
        gain = wanted @ free / np.maximum(np.linalg.norm(free, axis=0), 1e-6)
        trials = [list(dict.fromkeys([*chosen, int(column)])) for column in np.argsort(-gain)[:12]]
        fits = [(*nnls(columns[:, trial], wanted), trial) for trial in trials]
        weights, miss, best = min(fits, key=lambda fit: fit[1])
        return miss, [column for column, weight in zip(best, weights, strict=True) if weight > 0]

    miss, chosen = np.inf, []
    for step in range(10 * _STATES):
        kept = chosen if len(chosen) < _STATES else [c for i, c in enumerate(chosen) if i != step % _STATES]
        trial_miss, trial = with_one_more(kept)
        if trial_miss < miss - 1e-9:
            miss, chosen = trial_miss, trial
    return np.array(chosen), nnls(columns[:, chosen], wanted)[0] / lengths[chosen]
