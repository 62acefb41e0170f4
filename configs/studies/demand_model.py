"""`study: demand-model`: a Bayesian model of a demand, from virtual experiments or the user's table."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ...core.seismic.demand import CONSTANT, Demand
from ..base import Block
from ..loads import Loads
from ..plausible import Usual
from ..seismic import GroundMotions, ModelSource
from ..simulator import Simulator
from ..study import Study
from ..table import TableFile


def _span(lowest: float, highest: float) -> Any:
    def check(ends: list[float]) -> list[float]:
        if not lowest <= ends[0] <= ends[1] <= highest:
            raise ValueError(f"should be [low, high] or one number, from {lowest:g} to {highest:g}")
        return ends

    return AfterValidator(check)


Span = Annotated[
    list[float],
    Field(min_length=2, max_length=2),
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given, given]),
]


class Ranges(Block):
    """[low, high] of each input, or one number to fix it. The defaults are Mardfekri's Table 3-1."""

    rotor_diameter: Annotated[Span, _span(10, 300)] = Field(default=[40, 126], title="Rotor diameter (m)")
    hub_height: Annotated[Span, _span(20, 250)] = Field(default=[40, 90], title="Hub height (m)")
    top_diameter: Annotated[Span, _span(0.5, 15)] = Field(default=[1.9, 4], title="Tower top diameter (m)")
    tower_slenderness: Annotated[Span, _span(10, 400)] = Field(
        default=[100, 200], title="Tower diameter over wall (-)"
    )
    water_depth: Annotated[Span, _span(1, 100)] = Field(default=[20, 30], title="Water depth (m)")
    pile_diameter: Annotated[Span, _span(1, 20)] = Field(
        default=[3, 6], title="Diameter of pile and tower base (m)"
    )
    penetration: Annotated[Span, _span(2, 120)] = Field(default=[10, 50], title="Pile penetration (m)")
    pile_slenderness: Annotated[Span, _span(10, 400)] = Field(
        default=[50, 100], title="Pile diameter over wall (-)"
    )
    soil_modulus: Annotated[Span, _span(1e6, 2e9)] = Field(default=[13e6, 200e6], title="Soil modulus (Pa)")
    pile_friction: Annotated[Span, _span(0, 1)] = Field(
        default=[0.2, 0.3],
        title="Friction between pile and soil (-)",
        description="Only for your own simulator.",
    )
    clay_cohesion: Annotated[Span, _span(1e3, 1e6)] = Field(
        default=[10e3, 200e3], title="Cohesion of clay (Pa)"
    )
    clay_friction_angle: Annotated[Span, _span(0, 35)] = Field(
        default=[10, 25], title="Friction angle of clay (°)"
    )
    sand_cohesion: Annotated[Span, _span(0, 1e6)] = Field(default=[0, 80e3], title="Cohesion of sand (Pa)")
    sand_friction_angle: Annotated[Span, _span(20, 45)] = Field(
        default=[35, 45], title="Friction angle of sand (°)"
    )
    wind_speed: Annotated[Span, _span(0.5, 100)] = Field(default=[3, 30], title="Mean wind speed (m/s)")
    turbulence_intensity: Annotated[Span, _span(0, 0.5)] = Field(
        default=[0, 0.16], title="Turbulence intensity (-)"
    )
    hs: Annotated[Span, _span(0.1, 20)] = Field(default=[1, 10], title="Significant wave height (m)")
    tp_factor: Annotated[Span, _span(3, 10)] = Field(default=[3.6, 5], title="Peak period over √Hs (s/√m)")
    rated: Annotated[Span, _span(5, 20)] = Field(default=[10.3, 11.7], title="Rated wind speed (m/s)")
    damping: Annotated[Span, _span(1e-3, 0.2)] = Field(
        default=[0.01, 0.01],
        title="Structural damping ratio (-)",
        description="Table 3-1's 5% includes the rotor's damping, which is simulated here.",
    )


class ExperimentEarthquakes(GroundMotions):
    """Each run gets one of the motions."""

    pga_g: Annotated[Span, _span(1e-3, 5)] | None = Field(
        default=[0.03, 0.8],
        title="Peak ground acceleration (g)",
        description="The motions are scaled evenly in its logarithm. null leaves records as they are.",
    )

    @model_validator(mode="after")
    def _check_scale(self) -> Self:
        if self.pga_g is None and not self.records:
            raise ValueError("synthetic motions need `pga_g`")
        return self


class Experiments(Block):
    """A Latin hypercube of turbines, soils and weather, each run on a simple and a detailed model."""

    runs: int = Field(default=100, ge=10, le=10_000, title="Number of experiments")
    duration: float = Field(default=600, ge=60, le=3600, title="Length of a run (s)")
    demands: list[Demand] | None = Field(
        default=None,
        min_length=1,
        title="Demands to fit",
        description="By default all five, or moment and shear with earthquakes. The first is the headline.",
    )
    ranges: Ranges = Field(default_factory=Ranges, title="Ranges of the inputs")
    soils: list[Literal["clay", "sand"]] = Field(default=["clay", "sand"], min_length=1, title="Soils")
    yield_strengths: Annotated[list[Annotated[float, Field(ge=1e8, le=2e9)]], Usual(200e6, 800e6)] = Field(
        default=[300e6, 350e6, 450e6],
        min_length=1,
        title="Mean yield strengths (Pa)",
        description="Of S235, S275 and S355, at Mardfekri's ratio of mean to nominal.",
    )
    loads: Loads = Field(default_factory=Loads.model_construct, title="Load coefficients")
    earthquakes: ExperimentEarthquakes | None = Field(default=None, title="Ground motions")
    largest_drift: Annotated[float, Usual(0.005, 0.2)] = Field(
        default=0.05, gt=0, le=1, title="Drift past which a run is a lower bound (-)"
    )
    simple: Simulator | None = Field(default=None, title="Your simulator, in place of the fixed-base model")
    detailed: Simulator | None = Field(default=None, title="Your simulator, in place of the model on a pile")

    def fitted_demands(self) -> list[str]:
        every = ["moment", "shear", *([] if self.earthquakes else ["drift", "drift_mean", "drift_std"])]
        return list(dict.fromkeys(self.demands or every))


class Selection(Block):
    """How the terms to keep are chosen. The report compares all methods, whichever decides."""

    method: Literal["none", "stepwise", "adjusted_r2", "cp", "aicc", "bic"] | None = Field(
        default=None,
        title="Method",
        description="By default stepwise for experiments, and none for a table or a prior.",
    )
    largest_variation: float = Field(
        default=0.4, gt=0, le=10, title="Stepwise: coefficient of variation below which a term stays (-)"
    )
    sigma_growth: float = Field(
        default=0.05, ge=0, le=10, title="Stepwise: growth of σ that stops deletion (-)"
    )


class DemandModelStudy(Study):
    study: Literal["demand-model"] = "demand-model"
    data: TableFile | None = Field(
        default=None, title="Your table of runs", description="In place of experiments."
    )
    response: str | None = Field(
        default=None, title="Table: the response", description="A column or an expression."
    )
    terms: list[str] | None = Field(
        default=None,
        max_length=60,
        title="Terms, besides the constant",
        description="Columns, expressions, or names of Mardfekri's functions such as ln_wind. "
        "Experiments start from all of those.",
    )
    lower_bound: str | None = Field(
        default=None, title="Table: column that is 1 where the response is a lower bound"
    )
    simple: str | None = Field(
        default=None,
        title="Table: the simple model's prediction of the response",
        description="A column or an expression. The terms then correct it.",
    )
    demand: Demand | None = Field(
        default=None,
        title="Table: the demand whose logarithm the response is",
        description="Needed for multi-hazard and drift studies to use the model.",
    )
    experiments: Experiments | None = Field(default=None, title="Virtual experiments")
    prior: ModelSource | None = Field(
        default=None, title="Earlier models to update", description="A bundled set's name, or {file: …}."
    )
    selection: Annotated[
        Selection, BeforeValidator(lambda given: {"method": given} if isinstance(given, str) else given)
    ] = Field(default_factory=Selection, title="Selection of terms")
    draws: int = Field(
        default=40_000, ge=1000, le=2_000_000, title="Draws from a posterior with lower bounds"
    )

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if self.data and self.experiments:
            raise ValueError("give `data` or `experiments`, not both: set the other to null")
        if self.data and not self.response:
            raise ValueError("`response` is missing: name the column to model")
        if self.data and self.terms is None and not self.prior:
            raise ValueError("`terms` is missing: list the columns that explain the response")
        for key in () if self.data else ("response", "lower_bound", "simple", "demand"):
            if getattr(self, key):
                raise ValueError(f"`{key}` describes a table: add `data: {{file: …}}`, or remove it")
        if self.prior and self.selection.method not in (None, "none"):
            raise ValueError("an update keeps the terms of its `prior`: remove `selection`")
        names = [CONSTANT, *(self.terms or [])]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(
                f"`terms` holds `{twice[0]}` twice (the constant is always included): remove one"
            )
        return self

    def fans_out(self) -> bool:
        return self.data is None

    def selection_method(self) -> str:
        return self.selection.method or ("none" if self.data or self.prior else "stepwise")
