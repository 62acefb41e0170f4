"""The compiled equilibrium of a beam on springs: Newton's method on a banded matrix, with a line search.

The unknowns are the deflection and the rotation of each node, from the head down.
"""

import math

import numpy as np
from numba import njit

from ..arrays import Array

__all__: list[str] = []

_ITERATIONS = 300
_TOLERANCE = 1e-9


@njit(cache=True, error_model="numpy", inline="always")
def _conic(slope: float, n: float, reach: float, ultimate: float, movement: float) -> tuple[float, float]:
    """The root y of a y² + b y + c = 0 in units of the `ultimate` reaction, with its tangent."""
    if movement >= reach:
        return ultimate, 0.0
    per_reach = 1 / reach
    x, k = movement * per_reach, max(slope * reach / ultimate, 1.0)
    a, b, c = 1 - 2 * n, 2 * n * x - (1 - n) * (1 + k * x), ((1 - n) * k - n * x) * x
    root = math.sqrt(max(b * b - 4 * a * c, 1e-24))
    y = 2 * c / (root - b) if b < 0 else -(b + root) / (2 * a)  # Each form loses its digits in the other's.
    rise = (2 * n * (y - x) + (1 - n) * k * (1 - y)) / root
    return ultimate * y, ultimate * per_reach * max(rise, 0.0)


@njit(cache=True, error_model="numpy", inline="always")
def _spring(curves: Array, at: int, movement: float) -> tuple[float, float]:
    """Reaction and tangent of row `at` of `springs.pack_curves`, for a movement that is not negative."""
    slope, exponent = curves[at, 0], curves[at, 1]
    first = 2 + (curves.shape[1] - 2) // 2
    if exponent <= -2:
        return _conic(slope, -2 - exponent, curves[at, 2], curves[at, first], movement)
    if exponent < 0:
        return slope * movement, slope
    if exponent == 0:
        ultimate = max(curves[at, first], 1e-300)
        x = slope * movement / ultimate
        # One exponential costs half of what tanh does; the series keeps the digits that it loses near zero.
        share = x * (1 - x * x * (1 / 3 - x * x * 2 / 15)) if x < 0.01 else 1 - 2 / (math.exp(2 * x) + 1)
        return ultimate * share, slope * (1 - share * share)
    if movement >= curves[at, first - 1]:
        reaction, tangent = curves[at, curves.shape[1] - 1], 0.0
    elif movement >= curves[at, 2]:
        k = 1
        while curves[at, 2 + k] <= movement:
            k += 1
        run = curves[at, 2 + k] - curves[at, 1 + k]
        tangent = (curves[at, first + k] - curves[at, first + k - 1]) / run
        reaction = curves[at, first + k] - tangent * (curves[at, 2 + k] - movement)
    elif exponent == 1:
        tangent = curves[at, first] / curves[at, 2]
        reaction = tangent * movement
    elif movement == 0:
        return 0.0, slope
    else:
        reaction = curves[at, first] * (movement / curves[at, 2]) ** exponent
        tangent = exponent * reaction / movement
    return (slope * movement, slope) if slope * movement < reaction else (reaction, tangent)


@njit(cache=True, error_model="numpy")
def respond(curves: Array, ties: Array, movement: Array, reaction: Array, tangent: Array) -> None:
    """Fill in each spring's reaction and tangent at its movement. `ties` are as in `SpringModel`."""
    for s in range(len(movement)):
        size, tangent[s] = _spring(curves, s, abs(movement[s]))
        reaction[s] = size if movement[s] >= 0 else -size
    for tie in range(len(ties)):
        s, pressing = ties[tie, 0], abs(reaction[ties[tie, 1]])
        reaction[s] *= pressing
        tangent[s] *= pressing


@njit(cache=True, error_model="numpy")
def _resist(mesh: tuple, curves: Array, u: Array, state: Array, ends: Array, force: Array) -> None:
    """Fill in the springs' movement, reaction and tangent, each element's end forces, and their sum."""
    beam, size, element, shape, length, ties = mesh
    for e in range(len(ends)):
        # Without its rigid motion, a stiff element's force is not lost in rounding.
        chord = (u[2 * e + 2] - u[2 * e]) / size
        for a in range(4):
            ends[e, a] = beam[e, a, 1] * (u[2 * e + 1] - chord) + beam[e, a, 3] * (u[2 * e + 3] - chord)
    for s in range(len(element)):
        movement = 0.0
        for a in range(4):
            movement += shape[s, a] * u[2 * element[s] + a]
        state[0, s] = movement
    respond(curves, ties, state[0], state[1], state[2])
    for s in range(len(element)):
        e, reaction = element[s], length[s] * state[1, s]
        for a in range(4):
            ends[e, a] += reaction * shape[s, a]
    for i in range(len(force)):
        force[i] = 0.0
    for e in range(len(ends)):
        for a in range(4):
            force[2 * e + a] += ends[e, a]


@njit(cache=True, error_model="numpy")
def _assemble(mesh: tuple, stiffness: Array, hinged: bool, load: Array, tie: float, band: Array) -> None:
    """The symmetric stiffness, with `tie` along the head load."""
    beam, _, element, shape, length, _ = mesh
    count = len(band) - 3  # Three spare rows save the bounds checks.
    # band[i, k] is row i + k of column i, and band[i, 4 + k] is column i + k of row i.
    for i in range(len(band)):
        for k in range(4):
            band[i, k] = 0.0
    for i in range(0, count - 2, 2):
        for a in range(4):
            for b in range(a, 4):
                band[i + a, b - a] += beam[i // 2, a, b]
    for s in range(len(element)):
        i, k = 2 * element[s], length[s] * stiffness[s]
        if k == 0:
            continue
        for a in range(4):
            for b in range(a, 4):
                band[i + a, b - a] += k * shape[s, a] * shape[s, b]
    band[0, 0] += tie * load[0] * load[0]
    band[0, 1] += tie * load[0] * load[1]
    band[1, 0] += tie * load[1] * load[1]
    if hinged:
        band[count - 2, 0] = math.inf
    for i in range(len(band)):
        for k in range(1, 4):
            band[i, 4 + k] = band[i, k]


@njit(cache=True, error_model="numpy")
def _couple(mesh: tuple, state: Array, stiffness: Array, band: Array) -> None:
    """Add how each tied moment grows with the deflection. It has no mirror image in the matrix."""
    _, _, element, shape, length, ties = mesh
    for tie in range(len(ties)):
        s, lateral = ties[tie, 0], ties[tie, 1]
        if state[1, lateral] == 0:
            continue
        i, k = 2 * element[s], length[s] * state[1, s] / state[1, lateral] * stiffness[lateral]
        for a in range(4):
            band[i + a, 0] += k * shape[s, a] * shape[lateral, a]
            for b in range(a + 1, 4):
                band[i + a, b - a] += k * shape[s, b] * shape[lateral, a]
                band[i + a, 4 + b - a] += k * shape[s, a] * shape[lateral, b]


@njit(cache=True, error_model="numpy")
def _factorise(band: Array) -> bool:
    """L D U in place. False at a pivot that is not positive: the pile is then unstable."""
    for i in range(len(band) - 3):
        if not band[i, 0] > 0:
            return False
        inverse = 1 / band[i, 0]
        l1, l2, l3 = band[i, 1] * inverse, band[i, 2] * inverse, band[i, 3] * inverse
        u1, u2, u3 = band[i, 5], band[i, 6], band[i, 7]
        band[i + 1, 0] -= l1 * u1
        band[i + 1, 1] -= l2 * u1
        band[i + 1, 2] -= l3 * u1
        band[i + 1, 5] -= l1 * u2
        band[i + 1, 6] -= l1 * u3
        band[i + 2, 0] -= l2 * u2
        band[i + 2, 1] -= l3 * u2
        band[i + 2, 5] -= l2 * u3
        band[i + 3, 0] -= l3 * u3
        band[i, 0], band[i, 1], band[i, 2], band[i, 3] = inverse, l1, l2, l3
        band[i, 5], band[i, 6], band[i, 7] = u1 * inverse, u2 * inverse, u3 * inverse
    return True


@njit(cache=True, error_model="numpy")
def _substitute(band: Array, x: Array) -> None:
    count = len(band) - 3
    for i in range(count):
        for a in range(1, 4):
            x[i + a] -= band[i, a] * x[i]
    for i in range(count - 1, -1, -1):
        x[i] = x[i] * band[i, 0] - band[i, 7] * x[i + 3] - band[i, 6] * x[i + 2] - band[i, 5] * x[i + 1]


@njit(cache=True, error_model="numpy")
def _equilibrium(
    mesh: tuple, curves: Array, hinged: bool, load: Array, travel: float, u: Array, state: Array, ends: Array
) -> float:
    count, springs, size = len(u), len(curves), mesh[1]
    band, rows, scratch = np.empty((count + 3, 8)), np.zeros((4, count + 3)), np.empty((2, springs))
    force, step, unit, origin, stiffness, previous = (
        rows[0],
        rows[1],
        rows[2],
        rows[3],
        scratch[0],
        scratch[1],
    )
    reach = size * len(ends)
    factor = 1.0
    _resist(mesh, curves, u, state, ends, force)
    for iteration in range(_ITERATIONS):
        # Holding the travel makes a pile stable past its peak; the tie gives the matrix that stability.
        tie = mesh[0][0, 0, 0] / (load[0] ** 2 + (load[1] / size) ** 2) if travel > 0 else 0.0
        stable = False
        for floor in (-1e30, 1e-3):
            for s in range(springs):
                secant = state[1, s] / state[0, s] if state[0, s] != 0 else state[2, s]
                # On a root-shaped curve the tangent throws a point across zero for ever; the secant does not.
                crossed = iteration > 0 and state[0, s] * previous[s] < 0
                stiffness[s] = secant if crossed else max(state[2, s], floor * secant)
            _assemble(mesh, stiffness, hinged, load, tie, band)
            if floor < 0:
                _couple(mesh, state, stiffness, band)
            stable = _factorise(band)
            if stable:
                break
        if not stable:
            return math.nan
        for s in range(springs):
            previous[s] = state[0, s]
        for i in range(count + 3):
            step[i] = factor * load[i] - force[i] if i < 2 else -force[i]
            unit[i] = load[i] if i < 2 else 0.0
        _substitute(band, step)
        if travel > 0:
            _substitute(band, unit)
            short = travel - load[0] * (u[0] + step[0]) - load[1] * (u[1] + step[1])
            change = short / (load[0] * unit[0] + load[1] * unit[1])
            for i in range(count):
                step[i] += change * unit[i]
            factor += change - tie * (load[0] * step[0] + load[1] * step[1])
        moved, largest, downhill = 0.0, 0.0, factor * (load[0] * step[0] + load[1] * step[1])
        for i in range(count):
            scale = size if i % 2 else 1.0
            moved, largest = max(moved, abs(step[i]) * scale), max(largest, abs(u[i]) * scale)
            origin[i] = u[i]
            downhill -= force[i] * step[i]
        converged = moved <= _TOLERANCE * largest
        if not converged and travel == 0 and largest > 1e3 * reach:
            return math.nan
        share = min(1.0, 4 * largest / moved) if iteration > 0 and moved > 0 else 1.0
        for _ in range(30):
            for i in range(count):
                u[i] = origin[i] + share * step[i]
            _resist(mesh, curves, u, state, ends, force)
            remaining = factor * (load[0] * step[0] + load[1] * step[1])
            for i in range(count):
                remaining -= force[i] * step[i]
            if moved <= 1e-7 * largest or (iteration == 0 and travel > 0) or remaining >= -0.5 * downhill:
                break
            share *= max(0.1, downhill / (downhill - remaining)) if downhill > 0 else 0.5
        if converged:
            return factor
    return math.nan


@njit(cache=True, error_model="numpy")
def equilibria(
    mesh: tuple, curves: Array, hinged: bool, loads: Array, travel: float, u: Array
) -> tuple[Array, Array, Array]:
    """Move each case's unknowns `u` to equilibrium with its head load.

    With a positive `travel`, load · u is held at that value and the load is scaled to suit.
    Gives the factor on each load (NaN without equilibrium), the springs' state and the elements' end forces.
    """
    cases = len(loads)
    factors = np.empty(cases)
    state, ends = np.empty((cases, 3, curves.shape[1])), np.empty((cases, u.shape[1] // 2 - 1, 4))
    for case in range(cases):
        own = curves[case if len(curves) > 1 else 0]
        factors[case] = _equilibrium(mesh, own, hinged, loads[case], travel, u[case], state[case], ends[case])
    return factors, state, ends
