"""The `turbine` block: rotor, support structure and foundation, or the name of a bundled turbine."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import yaml
from pydantic import Field, model_validator

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.structure.tube import Structure, stations_from
from .base import Block
from .foundation import FixedFoundation, PileFoundation, SpringFoundation
from .loads import Loads
from .rotor import RotorBlock

_FOLDER = Path(__file__).parent / "turbines"
BUNDLED_TURBINES = tuple(sorted(path.stem for path in _FOLDER.glob("*.yaml")))


class Station(Block):
    z: float = Field(ge=-500, le=500, title="Height above mean sea level (m)")
    diameter: float = Field(gt=0, le=50, title="Outer diameter (m)")
    thickness: float = Field(gt=0, title="Wall thickness (m)")

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.thickness > self.diameter / 2:
            raise ValueError("thickness exceeds half the diameter: give both in metres")
        return self


class PointMass(Block):
    z: float = Field(ge=-500, le=500, title="Height above mean sea level (m)")
    mass: float = Field(ge=0, le=1e8, title="Mass (kg)")


class StructureBlock(Block):
    """Pile and tower as one tube, linear between its stations."""

    stations: list[Station] = Field(
        min_length=2,
        max_length=500,
        title="Stations, from the bottom up",
        description="Two at one height make a step. The lowest continues down to the mudline; "
        "what lies below the mudline is cut off.",
    )
    youngs_modulus: float = Field(default=210e9, ge=1e8, le=1e24, title="Young's modulus (Pa)")
    density: float = Field(
        default=8500,
        gt=0,
        le=1e5,
        title="Density (kg/m³)",
        description="8,500 allows for flanges, bolts and paint.",
    )
    damping: float = Field(
        default=0.01,
        ge=1e-4,
        le=0.5,
        title="Damping ratio of every mode (-)",
        description="Of steel, soil and water together, without the rotor's: 0.01 is 1% of critical.",
    )
    point_masses: list[PointMass] = Field(default=[], max_length=200, title="Point masses")
    flooded: bool = Field(default=False, title="Water inside the pile moves with it")
    pile_top: float = Field(
        default=0,
        ge=0,
        title="Top of the pile (m)",
        description="Where pile_thickness and pile_diameter end.",
    )
    pile_thickness: float | None = Field(
        default=None,
        gt=0,
        title="Wall thickness of the pile (m)",
        description="Replaces the stations' thickness below pile_top: one key to sweep or solve for.",
    )
    pile_diameter: float | None = Field(
        default=None,
        gt=0,
        le=50,
        title="Outer diameter of the pile (m)",
        description="Replaces the stations' diameter below pile_top.",
    )

    @model_validator(mode="after")
    def _check_stations(self) -> Self:
        heights = [station.z for station in self.stations]
        if heights != sorted(heights) or heights[0] == heights[-1]:
            raise ValueError("list the stations from the bottom up, with increasing z")
        if heights[-1] <= 0:
            raise ValueError("the highest station should be above the sea: z is from mean sea level")
        if self.pile_top > heights[-1]:
            raise ValueError("pile_top is above the highest station")
        if any(point.z > heights[-1] for point in self.point_masses):
            raise ValueError("a point mass is above the highest station: add it to the rotor's mass")
        _, diameter, thickness = self.profile(-min(heights[0], -1)).T
        if (thickness > diameter / 2).any():
            raise ValueError("the pile's thickness exceeds half its diameter: give both in metres")
        return self

    def profile(self, water_depth: float) -> Array:
        """Rows of z, diameter and thickness, from the mudline up."""
        rows = np.array([[station.z, station.diameter, station.thickness] for station in self.stations])
        rows = stations_from(rows, -water_depth)
        if self.pile_thickness is None and self.pile_diameter is None:
            return rows
        # Mirrored, the same cut gives the stations from the top of the pile down.
        mirror = np.array([-1, 1, 1])
        pile = stations_from(rows[::-1] * mirror, -self.pile_top)[::-1] * mirror
        for column, value in ((1, self.pile_diameter), (2, self.pile_thickness)):
            if value is not None:
                pile[:, column] = value
        return np.vstack([pile, stations_from(rows, self.pile_top)]) if self.pile_top < rows[-1, 0] else pile


class Turbine(Block):
    """A turbine on its monopile.

    A bundled name, such as nrel-5mw or iea-15mw, or a file stands for its block. As `{base: …}` beside
    other keys, it has those changed.
    """

    rotor: RotorBlock = Field(title="Rotor and nacelle")
    structure: StructureBlock = Field(title="Pile and tower")
    foundation: Annotated[
        FixedFoundation | SpringFoundation | PileFoundation, Field(discriminator="model")
    ] = Field(default_factory=FixedFoundation, title="Foundation")

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, given: Any) -> Any:
        return _expanded(given)

    @model_validator(mode="after")
    def _check_hub(self) -> Self:
        top = self.structure.stations[-1].z
        if self.rotor.hub_height + min(self.rotor.mass_offset, 0) < top:
            raise ValueError(
                f"the hub or the rotor's mass is below the highest station ({top:g} m): "
                "rotor.hub_height and z are both from mean sea level"
            )
        return self

    def build_structure(self, water_depth: float, loads: Loads | None = None) -> Structure:
        """The structure in this depth of water. `loads` gives the water's density and added mass."""
        loads, rotor, tube = loads or Loads(), self.rotor, self.structure
        if any(point.z < -water_depth for point in tube.point_masses):
            raise InputError(
                "turbine.structure.point_masses: a mass is below the mudline. Remove or raise it."
            )
        z, diameter, thickness = tube.profile(water_depth).T
        side_side = rotor.inertia if rotor.inertia_side_side is None else rotor.inertia_side_side
        if isinstance(self.foundation, PileFoundation):
            flexibility = np.linalg.inv(
                self.foundation.stiffness(diameter[0], thickness[0], tube.youngs_modulus)
            )
        else:
            flexibility = self.foundation.flexibility()
        return Structure(
            z=z,
            diameter=diameter,
            thickness=thickness,
            youngs_modulus=tube.youngs_modulus,
            density=tube.density,
            damping=tube.damping,
            hub_height=rotor.hub_height,
            top_mass=rotor.mass,
            top_mass_offset=rotor.mass_offset,
            top_inertia=(rotor.inertia, side_side),
            point_masses=np.array([[point.z, point.mass] for point in tube.point_masses]).reshape(-1, 2),
            flexibility=flexibility,
            water_density=loads.water_density,
            added_mass_coefficient=max(loads.inertia_coefficient - 1, 0.0),
            flooded=tube.flooded,
        )

    def steel_mass(self, structure: Structure) -> float:
        """In kg: the tube above the mudline, and the embedded pile where the foundation describes one."""
        if not isinstance(self.foundation, PileFoundation):
            return structure.steel_mass
        section = float(structure.diameter[0]), float(structure.thickness[0])
        return structure.steel_mass + self.foundation.steel_mass(*section, structure.density)

    def warnings(self, structure: Structure) -> list[str]:
        """What the foundation's model says of its own range of validity."""
        pile = self.foundation
        return pile.warnings(float(structure.diameter[0])) if isinstance(pile, PileFoundation) else []


def _expanded(given: Any) -> Any:
    keys = {"base": given} if isinstance(given, str) else given
    if not isinstance(keys, dict) or "base" not in keys:
        return keys
    changes = dict(keys)
    base = changes.pop("base")
    if not isinstance(base, dict) and str(base).lower() not in BUNDLED_TURBINES:
        raise ValueError(
            f"no turbine is named {base!r}: choose from {', '.join(BUNDLED_TURBINES)}, "
            "or give a turbine file or a block"
        )
    return _merged(_expanded(base) if isinstance(base, dict) else _bundled(base.lower()), changes)


def _merged(base: Any, changes: Any) -> Any:
    are_blocks = isinstance(base, dict) and isinstance(changes, dict)
    if not are_blocks or changes.get("model", base.get("model")) != base.get("model"):
        return changes
    return base | {key: _merged(base.get(key), item) for key, item in changes.items()}


@cache
def _bundled(name: str) -> dict[str, Any]:
    return yaml.safe_load((_FOLDER / f"{name}.yaml").read_text(encoding="utf-8"))
