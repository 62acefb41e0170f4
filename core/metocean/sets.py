"""Smaller descriptions of a record: the 4D scatter and the lumped states of Peeringa & Bedon, chapter 2."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Array
from .record import MetoceanRecord

WIND_BINS = np.arange(0.0, 32.0, 2.0)
"""Lower edges in m/s. The last bin is open."""


@dataclass(frozen=True)
class SeaStates:
    """Rows to compute. With a `rose` their wind comes from north, and each stands for every direction."""

    label: str
    rows: MetoceanRecord
    rose: Array | None = None
    """(WIND_BINS, 360): the share of a wind bin's time with the wind from each whole degree."""


def wind_bin(wind_speed: Array) -> Array:
    return np.searchsorted(WIND_BINS, wind_speed, side="right") - 1


def by_calendar_year(states: SeaStates) -> list[SeaStates]:
    """Blocks that each depend on their own rows alone."""
    years = states.rows["time"].astype("datetime64[Y]")
    return [SeaStates(str(year), states.rows.select(years == year), states.rose) for year in np.unique(years)]


def by_runs_of_years(states: SeaStates, most_rows: int) -> list[SeaStates]:
    """Whole calendar years, and the last by itself: a new day changes no other block."""
    years = states.rows["time"].astype("datetime64[Y]")
    starts = np.flatnonzero(np.r_[True, years[1:] != years[:-1]])
    cuts = [0]
    for start, stop in pairwise(starts):
        if stop - cuts[-1] > most_rows:
            cuts.append(int(start))
    return [
        SeaStates(
            " to ".join(map(str, np.unique(years[[start, stop - 1]]))),
            states.rows.select(slice(start, stop)),
            states.rose,
        )
        for start, stop in pairwise(np.unique([*cuts, starts[-1], len(years)]))
    ]


def by_wind_bin(states: SeaStates) -> list[SeaStates]:
    bins = wind_bin(states.rows["wind_speed"])
    return [
        SeaStates(
            f"{states.label} from {WIND_BINS[index]:g} m/s", states.rows.select(bins == index), states.rose
        )
        for index in np.unique(bins)
    ]


def scatter(record: MetoceanRecord, operating: Array) -> SeaStates:
    """Cells of 2 m/s, 0.5 m, 0.5 s and 30° of misalignment, each at the mean of its rows.

    Unlike the paper's it keeps the winds in which the rotor idles, in cells apart from the `operating` rows.
    """
    misalignment = (record["wave_direction"] - record["wind_direction"] + 15) % 360 - 15
    indices = np.array(
        [
            wind_bin(record["wind_speed"]),
            operating,
            np.floor(record["hs"] / 0.5 + 0.5),
            np.floor(record["tp"] / 0.5 + 0.5),
            np.floor(misalignment / 30 + 0.5),
        ],
        dtype=int,
    )
    cell = np.unique(np.ravel_multi_index(tuple(indices), indices.max(axis=1) + 1), return_inverse=True)[1]
    hours = np.bincount(cell, record.hours)

    def mean(values: Array) -> Array:
        # Rounded, so that a cell of equal winds stays on its side of cut-in and cut-out.
        return np.round(np.bincount(cell, record.hours * values) / hours, 9)

    rows = MetoceanRecord(
        hours=hours,
        wind_speed=mean(record["wind_speed"]),
        wind_direction=np.zeros(len(hours)),
        hs=np.sqrt(mean(record["hs"] ** 2)),
        tp=mean(record["tp"]),
        wave_direction=mean(misalignment) % 360,
    )
    return SeaStates("scatter", _derived(rows, record), _rose(record, wind_bin(record["wind_speed"])))


def lumped(record: MetoceanRecord) -> SeaStates:
    """For each wind of 3, 5 … 25 m/s, its commonest Hs and that height's commonest Tp, along the wind.

    The first and the last state also take the time of all lighter and all stronger winds.
    """
    speed, hs, tp, hours = record["wind_speed"], record["hs"], record["tp"], record.hours
    bins = wind_bin(speed)
    groups, heights, periods = np.clip(bins, 1, 12), (hs / 0.25).astype(int), tp.astype(int)
    states, rose_bins = [], np.empty_like(bins)
    for group in np.unique(groups):
        members = groups == group
        typical = bins == group if (bins == group).any() else members
        at_height = heights == np.bincount(heights[typical], hours[typical]).argmax()
        at_period = at_height & (periods == np.bincount(periods[at_height], hours[at_height]).argmax())
        chosen = ((speed, typical), (hs, typical & at_height), (tp, at_period))
        means = np.round([np.average(values[rows], weights=hours[rows]) for values, rows in chosen], 9)
        states.append([hours[members].sum(), *means])
        rose_bins[members] = wind_bin(means[:1])
    hours, speed, hs, tp = np.array(states).T
    north = np.zeros(len(hours))
    rows = MetoceanRecord(
        hours=hours,
        wind_speed=speed,
        wind_direction=north,
        hs=hs,
        tp=tp,
        wave_direction=north,
    )
    return SeaStates("lumped", _derived(rows, record), _rose(record, rose_bins))


def _derived(rows: MetoceanRecord, record: MetoceanRecord) -> MetoceanRecord:
    """Their wind sea and swell are unknown, so that their total sea acts."""
    parts = [f"{name}_{part}" for name in ("hs", "tp") for part in ("wind_sea", "swell")]
    unknown: dict[str, Any] = {
        name: np.full(len(rows), np.nan) for name in parts if getattr(record, name) is not None
    }
    return replace(rows, wind_direction_assumed=record.wind_direction_assumed, **unknown)


def _rose(record: MetoceanRecord, bins: Array) -> Array:
    sector = np.rint(record["wind_direction"]).astype(int) % 360
    hours = np.bincount(bins * 360 + sector, record.hours, 360 * len(WIND_BINS)).reshape(-1, 360)
    return hours / np.maximum(hours.sum(axis=1, keepdims=True), 1e-300)
