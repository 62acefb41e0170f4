"""The report of `study: blade`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...configs.studies.blade import BladeStudy
from ...core.extremes.blade import Exceedance
from ...core.extremes.blade_calibration import CrossCheck
from ...core.reliability import Assessment
from ..frame.numbers import quantity, show
from ..model import Labelled, Plot, Report, Section, Table
from ..reliability.design_point import design_point_section, reliability_phrase

if TYPE_CHECKING:
    from matplotlib.figure import Figure


HEADLINE = {
    "Lifetime β": "beta",
    "β, windiest ten minutes only": "conventional.beta",
    "Section modulus for the target (m³)": "section_modulus",
}
_LOW_END = 0.05  # of the range of wind speeds in which the fits hold
_METHODS = {
    "conventional": "Conventional FORM: the windiest ten minutes only",
    "nested": "Nested FORM: every ten minutes",
    "integration": "Direct integration: every ten minutes",
}
_LABELS = {
    "wind_speed": "Mean wind speed (m/s)",
    "wind_std": "Standard deviation of the wind (m/s)",
    "moment": "Largest moment (N m)",
    "strength": "Strength (Pa)",
    "auxiliary": "U_aux (low for a severe lifetime)",
}
_ASSUMPTIONS = (
    "Normal operation only: the turbine always stops at cut-out. Parked storms, faults and fatigue are not "
    "counted.",
    "Ten-minute periods are independent, and only the largest moment of each counts (Larsen et al., "
    "section 3.1).",
    "The moment is a Hermite transformation of a Gaussian process. Its fits belong to one turbine at one "
    "site; the defaults are those of Larsen et al.'s case study.",
    "The strength is the same throughout the design life.",
)


def blade_warnings(
    study: BladeStudy,
    results: Mapping[str, Any],
    conventional: Assessment,
    nested: Assessment,
    check: CrossCheck,
    calibration_failure: str | None,
) -> list[str]:
    wind = study.wind
    warnings = [f"Conventional FORM: {text}" for text in conventional.warnings]
    warnings += [f"Nested FORM: {text}" for text in nested.warnings]
    if calibration_failure:
        warnings.append(
            f"No section modulus was found that gives β = {study.target_beta:g}: {calibration_failure}"
        )
    method = "Without the inputs in `uncertain`, nested FORM" if study.uncertain else "Nested FORM"
    if check.differing_beta is not None:
        warnings.append(
            f"{method} gives β = {check.differing_beta:.2f} but direct integration {check.exact.beta:.2f}. "
            "The verdict takes the lower. Trust the integration if the fits hold down to `wind.lowest` "
            f"({wind.lowest:g} m/s)."
        )
    if check.section_too_small:
        warnings.append(
            f"{method} calibrates too small a section: by direct integration the target needs "
            f"{check.exact.section_modulus:.4g} m³. Do not use the safety factors, which rest on nested FORM."
        )
    speed = results["nested"]["design_point"].get("wind_speed", np.inf)
    if speed < wind.lowest + _LOW_END * (wind.cut_out - wind.lowest):
        warnings.append(
            f"Failure is likeliest at {speed:.1f} m/s, at the low end of the range in which the fits hold. "
            "Either lighter winds matter too and β is too high, or the fits do not hold there: check "
            "`wind.lowest`."
        )
    return warnings


def blade_report(
    study: BladeStudy, results: Mapping[str, Any], nested: Assessment, curve: Exceedance
) -> Report:
    estimate, modulus = nested.estimate, results["section_modulus"]
    if results["beta"] is not None:
        estimate = replace(estimate, beta=results["beta"], pf=results["pf"])
    phrase = reliability_phrase(replace(nested, estimate=estimate))
    summary = (
        f"Over {study.years:g} years of operation, {phrase} at the blade's root, by {results['method']}."
    )
    if modulus:
        change = modulus / study.section_modulus - 1
        summary += f" The target needs a section modulus of {show(modulus)} m³ ({change:+.1%})."
    periods = study.periods()
    arrays = {
        "moment": Labelled("moment", curve.moments, "N m"),
        "annual_exceedance": Labelled("moment", curve.probability(curve.moments, periods / study.years), "1"),
        "lifetime_exceedance": Labelled("moment", curve.probability(curve.moments, periods), "1"),
    }
    sections = [
        _methods(study, results),
        _loads(study, results, curve),
        *([_calibration(study, results)] if modulus else []),
        design_point_section(nested, "Design point of nested FORM", labels=_LABELS),
    ]
    lighter = (
        f"Winds below {study.wind.lowest:g} m/s, where the fits do not hold, are taken not to break the "
        "blade."
    )
    return Report(summary, sections, [*_ASSUMPTIONS, lighter], arrays)


def _methods(study: BladeStudy, results: Mapping[str, Any]) -> Section:
    conventional, nested = results["conventional"], results["nested"]
    text = "The conventional analysis looks only at the windiest ten minutes of the design life."
    if conventional["pf"] > 1e-300:
        ratio = nested["pf"] / conventional["pf"]
        text += f" Counting every period makes failure {show(ratio, 2)} times as likely."
    if study.uncertain:
        text += " Direct integration is left out, since it does not cover the inputs in `uncertain`."
    indices = {
        "Method": list(_METHODS.values()),
        "β": [results[key]["beta"] for key in _METHODS],
        "Probability of failure": [results[key]["pf"] for key in _METHODS],
        "Section modulus for the target (m³)": [
            None,
            *(results[key]["section_modulus"] for key in ("calibration", "integration")),
        ],
    }
    names = list(dict.fromkeys([*conventional["design_point"], *nested["design_point"]]))
    points = {
        "Variable": [_LABELS.get(name, name) for name in names],
        "Conventional design value": [conventional["design_point"].get(name) for name in names],
        "Its importance α²": [
            round(v, 3) if (v := conventional["importance"].get(name)) is not None else None for name in names
        ],
        "Nested design value": [nested["design_point"].get(name) for name in names],
    }
    return Section("Reliability", [text, Table("methods", indices), Table("design_points", points)])


def _loads(study: BladeStudy, results: Mapping[str, Any], curve: Exceedance) -> Section:
    found = results["characteristic"]
    columns = {
        "98% quantile of": [
            "the annual maximum, by integration",
            "the annual maximum, by FORM",
            f"the {study.years:g}-year maximum, by integration",
        ],
        "Moment (N m)": [found["moment"], found["moment_form"], found["lifetime_moment"]],
    }
    caption = (
        "Left: how likely a moment is to be exceeded. Right: the wind speeds at which the characteristic "
        "moment is exceeded. A share at the low end is a sign that lighter winds, which are left out, may "
        "add to it."
    )
    plot = Plot(caption, partial(_draw_loads, study, found["moment"], curve))
    return Section("Extreme moment", [plot, Table("characteristic_moments", columns)])


def _calibration(study: BladeStudy, results: Mapping[str, Any]) -> Section:
    found, characteristic = results["calibration"], results["characteristic"]
    rows = [("98% quantile of the annual maximum", characteristic["moment"], found)]
    if study.characteristic_load:
        rows.append(("as given", study.characteristic_load, found["given_load"]))
    columns = {
        "Characteristic moment": [name for name, _, _ in rows],
        "Its value (N m)": [moment for _, moment, _ in rows],
        "Load factor γf": [factors["load_factor"] for _, _, factors in rows],
        "Material factor γm": [factors["material_factor"] for _, _, factors in rows],
        "γf·γm": [factors["factor_product"] for _, _, factors in rows],
    }
    text = (
        f"A section modulus of {show(found['section_modulus'])} m³ gives a lifetime β of "
        f"{study.target_beta:.2f}. A design check with a characteristic strength of "
        f"{quantity(characteristic['strength'], 'Pa')} arrives at that section with these factors. Only "
        "their product is fixed by the target; the material factor is chosen to give the strength at the "
        f"design point, {quantity(found['design_strength'], 'Pa')}."
    )
    return Section("Calibration to the target", [text, Table("safety_factors", columns)])


def _draw_loads(study: BladeStudy, characteristic: float, curve: Exceedance, figure: "Figure") -> None:
    left, right = figure.subplots(1, 2)
    loads = study.load_model().build()
    span = (
        curve.quantile(1e-3, loads.periods(min(study.years, 1))),
        curve.quantile(1 - 1e-6, loads.periods(study.years)),
    )
    moments = np.linspace(*span, 200)
    for years, label in ((1, "in a year"), (study.years, f"in {study.years:g} years")):
        left.semilogy(moments / 1e3, curve.probability(moments, loads.periods(years)), label=label)
    left.plot(
        characteristic / 1e3,
        curve.probability(characteristic, loads.periods(1)),
        "ko",
        label="characteristic",
    )
    left.set(xlabel="Flapwise moment (kN m)", ylabel="Probability of exceedance", ylim=(1e-6, 2))
    left.legend()
    speeds, (parts,) = loads.by_wind_speed(np.array([characteristic]))
    right.bar(speeds, 100 * parts / parts.sum(), 0.9 * (speeds[1] - speeds[0]))
    right.set(xlabel="Mean wind speed (m/s)", ylabel="Share of the exceedances (%)")
