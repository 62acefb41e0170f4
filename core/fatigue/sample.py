"""A few thousand rows of a long record, weighted to do the damage of all of them.

A sketch of every row's damage tells how much it matters. Rows are drawn in proportion to that, and their
hours are then calibrated (Deville and Särndal, 1992) until the sample has the record's sketched damage at
each place and bearing. Only the sketch's small error is then left to chance, and the sample averages it.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..loads.moments import MomentTables
from ..metocean.record import MetoceanRecord
from ..metocean.sets import WIND_BINS, wind_bin
from .load_cases import FatigueModel
from .sketch import sketched_damage
from .spectral import Estimator

SAMPLE_SIZE = 4000

# A blend of the sketch's columns that varies by less than the root of this is not calibrated.
_RIDGE = 1e-4
# An error in the total time would pass into every damage.
_TIME_WEIGHT = 30.0


def is_long(record: MetoceanRecord) -> bool:
    """Whether a sample saves enough to be worth drawing."""
    return record.time is not None and len(record) > 3 * SAMPLE_SIZE


def weighted_sample(
    model: FatigueModel,
    tables: MomentTables,
    record: MetoceanRecord,
    estimator: Estimator,
    size: int = SAMPLE_SIZE,
) -> MetoceanRecord:
    """About `size` rows in their order, with the hours of all. A record that is no longer stays whole."""
    if len(record) <= size:
        return record
    damage = sketched_damage(model, tables, record, estimator)
    damage /= np.maximum(damage.sum(axis=0, dtype=float), 1e-30).astype(np.float32)
    shares, time = damage.reshape(len(record), -1), record.hours / record.hours.sum()
    weight = np.sqrt(np.einsum("rk,rk->r", shares, shares), dtype=float)
    chance = _chances(weight / weight.sum(initial=1e-30) + 0.2 * time, size)
    drawn = _drawn(chance, _like_rows_together(record))

    # Each wind bin keeps its time and its damage too, for the tables by wind speed.
    bins, binned = wind_bin(record["wind_speed"]), np.column_stack([time, damage[:, 0, 0] + damage[:, 1, 0]])
    in_bin = bins[drawn, None] == np.arange(len(WIND_BINS))
    own = [
        _TIME_WEIGHT * time[drawn, None],
        shares[drawn],
        *(each[drawn, None] * in_bin for each in binned.T),
    ]
    wanted = [
        [_TIME_WEIGHT],
        shares.sum(axis=0, dtype=float),
        *(np.bincount(bins, each, len(WIND_BINS)) for each in binned.T),
    ]
    hours = record.hours[drawn] * _calibrated(np.hstack(own), np.concatenate(wanted), chance[drawn])
    return replace(record.select(drawn), hours=hours * record.hours.sum() / hours.sum())


def _chances(importance: Array, size: int) -> Array:
    """In proportion to `importance`, but at most 1, and `size` in all."""
    chance = importance
    for _ in range(20):
        chance = np.minimum(chance * size / chance.sum(), 1)
    return chance


def _like_rows_together(record: MetoceanRecord) -> Array:
    wind = record["wind_direction"]
    misaligned = np.abs((record["wave_direction"] - wind + 90) % 180 - 90) // 23
    return np.lexsort((record["tp"], misaligned, wind % 180 // 30, wind_bin(record["wind_speed"])))


def _drawn(chance: Array, order: Array) -> Array:
    """Systematic sampling: a row wherever the running sum of the chances passes a half."""
    passed = np.floor(np.cumsum(chance[order]) + 0.5)
    return np.sort(order[np.diff(passed, prepend=0) > 0])


def _calibrated(shares: Array, wanted: Array, chance: Array) -> Array:
    """Positive weights near 1 / `chance` for which the rows of `shares` add up to `wanted`."""
    weights, doubt = 1 / chance, np.sqrt(1 - chance)
    free = shares * (weights * doubt)[:, None]
    inverse = np.linalg.inv(free.T @ free + _RIDGE / len(chance) * np.eye(len(wanted)))
    for _ in range(4):
        step = doubt * (free @ (inverse @ (wanted - weights @ shares)))
        weights = np.clip(weights + step / chance, 0.1 / chance, 4 / chance)
    # In single precision, so that the last digits of a machine's linear algebra do not show.
    return weights.astype(np.float32)
