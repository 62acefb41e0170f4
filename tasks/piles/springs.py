"""The stages of a pile study on springs."""

import math
from dataclasses import replace

import numpy as np

from ...configs.studies.pile import PileProblem, PileStudy
from ...configs.turbine import FixedFoundation, Turbine
from ...core.errors import ComputationError, InputError
from ...core.piles.capacity import carry, limit_factor, push_over
from ...core.piles.pile import Ground
from ...core.piles.profile import Analysis, Profile, SpringCurves
from ...core.piles.sallop import sallop_deflection
from ...core.piles.solver import mudline_stiffness, reaction_at, solve
from ...core.piles.springs import LATERAL, SpringModel, spring_model
from ...core.structure.modes import bending_modes
from ..engine import task

# Each limit on a movement: the solver's gauge, and its unit in the study's.
_MOVEMENTS = {
    "head_deflection": ("head_deflection", 1.0),
    "head_rotation_deg": ("head_rotation", math.pi / 180),
    "toe_deflection": ("toe_deflection", 1.0),
}
_PLOTTED_CURVES = 6


def _model(problem: PileProblem) -> SpringModel:
    return spring_model(problem.pile.build(), problem.ground(), problem.pile.elements())


@task("pile on springs")
def spring_analysis(problem: PileProblem) -> Analysis:
    model = _model(problem)
    response, capacity = carry(model, problem.load.shear, problem.load.moment)
    lateral = model.kind == LATERAL
    profile = Profile(
        model.nodes,
        response.deflection[0],
        response.rotation[0],
        response.moment[0],
        response.shear[0],
        float(response.max_moment[0]),
        model.depth[lateral],
        response.reaction[0, lateral],
    )
    try:
        stiffness = mudline_stiffness(model.pile, problem.ground())
    except ComputationError:  # A table may start with a gap, and so with no stiffness.
        stiffness = None
    return Analysis(
        profile if response.carried[0] else None, capacity if capacity < math.inf else None, stiffness
    )


@task("spring curves")
def spring_curves(problem: PileProblem, moved: float) -> SpringCurves:
    """Curves that reach well past a pile that has `moved` so far."""
    ground, pile = problem.ground(), problem.pile
    reach = max(2 * moved, pile.diameter / 20)
    factors, heads = push_over(_model(problem), problem.load.shear, problem.load.moment, reach)
    share = (np.arange(_PLOTTED_CURVES) + 0.5) / _PLOTTED_CURVES
    depths, deflections = (
        problem.scour + share * (pile.penetration - problem.scour),
        reach * np.linspace(0, 1, 120) ** 2,
    )
    reactions = []
    for depth in depths:
        index = next(index for index, layer in enumerate(ground.layers) if depth < layer.bottom)
        curves = ground.layers[index].soil.lateral(ground.points(index, np.array([depth]), pile.diameter))
        reactions.append(reaction_at(curves, deflections))
    return SpringCurves(factors, heads, depths, deflections, np.array(reactions))


def sallop(problem: PileProblem) -> float | None:
    """SALLOP's head deflection, where every layer has a pressuremeter modulus."""
    if not problem.has_pressuremeter():
        return None
    moduli = [(layer.top, layer.bottom, layer.pressuremeter() or 0) for layer in problem.layers()]
    return sallop_deflection(
        problem.pile.build(), moduli, problem.load.shear, problem.load.moment, problem.scour
    )


def _frequencies(problem: PileProblem, turbine: Turbine, water_depth: float, step: float) -> list[float]:
    structure = turbine.model_copy(update={"foundation": FixedFoundation()}).build_structure(water_depth)
    pile, (*upper, last) = problem.pile.build(), problem.ground().layers
    ground = Ground([*upper, replace(last, bottom=last.bottom + step)], problem.scour)
    found = []
    for penetration in (pile.penetration, pile.penetration + step):
        flexibility = np.linalg.inv(mudline_stiffness(replace(pile, penetration=penetration), ground))
        try:
            found.append(
                float(bending_modes(replace(structure, flexibility=flexibility), count=1).frequencies[0])
            )
        except (InputError, ComputationError):  # The turbine topples under its own weight.
            found.append(0.0)
    return found


@task("natural frequency")
def frequencies(problem: PileProblem, turbine: Turbine, water_depth: float, step: float) -> list[float]:
    """The first natural frequency in Hz on this pile and on one `step` longer; 0 where it cannot stand."""
    return _frequencies(problem, turbine, water_depth, step)


def frequency_change(pair: list[float]) -> float:
    return abs(pair[1] / pair[0] - 1) if pair[0] else math.inf


def _frequency_margin(study: PileStudy, limit: float) -> float:
    assert study.turbine and study.site
    pair = _frequencies(study.problem(), study.turbine, study.site.water_depth, study.limits.frequency_step)
    floor = 1e-3 * limit  # A very long pile's change is only rounding.
    return math.log(limit + floor) - math.log(frequency_change(pair) + floor)


def margin(study: PileStudy, criterion: str) -> float:
    """Positive where the limit is kept. For a movement, the logarithm of the load factor that reaches it."""
    limit = study.criteria()[criterion]
    if criterion not in _MOVEMENTS:
        return _frequency_margin(study, limit)
    gauge, unit = _MOVEMENTS[criterion]
    factor = limit_factor(_model(study.problem()), study.load.shear, study.load.moment, gauge, limit * unit)
    return math.log(min(max(factor, 1e-30), 1e30))


def holds(study: PileStudy) -> bool:
    """Whether the system of limits is kept, judged from the movements themselves and not from `margin`."""
    response, limits = solve(_model(study.problem()), study.load.shear, study.load.moment), study.criteria()
    moved = {
        "head_deflection": response.deflection[0, 0],
        "head_rotation_deg": math.degrees(response.rotation[0, 0]),
        "toe_deflection": response.deflection[0, -1],
    }
    return bool(response.carried[0]) and all(
        abs(moved[name]) < limits[name] if name in moved else _frequency_margin(study, limits[name]) > 0
        for name in study.system()
    )
