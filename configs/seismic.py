"""Blocks that the studies after Mardfekri share: ground motions, demand models and soil."""

from typing import Annotated, Any, Self, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    field_validator,
    model_validator,
)

from ..core.seismic.published import PublishedSet
from .base import Block, DataPath
from .plausible import Usual
from .table import TableFile
from .variables import RandomVariable, number_is_fixed


class ModelFile(Block):
    file: DataPath = Field(
        title="Fitted models", description="The demand-model.json of a demand-model study."
    )


def _name_or_file(given: Any) -> Any:
    if not isinstance(given, str) or given in get_args(PublishedSet):
        return given
    if ".json" not in given.lower():
        raise ValueError(f"should be a .json file of models, or one of {', '.join(get_args(PublishedSet))}")
    return {"file": given}


ModelSource = Annotated[PublishedSet | ModelFile, BeforeValidator(_name_or_file)]


class SyntheticMotions(Block):
    """After Rezaeian & Der Kiureghian. The study scales them, so only their shape is given."""

    count: int = Field(default=6, ge=1, le=200, title="Number of motions")
    significant_duration: Annotated[float, Usual(3, 60)] = Field(
        default=15, ge=1, le=120, title="Time from 5% to 95% of Arias intensity (s)"
    )
    mid_time: Annotated[float, Usual(2, 60)] = Field(
        default=12, ge=1, le=120, title="Time of 45% of Arias intensity (s)"
    )
    frequency: Annotated[float, Usual(0.5, 15)] = Field(
        default=3, ge=0.3, le=20, title="Filter frequency at that time (Hz)"
    )
    frequency_slope: float = Field(default=-0.08, ge=-2, le=2, title="Change of the filter frequency (Hz/s)")
    bandwidth: float = Field(default=0.3, ge=0.02, le=0.95, title="Damping ratio of the filter (-)")
    corner_frequency: Annotated[float, Usual(0.03, 0.5)] = Field(
        default=0.1, ge=0.02, le=1, title="Corner of the high-pass filter (Hz)"
    )


class MotionFile(TableFile):
    """Accelerations in plain columns, with what the file leaves unsaid."""

    unit: str | None = Field(
        default=None, title="Unit of the acceleration", description="As g, m/s2 or cm/s2."
    )
    time_step: float | None = Field(default=None, ge=1e-5, le=0.1, title="Time step (s)")
    column: Annotated[int, Field(ge=1, strict=True)] | str | None = Field(
        default=None, title="Column", description="Of several components: its name, or its number from 1."
    )


Record = Annotated[
    Annotated[DataPath, Tag("one")] | Annotated[MotionFile, Tag("MotionFile")],
    Discriminator(lambda value: "MotionFile" if isinstance(value, dict | MotionFile) else "one"),
]


class GroundMotions(Block):
    """Recorded motions if `records` is given, and otherwise synthetic ones."""

    records: list[Record] = Field(
        default=[],
        max_length=200,
        title="Records: PEER AT2, or plain columns",
        description="Files, globs or folders of horizontal components; or {file, unit, time_step, column}.",
    )
    synthetic: SyntheticMotions = Field(default_factory=SyntheticMotions, title="Synthetic motions")

    @field_validator("records", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | dict) else given


def _check_alone(variable: RandomVariable) -> RandomVariable:
    if variable.depends_on() or variable.correlation:
        raise ValueError("should not depend on other variables here")
    if not variable.about(1.0).build().quantile(1e-6) > 0:
        raise ValueError("should stay above zero: use `distribution: lognormal`")
    return variable


Uncertain = Annotated[RandomVariable, BeforeValidator(number_is_fixed), AfterValidator(_check_alone)]
"""A positive random variable, or a number."""


def lognormal(**moments: float) -> Any:
    return {"distribution": "lognormal", **moments}


class SoilProperties(Block):
    """What the demand models know of the foundation. The defaults are Mardfekri's Table 5-3."""

    shear_wave_velocity: Annotated[Uncertain, Usual(40, 800)] = Field(
        default=lognormal(mean=109.2, cov=0.3), title="Shear-wave velocity (m/s)"
    )
    stiffness_ratio: Annotated[Uncertain, Usual(1e-5, 0.1)] = Field(
        default=lognormal(cov=0.3),
        title="Lateral stiffness of the tower over that of the foundation (-)",
        description="Its mean is by default that of the turbine's foundation, or 0.002 if that is fixed.",
    )
    soil_modulus: Annotated[Uncertain | None, Usual(1e6, 2e9)] = Field(
        default=None, title="Soil modulus (Pa)", description="If a model reads it."
    )
    cohesion: Annotated[Uncertain | None, Usual(500, 1e6)] = Field(
        default=None, title="Cohesion (Pa)", description="If a model reads it."
    )
    friction_angle: Annotated[Uncertain | None, Usual(10, 50)] = Field(
        default=None, title="Friction angle (°)", description="If a model reads it."
    )

    @model_validator(mode="after")
    def _check_means(self) -> Self:
        for name, variable in self:
            if variable and variable.lacks_mean() and name != "stiffness_ratio":
                raise ValueError(f"`{name}` needs a `mean`")
        return self

    def variables(self, stiffness_ratio: float) -> dict[str, RandomVariable]:
        return {name: variable.about(stiffness_ratio) for name, variable in self if variable}

    def means(self, stiffness_ratio: float) -> dict[str, float]:
        return {
            name: float(each.build().moments()[0]) for name, each in self.variables(stiffness_ratio).items()
        }
