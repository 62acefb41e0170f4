"""The figures of a fragility study."""

from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Array
from ...core.risk.analysis import OWN_SIZE, Analysis, Component, SiteHazard
from ...core.risk.bootstrap import curve_grid
from ...core.risk.hazard import DEPTH_LIMITED_HS
from ..frame.numbers import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


MEASURES = {
    "return_period": "Mean return period (years)",
    "wind_speed": "Wind speed at the hub (m/s)",
    "hs": "Significant wave height (m)",
}


def panel_height(panels: int) -> float:
    return 3.4 if panels == 1 else 2.7 * -(-panels // 2)


def draw_curves(analysis: Analysis, figure: "Figure") -> None:
    for axes, (name, component) in zip(
        _panels(figure, len(analysis.components)), analysis.components.items(), strict=True
    ):
        estimate, counts = component.estimate, component.estimate.counts
        grid = curve_grid(counts.intensity)
        smallest = min(component.resamples.keys() - {OWN_SIZE}, default=OWN_SIZE)
        for size in {OWN_SIZE, smallest} if smallest < counts.trials.mean() else {OWN_SIZE}:
            if drawn := component.resamples.get(size):
                label = f"{size} trials a level" if size else "band"
                axes.fill_between(
                    grid, *drawn.band, color="C0", alpha=0.13 if size else 0.3, lw=0, label=label
                )
        if not component.resamples:
            lower, upper = estimate.share_bounds
            axes.vlines(counts.intensity, lower, upper, color="C0", alpha=0.4, lw=3)
        axes.plot(grid, estimate.curve(grid), color="C0", label=estimate.form)
        axes.plot(counts.intensity, counts.share, "o", color="C1", ms=3.5, label="observed")
        axes.set(title=name, ylabel="Probability of failure")
        _intensity_axis(axes, analysis.measure, counts.intensity)
        axes.legend(fontsize="small")


def draw_rates(components: dict[str, Component], figure: "Figure") -> None:
    for axes, (name, component) in zip(_panels(figure, len(components)), components.items(), strict=True):
        sizes = sorted(component.resamples.keys() - {OWN_SIZE})
        shown = {size: component.resamples[size].rate for size in [*sizes[:2], OWN_SIZE]}
        rates = {size: rate for size, rate in shown.items() if rate is not None}
        low, high = np.quantile(np.concatenate(list(rates.values())), [0.001, 0.995])
        for size, rate in rates.items():
            label = str(size) if size else f"own ({show(component.estimate.counts.trials.mean())})"
            axes.hist(rate, bins=50, range=(low, max(high, low * 1.01, 1e-30)), histtype="step", label=label)
        axes.set(title=name, xlabel="Failures a year", ylabel="Resamples")
        axes.ticklabel_format(axis="x", style="sci", scilimits=(-2, 2))
        axes.legend(fontsize="small")


def draw_precision(components: dict[str, Component], wanted: float, figure: "Figure") -> None:
    axes = figure.subplots()
    for name, component in components.items():
        own = float(component.estimate.counts.trials.mean())
        points = sorted((size or own, component.cov(size) or np.nan) for size in component.resamples)
        axes.plot(*zip(*points, strict=True), "o-", ms=3.5, label=name)
    axes.axhline(wanted, color="0.4", ls="--", label="wanted")
    axes.set(xlabel="Trials a level", ylabel="Coefficient of variation", ylim=(0, None))
    axes.legend()


def draw_usage(analysis: Analysis, figure: "Figure") -> None:
    axes = figure.subplots()
    levels = np.unique(analysis.storm_intensity)
    for name in analysis.demands:
        usage = np.minimum(analysis.usage[name], 1e6)
        if levels.size > 100:
            axes.plot(analysis.storm_intensity, usage, ".", ms=3, label=name)
            continue
        spread = [
            np.quantile(usage[analysis.storm_intensity == level], [0.05, 0.5, 0.95]) for level in levels
        ]
        lower, median, upper = np.transpose(spread)
        (line,) = axes.plot(levels, median, "o-", ms=3, label=name)
        axes.fill_between(levels, lower, upper, color=line.get_color(), alpha=0.18, lw=0)
    axes.axhline(1, color="0.3", ls="--")
    axes.set(ylabel="Demand over capacity")
    axes.set_ylim(0, min(axes.get_ylim()[1], 4))
    _intensity_axis(axes, analysis.measure, levels)
    axes.legend()


def draw_hazard(hazard: SiteHazard, depth: float, longest: float, figure: "Figure") -> None:
    periods = np.geomspace(1.1, max(longest, 1000), 100)
    for axes, (name, model) in zip(_panels(figure, len(hazard.levels)), hazard.levels.items(), strict=True):
        axes.semilogx(periods, model.level(periods))
        if fit := hazard.fits.get(name):
            axes.fill_between(fit.return_periods, fit.lower, fit.upper, alpha=0.2, lw=0)
            # Gringorten's plotting positions.
            rank = np.arange(fit.maxima.size, 0, -1)
            axes.plot((fit.maxima.size + 0.12) / (rank - 0.44), np.sort(fit.maxima), "o", color="C1", ms=3.5)
        if name == "hs" and DEPTH_LIMITED_HS * depth < axes.get_ylim()[1]:
            axes.axhline(DEPTH_LIMITED_HS * depth, color="C3", ls="--", label="what the depth allows")
            axes.legend()
        axes.set(xlabel=MEASURES["return_period"], ylabel=MEASURES[name])


def _panels(figure: "Figure", count: int) -> list["Axes"]:
    columns = min(count, 2)
    return [figure.add_subplot(-(-count // columns), columns, index + 1) for index in range(count)]


def _intensity_axis(axes: "Axes", measure: str | None, levels: Array) -> None:
    axes.set_xlabel(MEASURES.get(measure or "", "Intensity"))
    axes.set_xscale("log" if levels[-1] > 20 * levels[0] else "linear")
