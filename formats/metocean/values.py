"""One column as a variable in SI units, without its missing-value codes and impossible values."""

import re
from dataclasses import dataclass

import numpy as np

from ...configs.metocean import MetoceanFile
from ...core.arrays import Array
from ...core.errors import InputError
from ..files.ambiguity import AmbiguityError
from ..tabular.table import Table
from ..tabular.units import conversion
from .names import UNITS, Meaning

# Well above any storm on record, so that a hurricane is kept.
_LARGEST = {"m/s": 120.0, "m": 30.0, "s": 40.0, "deg": 360.0, "-": np.inf}
_HIGH_MEAN = {"wind_speed": 14.0, "hs": 4.5}  # above that of any site
_NINES = (9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 99999, 32767)
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
# After a number it is the unit of that number, such as the site's depth.
_UNIT_IN_TITLE = re.compile(r"(?i)(?<![\w/])(?<!\d )(knots?|kts?|km/h|mph|feet|ft|cm)(?![\w/])(?!\W{1,4}\d)")
_USUAL_UNITS = {
    "m/s": "m/s, knots, km/h or mph",
    "m": "m, cm or ft",
    "s": "s",
    "deg": "deg or rad",
    "-": "- or %",
}


@dataclass(frozen=True)
class Reading:
    """A variable of one file. `values` is NaN wherever the file has none that can be used."""

    values: Array
    column: str
    number: int  # of the column, from 1
    unit: str  # as the file or the user states it; empty if assumed
    scale: float  # from that unit to SI
    height: float | None = None
    going_to: bool = False
    is_blank: bool = False  # no cell holds anything, not even a code


def _codes(raw: Array, scale: float, unit: str) -> Array:
    """Which values are codes for a missing one. They differ by column: 99 is a real direction."""
    size = np.abs(raw)
    nines = np.isin(np.round(np.minimum(size, 1e9), 3), (*_NINES, 1e9))
    if unit == "deg":
        signed = len(np.unique(raw[raw < 0])) > 5  # from -180 to 180
        negative = (raw < 0) & (nines | np.isin(raw, (-1, -9))) & (not signed)
        return negative | (nines & (size * scale > 360))
    codes = nines & (size * scale > 0.75 * _LARGEST[unit])
    ordinary = size[~nines & (size * scale <= _LARGEST[unit])]
    if unit == "s" or len(ordinary) < 2:
        return codes
    # 9.99 m or 99 knots can be real, but not far above all other values, or far more often than its like.
    for value in np.unique(size[nines & ~codes]):
        count, alike = np.sum(size == value), np.sum(np.abs(ordinary - value) < 0.1 * value)
        stands_out = value > max(1.4 * ordinary.max(), 0.2 * _LARGEST[unit] / scale)
        if stands_out or count >= 5 + 3 * alike:
            codes |= size == value
    return codes


def _numbers(table: Table, index: int, unit: str, stated: str, scale: float) -> tuple[Array, Array]:
    raw, unreadable = table.cells[index].numbers(_LARGEST[unit] / scale, stated)
    if unit == "deg" and unreadable.any():
        points = {name: 22.5 * step for step, name in enumerate(_COMPASS.split())}
        named = np.array(
            [points.get(text.upper(), np.nan) for text in table.cells[index].strings.to_pylist()]
        )
        return np.where(unreadable, named, raw), unreadable & np.isnan(named)
    return raw, unreadable


def _doubt_unit(table: Table, label: str, variable: str, known: Array, warnings: list[str]) -> None:
    """Values that fit the assumed unit badly."""
    key = f"`units.{variable}`"
    for word in _UNIT_IN_TITLE.findall(" ".join(table.preamble)):
        if conversion(word, UNITS[variable]):
            raise AmbiguityError(
                f"{table.source}: `{label}` states no unit, but the text above the table speaks of {word}. "
                f"Set {key} to {_USUAL_UNITS[UNITS[variable]]}.",
                {"units": {variable: word}},
            )
    if UNITS[variable] == "deg" and len(np.unique(known)) > 15 and np.abs(known).max() < 6.3:
        raise AmbiguityError(
            f"{table.source}: `{label}` never exceeds 2π, so it may be in radians. Set {key} to rad or deg.",
            {"units": {variable: "rad"}},
        )
    if variable == "turbulence_intensity" and len(known) and np.median(known) > 1:
        raise AmbiguityError(
            f"{table.source}: `{label}` is mostly above 1. If it is in percent, set {key} to '%'.",
            {"units": {variable: "%"}},
        )
    if (
        len(known) >= 200
        and table.format != "scatter table"
        and known.mean() > _HIGH_MEAN.get(variable, np.inf)
    ):
        warnings.append(
            f"`{label}` states no unit and is read as {UNITS[variable]}, which makes its mean unusually "
            f"high. Confirm or correct that with {key}."
        )


def _unit(table: Table, label: str, meaning: Meaning, source: MetoceanFile) -> tuple[str, float]:
    """The unit that the user or else the file states, and its size in SI."""
    variable, unit = meaning.variable, UNITS[meaning.variable]
    given: dict[str, str] = {str(name): text for name, text in source.units.items()}
    stated = given.get(variable) or meaning.unit or (given.get("wind_speed", "") if unit == "m/s" else "")
    scale = conversion(stated, unit) if stated and variable != "probability" else 1.0
    if scale is None:
        raise AmbiguityError(
            f"{table.source}: `{stated}` is no known unit for `{label}` as {variable}. Set "
            f"`units.{variable}` to {_USUAL_UNITS[unit]}, or name another column in `columns.{variable}`.",
            {} if variable in given else {"columns": {variable: None}},
        )
    return stated, scale


def _refuse_other_quantity(
    table: Table, index: int, variable: str, values: Array, impossible: Array, unreadable: Array
) -> None:
    """Refuse a column too much of which is wrong for single faults to explain."""
    label, unit, present = table.label(index), UNITS[variable], np.count_nonzero(~np.isnan(values))
    if unreadable.sum() > max(present, 2):
        row = int(unreadable.argmax())
        raise InputError(
            f"{table.where(row)}: `{label}` is `{table.cells[index].text(row)}`, and most of that column is "
            f"no number. Correct it, or set `columns.{variable}`."
        )
    # A few values below zero are noise about it; a few that are too large point to another unit.
    too_many = np.sum(impossible & (values > 0)) > 0.05 * present or impossible.sum() > 0.2 * present
    if too_many and len(np.unique(values[impossible])) > 2:
        row = int(impossible.argmax())
        in_cm = unit == "m" and not table.units[index] and values[row] > 0
        raise AmbiguityError(
            f"{table.where(row)}: `{label}` reads as {values[row]:g} {unit}, and "
            f"{impossible.sum() / present:.0%} of it is impossible for {variable}. Set `units.{variable}`, "
            f"`missing.{variable}` or `columns.{variable}`.",
            {"units": {variable: "cm"}} if in_cm else {"columns": {variable: None}},
        )
    if unit == "s" and (values > 0).any() and np.median(values[values > 0]) < 1:
        raise AmbiguityError(
            f"{table.source}: `{label}` is too small to be a wave period. Set `columns.{variable}` to "
            "another column, or to null.",
            {"columns": {variable: None}},
        )


def read_values(
    table: Table, index: int, meaning: Meaning, source: MetoceanFile, warnings: list[str]
) -> Reading:
    variable, label, unit = meaning.variable, table.label(index), UNITS[meaning.variable]
    stated, scale = _unit(table, label, meaning, source)
    raw, unreadable = _numbers(table, index, unit, stated, scale)
    listed = np.isin(raw, next((codes for name, codes in source.missing.items() if name == variable), []))
    coded = ~listed & (variable != "probability" and _codes(raw, scale, unit))
    values = np.where(listed | coded, np.nan, raw * scale)
    least = -_LARGEST[unit] if variable in ("wind_u", "wind_v") else -180 if unit == "deg" else 0
    impossible = (values < least) | (values > _LARGEST[unit] + 1e-6)
    # Angles that were added or interpolated may run on past north. A fault would repeat one or two values.
    turned = impossible & (unit == "deg") & (values >= -360) & (values <= 720)
    if len(np.unique(values[turned])) > 2:
        values[turned] %= 360
        impossible &= ~turned
        warnings.append(f"{turned.sum():,} values of `{label}` lie beyond a full turn and are wrapped.")
    _refuse_other_quantity(table, index, variable, values, impossible, unreadable)
    values[impossible] = np.nan
    doubtful = coded & (raw > 0) & (raw * scale < 0.75 * _LARGEST[unit])
    faults = {"no number": unreadable, "impossible": impossible, "taken for a missing-value code": doubtful}
    for fault, rows in faults.items():
        if rows.any():
            row = int(rows.argmax())
            more = f", like {rows.sum() - 1:,} more of its values" if rows.sum() > 1 else ""
            cell = table.cells[index].text(row)
            warnings.append(f"{table.where(row)}: `{cell}` in `{label}` is {fault} and is left out{more}.")
    if not stated:
        _doubt_unit(table, label, variable, values[~np.isnan(values)], warnings)
    is_blank = bool(np.isnan(raw).all()) and not any(table.cells[index].strings.to_pylist())
    return Reading(values, label, index + 1, stated, scale, meaning.height, meaning.going_to, is_blank)
