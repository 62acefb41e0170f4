"""`study: blade`: the reliability of a blade's root and its safety factors, after Larsen et al."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from ...configs.overrides import variant
from ...configs.studies.blade import BladeStudy
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.errors import ComputationError, InputError
from ...core.extremes.blade import LOAD_QUANTILE, LOAD_VARIABLES, STRENGTH_QUANTILE, Exceedance
from ...core.extremes.blade_calibration import (
    Integration,
    cross_check,
    integrate,
    safer,
    safety_factors,
    scale_for_target,
)
from ...core.reliability import Assessment
from ...core.verdict import Verdict, reliable
from ...reports.extremes.blade import HEADLINE, blade_report, blade_warnings
from ...reports.model import Result
from ...tasks.extremes.blade import exceedance, lifetime_indices, load_quantile, short_term_point
from ..blocks.uncertain import assess, random_variables

_STANDARD = RandomVariable(mean=0, std=1)
_OUTER_STEP = 2e-4  # Wide enough to step over the tolerance of the inner search.


def blade(study: BladeStudy) -> Result:
    study = _with_one_strength(study)
    curve = exceedance(study.load_model())
    conventional, nested = _conventional(study), _nested(study, curve, 1.0, thorough=True)
    exact = integrate(
        curve, study.strength.build(), study.section_modulus, study.periods(), study.target_beta
    )
    # Direct integration covers the strength alone, so with other uncertain inputs it is only a check.
    integration = Integration() if study.uncertain else exact
    characteristic = _characteristic(study, curve)
    try:
        calibration, failure = _calibration(study, curve, characteristic, integration.section_modulus), None
    except ComputationError as error:
        calibration, failure = {"section_modulus": None}, str(error)

    plain = partial(_nested, study.model_copy(update={"uncertain": {}}), curve)
    check = cross_check(plain, exact, study.section_modulus, study.target_beta, calibrated=not failure)
    found = safer(nested, calibration["section_modulus"], check, like_for_like=not study.uncertain)
    results = asdict(found) | {
        "conventional": _conventional_results(study, conventional),
        "nested": _nested_results(study, nested),
        "integration": asdict(integration),
        "characteristic": characteristic,
        "calibration": calibration,
    }
    beta = nested.estimate.beta if found.beta is None else found.beta
    return Result(
        results,
        blade_warnings(study, results, conventional, nested, check, failure),
        HEADLINE,
        partial(blade_report, study, results, nested, curve),
        Verdict([reliable("beta_lifetime", beta, study.target_beta, place="the blade's root")]),
    )


def _with_one_strength(study: BladeStudy) -> BladeStudy:
    """`uncertain.strength` moved into `strength`, which gets its characteristic value."""
    strength = random_variables(study, study.own_variables())["strength"]
    if strength.characteristic is None and strength.characteristic_quantile is None:
        strength = strength.model_copy(update={"characteristic_quantile": STRENGTH_QUANTILE})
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


def _nested(study: BladeStudy, curve: Exceedance, scale: float, thorough: bool = False) -> Assessment:
    """Eq. 3.25, over every ten minutes of the design life, with the section modulus times `scale`."""

    def margins(studies: list[BladeStudy], values: Mapping[str, Array]) -> Array:
        capacities = scale * values["strength"] * [case.section_modulus for case in studies]
        models, years = [case.load_model() for case in studies], [case.years for case in studies]
        return values["auxiliary"] + lifetime_indices(models, years, capacities)

    own = study.own_variables() | {"auxiliary": _STANDARD}
    # The search starts at the strength that a usual lifetime's largest moment would just break.
    usual = curve.quantile(0.5, study.periods()) / (scale * study.section_modulus)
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


def _characteristic(study: BladeStudy, curve: Exceedance) -> dict[str, Any]:
    loads, strength = study.load_model().build(), study.strength
    annual = curve.quantile(LOAD_QUANTILE, loads.periods(1))
    return {
        "moment": annual,
        "moment_form": load_quantile(study.load_model(), LOAD_QUANTILE, annual),
        "lifetime_moment": curve.quantile(LOAD_QUANTILE, loads.periods(study.years)),
        "strength": strength.characteristic
        or float(strength.build().quantile(strength.characteristic_quantile or 0)),
    }


def _calibration(
    study: BladeStudy, curve: Exceedance, characteristic: Mapping[str, float], guess: float | None
) -> dict[str, Any]:
    """The section modulus that meets the target, sought from `guess`, and its safety factors."""
    start = guess / study.section_modulus if guess else 1.0
    scale, found = scale_for_target(
        partial(_nested, study, curve), study.strength.build(), study.target_beta, start
    )
    uncertain = found.variables.get("section_modulus")
    modulus = scale * (uncertain.mean if uncertain and uncertain.mean else study.section_modulus)
    strength = found.results()["design_point"]["strength"]
    factors = partial(safety_factors, modulus, strength=characteristic["strength"], design_strength=strength)
    results = {"section_modulus": modulus, "beta": found.beta, "design_strength": strength}
    given = {"given_load": factors(study.characteristic_load)} if study.characteristic_load else {}
    return results | factors(characteristic["moment"]) | given
