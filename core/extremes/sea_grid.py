"""The grid of sea states around a contour, on which a load is simulated."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..expressions import Expression

_SHORTEST_PERIOD, _LONGEST_PERIOD, _PERIOD_RATIO = 2.0, 30.0, 1.25
_MOST_POINTS = 30


def grid_axis(name: str, values: Array, cut_in: float, rated: float, cut_out: float) -> Array:
    """Round values that cover `values`, so that a small change of the contours reuses the simulations.

    The wind's axis lists cut-out twice, since the load jumps there.
    """
    if name == "tp":
        span = np.clip([values.min(), values.max()], _SHORTEST_PERIOD, _LONGEST_PERIOD)
        first, last = np.floor(np.log(span / _SHORTEST_PERIOD) / np.log(_PERIOD_RATIO))
        return _SHORTEST_PERIOD * _PERIOD_RATIO ** np.arange(first, last + 2)
    if name == "hs":
        return _even_steps(name, 0.0, 1.0 if values.max() < 6 else 2.0, values.max())
    pitching = rated + (cut_out - rated) * np.array([0.15, 0.35, 0.65])
    return np.r_[
        np.linspace(cut_in, rated, 3), pitching, cut_out, _even_steps(name, cut_out, 5.0, values.max())
    ]


def grid_states(axes: Mapping[str, Array], formulas: Mapping[str, str | None]) -> dict[str, Array]:
    """Wind speed, Hs and Tp at each point. The one that has no axis follows from its formula."""
    # The second of two equal wind speeds lies just above cut-out.
    nudged = [axis * (1 + 1e-9 * (np.diff(axis, prepend=-1) == 0)) for axis in axes.values()]
    states = dict(zip(axes, np.meshgrid(*nudged, indexing="ij"), strict=True))
    states |= {name: _derive(name, formula, states) for name, formula in formulas.items() if name not in axes}
    return states | {"tp": np.maximum(states["tp"], _SHORTEST_PERIOD)}


def _even_steps(name: str, start: float, step: float, reach: float) -> Array:
    count = max(np.ceil((reach - start) / step), 1) + 1
    if count > _MOST_POINTS:
        raise InputError(
            f"The contours reach {name} {reach:.3g}, too high to simulate. Check the joint model."
        )
    return start + step * np.arange(count)


def _derive(name: str, formula: str | None, states: dict[str, Array]) -> Array:
    if formula is None:
        raise InputError(f"`response.simulate.{name}` is missing: give a number, or an expression in hs.")
    try:
        values = Expression(formula)(states)
    except InputError as error:
        raise InputError(f"`response.simulate.{name}`: {error}") from None
    if not ((values >= 0) & (values < 200)).all():
        raise InputError(f"`response.simulate.{name}` should lie between 0 and 200 in every sea state.")
    return values
