"""What an ultimate study found: its results, key figures and warnings."""

from dataclasses import dataclass
from typing import Any

from ...configs.studies.ultimate import UltimateStudy
from ...core.arrays import Array
from ...core.extremes.buckling import Mode
from ...core.extremes.extrapolation import LongTerm
from ...core.extremes.maxima import Maxima, Method
from ...core.extremes.sections import LoadedSection
from ...core.metocean.record import HOURS_PER_YEAR
from ...core.reliability.measures import Assessment

_FEW_YEARS = 10
_STORM_SHARE = 0.25


@dataclass(frozen=True)
class LimitStateCheck:
    section: int
    """The one of the lowest β, which `assessment` belongs to."""
    assessment: Assessment
    betas: Array
    """By section, with the model's inputs fixed."""
    usage: Array


@dataclass(frozen=True)
class UltimateFindings:
    """The maxima, fits and interval are those of the first section's moment."""

    method: Method
    states: list[str]
    wind_speeds: list[float | None]
    maxima: list[Maxima]
    by_method: dict[Method, LongTerm]
    interval: tuple[float, float]
    sections: list[LoadedSection]
    checks: dict[Mode, LimitStateCheck]
    notes: list[str]

    @property
    def governing(self) -> Mode:
        return min(self.checks, key=lambda mode: self.checks[mode].assessment.estimate.beta)

    @property
    def usage(self) -> float:
        return float(max(check.usage.max() for check in self.checks.values()))

    @property
    def shares(self) -> Array:
        return self.sections[0].moments.shares(self.sections[0].moment)


def ultimate_warnings(study: UltimateStudy, found: UltimateFindings, years: float | None) -> list[str]:
    first, warnings = found.sections[0], []
    # A state of under an hour a year is a few of the record's worst storms.
    storms = found.shares[first.moments.probability * HOURS_PER_YEAR < 1].sum() > _STORM_SHARE
    if years and years < (study.extrapolation.return_period if storms else _FEW_YEARS):
        warnings.append(
            f"The record stands for {years:.1f} years, and weather worse than its own is not "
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


def ultimate_results(study: UltimateStudy, findings: UltimateFindings) -> dict[str, Any]:
    sections, checks, first = findings.sections, findings.checks, findings.sections[0]
    governing = checks[findings.governing].assessment
    return {
        "beta": governing.beta,
        "pf": governing.estimate.pf,
        "usage": findings.usage,
        "governing": findings.governing,
        "characteristic_load": {
            "return_period": study.extrapolation.return_period,
            "method": findings.method,
            "z": first.z,
            "moment": first.moment,
            "lower": findings.interval[0],
            "upper": findings.interval[1],
            "shear": None if study.runs else first.shear,
            "axial_force": first.compression,
            "by_method": {
                method: float(fit.return_level(study.extrapolation.return_period))
                for method, fit in findings.by_method.items()
            },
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
