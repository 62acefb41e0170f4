"""`study: fragility`: the probability of failure by storm, simulated or from the user's own runs."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ...core.risk.curves import Form
from ..base import Block
from ..loads import Loads
from ..metocean import MetoceanFile
from ..plausible import Usual
from ..site import Site
from ..storm_hazard import FittedHazard, StormHazard
from ..storms import Storms, Variable, variable
from ..study import Study
from ..table import TableFile
from ..turbine import Turbine
from ..variables import RandomVariable

Intensity = Literal["return_period", "wind_speed", "hs"]

# The NREL 5 MW rotor, and its blade by Resor's finite-element analysis as Wilkie & Galasso quote it.
REFERENCE_ROTOR, REFERENCE_BLADE_MOMENT = 126, 15.31e6


def _factor(title: str, cov: float) -> Any:
    return variable(f"{title} (-)", distribution="lognormal", mean=1, cov=cov)


class Capacity(Block):
    """Strengths and model factors, drawn anew for each storm. Changing them simulates nothing again."""

    buckling: Literal["plastic", "dnv-rp-c202"] = Field(
        default="plastic",
        title="Limit state of tower and monopile",
        description="The plastic moment reduced for local buckling, or the shell's buckling strength.",
    )
    shell_length: Annotated[float, Usual(2, 60)] = Field(
        default=30, ge=0.5, le=200, title="Length between flanges or rings, for dnv-rp-c202 (m)"
    )
    yield_strength: Annotated[Variable, Usual(200e6, 800e6)] = variable(
        "Yield strength (Pa)",
        "By default S355: 355 MPa is the 5% quantile.",
        distribution="lognormal",
        mean=386e6,
        cov=0.05,
    )
    youngs_modulus: Annotated[Variable, Usual(180e9, 230e9)] = variable(
        "Young's modulus, for buckling (Pa)",
        "Its mean is the structure's unless given.",
        distribution="lognormal",
        cov=0.02,
    )
    blade_moment: Annotated[Variable | None, Usual(500e3, 400e6)] = Field(
        default=None,
        title="Flapwise capacity of a blade's root (N m)",
        description="By default 15.31e6 for a 126 m rotor. Without it, another rotor's blades are left out.",
    )
    material: Annotated[Variable, Usual(0.5, 2)] = _factor(
        "X_mat: material model, on the tube's capacity", 0.05
    )
    critical_load: Annotated[Variable, Usual(0.5, 2)] = _factor(
        "X_cr: buckling model, on the tube's capacity", 0.10
    )
    dynamics: Annotated[Variable, Usual(0.5, 2)] = _factor("X_dyn: structural dynamics, on every load", 0.05)
    stress: Annotated[Variable, Usual(0.5, 2)] = _factor("X_str: stress analysis, on every load", 0.03)
    simulation: Annotated[Variable, Usual(0.5, 2)] = _factor(
        "X_sim: simulation statistics, on the tube's load", 0.05
    )
    blade_model: Annotated[Variable, Usual(0.5, 2)] = _factor("X_δl: blade model, on the blade's load", 0.05)

    def variables(self) -> dict[str, RandomVariable]:
        """Those that are given, each with its default mean if it has only a spread."""
        given = {name: value for name, value in self if isinstance(value, RandomVariable)}
        means = {name: (Capacity.model_fields[name].default or {}).get("mean") for name in given}
        return {name: each.about(mean) if (mean := means[name]) else each for name, each in given.items()}


class FragilityData(TableFile):
    """Counts (columns intensity, trials, failures), or demands: a row a run, and a column a component."""

    intensity: Intensity | None = Field(
        default=None,
        title="What the column `intensity` holds",
        description="Needed for annual rates, unless the column has one of these names.",
    )
    component: str = Field(
        default="tower",
        min_length=1,
        max_length=60,
        title="Component that the counts are of",
        description="For a file without the column `component`.",
    )
    capacities: dict[str, Variable] = Field(
        default={},
        max_length=20,
        title="Capacity for each column of demands, in the column's unit",
        description="Columns named tower, monopile or blades need none: they are moments in N m at the base "
        "or root, checked by `capacity`.",
    )


class Bootstrap(Block):
    """Resampling of the failures and survivals at each intensity."""

    resamples: int = Field(default=10_000, ge=100, le=100_000, title="Resamples of each size")
    sample_sizes: Annotated[list[Annotated[int, Field(ge=2, le=10**7)]], Field(max_length=20)] | None = Field(
        default=None,
        title="Trials a level to try, besides the data's own",
        description="By default 50 to 400 in steps of 50; none for data of over 100 levels.",
    )
    confidence: float = Field(default=0.9, ge=0.5, le=0.999, title="Confidence of intervals and bands (-)")
    precision: float = Field(
        default=0.05,
        ge=1e-4,
        le=1,
        title="Wanted coefficient of variation (-)",
        description="Of the annual rate, or without one of the median.",
    )


class FragilityStudy(Study):
    """Fragility curves and annual failure rates, with their sampling error (Wilkie & Galasso)."""

    study: Literal["fragility"] = "fragility"
    data: FragilityData | None = Field(
        default=None, title="Your own counts or demands", description="Without them, storms are simulated."
    )
    turbine: Turbine = Field(default="nrel-5mw", title="Turbine")  # pyright: ignore[reportAssignmentType]
    site: Site = Field(default={"water_depth": 20}, title="Site")  # pyright: ignore[reportAssignmentType]
    loads: Loads = Field(default={}, title="Loads")  # pyright: ignore[reportAssignmentType]
    hazard: StormHazard | None = Field(
        default=None,
        title="Storm hazard",
        description="ijmuiden, massachusetts or a block. By default fitted to the file in site.metocean.",
    )
    storms: Storms = Field(default_factory=Storms, title="Storms to simulate")
    capacity: Capacity = Field(default_factory=Capacity, title="Strengths and model uncertainties")
    fit: Form | dict[str, Form] | None = Field(
        default=None,
        title="Form of the curves",
        description="For all components, or by name. By default lognormal, and empirical for blades.",
    )
    shortest_return_period: float = Field(
        default=10, ge=1.01, le=1e6, title="Most frequent storm that counts towards a rate (years)"
    )
    bootstrap: Bootstrap = Field(default_factory=Bootstrap, title="Bootstrap")

    @model_validator(mode="after")
    def _fit_has_a_record(self) -> Self:
        if isinstance(self.hazard, FittedHazard) and not isinstance(self.site.metocean, MetoceanFile):
            raise ValueError("`hazard: annual-maxima` needs a record: give `site.metocean.file`")
        return self

    def fans_out(self) -> bool:
        return self.data is None

    def form_of(self, component: str) -> Form:
        chosen = self.fit.get(component) if isinstance(self.fit, dict) else self.fit
        return chosen or ("empirical" if component == "blades" else "lognormal")
