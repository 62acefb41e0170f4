"""The report of a fragility study."""

from functools import partial
from typing import Any

import numpy as np

from ...configs.studies.fragility import FragilityStudy
from ...configs.variables import RandomVariable
from ...core.risk.analysis import OWN_SIZE, Analysis, Component
from ...core.risk.bootstrap import curve_grid
from ...core.risk.capacity import Sections
from ..frame.numbers import show
from ..model import Labelled, Plot, Report, Section, Table
from .fragility_plots import (
    MEASURES,
    draw_curves,
    draw_hazard,
    draw_precision,
    draw_rates,
    draw_usage,
    panel_height,
)

_UNITS = {"return_period": "years", "wind_speed": "m/s", "hs": "m"}
_LIMIT_STATES = {
    "plastic": "their plastic moment, reduced for local buckling (Wilkie & Galasso, eq. 9)",
    "dnv-rp-c202": "their buckling strength under weight and bending (DNV-RP-C202, without shear or factors)",
}
# Beyond this ratio of diameter to wall, the reduction for local buckling takes nearly half the capacity.
_THINNEST_WALL = 300


def fragility_report(study: FragilityStudy, analysis: Analysis, results: dict[str, Any]) -> Report:
    confidence = f"{study.bootstrap.confidence:.3%}".rstrip("%0").rstrip(".") + "%"
    figures = results["components"]
    sections = [_curves(analysis, figures, confidence)]
    if any(each.resamples for each in analysis.components.values()):
        sections.append(_sampling(study, analysis, figures))
    if analysis.usage:
        sections.append(_storms(study, analysis))
    if analysis.hazard.levels:
        sections.append(_hazard(study, analysis))
    summary = " ".join(_summary(name, each, analysis.measure, confidence) for name, each in figures.items())
    return Report(summary, sections, _assumptions(study, analysis), _arrays(analysis))


def _summary(name: str, figures: dict[str, Any], measure: str | None, confidence: str) -> str:
    name = name[:1].upper() + name[1:]
    if "annual_rate" in figures:
        ends = figures["annual_rate_interval"]
        if not figures["failures"]:
            return (
                f"{name}: no failure in {figures['trials']:,} trials, so at most {show(ends['upper'], 2)} a "
                "year."
            )
        return f"{name}: {show(figures['annual_rate'], 2)} failures a year ({confidence}: {_span(ends, 2)})."
    if figures["median"] is None:
        return f"{name}: the counts give no curve ({figures['outcome'].replace('_', ' ')})."
    median = f"{show(figures['median'])} {_UNITS.get(measure or '', '')}".strip()
    return (
        f"{name}: half fail at {median} ({confidence}: {_span(figures['median_interval'], 3)}), with a "
        f"dispersion of {show(figures['dispersion'], 3)}."
    )


def _span(ends: dict[str, float | None], digits: int) -> str:
    lower, upper = ends["lower"], ends["upper"]
    if lower is None:
        return "unbounded" if upper is None else f"below {show(upper, digits)}"
    return (
        f"above {show(lower, digits)}" if upper is None else f"{show(lower, digits)} to {show(upper, digits)}"
    )


def _curves(analysis: Analysis, figures: dict[str, Any], confidence: str) -> Section:
    each = figures.values()
    fits = {
        "Component": list(figures),
        "Outcome": [one["outcome"].replace("_", " ") for one in each],
        f"Median ({_UNITS.get(analysis.measure or '', 'as the intensity')})": [one["median"] for one in each],
        f"{confidence} interval": [_span(one["median_interval"], 3) for one in each],
        "Dispersion (-)": [one["dispersion"] for one in each],
        "Deviance test, p": [one["goodness_of_fit"] for one in each],
    }
    caption = (
        f"Observed shares, the curve in use, and its {confidence} bootstrap band (darker: the data's own "
        "size; lighter: the smallest size tried). Where there is nothing to resample, bars give exact bounds."
    )
    parts: list[Any] = [
        Plot(caption, partial(draw_curves, analysis), panel_height(len(figures))),
        Table("fits", fits, "Lognormal fits by maximum likelihood. A p below 0.01 marks a poor fit."),
    ]
    if all("annual_rate" in one for one in each):
        rates = {
            "Component": list(figures),
            "Curve in use": [one["fit"] for one in each],
            "Rate (1/year)": [one["annual_rate"] for one in each],
            "Lower (1/year)": [one["annual_rate_interval"]["lower"] for one in each],
            "Upper (1/year)": [one["annual_rate_interval"]["upper"] for one in each],
        } | {
            f"If {form} (1/year)": [one["annual_rate_by_fit"].get(form) for one in each]
            for form in ("lognormal", "empirical", "steps")
        }
        parts.append(Table("rates", rates, f"Annual failure rates, with their {confidence} intervals."))
    counts = {name: _count_columns(one, analysis.measure) for name, one in analysis.components.items()}
    bands = {name: _band_columns(one) for name, one in analysis.components.items()}
    parts += [Table("counts", _stacked(counts), shown=False), Table("curves", _stacked(bands), shown=False)]
    return Section("Fragility curves", parts)


def _count_columns(component: Component, measure: str | None) -> dict[str, Any]:
    """In the form that `data.file` reads."""
    counts = component.estimate.counts
    return {measure or "intensity": counts.intensity, "trials": counts.trials, "failures": counts.failures}


def _band_columns(component: Component) -> dict[str, Any]:
    grid = curve_grid(component.estimate.counts.intensity)
    own = component.resamples.get(OWN_SIZE)
    lower, upper = own.band if own else np.full((2, grid.size), np.nan)
    return {"intensity": grid, "probability": component.estimate.curve(grid), "lower": lower, "upper": upper}


def _stacked(by_component: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """One long table of the components' tables."""
    tables = list(by_component.values())
    names = np.repeat(list(by_component), [len(next(iter(table.values()))) for table in tables])
    return {"component": names} | {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}


def _sampling(study: FragilityStudy, analysis: Analysis, figures: dict[str, Any]) -> Section:
    resampled = {name: each for name, each in analysis.components.items() if each.resamples}
    has_rates = all(each.estimate.rate is not None for each in resampled.values())
    subject, precision = "rate" if has_rates else "median", study.bootstrap.precision
    parts: list[Any] = []
    if has_rates:
        caption = f"The annual rate in {study.bootstrap.resamples:,} resamples, by trials a level."
        parts.append(Plot(caption, partial(draw_rates, resampled), panel_height(len(resampled))))
    caption = f"The {subject}'s coefficient of variation falls with the square root of the number of trials."
    parts.append(Plot(caption, partial(draw_precision, resampled, precision), 3))
    needed = {
        "Component": list(resampled),
        "Coefficient of variation now (-)": [figures[name]["cov"] for name in resampled],
        "Trials a level needed": [figures[name]["trials_needed"] for name in resampled],
        "Simulations needed": [figures[name]["simulations_needed"] for name in resampled],
    }
    parts.append(
        Table(
            "precision", needed, f"What a coefficient of variation of {precision:g} in the {subject} takes."
        )
    )
    return Section("Sampling error", parts)


def _storms(study: FragilityStudy, analysis: Analysis) -> Section:
    columns = {analysis.measure or "intensity": analysis.storm_intensity}
    columns |= {
        f"{name} (N m)" if study.data is None else name: each for name, each in analysis.demands.items()
    }
    columns |= {f"usage of {name}": each for name, each in analysis.usage.items()}
    caption = (
        "Demand over capacity: the median and the central 90% of the storms at each level. Above 1 is "
        "failure."
    )
    return Section(
        "Demands", [Plot(caption, partial(draw_usage, analysis)), Table("storms", columns, shown=False)]
    )


def _hazard(study: FragilityStudy, analysis: Analysis) -> Section:
    periods = np.array(study.storms.return_periods)
    columns = {MEASURES["return_period"]: periods}
    columns |= {MEASURES[name]: model.level(periods) for name, model in analysis.hazard.levels.items()}
    caption = "The site's storms" + (
        ", with the annual maxima and the fit's interval." if analysis.hazard.fits else "."
    )
    plot = Plot(caption, partial(draw_hazard, analysis.hazard, study.site.water_depth, periods[-1]), 3)
    return Section("Hazard", [plot, Table("hazard", columns, shown=False)])


def _assumptions(study: FragilityStudy, analysis: Analysis) -> list[str]:
    components, storms = analysis.components.values(), study.storms
    found = list(analysis.hazard.notes)
    if study.data is None:
        found += [
            f"{storms.count} storms of {storms.duration:g} s at each return period strike the parked, "
            "feathered turbine. Wind and waves have the same return period and direction.",
            f"Turbulence: {study.site.turbulence.describe()}. Yaw error (°): {_described(storms.yaw_error)}. "
            f"Azimuth (°): {_described(storms.azimuth)}.",
        ]
    if analysis.usage.keys() - (study.data.capacities if study.data else {}).keys():
        variables = "; ".join(
            f"{name}: {_described(each)}" for name, each in study.capacity.variables().items()
        )
        found += [
            f"Tower and monopile fail at {_LIMIT_STATES[study.capacity.buckling]}; `support` is either. A "
            "blade fails at its flapwise root capacity, by default the 15.31 MN m of the NREL 5 MW.",
            f"Independent variables, whose defaults are Mudline's choice: {variables}.",
        ]
    if any(each.estimate.hazard for each in components):
        found.append(
            f"Rates count the storms with a return period of {study.shortest_return_period:g} years or more."
        )
    else:
        found.append("Annual rates need `data.intensity`, and for wind_speed or hs a `hazard`.")
    if study.data is None and "blades" in analysis.components:
        found.append(
            "Sideways gusts are as coherent along a blade as those along the wind. With the yaw error they "
            "govern the blades' rate, which is far lower in a wind field that gives them no coherence."
        )
    if any(each.resamples and each.estimate.few_trials for each in components):
        found.append(
            "With so few trials a level the bootstrap draws from the fitted curve, and intervals are "
            "somewhat too narrow: with 5, a 90% interval covers about 85%."
        )
    return [*found, "Intervals hold the sampling error alone, not that of the hazard or of the load model."]


def _described(variable: RandomVariable) -> str:
    given = variable.given()
    if 0 in (variable.std, variable.cov) and variable.mean is not None:
        return show(variable.mean)
    return f"{variable.distribution}, " + ", ".join(f"{key} {show(value)}" for key, value in given.items())


def _arrays(analysis: Analysis) -> dict[str, Labelled]:
    components = analysis.components
    levels = np.unique(np.concatenate([each.estimate.counts.intensity for each in components.values()]))
    grid = curve_grid(levels)
    arrays = {
        "component": Labelled("component", list(components)),
        "intensity": Labelled("intensity", grid, _UNITS.get(analysis.measure or "", "")),
        "fragility": Labelled(
            ("component", "intensity"),
            np.stack([each.estimate.curve(grid) for each in components.values()]),
            "1",
        ),
    }
    drawn = [each.resamples.get(OWN_SIZE) for each in components.values()]
    if some := next(filter(None, drawn), None):
        missing = np.full(some.dispersion.size, np.nan)
        for key, units in (("log_median", "1"), ("dispersion", "1"), ("rate", "1/year")):
            if getattr(some, key) is not None:
                values = np.stack([getattr(each, key) if each else missing for each in drawn])
                arrays[f"resampled_{key}"] = Labelled(("component", "resample"), values, units)
    if analysis.usage:
        arrays["storm_intensity"] = Labelled("storm", analysis.storm_intensity, arrays["intensity"].units)
        arrays["usage"] = Labelled(("component", "storm"), np.stack(list(analysis.usage.values())), "1")
    return arrays


def wall_warnings(study: FragilityStudy, sections: dict[str, Sections]) -> list[str]:
    ratios = {name: float((each.diameter / each.thickness).max()) for name, each in sections.items()}
    return [
        f"{name}: its diameter is up to {ratio:.0f} walls, where the reduced plastic moment is doubtful. "
        "Compare with `capacity.buckling: dnv-rp-c202`."
        for name, ratio in ratios.items()
        if ratio > _THINNEST_WALL and study.capacity.buckling == "plastic"
    ]
