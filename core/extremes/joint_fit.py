"""Fit a joint model to sea states: a marginal distribution, then the second variable bin by bin.

`exponentiated-weibull` follows Haselsteiner et al. (2020), *Global hierarchical models for wind and wave
contours*. `weibull` is the traditional model, a three-parameter Weibull distribution fitted by moments.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import least_squares, minimize_scalar, root_scalar

from ..arrays import Array
from ..errors import InputError
from ..expressions import Expression
from ..reliability.distributions import log_complement, weibull_moments
from .joint import JointModel, Law

Family = Literal["exponentiated-weibull", "weibull"]

LEAST_ROWS = 200
_LEAST_BIN_ROWS = 50
_LEAST_BINS = 4
_BIN_WIDTHS = {"wind_speed": 2.0, "hs": 0.5}
_HS_EXPONENT = 5.0  # of Hs given the wind, as in the paper
_MEDIAN_FACTOR = 2.0445  # (median/scale)^shape at that exponent
_RARE_RADIUS = 4.5  # in standard normal space: about that of a 50-year contour
_FAR_ABOVE = 2.0
_EXPONENT_RANGE = (0.05, 200.0)


@dataclass(frozen=True)
class JointFit:
    """A model, and the estimates in each bin of the first variable that its dependence was fitted to."""

    model: JointModel
    centres: Array
    width: float
    estimates: dict[str, Array]  # by parameter of the second variable
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Sample:
    """Values in increasing order, with weights that add up to 1."""

    values: Array
    weights: Array

    @classmethod
    def of(cls, values: Array, weights: Array) -> "_Sample":
        if np.ptp(weights) == 0:
            return cls(np.sort(values), np.full(len(values), 1 / len(values)))
        order = np.argsort(values)
        return cls(values[order], weights[order] / weights.sum())

    def moments(self) -> tuple[float, float, float]:
        """The mean, the standard deviation and the skewness."""
        mean = self.weights @ self.values
        deviation = self.values - mean
        std = np.sqrt(self.weights @ deviation**2)
        return float(mean), float(std), float(self.weights @ (deviation**2 * deviation) / std**3)


def fit_joint_model(
    variables: tuple[str, str], first: Array, second: Array, hours: Array, family: Family
) -> JointFit:
    """Fit (wind_speed, hs) or (hs, a period) to rows that each stand for `hours`."""
    warnings: list[str] = []
    for name, values in zip(variables, (first, second), strict=True):
        warnings += _check(name, values)
    # A zero is as often a gap as a calm, and one storm among the calms would set their whole tail.
    measured = first > 0
    centres, width, bins = _bins(variables, first[measured], second[measured], hours[measured])
    if width < _BIN_WIDTHS[variables[0]]:
        warnings.append(
            f"{variables[0]} spans a narrow range ({first.min():.3g} to {first.max():.3g}), so the "
            f"dependence of {variables[1]} on it was fitted in bins only {width:g} wide and is extrapolated "
            "far."
        )
    sample = _Sample.of(first, hours)
    if family == "exponentiated-weibull":
        parameters = _exponentiated_weibull(sample)
        if not 1.01 * _EXPONENT_RANGE[0] < parameters["exponent"] < 0.99 * _EXPONENT_RANGE[1]:
            warnings.append(f"The exponent of {variables[0]}'s distribution is at the limit of its search.")
    else:
        parameters = _three_parameter_weibull(variables[0], sample)
    marginal = Law(variables[0], family, {name: float(f"{x:.7g}") for name, x in parameters.items()})
    dependence = _hs_given_wind if variables[0] == "wind_speed" else _period_given_hs
    conditional, estimates = dependence(variables[1], centres, bins, family)
    model = JointModel(marginal, conditional)
    if variables[0] == "wind_speed":
        _require_quiet_calms(model, first, second, light=measured & (first < centres[0] + width / 2))
    return JointFit(model, centres, width, estimates, tuple(warnings))


def _require_quiet_calms(model: JointModel, wind: Array, hs: Array, light: Array) -> None:
    """Refuse a model whose highest seas come in `light` winds, far above any in the record."""
    angle = np.linspace(0, np.pi, 181)
    with np.errstate(over="ignore"):
        winds, seas = model.physical(_RARE_RADIUS * np.cos(angle), _RARE_RADIUS * np.sin(angle))
    top = seas.argmax()
    if seas[top] > _FAR_ABOVE * hs.max() and winds[top] < np.median(wind):
        row = np.flatnonzero(light)[hs[light].argmax()]
        raise InputError(
            f"The fit puts its highest seas, of Hs {seas[top]:.3g} m, in a wind of {winds[top]:.2g} m/s. The "
            f"likely cause is sea state {row + 1:,} of the record, with wind_speed {wind[row]:g} and hs "
            f"{hs[row]:g}. If that wind is no measurement, list it under `site.metocean.missing.wind_speed`; "
            "otherwise try `fit.family: weibull`."
        )


def _check(name: str, values: Array) -> list[str]:
    positive = values[values > 0]
    if len(positive) < LEAST_ROWS:
        raise InputError(
            f"{name} has {len(positive)} values above zero, and a joint model needs at least {LEAST_ROWS}. "
            "Give a longer record, or the model's parameters under `model`."
        )
    if positive.std() < 0.01 * positive.mean():
        raise InputError(
            f"{name} hardly varies ({positive.min():.4g} to {positive.max():.4g}), so no distribution can be "
            "fitted to it. Check its column, or give the model's parameters under `model`."
        )
    if zeros := len(values) - len(positive):
        return [
            f"{name} is zero in {zeros:,} of {len(values):,} rows. The fit takes them for calms that lie "
            "below every other value, and that say nothing of the other variable. If they stand for missing "
            "data, list 0 under `site.metocean.missing`."
        ]
    return []


def _bins(
    variables: tuple[str, str], first: Array, second: Array, hours: Array
) -> tuple[Array, float, list[_Sample]]:
    for width in _BIN_WIDTHS[variables[0]] / np.array([1, 2, 4]):
        index = np.minimum(first / width, 30_000).astype(np.int16)
        order = np.argsort(index, kind="stable")
        full = np.flatnonzero(np.bincount(index, second > 0) >= _LEAST_BIN_ROWS)
        rows = np.split(order, np.cumsum(np.bincount(index)))
        samples = {i: _Sample.of(second[rows[i]], hours[rows[i]]) for i in full}
        varied = {i: s for i, s in samples.items() if s.values[s.values > 0][0] < s.values[-1]}
        if len(varied) >= _LEAST_BINS:
            return (np.array(list(varied)) + 0.5) * width, float(width), list(varied.values())
    raise InputError(
        f"Too few sea states, or too narrow a range of {variables[0]} ({first.min():.3g} to "
        f"{first.max():.3g}): a fit needs {_LEAST_BINS} bins of {variables[0]}, each with {_LEAST_BIN_ROWS} "
        f"varied values of {variables[1]}. Give a longer record, or the model's parameters under `model`."
    )


def _exponentiated_weibull(sample: _Sample, exponent: float | None = None) -> dict[str, float]:
    """Least squares on probability paper, weighted by the squared value to favour the storms."""
    probability = np.cumsum(sample.weights) - sample.weights / 2
    positive = sample.values > 0
    x, probability, weight = sample.values[positive], probability[positive], sample.weights[positive]
    # Neighbours lie together on the paper, so they are pooled: the nearer the top, the fewer.
    starts = len(x) - np.unique(np.ceil(np.linspace(0, 1, 2001)[1:] ** 3 * len(x)).astype(int))[::-1]
    weight = weight * x**2
    pooled = np.add.reduceat(weight, starts)
    x, probability = (np.add.reduceat(weight * column, starts) / pooled for column in (x, probability))
    weight, log_x, log_probability = pooled / pooled.sum(), np.log(x), np.log(probability)

    def line(exponent: float) -> tuple[dict[str, float], float]:
        paper = np.log(-log_complement(log_probability / exponent))
        centred = paper - weight @ paper
        slope = weight @ (centred * log_x) / (weight @ centred**2)
        intercept = weight @ (log_x - slope * paper)
        error = weight @ (x - np.exp(intercept + slope * paper)) ** 2
        return {"shape": 1 / slope, "scale": np.exp(intercept), "exponent": exponent}, error

    if exponent is None:
        search = minimize_scalar(lambda log: line(np.exp(log))[1], bounds=np.log(_EXPONENT_RANGE))
        exponent = float(np.exp(search.x))
    return line(exponent)[0]


def _three_parameter_weibull(name: str, sample: _Sample) -> dict[str, float]:
    mean, std, skewness = sample.moments()
    if not weibull_moments(50)[2] < skewness < weibull_moments(0.2)[2]:
        raise InputError(
            f"No Weibull distribution has the skewness of {name}, {skewness:.3g}. Check its column."
        )
    shape = root_scalar(lambda shape: weibull_moments(shape)[2] - skewness, bracket=(0.2, 50)).root
    unit_mean, unit_std, _ = map(float, weibull_moments(shape))
    return {"shape": shape, "scale": std / unit_std, "location": mean - unit_mean * std / unit_std}


def _curve(form: str, x: dict[str, Array], y: Array, start: Sequence[float], spread: Array | float) -> str:
    """`form` with the coefficients a, b, … that fit `y` best written in. None of them is negative."""
    names = "abcd"[: len(start)]
    formula = Expression(form.format(**{name: name for name in names}))

    def residual(coefficients: Array) -> Array:
        return (formula(x | dict(zip(names, coefficients, strict=True))) - y) / spread

    # The floor keeps a scale or spread above zero, however far the curve is extrapolated.
    best = least_squares(residual, np.maximum(start, 1e-3), bounds=(1e-6, np.inf), x_scale="jac").x
    return form.format(**{name: f"{value:.7g}" for name, value in zip(names, best, strict=True)})


def _hs_given_wind(
    name: str, wind: Array, bins: list[_Sample], family: Family
) -> tuple[Law, dict[str, Array]]:
    x, power = {"wind_speed": wind}, "{a} + {b} * wind_speed**{c}"

    def rising(form: str, y: Array, spread: Array) -> str:
        return _curve(form, x, y, [y[0], abs(y[-1] - y[0]) / wind[-1] ** 2, 2], spread)

    if family != "exponentiated-weibull":
        mean, std, _ = np.array([sample.moments() for sample in bins]).T
        parameters = {"mean": rising(power, mean, mean), "std": rising(power, std, std)}
        return Law(name, family, {**parameters}), {"mean": mean, "std": std}
    fits = [_exponentiated_weibull(sample, _HS_EXPONENT) for sample in bins]
    shape, scale = (np.array([fit[key] for fit in fits]) for key in ("shape", "scale"))
    logistic = "{a} + {b} / (1 + exp(-{c} * (wind_speed - {d})))"
    shape_curve = _curve(logistic, x, shape, [shape.min(), np.ptp(shape), 0.3, wind.mean()], shape)
    scale_curve = rising(f"({power}) / {_MEDIAN_FACTOR}**(1 / ({shape_curve}))", scale, scale)
    law = Law(name, family, {"shape": shape_curve, "scale": scale_curve, "exponent": _HS_EXPONENT})
    return law, {"shape": shape, "scale": scale}


def _period_given_hs(
    name: str, hs: Array, bins: list[_Sample], family: Family
) -> tuple[Law, dict[str, Array]]:
    logs = [_Sample.of(np.log(s.values[s.values > 0]), s.weights[s.values > 0]) for s in bins]
    mean, std, _ = np.array([sample.moments() for sample in logs]).T
    if family == "exponentiated-weibull":
        mean_form, mean_start = "log({a} + {b} * sqrt(hs / 9.81))", [3.0, 10.0]
        std_form = "{a} + {b} / (1 + {c} * hs)"
    else:
        mean_form, mean_start = "{a} + {b} * hs**{c}", [1.0, 1.0, 0.5]
        std_form = "{a} + {b} * exp(-{c} * hs)"
    parameters = {
        "log_mean": _curve(mean_form, {"hs": hs}, mean, mean_start, 1.0),
        "log_std": _curve(std_form, {"hs": hs}, std, [0.05, 0.2, 0.5], 1.0),
    }
    return Law(name, "lognormal", {**parameters}), {"log_mean": mean, "log_std": std}
