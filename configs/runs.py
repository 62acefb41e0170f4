"""The `runs` block: the user's own simulations, in place of the built-in load model."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.errors import InputError
from ..core.structure import Structure
from .base import Block, DataPath
from .plausible import Usual
from .table import TableFile, TableOptions

Channel = Annotated[int, Field(ge=1, strict=True)] | str


class RunSection(Block):
    """A cross-section whose bending moments the runs hold. A channel is a name, or a number from 1."""

    z: Annotated[float, Usual(-150, 200)] | None = Field(
        default=None,
        ge=-500,
        le=500,
        title="Height above mean sea level (m)",
        description="By default the mudline.",
    )
    fore_aft: Channel | None = Field(
        default=None,
        title="Channel of the fore-aft moment",
        description="By default OpenFAST's mudline moment, -ReactMYss, or a column `fore_aft`.",
    )
    side_side: Channel | None = Field(
        default=None,
        title="Channel of the side-side moment",
        description="By default the partner of an OpenFAST channel, or any column `side_side`.",
    )
    diameter: Annotated[float, Usual(1, 15)] | None = Field(
        default=None, gt=0, le=50, title="Outer diameter (m)", description="By default the turbine's, at z."
    )
    thickness: Annotated[float, Usual(0.008, 0.2)] | None = Field(
        default=None, gt=0, le=1, title="Wall thickness (m)", description="By default the turbine's, at z."
    )

    def height(self, structure: Structure) -> float:
        return -structure.water_depth if self.z is None else self.z

    def size(self, structure: Structure | None) -> tuple[float, float]:
        """Outer diameter and wall thickness."""
        diameter, thickness = self.diameter, self.thickness
        if diameter is None or thickness is None:
            if structure is None:
                raise InputError(
                    "`runs`: give the section's `diameter` and `thickness`, or a `turbine` and a `site`."
                )
            z = self.height(structure)
            if not structure.toe <= z <= structure.z[-1]:
                raise InputError(
                    f"`runs`: z = {z:g} m is outside the turbine, which stands from {structure.toe:g} to "
                    f"{structure.z[-1]:g} m. Correct it, or give the section's `diameter` and `thickness`."
                )
            own = structure.section(np.array(z))
            diameter, thickness = diameter or float(own[0]), thickness or float(own[1])
        if thickness > diameter / 2:
            raise InputError("`runs`: the thickness exceeds half the diameter. Give both in metres.")
        return diameter, thickness


class Runs(RunSection, TableFile):
    """A table of runs: columns `file` and `probability`, and if you wish `wind_speed`."""

    file: DataPath = Field(
        title="Table of runs",
        description="A row's `file` is relative to the table, and may be a glob of seeds. Its `probability` "
        "is the share of the lifetime that the row stands for.",
    )
    start_up: Annotated[float, Usual(1, 1200, or_zero=True)] | None = Field(
        default=None, ge=0, title="Time cut off the start of each run (s)", description="By default none."
    )
    moment_unit: str | None = Field(
        default=None, title="Unit of the moments", description="For files without a known one, such as kN m."
    )
    other_sections: list[RunSection] = Field(default=[], max_length=100, title="Further sections to check")
    slopes: list[Annotated[float, Field(ge=1, le=15)]] = Field(
        default=[3, 4, 5], min_length=1, max_length=10, title="Wöhler slopes of the damage-equivalent loads"
    )
    equivalent_cycles: float = Field(default=1e7, ge=1, title="Cycles of the lifetime damage-equivalent load")

    @model_validator(mode="after")
    def _check_sections(self) -> Self:
        if any(section.z is None or section.fore_aft is None for section in self.other_sections):
            raise ValueError("each of other_sections needs `z` and `fore_aft`")
        if self.z is not None and self.fore_aft is None:
            raise ValueError("with `z`, give `fore_aft` too: the default channel is the mudline's")
        return self

    @property
    def sections(self) -> list[RunSection]:
        return [self, *self.other_sections]


class RunFiles(TableOptions):
    """Some rows of a table of runs and how to read them: all that their loads depend on."""

    files: list[DataPath]
    channels: list[tuple[Channel | None, Channel | None]]
    start_up: float | None
    moment_unit: str | None
