"""The `life` study."""

import math
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from ..base import Block
from ..fatigue import TargetedStudy, WeldedStudy
from ..operation import Measured, Scada, Strain, SyntheticScada
from ..plausible import Usual
from ..site import Site
from ..turbine import Turbine
from .fatigue import FatigueStudy

Commissioning = Annotated[date, Field(ge=date(1980, 1, 1), lt=date(2100, 1, 1))]


class Future(Block):
    """What the turbines will go through after their last row of data."""

    basis: Literal["past", "site"] | None = Field(
        default=None,
        title="The years to come are like",
        description="past: the turbine's own mean year. site: the site's whole record, at `availability`. "
        "By default the past, once that is a year long.",
    )
    rate: Annotated[float, Usual(0.2, 5)] = Field(
        default=1, ge=0.01, le=100, title="Factor on the damage of each year to come (-)"
    )
    until: int | None = Field(
        default=None,
        ge=1,
        le=200,
        title="Last year in service to give β for (years)",
        description="By default 20 years beyond the design life, or beyond today.",
    )


def _source(value: Any) -> str:
    generated = isinstance(value, SyntheticScada) or (isinstance(value, dict) and "synthetic" in value)
    return "SyntheticScada" if generated else "Scada"


class LifeStudy(TargetedStudy):
    """The fatigue life that turbines in operation have used, and what is left of it."""

    study: Literal["life"] = "life"
    turbine: Turbine = Field(title="Turbine")
    site: Site = Field(title="Site", description="Its record gives the waves at the SCADA's times.")
    scada: Annotated[
        Annotated[Scada, Tag("Scada")] | Annotated[SyntheticScada, Tag("SyntheticScada")],
        Discriminator(_source),
    ] = Field(title="SCADA")
    commissioned: (
        Annotated[
            Annotated[Commissioning, Tag("one")] | Annotated[dict[str, Commissioning], Tag("several")],
            Discriminator(lambda value: "several" if isinstance(value, dict) else "one"),
        ]
        | None
    ) = Field(
        default=None,
        title="First day in service",
        description="As in 2011-06-01, or a date for each turbine by name. By default its first row.",
    )
    gaps: Literal["available", "idling"] = Field(
        default="available",
        title="Where there is no SCADA, the turbine is",
        description="available: producing for the share `availability` of the time. idling: stopped.",
    )
    strain: Strain | None = Field(default=None, title="Measured strain")
    measured: Measured | None = Field(
        default=None, title="Measured stress ratio", description="In place of `strain`."
    )
    fleet_uncertainty: Annotated[float, Usual(0.02, 0.3, or_zero=True)] = Field(
        default=0.05,
        ge=0,
        le=2,
        title="Coefficient of variation of a turbine's stress ratio about the gauged one's (-)",
    )
    future: Future = Field(default_factory=Future, title="Future")
    target_beta_annual: Annotated[float, Usual(2, 5.5)] = Field(  # pyright: ignore[reportIncompatibleVariableOverride]
        default=3.3,
        ge=0,
        le=10,
        title="Target annual reliability index (-)",
        description="The life ends where it is missed. IEC 61400-1 aims at 3.3.",
    )

    @field_validator("scada", mode="before")
    @classmethod
    def _prefer_file(cls, given: Any) -> Any:
        # So that `--set scada.file=…` is enough on a study with synthetic rows.
        if isinstance(given, dict) and "file" in given:
            return {key: value for key, value in given.items() if key != "synthetic"}
        return {"synthetic": {}} if given == "synthetic" else given

    @field_validator("commissioned", mode="before")
    @classmethod
    def _names_are_text(cls, given: Any) -> Any:
        if isinstance(given, int | float):
            raise ValueError("should be a day, such as 2011-06-01")
        return {str(name): day for name, day in given.items()} if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _check_evidence(self) -> Self:
        if self.strain and self.measured:
            raise ValueError("give `strain` or `measured`, not both")
        return self

    def fans_out(self) -> bool:
        return True

    def has_limit_state(self) -> bool:
        return True

    @property
    def takes_stresses_as_exact(self) -> bool:
        return super().takes_stresses_as_exact and not (self.strain or self.measured)

    def horizon(self, age: float) -> int:
        return max(self.future.until or math.ceil(max(self.years, age)) + 20, math.ceil(age))

    def as_fatigue(self) -> FatigueStudy:
        """The same structure on the site's record alone."""
        shared = {key: getattr(self, key) for key in (*WeldedStudy.model_fields, "turbine", "site")}
        return FatigueStudy(**shared | {"study": "fatigue", "sweep": {}, "solve": None})
