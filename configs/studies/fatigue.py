"""The `fatigue` study."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ..fatigue import TargetedStudy
from ..runs import Runs
from ..site import Site
from ..turbine import Turbine

SeaStateSet = Literal["hindcast", "scatter", "lumped", "equivalent"]


class FatigueStudy(TargetedStudy):
    """Lifetime fatigue damage and reliability of a monopile and its tower, from the toe to the top."""

    study: Literal["fatigue"] = "fatigue"
    turbine: Turbine | None = Field(
        default=None, title="Turbine", description="Needed unless `runs` is given."
    )
    site: Site | None = Field(default=None, title="Site", description="Needed unless `runs` is given.")
    runs: Runs | None = Field(
        default=None,
        title="Your own simulations",
        description="In place of the site's record and the built-in loads.",
    )
    sea_states: list[SeaStateSet] = Field(
        default=["hindcast", "scatter", "lumped"],
        min_length=1,
        title="Descriptions of the sea",
        description="hindcast is the record itself; the others are derived from it. The verdict "
        "rests on the hindcast, or without it on the first.",
    )
    every_row: bool = Field(
        default=False,
        title="Compute every row of a long record",
        description="By default a weighted sample stands for its earlier years, within 0.2% of their damage.",
    )
    method: Literal["spectral", "rainflow"] = Field(
        default="spectral",
        title="Cycle counting",
        description="rainflow counts a seeded one-hour series for each load case, and takes far longer.",
    )
    seeds: int | None = Field(
        default=None,
        ge=1,
        le=10_000,
        title="Series for each load case, for rainflow",
        description="By default one, or as many as give a small set of sea states 300 in all.",
    )

    @field_validator("sea_states", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int | float) else given

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        for key in ("turbine", "site"):
            if getattr(self, key) is None and self.runs is None:
                raise ValueError(f"`{key}` is missing: add it")
        if self.runs and (keys := [k for k in ("welds", "corrosion", "driving_damage") if getattr(self, k)]):
            raise ValueError(
                f"`{keys[0]}` needs the built-in loads, which reach every height. With `runs`, remove it and "
                "give the sections' own walls, `stress_concentration` and `sn_curve`"
            )
        if self.runs and (self.seas.two_spectra or self.seas.spreading):
            raise ValueError("`seas` shapes the built-in loads, and has no effect on `runs`: remove it")
        if self.seas.two_spectra and self.main_set in ("scatter", "lumped"):
            raise ValueError(
                f"the verdict would rest on the {self.main_set} set, which holds the total sea alone. For "
                "`seas.two_spectra`, add hindcast to `sea_states`, or put equivalent first"
            )
        if len(set(self.sea_states)) < len(self.sea_states):
            raise ValueError("`sea_states` names a set twice")
        return self

    def fans_out(self) -> bool:
        return self.runs is None and ("hindcast" in self.sea_states or self.method == "rainflow")

    def feels_wakes(self) -> bool:
        return self.runs is None and super().feels_wakes()

    def has_limit_state(self) -> bool:
        return True

    @property
    def installation(self) -> tuple[Turbine, Site]:
        """Of a study without `runs`."""
        assert self.turbine and self.site
        return self.turbine, self.site

    @property
    def main_set(self) -> SeaStateSet:
        """The set that the verdict rests on."""
        return "hindcast" if "hindcast" in self.sea_states else self.sea_states[0]
