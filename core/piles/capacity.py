"""How much load a pile can take: its push-over curve, its capacity, and the load at which it meets a limit.

Each is a factor on a given shear and moment, which grow together.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import ComputationError
from .curves import STRAIGHT
from .solver import Response, advance, solve
from .springs import SpringModel

GAUGES = {"head_deflection": 0, "head_rotation": 1, "toe_deflection": -2}
"""The movements that a limit may bound, and their places among the unknowns."""


class _State(NamedTuple):
    travel: float  # load · u, which rises steadily even where the load falls
    factor: float
    u: Array


def _push(model: SpringModel, load: Array, travel: float, start: _State) -> _State:
    u = start.u[None] * (travel / start.travel)
    factor = float(advance(model, load, travel, u)[0][0])
    return _State(travel, factor, u[0])


def _path(model: SpringModel, load: Array, growth: float) -> Iterator[_State]:
    """States of equilibrium, from a movement too small to matter until it is many times the pile's length."""
    pile = model.pile
    travel = 1e-5 * pile.diameter * (abs(load[0, 0]) + abs(load[0, 1]) / pile.penetration)
    state = _State(travel, 0.0, np.zeros(2 * len(model.nodes)))
    while abs(state.u[::2]).max() < 100 * pile.penetration:
        state = _push(model, load, state.travel * growth, state)
        if math.isnan(state.factor):
            return
        yield state


def _softens(model: SpringModel) -> bool:
    reactions = model.curves[0, :, 1 + model.curves.shape[2] // 2 :]
    return bool((reactions[:, 1:] < reactions[:, :-1] * (1 - 1e-12)).any())


def _peak(model: SpringModel, load: Array, states: list[_State]) -> _State:
    """The state of largest load, which may lie between two of those given."""
    # Halving by hand, since importing scipy's optimisers would take a hundred times as long as the search.
    best = max(range(len(states)), key=lambda index: states[index].factor)
    low, top, high = (
        states[max(best - 1, 0)].travel,
        states[best],
        states[min(best + 1, len(states) - 1)].travel,
    )
    while high - low > 1e-5 * top.travel:
        rightward = high - top.travel > top.travel - low
        tried = _push(model, load, (top.travel + (high if rightward else low)) / 2, top)
        if tried.factor > top.factor:
            low, high, top = (top.travel, high, tried) if rightward else (low, top.travel, tried)
        else:
            low, high = (low, tried.travel) if rightward else (tried.travel, high)
    return top


def _plastic_factor(model: SpringModel, shear: float, moment: float) -> float:
    """Limit analysis: the least load that turns the pile rigidly, about any depth, against spent springs."""
    curves, lateral = model.curves[0], model.kind % 2 == 0
    straight = curves[:, 1] == STRAIGHT
    if (straight & lateral).any():
        return math.inf
    force = model.length * np.where(curves[:, 0] > 0, np.where(straight, math.inf, curves[:, -1]), 0)
    tied, pressing = model.ties.T
    force[tied] *= curves[pressing, -1]
    depth, push = model.depth[lateral], force[lateral]
    pivots = np.array([model.pile.penetration]) if model.pile.hinged_tip else depth
    resisting = np.abs(pivots[:, None] - depth) @ push + force[~lateral].sum()
    if not model.pile.hinged_tip:  # The spring at the pivot need not press, so its friction is not counted.
        resisting[np.cumsum(lateral)[pressing] - 1] -= force[tied]
    return float(np.min(resisting / np.maximum(np.abs(shear * pivots + moment), 1e-200)))


def capacity_factor(model: SpringModel, shear: float, moment: float) -> float:
    """The largest factor on the load that the soil holds, the steel staying elastic. It may be infinite."""
    if shear == moment == 0:
        return math.inf
    plastic = _plastic_factor(model, shear, moment)
    if math.isinf(plastic) or not _softens(model):
        return plastic
    load = np.array([[shear, -moment]], float)
    states = list(_path(model, load, 1.3))
    return max(plastic, _peak(model, load, states).factor) if states else plastic


def carry(model: SpringModel, shear: float, moment: float) -> tuple[Response, float]:
    """The response to one load, and its `capacity_factor`. Only a load beyond capacity is not carried."""
    capacity = capacity_factor(model, shear, moment)
    response = solve(model, shear, moment)
    if response.carried[0] or capacity < 1.001:
        return response, capacity
    # Softening soil can hold the load again past a dip, or only on a narrow peak that Newton's steps jump.
    load = np.array([[shear, -moment]], float)
    for state in _path(model, load, 1.02):
        if state.factor >= 1 and (response := solve(model, shear, moment, start=state.u)).carried[0]:
            return response, capacity
    raise ComputationError(
        "the pile found no equilibrium, though the soil could hold the load: check the units of the load and "
        "of the pile, and give a very stiff pile longer elements"
    )


def _aimed(model: SpringModel, load: Array, at: int, limit: float) -> float | None:
    """The head moves nearly in proportion to the travel, so a few secant steps reach its limit; else None."""
    pivot = 0.7 * model.pile.penetration  # The first guess is a rigid pile's.
    travel = limit * (1 if at == 0 else pivot) * (abs(load[0, 0]) + abs(load[0, 1]) / pivot)
    state, before = _State(travel, 0.0, np.zeros(2 * len(model.nodes))), (0.0, 0.0)
    for _ in range(8):
        state = _push(model, load, travel, state)
        moved = abs(state.u[at])
        if not state.factor > 0 or moved == before[1]:
            break
        if abs(moved - limit) < 1e-9 * limit:
            return state.factor
        travel, before = (
            travel + (limit - moved) * (travel - before[0]) / (moved - before[1]),
            (travel, moved),
        )
        if travel <= 0:
            break
    return None


def limit_factor(model: SpringModel, shear: float, moment: float, gauge: str, limit: float) -> float:
    """The factor on the load at which a movement (m, rad) first passes `limit`, or else the soil fails.

    Unlike the movement, it is finite and smooth on both sides of capacity, so a search can follow it.
    """
    from scipy.optimize import brentq

    load, at, softens = np.array([[shear, -moment]], float), GAUGES[gauge], _softens(model)
    if not load.any():
        return math.inf
    if gauge != "toe_deflection" and not softens and shear * moment >= 0:
        factor = _aimed(model, load, at, limit)
        if factor is not None:
            return factor
    states: list[_State] = []
    for state in _path(model, load, 1.3 if softens else 3.0):
        if abs(state.u[at]) >= limit:
            break
        states.append(state)
    else:
        return capacity_factor(model, shear, moment)

    def excess(travel: float) -> float:
        nonlocal state
        state = _push(model, load, travel, state)
        return abs(state.u[at]) - limit

    low = states[-1].travel if states else 1e-3 * state.travel * limit / abs(state.u[at])
    brentq(excess, low, state.travel, xtol=1e-11 * state.travel)
    if math.isnan(state.factor):
        raise ComputationError(f"the pile found no equilibrium at its limit of {gauge.replace('_', ' ')}")
    return _peak(model, load, [*states, state]).factor if softens and states else state.factor


def push_over(model: SpringModel, shear: float, moment: float, reach: float) -> tuple[Array, Array]:
    """Factors on the load and their head deflections, from rest until the pile has moved `reach` metres."""
    points = [(0.0, 0.0)]
    for state in _path(model, np.array([[shear, -moment]], float), 1.15) if shear or moment else ():
        points.append((state.factor, state.u[0]))
        if abs(state.u[::2]).max() >= reach:
            break
    factors, deflections = np.array(points).T
    return factors, deflections
