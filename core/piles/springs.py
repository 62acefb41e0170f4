"""The discrete form of a pile in its ground: equal beam elements, with springs at Gauss points."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit

from ..arrays import Array
from ..errors import InputError
from .curves import Curves
from .pile import Ground, Pile
from .pisa import SHEAR_FACTOR

# What a spring resists.
LATERAL, ROTATIONAL, BASE_SHEAR, BASE_MOMENT = range(4)

NO_TIES = np.empty((0, 2), np.int64)

_GAUSS_POINTS = np.array([0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5])
_GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18


class SpringModel(NamedTuple):
    """The arrays that the solver reads. Each node has a deflection and a rotation, positive as dy/dz."""

    pile: Pile
    nodes: Array  # depth in m
    beam: Array  # (elements, 4, 4) stiffness
    kind: Array  # (springs,)
    depth: Array
    length: Array  # of pile that the spring stands for; 1 at the base
    element: Array
    shape: Array  # (springs, 4): the spring's movement from its element's unknowns
    curves: Array  # (cases, springs, 2 + 2 corners): slope, exponent, movements, reactions
    ties: Array  # rows of a rotational spring, and the lateral one whose reaction it grows with


def spring_model(pile: Pile, ground: Ground, elements: int | None = None) -> SpringModel:
    """Divide the pile into equal elements, integrating up to each layer boundary wherever it falls."""
    if not ground.scour < pile.penetration <= ground.layers[-1].bottom:
        raise InputError(
            f"the toe at {pile.penetration:g} m must lie in the soil, between {ground.scour:g} and "
            f"{ground.layers[-1].bottom:g} m"
        )
    count = elements or min(max(round(4 * pile.penetration / pile.diameter), 64), 400)
    size = pile.penetration / count
    groups = _spring_groups(pile, ground, size)
    kinds, depths, lengths, _ = zip(*groups, strict=True)
    kind = np.array(kinds).repeat([len(depth) for depth in depths])
    depth, length = np.concatenate(depths), np.concatenate(lengths)
    rigidity = pile.bending_stiffness
    shear = 12 * rigidity / (shear_stiffness(pile, ground) * size**2)
    element, shape = _attach(depth, kind, size, count, shear)
    curves = pack_curves([(len(group.depth), group.curves) for group in groups])
    nodes = np.arange(count + 1) * size
    beam = pile.relative_stiffness(nodes)[:, None, None] * _element_stiffness(rigidity, size, shear)
    return SpringModel(pile, nodes, beam, kind, depth, length, element, shape, curves, _ties(groups))


def shear_stiffness(pile: Pile, ground: Ground) -> float:
    """κ G A of the beam; infinite for Euler's."""
    if pile.timoshenko is not False and ground.is_pisa(pile.penetration):
        return SHEAR_FACTOR * pile.shear_modulus * pile.area
    return pile.shear_stiffness if pile.timoshenko else math.inf


class _Group(NamedTuple):
    kind: int
    depth: Array
    length: Array
    curves: Curves


def _spring_groups(pile: Pile, ground: Ground, size: float) -> list[_Group]:
    groups = []
    for index, layer in enumerate(ground.layers):
        top, bottom = max(layer.top, ground.scour), min(layer.bottom, pile.penetration)
        if bottom <= top:
            continue
        depth, length = _gauss_points(float(top), float(bottom), size)
        along = zip((LATERAL, ROTATIONAL), ground.shaft_curves(index, depth, pile), strict=True)
        groups += [_Group(kind, depth, length, curves) for kind, curves in along if curves]
        if bottom == pile.penetration:
            under = zip((BASE_SHEAR, BASE_MOMENT), ground.base_curves(index, pile), strict=True)
            groups += [
                _Group(kind, np.array([bottom]), np.ones(1), curves) for kind, curves in under if curves
            ]
    return groups


def _ties(groups: list[_Group]) -> Array:
    """A tied group follows its lateral one, point for point."""
    start, ties = 0, []
    for group in groups:
        count = len(group.depth)
        if group.curves.tied:
            ties.append(np.arange(start, start + count)[:, None] - (0, count))
        start += count
    return np.concatenate(ties) if ties else NO_TIES


def pack_curves(groups: Sequence[tuple[int, Curves]]) -> Array:
    """One array for groups of so many springs each. A curve with few corners repeats its last."""
    corners = max(curves.movement.shape[-1] for _, curves in groups)
    batches = [
        len(values)
        for _, curves in groups
        for values, batch_rank in zip(curves[:4], (2, 2, 3, 3), strict=True)
        if isinstance(values, np.ndarray) and values.ndim == batch_rank
    ]
    packed = np.empty((max(batches, default=1), sum(count for count, _ in groups), 2 + 2 * corners))
    start = 0
    for count, curves in groups:
        block, start = packed[:, start : start + count], start + count
        block[..., 0], block[..., 1] = curves.slope, curves.exponent
        for first, values in ((2, curves.movement), (2 + corners, curves.reaction)):
            given = values.shape[-1]
            block[..., first : first + given] = values
            if given < corners:
                block[..., first + given : first + corners] = values[..., -1:]
    return packed


# The element of `structure.beam`, compiled: on arrays this small, numpy's overhead would outweigh the solve.
# `s` is the flexibility in shear, 12 EI / (κGA h²), and zero for an Euler-Bernoulli beam.


@njit(cache=True)
def _gauss_points(top: float, bottom: float, size: float) -> tuple[Array, Array]:
    first = int(top / size)
    cells = max(math.ceil(bottom / size - 1e-9) - first, 1)
    depth, length = np.empty(3 * cells), np.empty(3 * cells)
    for cell in range(cells):
        start, end = max((first + cell) * size, top), min((first + cell + 1) * size, bottom)
        for point in range(3):
            depth[3 * cell + point] = start + (end - start) * _GAUSS_POINTS[point]
            length[3 * cell + point] = (end - start) * _GAUSS_WEIGHTS[point]
    return depth, length


@njit(cache=True)
def _attach(depth: Array, kind: Array, h: float, count: int, s: float) -> tuple[Array, Array]:
    """Each spring's element, and the shape functions there: of deflection, or of the section's rotation."""
    element, shape = np.empty(len(depth), np.int64), np.empty((len(depth), 4))
    for i in range(len(depth)):
        element[i] = min(int(depth[i] / h), count - 1)
        x = depth[i] / h - element[i]
        bulge = x * (1 - x) / (1 + s)
        if kind[i] == ROTATIONAL or kind[i] == BASE_MOMENT:
            shape[i, 0], shape[i, 1] = -6 * bulge / h, 1 - x - 3 * bulge
            shape[i, 2], shape[i, 3] = 6 * bulge / h, x - 3 * bulge
        else:
            shape[i, 0], shape[i, 1] = 1 - x + bulge * (1 - 2 * x), h * bulge * (1 - x + s / 2)
            shape[i, 2], shape[i, 3] = x - bulge * (1 - 2 * x), -h * bulge * (x + s / 2)
    return element, shape


def _element_stiffness(rigidity: float, h: float, s: float) -> Array:
    sway, turn = np.array([2 / h, 1, -2 / h, 1]), np.array([0, 1, 0, -1.0])
    return rigidity / h * (3 / (1 + s) * sway[:, None] * sway + turn[:, None] * turn)
