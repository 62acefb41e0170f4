"""A scatter table laid out as a matrix, turned into one row for each cell."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...configs.metocean import MetoceanFile
from ...core.arrays import Array
from ...core.errors import InputError
from ..files.ambiguity import AmbiguityError
from ..tabular.cells import Cells, is_value
from ..tabular.table import Table
from ..tabular.units import split_unit
from .names import recognise

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_BIN = re.compile(
    rf"[(\[]?\s*(<=?|>=?|≤|≥)?\s*{_NUMBER}(?:\s*(?:-|–|to|;|, )\s*{_NUMBER})?\s*[)\]]?\s*(\+)?\s*[ms]?"
)
_COARSE = "A scatter table's cells are taken at their centres, and storms that round to zero are not in it."
_TOTAL = re.compile(r"(?i)|sum|total|all|accum|cum.*|%|remarks?|comments?|notes?")


def _centres(labels: list[str]) -> Array:
    """The middle of each bin, from labels such as `2-3 | 0.21%`, `2.5` or `>14`. NaN for any other label."""
    bins = [_BIN.fullmatch(label.partition("|")[0].strip()) for label in labels]
    edges = np.array(
        [
            [float((edge or match[2]).replace(",", ".")) for edge in (match[2], match[3])]
            if match
            else [np.nan] * 2
            for match in bins
        ]
    ).reshape(-1, 2)
    widths = np.diff(edges, axis=1)
    half = float(np.median(widths[widths > 0])) / 2 if (widths > 0).any() else 0.0
    beyond = [0 if not m or not (m[1] or m[4]) else -1 if (m[1] or ">")[0] in "<≤" else 1 for m in bins]
    centres = edges.mean(axis=1)
    return np.maximum(centres + half * np.array(beyond), centres / 2)


def _axes(corner: str, source: MetoceanFile, file: str) -> list[str]:
    """The headings of the rows and of the columns, from a corner cell such as `Hs (m) \\ Tp (s)`."""
    given = {str(axis): str(variable) for variable, axis in source.columns.items()}
    if {"rows", "columns"} <= given.keys():
        named = [meaning for heading in _headings(corner) or [corner] if (meaning := recognise(heading))]
        units = {meaning.variable: meaning.unit for meaning in named}
        return [f"{axis} ({units.get(given[axis], '')})" for axis in ("rows", "columns")]
    if headings := _headings(corner):
        return headings
    raise AmbiguityError(
        f"{file} looks like a scatter table, but its corner does not name both axes. Say which is which, "
        "as in `columns: {hs: rows, tp: columns}`.",
        {"columns": {"hs": "rows", "tp": "columns"}},
    )


def _headings(corner: str) -> list[str]:
    for split in re.finditer(r" vs\.? |[-/\\|_ ]", corner[:200]):
        headings = [part.strip(" ↓→-/\\|") for part in (corner[: split.start()], corner[split.end() :])]
        if all(heading[:1].isalpha() and recognise(heading) for heading in headings):
            return headings
    return []


def _refuse_short(labels: list[str], total: float, file: str) -> None:
    """Labels such as `2-3 | 0.21%` state the columns' totals, which a cut table falls short of."""
    stated = [re.search(rf"\|\s*{_NUMBER}\s*%", label) for label in labels]
    expected = sum(float(match[1].replace(",", ".")) for match in stated if match)
    if total < 0.98 * expected and abs(100 * total - expected) > 0.02 * expected:
        raise InputError(
            f"{file} is truncated: its cells add up to {total:.4g}, and its labels to {expected:.4g}. "
            "Copy it again."
        )


def unfold_scatter(table: Table, source: MetoceanFile) -> Table | None:
    """The cells of a scatter matrix as rows with a `probability`, or None if the table is no such matrix."""
    if table.format not in ("delimited text", "Excel") or len(table) > 1000 or len(table.names) < 3:
        return None
    if table.has_header:
        top = [f"{table.names[0]} ({table.units[0]})" if table.units[0] else table.names[0], *table.names[1:]]
    else:  # numbers beside an empty corner look like a row of data
        top = [cells.text(0) for cells in table.cells]
    side = table.cells[0].strings.to_pylist()
    across, down = _centres(top[1:]), _centres(side)
    if np.isnan(across).mean() > 0.4 or np.isnan(down).mean() > 0.5 or is_value(top[0]):
        return None
    names, units = zip(*map(split_unit, _axes(top[0], source, table.source)), strict=True)
    table.refuse_ragged()
    for label, centre in zip([*top[1:], *side], [*across, *down], strict=True):
        if np.isnan(centre) and not _TOTAL.fullmatch(label):
            raise InputError(
                f"{table.source}: `{label}` is no bin of a scatter table. Write it as `2-3` or `2.5`."
            )
    rows, columns = np.flatnonzero(~np.isnan(down)), np.flatnonzero(~np.isnan(across))
    matrix = np.column_stack([table.column(int(column) + 1, allow_missing=True) for column in columns])
    shares = np.nan_to_num(matrix[rows]).ravel()
    _refuse_short(top[1:], shares.sum(), table.source)
    values = (np.repeat(down[rows], len(columns)), np.tile(across[columns], len(rows)), shares)
    return replace(
        table,
        format="scatter table",
        warnings=[*table.warnings, _COARSE],
        names=[*names, "probability"],
        units=[*units, ""],
        cells=[Cells(pa.array(column)) for column in values],
        lines=np.repeat(table.lines[rows], len(columns)),
        ragged=np.zeros(len(shares), dtype=bool),
    )
