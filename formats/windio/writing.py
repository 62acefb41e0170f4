"""A turbine's pile and tower as a windIO file of version 2."""

from typing import Any

import numpy as np

from ...configs.turbine import Turbine
from ...core.arrays import Array
from ...core.structure.masses import STEEL_DENSITY
from ...core.structure.tube import stations_from, stations_to
from .rotor import rated_power

_STEP = 0.001  # m between the two stations of a step, since a grid must rise
_POISSON_RATIO = 0.3


def windio_of(turbine: Turbine, name: str, yield_strength: float) -> dict[str, Any]:
    """windIO has no place for the soil, nor for a point mass other than the transition piece."""
    rotor, tube = turbine.rotor, turbine.structure
    stations = np.array([[each.z, each.diameter, each.thickness] for each in tube.stations])
    density, (slowest, fastest) = min(tube.density, STEEL_DENSITY), rotor.rpm_range()
    pile, tower = (
        _tube(cut(stations, tube.pile_top), tube.density / density) for cut in (stations_to, stations_from)
    )
    transition_piece = sum(each.mass for each in tube.point_masses if each.z == tube.pile_top)
    steel = {"name": "steel", "orth": 0, "rho": density, "E": tube.youngs_modulus, "nu": _POISSON_RATIO}
    return {
        "windIO_version": "2.0",
        "name": name,
        "assembly": {
            "number_of_blades": 3,
            "rotor_orientation": "Upwind",
            "rotor_diameter": rotor.diameter,
            "hub_height": rotor.hub_height,
            "rated_power": rated_power(rotor),
            "cut_in_wind_speed": rotor.cut_in,
            "cut_out_wind_speed": rotor.cut_out,
        },
        "components": {"monopile": pile | {"transition_piece_mass": float(transition_piece)}, "tower": tower},
        "materials": [steel | {"Xy": yield_strength}],
        "control": {"min_rotor_speed": slowest, "rated_rotor_speed": fastest},
    }


def _tube(stations: Array, outfitting: float) -> dict[str, Any]:
    z, diameter, thickness = stations.T
    grid = (z + _STEP * np.r_[False, np.diff(z) == 0] - z[0]) / (z[-1] - z[0])

    def curve(values: Array) -> dict[str, list[float]]:
        return {"grid": grid.round(12).tolist(), "values": values.round(9).tolist()}

    def line(bottom: float, top: float) -> dict[str, list[float]]:
        return {"grid": [0.0, 1.0], "values": [float(bottom), float(top)]}

    wall = {"name": "wall", "material": "steel", "thickness": curve(thickness)}
    return {
        "reference_axis": {"x": line(0, 0), "y": line(0, 0), "z": line(z[0], z[-1])},
        "outer_shape": {"outer_diameter": curve(diameter), "cd": line(0.5, 0.5)},
        "structure": {"outfitting_factor": outfitting, "layers": [wall]},
    }
