"""Distributions of one variable, as maps to and from a standard normal variable `u`.

The maps go through logarithms of probabilities, so both tails keep their precision far beyond
u = 15. Parameters may be arrays, which broadcast against `u`: that serves conditional models and
batches of problems alike.
"""

import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import scipy

from ..arrays import Array

Values = float | Array

_TABULATED = np.linspace(-8, 8, 801)


@cache
def normal_quadrature() -> tuple[Array, Array]:
    """Nodes and weights for an expectation over a standard normal variable (Gauss-Hermite)."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(64)
    return nodes, weights / weights.sum()


class Distribution(ABC):
    """A continuous distribution. A subclass gives the two maps, and the rest follows."""

    @abstractmethod
    def from_standard(self, u: Values) -> Array:
        """The value with the same probability of not being exceeded as the standard normal `u`."""

    @abstractmethod
    def to_standard(self, x: Values) -> Array:
        """The inverse of `from_standard`; infinite outside the range of the variable."""

    def cdf(self, x: Values) -> Array:
        return scipy.special.ndtr(self.to_standard(x))

    def quantile(self, probability: Values) -> Array:
        return self.from_standard(scipy.special.ndtri(probability))

    def moments(self) -> tuple[Any, Any]:
        """The mean and the standard deviation."""
        nodes, weights = normal_quadrature()
        x = self.from_standard(nodes.reshape(-1, *[1] * np.ndim(self.from_standard(0.0))))
        mean = np.tensordot(weights, x, 1)
        return mean[()], np.sqrt(np.tensordot(weights, (x - mean) ** 2, 1))


@dataclass(frozen=True)
class Normal(Distribution):
    """With `std` 0 it is a fixed value."""

    mean: Values
    std: Values

    def from_standard(self, u: Values) -> Array:
        return np.add(self.mean, self.std * u)

    def to_standard(self, x: Values) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(x == self.mean, 0.0, np.divide(x - self.mean, self.std))

    def moments(self) -> tuple[Any, Any]:
        return self.mean, self.std


@dataclass(frozen=True)
class Lognormal(Distribution):
    """ln(x − location) is normal."""

    log_mean: Values
    log_std: Values
    location: Values = 0.0

    def from_standard(self, u: Values) -> Array:
        return self.location + np.exp(self.log_mean + self.log_std * u)

    def to_standard(self, x: Values) -> Array:
        with np.errstate(divide="ignore"):
            return (np.log(np.maximum(x - self.location, 0.0)) - self.log_mean) / self.log_std

    def moments(self) -> tuple[Any, Any]:
        excess = np.exp(self.log_mean + self.log_std**2 / 2)
        return self.location + excess, excess * np.sqrt(np.expm1(self.log_std**2))


@dataclass(frozen=True)
class Gumbel(Distribution):
    """Of largest values: F = exp(−exp(−(x − location)/scale))."""

    location: Values
    scale: Values

    def from_standard(self, u: Values) -> Array:
        return self.location - self.scale * np.log(-scipy.special.log_ndtr(u))

    def to_standard(self, x: Values) -> Array:
        with np.errstate(over="ignore"):
            return scipy.special.ndtri_exp(-np.exp((self.location - x) / self.scale))

    def moments(self) -> tuple[Any, Any]:
        return self.location + np.euler_gamma * self.scale, self.scale * np.pi / np.sqrt(6)


@dataclass(frozen=True)
class GEV(Distribution):
    """Generalised extreme value. A positive `shape` is a heavy tail: the opposite sign to scipy's."""

    location: Values
    scale: Values
    shape: Values

    def from_standard(self, u: Values) -> Array:
        reduced = Gumbel(0.0, 1.0).from_standard(u)
        return self.location + self.scale * reduced * scipy.special.exprel(self.shape * reduced)

    def to_standard(self, x: Values) -> Array:
        z = (x - self.location) / self.scale
        with np.errstate(divide="ignore", invalid="ignore"):
            reduced = np.where(self.shape == 0, z, np.log1p(np.maximum(self.shape * z, -1.0)) / self.shape)
        return Gumbel(0.0, 1.0).to_standard(reduced)

    def moments(self) -> tuple[Any, Any]:
        # The gamma-function forms cancel near a shape of 0, where the quadrature is exact enough.
        near_mean, near_std = super().moments()
        shape = np.where(np.abs(self.shape) < 0.01, 0.01, self.shape)
        first, second = scipy.special.gamma(1 - shape), scipy.special.gamma(1 - 2 * shape)
        with np.errstate(invalid="ignore"):
            mean = np.where(shape < 1, self.location + self.scale * (first - 1) / shape, np.inf)
            std = np.where(shape < 0.5, self.scale * np.sqrt(second - first**2) / np.abs(shape), np.inf)
        near = np.abs(self.shape) < 0.01
        return np.where(near, near_mean, mean)[()], np.where(near, near_std, std)[()]


@dataclass(frozen=True)
class Weibull(Distribution):
    """F = 1 − exp(−((x − location)/scale)^shape). With `shape` 1 it is the exponential."""

    shape: Values
    scale: Values
    location: Values = 0.0

    def from_standard(self, u: Values) -> Array:
        return self.location + self.scale * (-scipy.special.log_ndtr(-u)) ** (1 / self.shape)

    def to_standard(self, x: Values) -> Array:
        return -scipy.special.ndtri_exp(-((np.maximum(x - self.location, 0.0) / self.scale) ** self.shape))

    def moments(self) -> tuple[Any, Any]:
        mean, std, _ = weibull_moments(self.shape)
        return self.location + self.scale * mean, self.scale * std


def weibull_moments(shape: Values) -> tuple[Array, Array, Array]:
    """Mean, standard deviation and skewness at unit scale."""
    first, second, third = (scipy.special.gamma(1 + order / shape) for order in (1, 2, 3))
    std = np.sqrt(second - first**2)
    return first, std, (third - 3 * first * second + 2 * first**3) / std**3


@dataclass(frozen=True)
class ExponentiatedWeibull(Distribution):
    """F = (1 − exp(−(x/scale)^shape))^exponent (Haselsteiner & Thoben 2020)."""

    shape: Values
    scale: Values
    exponent: Values

    def from_standard(self, u: Values) -> Array:
        return self.scale * (-log_complement(scipy.special.log_ndtr(u) / self.exponent)) ** (1 / self.shape)

    def to_standard(self, x: Values) -> Array:
        log_base = log_complement(-((np.maximum(x, 0.0) / self.scale) ** self.shape))
        return scipy.special.ndtri_exp(self.exponent * log_base)


@dataclass(frozen=True)
class Uniform(Distribution):
    lower: Values
    upper: Values

    def from_standard(self, u: Values) -> Array:
        margin = (self.upper - self.lower) * scipy.special.ndtr(-np.abs(u))
        return np.where(u < 0, self.lower + margin, self.upper - margin)

    def to_standard(self, x: Values) -> Array:
        below, above = x - self.lower, self.upper - x
        u = scipy.special.ndtri(np.maximum(np.minimum(below, above), 0.0) / (self.upper - self.lower))
        return np.where(below < above, u, -u)

    def moments(self) -> tuple[Any, Any]:
        return (self.lower + self.upper) / 2, (self.upper - self.lower) / np.sqrt(12)


@dataclass(frozen=True)
class Truncated(Distribution):
    """`parent`, given that it lies between `lower` and `upper`."""

    parent: Distribution
    lower: Values = -np.inf
    upper: Values = np.inf

    def from_standard(self, u: Values) -> Array:
        log = scipy.special.log_ndtr
        a, b = self.parent.to_standard(self.lower), self.parent.to_standard(self.upper)
        with np.errstate(invalid="ignore"):  # NaN stays NaN
            below = np.logaddexp(log(a) + log(-u), log(b) + log(u))
            above = np.logaddexp(log(-a) + log(-u), log(-b) + log(u))
        return np.clip(self.parent.from_standard(_standard_of_logs(below, above)), self.lower, self.upper)

    def to_standard(self, x: Values) -> Array:
        a, b = self.parent.to_standard(self.lower), self.parent.to_standard(self.upper)
        z, whole = np.clip(self.parent.to_standard(x), a, b), _log_between(a, b)
        return _standard_of_logs(_log_between(a, z) - whole, _log_between(z, b) - whole)


@dataclass(frozen=True)
class ScipyDistribution(Distribution):
    """A continuous distribution of `scipy.stats`, by its name and its parameters' names there."""

    name: str
    parameters: dict[str, Values]

    def from_standard(self, u: Values) -> Array:
        u = np.asarray(u)
        if u.size < 2 * len(_TABULATED) or any(np.ndim(value) for value in self.parameters.values()):
            return self._exact(u)
        # Many of scipy's quantiles are root searches, too slow to sample. The table is good to 1e-3 of `u`.
        x = np.interp(u, _TABULATED, self._table)
        if (outside := abs(u) > _TABULATED[-1]).any():
            x[outside] = self._exact(u[outside])
        return x

    @cached_property
    def _table(self) -> Array:
        return self._exact(_TABULATED)

    def _exact(self, u: Array) -> Array:
        family, tail = getattr(scipy.stats, self.name), scipy.special.ndtr(-abs(u))
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # About the far tails.
            lower = family.ppf(np.where(u < 0, tail, np.nan), **self.parameters)
            upper = family.isf(np.where(u < 0, np.nan, tail), **self.parameters)
        return np.where(u < 0, lower, upper)

    def to_standard(self, x: Values) -> Array:
        family = getattr(scipy.stats, self.name)
        return _standard(family.cdf(x, **self.parameters), family.sf(x, **self.parameters))

    def moments(self) -> tuple[Any, Any]:
        mean, variance = getattr(scipy.stats, self.name).stats(**self.parameters)
        return mean, np.sqrt(variance)


def log_complement(log_p: Array) -> Array:
    """ln(1 − p) from ln p, precise at both ends."""
    with np.errstate(divide="ignore"):
        return np.where(log_p > -1, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def _standard(below: Array, above: Array) -> Array:
    """The standard normal value with these probabilities on its two sides, from the smaller."""
    u = scipy.special.ndtri(np.minimum(below, above))
    return np.where(below < above, u, -u)


def _standard_of_logs(below: Array, above: Array) -> Array:
    u = scipy.special.ndtri_exp(np.minimum(below, above))
    return np.where(below < above, u, -u)


def _log_between(a: Array, b: Array) -> Array:
    """ln(Φ(b) − Φ(a)), from the tail that both lie in."""
    far, near = (scipy.special.log_ndtr(np.where(a > 0, -one, other)) for one, other in ((b, a), (a, b)))
    with np.errstate(invalid="ignore"):
        return np.where(a == b, -np.inf, near + log_complement(far - near))
