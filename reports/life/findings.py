"""What a `life` study found, and its results."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...configs.studies.life import LifeStudy
from ...core.arrays import Array
from ...core.fatigue.welds import Weld
from ...core.life.agreement import Agreement
from ...core.life.assessment import Service, TurbineLife
from ...core.life.evidence import Evidence
from ...core.life.ledger import PARTS, Ledger
from ...core.verdict import Verdict, finite
from .remarks import day


@dataclass(frozen=True)
class Gauged:
    turbine: str | None
    """None for evidence that holds for each."""
    evidence: Evidence
    hours: float | None = None
    """Of strain that was set beside the model, of the `hours_read`."""
    hours_read: float | None = None
    warnings: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class TurbineFindings:
    name: str
    ledger: Ledger
    data_span: tuple[int, int]
    service: Service
    life: TurbineLife
    end_of_life: float | None
    load_factor: tuple[float, float]
    by_month: Array
    """(months, PARTS): the damage in service at the most damaged weld."""
    verdict: Verdict

    @property
    def agreement(self) -> Agreement:
        return self.ledger.agreement

    @property
    def damage(self) -> float:
        return float(self.life.damage.max())

    @property
    def damage_updated(self) -> float:
        return float(self.life.damage_updated.max())

    @property
    def beta_annual(self) -> float:
        return float(self.life.beta_annual.min())

    @property
    def remaining_life(self) -> float | None:
        return None if self.end_of_life is None else self.end_of_life - self.service.age

    @property
    def coverage(self) -> float:
        return float(self.ledger.hours[:, :2].sum() / self.ledger.hours[:, :3].sum())

    @property
    def idling(self) -> float:
        """The share of the time that SCADA describes."""
        return self.ledger.total_hours("idling") / max(float(self.ledger.hours[:, :2].sum()), 1)

    @property
    def data_end(self) -> str:
        """Rows without readings do not make data fresh."""
        return day(self.agreement.last_known or self.data_span[0])

    def share(self, part: str) -> float:
        total = self.by_month.sum()
        return float(self.by_month[:, PARTS.index(part)].sum() / total) if total else 0.0

    def by_year(self, horizon: int) -> tuple[Array, Array]:
        """Cumulative and annual β, from year 1."""
        found = self.life.prospect
        years = found.at(np.arange(1.0, horizon + 1))
        return found.cumulative[years], found.annual[years]


@dataclass(frozen=True, kw_only=True)
class LifeFindings:
    study: LifeStudy
    welds: list[Weld]
    turbines: list[TurbineFindings]
    gauged: Gauged | None
    assumed_load_cov: float | None
    notes: list[str]
    doubts: list[str]
    """The warnings of the files and of the load model."""

    @cached_property
    def ranked(self) -> list[TurbineFindings]:
        """Those that fail first, then by their annual β."""
        return sorted(
            self.turbines, key=lambda each: (bool(each.verdict.passed), each.beta_annual, -each.damage)
        )

    @property
    def shortest_lived(self) -> TurbineFindings:
        return min(
            self.ranked, key=lambda each: math.inf if each.remaining_life is None else each.remaining_life
        )

    def results(self) -> dict[str, Any]:
        found = {
            "worst_turbine": self.ranked[0].name,
            "ranking": [each.name for each in self.ranked],
            "beta_annual": finite(min(each.beta_annual for each in self.turbines)),
            "remaining_life": self.shortest_lived.remaining_life,
            "damage_used": max(each.damage for each in self.turbines),
            "data_end": min(each.data_end for each in self.turbines),
            "turbines": {each.name: self._turbine(each) for each in self.turbines},
        }
        if gauged := self.gauged:
            found["measured"] = vars(gauged.evidence) | {"turbine": gauged.turbine, "hours": gauged.hours}
        return found

    def _turbine(self, each: TurbineFindings) -> dict[str, Any]:
        study, ledger = self.study, each.ledger
        weld = self.welds[int(each.life.beta_annual.argmin())]
        cumulative, annual = each.by_year(study.horizon(each.service.age))
        return {
            "age": each.service.age,
            "data_end": each.data_end,
            "coverage": each.coverage,
            "hours": {name: ledger.total_hours(name) for name in ("producing", "idling", "missing")},
            "hours_without_waves": ledger.total_hours("without_waves"),
            "damage_used": each.damage,
            "damage_shares": {part: each.share(part) for part in PARTS},
            **({"damage_updated": each.damage_updated} if self.gauged else {}),
            "budget_used": each.damage_updated * study.design_fatigue_factor,
            "beta": finite(each.life.beta.min()),
            "beta_annual": finite(each.beta_annual),
            "remaining_life": each.remaining_life,
            "by_year": {"beta": list(map(finite, cumulative)), "beta_annual": list(map(finite, annual))},
            "weld": {"z": weld.z, "side": weld.side},
            "load_factor": dict(zip(("mean", "cov"), each.load_factor, strict=True)),
            "verdict": each.verdict.as_results(),
        }
