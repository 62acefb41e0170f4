"""What was measured, as evidence on each turbine's load factor."""

from dataclasses import dataclass, replace

import numpy as np

from ...configs.operation import LEAST_RATIO_COV, Strain, StrainReading
from ...configs.studies.life import LifeStudy
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.fatigue.welds import Weld
from ...core.life.evidence import Evidence, gauge_evidence, updated_factor
from ...core.life.pieces import calendar
from ...core.life.scada import Operation, concatenated, time_within
from ...core.life.states import Seas, lived_states
from ...core.life.windows import Campaign, Windows, campaign, dead_windows
from ...core.structure import Structure
from ...reports.life import remarks
from ...reports.life.findings import Gauged
from ...tasks.life.files import count_strain_file
from ...tasks.life.ledger import Setting, campaign_cycles
from .farm import Farm, file_by_file

USUAL_LOAD_COV = 0.17
"""A gauge cannot move a load factor that is taken as exact, so this prior then stands in."""

# MPa that are taken for microstrain give 0.21.
_CREDIBLE_RATIOS = 0.3, 5.0
_LEAST_OVERLAP = 0.9


@dataclass(frozen=True)
class Gauge:
    """A strain gauge, and the windows of each of its files."""

    block: Strain
    turbine: str
    place: Weld
    files: list[Windows]
    warnings: list[str]

    @property
    def span(self) -> tuple[int, int]:
        return int(min(each.start[0] for each in self.files)), int(max(each.end[-1] for each in self.files))

    def evaluate(self, farm: Farm, setting: Setting, seas: Seas) -> Gauged:
        # A period that began before the gauge did is among them.
        years = calendar(self.span[0] - 86_400, self.span[1], "Y")
        periods = concatenated(
            [
                farm.year(self.turbine, span).periods(setting.operates, setting.direction_offset)[0]
                for span in years
            ]
        )
        # Only periods with their own wind and waves say what the model should have given.
        periods = periods.select(periods.recorded & (seas.at(periods.start) >= 0))
        dead = dead_windows(self.files, self._within(periods.select(periods.producing > 0.5)))
        measured = self._campaign(periods, dead)
        overlap = time_within(measured.start, measured.end, periods.start, periods.end)
        states = lived_states(replace(periods, seconds=overlap).select(overlap > 0), seas, None)
        least = max(self.block.cov, LEAST_RATIO_COV)
        found = gauge_evidence(self.place, campaign_cycles(setting.loads, states), measured, least)
        if not _CREDIBLE_RATIOS[0] < found.stress_ratio < _CREDIBLE_RATIOS[1]:
            raise InputError(
                f"`strain`: the gauge's stresses are {found.stress_ratio:.2g} times the model's, which no "
                "error of the model explains. Check `unit`, `column` and `z`; if it is true, give `measured`."
            )
        whole = sum(float((each.end - each.start).sum()) for each in self.files)
        evidence = found if self.block.long_cycles else replace(found, long_cycles=1.0)
        lost = np.concatenate([each.start[own] for each, own in zip(self.files, dead, strict=True)])
        warnings = self.warnings + ([remarks.dead_gauge(len(lost), lost.min())] if len(lost) else [])
        return Gauged(self.turbine, evidence, measured.seconds / 3600, whole / 3600, warnings)

    def _within(self, periods: Operation) -> list[Array]:
        """For each file, which of its windows lie in these periods."""
        return [
            time_within(periods.start, periods.end, each.start, each.end)
            >= _LEAST_OVERLAP * (each.end - each.start)
            for each in self.files
        ]

    def _campaign(self, periods: Operation, dead: list[Array]) -> Campaign:
        wanted = [inside & ~own for inside, own in zip(self._within(periods), dead, strict=True)]
        if not any(each.any() for each in wanted):
            first, last = self.span
            raise InputError(
                f"`strain` runs from {remarks.day(first)} to {remarks.day(last - 1)}, but never while the "
                f"SCADA of `{self.turbine}` and the site's record both have rows. Check `time_zone`."
            )
        return campaign(self.files, wanted)


def gauge_of(study: LifeStudy, farm: Farm, structure: Structure) -> Gauge | None:
    if study.measured and study.measured.turbine:
        farm.require(study.measured.turbine, "measured.turbine")
    if (block := study.strain) is None:
        return None
    if block.turbine is None and len(farm.pieces) > 1:
        raise InputError(f"`strain.turbine` is missing: name the gauged one of {', '.join(farm.pieces)}.")
    name = farm.require(block.turbine or next(iter(farm.pieces)), "strain.turbine")
    if not structure.toe <= block.z <= structure.z[-1]:
        raise InputError(
            f"`strain.z`: {block.z:g} m is not on the structure, which runs from {structure.toe:g} to "
            f"{structure.z[-1]:g} m above mean sea level."
        )
    sources = file_by_file(block, block.file, StrainReading)
    if block.start and len(sources) > 1:
        raise InputError(f"`strain.start` dates one file, and `strain.file` names {len(sources)}.")
    counted = [count_strain_file(source, structure.youngs_modulus) for source in sources]
    diameter, thickness = (float(each[0]) for each in structure.section(np.array([block.z])))
    place = Weld(
        z=block.z,
        kind="section",
        diameter=diameter,
        thickness=thickness,
        curve=study.sn_curve.build(),
        side=block.side,
        stress_concentration=study.stress_concentration,
        bearing=block.bearing,
    )
    return Gauge(
        block,
        name,
        place,
        [each.windows for each in counted],
        remarks.of_files([c.warnings for c in counted]),
    )


def stated_evidence(study: LifeStudy) -> Gauged | None:
    if (given := study.measured) is None:
        return None
    warnings = [remarks.floored_cov(LEAST_RATIO_COV)] if given.cov < LEAST_RATIO_COV else []
    return Gauged(
        given.turbine, Evidence(given.stress_ratio, max(given.cov, LEAST_RATIO_COV)), warnings=warnings
    )


def evidence_for(name: str, gauged: Gauged, fleet_cov: float) -> Evidence:
    return gauged.evidence if gauged.turbine in (None, name) else gauged.evidence.carried_over(fleet_cov)


def factor_moments(variables: dict[str, RandomVariable], name: str = "stress_factor") -> tuple[float, float]:
    """The mean and the coefficient of variation of a factor on the stresses: by default the load's."""
    mean, std = variables[name].build().moments() if name in variables else (1, 0)
    return float(mean), float(std / mean)


def given_evidence(variables: dict[str, RandomVariable], evidence: Evidence) -> dict[str, RandomVariable]:
    prior_mean, prior_cov = factor_moments(variables)
    mean, std = updated_factor(prior_mean, prior_cov or USUAL_LOAD_COV, evidence).moments()
    ties = variables["stress_factor"].correlation if "stress_factor" in variables else {}
    factor = RandomVariable(distribution="lognormal", mean=float(mean), std=float(std), correlation=ties)
    return variables | {"stress_factor": factor}
