"""`study: multi-hazard`: the probability of failure from wind, earthquakes and both."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.expressions import Expression
from ...core.seismic.hazard import HazardCurve, Hurricanes, WeibullMixture, hazard_curve
from ..base import Block, DataPath
from ..loads import Loads
from ..plausible import TARGET_BETA, Usual
from ..seismic import GroundMotions, ModelSource, SoilProperties, Uncertain, lognormal
from ..site import Site
from ..study import Study
from ..table import TableOptions
from ..turbine import Turbine

DEFAULT_YIELD_STRENGTH = 300e6
_LEAST_HARDENING = 1.1


class WeibullMode(Block):
    weight: float = Field(default=1, gt=0, le=1, title="Share of the time (-)")
    shape: Annotated[float, Usual(1, 6)] = Field(ge=0.5, le=20, title="Weibull shape (-)")
    scale: Annotated[float, Usual(2, 16, slip="Is it in knots?", side="above")] = Field(
        gt=0, le=50, title="Weibull scale (m/s)"
    )


class HurricaneHazard(Block):
    """By default the Texas coast, after Mardfekri."""

    rate: Annotated[float, Usual(0, 5)] = Field(default=0.1689, ge=0, le=100, title="Hurricanes a year")
    log_mean: Annotated[float, Usual(2.8, 4.2)] = Field(
        default=3.348, ge=1, le=5, title="Mean of ln(peak 10-minute wind at the hub in m/s)"
    )
    log_std: Annotated[float, Usual(0.05, 0.6)] = Field(
        default=0.34, gt=0, le=1, title="Standard deviation of that logarithm"
    )


class WindHazard(Block):
    modes: list[WeibullMode] = Field(
        min_length=1,
        max_length=5,
        title="Weibull modes of the day-to-day wind",
        description="Two are bimodal.",
    )
    height: Annotated[float | None, Usual(2, 200)] = Field(
        default=None, gt=0, le=500, title="Height of the modes' wind (m)", description="By default the hub's."
    )
    hurricanes: HurricaneHazard | None = Field(default=None, title="Hurricanes")

    @model_validator(mode="after")
    def _check_weights(self) -> Self:
        if abs((total := sum(mode.weight for mode in self.modes)) - 1) > 1e-3:
            raise ValueError(f"the weights of `modes` should add up to 1, not {total:g}")
        return self

    def day_to_day(self, hub_height: float, shear_exponent: float) -> WeibullMixture:
        """At the hub (Eq. 5-11)."""
        gain = (hub_height / (self.height or hub_height)) ** shear_exponent
        total = sum(mode.weight for mode in self.modes)
        return WeibullMixture(
            *zip(*((m.weight / total, m.shape, gain * m.scale) for m in self.modes), strict=True)
        )

    def storms(self) -> Hurricanes:
        return Hurricanes(**(self.hurricanes or HurricaneHazard.model_construct(rate=0.0)).model_dump())


class Waves(Block):
    """The sea that goes with each wind."""

    hs: Annotated[float | str, Usual(0.1, 20)] = Field(
        default=1.0, title="Significant wave height (m)", description="Or an expression of wind_speed."
    )
    tp: Annotated[float | str, Usual(2, 25)] = Field(
        default="4.3 * sqrt(hs)",
        title="Peak period (s)",
        description="Or an expression of hs and wind_speed.",
    )

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        Expression(str(self.hs)).check_names(["wind_speed"])
        Expression(str(self.tp)).check_names(["wind_speed", "hs"])
        return self

    def at(self, wind_speed: Array, hs: Array | None = None) -> tuple[Array, Array]:
        """Hs, unless it is given, and Tp."""
        hs = Expression(str(self.hs))({"wind_speed": wind_speed}) if hs is None else hs
        tp = Expression(str(self.tp))({"wind_speed": wind_speed, "hs": hs})
        for name, values, lowest in (("hs", hs, 0.01), ("tp", tp, 0.4)):
            if (odd := ~((values >= lowest) & (values <= 40))).any():
                raise InputError(
                    f"`waves.{name}` is {values[odd][0]:.3g} in a wind of {wind_speed[odd][0]:g} m/s. "
                    f"Keep it from {lowest} to 40, with clip(…) if need be."
                )
        return hs, tp


class HazardSource(TableOptions):
    """A seismic hazard curve, from a file or typed in."""

    file: DataPath | None = Field(
        default=None,
        title="File",
        description="USGS JSON, OpenQuake's CSV, or columns of acceleration in g and of how often it is "
        "exceeded.",
    )
    points: list[Annotated[list[float], Field(min_length=2, max_length=2)]] | None = Field(
        default=None,
        min_length=2,
        max_length=10_000,
        title="Points: [acceleration in g, annual rate of exceedance]",
        description="Used when there is no file.",
    )
    period: float | None = Field(
        default=None,
        ge=0,
        le=20,
        title="Period of the spectral acceleration (s)",
        description="0 is PGA. By default the file's (of several, the nearest), or else the turbine's own.",
    )
    investigation_time: float | None = Field(
        default=None,
        gt=0,
        title="Time that the file's probabilities refer to (years)",
        description="Needed if it holds probabilities of exceedance, and does not say in what time.",
    )
    column: str | None = Field(default=None, title="Column of rates", description="If the file has several.")
    illustrative: bool = Field(default=False, title="The points describe no real site")

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if self.file is None and self.points is None:
            raise ValueError("give `file` or `points`")
        if self.file is None:
            self.typed_curve()
        return self

    def typed_curve(self) -> HazardCurve:
        levels, rates = np.array(self.points).T
        return hazard_curve(levels, rates, "`points`")


class EarthquakeHazard(GroundMotions):
    """The motions are scaled to each level of the hazard curve."""

    hazard: HazardSource = Field(title="Hazard curve")
    negligible_below_g: float = Field(
        default=0.01, ge=1e-4, le=1, title="Spectral acceleration below which shaking counts as none (g)"
    )
    reference_g: float | None = Field(
        default=None,
        gt=0,
        le=10,
        title="Spectral acceleration of the importance measures (g)",
        description="By default that of 475 years.",
    )

    @field_validator("hazard", mode="before")
    @classmethod
    def _name_is_a_file(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class Models(Block):
    """Each is a bundled set's name, or {file: …}."""

    wind: ModelSource = Field(default="day-to-day", title="Demand models without an earthquake")
    earthquake: ModelSource = Field(default="updated", title="Demand models in an earthquake")


class Steel(Block):
    """By default S235, after Mardfekri's Table 5-3."""

    yield_strength: Annotated[Uncertain, Usual(200e6, 800e6)] = Field(
        default=lognormal(mean=DEFAULT_YIELD_STRENGTH, cov=0.1), title="Yield strength (Pa)"
    )
    ultimate_strength: Annotated[Uncertain, Usual(300e6, 1000e6)] = Field(
        default=lognormal(mean=410e6, cov=0.1), title="Ultimate strength (Pa)"
    )
    shape_factor: Annotated[float, Usual(0.4, 1.3)] = Field(
        default=1.265,
        gt=0,
        le=1.7,
        title="Ultimate moment over ultimate strength times elastic modulus (-)",
        description="Mardfekri's fully plastic section. Buckling is a limit of its own.",
    )
    buckling_length: Annotated[float, Usual(2, 60)] = Field(
        default=30, ge=0.1, le=500, title="Length between flanges or rings (m)"
    )

    @model_validator(mode="after")
    def _check_means(self) -> Self:
        for name, strength in (("yield", self.yield_strength), ("ultimate", self.ultimate_strength)):
            if strength.lacks_mean() or not 1e7 <= strength.build().moments()[0] <= 1e10:
                raise ValueError(f"`{name}_strength` needs a `mean` in Pa, such as 355e6")
        return self

    def mean(self, strength: Literal["yield", "ultimate"]) -> float:
        return float(getattr(self, f"{strength}_strength").build().moments()[0])


class MultiHazardStudy(Study):
    study: Literal["multi-hazard"] = "multi-hazard"
    turbine: Turbine = Field(default="nrel-5mw", title="Turbine")  # pyright: ignore[reportAssignmentType]
    site: Site = Field(title="Site")
    loads: Loads = Field(default_factory=Loads.model_construct, title="Loads")
    wind: WindHazard = Field(title="Wind hazard")
    waves: Waves = Field(default_factory=Waves, title="Waves")
    earthquakes: EarthquakeHazard | None = Field(default=None, title="Seismic hazard")
    models: Models = Field(default_factory=Models, title="Demand models")
    steel: Steel = Field(default_factory=Steel, title="Steel")
    soil: SoilProperties = Field(default_factory=SoilProperties, title="Soil")
    drift_limit: Annotated[float, Usual(0.001, 0.03)] = Field(
        default=0.005, gt=0, le=0.5, title="Serviceability limit of drift (-)"
    )
    sections: list[float] | None = Field(
        default=None,
        min_length=1,
        max_length=20,
        title="Heights of the sections to check (m)",
        description="By default the mudline, and the section that a force at the hub stresses most.",
    )
    target_beta: Annotated[float | None, TARGET_BETA] = Field(
        default=None,
        gt=0,
        le=10,
        title="Target annual reliability index",
        description="For the ultimate limit and for buckling, from all hazards.",
    )
    seeds: int = Field(default=50, ge=3, le=500, title="Ten-minute simulations for each wind")
    samples: int = Field(default=1024, ge=64, le=2**16, title="Structures drawn for Monte Carlo")

    def fans_out(self) -> bool:
        return self.earthquakes is not None

    def slips(self) -> list[str]:
        if self.steel.mean("ultimate") >= _LEAST_HARDENING * self.steel.mean("yield"):
            return []
        return [
            f"`steel.ultimate_strength` is {self.steel.mean('ultimate') / 1e6:.0f} MPa, which is little for "
            f"a yield strength of {self.steel.mean('yield') / 1e6:.0f} MPa. A stronger steel raises both."
        ]
