"""The `contour` study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from ...core.expressions import Expression
from ...core.extremes.joint import JointModel, Law
from ..base import Block
from ..loads import Loads
from ..plausible import Usual
from ..site import Site
from ..study import Study
from ..table import TableFile
from ..turbine import Turbine
from ..variables import Formula, RandomVariable

Variable = Literal["wind_speed", "hs", "tp", "tz"]
VARIABLES: tuple[Variable, ...] = ("wind_speed", "hs", "tp", "tz")
FITTED_PAIRS: tuple[tuple[Variable, Variable], ...] = (("wind_speed", "hs"), ("hs", "tp"), ("hs", "tz"))


class GivenModel(Block):
    """Two variables. The parameters of one may be expressions in the other."""

    wind_speed: RandomVariable | None = Field(None, title="Mean wind speed (m/s)")
    hs: RandomVariable | None = Field(None, title="Significant wave height (m)")
    tp: RandomVariable | None = Field(None, title="Peak period (s)")
    tz: RandomVariable | None = Field(None, title="Zero-crossing period (s)")
    state_hours: Annotated[float, Usual(0.16, 100)] = Field(
        1, gt=0, le=8766, title="Duration of a sea state (h)", description="States count as independent."
    )

    @model_validator(mode="after")
    def _check_pair(self) -> Self:
        given = self._variables()
        if len(given) != 2:
            raise ValueError(f"give exactly two of {', '.join(VARIABLES)}")
        for name, variable in given.items():
            if variable.correlation:
                raise ValueError(f"`{name}.correlation` has no use here: write a parameter as an expression")
            if variable.lacks_mean():
                raise ValueError(f"`{name}` needs a `mean`")
            if 0 in (variable.std, variable.cov):
                raise ValueError(f"`{name}` needs a spread above 0")
        model = self.build()
        if given[model.first.variable].depends_on() & given.keys():
            raise ValueError("one of the two variables must depend on neither of them")
        for law, known in ((model.first, []), (model.second, [model.first.variable])):
            for value in law.parameters.values():
                if isinstance(value, str):
                    Expression(value).check_names(known)
        return self

    def _variables(self) -> dict[str, RandomVariable]:
        return {name: variable for name in VARIABLES if (variable := getattr(self, name))}

    def build(self) -> JointModel:
        given = self._variables()
        order = sorted(given, key=lambda name: bool(given[name].depends_on() & given.keys()))
        return JointModel(*(Law(name, given[name].distribution, given[name].given()) for name in order))


class Fit(Block):
    """How a joint model is fitted to `site.metocean`."""

    variables: list[Variable] | None = Field(
        None,
        title="Variables",
        description="[wind_speed, hs], [hs, tp] or [hs, tz]. By default the first of these that suits the "
        "response and the file.",
    )
    family: Literal["exponentiated-weibull", "weibull"] = Field(
        "exponentiated-weibull",
        title="Family",
        description="The first is fitted to the storms; `weibull` is the traditional model, by moments.",
    )
    state_hours: Annotated[float, Usual(0.16, 100)] | None = Field(
        None, gt=0, le=8766, title="Duration of a sea state (h)", description="By default the record's step."
    )

    @field_validator("variables")
    @classmethod
    def _check_pair(cls, given: list[Variable] | None) -> list[Variable] | None:
        if given is None:
            return None
        for pair in FITTED_PAIRS:
            if sorted(pair) == sorted(given):
                return list(pair)
        raise ValueError("should be [wind_speed, hs], [hs, tp] or [hs, tz]")


class ResponseTable(TableFile):
    """A row for each combination of the two variables. A wind speed that is listed twice is a jump."""

    column: str | None = Field(
        None,
        title="Column of the load",
        description="By default `response`, `load`, or the only column besides the two variables.",
    )


class Simulation(Block):
    """A fractile of the largest load in a sea state, simulated on a grid of sea states."""

    load: Literal["moment", "shear"] = Field(
        "moment", title="Load", description="Its resultant, in N m or N."
    )
    height: Annotated[float, Usual(-80, 200)] | None = Field(
        None, title="Height of the section above mean sea level (m)", description="By default the mudline."
    )
    seeds: int = Field(10, ge=3, le=1000, title="Simulations of each sea state")
    fractile: Annotated[float, Usual(0.3, 0.99)] = Field(
        0.5,
        gt=0,
        lt=1,
        title="Fractile of their maxima (-)",
        description="Above 0.5 it allows for their scatter.",
    )
    duration: Annotated[float, Usual(600, 10_800)] | None = Field(
        None,
        ge=60,
        le=21_600,
        title="Length of a simulation (s)",
        description="By default that of a sea state, up to three hours.",
    )
    tp: Formula = Field(
        "4 * sqrt(hs)", title="Peak period (s)", description="Where the joint model has none."
    )
    wind_speed: Formula | None = Field(
        None, title="Wind speed at the hub (m/s)", description="Needed where the joint model has none."
    )
    misalignment: Annotated[float, Usual(-180, 180)] = Field(
        0, ge=-360, le=360, title="Direction of the waves less that of the wind (°)"
    )
    yaw_error: Annotated[float, Usual(-30, 30)] = Field(
        0, ge=-180, le=180, title="Heading of the rotor less that of the wind (°)"
    )
    current: Annotated[float, Usual(-3, 3)] = Field(0, ge=-10, le=10, title="Current, along the waves (m/s)")


class SimulatedResponse(Block):
    """The study's turbine in the time-domain model."""

    simulate: Simulation = Field(default_factory=Simulation.model_construct, title="Simulation")


def _response_kind(value: Any) -> str:
    if isinstance(value, SimulatedResponse) or (isinstance(value, dict) and "simulate" in value):
        return "SimulatedResponse"
    return "ResponseTable" if isinstance(value, ResponseTable | dict) else "str"


Response = Annotated[
    Annotated[Formula, Tag("str")]
    | Annotated[ResponseTable, Tag("ResponseTable")]
    | Annotated[SimulatedResponse, Tag("SimulatedResponse")],
    Discriminator(_response_kind),
]


class ContourSite(Site):
    """Where the turbine stands."""

    water_depth: Annotated[float, Usual(3, 80)] | None = Field(  # pyright: ignore[reportIncompatibleVariableOverride, reportGeneralTypeIssues]
        None, gt=0, le=200, title="Water depth (m)", description="Needed to simulate."
    )


class ContourStudy(Study):
    """Environmental contours, and the design load on them and by full integration."""

    study: Literal["contour"] = "contour"
    model: GivenModel | None = Field(
        None,
        title="Joint model",
        description="By default, or where `site.metocean` names a file, it is fitted.",
    )
    site: ContourSite = Field(default_factory=dict, title="Site")  # pyright: ignore[reportAssignmentType]
    fit: Fit = Field(default_factory=Fit.model_construct, title="Fit")
    return_period: Annotated[float, Usual(1, 10_000)] = Field(50, gt=0, le=1e6, title="Return period (years)")
    method: Literal["iform", "isorm", "direct-sampling", "highest-density"] = Field(
        "iform", title="Contour for `max` and the design load", description="The report shows all four."
    )
    response: Response | None = Field(
        None,
        title="Load in a sea state",
        description="An expression in the model's variables, a table as {file: …}, or `simulate`.",
    )
    cut_out: Annotated[float, Usual(15, 35)] | None = Field(
        None,
        gt=0,
        le=100,
        title="Wind speed between operating and parked (m/s)",
        description="By default the turbine's, or 25 without one.",
    )
    turbine: Turbine | None = Field(
        None, title="Turbine", description="Needed to simulate. A file's wind is scaled to its hub."
    )
    loads: Loads = Field(default_factory=Loads.model_construct, title="Loads")

    @field_validator("response", mode="before")
    @classmethod
    def _expand_response(cls, given: Any) -> Any:
        return {"simulate": {}} if given in ("simulate", {"simulate": None}) else given

    @model_validator(mode="after")
    def _check_response(self) -> Self:
        if isinstance(self.response, SimulatedResponse) and not (self.turbine and self.site.water_depth):
            raise ValueError("a simulated `response` needs `turbine` and `site.water_depth`: add them")
        if self.turbine and self.cut_out not in (None, self.turbine.rotor.cut_out):
            raise ValueError("`cut_out` differs from `turbine.rotor.cut_out`: remove it")
        return self

    def fans_out(self) -> bool:
        return isinstance(self.response, SimulatedResponse)

    def cut_out_speed(self) -> float:
        return self.cut_out or (self.turbine.rotor.cut_out if self.turbine else 25.0)

    def pairs_to_fit(self) -> list[tuple[Variable, Variable]]:
        """Those that `fit.variables` allows and, if any does, that hold the response's variables."""
        used = Expression(self.response).names - {"pi", "e"} if isinstance(self.response, str) else set()
        allowed = [pair for pair in FITTED_PAIRS if self.fit.variables in (None, list(pair))]
        return [pair for pair in allowed if used <= set(pair)] or allowed
