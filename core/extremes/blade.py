"""The largest flapwise moment at a blade's root in normal operation (Larsen et al., chapter 3)."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from ..arrays import Array
from ..errors import ComputationError, InputError
from ..expressions import Expression
from ..reliability import Distribution, JointDistribution, form
from ..reliability.distributions import Normal, Truncated, Values, Weibull
from .hermite import Hermite

PERIODS_A_YEAR = 365 * 24 * 6
"""Of ten minutes, in Larsen et al.'s year of 365 days."""

LOAD_QUANTILE, STRENGTH_QUANTILE = 0.98, 0.02
"""Of the characteristic values: the annual maximum moment, and the strength."""

LOAD_VARIABLES = ("wind_speed", "wind_std", "moment")
_STANDARD = JointDistribution(dict.fromkeys(LOAD_VARIABLES, Normal(0.0, 1.0)))


def long_term_index(short_term: float, periods: float) -> float:
    """The reliability index over many independent periods, from that of one (Eq. 3.21 and 3.25)."""
    log_tail = scipy.special.log_ndtr(-short_term)
    if log_tail < -200:  # The probability of surviving would round to 1.
        return float(-scipy.special.ndtri_exp(log_tail + np.log(periods)))
    return float(scipy.special.ndtri_exp(periods * scipy.special.log_ndtr(short_term)))


@dataclass(frozen=True)
class Exceedance:
    """How often ten minutes of operation exceed each of the rising `moments` (N·m)."""

    moments: Array
    log_rate: Array
    """ln(−ln F) of the ten-minute maximum: nearly straight, so it interpolates well."""

    def probability(self, moment: Values, periods: float) -> Array:
        """That `moment` is exceeded at least once in `periods`."""
        log_rate = np.interp(moment, self.moments, self.log_rate, left=5.0, right=-np.inf)
        return -np.expm1(-periods * np.exp(log_rate))

    def quantile(self, probability: float, periods: float) -> float:
        """Of the largest moment in `periods`."""
        return float(np.interp(-np.log(-np.log(probability) / periods), -self.log_rate, self.moments))

    def failure_probability(self, strength: Distribution, section_modulus: float, periods: float) -> float:
        """Eq. 3.22: the blade has one strength (Pa) for all its `periods`."""
        u = np.linspace(-20, 9, 29_001)
        failing = self.probability(section_modulus * strength.from_standard(u), periods)
        return float(min(np.trapezoid(failing * np.exp(-(u**2) / 2), u) / np.sqrt(2 * np.pi), 1.0))

    def section_modulus(self, strength: Distribution, pf: float, periods: float) -> float | None:
        """The one that fails with probability `pf`; None if no section is strong enough."""
        low, high = np.array([1e-3, 1e3]) * self.quantile(0.5, periods) / strength.from_standard(0.0)
        if self.failure_probability(strength, high, periods) > pf:
            return None
        while high > 1.00001 * low:
            middle = np.sqrt(low * high)
            low, high = (
                (middle, high) if self.failure_probability(strength, middle, periods) > pf else (low, middle)
            )
        return float(high)


@dataclass(frozen=True)
class BladeLoads:
    """The wind climate, and the moment's statistics as expressions of `wind_speed` and `wind_std` (m/s).

    The fits hold from `lowest` to `cut_out`. A search that strays below finds them as they are at `lowest`.
    """

    wind: Weibull
    cut_out: float
    lowest: float
    b0: Expression
    b1: Expression
    statistics: dict[str, Expression]
    """mean and std (N·m), skewness, kurtosis, regularity, and maxima in ten minutes."""

    def periods(self, years: float) -> float:
        """The ten-minute periods in which the wind is below cut-out."""
        return float(years * PERIODS_A_YEAR * self.wind.cdf(self.cut_out))

    def windiest(self, standard: Mapping[str, Values], periods: float) -> dict[str, Array]:
        """The three load variables from standard normal ones, in the windiest of `periods` (Rosenblatt)."""
        u = scipy.special.ndtri_exp(scipy.special.log_ndtr(standard["wind_speed"]) / periods)
        return self._values({**standard, "wind_speed": u}, Truncated(self.wind, upper=self.cut_out))

    def _values(self, standard: Mapping[str, Values], wind: Distribution) -> dict[str, Array]:
        wind_speed = wind.from_standard(standard["wind_speed"])
        valid = np.maximum(wind_speed, self.lowest)
        wind_std = self._turbulence(valid).from_standard(standard["wind_std"])
        process, upcrossings = self._process(valid, wind_std)
        # Eq. 3.7, inverted.
        peak = np.sqrt(
            2 * np.maximum(np.log(upcrossings) - np.log(-scipy.special.log_ndtr(standard["moment"])), 0.0)
        )
        return {"wind_speed": wind_speed, "wind_std": wind_std, "moment": process.from_standard(peak)}

    def short_term(self, capacity: float) -> tuple[float, dict[str, float]]:
        """FORM's β and design point for the largest moment of any ten minutes against `capacity` (Eq. 3.20).

        As in the paper, the design point is a peak inside the range of the fits. Where there is none, the
        wind is confined to that range, and the probability scaled by the time that it spends there.
        Far out in the tail, where neither search settles, β is that of direct integration, without a point.
        """
        wind = Truncated(self.wind, upper=self.cut_out)
        if len(peaks := self._peaks(wind)):
            with suppress(ComputationError):
                beta, values = self._form(capacity, wind, peaks)
                if values and values["wind_speed"] > self.lowest:
                    return beta, values
        try:
            beta, values = self._form(capacity, Truncated(self.wind, self.lowest, self.cut_out), 1)
        except ComputationError:
            return float(-scipy.special.ndtri(min(self.by_wind_speed(np.array([capacity]))[1].sum(), 1))), {}
        log_share = scipy.special.log_ndtr(-wind.to_standard(self.lowest))
        return float(-scipy.special.ndtri_exp(log_share + scipy.special.log_ndtr(-beta))), values

    def annual_quantile(self, probability: float, near: float) -> float | None:
        """Of the year's largest moment by FORM, sought from `near`; None if it is not found."""
        target = scipy.special.ndtri(probability)

        def miss(moment: float) -> float:
            beta = long_term_index(self.short_term(moment)[0], self.periods(1))
            return float(np.clip(beta - target, -50, 50))

        found = scipy.optimize.root_scalar(miss, x0=near, x1=1.01 * near, rtol=1e-6, maxiter=20)
        return float(found.root) if found.converged else None

    def _peaks(self, wind: Distribution) -> Array:
        """Where the moment peaks along the wind speed, on a sphere of β = 5: a lifetime's worst period."""
        along = np.linspace(np.clip(wind.to_standard(self.lowest), -4.9, 4.9), 4.9, 30)[:, None]
        across, angle = np.sqrt(25 - along**2), np.linspace(0, np.pi / 2, 8)
        u = np.stack(np.broadcast_arrays(along, across * np.cos(angle), across * np.sin(angle)))
        moments = self._values(dict(zip(LOAD_VARIABLES, u, strict=True)), wind)["moment"]
        highest = moments.max(axis=1)
        rows = 1 + np.flatnonzero((highest[1:-1] > highest[:-2]) & (highest[1:-1] >= highest[2:]))
        return u[:, rows, moments[rows].argmax(axis=1)].T

    def _form(
        self, capacity: float, wind: Distribution, starts: int | Array
    ) -> tuple[float, dict[str, float]]:
        def margin(standard: Mapping[str, Array]) -> Array:
            return capacity - self._values(standard, wind)["moment"]

        found = form(margin, _STANDARD, starts=starts, look_around=False, tolerance=1e-4)
        values = self._values(found.design_point.values, wind) if found.design_point else {}
        return found.beta, {name: float(value) for name, value in values.items()}

    def exceedance(self) -> Exceedance:
        """By direct integration over the wind speeds from `lowest` up, and their turbulence."""
        speeds = np.linspace(self.lowest, self.cut_out, 21)[:, None]
        standard = np.array([-3.0, 3.0, 10.0])
        process, _ = self._process(speeds, self._turbulence(speeds).from_standard(standard))
        reached = process.from_standard(np.array([0.0, 3.0, 12.0]))
        if not reached[:, 1].max() > 0:
            raise InputError(
                "`moment`: the blade is never bent the positive way; check the sign of its `mean`"
            )
        moments = np.geomspace(max(reached[:, 0].max(), reached[:, 1].max() / 20), reached.max(), 400)
        probability = np.array([self.by_wind_speed(block)[1].sum(axis=1) for block in np.split(moments, 20)])
        return Exceedance(moments, np.log(-np.log1p(-np.clip(probability.ravel(), 1e-300, 1 - 1e-15))))

    def by_wind_speed(self, moments: Array) -> tuple[Array, Array]:
        """The middles of equal bins of wind speed, and their parts in the probability of each moment."""
        edges = np.linspace(self.lowest, self.cut_out, 21)
        nodes, weights = np.polynomial.legendre.leggauss(3)
        shares = np.diff(np.exp(-((edges / self.wind.scale) ** self.wind.shape))) / -self.wind.cdf(
            self.cut_out
        )
        middles = (edges[1:] + edges[:-1]) / 2
        speeds = middles[:, None] + nodes * (edges[1] - edges[0]) / 2
        reduced = (speeds / self.wind.scale) ** self.wind.shape
        within = weights * reduced / speeds * np.exp(reduced[:, :1] - reduced)
        within *= (shares / within.sum(axis=1))[:, None]
        standard = np.linspace(-6, 10, 81)
        density = np.exp(-(standard**2) / 2)
        process, upcrossings = self._process(
            speeds[..., None], self._turbulence(speeds[..., None]).from_standard(standard)
        )
        peak = np.clip(process.to_standard(moments[:, None, None, None]), 0.0, 35.0)
        exceeded = -np.expm1(-upcrossings * np.exp(-(peak**2) / 2))
        return middles, (exceeded @ (density / density.sum()) * within).sum(axis=-1)

    def check(self) -> None:
        """Raise `InputError` unless the fits make sense at every wind speed from `lowest` to `cut_out`."""
        speeds = np.linspace(self.lowest, self.cut_out, 41)[:, None]
        self._require_positive("turbulence.b1", self.b1({"wind_speed": speeds}), speeds)
        self._require_positive(
            "turbulence.b0", np.exp(self.b0({"wind_speed": speeds}).clip(-700, 700)), speeds
        )
        with np.errstate(over="ignore"):
            climate = {
                "wind_speed": speeds,
                "wind_std": self._turbulence(speeds).from_standard(np.arange(-3.0, 4.0)),
            }
        for name, expression in self.statistics.items():
            values = expression(climate)
            self._require_positive(
                f"moment.{name}", abs(values) + 1 if name in ("mean", "skewness") else values, speeds
            )
        self._process(**climate)[0].from_standard(0.0)

    def _require_positive(self, key: str, values: Array, speeds: Array) -> None:
        if (wrong := ~((values > 0) & (values < np.inf)).all(axis=1)).any():
            raise InputError(
                f"`{key}` is out of range at a wind speed of {speeds[wrong].max():.3g} m/s: correct it, or "
                "raise `wind.lowest` to where the fit holds"
            )

    def _turbulence(self, wind_speed: Array) -> Weibull:
        """Eq. 3.3."""
        b0, b1 = self.b0({"wind_speed": wind_speed}), self.b1({"wind_speed": wind_speed})
        return Weibull(b1, np.exp(-b0 / b1))

    def _process(self, wind_speed: Array, wind_std: Array) -> tuple[Hermite, Array]:
        """The moment's distribution, and how often it rises through its mean in ten minutes."""
        climate = {"wind_speed": wind_speed, "wind_std": wind_std}
        found = {name: expression(climate) for name, expression in self.statistics.items()}
        process = Hermite(found["mean"], found["std"], found["skewness"], found["kurtosis"])
        return process, found["regularity"] * found["maxima"]
