"""The stages of a pile study on a continuum, and the springs calibrated on it."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...configs.continuum import Continuum
from ...configs.soil_layers import ClayLayer, SandLayer, SoilLayer, mean
from ...configs.studies.pile import PileProblem
from ...core.piles.continuum.beams import line_pile, thin_layer_pile
from ...core.piles.continuum.calibration import reaction_tables
from ...core.piles.continuum.fourier import element_library
from ...core.piles.continuum.ground import SolidGround, SolidLayer
from ...core.piles.continuum.shaft import Run
from ...core.piles.continuum.tube import Contact, elastic_tube, plastic_tube
from ...core.piles.curves import Table
from ...core.piles.pile import Pile
from ..engine import task

MESHES = {"coarsest": (0.5, 2), "coarse": (0.7, 3), "medium": (1.0, 4), "fine": (1.4, 6)}
"""The density of the elements, and the highest harmonic."""

_ELASTIC_MODELS = {"elastic": elastic_tube, "line": line_pile, "thin_layer": thin_layer_pile}
# An elastic model is so quick that it affords this many times the elements in each direction.
_ELASTIC_DENSITY = 2.0
# With none at all, the pyramid of the flow rule has no apex to return to.
_LEAST_DILATION = 0.5


@dataclass(frozen=True)
class Setting:
    """All that a continuum depends on: a change to a spring's parameter recomputes none."""

    pile: Pile
    ground: SolidGround
    shear: float
    moment: float


def setting(problem: PileProblem, options: Continuum) -> Setting:
    element_library()  # a missing one is named before any task starts
    pile = problem.pile.build()
    radius = options.radius or max(10 * pile.penetration, 20 * pile.diameter)
    depth = options.depth or pile.penetration + max(2 * pile.penetration, 5 * pile.diameter)
    parts = [part for layer in problem.soil for part in _uniform_parts(layer, pile)]
    ground = SolidGround([_solid(part) for part in parts], radius, depth, problem.scour)
    return Setting(pile, ground, problem.load.shear, problem.load.moment)


def _uniform_parts(layer: SoilLayer, pile: Pile) -> list[Any]:
    """A layer with pairs, in steps of about a sixth of the pile. Each has the values of its middle."""
    if not layer.pairs():
        return [layer]
    thickness = layer.bottom - layer.top
    near = min(max(1.5 * pile.penetration - layer.top, 0), thickness)
    shares = np.union1d(np.linspace(0, near / thickness, math.ceil(6 * near / pile.penetration) + 1), [0, 1])
    gradient = layer.strength_gradient if isinstance(layer, ClayLayer) else 0
    parts = []
    for upper, lower in pairwise(shares.tolist()):
        part = layer.at((upper + lower) / 2)
        moved = {"top": layer.top + upper * thickness, "bottom": layer.top + lower * thickness}
        if gradient:
            moved["undrained_strength"] = part.undrained_strength + gradient * upper * thickness
        parts.append(part.model_copy(update=moved))
    return parts


def _solid(layer: Any) -> SolidLayer:
    elastic = layer.top, layer.effective_unit_weight, layer.youngs_modulus or math.nan, layer.poisson_ratio
    if isinstance(layer, ClayLayer):
        return SolidLayer(*elastic, layer.strengths()[0], layer.strength_gradient, bottom=layer.bottom)
    if isinstance(layer, SandLayer):
        angle = mean(layer.friction_angle)
        dilation = angle - 30 if layer.dilation_angle is None else mean(layer.dilation_angle)
        return SolidLayer(
            *elastic,
            cohesion=mean(layer.cohesion),
            friction_angle=angle,
            dilation_angle=min(max(dilation, _LEAST_DILATION), angle),
            at_rest=1 - math.sin(math.radians(angle)),
        )
    return SolidLayer(*elastic)


@task("{model} model, {mesh} mesh")
def elastic_run(model: str, case: Setting, mesh: str) -> Run:
    density = _ELASTIC_DENSITY * MESHES[mesh][0]
    return _ELASTIC_MODELS[model](case.pile, case.ground, case.shear, case.moment, density)


@task("continuum, {mesh} mesh")
def plastic_run(case: Setting, mesh: str, contact: Contact, steps: int, axial: float, overload: float) -> Run:
    density, harmonics = MESHES[mesh]
    return plastic_tube(
        case.pile,
        case.ground,
        case.shear,
        case.moment,
        density,
        contact=contact,
        harmonics=harmonics,
        steps=steps,
        axial=axial,
        overload=overload,
    )


def calibrated_soil(problem: PileProblem, run: Run) -> list[dict[str, Any]] | None:
    """The study's layers as `model: table`, or None if the run gave no curve."""
    tables = reaction_tables(run, problem.scour) if run.shafts else None
    if tables is None or not tables.depths:
        return None
    depths, layers = np.array(tables.depths), []
    for layer in problem.soil:
        if layer.top >= problem.pile.penetration:
            break
        # A layer with no cell of its own, such as one at the pivot, borrows the nearest.
        inside = np.flatnonzero((depths >= layer.top) & (depths < layer.bottom))
        cells = inside if len(inside) else [np.abs(depths - (layer.top + layer.bottom) / 2).argmin()]
        curves = [{"depth": round(tables.depths[cell], 4), **_curves(*tables.curves[cell])} for cell in cells]
        named = {"name": layer.name} if layer.name else {}
        layers.append(named | {"top": layer.top, "bottom": layer.bottom, "model": "table", "curves": curves})
    layers[-1] |= {"bottom": problem.soil[-1].bottom, "base": _curves(*tables.base)}
    return layers


def _curves(lateral: Table, turning: Table) -> dict[str, list[float]]:
    columns = {
        "deflection": lateral[0],
        "reaction": lateral[1],
        "rotation_deg": np.degrees(turning[0]),
        "moment": turning[1],
    }
    return {name: [float(f"{value:.5g}") for value in values] for name, values in columns.items()}
