"""Linear interpolation along the first axis of a table."""

import numpy as np
from numba import njit

from ..arrays import Array


def interpolate(table: Array, wanted: Array, known: Array) -> Array:
    """Rows of `table`, which stand for `known`, at each of `wanted`; level beyond its ends."""
    below, share = bracket(wanted, known)
    return blend(table, np.column_stack([below, below + 1]), np.column_stack([1 - share, share]))


def blend(table: Array, rows: Array, shares: Array) -> Array:
    """For each line of `rows` (lines, terms), the sum of those rows of `table` by their `shares`."""
    table = np.ascontiguousarray(table)
    reals = table.reshape(len(table), -1).view(np.real(table).dtype)
    sums = np.zeros((len(rows), reals.shape[1]), reals.dtype)
    _add_rows(reals, rows, shares.astype(reals.dtype), sums)
    return sums.view(table.dtype).reshape(len(rows), *table.shape[1:])


@njit(cache=True, fastmath=True)
def _add_rows(table: Array, rows: Array, shares: Array, sums: Array) -> None:
    for line in range(len(rows)):
        for term in range(rows.shape[1]):
            row, share, total = table[rows[line, term]], shares[line, term], sums[line]
            for i in range(len(row)):
                total[i] += share * row[i]


def bracket(values: Array, known: Array) -> tuple[Array, Array]:
    """The index in `known` below each value, and how far it is towards the next."""
    position = np.interp(values, known, np.arange(len(known)))
    below = np.minimum(position.astype(int), len(known) - 2)
    return below, position - below


def by_row(values: Array, like: Array) -> Array:
    return values.reshape(-1, *[1] * (like.ndim - 1))
