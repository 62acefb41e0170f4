"""A pile study on a continuum: the run, a coarser one to check it, calibrated springs, a comparison."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml

from ...configs.overrides import variant
from ...configs.studies.pile import PileProblem, PileStudy
from ...core.piles.continuum.shaft import Run
from ...core.piles.continuum.tube import Contact
from ...core.piles.profile import Analysis
from ...reports.model import Report
from ...reports.piles.continuum import Compared, continuum_report
from ...tasks.engine.cached_task import Job, gather
from ...tasks.piles.continuum import MESHES, calibrated_soil, elastic_run, plastic_run, setting
from ...tasks.piles.springs import sallop, spring_analysis, spring_curves

# Changes of the head deflection, and a share of the load, above which the study warns.
_MESH_CHANGE, _CALIBRATION_ERROR, _IMBALANCE = 0.05, 0.10, 0.01


@dataclass(frozen=True)
class Solution:
    study: PileStudy
    run: Run
    coarser: Run
    soil: list[dict[str, Any]] | None
    """The calibrated springs, as a study's `soil`."""

    def analysis(self) -> Analysis:
        shaft, load = self.run.loaded(), self.study.load
        return Analysis(shaft and shaft.profile(load.shear, load.moment), self.run.capacity)

    def results(self) -> dict[str, Any]:
        head, coarse = _head(self.run), _head(self.coarser)
        mesh = {
            "unknowns": self.run.unknowns,
            "coarser_unknowns": self.coarser.unknowns,
            "coarser_head_deflection": coarse,
            "change": _relative(head, coarse),
        }
        if not self.soil:
            return {"mesh": mesh}
        profile = spring_analysis(self._calibrated()).profile
        springs = profile and float(profile.deflection[0])
        return {"mesh": mesh, "calibration": {"head_deflection": springs, "error": _relative(springs, head)}}

    def warnings(self, results: dict[str, Any]) -> list[str]:
        study, change, warnings = self.study, results["mesh"]["change"], []
        if study.model == "line":
            warnings.append(
                "A pile without width has no converged answer: it softens with every refinement of the mesh. "
                "The model is here to show that; do not design with it."
            )
        elif change is not None and abs(change) > _MESH_CHANGE:
            remedy = "" if study.continuum.mesh == "fine" else ": take a finer continuum.mesh"
            warnings.append(
                f"The last refinement of the mesh changed the head deflection by {change:+.0%}{remedy}."
            )
        if (self.run.loaded() is None) != (self.coarser.loaded() is None):
            warnings.append("This mesh and the next coarser disagree on whether the soil holds the load.")
        if self.run.linear and study.has_strength():
            warnings.append(
                "This model is elastic: it ignores the soil's strength, and so finds no capacity."
            )
        if study.pile.tip == "hinged":
            warnings.append("pile.tip is for springs: in a continuum the soil itself holds the toe.")
        if self.run.imbalance > _IMBALANCE:
            warnings.append(
                f"Friction lags its pressure, leaving {self.run.imbalance:.0%} of the load out of balance: "
                "take more continuum.steps."
            )
        error = results.get("calibration", {"error": 0})["error"]
        if self.run.loaded() and (error is None or abs(error) > _CALIBRATION_ERROR):
            warnings.append("The calibrated springs miss the continuum's head deflection by more than 10%.")
        return warnings

    def report(self, base: Report, results: dict[str, Any]) -> Report:
        """`base`, with every model that the inputs allow set beside this one."""
        study, problem = self.study, self.study.problem()
        own = "continuum" if study.model == "continuum" and not self.run.linear else _elastic_name(study)
        case, mesh = setting(problem, study.continuum), study.continuum.mesh
        runs = {own: self.run} | {
            name: elastic_run(name, case, mesh) for name in ("elastic", "thin_layer", "line") if name != own
        }
        compared = {name: _from_run(run) for name, run in runs.items()} | {"springs": _from_springs(problem)}
        if self.soil:
            compared["calibrated"] = _from_springs(self._calibrated())
        if (simple := sallop(problem)) is not None:
            compared["sallop"] = Compared(simple, None, None, np.array([0, 1.0]), np.array([0, simple]))
        files = {"calibrated.yaml": self._calibrated_study()} if self.soil else {}
        return continuum_report(base, study, results, case.ground, self.run, compared, files)

    def _calibrated(self) -> PileProblem:
        # The tube deforms in shear, so the beam that stands for it must too.
        return variant(
            self.study.problem(), {"soil": self.soil, "pile.beam": "timoshenko", "pile.tip": "free"}
        )

    def _calibrated_study(self) -> str:
        given = self._calibrated().model_dump(mode="json", exclude_defaults=True)
        header = (
            "# Springs calibrated on a continuum. They hold for this diameter, near this penetration and\n"
            f"# this ratio of moment to shear, and up to {self.run.factors[-1]:.3g} times this load"
            f"{' (and beyond, being linear)' if self.run.linear else ''}.\n"
            "# Make a layer uncertain through its factor, such as soil.0.multiplier.\n"
        )
        return header + yaml.safe_dump({"study": "pile", **given}, sort_keys=False, default_flow_style=None)


def solve_continuum(study: PileStudy) -> Solution:
    names = list(MESHES)
    mesh = study.continuum.mesh
    run, coarser = gather(
        [_job(study, mesh, study.continuum.overload), _job(study, names[names.index(mesh) - 1], 1.0)]
    )
    return Solution(
        study, run, coarser, calibrated_soil(study.problem(), run) if study.model == "continuum" else None
    )


def _elastic_name(study: PileStudy) -> str:
    return "elastic" if study.model == "continuum" else study.model


def _job(study: PileStudy, mesh: str, overload: float) -> Job[Run]:
    options = study.continuum
    case = setting(study.problem(), options)
    if not study.is_plastic():
        return elastic_run.job(_elastic_name(study), case, mesh)
    contact = Contact(options.friction, options.adhesion, options.gap)
    return plastic_run.job(case, mesh, contact, options.steps, options.axial_load, overload)


def _head(run: Run) -> float | None:
    shaft = run.loaded()
    return shaft and float(shaft.movement[0, 0])


def _relative(value: float | None, base: float | None) -> float | None:
    return value / base - 1 if value is not None and base else None


def _from_run(run: Run) -> Compared:
    shaft, heads = run.loaded(), [shaft.movement[0, 0] for shaft in run.shafts]
    curve = np.append(0, run.factors), np.append(0, heads)
    return Compared(_head(run), shaft and shaft.edges, shaft and shaft.movement[:, 0], *curve)


def _from_springs(problem: PileProblem) -> Compared:
    profile = spring_analysis(problem).profile
    curves = spring_curves(
        problem, float(np.abs(profile.deflection).max()) if profile else problem.pile.diameter / 10
    )
    head = profile and float(profile.deflection[0])
    return Compared(
        head,
        profile and profile.depth,
        profile and profile.deflection,
        curves.factors,
        curves.head_deflections,
    )
