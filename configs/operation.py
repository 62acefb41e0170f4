"""The `scada` and `strain` blocks: files from turbines in operation, and what they leave unsaid."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, StrictInt, model_validator

from .base import Block
from .metocean import Files
from .plausible import Usual
from .table import TableOptions

ScadaColumn = Literal[
    "time",
    "end",
    "turbine",
    "wind_speed",
    "wind_std",
    "turbulence_intensity",
    "wind_direction",
    "power",
    "running",
    "stopped",
    "status",
]
Label = Annotated[str, Field(coerce_numbers_to_str=True)]

LEAST_RATIO_COV = 0.03
"""No gauge's calibration, nor any campaign's likeness to the other years, is known better than this."""


class TimedFiles(TableOptions):
    """Tables whose rows have a date and time."""

    file: Files = Field(title="File, glob or folder", description="Or a list of them.")
    date_order: Literal["day_first", "month_first", "year_first"] | None = Field(
        default=None, title="Date order", description="Needed when dates such as 09/01/2016 could be either."
    )
    time_zone: str | None = Field(
        default=None,
        title="Time zone",
        description="Of times that carry none, as in Europe/Oslo or UTC+01:00. By default UTC.",
    )

    @model_validator(mode="before")
    @classmethod
    def _path_is_file(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class ScadaReading(TimedFiles):
    """How to read SCADA files: ten-minute rows, status tables and logs of events."""

    columns: dict[ScadaColumn, StrictInt | str | None] = Field(
        default={},
        title="Columns",
        description="Overrides the guess: a column's name, its number from 1, or null to leave it out. "
        "`running` and `stopped` are seconds of the period; `end` is an event's.",
    )
    units: dict[Literal["wind_speed", "wind_std", "wind_direction", "running", "stopped"], str] = Field(
        default={},
        title="Units",
        description="Overrides the header, as in {wind_speed: knots, running: '%'}.",
    )
    stamps: Literal["start", "end"] | None = Field(
        default=None,
        title="A time marks its period's",
        description="By default what the header or the vendor says, or else the start.",
    )
    period: Annotated[float, Usual(60, 10_800)] | None = Field(
        default=None, ge=1, le=86_400, title="Length of a row (s)", description="By default the usual step."
    )
    stop_status: list[Label] | None = Field(
        default=None,
        title="Values of `status` that mean a stop",
        description="By default words such as stop, fault and idle. Needed for codes.",
    )


class Scada(ScadaReading):
    """The turbines' SCADA. `mudline inspect FILE` writes this block."""

    status: Files | None = Field(
        default=None, title="Status tables or logs of events", description="If they are not among `file`."
    )
    turbine_from: Literal["file", "folder"] | None = Field(
        default=None,
        title="Name of a turbine without a column",
        description="That of its file, less any date at the end, or of its folder.",
    )
    turbines: list[Label] | None = Field(
        default=None, min_length=1, title="Turbines to assess", description="By default all."
    )
    direction_offset: float = Field(
        default=0, ge=-360, le=360, title="Added to the wind's direction, to count it from north (°)"
    )


class SyntheticFarm(Block):
    """Ten-minute rows made from the site's record. Each turbine stops more than the one before."""

    turbines: int = Field(default=3, ge=1, le=100, title="Number of turbines (-)")
    seed: int = Field(default=0, ge=0, title="Random seed of the rows")


class SyntheticScada(Block):
    """Generated SCADA, for trying Mudline out. It describes no real turbine."""

    synthetic: SyntheticFarm = Field(default_factory=SyntheticFarm, title="Farm")


class StrainReading(TimedFiles):
    """How to read one gauge's strain or stress: tables, or TDMS files."""

    column: StrictInt | str | None = Field(
        default=None, title="The gauge's column or channel", description="Needed where there are several."
    )
    unit: str | None = Field(
        default=None, title="Unit", description="Overrides the header: strain, microstrain, Pa or MPa."
    )
    start: datetime | None = Field(
        default=None, title="Time of the first sample", description="For one file without dates."
    )
    rate: Annotated[float, Usual(1, 2000)] | None = Field(
        default=None, ge=1, title="Samples a second (Hz)", description="For a file without times."
    )


class Strain(StrainReading):
    """A gauge of axial strain on plain wall, away from any weld."""

    z: Annotated[float, Usual(-100, 200)] = Field(title="Height above mean sea level (m)")
    side: Literal["inside", "outside"] = Field(default="outside", title="Side of the wall")
    bearing: float = Field(ge=-360, le=360, title="Bearing from north (°)")
    turbine: Label | None = Field(
        default=None, title="The gauged turbine", description="Needed where there are several."
    )
    cov: Annotated[float, Usual(LEAST_RATIO_COV, 0.3)] = Field(
        default=0.05,
        ge=0,
        le=2,
        title="Coefficient of variation of the ratio that a long campaign gives (-)",
        description="A short one has more.",
    )
    long_cycles: bool = Field(
        default=True,
        title="Add the damage of cycles longer than an hour",
        description="Switch it off for a gauge that drifts or was zeroed anew.",
    )


class Measured(Block):
    """What a campaign that was evaluated elsewhere found."""

    stress_ratio: Annotated[float, Usual(0.5, 2, slip="Is it the ratio of damages?")] = Field(
        ge=0.05, le=20, title="Measured over modelled damage-equivalent stress (-)"
    )
    cov: Annotated[float, Usual(0, 0.3)] = Field(
        default=0.05, ge=0, le=2, title="Coefficient of variation of that ratio (-)"
    )
    turbine: Label | None = Field(
        default=None, title="The gauged turbine", description="By default the ratio holds for each."
    )
