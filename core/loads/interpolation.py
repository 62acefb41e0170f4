"""Linear interpolation along the first axis of a table."""

import numpy as np

from ..arrays import Array


def interpolate(table: Array, wanted: Array, known: Array) -> Array:
    """Rows of `table`, which stand for `known`, at each of `wanted`; level beyond its ends."""
    below, share = bracket(wanted, known)
    share = by_row(share, table).astype(np.real(table).dtype)
    return table[below] * (1 - share) + table[below + 1] * share


def bracket(values: Array, known: Array) -> tuple[Array, Array]:
    """The index in `known` below each value, and how far it is towards the next."""
    position = np.interp(values, known, np.arange(len(known)))
    below = np.minimum(position.astype(int), len(known) - 2)
    return below, position - below


def by_row(values: Array, like: Array) -> Array:
    return values.reshape(-1, *[1] * (like.ndim - 1))
