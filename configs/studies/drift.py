"""`study: drift`: the time that the tower's drift spends above its limits, and the energy lost."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..base import Block
from ..loads import Loads
from ..plausible import Usual
from ..seismic import ModelSource, SoilProperties
from ..site import Site
from ..study import Study
from ..turbine import Turbine

Limit = Annotated[float, Field(gt=0, le=0.1)]


class PowerPoint(Block):
    wind_speed: Annotated[float, Usual(0, 40)] = Field(ge=0, le=100, title="Wind speed (m/s)")
    power: Annotated[float, Usual(20e3, 30e6, or_zero=True)] = Field(
        ge=0, le=1e8, title="Electrical power (W)"
    )


class DriftStudy(Study):
    study: Literal["drift"] = "drift"
    turbine: Turbine = Field(default="nrel-5mw", title="Turbine")  # pyright: ignore[reportAssignmentType]
    site: Site = Field(title="Site")
    loads: Loads = Field(default_factory=Loads.model_construct, title="Loads")
    models: ModelSource = Field(
        default="drift",
        title="Models of the drift's mean and deviation",
        description="`drift`, or {file: …}.",
    )
    soil: SoilProperties = Field(
        default_factory=SoilProperties, title="Soil", description="Its means are used."
    )
    limit: Annotated[Limit, Usual(0.0005, 0.03)] = Field(
        default=0.005, title="Drift above which the turbine is unavailable (-)"
    )
    limits: list[Limit] = Field(
        default=[0.001, 0.0025, 0.005, 0.01], max_length=20, title="Further limits to report (-)"
    )
    power_curve: list[PowerPoint] | None = Field(
        default=None,
        min_length=2,
        max_length=1000,
        title="Power curve",
        description="By default from the rotor's size.",
    )
    duration: float = Field(
        default=3600, ge=600, le=36_000, title="Time simulated for each class of weather (s)"
    )

    @model_validator(mode="after")
    def _check_power_curve(self) -> Self:
        curve = self.power_curve or []
        if any(low.wind_speed >= high.wind_speed for low, high in pairwise(curve)):
            raise ValueError("the wind speeds of `power_curve` should increase")
        if curve and max(point.power for point in curve) < 5e4:
            raise ValueError("`power_curve` stays below 50 kW: give the power in W")
        return self
