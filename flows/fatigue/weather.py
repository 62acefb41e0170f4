"""A fatigue study's record, and the sets of sea states that are derived from it."""

from collections.abc import Collection
from dataclasses import replace

from ...configs.studies.fatigue import FatigueStudy
from ...core.fatigue.load_cases import FatigueModel
from ...core.metocean.record import MetoceanRecord
from ...core.metocean.sets import SeaStates
from ...tasks.fatigue.cycles import fit_equivalent
from ...tasks.metocean.sea_states import bin_sea_states, site_record


def study_record(study: FatigueStudy) -> MetoceanRecord:
    turbine, site = study.installation
    return site_record(site, turbine.rotor.hub_height, study.loads)


def sea_state_sets(
    study: FatigueStudy, model: FatigueModel, record: MetoceanRecord, names: Collection[str]
) -> dict[str, SeaStates]:
    rows = record.select(slice(None))
    sets = {"hindcast": SeaStates("hindcast", rows)}
    if {"scatter", "lumped"} & set(names):
        sets |= bin_sea_states(rows, model.operates(rows["wind_speed"]))
    if "equivalent" in names:
        standing = replace(model, sections=model.sections[model.sections >= model.sections[0]])
        sets["equivalent"] = fit_equivalent(standing, rows, study.estimator)
    return {name: sets[name] for name in names}
