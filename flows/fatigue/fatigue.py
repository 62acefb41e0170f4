"""Fatigue reliability of a monopile over a record of wind and waves (Peeringa & Bedon, chapters 2 to 5)."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...configs.site import Site
from ...configs.studies.fatigue import FatigueStudy
from ...configs.turbine import Turbine
from ...core.fatigue.cycles import Cycles
from ...core.fatigue.damage import Damage, lifetime_damage
from ...core.fatigue.limit_state import Loading
from ...core.fatigue.load_cases import FatigueModel, critical_sections
from ...core.loads.moments import WIND_SPEEDS
from ...core.metocean.record import MetoceanRecord
from ...core.metocean.sets import SeaStates
from ...core.reliability import Assessment
from ...core.verdict import Verdict, combined
from ...reports.fatigue.fatigue import fatigue_report
from ...reports.fatigue.findings import Findings
from ...reports.model import Result
from ...tasks.engine import gather
from ...tasks.fatigue.cycles import Counting, count_cycles, fit_equivalent, mudline_cycles
from ...tasks.fatigue.reliability import assess_loadings
from ...tasks.loads.response import load_model, model_warnings, natural_modes
from ...tasks.metocean.sea_states import bin_sea_states, site_record
from ..blocks.uncertain import random_variables
from .reliability import fatigue_reliability, weld_checks

_HEADLINE = {
    "β": "beta",
    "Damage": "damage",
    "Probability of failure": "pf",
    "First frequency (Hz)": "frequencies.0",
}


def fatigue(study: FatigueStudy) -> Result:
    random_variables(study, study.own_variables())  # refuses a wrong path before anything is computed
    if study.runs:
        from .runs import fatigue_from_runs  # the readers of simulator output are slow to import

        return fatigue_from_runs(study, study.runs)
    turbine, _ = _installation(study)
    record, model = _record(study), _model(study)
    frequencies = natural_modes(model.loads)[0].frequencies
    sets = _sea_states(study, model, record)
    counting = Counting(study.estimator, study.seed if study.method == "rainflow" else None, study.seeds)
    damages = {
        name: _damage(study, model, cycles) for name, cycles in count_cycles(model, sets, counting).items()
    }
    loadings = {name: damage.loading for name, damage in damages.items()}
    reliability = fatigue_reliability(study, loadings, _Recomputation(study, model, sets, loadings))

    critical = _critical_section(study, damages[study.main_set])

    steel_mass = model.loads.structure.steel_mass
    found = Findings(study, model, record, frequencies, steel_mass, sets, damages, reliability, critical)
    doubts = model_warnings(turbine, model.loads, frequencies[0], record["hs"], record.hours)
    warnings = [*record.warnings, *doubts, *found.warnings()]
    return Result(found.results(), warnings, _HEADLINE, partial(fatigue_report, found), _verdict(found))


def _verdict(found: Findings) -> Verdict:
    study, (z, damage) = found.study, found.worst_section
    mudline = found.reliability[study.main_set].assessment.estimate.beta
    places = [weld_checks(study, found.damages[study.main_set].worst, mudline, found.model.sections[0])]
    if found.critical:
        places.append(weld_checks(study, damage, found.critical.estimate.beta, z))
    return combined(map(Verdict, places))


def _installation(study: FatigueStudy) -> tuple[Turbine, Site]:
    assert study.turbine and study.site
    return study.turbine, study.site


def _record(study: FatigueStudy) -> MetoceanRecord:
    turbine, site = _installation(study)
    return site_record(site, turbine.rotor.hub_height, study.loads)


def _model(study: FatigueStudy) -> FatigueModel:
    turbine, site = _installation(study)
    loads = load_model(turbine, site, study.loads)
    wind_std, sections = site.turbulence.std(WIND_SPEEDS), critical_sections(loads.structure)
    return FatigueModel(loads, wind_std, study.availability, np.array(study.yaw_errors), sections)


def _sea_states(study: FatigueStudy, model: FatigueModel, record: MetoceanRecord) -> dict[str, SeaStates]:
    rows = record.select(slice(None))
    sets = {"hindcast": SeaStates("hindcast", rows)}
    if {"scatter", "lumped"} & set(study.sea_states):
        sets |= bin_sea_states(rows, model.operates(rows["wind_speed"]))
    if "equivalent" in study.sea_states:
        sets["equivalent"] = fit_equivalent(model, rows, study.estimator)
    return {name: sets[name] for name in study.sea_states}


def _damage(study: FatigueStudy, model: FatigueModel, cycles: Cycles) -> Damage:
    thickness = model.loads.structure.section(model.sections)[1]
    return lifetime_damage(cycles, study.sn_curve.build(), thickness, study.stress_concentration, study.years)


def _critical_section(study: FatigueStudy, damage: Damage) -> Assessment | None:
    """β with the loads held fixed, where a section above the mudline takes more damage."""
    if damage.critical.damage <= 1.001 * damage.worst:
        return None
    # Uncertain inputs move no load here, but the limit state's own variables may be tied to them.
    variables = random_variables(study, study.own_variables())
    found = assess_loadings(
        {"": damage.critical}, variables, study.resistance_names(), study.years, study.target_beta
    )
    return found[""].assessment


class _Recomputation:
    """The mudline's loading for the points of a FORM search. Points with the same loads share one task."""

    def __init__(
        self,
        study: FatigueStudy,
        model: FatigueModel,
        sets: dict[str, SeaStates],
        loadings: dict[str, Loading],
    ) -> None:
        self.study, self.model, self.loadings = study, model, loadings
        self.sets = {self._weather(study): sets}

    def __call__(self, name: str, studies: list[FatigueStudy]) -> list[Loading]:
        if self.study.method == "spectral":
            return self._spectral(name, studies)
        # Counted cycles are too noisy to differentiate: they set the level, and spectra the change from it.
        nominal, *found = self._spectral(name, [self.study, *studies])
        level = self.loadings[name].damage / nominal.damage if nominal.damage else 1.0
        return [replace(each, counts=level * each.counts) for each in found]

    def _spectral(self, name: str, studies: list[FatigueStudy]) -> list[Loading]:
        cases = [(study, _model(study).at_mudline()) for study in studies]
        cycles = gather(
            mudline_cycles.job(model, self._sets(study)[name], study.estimator) for study, model in cases
        )
        return [_damage(*case, each).loading for case, each in zip(cases, cycles, strict=True)]

    def _sets(self, study: FatigueStudy) -> dict[str, SeaStates]:
        """Derived with the study's own turbine, so that they do not jump as the search moves."""
        if (weather := self._weather(study)) not in self.sets:
            self.sets[weather] = _sea_states(self.study, self.model, _record(study))
        return self.sets[weather]

    @staticmethod
    def _weather(study: FatigueStudy) -> tuple[str, float, float]:
        turbine, site = _installation(study)
        return site.metocean.model_dump_json(), site.shear_exponent, turbine.rotor.hub_height
