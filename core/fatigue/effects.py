"""What the uncertain inputs of a study do to each weld, as factors on its stresses that multiply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..reliability import Distribution, JointDistribution

_DEVIATIONS = np.array([-3, -1.5, 0, 1.5, 3])
MEDIAN = 2
"""Its place among the `trial_values`."""


def trial_values(joint: JointDistribution, name: str) -> Array:
    """Five values that span a variable's likely range."""
    if isinstance(variable := joint.variables[name], Distribution):
        return variable.from_standard(_DEVIATIONS)
    return np.nanquantile(joint.sample(20_000, np.random.default_rng(0))[name], ndtr(_DEVIATIONS))


@dataclass(frozen=True)
class Effect:
    """One input's logarithmic factor: cubic between the values that were tried, and straight beyond."""

    path: str
    logarithmic: bool
    knots: Array
    coefficients: Array
    """(4, intervals, welds), the highest power first."""

    def at(self, value: Array) -> Array:
        x = np.log(np.maximum(value, 1e-300)) if self.logarithmic else value
        within = np.clip(x, self.knots[0], self.knots[-1])
        interval = np.minimum(np.searchsorted(self.knots, within, side="right"), len(self.knots) - 1) - 1
        a, b, c, d = self.coefficients[:, interval, np.arange(self.coefficients.shape[-1])]
        t = within - self.knots[interval]
        return d + t * (c + t * (b + t * a)) + (x - within) * (c + t * (2 * b + 3 * t * a))


def fitted_effect(path: str, values: Sequence[float], factors: Array, logarithmic: bool) -> Effect:
    """From the `factors` (values, welds) at ascending `values`."""
    from scipy.interpolate import CubicSpline

    knots = np.log(values) if logarithmic else np.array(values)
    return Effect(path, logarithmic, knots, CubicSpline(knots, np.log(factors), bc_type="natural").c)


@dataclass(frozen=True)
class InputEffects:
    centre: Array
    """Each weld's factor with every input at its median."""
    effects: list[Effect]
    driven: Array
    """Whether an uncertain driving damage reaches the weld."""

    def take(self, welds: Sequence[int] | Array) -> "InputEffects":
        effects = [replace(each, coefficients=each.coefficients[..., welds]) for each in self.effects]
        return InputEffects(self.centre[welds], effects, self.driven[welds])

    def moves(self, path: str) -> bool:
        """Whether this input changes any weld."""
        return any(each.path == path and np.abs(each.coefficients).max() > 1e-9 for each in self.effects)

    def stress_factor(self, values: Mapping[str, Array]) -> Array:
        return self.centre * np.exp(sum(each.at(values[each.path]) for each in self.effects))
