"""`study: blade`: the ultimate strength of a blade's root in operation, by default Larsen et al.'s case."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from ...core.expressions import Expression
from ...core.extremes.blade import BladeLoads
from ...core.reliability.distributions import Weibull
from ..base import Block
from ..plausible import Usual
from ..study import Study
from ..variables import Formula, RandomVariable


class Wind(Block):
    """The long-term Weibull distribution of the ten-minute mean wind at the hub."""

    scale: Annotated[float, Usual(4, 15)] = Field(default=9.1, ge=2, le=30, title="Weibull scale (m/s)")
    shape: Annotated[float, Usual(1.2, 3.5)] = Field(default=1.9, ge=0.8, le=5, title="Weibull shape (-)")
    cut_out: Annotated[float, Usual(15, 35)] = Field(
        default=25, gt=0, le=60, title="Cut-out wind speed (m/s)"
    )
    lowest: Annotated[float, Usual(2, 25)] = Field(
        default=15,
        gt=0,
        title="Lowest wind speed at which the fits hold (m/s)",
        description="Lighter winds are taken not to break the blade.",
    )

    @model_validator(mode="after")
    def _range_is_likely(self) -> Self:
        if self.lowest >= self.cut_out:
            raise ValueError("`lowest` must be below `cut_out`")
        if (self.lowest / self.scale) ** self.shape > 20:
            raise ValueError(
                "this climate almost never blows at `lowest` or above: lower it, or check `scale`"
            )
        return self


class TurbulenceTail(Block):
    """The wind's standard deviation σ has F = 1 − exp(−exp(b0) σ^b1). Expressions of `wind_speed`."""

    b0: Formula = Field(default="3.2358 - 0.2174 * wind_speed", title="Coefficient b0")
    b1: Formula = Field(default="-1.7563 + 0.2426 * wind_speed", title="Weibull shape b1")

    @field_validator("*")
    @classmethod
    def _reads_the_wind(cls, text: str) -> str:
        Expression(text).check_names(["wind_speed"])
        return text


class RootMoment(Block):
    """The flapwise moment over ten minutes. Numbers, or expressions of `wind_speed` and `wind_std`."""

    mean: Formula = Field(
        default="1e3 * (-156.77 + 213.45 * sqrt(wind_speed - 2.1796) - 23.488 * wind_speed)",
        title="Mean (N m)",
    )
    std: Formula = Field(
        default="1e3 * (17.545 - 1.9038 * wind_speed + 0.0939 * wind_speed**2"
        " + 76.478 * wind_std / wind_speed + 335.87 * (wind_std / wind_speed)**2)",
        title="Standard deviation (N m)",
    )
    skewness: float | Formula = Field(default=-0.0066, title="Skewness", union_mode="left_to_right")
    kurtosis: float | Formula = Field(default=2.8174, title="Kurtosis", union_mode="left_to_right")
    regularity: Formula = Field(
        default="0.02954 * atan(1.1541 * (wind_speed - 11.701)) + 0.16636",
        title="Regularity factor",
        description="Upcrossings of the mean for each local maximum.",
    )
    maxima: Formula = Field(
        default="336.86 * atan(0.4857 * (wind_speed - 11.609)) + 2016.0", title="Local maxima in ten minutes"
    )

    @field_validator("*")
    @classmethod
    def _reads_the_climate(cls, value: float | str) -> float | str:
        Expression(str(value)).check_names(["wind_speed", "wind_std"])
        return value


class BladeModel(Block):
    """All that the loads depend on."""

    wind: Wind
    turbulence: TurbulenceTail
    moment: RootMoment

    def build(self) -> BladeLoads:
        return BladeLoads(
            Weibull(self.wind.shape, self.wind.scale),
            self.wind.cut_out,
            self.wind.lowest,
            Expression(self.turbulence.b0),
            Expression(self.turbulence.b1),
            {name: Expression(str(value)) for name, value in self.moment},
        )


class BladeStudy(Study):
    study: Literal["blade"] = "blade"
    wind: Wind = Field(default=Wind(), title="Wind climate")
    turbulence: TurbulenceTail = Field(default=TurbulenceTail(), title="Turbulence at each wind speed")
    moment: RootMoment = Field(default=RootMoment(), title="Flapwise moment at the root")
    section_modulus: Annotated[float, Usual(1e-4, 5)] = Field(
        default=0.0013, gt=0, le=100, title="Section modulus of the root (m³)"
    )
    strength: RandomVariable = Field(
        default=RandomVariable(mean=518e6, cov=0.1),
        title="Tensile strength (Pa)",
        description="Its characteristic value is the 2% quantile unless it names another.",
    )
    years: Annotated[float, Usual(1, 60)] = Field(default=20, ge=0.01, le=1000, title="Design life (years)")
    target_beta: Annotated[float, Usual(2, 5.5)] = Field(
        default=3.54, ge=1, le=8, title="Target reliability index over the design life"
    )
    characteristic_load: Annotated[float, Usual(1e4, 3e8)] | None = Field(
        default=None,
        gt=0,
        title="Characteristic moment (N m)",
        description="Safety factors are given for it as well as for the 98% quantile of the annual maximum.",
    )

    @field_validator("strength")
    @classmethod
    def _stands_alone(cls, strength: RandomVariable) -> RandomVariable:
        if strength.lacks_mean() or strength.depends_on() or not strength.build().from_standard(0.0) > 0:
            raise ValueError("needs a mean above 0, and numbers for its parameters")
        return strength

    @model_validator(mode="after")
    def _fits_hold(self) -> Self:
        self.load_model().build().check()
        return self

    def has_limit_state(self) -> bool:
        return True

    def own_variables(self) -> dict[str, RandomVariable]:
        return {"strength": self.strength}

    def load_model(self) -> BladeModel:
        return BladeModel(wind=self.wind, turbulence=self.turbulence, moment=self.moment)

    def periods(self) -> float:
        """The ten-minute periods of operation in the design life."""
        return self.load_model().build().periods(self.years)

    def slips(self) -> list[str]:
        median = float(self.strength.build().from_standard(0.0))
        if Usual(2e7, 3e9).holds(median):
            return []
        return [f"`strength` has a median of {median:g} Pa, and is usually 20e6 to 3e9. Is it in Pa?"]
