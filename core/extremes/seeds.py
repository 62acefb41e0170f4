"""Which states of the weather to simulate further, until a load's return level is known well enough."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .extrapolation import LongTerm, long_term
from .maxima import Maxima

# Standard errors: those of a 95% interval, so that the 90% one that is reported lies inside the tolerance.
_REACH = 1.96
# From n maxima, a fitted scale errs by 0.9/√n of itself, and the location with it by 0.4/√n scales.
_SCALE_ERROR, _LOCATION_ERROR = 0.9, 0.4
_WORTH_A_ROUND = 0.25  # of the best gain for a simulation


def possible_rises(maxima: Sequence[Maxima], probability: Array, years: float) -> Array:
    """(loads, states): the share by which the return level rises if that state's fit errs low.

    A state that seems harmless only because its few maxima lie close together shows here, and would not
    among the shares of the exceedances.
    """
    fit = long_term(maxima, probability)
    errors = _REACH / np.sqrt([state.fitted for state in maxima])
    widening = np.expm1(_SCALE_ERROR * errors)
    # A wider fit turns about the maxima that it rests on, of which so many come in an hour.
    rates = [state.per_hour * state.fitted / state.count for state in maxima]
    shift = _LOCATION_ERROR * errors + widening * np.log(rates)
    location, scale, each = fit.location[:, None], fit.scale[:, None], np.eye(len(maxima))
    raised = LongTerm(location + scale * shift * each, scale * (1 + widening * each), probability)
    level = fit.return_level(years)[:, None]
    return (raised.return_level(years) - level) / np.maximum(level, 1.0)


def states_to_double(rises: Array, importance: Array, precision: float, seeds: Array, most: int) -> Array:
    """Whether to double each state's `seeds`. None once every load is known well enough, or at `most`.

    A load's `importance` is its usage over the highest: none may come to exceed that by `precision`.
    """
    used = rises * (importance / (1 + precision - importance))[:, None]
    used = used[(used**2).sum(axis=1) > 1]
    # What is left to gain beside a state that can have no more seeds is not worth their cost.
    worthwhile = used >= _WORTH_A_ROUND * used.max(axis=1, keepdims=True)
    gain = (used**2 * worthwhile).max(axis=0, initial=0.0) / seeds * (seeds < most)
    return (gain > 0) & (gain >= _WORTH_A_ROUND * gain.max())
