"""A farm's positions from a table. A faulty row spoils only its own position."""

from dataclasses import dataclass, replace

import numpy as np

from ...configs.studies.design import MOST_POSITIONS
from ...core.errors import InputError
from ..tabular.table import Table

_NAMES = ("name", "id", "position", "turbine", "label", "wtg")
_NUMBERS = {
    "x": ("x", "easting", "east"),
    "y": ("y", "northing", "north"),
    "water_depth": ("water_depth", "depth"),
}
_SOILS = ("soil", "soil_file", "cpt")


@dataclass(frozen=True)
class PositionRow:
    name: str
    x: float
    y: float
    water_depth: float
    """Any of the three may be NaN, with a `fault`."""
    soil: str = ""
    """A file, as the table names it."""
    fault: str = ""


@dataclass(frozen=True)
class PositionRows:
    rows: list[PositionRow]
    warnings: list[str]


def read_positions(table: Table) -> PositionRows:
    require_count(len(table), table.source)
    whole = table.select(~table.ragged)
    if not len(whole):
        table.refuse_ragged()
    found = {key: _numbers(whole, names) for key, names in _NUMBERS.items()}
    names = whole.text(*_NAMES) if whole.has(*_NAMES) else [""] * len(whole)
    soils = whole.text(*_SOILS) if whole.has(*_SOILS) else [""] * len(whole)
    rows, own = [], np.cumsum(~table.ragged) - 1
    for index, (row, is_ragged) in enumerate(zip(own.tolist(), table.ragged.tolist(), strict=True)):
        if is_ragged:
            fault = f"{table.where(index)}: this row does not have the table's {len(table.names)} cells."
            rows.append(PositionRow(f"row {index + 1}", np.nan, np.nan, np.nan, fault=fault))
            continue
        values = {key: float(column[row]) for key, column in found.items()}
        missing = next((key for key, value in values.items() if np.isnan(value)), None)
        fault = f"{table.where(index)}: `{missing}` is not a number. Correct it." if missing else ""
        name = names[row].strip()[:80] or f"row {index + 1}"
        rows.append(PositionRow(name, *values.values(), soil=soils[row].strip(), fault=fault))
    used = {whole.index(*each) for each in (_NAMES, _SOILS, *_NUMBERS.values()) if whole.has(*each)}
    others = [f"`{table.label(index)}`" for index in range(len(table.names)) if index not in used]
    unread = [f"{table.source}: not read: {', '.join(others[:12])}."] if others else []
    return as_depths(PositionRows(rows, [*table.warnings, *unread]), table.source)


def require_count(count: int, source: str) -> None:
    if not 0 < count <= MOST_POSITIONS:
        raise InputError(f"{source} has {count:,} positions. A farm takes 1 to {MOST_POSITIONS:,}.")


def as_depths(found: PositionRows, source: str) -> PositionRows:
    depths = [row.water_depth for row in found.rows if not np.isnan(row.water_depth)]
    if not depths or max(depths) >= 0:
        return found
    rows = [replace(row, water_depth=-row.water_depth) for row in found.rows]
    return PositionRows(
        rows, [*found.warnings, f"{source}: every depth is negative, and is read as a level."]
    )


def _numbers(table: Table, names: tuple[str, ...]) -> np.ndarray:
    """NaN where a cell is empty or is no number."""
    index = table.index(*names)
    _, unreadable = table.cells[index].numbers(unit=table.unit(index, "m"))
    values = np.full(len(table), np.nan)
    readable = table if unreadable.all() else table.select(~unreadable)
    values[~unreadable] = readable.column(index, unit="m", allow_missing=True)
    return values
