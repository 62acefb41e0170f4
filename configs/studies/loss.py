"""`study: loss`: what failures cost a turbine or a farm in a year."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ...core.risk.loss import Case
from ..base import Block
from ..plausible import Usual
from ..study import Study
from .fragility import FragilityStudy

_MOST_COST = 1e10

# Wilkie & Galasso, Table 1, after Carroll et al.: cost in € and major replacements a year.
_EQUIPMENT: dict[str, Any] = {
    name: {"cost": cost, "rate": rate}
    for name, cost, rate in [
        ("gearbox", 230e3, 0.154),
        ("hub", 95e3, 0.001),
        ("transformer", 70e3, 0.001),
        ("generator", 60e3, 0.095),
        ("circuit_breaker", 14e3, 0.002),
        ("power_supply", 13e3, 0.005),
        ("pitch_system", 14e3, 0.001),
        ("yaw_system", 13e3, 0.001),
        ("controller", 13e3, 0.001),
    ]
}


class Repair(Block):
    """What a failure costs besides the part."""

    vessel_cost: Annotated[float, Usual(500, 50e6, or_zero=True)] = Field(
        default=0, ge=0, le=_MOST_COST, title="Vessel and crew (€)"
    )
    downtime_days: Annotated[float, Usual(0, 1500)] = Field(
        default=0, ge=0, le=20_000, title="Downtime (days)"
    )


class Equipment(Repair):
    """A component that fails whatever the weather."""

    cost: Annotated[float, Usual(500, 30e6, or_zero=True)] = Field(
        ge=0, le=_MOST_COST, title="Replacement cost (€)"
    )
    rate: Annotated[float, Usual(0, 2)] = Field(ge=0, le=20, title="Failure rate (1/year)")


class StormPart(Repair):
    """A component that fails in storms."""

    rate: Annotated[float | None, Usual(0, 0.2)] = Field(
        default=None, ge=0, le=20, title="Failure rate (1/year)", description="Unless `fragility` gives it."
    )
    dispersion: Annotated[float, Usual(0.1, 4)] = Field(
        default=0.6,
        ge=0.05,
        le=10,
        title="Dispersion of its fragility, in return period (-)",
        description="For a farm with a typed rate. The smaller, the more turbines one storm takes.",
    )


class Blades(StormPart):
    cost: Annotated[float, Usual(20e3, 20e6, or_zero=True)] = Field(
        default=270e3, ge=0, le=_MOST_COST, title="Replacement cost of all three (€)"
    )
    curve: str = Field(default="blades", title="Component of `fragility` that gives the rate")


class Tower(StormPart):
    cost: Annotated[float | None, Usual(100e3, 50e6, or_zero=True)] = Field(
        default=None,
        ge=0,
        le=_MOST_COST,
        title="Replacement cost (€)",
        description="By default from rated_power.",
    )
    curve: str = Field(
        default="tower",
        title="Component of `fragility` that gives the rate",
        description="`support` counts the failure of tower or monopile.",
    )


class Farm(Block):
    """Like turbines at one site."""

    turbines: int = Field(default=80, ge=1, le=500, title="Number of turbines")
    same_storm: bool = Field(
        default=True,
        title="One storm strikes all",
        description="If false, and `correlation` is 0, the turbines are independent.",
    )
    correlation: float = Field(default=0.5, ge=0, le=1, title="Correlation of two turbines' capacities (-)")


class LossStudy(Study):
    """The distribution of the annual loss under four assumptions of dependency (Wilkie & Galasso)."""

    study: Literal["loss"] = "loss"
    equipment: dict[str, Equipment] = Field(
        default=_EQUIPMENT, max_length=200, title="Equipment, by name", description="Replaces the whole list."
    )
    blades: Blades = Field(default_factory=Blades, title="Blades")
    tower: Tower = Field(default_factory=Tower, title="Tower")
    fragility: FragilityStudy | None = Field(
        default=None,
        title="Fragility study that gives the rates of tower and blades",
        description="A study file, an example's name or a block.",
    )
    sample_size: int | None = Field(
        default=None,
        ge=2,
        le=10**7,
        title="Trials a level at which the rates' uncertainty is taken",
        description="By default those of the fragility study.",
    )
    dependency: Case = Field(default="tower_fails_all", title="Case for the key figures and the farm")
    rated_power: Annotated[float, Usual(500e3, 30e6)] = Field(
        default=5e6, ge=1e4, le=1e8, title="Rated power (W)"
    )
    capacity_factor: Annotated[float, Usual(0.15, 0.7)] = Field(
        default=0.45, ge=0, le=1, title="Capacity factor, for downtime (-)"
    )
    energy_price: Annotated[float, Usual(10, 500, or_zero=True)] = Field(
        default=80, ge=0, le=1e4, title="Price of lost energy (€/MWh)"
    )
    farm: Farm | None = Field(default=None, title="Farm", description="Without it, one turbine.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if taken := self.equipment.keys() & {"blades", "tower"}:
            raise ValueError(f"`equipment.{min(taken)}`: move it to the top of the study, beside `equipment`")
        if self.tower.cost is None and self.rated_power < 1.2e6:
            raise ValueError("the tower's cost formula fails below 1.2 MW: give `tower.cost`")
        if self.fragility is None:
            for name, part in (("tower", self.tower), ("blades", self.blades)):
                if part.rate is None:
                    raise ValueError(f"give `{name}.rate`, or a `fragility` study to take it from")
            if self.sample_size:
                raise ValueError("`sample_size` applies to rates from a `fragility` study: remove it")
        elif self.fragility.sweep or self.fragility.solve:
            raise ValueError(
                "`fragility` must be a single case: sweep or solve in this study, by `fragility.…`"
            )
        return self

    def fans_out(self) -> bool:
        return self.fragility is not None and self.fragility.fans_out()
