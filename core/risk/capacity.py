"""The limit states that turn a storm's largest loads into failure or survival."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..extremes.buckling import Shell, check_shell
from ..reliability.distributions import Distribution
from ..structure import Structure
from ..structure.tube import can_ends
from .seeds import stream

_STRETCHES_IN_THE_HEIGHT = 10


@dataclass(frozen=True)
class Sections:
    """Where a tube is checked; `compression` is the weight above, in N."""

    diameter: Array
    thickness: Array
    compression: Array

    @classmethod
    def of(cls, structure: Structure, z: Array) -> "Sections":
        return cls(*structure.section(z), structure.axial_force(z))


def plastic_buckling_moment(
    diameter: Array, thickness: Array, yield_strength: Array, youngs_modulus: Array
) -> Array:
    """A tube's plastic moment in N m, reduced for local buckling (Wilkie & Galasso, eq. 9)."""
    reduction = 1 - 0.84 * diameter / thickness * yield_strength / youngs_modulus
    return reduction * (diameter**3 - (diameter - 2 * thickness) ** 3) / 6 * yield_strength


def tube_usage(
    moment: Array, sections: Sections, values: Mapping[str, Array], shell_length: float | None = None
) -> Array:
    """Demand over capacity at each storm's worst section; `moment` is (storms, sections).

    By eq. 9, or with a `shell_length` by the characteristic buckling strength of DNV-RP-C202.
    """
    x = {name: value[:, None] for name, value in values.items()}
    demand = moment * x["dynamics"] * x["simulation"] * x["stress"]
    diameter, thickness = sections.diameter, sections.thickness
    strength, modulus = (np.maximum(x[name], 1) for name in ("yield_strength", "youngs_modulus"))
    if shell_length is None:
        capacity = plastic_buckling_moment(diameter, thickness, strength, modulus)
    else:
        shell = Shell(diameter, thickness, shell_length, modulus, strength)
        check = check_shell(shell, sections.compression, demand)
        demand, capacity = check.stress, check.strength
    return usage(demand, capacity * x["material"] * x["critical_load"]).max(axis=1)


def blade_usage(moment: Array, values: Mapping[str, Array]) -> Array:
    """Flapwise demand over capacity at the root (eq. 10)."""
    return usage(
        moment * values["dynamics"] * values["blade_model"] * values["stress"], values["blade_moment"]
    )


def usage(demand: Array, capacity: Array) -> Array:
    """Demand over capacity; above 1 is failure, as is a capacity drawn at or below zero."""
    return np.divide(demand, capacity, out=np.full(demand.shape, np.inf), where=capacity > 0)


def draw_variables(variables: Mapping[str, Distribution], intensity: Array, seed: int) -> dict[str, Array]:
    """A value of each variable for each storm, the storms being given by their intensity.

    The n-th storm of an intensity keeps its values when storms or levels are added, and its place in a
    distribution when that is changed: two designs are compared on the same storms and the same luck.
    """
    order = np.argsort(intensity, kind="stable")
    levels, sizes = np.unique(intensity, return_counts=True)
    values = {}
    for name, variable in variables.items():
        normal = np.empty(intensity.size)
        normal[order] = np.concatenate(
            [stream(seed, name, level).normal(size=size) for level, size in zip(levels, sizes, strict=True)]
        )
        values[name] = np.broadcast_to(variable.from_standard(normal), normal.shape)
    return values


def checked_heights(structure: Structure, pile_top: float) -> dict[str, Array]:
    """Where each part is checked: at its ends and stations, and at least every tenth of the whole height.

    A buried pile follows the part above the mudline, at half a diameter's spacing.
    """

    def within(bottom: float, top: float) -> Array:
        stations = structure.z[(structure.z > bottom) & (structure.z < top)]
        stretches = int(np.ceil(_STRETCHES_IN_THE_HEIGHT * (top - bottom) / np.ptp(structure.z)))
        # Just inside, since a step at the joint belongs to neither part.
        return np.union1d(stations, np.linspace(bottom + 1e-6, top - 1e-6, stretches + 1))

    parts = {"tower": (pile_top, structure.z[-1]), "monopile": (structure.z[0], pile_top)}
    heights = {name: within(bottom, top) for name, (bottom, top) in parts.items() if top > bottom}
    if structure.buried:
        buried = can_ends(structure.buried.stations, structure.diameter[0] / 2)
        heights["monopile"] = np.r_[heights["monopile"], np.minimum(buried, structure.z[0] - 1e-6)]
    return heights
