"""Whether a status means a stop, and the stops in a log of events."""

import re

import numpy as np

from ...configs.operation import ScadaReading
from ...core.arrays import Array
from ...core.errors import InputError
from ..tabular.cells import Cells, compute, is_missing
from ..tabular.table import Table

_STOP = re.compile(
    r"stop|fault|error|outage|shut|idl|park|maint|service|repair|pause|standby|offline|trip|\bdown\b|\bnot\b"
    r"|\bnon\b|unavailable|^off$"
)
# These deny a stop, in a stop's own words.
_NO_STOP = re.compile(r"\b(no|without) (active )?(error|fault|stop)\w*|(error|fault)[- ]?free|\bin service\b")
_RUN = re.compile(r"run|produc|generat|operat|normal|\bok\b|online|^on$|curtail|derat|warning|information")


def labels(cells: Cells) -> tuple[list[str], Array]:
    """The distinct texts of a column, and which each row has. A spreadsheet's 7.0 is 7."""
    encoded = compute.dictionary_encode(cells.strings)
    texts = [re.sub(r"^(\d+)\.0+$", r"\1", text) for text in encoded.dictionary.to_pylist()]
    distinct, merged = np.unique(texts, return_inverse=True)
    return distinct.tolist(), merged[encoded.indices.to_numpy()]


def is_running(table: Table, column: int, source: ScadaReading) -> tuple[Array, list[str]]:
    """1, 0, or NaN for a row without a status that is understood; and the statuses that are not."""
    texts, rows = labels(table.cells[column])

    def meaning(text: str) -> float:
        if is_missing(text):
            return np.nan
        if source.stop_status is not None:
            return float(text.casefold() not in map(str.casefold, source.stop_status))
        words = _NO_STOP.sub("ok", text.casefold().replace("_", " "))
        return 0.0 if _STOP.search(words) else 1.0 if _RUN.search(words) else np.nan

    meanings = np.array([meaning(text) for text in texts])
    unknown = [
        text for text, each in zip(texts, meanings, strict=True) if np.isnan(each) and not is_missing(text)
    ]
    return meanings[rows], unknown


def unknown_statuses(table: Table, column: int, unknown: list[str]) -> str:
    return (
        f"{table.source}: it is not known whether `{table.label(column)}` means a stop where it is "
        f"{', '.join(f'`{text[:30]}`' for text in unknown[:8])}. List the values that do in `stop_status`."
    )


def logged_stops(
    table: Table, status: int | None, turbine: Array, start: Array, end: Array | None, source: ScadaReading
) -> tuple[Array, list[str]]:
    """(turbine, start or end; stops), and warnings. Times are NaT where they are unreadable.

    Without `end`, a status holds until the turbine's next. A log without a status lists stops alone.
    """
    running, unknown = (np.zeros(len(table)), []) if status is None else is_running(table, status, source)
    warnings = [unknown_statuses(table, status, unknown)] if unknown and status is not None else []
    if warnings and (end is None or not (running == 0).any()):
        raise InputError(warnings[0])
    rows = np.flatnonzero(~np.isnat(start))
    rows = rows[np.lexsort((start[rows], turbine[rows]))]
    turbine, begins, stopped = turbine[rows], start[rows].astype(np.int64), running[rows] == 0
    if end is None:
        ends = np.where(np.diff(turbine, append=-1) == 0, np.roll(begins, -1), begins)
    else:
        ends = np.where(np.isnat(end[rows]), begins, end[rows].astype(np.int64))
    is_open = ends <= begins if end is None else np.isnat(end[rows]) | (ends < begins)
    is_open &= (np.diff(turbine, append=-1) != 0) | (end is not None)
    if count := int((stopped & is_open).sum()):
        warnings.append(f"{table.source}: {count:,} stops have no end, and show only where the power does.")
    return np.array([turbine, begins, ends])[:, stopped & (ends > begins)], warnings
