"""`study: ultimate`: the 50-year load, and yield and buckling (Peeringa & Bedon, chapter 6)."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...configs.studies.ultimate import UltimateStudy
from ...configs.variables import RandomVariable
from ...core.extremes.buckling import MODES, Mode
from ...core.extremes.sections import ANNUAL_LOAD, LoadedSection
from ...core.metocean.record import HOURS_PER_YEAR
from ...core.reliability.measures import Assessment, Variable
from ...core.verdict import Verdict, at_most, reliable
from ...reports.extremes.ultimate import LimitStateCheck, UltimateFindings, ultimate_report
from ...reports.model import Result
from ...tasks.extremes.ultimate import Extrapolated, assess_sections, extrapolate
from ..blocks.uncertain import random_variables
from .ultimate_loads import Source, from_runs, from_simulations, shells_at
from .ultimate_uncertain import RandomLoads, assess_with_inputs, random_loads

_FEW_YEARS = 10
_STORM_SHARE = 0.25


def ultimate(study: UltimateStudy) -> Result:
    random_variables(study, _own_variables(study))  # refuses a wrong path before anything is computed
    source = from_runs(study, study.runs) if study.runs else from_simulations(study)
    loads = extrapolate(source.states, study.extrapolation, study.seed)
    sections = _loaded_sections(study, source, loads)
    varied = random_loads(study, source, _own_variables(study))
    checks: dict[Mode, LimitStateCheck] = {mode: _check(study, sections, mode, varied) for mode in MODES}

    method = loads.method
    findings = UltimateFindings(
        method=method,
        states=[state.name for state in source.states],
        wind_speeds=[state.wind_speed for state in source.states],
        maxima=[state.extracts.maxima(method).of(0) for state in source.states],
        by_method={name: fit.of(0) for name, fit in loads.by_method.items()},
        interval=loads.interval,
        sections=sections,
        checks=checks,
        notes=source.notes,
    )
    warnings = [
        *source.warnings,
        *loads.warnings,
        *_doubts(study, source, findings),
        *(w for c in checks.values() for w in c.assessment.warnings),
    ]
    headline = {
        "β": "beta",
        "β, yield": "limit_states.yield.beta",
        "β, buckling": "limit_states.buckling.beta",
        "Usage": "usage",
        f"{study.extrapolation.return_period:g}-year load (N m)": "characteristic_load.moment",
    }
    report = partial(ultimate_report, study, findings)
    return Result(
        _results(study, findings, loads),
        list(dict.fromkeys(warnings)),
        headline,
        report,
        _verdict(study, findings),
    )


def _verdict(study: UltimateStudy, found: UltimateFindings) -> Verdict:
    heights = [section.z for section in found.sections]
    usages = [
        at_most(mode, each.usage.max(), 1, z=heights[each.usage.argmax()])
        for mode, each in found.checks.items()
    ]
    betas = [
        reliable(f"beta_{mode}", each.assessment.estimate.beta, study.target_beta, z=heights[each.section])
        for mode, each in found.checks.items()
    ]
    return Verdict([*usages, *betas])


def _doubts(study: UltimateStudy, source: Source, found: UltimateFindings) -> list[str]:
    first, warnings = found.sections[0], []
    # A state of under an hour a year is a few of the record's worst storms.
    storms = found.shares[first.moments.probability * HOURS_PER_YEAR < 1].sum() > _STORM_SHARE
    if source.years and source.years < (study.extrapolation.return_period if storms else _FEW_YEARS):
        warnings.append(
            f"The record stands for {source.years:.1f} years, and weather worse than its own is not "
            "simulated: storms may give a greater load than this. Use a longer record, or `study: contour`."
        )
    rotor, z = study.turbine.rotor, found.sections[found.checks[found.governing].section].z
    if not (study.runs or rotor.overhang) and z > 2 / 3 * rotor.hub_height:
        warnings.append(
            f"The section at z = {z:.1f} m governs, where the moment of the rotor's own weight can "
            "rival the thrust's. Give `turbine.rotor.overhang`."
        )
    low, high = found.interval
    if low * found.usage < first.moment < high * found.usage:
        warnings.append(
            f"The usage of {found.usage:.2f} is nearer to 1 than the load is certain, so other seeds may "
            "change the verdict. Add seeds."
        )
    if not study.uncertain.keys() & {"load_model", "resistance_model"}:
        warnings.append(
            "β allows for only 5% of error in the load model and for none in the strength formulas, so it is "
            "likely too high. Give `load_model` and `resistance_model` under `uncertain`."
        )
    return warnings


def _loaded_sections(study: UltimateStudy, source: Source, loads: Extrapolated) -> list[LoadedSection]:
    method, count = loads.method, len(source.heights)
    levels = np.r_[loads.levels[method], np.zeros(count)].tolist()  # runs have no shear
    return [
        LoadedSection(
            z, shell, weight, loads.by_method[method].of(index), levels[index], levels[count + index]
        )
        for index, (z, shell, weight) in enumerate(shells_at(study, source.heights))
    ]


def _own_variables(study: UltimateStudy) -> dict[str, RandomVariable]:
    annual = {ANNUAL_LOAD: RandomVariable.model_validate({"mean": 0, "std": 1})}
    return study.own_variables() | (annual if study.random_load else {})


def _check(
    study: UltimateStudy, sections: list[LoadedSection], mode: Mode, varied: RandomLoads | None
) -> LimitStateCheck:
    own = _own_variables(study)
    variables = random_variables(study, own)
    # Along the height the model's inputs stay fixed, so a variable tied to one keeps its default.
    alone = {name: variables[name] if _ties(variables[name]) <= own.keys() else own[name] for name in own}
    betas, found = assess_sections(sections, mode, alone)
    index = int(np.nanargmin(betas))
    section = sections[index]
    if varied:
        # Wave and soil inputs act most at the mudline, which may therefore come to govern.
        index, found, section = assess_with_inputs(varied, {0: sections[0], index: section}, mode, own)
    usage = np.array([each.usage(mode, study.load_factor, study.material_factor) for each in sections])
    return LimitStateCheck(index, _in_moments(found, section), betas, usage)


def _ties(variable: RandomVariable) -> set[str]:
    return {*variable.depends_on(), *variable.correlation}


def _in_moments(found: Assessment, section: LoadedSection) -> Assessment:
    """With the year's largest load in N m, in place of the standard normal variable that stood for it."""
    if ANNUAL_LOAD not in found.variables:
        return found
    u, weights = np.polynomial.hermite_e.hermegauss(21)
    moments = section.moments.annual_maximum(u)
    mean = float(np.average(moments, weights=weights))
    std = float(np.sqrt(np.average((moments - mean) ** 2, weights=weights)))
    described = Variable("extrapolated", mean, std, section.moment, "return level", {})
    points = tuple(
        replace(
            p,
            values=p.values
            | {ANNUAL_LOAD: float(section.moments.annual_maximum(np.array(p.values[ANNUAL_LOAD])))},
        )
        for p in found.estimate.design_points
    )
    estimate = replace(found.estimate, design_points=points)
    return replace(found, estimate=estimate, variables=found.variables | {ANNUAL_LOAD: described})


def _results(study: UltimateStudy, findings: UltimateFindings, loads: Extrapolated) -> dict[str, Any]:
    sections, checks, first = findings.sections, findings.checks, findings.sections[0]
    governing = checks[findings.governing].assessment
    return {
        "beta": governing.beta,
        "pf": governing.estimate.pf,
        "usage": findings.usage,
        "governing": findings.governing,
        "characteristic_load": {
            "return_period": study.extrapolation.return_period,
            "method": loads.method,
            "z": first.z,
            "moment": first.moment,
            "lower": loads.interval[0],
            "upper": loads.interval[1],
            "shear": None if study.runs else first.shear,
            "axial_force": first.compression,
            "by_method": {method: float(levels[0]) for method, levels in loads.levels.items()},
        },
        "limit_states": {
            mode: {
                **check.assessment.results(),
                "z": sections[check.section].z,
                "usage": float(check.usage.max()),
            }
            for mode, check in checks.items()
        },
        "steel_mass": study.turbine.build_structure(study.site.water_depth).steel_mass,
    }
