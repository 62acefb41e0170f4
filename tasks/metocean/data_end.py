"""The dates on which a study's records end, noted as they are read so that no flow need pass them on."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

_ends: ContextVar[list[str] | None] = ContextVar("ends", default=None)


@contextmanager
def data_ends() -> Iterator[list[str]]:
    """The list gains a date, YYYY-MM-DD in UTC, for each dated record that the block reads."""
    ends: list[str] = []
    token = _ends.set(ends)
    try:
        yield ends
    finally:
        _ends.reset(token)


def note_data_end(last_row: np.datetime64) -> None:
    if (ends := _ends.get()) is not None:
        ends.append(str(last_row.astype("datetime64[D]")))
