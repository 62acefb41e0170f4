"""Which reader a simulator's output file needs."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...configs.table import TableOptions
from ...core.arrays import Array
from ...core.errors import InputError
from ..files.paths import companions
from ..files.text import first_bytes
from ..tabular.read import read_table
from ..tabular.table import Table
from ..tabular.units import conversion
from .bladed import read_bladed
from .channels import TIME_NAMES, Channels, truncated
from .hawc2 import read_hawc2
from .hawc2_hdf5 import is_hawc2_hdf5, read_hawc2_hdf5
from .openfast import read_out, read_outb

_FAST_HEADER = re.compile(rb"redictions were generated|^[ \t]*Time\s.*\n[ \t]*\(s(ec)?\)\s", re.MULTILINE)


def is_simulator_output(path: Path) -> bool:
    """Whether a file is in one of the simulators' own formats, rather than a plain table."""
    return _reader(path) is not None


def is_table_of_moments(table: Table) -> bool:
    """Whether a plain table holds bending moments against a time in seconds."""
    if table.has("fore_aft") and table.has(*TIME_NAMES):
        return True
    has_seconds = any(
        name.lower() in TIME_NAMES and not np.isnan(cells.numbers()[0]).any()
        for name, cells in zip(table.names, table.cells, strict=True)
    )
    return has_seconds and any(conversion(unit, "N m") for unit in table.units)


def read_channels(path: Path, options: TableOptions | None = None) -> Channels:
    """The time series of an OpenFAST, FAST, HAWC2 or Bladed file, or of a table with a time column."""
    reader = _reader(path)
    return reader(path) if reader else _from_table(path, options)


def _reader(path: Path) -> Callable[[Path], Channels] | None:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix == ".outb":
        return read_outb
    if suffix == ".sel" or (suffix == ".dat" and companions(path)):
        return read_hawc2
    if suffix[:2] in (".%", ".$"):
        return read_bladed
    if suffix in (".out", ".txt") and _FAST_HEADER.search(first_bytes(path, 2**16)):
        return read_out
    return read_hawc2_hdf5 if is_hawc2_hdf5(path) else None


def _stamped_seconds(table: Table, index: int) -> Array | None:
    """Seconds from the first row, if a column holds dates or times of day."""
    from ..tabular.dates import elapsed_seconds

    cells = table.cells[index]
    if not cells.is_time and ":" not in cells.text(0):
        return None
    seconds = elapsed_seconds(cells)
    if np.isnan(seconds).any():
        row = int(np.isnan(seconds).argmax())
        raise InputError(
            f"{table.where(row)}: `{cells.text(row)}` is no time. Give `{table.label(index)}` in seconds."
        )
    return seconds


def _from_table(path: Path, options: TableOptions | None) -> Channels:
    table = read_table(path, options)
    table.refuse_ragged()
    if not table.has_header:
        raise truncated(path, "it has no header with the channels' names (or no .sel file, if from HAWC2)")
    # Text reads as NaN, which is refused only in a channel that is used.
    columns, units = [cells.numbers()[0] for cells in table.cells], list(table.units)
    for index, name in enumerate(table.names):
        if name.lower() in TIME_NAMES and (seconds := _stamped_seconds(table, index)) is not None:
            columns[index], units[index] = seconds, "s"
        elif table.legend(index):
            units[index] = table.unit(index, "s" if name.lower() in TIME_NAMES else "N m")
        columns[index][np.isin(columns[index], table.missing_codes(index))] = np.nan
    values = np.column_stack(columns)
    return Channels(str(path), table.format, tuple(table.names), tuple(units), values, tuple(table.warnings))
