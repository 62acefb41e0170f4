"""`study: ultimate`: the 50-year load, and yield and buckling (Peeringa & Bedon, chapter 6)."""

from functools import partial

import numpy as np

from ...configs.studies.ultimate import UltimateStudy
from ...configs.variables import RandomVariable
from ...core.extremes.buckling import MODES, Mode
from ...core.extremes.sections import ANNUAL_LOAD, LoadedSection, in_moments
from ...core.verdict import Verdict, at_most, reliable
from ...reports.extremes.ultimate import ultimate_report
from ...reports.extremes.ultimate_findings import (
    LimitStateCheck,
    UltimateFindings,
    ultimate_results,
    ultimate_warnings,
)
from ...reports.model import Result
from ...tasks.extremes.ultimate import Extrapolated, assess_sections, extrapolate
from ..blocks.uncertain import random_variables
from .ultimate_loads import Source, from_runs, from_simulations, shells_at
from .ultimate_uncertain import RandomLoads, assess_with_inputs, random_loads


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
        *ultimate_warnings(study, findings, source.years),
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
        ultimate_results(study, findings),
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
    return LimitStateCheck(index, in_moments(found, section), betas, usage)


def _ties(variable: RandomVariable) -> set[str]:
    return {*variable.depends_on(), *variable.correlation}
