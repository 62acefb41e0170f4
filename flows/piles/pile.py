"""`study: pile`: the response of a laterally loaded pile, its limits, and its reliability."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...configs.soil import spring_warnings
from ...configs.studies.pile import PileStudy
from ...core.piles.profile import Analysis
from ...core.reliability.measures import Assessment
from ...core.verdict import Verdict, at_least, at_most, reliable, within_limit
from ...reports.blocks.cases import Case
from ...reports.model import Report, Result
from ...reports.piles.models import models_report
from ...reports.piles.pile import LIMIT_NAMES, LIMIT_UNITS, pile_report, unchecked
from ...tasks.piles.springs import frequencies, frequency_change, sallop, spring_analysis, spring_curves
from .penetration import shortest_pile
from .reliability import assess_limits, sampling_results, system_beta, system_results

if TYPE_CHECKING:
    from .continuum import Solution


_HEADLINE = {
    "Head deflection (m)": "head_deflection",
    "Head rotation (°)": "head_rotation_deg",
    "Toe deflection (m)": "toe_deflection",
    "Largest moment (N·m)": "max_moment",
    "Capacity / load": "capacity.factor",
}


def pile(study: PileStudy) -> Result:
    solid = _continuum(study) if study.is_solid() else None
    if study.model == "springs":
        analysis = spring_analysis(study.problem())
    else:
        analysis = solid.analysis() if solid else Analysis(None, None)
    results = _response(study, analysis) | _frequency(study)
    results |= _checks(study, results)
    warnings = _warnings(study, results)
    if solid:
        results |= solid.results()
        warnings += solid.warnings(results)
    limits = assess_limits(study) if study.uncertain else {}
    if limits:
        for name, assessment in limits.items():
            results["limit_states"][name] |= assessment.results()
            results["limit_states"][name]["passed"] = study.meets_target(assessment.estimate.beta)
        results |= system_results(study, limits)
        warnings += _limit_warnings(limits)
    if limits and study.check_by_sampling:
        results["importance_sampling"], doubts = sampling_results(study)
        warnings += doubts
    headline = ({"β": "beta"} if limits else {}) | _HEADLINE
    report = partial(_report, study, analysis, results, limits, solid)
    return Result(results, warnings, headline, report, _verdict(study, results, limits))


def _verdict(study: PileStudy, results: Mapping[str, Any], limits: Mapping[str, Assessment]) -> Verdict:
    criteria = study.criteria()
    checks = [
        at_most(name, results[name], criteria[name], unit=LIMIT_UNITS[name])
        for name in study.system()
        if name in results["limit_states"]
    ]
    if limits:
        checks.append(reliable("beta", system_beta(study, limits), study.target_beta))
    if (factor := results["capacity"]["factor"]) is not None or results["outcome"] != "equilibrium":
        checks.append(at_least("capacity", factor, 1))
    if results["max_stress"] is not None:
        checks.append(at_most("yield", results["max_stress"], study.pile.yield_strength, unit="Pa"))
    return Verdict(checks, unchecked(study, results))


def conclude_sweep(study: PileStudy, cases: Sequence[Case]) -> Result | None:
    if isinstance(study.sweep.get("model"), list):
        return Result({}, [], {}, partial(models_report, cases))
    return shortest_pile(study, cases) if "pile.penetration" in study.sweep and not study.solve else None


def _continuum(study: PileStudy) -> "Solution":
    from .continuum import solve_continuum  # A study on springs starts quicker without it.

    return solve_continuum(study)


def _response(study: PileStudy, analysis: Analysis) -> dict[str, Any]:
    pile, load, profile, factor = study.pile.build(), study.load, analysis.profile, analysis.capacity
    simple = sallop(study.problem())
    results = {
        "outcome": "equilibrium" if profile or study.model == "sallop" else "beyond_capacity",
        "head_deflection": simple if study.model == "sallop" else profile and profile.deflection[0],
        "head_rotation_deg": profile and math.degrees(profile.rotation[0]),
        "toe_deflection": profile and profile.deflection[-1],
        "max_moment": profile and profile.max_moment,
        "max_stress": profile and profile.max_moment * pile.diameter / (2 * pile.second_moment),
        "capacity": {
            "factor": factor,
            "shear": factor and factor * load.shear,
            "moment": factor and factor * load.moment,
        },
        "sallop_deflection": simple,
        "steel_mass": study.pile.steel_mass(),
    }
    if (k := analysis.stiffness) is not None:
        results["stiffness"] = {"lateral": k[0, 0], "coupling": k[0, 1], "rotational": k[1, 1]}
    return results


def _frequency(study: PileStudy) -> dict[str, Any]:
    if not (study.turbine and study.site):
        return {}
    pair = frequencies(study.problem(), study.turbine, study.site.water_depth, study.limits.frequency_step)
    return {"frequency": pair[0] or None, "frequency_change": frequency_change(pair) if pair[0] else None}


def _checks(study: PileStudy, results: Mapping[str, Any]) -> dict[str, Any]:
    """Each limit against the study's own values. One with no value has failed, unless the model omits it."""
    states = {}
    for name, limit in study.criteria().items():
        used = None if results[name] is None else float(abs(results[name]) / limit)
        if used is not None or study.model != "sallop":
            states[name] = {
                "limit": limit,
                "utilisation": used,
                "passed": within_limit(used),
            }
    kept = all(states[name]["passed"] for name in study.system() if name in states)
    return {"limit_states": states, "passed": kept and results["outcome"] == "equilibrium"}


def _warnings(study: PileStudy, results: Mapping[str, Any]) -> list[str]:
    pile, warnings = study.pile, []
    if results["outcome"] == "beyond_capacity":
        warnings.append("The load is beyond the pile's capacity, so it has no deflection: see `capacity`.")
    if study.model == "springs":
        warnings += spring_warnings(study.soil, pile.diameter, pile.penetration, study.scour)
    if study.model == "sallop":
        warnings.append("SALLOP gives the head deflection alone: no capacity, rotation or toe is checked.")
    if (results["max_stress"] or 0) > pile.yield_strength:
        warnings.append("The bending stress is above pile.yield_strength, but the pile is taken as elastic.")
    if abs(results["head_deflection"] or 0) > pile.diameter / 10:
        warnings.append("The head moves more than D/10, which is commonly taken as failure.")
    if study.turbine and results["frequency"] is None:
        warnings.append("The turbine topples under its own weight on this pile, so it has no frequency.")
    return warnings


def _limit_warnings(limits: Mapping[str, Assessment]) -> list[str]:
    """Each warning once, with the limits that it concerns."""
    concerned: dict[str, list[str]] = {}
    for name, assessment in limits.items():
        for warning in assessment.warnings:
            concerned.setdefault(warning, []).append(LIMIT_NAMES[name].lower())
    return [f"{warning} (Limit on {', '.join(names)}.)" for warning, names in concerned.items()]


def _report(
    study: PileStudy,
    analysis: Analysis,
    results: dict[str, Any],
    limits: Mapping[str, Assessment],
    solid: "Solution | None",
) -> Report:
    moved = float(np.abs(analysis.profile.deflection).max()) if analysis.profile else study.pile.diameter / 10
    curves = spring_curves(study.problem(), moved) if study.model == "springs" else None
    report = pile_report(study, results, analysis.profile, curves, limits)
    return solid.report(report, results) if solid else report
