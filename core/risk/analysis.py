"""A fragility study's outcome: each component's estimate with its bootstrap, in figures and in words."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..arrays import Array
from ..verdict import finite
from .bootstrap import Resamples, interval, trials_for_precision
from .estimate import Estimate
from .hazard import Gev, LogLinear, MaximaFit
from .loss import annual_probability

OWN_SIZE = 0
"""The sample size that stands for the data's own trials at each level."""

_QUOTED_PERIODS = (50, 100, 1000)
# In dispersions. Between levels further apart, an empirical curve's rate can be 2% off or more.
_WIDEST_GAP = 1.6

_WITHOUT_CURVE = {
    "no_failures": "nothing failed up to {highest:g}, so there is no curve. Add more severe levels",
    "all_failures": "everything failed from {lowest:g} on, so there is no curve. Add milder levels",
    "one_level": "one level of intensity cannot give a curve. Add others",
    "separated": "survival turns to failure {where} with no overlap, so no dispersion can be estimated. Add "
    "levels or trials around there",
    "no_trend": "failures do not clearly grow with the intensity, so no lognormal curve describes them. "
    "Add trials, or widen the range of levels",
}


@dataclass(frozen=True)
class SiteHazard:
    """The model of each variable's level; `fits` are those that come from a record."""

    levels: dict[str, Gev | LogLinear] = field(default_factory=dict)
    fits: dict[str, MaximaFit] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def results(self) -> dict[str, Any]:
        """Each variable's parameters, and its levels by return period."""
        results = {}
        for name, model in self.levels.items():
            results[name] = asdict(model)
            for period in _QUOTED_PERIODS:
                results[name][f"level_{period}"] = float(model.level(np.array(period)))
                if fit := self.fits.get(name):
                    at = np.searchsorted(fit.return_periods, period)
                    results[name][f"interval_{period}"] = _ends((fit.lower[at], fit.upper[at]))
        return results


@dataclass(frozen=True)
class Component:
    """`resamples` are by sample size, and empty where the counts have no scatter to resample."""

    estimate: Estimate
    resamples: dict[int, Resamples]
    confidence: float

    def rate_interval(self, size: int = OWN_SIZE) -> tuple[float, float] | None:
        if not self.resamples or (rates := self.resamples[size].rate) is None:
            return self.estimate.rate_bounds
        lower, upper = interval(rates, self.confidence)
        return float(lower), float(upper)

    def cov(self, size: int = OWN_SIZE) -> float | None:
        """The coefficient of variation of the rate, or without a hazard of the median."""
        if not self.resamples:
            return None
        drawn = self.resamples[size]
        if drawn.rate is not None:
            return float(drawn.rate.std() / drawn.rate.mean()) if drawn.rate.any() else None
        # From the central 68%, since resamples without a fit have no finite median.
        lower, upper = interval(drawn.log_median, 0.6827)
        return float(upper - lower) / 2 if np.isfinite([lower, upper]).all() else None

    def trials_needed(self, precision: float) -> int | None:
        """Trials a level for a coefficient of variation of `precision`, scaled from the largest sample."""
        own = float(self.estimate.counts.trials.mean())
        size = max(self.resamples, key=lambda size: size or own, default=OWN_SIZE)
        cov = self.cov(size)
        if cov is None:
            return None
        # The square-root law fails for small samples, so nothing below the smallest tried is promised.
        smallest = int(min(size or own for size in self.resamples))
        return max(trials_for_precision(size or own, cov, precision), smallest)

    def results(self, precision: float) -> dict[str, Any]:
        estimate, counts = self.estimate, self.estimate.counts
        own = self.resamples[OWN_SIZE] if estimate.outcome == "fitted" else None
        needed = self.trials_needed(precision)
        with np.errstate(over="ignore"):
            results = {
                "outcome": estimate.outcome,
                "median": finite(np.exp(estimate.fit.log_median[0])) if own else None,
                "dispersion": float(estimate.fit.dispersion[0]) if own else None,
                "median_interval": _ends(
                    np.exp(interval(own.log_median, self.confidence)) if own else self._median_bounds()
                ),
                "dispersion_interval": _ends(interval(own.dispersion, self.confidence) if own else None),
            }
        results |= {
            "fit": estimate.form,
            "goodness_of_fit": estimate.goodness_of_fit,
            "trials": int(counts.trials.sum()),
            "failures": int(counts.failures.sum()),
        }
        if estimate.rate is not None:
            results |= {
                "annual_rate": estimate.rate,
                "annual_rate_interval": _ends(self.rate_interval()),
                "annual_rate_by_fit": estimate.rates,
                "beta": finite(-ndtri(annual_probability(estimate.rate))),
            }
        return results | {
            "cov": self.cov(),
            "trials_needed": needed,
            "simulations_needed": needed and needed * counts.intensity.size,
            "sample_sizes": [
                {"trials": size, "cov": self.cov(size)}
                | ({} if estimate.rate is None else {"annual_rate_interval": _ends(self.rate_interval(size))})
                for size in sorted(self.resamples.keys() - {OWN_SIZE})
            ],
        }

    def warnings(self) -> list[str]:
        estimate = self.estimate
        found = self._fit_warnings() if estimate.outcome == "fitted" else [self._why_no_curve()]
        if estimate.hazard is not None and estimate.counts.failures.any():
            found += self._rate_warnings()
        return found

    def _median_bounds(self) -> tuple[float, float]:
        """The highest level surely below the median, and the lowest surely above it."""
        levels, (lower, upper) = self.estimate.counts.intensity, self.estimate.share_bounds
        below, above = levels[upper < 0.5].max(initial=-np.inf), levels[lower > 0.5].min(initial=np.inf)
        return (below, above) if below < above else (-np.inf, np.inf)

    def _why_no_curve(self) -> str:
        counts = self.estimate.counts
        stands = counts.intensity[counts.failures < counts.trials].max(initial=0)
        falls = counts.intensity[counts.failures > 0].min(initial=np.inf)
        reason = _WITHOUT_CURVE[self.estimate.outcome].format(
            lowest=counts.intensity[0],
            highest=counts.intensity[-1],
            where=f"at {stands:g}" if stands == falls else f"between {stands:g} and {falls:g}",
        )
        if self.estimate.outcome == "separated" and stands == counts.intensity[-1]:
            reason = (
                f"only the highest level, {stands:g}, has failures, so there is no curve. Add more severe "
                "levels"
            )
        bounds = self.rate_interval()
        if bounds is None:
            return f"{reason}."
        return (
            f"{reason}. The rate is the empirical one, and may be from {bounds[0]:.2g} to {bounds[1]:.2g} a "
            "year."
        )

    def _fit_warnings(self) -> list[str]:
        estimate, counts, own = self.estimate, self.estimate.counts, self.resamples[OWN_SIZE]
        found = []
        if not np.log(counts.intensity[0]) <= estimate.fit.log_median[0] <= np.log(counts.intensity[-1]):
            found.append(
                f"the median lies outside the levels, {counts.intensity[0]:g} to {counts.intensity[-1]:g}: "
                f"it is extrapolated from {counts.failures.sum():,} failures in {counts.trials.sum():,} "
                "trials."
            )
        if estimate.form != "lognormal":
            return found
        if estimate.goodness_of_fit is not None and estimate.goodness_of_fit < 0.01:
            found.append(
                "a lognormal curve fits the counts poorly (deviance test, p = "
                f"{estimate.goodness_of_fit:.1g}), an error that the intervals leave out. Consider `fit: "
                "empirical`."
            )
        if own.unfitted > 0.01 * own.log_median.size:
            found.append(
                f"{own.unfitted / own.log_median.size:.0%} of the resamples have no lognormal fit and use "
                "their empirical curve, so the intervals are rough. Add trials or levels."
            )
        return found

    def _rate_warnings(self) -> list[str]:
        estimate, counts, hazard = self.estimate, self.estimate.counts, self.estimate.hazard
        assert hazard is not None and estimate.rate is not None
        found = []
        shortest, weakest = np.exp(-hazard.log_rate[0]), np.exp(hazard.log_intensity[0])
        at_start = estimate.curve(np.array([weakest * (1 + 1e-9)]))[0]
        if at_start / shortest > 0.1 * estimate.rate:
            found.append(
                f"it fails with probability {at_start:.2g} in the {shortest:.3g}-year storm, and the rate "
                "omits weaker ones, so it is too low. Lower `shortest_return_period`, and add milder levels."
            )
        elif estimate.form != "lognormal" and counts.failures[0] and counts.intensity[0] > weakest * 1.001:
            found.append(
                "it fails at the lowest level, below which the rate counts nothing. Add milder levels."
            )
        lognormal, empirical = estimate.rates.get("lognormal"), estimate.rates["empirical"]
        if estimate.form == "lognormal" and lognormal and not empirical / 1.5 < lognormal < empirical * 1.5:
            found.append(
                f"the rate depends on the curve's form: {lognormal:.2g} a year if lognormal, {empirical:.2g} "
                "if empirical."
            )
        if estimate.form == "steps":
            found.append(
                f"steps understate the rate of a rising curve: with `fit: empirical` it is {empirical:.2g}."
            )
        elif estimate.form == "empirical" and estimate.outcome == "fitted":
            place = np.searchsorted(np.log(counts.intensity), estimate.fit.log_median[0])
            gap = np.diff(np.log(counts.intensity))[np.clip(place - 1, 0, counts.intensity.size - 2)]
            if gap > _WIDEST_GAP * estimate.fit.dispersion[0]:
                found.append(
                    "the curve rises within two or three levels, and the interval leaves out the error of "
                    "joining them. Add levels around the median."
                )
        return found


@dataclass(frozen=True)
class Analysis:
    """`measure` names the intensity, where known. `usage` is each storm's demand over capacity."""

    measure: str | None
    components: dict[str, Component]
    hazard: SiteHazard
    storm_intensity: Array
    usage: dict[str, Array]
    demands: dict[str, Array]
    warnings: list[str]


def _ends(ends: Any) -> dict[str, float | None]:
    lower, upper = (np.nan, np.nan) if ends is None else ends
    return {"lower": finite(lower), "upper": finite(upper)}
