"""The structure reduced to what a simulation needs: load points, modes, and each one's section forces.

A section force is the static effect of the loads plus the modes' departure from their static
deflection (the mode-acceleration method), so a few modes are enough.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...structure import Modes, Structure, bending_modes, section_forces
from ..blades import Blade, generic_blade
from ..gusts import nacelle_drag_area
from ..rotor import Rotor
from ..transfer import LoadModel
from ..waves import Morison

WATER_POINTS = 10
# Shares of the tower's height; the lowest cells are short because wave crests load them.
_AIR_EDGES = np.array([0, 0.04, 0.1, 0.18, 0.3, 0.45, 0.6, 0.74, 0.87, 1])
_MODES = 6


@dataclass(frozen=True)
class Model:
    """A leading axis of two is fore-aft and side-side.

    The loads are forces at the `levels` (in water, in air, the hub), a moment at the hub, and the
    ground's acceleration.
    The outputs are the moments at `heights`, the shears there, and the tower top's deflection.
    """

    structure: Structure
    rotor: Rotor | None
    blade: Blade | None
    morison: Morison
    stretching: bool
    second_order: bool
    shear_exponent: float
    heights: Array
    levels: Array
    drag: Array
    """Force per squared velocity at each level, in kg/m. The hub's is the parked nacelle's."""
    inertia_lengths: Array
    """The length of tube, at its level's diameter, that each level in water stands for."""
    frequencies: Array
    """(2, modes) in Hz."""
    shapes: Array
    """(2, modes, loads): modal force per unit load."""
    static: Array
    """(2, outputs, loads)."""
    dynamic: Array
    """(2, outputs, modes)."""


def build_model(
    loads: LoadModel, heights: Sequence[float] | Array | None = None, *, stretching: bool, second_order: bool
) -> Model:
    """A model with sections at `heights`, by default the mudline."""
    structure, rotor, morison = loads.structure, loads.rotor, loads.morison
    bottom, top = structure.z[0], structure.z[-1]
    sections = np.array([bottom] if heights is None else heights, float)
    if ((sections < structure.toe - 1e-9) | (sections > top + 1e-9)).any():
        lowest = "the pile's toe" if structure.buried else "the mudline"
        raise InputError(
            f"Sections must lie between {lowest} at {structure.toe:g} m and the tower top at {top:g} m."
        )
    sections = np.clip(sections, structure.toe, top)
    standing, carried = structure.carried_down(sections)

    points, weights = np.polynomial.legendre.leggauss(WATER_POINTS)
    water = bottom * (1 - points) / 2
    air = top * _AIR_EDGES
    edges = np.r_[bottom * (1 - np.r_[0, np.cumsum(weights)[:-1]] / 2), air]
    levels = np.r_[water, (air[:-1] + air[1:]) / 2, structure.hub_height]
    z, lengths = structure.quadrature(edges)
    cell = np.clip(np.searchsorted(edges, z) - 1, 0, len(edges) - 2)
    area = np.bincount(cell, lengths * np.where(z < 0, structure.drag_width(z), structure.section(z)[0]))
    squares = np.bincount(cell, lengths * structure.wetted_diameter(z) ** 2)

    blade = generic_blade(rotor) if rotor else None
    nacelle = nacelle_drag_area(rotor) if rotor else 0.0
    in_water = structure.water_density * morison.drag_coefficient * area[:WATER_POINTS]
    in_air = np.r_[loads.tower_drag_coefficient * area[WATER_POINTS:], nacelle]
    in_air *= rotor.air_density if rotor else 0

    modes = [bending_modes(structure, direction, _MODES) for direction in ("fore_aft", "side_side")]
    direct = _direct_effects(structure, standing, levels, edges)
    shapes, static, dynamic = map(
        np.array, zip(*(_reduce(structure, each, standing, levels, direct) for each in modes), strict=True)
    )
    return Model(
        structure=structure,
        rotor=rotor,
        blade=blade,
        morison=morison,
        stretching=stretching,
        second_order=second_order,
        shear_exponent=loads.shear_exponent,
        heights=sections,
        levels=levels,
        drag=np.r_[in_water, in_air] / 2,
        inertia_lengths=squares[:WATER_POINTS] / structure.wetted_diameter(water) ** 2,
        frequencies=np.array([each.frequencies for each in modes]),
        shapes=shapes,
        static=_carried(carried, static),
        dynamic=_carried(carried, dynamic),
    )


def _carried(matrices: Array, outputs: Array) -> Array:
    """`outputs` (2, outputs, …) with the forces of buried sections in place of the mudline's."""
    forces = outputs[:, :-1].reshape(2, 2, len(matrices), -1)
    mixed = np.einsum("sij,djsk->disk", matrices, forces)
    return np.concatenate([mixed.reshape(outputs[:, :-1].shape), outputs[:, -1:]], axis=1)


def _direct_effects(structure: Structure, sections: Array, levels: Array, edges: Array) -> Array:
    """Moments, then shears, of each unit load on a rigid structure. A force is spread over its cell."""
    at = sections[:, None]
    share = np.clip((edges[1:] - at) / np.diff(edges), 0, 1)
    arm = share**2 * (levels[:-1] - edges[:-1]) + np.maximum(edges[:-1] - at, 0)
    z, _, moving = structure.masses(sections)
    above, one = (z >= at) * moving, np.ones(len(sections))
    moment = np.column_stack([arm, levels[-1] - sections, one, -(above * (z - at)).sum(axis=1)])
    shear = np.column_stack([share, one, 0 * one, -above.sum(axis=1)])
    return np.vstack([moment, shear])


def _reduce(
    structure: Structure, modes: Modes, sections: Array, levels: Array, direct: Array
) -> tuple[Array, Array, Array]:
    stiffness = (2 * np.pi * modes.frequencies) ** 2
    shapes = np.column_stack([modes.shape(levels).T, modes.slope(levels[-1:]).T, -modes.participation])
    forces = section_forces(structure, modes, sections)
    top = modes.shape(structure.z[-1:])
    leaning = forces.moment / stiffness - forces.inertia_moment
    static = np.vstack([leaning, np.zeros_like(leaning), top / stiffness]) @ shapes
    static[:-1] += direct
    return shapes, static, np.vstack([forces.moment, forces.inertia_shear * stiffness, top])
