"""A pile's response to a shear and a moment at the mudline, and its stiffness there."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import ComputationError
from .curves import ApiClay, Curves, MatlockClay, Value, linear_curves
from .newton import equilibria, respond
from .pile import Ground, Pile
from .springs import BASE_SHEAR, NO_TIES, SpringModel, pack_curves, spring_model


@dataclass(frozen=True)
class Response:
    """A batch of solutions, cases first. A case that is not `carried` found no equilibrium and holds zeros.

    Deflection is along a positive shear; rotation, in rad, is positive when the pile leans that way.
    """

    carried: Array
    deflection: Array  # (cases, nodes)
    rotation: Array
    moment: Array
    shear: Array
    movement: Array  # (cases, springs)
    reaction: Array

    @property
    def max_moment(self) -> Array:
        """The largest absolute bending moment, from a parabola through the three nodes around it."""
        size = np.abs(self.moment)
        cases, peak = np.arange(len(size)), size[:, 1:-1].argmax(axis=1) + 1
        above, middle, below = size[cases, peak - 1], size[cases, peak], size[cases, peak + 1]
        bend = np.minimum(above - 2 * middle + below, -1e-300)
        offset = np.minimum(np.maximum((above - below) / 2, bend), -bend) / bend
        return np.maximum(middle + offset * ((below - above) / 2 + offset * bend / 2), size[:, 0])


def advance(model: SpringModel, loads: Array, travel: float, u: Array) -> tuple[Array, Array, Array]:
    """`newton.equilibria` for a model. `loads` are conjugate to the unknowns: shear, and minus the moment."""
    mesh = model.beam, float(model.nodes[1]), model.element, model.shape, model.length, model.ties
    return equilibria(mesh, model.curves, model.pile.hinged_tip, loads, travel, u)


def solve(model: SpringModel, shear: Value, moment: Value, start: Array | None = None) -> Response:
    """Solve each case: the model's soils and the loads (N, N·m) broadcast against each other."""
    cases = np.broadcast(shear, moment, model.curves[:, 0, 0]).size
    if len(model.curves) not in (1, cases):
        raise ValueError("give one load, or one for each soil")
    loads, u = np.empty((cases, 2)), np.zeros((cases, 2 * len(model.nodes)))
    loads[:, 0], loads[:, 1] = shear, np.negative(moment)
    if start is not None:
        u[:] = start
    factors, state, ends = advance(model, loads, 0.0, u)
    carried = factors == 1
    if not carried.all():
        u[~carried] = state[~carried] = ends[~carried] = 0
    sections = np.concatenate((ends[:, :, :2], -ends[:, -1:, 2:]), axis=1)
    return Response(
        carried, u[:, ::2], -u[:, 1::2], -sections[..., 1], sections[..., 0], state[:, 0], state[:, 1]
    )


def reaction_at(curves: Curves, movement: Array) -> Array:
    """The reactions of one point's curve at these movements, as the solver sees them."""
    reaction, tangent = np.empty((2, len(movement)))
    packed = np.repeat(pack_curves([(1, curves)])[0], len(movement), axis=0)
    respond(packed, NO_TIES, movement, reaction, tangent)
    return reaction


def sampled_curves(model: SpringModel, points: int = 24) -> Array:
    """Rows of kind, depth, movement, reaction and whether it is tied: one curve of each kind an element."""
    along = np.flatnonzero(model.kind < BASE_SHEAR)[1::3]  # the middle one of each three Gauss points
    springs = np.append(along, np.flatnonzero(model.kind >= BASE_SHEAR))
    springs = springs[np.argsort(model.kind[springs], kind="stable")].repeat(points)
    share = np.resize(np.append(0, np.geomspace(1e-6, 0.2, points - 1)), len(springs))
    movement = share * np.where(model.kind[springs] % 2, 1, model.pile.diameter)
    reaction, tangent = np.empty((2, len(springs)))
    respond(model.curves[0, springs], NO_TIES, movement, reaction, tangent)
    tied = np.isin(springs, model.ties[:, 0])
    return np.column_stack([model.kind[springs], model.depth[springs], movement, reaction, tied])


def mudline_stiffness(pile: Pile, ground: Ground, load: tuple[float, float] | None = None) -> Array:
    """The 2×2 matrix that turns the head's deflection and rotation into its shear and moment."""
    return np.linalg.inv(head_flexibility(unit_response(pile, ground, load)))


def unit_response(pile: Pile, ground: Ground, load: tuple[float, float] | None = None) -> Response:
    """The linear response to a unit shear and to a unit moment, at nodes evenly spaced from head to toe.

    The springs have their initial slopes, or their secants under `load` (shear, moment). Matlock's curve has
    no initial slope, and takes that of the API table.
    """
    if load is None or not any(load):
        layers = [
            x.with_soil(lambda soil: ApiClay(**vars(soil))) if isinstance(x.soil, MatlockClay) else x
            for x in ground.layers
        ]
        ground, load = Ground(layers, ground.scour), (0.0, 0.0)
    model = spring_model(pile, ground)
    loaded = solve(model, *load)
    if not loaded.carried[0]:
        raise ComputationError("the soil cannot hold the pile under the load at which its stiffness is taken")
    movement = np.maximum(np.abs(loaded.movement[0]), 1e-15)
    reaction, tangent = np.empty((2, len(movement)))
    respond(model.curves[0], model.ties, movement, reaction, tangent)
    secant = pack_curves([(len(movement), linear_curves(reaction / movement))])
    unit = solve(model._replace(curves=secant, ties=NO_TIES), np.array([1.0, 0.0]), np.array([0.0, 1.0]))
    if not unit.carried.all():
        raise ComputationError("the soil's springs are too soft to give the pile a stiffness")
    return unit


def head_flexibility(unit: Response) -> Array:
    """The head's deflection and rotation per unit of shear and moment, from `unit_response`."""
    flexibility = np.array([unit.deflection[:, 0], unit.rotation[:, 0]])
    return (flexibility + flexibility.T) / 2
