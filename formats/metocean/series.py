"""One file of wind and waves, row for row as it stands."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...configs.metocean import MetoceanFile
from ...core.arrays import Array
from ...core.errors import InputError
from ..files.paths import data_files
from ..tabular.read import read_table
from ..tabular.table import Table, plain_name
from ..tabular.units import conversion
from .clock import chosen_column, column_times, read_clock
from .columns import choose_columns, format_name
from .names import Meaning
from .netcdf import is_netcdf, read_netcdf
from .scatter import unfold_scatter
from .values import Reading, read_values


@dataclass(frozen=True)
class Series:
    """Rows in the file's order, repeats included, with its own wind height and direction convention."""

    source: str
    format: str
    names: list[str]  # of all the file's columns
    lines: Array
    time: Array | None
    time_columns: list[int]
    readings: dict[str, Reading]
    faults: dict[str, Array]  # rows that cannot be used at all, by reason
    absent: dict[str, str]  # for each of the user's `columns` that this file lacks, the complaint
    warnings: list[str]
    notes: list[str]

    def __len__(self) -> int:
        return len(self.lines)


def source_files(source: MetoceanFile) -> list[Path]:
    patterns = [source.file] if isinstance(source.file, str) else source.file
    excluded = data_files(source.exclude) if source.exclude else []
    files = dict.fromkeys(file for pattern in patterns for file in data_files(pattern))
    data = [file for file in files if file not in excluded]
    return data or list(files)


def open_table(path: Path, source: MetoceanFile) -> Table:
    if is_netcdf(path):
        return read_netcdf(path, source.position)
    table = read_table(path, source)
    return unfold_scatter(table, source) or table


def _excluded(source: MetoceanFile, time: Array, column: str, names: list[str], warnings: list[str]) -> Array:
    """Which rows of a column lie in a period that the user's list rules out, its ends included."""
    rows = np.zeros(len(time), dtype=bool)
    for path in data_files(source.exclude or ""):
        periods = read_table(path)
        periods.refuse_ragged()
        starts = column_times(periods, periods.index("start", "from", "date from"), source)
        stops = column_times(periods, periods.index("stop", "end", "to", "date to"), source)
        sensors = periods.text("sensor") if periods.has("sensor") else ["all"] * len(periods)
        for row, (sensor, start, stop) in enumerate(
            zip(map(plain_name, sensors), starts, stops, strict=True)
        ):
            if not start <= stop:
                raise InputError(f"{periods.where(row)}: give the period a start and a later stop.")
            if sensor != "all" and not any(plain_name(name).startswith(sensor) for name in names):
                warnings.append(f"{periods.where(row)}: no column's name begins with `{sensor}`.")
            if sensor == "all" or plain_name(column).startswith(sensor):
                rows |= (time >= start) & (time <= stop)
    return rows


def _absent_columns(table: Table, source: MetoceanFile) -> dict[str, str]:
    absent = {}
    for key, choice in source.columns.items():
        try:
            if choice is not None:
                chosen_column(table, key, choice)
        except InputError as error:
            absent[key] = str(error)
    return absent


def check_named_columns(files: Sequence[Series]) -> None:
    """Refuse a column that the user named and no file has. Wind and waves may be in separate files."""
    for key, complaint in files[0].absent.items():
        if all(key in series.absent for series in files):
            raise InputError(complaint)


def _deviation_in_speeds_unit(
    table: Table, chosen: dict[str, tuple[int, Meaning]], source: MetoceanFile, warnings: list[str]
) -> dict[str, tuple[int, Meaning]]:
    """A `wind_std` that states no unit has that in its speed's header, as it has that in `units`."""
    if not {"wind_speed", "wind_std"} <= chosen.keys() or {"wind_speed", "wind_std"} & source.units.keys():
        return {}
    (index, deviation), unit = chosen["wind_std"], chosen["wind_speed"][1].unit
    if deviation.unit or conversion(unit, "m/s") in (None, 1):
        return {}
    warnings.append(
        f"`{table.label(index)}` states no unit and is read in {unit}, as the wind speed is. Confirm or "
        "correct that with `units.wind_std`."
    )
    return {"wind_std": (index, replace(deviation, unit=unit))}


def read_series(
    table: Table, source: MetoceanFile, wanted: Collection[str], hub_height: float | None
) -> Series:
    """The wanted variables that a table has. Of several heights, the wind nearest the hub."""
    if table.ragged.sum() > max(1, 0.02 * len(table)) or table.ragged.all():
        table.refuse_ragged()
    warnings = list(table.warnings)
    absent = _absent_columns(table, source)
    columns = {key: None if key in absent else choice for key, choice in source.columns.items()}
    if "time" in absent:
        del columns["time"]
    source = source.model_copy(update={"columns": columns})
    clock = read_clock(table, source)
    wanted = {*wanted} - {"probability"} if clock else {*wanted, "probability"}
    chosen = choose_columns(table, source, wanted, hub_height, warnings)
    chosen |= _deviation_in_speeds_unit(table, chosen, source, warnings)
    readings = {
        variable: read_values(table, index, replace(meaning, variable=variable), source, warnings)
        for variable, (index, meaning) in chosen.items()
    }
    notes = list(table.preamble) if table.format == "NetCDF" else []
    faults = {"with the wrong number of cells": table.ragged}
    if clock:
        faults["without a readable time"] = np.isnat(clock.time) & ~table.ragged
    if clock and source.exclude:
        for variable, reading in readings.items():
            rows = _excluded(source, clock.time, reading.column, table.names, warnings)
            readings[variable] = replace(reading, values=np.where(rows, np.nan, reading.values))
            notes += (
                [f"`exclude` rules out {rows.sum():,} values of `{reading.column}`."] if rows.any() else []
            )
    return Series(
        source=table.source,
        format=format_name(table),
        names=table.names,
        lines=table.lines,
        time=clock.time if clock else None,
        time_columns=clock.columns if clock else [],
        readings=readings,
        faults=faults,
        absent=absent,
        warnings=warnings + (clock.warnings if clock else []),
        notes=notes,
    )
