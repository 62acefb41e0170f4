"""`study: fatigue` on the user's own runs: count each, weigh it by its probability, then damage and β."""

from functools import partial

import numpy as np

from ...configs.runs import Runs
from ...configs.studies.fatigue import FatigueStudy
from ...core.arrays import Array
from ...core.fatigue.loading import Loading, steady_loading
from ...core.fatigue.section_cycles import RunDamage
from ...core.metocean.record import HOURS_PER_YEAR
from ...core.structure import section_modulus
from ...core.verdict import Verdict
from ...reports.fatigue.runs import RunFindings, runs_report
from ...reports.fatigue.warnings import exact_stresses
from ...reports.model import Result
from ...tasks.engine import gather
from ...tasks.fatigue.run_cycles import RunCycles, count_runs, run_damage
from ...tasks.loads.run_table import RunTable, run_batches, run_table
from .reliability import fatigue_reliability
from .stages import place_checks

_HEADLINE = {
    "Lifetime β": "beta",
    "Annual β": "beta_annual",
    "Damage": "damage",
    "Runs": "sea_states.runs.count",
}
_SHORT_SECONDS = 540


def fatigue_from_runs(study: FatigueStudy, runs: Runs) -> Result:
    sizes = _sizes(study)
    table = run_table(runs)
    batches = [count_runs(batch) for batch in run_batches(runs, table)]
    damage = _damage(study, runs, table, batches)

    def recompute(_: str, studies: list[FatigueStudy]) -> list[Loading]:
        return [_loading(each, _damage(each, runs, table, batches)) for each in studies]

    loading = _loading(study, damage)
    reliability = fatigue_reliability(study, {"runs": loading}, recompute)["runs"]

    seconds = np.concatenate([batch.seconds for batch in batches])
    channels = list(dict.fromkeys(pair for batch in batches for pair in batch.channels))
    count = sum(batch.runs for batch in batches)
    found = RunFindings(
        study=study,
        runs=runs,
        files=table.files,
        probability=table.probability,
        wind_speed=table.wind_speed,
        seconds=seconds,
        count=count,
        channels=channels,
        sizes=sizes,
        damage=damage,
        reliability=reliability,
    )
    warnings = [*table.warnings, *(warning for batch in batches for warning in batch.warnings)]
    if short := int((seconds[table.probability > 0] < _SHORT_SECONDS).sum()):
        warnings.append(
            f"{short} of the {len(seconds)} rows have under ten minutes of simulation (the shortest "
            f"{seconds.min():g} s): too little for the large, slow cycles, so the damage is rough."
        )
    warnings += [*found.stress_doubts(), *reliability.assessment.warnings, *exact_stresses(study)]
    z = runs.sections[damage.worst[0]].z
    checks = place_checks(
        study, found.around.max(), reliability.assessment.estimate.beta, reliability.annual, z
    )
    verdict = Verdict(checks, ["any section but those of `runs`"])
    return Result(
        found.results(), list(dict.fromkeys(warnings)), _HEADLINE, partial(runs_report, found), verdict
    )


def _sizes(study: FatigueStudy) -> Array:
    """Rows of outer diameter and wall thickness, one for each section."""
    assert study.runs
    structure = (
        study.turbine.build_structure(study.site.water_depth) if study.turbine and study.site else None
    )
    return np.array([section.size(structure) for section in study.runs.sections])


def _stress_factors(study: FatigueStudy) -> Array:
    return study.stress_concentration * study.sn_curve.build().thickness_factor(_sizes(study)[:, 1])


def _damage(study: FatigueStudy, runs: Runs, table: RunTable, batches: list[RunCycles]) -> RunDamage:
    lifetime = study.years * HOURS_PER_YEAR * 3600
    shares = np.split(table.probability, np.cumsum([len(batch.seconds) for batch in batches])[:-1])
    resistance = section_modulus(*_sizes(study).T), _stress_factors(study), study.sn_curve.build()
    parts = gather(
        run_damage.job(batch.cycles, lifetime * share / batch.seconds, *resistance, runs.slopes)
        for batch, share in zip(batches, shares, strict=True)
    )
    return RunDamage(
        np.sum([part.histograms for part in parts], axis=0),
        np.concatenate([part.damage for part in parts]),
        np.concatenate([part.range_sums for part in parts]),
    )


def _loading(study: FatigueStudy, damage: RunDamage) -> Loading:
    section, angle = damage.worst
    return steady_loading(
        damage.histograms[section, angle] / study.years,
        study.sn_curve.build(),
        float(_stress_factors(study)[section]),
    )
