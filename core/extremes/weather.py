"""A metocean record condensed to the states of the weather that are simulated for extremes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..metocean.record import MetoceanRecord


@dataclass(frozen=True)
class WeatherState:
    """The means of one class of wave height within one bin of wind speed."""

    wind_bin: int
    wave_class: int
    wind_speed: float
    hs: float
    tp: float
    probability: float

    @property
    def name(self) -> str:
        return f"wind {self.wind_speed:.1f} m/s with Hs {self.hs:.1f} m"


def weather_states(
    record: MetoceanRecord,
    cut_in: float,
    cut_out: float,
    width: float,
    wave_quantiles: Sequence[float],
    worst_seas: bool,
) -> list[WeatherState]:
    """Bins of about `width` m/s, none across cut-in or cut-out, each split at quantiles of its own Hs.

    With `worst_seas`, two more classes leave the highest one of n rows: its highest row, and the next √n.
    """
    wind, hs = record["wind_speed"], record["hs"]
    operating = np.linspace(cut_in, cut_out, max(round((cut_out - cut_in) / width), 1) + 1)
    edges = np.r_[operating[:-1], np.arange(np.nextafter(cut_out, np.inf), wind.max(), width)]
    bins = np.searchsorted(edges, wind, side="right")
    states = []
    for wind_bin in np.unique(bins).tolist():
        rows = np.flatnonzero((bins == wind_bin) & (record.hours > 0))
        rows = rows[np.argsort(hs[rows], kind="stable")]
        hours = record.hours[rows]
        classes = np.searchsorted(wave_quantiles, np.cumsum(hours) / hours.sum() - 1e-12)
        if worst_seas and len(rows):
            classes[-1 - math.isqrt(np.count_nonzero(classes == classes[-1]) - 1) :] += 1
            classes[-1] += 1
        states += [_state(record, rows[classes == c], wind_bin, c) for c in np.unique(classes).tolist()]
    return states


def _state(record: MetoceanRecord, rows: Array, wind_bin: int, wave_class: int) -> WeatherState:
    hours = record.hours[rows]
    wind, hs, tp = (
        float(np.average(record[name][rows], weights=hours)) for name in ("wind_speed", "hs", "tp")
    )
    return WeatherState(wind_bin, wave_class, wind, hs, tp, float(hours.sum() / record.hours.sum()))
