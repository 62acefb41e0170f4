"""The `storms` block of a fragility study: which storms to simulate."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from .base import Block
from .plausible import Usual
from .variables import RandomVariable, number_is_fixed


def _stands_alone(variable: RandomVariable) -> RandomVariable:
    if variable.depends_on():
        raise ValueError("should be a number, or a distribution whose parameters are numbers")
    if variable.correlation:
        raise ValueError("the variables of a fragility study are independent: remove `correlation`")
    return variable


Variable = Annotated[RandomVariable, BeforeValidator(number_is_fixed), AfterValidator(_stands_alone)]
"""A distribution, or a number for a value that does not vary."""


def variable(title: str, description: str | None = None, **default: Any) -> Any:
    """The field of a `Variable`, with its default distribution."""
    return Field(default=default, title=title, description=description)


class Storms(Block):
    """Storms on the parked turbine, whose wind and waves have the same return period and direction."""

    return_periods: list[Annotated[float, Field(gt=1, le=1e9)]] = Field(
        default=[factor * 10.0**power for power in range(1, 6) for factor in (1, 2, 5)] + [1e6],
        min_length=1,
        max_length=100,
        title="Mean return periods (years)",
    )
    count: int = Field(default=400, ge=1, le=20_000, title="Storms at each return period")
    duration: Annotated[float, Usual(300, 10_800)] = Field(
        default=600, ge=60, le=21_600, title="Duration of a storm (s)"
    )
    period_factor: Annotated[float, Usual(10, 18)] = Field(
        default=12.7, ge=8, le=30, title="Peak period over √(Hs/g) (-)", description="Tp is 12.8 s at 10 m."
    )
    limit_waves: bool = Field(
        default=False,
        title="Limit Hs to 0.6 of the depth",
        description="By default that only gives a warning.",
    )
    yaw_error: Annotated[Variable, Usual(-180, 180)] = variable(
        "Yaw error (°)", distribution="normal", mean=0, std=8
    )
    azimuth: Variable = variable(
        "Azimuth of the parked rotor (°)", distribution="uniform", lower=0, upper=360
    )

    @field_validator("return_periods")
    @classmethod
    def _distinct_and_rising(cls, periods: list[float]) -> list[float]:
        return sorted(set(periods))
