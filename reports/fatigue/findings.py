"""All that a fatigue study found, and its results."""

from dataclasses import dataclass
from typing import Any

from ...configs.studies.fatigue import FatigueStudy
from ...core.arrays import Array
from ...core.fatigue.damage import MudlineDamage, WeldDamage
from ...core.fatigue.heights import MomentCycles
from ...core.fatigue.limit_state import FatigueLimit, FatigueReliability
from ...core.fatigue.load_cases import FatigueModel
from ...core.fatigue.welds import Weld, judged, zone_at
from ...core.metocean.record import MetoceanRecord
from ...core.metocean.sets import SeaStates
from ...core.verdict import finite


@dataclass(frozen=True, kw_only=True)
class SetFindings:
    """On one set of sea states."""

    states: SeaStates
    mudline: MudlineDamage
    by_weld: WeldDamage
    reliability: FatigueReliability
    """The mudline's."""


@dataclass(frozen=True, kw_only=True)
class CheckedWelds:
    """Every place, the mudline first, on the set that the verdict rests on."""

    welds: list[Weld]
    cycles: MomentCycles
    limit: FatigueLimit
    damage: Array
    bearing: Array
    beta: Array
    annual: Array
    weakest: int
    """By the kind of β that has a target."""
    in_full: dict[int, FatigueReliability]
    """Of the mudline and the weakest place."""
    system: tuple[float, float] | None
    """The lifetime and the annual β of all welds in series."""

    @property
    def most_damaged(self) -> int:
        return max(judged(self.welds), key=lambda index: self.damage[index])


@dataclass(frozen=True, kw_only=True)
class Findings:
    study: FatigueStudy
    model: FatigueModel
    record: MetoceanRecord
    frequencies: Array
    sets: dict[str, SetFindings]
    checked: CheckedWelds

    @property
    def main(self) -> SetFindings:
        return self.sets[self.study.main_set]

    def headline(self) -> dict[str, str]:
        kind, key = (
            ("lifetime", "beta") if self.study.target_beta_annual is None else ("annual", "beta_annual")
        )
        mudline = {"Lifetime β at the mudline": "beta", "Damage at the mudline": "damage"}
        return {
            f"Least {kind} β": f"least_reliable.{key}",
            "Greatest damage": "worst_section.damage",
            **({f"{kind.capitalize()} β of all welds": f"system.{key}"} if self.study.welds else mudline),
            "First frequency (Hz)": "frequencies.0",
        }

    def results(self) -> dict[str, Any]:
        (turbine, site), checked = self.study.installation, self.checked
        by_set = {name: self._set_results(each) for name, each in self.sets.items()}
        results = {
            **by_set[self.study.main_set],
            "worst_section": self.weld_results(checked.most_damaged),
            "least_reliable": self.weld_results(checked.weakest),
            "frequencies": self.frequencies[:3].tolist(),
            **turbine.masses(site.water_depth).results(),
            "sea_states": by_set,
        }
        if checked.system:
            results["system"] = dict(zip(("beta", "beta_annual"), map(finite, checked.system), strict=True))
            results["welds"] = [self.weld_results(index) for index in range(1, len(checked.welds))]
        return results

    def weld_results(self, index: int) -> dict[str, Any]:
        checked, weld = self.checked, self.checked.welds[index]
        return {
            "z": weld.z,
            "side": weld.side,
            "kind": weld.kind,
            "zone": zone_at(weld.z, checked.welds[0].z, self.study.splash_zone),
            "diameter": weld.diameter,
            "thickness": weld.thickness,
            "stress_concentration": weld.stress_concentration,
            "bearing_deg": float(checked.bearing[index]),
            "damage": float(checked.damage[index]),
            "beta": finite(checked.beta[index]),
            "beta_annual": finite(checked.annual[index]),
            **({"name": weld.name} if weld.name else {}),
        }

    def _set_results(self, found: SetFindings) -> dict[str, Any]:
        damage, count = found.mudline, len(found.states.rows)
        exact = self.sets["hindcast"].mudline.worst if "hindcast" in self.sets else 0.0
        return {
            "count": count,
            "load_cases": count * len(self.study.yaw_errors),
            "damage": damage.worst,
            "damage_fore_aft": damage.fore_aft,
            "damage_idling": damage.idling,
            "damage_error": damage.worst / exact - 1 if exact else None,
            "bearing_deg": damage.bearing,
            "utilisation": damage.worst * self.study.design_fatigue_factor,
            **found.reliability.results(),
        }
