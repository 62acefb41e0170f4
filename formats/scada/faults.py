"""Readings that are numbers and yet no measurements. Taken as they stand, each would hide damage."""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Array

_SECONDS_AT_ZERO, _SECONDS_FROZEN = 12 * 3600, 48 * 3600
# Offshore the median turbulence intensity is 0.05 to 0.1, and more behind a rotor.
_LEAST_INTENSITY, _STEADY_WIND = 0.025, 5.0
_SHORTEST_FOR_TURBULENCE = 300
_LEAST_ROWS, _MANY_STOPS_WITH_POWER = 36, 0.5


def credible_columns(
    columns: dict[str, Array], turbine: Array, time: Array, period: int, where: Callable[[str, int], str]
) -> tuple[dict[str, Array], list[str]]:
    """With NaN for what was not measured; and warnings. `where` names a column's cell in a row."""
    kept, warnings = dict(columns), []
    if "wind_speed" in kept:
        stuck, blank = _stuck_rows(kept, turbine, time, period)
        if stuck.any():
            row = int(stuck.argmax())
            warnings.append(
                f"{where('wind_speed', row)} stays at {kept['wind_speed'][row]:g} m/s for long, as "
                f"with a dead anemometer or a lost link. {stuck.sum():,} such rows are filled in."
            )
            for name in kept.keys() & {"wind_speed", "wind_std", "wind_direction", "power"}:
                kept[name] = np.where(blank if name == "power" else stuck, np.nan, kept[name])
    if "wind_std" in kept and (fault := _turbulence_fault(kept, period)):
        warnings.append(f"{where('wind_std', 0)} {fault} The site's turbulence is used instead.")
        del kept["wind_std"]
    if {"running", "power"} <= kept.keys() and len(rows := _stops_with_power(kept)):
        warnings.append(
            f"{where('running', int(rows[0]))} shows a stop beside much power, as in {len(rows):,} rows, "
            "which count as idling. Check `stop_status`, or `columns`."
        )
    return kept, warnings


def _stuck_rows(columns: dict[str, Array], turbine: Array, time: Array, period: int) -> tuple[Array, Array]:
    """Those whose wind has stood still for long, and those of them whose power has too.

    A wind that repeats as a rule, as one copied from a coarser record does, is stuck only at zero.
    """
    order = np.lexsort((time, turbine))
    speed, power = columns["wind_speed"][order], columns.get("power", np.zeros(len(order)))[order]
    begins = np.r_[True, (np.diff(speed) != 0) | (np.diff(turbine[order]) != 0)]
    firsts, run = np.flatnonzero(begins), np.cumsum(begins) - 1
    lengths = np.bincount(run)
    owner, held = turbine[order][firsts], speed[firsts]
    is_lively = np.bincount(owner, np.where(lengths == 1, 1, -1) * np.isfinite(held))[owner] > 0
    longest = np.where(held == 0, _SECONDS_AT_ZERO, np.where(is_lively, _SECONDS_FROZEN, np.inf))
    is_stuck = (lengths * period > longest) & (lengths > 2)
    is_blank = is_stuck & (np.fmax.reduceat(power, firsts) == np.fmin.reduceat(power, firsts))
    by_row = np.empty_like(run)
    by_row[order] = run
    return is_stuck[by_row], is_blank[by_row]


def _turbulence_fault(columns: dict[str, Array], period: int) -> str | None:
    if period < _SHORTEST_FOR_TURBULENCE:
        return f"is of rows of {period} s, and so lacks the slower gusts."
    std = columns["wind_std"]
    speed = columns.get("wind_speed", np.zeros(len(std)))
    windy = (speed > _STEADY_WIND) & (std > 0)
    if windy.any() and (usual := float(np.median(std[windy] / speed[windy]))) < _LEAST_INTENSITY:
        return (
            f"is mostly {usual:.1%} of the wind, which is not credible. If it is an intensity, set "
            "`columns.turbulence_intensity` to it and `columns.wind_std` to null."
        )
    return None


def _stops_with_power(columns: dict[str, Array]) -> Array:
    """None where they are few: a period that a stop begins or ends in has power."""
    stopped, power = columns["running"] == 0, np.nan_to_num(columns["power"])
    rows = np.flatnonzero(stopped & (power > max(0.1 * power.max(), 0)))
    return rows if len(rows) >= max(_LEAST_ROWS, _MANY_STOPS_WITH_POWER * stopped.sum()) else rows[:0]
