"""The `fatigue` study."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ..loads import Loads
from ..runs import Runs
from ..site import Site
from ..sn_curve import DEFAULT_CURVE, SNCurveBlock
from ..study import Study
from ..turbine import Turbine
from ..variables import RandomVariable

SeaStateSet = Literal["hindcast", "scatter", "lumped", "equivalent"]


class FatigueStudy(Study):
    """Lifetime fatigue damage of a monopile, and its reliability index."""

    study: Literal["fatigue"] = "fatigue"
    turbine: Turbine | None = Field(
        default=None, title="Turbine", description="Needed unless `runs` is given."
    )
    site: Site | None = Field(default=None, title="Site", description="Needed unless `runs` is given.")
    loads: Loads = Field(default_factory=Loads, title="Loads")
    runs: Runs | None = Field(
        default=None,
        title="Your own simulations",
        description="In place of the site's record and the built-in loads.",
    )
    sea_states: list[SeaStateSet] = Field(
        default=["hindcast", "scatter", "lumped"],
        min_length=1,
        title="Descriptions of the sea",
        description="hindcast is every row of the record; the others are derived from it. The verdict "
        "rests on the hindcast, or without it on the first.",
    )
    method: Literal["spectral", "rainflow"] = Field(
        default="spectral",
        title="Cycle counting",
        description="rainflow counts a seeded one-hour series for each load case, and takes far longer.",
    )
    estimator: Literal["low-moment", "dirlik", "tovo-benasciutti"] = Field(
        default="low-moment",
        title="Spectral estimator",
        description="Where slow gusts and waves act together, low-moment stays near a rainflow count, and "
        "the other two exceed it by up to a half.",
    )
    seeds: int | None = Field(
        default=None,
        ge=1,
        le=10_000,
        title="Series for each load case, for rainflow",
        description="By default one, or as many as give a small set of sea states 300 in all.",
    )
    availability: float = Field(
        default=0.95,
        ge=0,
        le=1,
        title="Availability (-)",
        description="The share of the time between cut-in and cut-out in production; the rest is idling.",
    )
    yaw_errors: list[Annotated[float, Field(ge=-30, le=30)]] = Field(
        default=[-8, 0, 8], min_length=1, max_length=15, title="Yaw errors in production, equally likely (°)"
    )
    years: float = Field(default=20, gt=0, le=1000, title="Design life (years)")
    sn_curve: SNCurveBlock = Field(
        default_factory=lambda: SNCurveBlock.model_validate(DEFAULT_CURVE), title="Design S-N curve"
    )
    stress_concentration: float = Field(default=1, gt=0, le=20, title="Stress concentration factor (-)")
    design_fatigue_factor: float = Field(
        default=1,
        ge=1,
        le=100,
        title="Design fatigue factor (-)",
        description="Damage times this must not exceed 1.",
    )
    miner_uncertainty: float = Field(
        default=0.3, ge=0, le=2, title="Coefficient of variation of Δ, the Miner sum at failure (-)"
    )
    stress_uncertainty: float = Field(
        default=0,
        ge=0,
        le=2,
        title="Coefficient of variation of the stress model (-)",
        description="Of a lognormal factor with mean 1 on every stress range.",
    )
    target_beta: float = Field(
        default=3.7, ge=0, le=10, title="Target reliability index over the design life (-)"
    )

    @field_validator("sea_states", "yaw_errors", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int | float) else given

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        for key in ("turbine", "site"):
            if getattr(self, key) is None and self.runs is None:
                raise ValueError(f"`{key}` is missing: add it")
        if len(set(self.sea_states)) < len(self.sea_states):
            raise ValueError("`sea_states` names a set twice")
        return self

    def fans_out(self) -> bool:
        return self.runs is None and ("hindcast" in self.sea_states or self.method == "rainflow")

    def has_limit_state(self) -> bool:
        return True

    @property
    def main_set(self) -> SeaStateSet:
        """The set that the verdict rests on."""
        return "hindcast" if "hindcast" in self.sea_states else self.sea_states[0]

    def resistance_names(self) -> list[str]:
        """The random constant of each branch. `uncertain` may replace one by its path in `sn_curve`."""
        paths = [f"sn_curve.log_a.{branch}" for branch in range(len(self.sn_curve.m))]
        return [path if path in self.uncertain else f"log_c{n}" for n, path in enumerate(paths, 1)]

    def own_variables(self) -> dict[str, RandomVariable]:
        """The limit state's variables: Table 5-1 of Peeringa & Bedon for their curve."""
        curve = self.sn_curve.build()
        branches = zip(self.resistance_names(), curve.mean_log_a, curve.log_n_std, curve.log_a, strict=True)
        given: dict[str, dict[str, Any]] = {
            name: {"mean": mean, "std": std, "characteristic": design} for name, mean, std, design in branches
        }
        given["miner_limit"] = {"distribution": "lognormal", "mean": 1, "cov": self.miner_uncertainty}
        if self.stress_uncertainty or "stress_factor" in self.uncertain:
            given["stress_factor"] = {"distribution": "lognormal", "mean": 1, "cov": self.stress_uncertainty}
        return {name: RandomVariable.model_validate(keys) for name, keys in given.items()}
