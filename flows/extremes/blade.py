"""`study: blade`: the reliability of a blade's root and its safety factors, after Larsen et al."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ...configs.overrides import variant
from ...configs.studies.blade import BladeStudy
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.errors import ComputationError, InputError
from ...core.extremes.blade import LOAD_VARIABLES, Exceedance
from ...core.reliability import Assessment, failure_probability, reliability_index
from ...core.verdict import Verdict, reliable
from ...reports.extremes.blade import blade_report
from ...reports.model import Result
from ...tasks.extremes.blade import exceedance, lifetime_indices, load_quantile, short_term_point
from ..blocks.uncertain import assess, random_variables

_STANDARD = RandomVariable(mean=0, std=1)
_AGREEMENT = 0.1  # In β, between nested FORM and direct integration.
_OUTER_STEP = 2e-4  # Wide enough to step over the tolerance of the inner search.
_LOAD_QUANTILE, _STRENGTH_QUANTILE = 0.98, 0.02


def blade(study: BladeStudy) -> Result:
    study = _with_one_strength(study)
    curve = exceedance(study.load_model())
    conventional, nested = _conventional(study), _nested(study, curve, 1.0)
    results = {
        "conventional": _conventional_results(study, conventional),
        "nested": _nested_results(study, nested),
        "integration": _integration(study, curve),
        "characteristic": _characteristic(study, curve),
    }
    warnings = [f"Conventional FORM: {text}" for text in conventional.warnings]
    warnings += [f"Nested FORM: {text}" for text in nested.warnings]
    try:
        results["calibration"] = _calibration(study, curve, results)
    except ComputationError as error:
        results["calibration"] = {"section_modulus": None}
        warnings.append(f"No section modulus was found that gives β = {study.target_beta:g}: {error}")
    checked, bound = _check(study, curve, results)
    warnings += checked + _low_end(study, results)
    headline = {
        "β": "beta",
        "β, windiest ten minutes only": "conventional.beta",
        "Section modulus for the target (m³)": "section_modulus",
    }
    results = _safer(nested, results["calibration"]["section_modulus"], bound) | results
    beta = nested.estimate.beta if results["beta"] is None else results["beta"]
    verdict = Verdict([reliable("beta_lifetime", beta, study.target_beta, place="the blade's root")])
    return Result(results, warnings, headline, partial(blade_report, study, results, nested, curve), verdict)


def _with_one_strength(study: BladeStudy) -> BladeStudy:
    """`uncertain.strength` moved into `strength`, which gets its characteristic value."""
    strength = random_variables(study, study.own_variables())["strength"]
    if strength.characteristic is None and strength.characteristic_quantile is None:
        strength = strength.model_copy(update={"characteristic_quantile": _STRENGTH_QUANTILE})
    others = {path: variable for path, variable in study.uncertain.items() if path != "strength"}
    if inside := [path for path in others if path.startswith("strength.")]:
        raise InputError(
            f"`uncertain`: `{inside[0]}` is part of a random variable; widen `strength` itself instead"
        )
    return study.model_copy(update={"strength": strength, "uncertain": others})


def _windiest(study: BladeStudy, standard: Mapping[str, Any]) -> dict[str, Array]:
    loads = study.load_model().build()
    return loads.windiest(standard, loads.periods(study.years))


def _conventional(study: BladeStudy) -> Assessment:
    """Eq. 3.17, in the windiest ten minutes of the design life."""

    def margins(studies: list[BladeStudy], values: Mapping[str, Array]) -> list[float]:
        points = ({name: column[row] for name, column in values.items()} for row in range(len(studies)))
        return [
            point["strength"] - _windiest(case, point)["moment"] / case.section_modulus
            for case, point in zip(studies, points, strict=True)
        ]

    return assess(study, margins, dict.fromkeys(LOAD_VARIABLES, _STANDARD) | study.own_variables())


def _nested(study: BladeStudy, curve: Exceedance, scale: float, thorough: bool = True) -> Assessment:
    """Eq. 3.25, over every ten minutes of the design life, with the section modulus times `scale`."""

    def margins(studies: list[BladeStudy], values: Mapping[str, Array]) -> Array:
        capacities = scale * values["strength"] * [case.section_modulus for case in studies]
        models, years = [case.load_model() for case in studies], [case.years for case in studies]
        return values["auxiliary"] + lifetime_indices(models, years, capacities)

    own = study.own_variables() | {"auxiliary": _STANDARD}
    # The search starts at the strength that a usual lifetime's largest moment would just break.
    usual = curve.quantile(0.5, study.load_model().build().periods(study.years)) / (
        scale * study.section_modulus
    )
    start = {"strength": float(np.clip(study.strength.build().to_standard(usual), -30, 30))}
    return assess(
        study, margins, own, second_order=thorough, look_around=thorough, step=_OUTER_STEP, start=start
    )


def _at_design_point(study: BladeStudy, values: Mapping[str, float]) -> BladeStudy:
    """The study with its uncertain inputs at their design values, or as it is if those are out of bounds."""
    try:
        return variant(study, {path: values[path] for path in study.uncertain})
    except InputError:
        return study


def _conventional_results(study: BladeStudy, found: Assessment) -> dict[str, Any]:
    results = {key: found.results()[key] for key in ("beta", "pf", "beta_sorm", "design_point", "importance")}
    if values := results["design_point"]:
        loads = _windiest(_at_design_point(study, values), values)
        results["design_point"] = values | {name: float(value) for name, value in loads.items()}
    return results


def _nested_results(study: BladeStudy, found: Assessment) -> dict[str, Any]:
    results = found.results()
    if values := results["design_point"]:
        case = _at_design_point(study, values)
        beta, point = short_term_point(case.load_model(), values["strength"] * case.section_modulus)
        results["short_term_beta"] = beta if point else None
        results["design_point"] = point | values
    return results


def _integration(study: BladeStudy, curve: Exceedance) -> dict[str, Any]:
    """The check of nested FORM. It covers the strength alone, so other uncertain inputs rule it out."""
    if study.uncertain:
        return dict.fromkeys(("beta", "pf", "section_modulus"))
    strength, periods = study.strength.build(), study.load_model().build().periods(study.years)
    pf = curve.failure_probability(strength, study.section_modulus, periods)
    return {
        "beta": reliability_index(pf) if 0 < pf < 1 - 1e-9 else None,
        "pf": pf,
        "section_modulus": curve.section_modulus(strength, failure_probability(study.target_beta), periods),
    }


def _characteristic(study: BladeStudy, curve: Exceedance) -> dict[str, Any]:
    loads, strength = study.load_model().build(), study.strength
    annual = curve.quantile(_LOAD_QUANTILE, loads.periods(1))
    return {
        "moment": annual,
        "moment_form": load_quantile(study.load_model(), _LOAD_QUANTILE, annual),
        "lifetime_moment": curve.quantile(_LOAD_QUANTILE, loads.periods(study.years)),
        "strength": strength.characteristic
        or float(strength.build().quantile(strength.characteristic_quantile or 0)),
    }


def _calibration(study: BladeStudy, curve: Exceedance, known: Mapping[str, Any]) -> dict[str, Any]:
    """Section 3.5: the section modulus that meets the target, and the factors of Eq. 3.30 to 3.32."""
    characteristic, guess = known["characteristic"], known["integration"]["section_modulus"]
    scale, found = _scale_for_target(study, curve, guess / study.section_modulus if guess else 1.0)
    uncertain = found.variables.get("section_modulus")
    modulus = scale * (uncertain.mean if uncertain and uncertain.mean else study.section_modulus)
    strength = found.results()["design_point"]["strength"]
    material = characteristic["strength"] / strength

    def factors(moment: float) -> dict[str, float]:
        product = characteristic["strength"] * modulus / moment
        return {"factor_product": product, "material_factor": material, "load_factor": product / material}

    results = {"section_modulus": modulus, "beta": found.beta, "design_strength": strength}
    given = {"given_load": factors(study.characteristic_load)} if study.characteristic_load else {}
    return results | factors(characteristic["moment"]) | given


def _scale_for_target(study: BladeStudy, curve: Exceedance, guess: float) -> tuple[float, Assessment]:
    """Secant steps on ln(scale), kept inside the bracket once there is one."""
    if (most := float(-study.strength.build().to_standard(0.0))) <= study.target_beta:
        raise ComputationError(
            f"the strength is below zero at β = {most:.2f}, whatever the section. Make it lognormal."
        )
    low, high, here, slope = -np.inf, np.inf, float(np.log(guess)), 5.0
    found = _nested(study, curve, guess, thorough=False)
    for _ in range(40):
        miss = found.estimate.beta - study.target_beta
        if abs(miss) < 1e-4:
            return float(np.exp(here)), found
        low, high = (here, high) if miss < 0 else (low, here)
        step = float(np.clip(-miss / slope, -1, 1))
        step = step if low < here + step < high else (low + high) / 2 - here
        if abs(here := here + step) > 20:
            break
        found = _nested(study, curve, float(np.exp(here)), thorough=False)
        rise = (found.estimate.beta - study.target_beta - miss) / step
        slope = rise if 0 < rise < np.inf else slope
    raise ComputationError(f"the search ended at β = {found.estimate.beta:.2f}.")


def _check(
    study: BladeStudy, curve: Exceedance, results: Mapping[str, Any]
) -> tuple[list[str], dict[str, float | None]]:
    """Where nested FORM and direct integration disagree, and the latter's figures that bound the verdict.

    With inputs in `uncertain` the two are compared without them, so only a real gap makes a bound.
    """
    plain = study.model_copy(update={"uncertain": {}})
    exact = _integration(plain, curve) if study.uncertain else results["integration"]
    warnings, bound = [], {} if study.uncertain else dict(exact)
    nested = "Without the inputs in `uncertain`, nested FORM" if study.uncertain else "Nested FORM"

    def nested_beta(scale: float) -> float:
        return _nested(plain, curve, scale, thorough=False).estimate.beta

    if exact["beta"] is not None and abs((beta := nested_beta(1.0)) - exact["beta"]) > _AGREEMENT:
        warnings.append(
            f"{nested} gives β = {beta:.2f} but direct integration {exact['beta']:.2f}. The verdict takes "
            "the lower. Trust the integration if the fits hold down to `wind.lowest` "
            f"({study.wind.lowest:g} m/s)."
        )
        if beta > exact["beta"]:
            bound |= {"beta": exact["beta"], "pf": exact["pf"]}
    if (modulus := exact["section_modulus"]) and results["calibration"]["section_modulus"]:
        with suppress(ComputationError):
            if nested_beta(modulus / study.section_modulus) > study.target_beta + _AGREEMENT:
                bound["section_modulus"] = modulus
                warnings.append(
                    f"{nested} calibrates too small a section: by direct integration the target needs "
                    f"{modulus:.4g} m³. Do not use the safety factors, which rest on nested FORM."
                )
    return warnings, bound


def _safer(nested: Assessment, modulus: float | None, bound: Mapping[str, Any]) -> dict[str, Any]:
    """The study's own figures: each by nested FORM or direct integration, whichever is the safer."""
    estimate = nested.estimate
    found = {"beta": nested.beta, "pf": estimate.pf, "outcome": estimate.outcome, "method": "nested FORM"}
    if bound.get("beta") is not None and bound["beta"] < estimate.beta:
        found = {
            "beta": bound["beta"],
            "pf": bound["pf"],
            "outcome": "estimated",
            "method": "direct integration",
        }
    return found | {"section_modulus": modulus and max(modulus, bound.get("section_modulus") or 0)}


def _low_end(study: BladeStudy, results: Mapping[str, Any]) -> list[str]:
    speed = results["nested"]["design_point"].get("wind_speed", np.inf)
    if speed >= study.wind.lowest + 0.05 * (study.wind.cut_out - study.wind.lowest):
        return []
    return [
        f"Failure is likeliest at {speed:.1f} m/s, at the low end of the range in which the fits hold. "
        "Either lighter winds matter too and β is too high, or the fits do not hold there: check "
        "`wind.lowest`."
    ]
