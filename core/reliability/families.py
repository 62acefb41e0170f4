"""A distribution from the name of its family and its moments or native parameters."""

import difflib
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from ..errors import InputError
from .distributions import (
    GEV,
    Distribution,
    ExponentiatedWeibull,
    Gumbel,
    Lognormal,
    Normal,
    ScipyDistribution,
    Truncated,
    Uniform,
    Values,
    Weibull,
)


class ParameterError(InputError):
    """Parameters that give no distribution. Where they are arrays, `valid` marks those that passed."""

    def __init__(self, message: str, valid: Any = False) -> None:
        super().__init__(message)
        self.valid = valid


def _lognormal(mean: Values, std: Values, location: Values = 0.0) -> Distribution:
    _require(mean > location, "a lognormal variable needs a mean above 0, or above its `location`")
    log_variance = np.log1p((std / (mean - location)) ** 2)
    return Lognormal(np.log(mean - location) - log_variance / 2, np.sqrt(log_variance), location)


def _gumbel(mean: Values, std: Values) -> Distribution:
    scale = std * np.sqrt(6) / np.pi
    return Gumbel(mean - np.euler_gamma * scale, scale)


def _gev(mean: Values, std: Values, shape: Values) -> Distribution:
    _require(shape < 0.5, "a GEV variable has a standard deviation only if its `shape` is below 0.5")
    return GEV(*_location_and_scale(GEV(0.0, 1.0, shape), mean, std), shape)


def _weibull(mean: Values, std: Values, location: Values = 0.0) -> Distribution:
    _require(mean > location, "a Weibull variable needs a mean above 0, or above its `location`")
    special, cov = scipy.special, std / (mean - location)
    # Newton on the logarithms, where the coefficient of variation is nearly linear in 1/shape.
    inverse = np.minimum(cov, np.sqrt(cov))
    for _ in range(8):
        spread = special.gammaln(1 + 2 * inverse) - 2 * special.gammaln(1 + inverse)
        slope = 2 * inverse * (special.digamma(1 + 2 * inverse) - special.digamma(1 + inverse)) / spread
        inverse = inverse * (np.log1p(cov**2) / spread) ** (1 / slope)
    return Weibull(1 / inverse, (mean - location) / special.gamma(1 + inverse), location)


def _exponential(mean: Values, location: Values = 0.0) -> Distribution:
    _require(mean > location, "an exponential variable needs a mean above 0, or above its `location`")
    return Weibull(1.0, mean - location, location)


def _uniform(mean: Values, std: Values) -> Distribution:
    return Uniform(mean - np.sqrt(3) * std, mean + np.sqrt(3) * std)


def _gamma(mean: Values, std: Values) -> Distribution:
    _require(mean > 0, "a gamma variable needs a mean above 0")
    return ScipyDistribution("gamma", {"a": (mean / std) ** 2, "scale": std**2 / mean})


def _beta(mean: Values, std: Values, lower: Values = 0.0, upper: Values = 1.0) -> Distribution:
    size = (mean - lower) * (upper - mean) / std**2 - 1
    _require(size > 0, "a beta variable needs its mean, and room for its spread, between `lower` and `upper`")
    share = (mean - lower) / (upper - lower)
    return ScipyDistribution(
        "beta", {"a": size * share, "b": size * (1 - share), "loc": lower, "scale": upper - lower}
    )


def _location_and_scale(unit: Distribution, mean: Values, std: Values) -> tuple[Values, Values]:
    unit_mean, unit_std = unit.moments()
    _require(np.isfinite(unit_std), "with this shape it has no standard deviation; give native parameters")
    return mean - unit_mean * std / unit_std, std / unit_std


# Each way to give a family: the names it needs, the names it may have, and what builds it.
_Spelling = tuple[tuple[str, ...], tuple[str, ...], Callable[..., Distribution]]
_MOMENTS = ("mean", "std")
FAMILIES: dict[str, list[_Spelling]] = {
    "normal": [(_MOMENTS, (), Normal)],
    "lognormal": [(_MOMENTS, ("location",), _lognormal), (("log_mean", "log_std"), ("location",), Lognormal)],
    "gumbel": [(_MOMENTS, (), _gumbel), (("location", "scale"), (), Gumbel)],
    "weibull": [(_MOMENTS, ("location",), _weibull), (("shape", "scale"), ("location",), Weibull)],
    "exponentiated-weibull": [(("shape", "scale", "exponent"), (), ExponentiatedWeibull)],
    "gev": [((*_MOMENTS, "shape"), (), _gev), (("location", "scale", "shape"), (), GEV)],
    "uniform": [(("lower", "upper"), (), Uniform), (_MOMENTS, (), _uniform)],
    "exponential": [
        (("mean",), ("location",), _exponential),
        (_MOMENTS, (), lambda mean, std: Weibull(1.0, std, mean - std)),
        (("scale",), ("location",), lambda scale, location=0.0: Weibull(1.0, scale, location)),
    ],
}


def distribution(family: str, **parameters: Values) -> Distribution:
    """For example `distribution("lognormal", mean=1.0, cov=0.3)`. Raises `InputError` on bad parameters.

    `family` is a key of `FAMILIES` or a continuous distribution of `scipy.stats`. `lower` and `upper`
    truncate the distribution that the other parameters describe. A spread of 0 gives a fixed value.
    """
    _, _, build = _spelling(family, parameters)
    given: dict[str, Any] = dict(parameters)
    for name in ("std", "cov"):
        _require(given.get(name, 0.0) >= 0, f"`{name}` must not be negative")
    for name in ("scale", "log_std", "exponent", *(["shape"] if family.endswith("weibull") else [])):
        _require(given.get(name, 1.0) > 0, f"`{name}` must be above 0")
    lower, upper = given.get("lower", -np.inf), given.get("upper", np.inf)
    _require(lower < upper, "`lower` must be below `upper`")
    if "cov" in given:
        _require((given["mean"] != 0) | (given["cov"] == 0), "`cov` means nothing at a mean of 0; give `std`")
        given["std"] = given.pop("cov") * abs(given["mean"])
    if "std" in given and not np.count_nonzero(given["std"]):
        _require((lower <= given["mean"]) & (given["mean"] <= upper), "`mean` must lie within the bounds")
        return Normal(given["mean"], 0.0)
    if build in (Uniform, _beta) or not given.keys() & {"lower", "upper"}:
        return build(**given)
    parent = build(**{name: value for name, value in given.items() if name not in ("lower", "upper")})
    a, b = parent.to_standard(lower), parent.to_standard(upper)
    # Other families' maps underflow in one far tail.
    farthest = 1e4 if isinstance(parent, Normal | Lognormal) else 30
    _require(
        (a < b) & (a < farthest) & (b > -farthest), "`lower` and `upper` leave the variable no probability"
    )
    return Truncated(parent, lower, upper)


def check_parameter_names(family: str, names: Collection[str]) -> None:
    """Raise `InputError` unless these names are one way to give the family."""
    _spelling(family, names)


def _spelling(family: str, names: Collection[str]) -> _Spelling:
    if "std" in names and "cov" in names:
        raise InputError("give `std` or `cov`, not both")
    given = {"std" if name == "cov" else name for name in names}
    spellings = FAMILIES.get(family) or _scipy_spellings(family)
    for needed, optional, build in spellings:
        if given.issuperset(needed) and given <= {*needed, *optional, "lower", "upper"}:
            return needed, optional, build
    ways = "; or ".join(
        dict.fromkeys(" and ".join(needed) or "location and scale" for needed, _, _ in spellings)
    )
    ways = ways.replace("mean and std", "mean and std (or cov)")
    if family not in FAMILIES:
        ways += ". Names of scipy's own go under `parameters`"
    raise InputError(f"a {family} variable takes {ways}. Given: {', '.join(names) or 'nothing'}")


@lru_cache(maxsize=64)
def _scipy_spellings(name: str) -> list[_Spelling]:
    known: Mapping[str, Any] = {
        key: value for key, value in vars(scipy.stats).items() if isinstance(value, scipy.stats.rv_continuous)
    }
    if name not in known:
        nearest = difflib.get_close_matches(name[:60].lower(), [*FAMILIES, *known], n=1)
        raise InputError(
            f"unknown distribution '{name[:60]}'{f' (did you mean {nearest[0]}?)' if nearest else ''}; "
            f"use {', '.join(FAMILIES)} or the name of a continuous distribution of scipy.stats"
        )
    shapes = tuple((known[name].shapes or "").replace(",", " ").split())

    # Our own keys stand for scipy's where that is unambiguous.
    aliases = {"location": "loc"} | ({"shape": shapes[0]} if len(shapes) == 1 else {})

    def native(**given: Values) -> Distribution:
        parameters = {aliases.get(key, key): value for key, value in given.items()}
        valid = ~np.isnan(known[name].support(**parameters)[0])
        _require(valid, f"the parameters are outside the range that scipy.stats.{name} allows")
        return ScipyDistribution(name, parameters)

    def by_moments(mean: Values, std: Values, **parameters: Values) -> Distribution:
        loc, scale = _location_and_scale(native(**parameters), mean, std)
        return native(**parameters, loc=loc, scale=scale)

    spellings: list[_Spelling] = [(shapes, ("loc", "scale"), native), ((*_MOMENTS, *shapes), (), by_moments)]
    spellings.append((("shape",) if "shape" in aliases else shapes, ("location", "scale"), native))
    # These two have a customary range, so that their moments fix their shapes.
    customary = {"gamma": _gamma, "beta": _beta}
    return [*spellings, (_MOMENTS, (), customary[name])] if name in customary else spellings


def _require(holds: Any, message: str) -> None:
    if holds is not True and not np.all(holds):
        raise ParameterError(message, holds)
