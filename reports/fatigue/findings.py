"""All that a fatigue study found, and its results and warnings."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...configs.studies.fatigue import FatigueStudy
from ...core.arrays import Array
from ...core.fatigue.damage import Damage
from ...core.fatigue.histograms import RANGES
from ...core.fatigue.limit_state import FatigueReliability
from ...core.fatigue.load_cases import FatigueModel
from ...core.fatigue.spectral import FITTED_SLOPES
from ...core.loads.response import NEAR_RATED
from ...core.metocean.record import MetoceanRecord
from ...core.metocean.sets import SeaStates, wind_bin
from ...core.reliability import Assessment
from ..frame.numbers import show

# Twice the yield strength of S355: a larger range yields in every cycle.
_ELASTIC_RANGE = 710e6


@dataclass(frozen=True)
class Findings:
    study: FatigueStudy
    model: FatigueModel
    record: MetoceanRecord
    frequencies: Array
    steel_mass: float
    sets: dict[str, SeaStates]
    damages: dict[str, Damage]
    reliability: dict[str, FatigueReliability]
    critical: Assessment | None
    """Of the worst section, where that is not the mudline."""

    @property
    def worst_section(self) -> tuple[float, float]:
        """Its height and its damage."""
        by_height = self.damages[self.study.main_set].by_height
        return float(self.model.sections[by_height.argmax()]), float(by_height.max())

    @property
    def near_rated(self) -> tuple[float, str] | None:
        """The share of the damage from winds where the linear model runs low, and that in words."""
        rotor, damage = self.model.loads.rotor, self.damages[self.study.main_set]
        if rotor is None or not self.study.availability or not damage.by_wind.any():
            return None
        low, high = (rotor.rated * ratio for ratio in NEAR_RATED)
        rows = self.sets[self.study.main_set].rows
        speed, bins = rows["wind_speed"], wind_bin(rows["wind_speed"])
        # A wind bin's damage is shared among its rows by their time.
        parts = damage.by_wind[bins] * rows.hours / np.maximum(np.bincount(bins, rows.hours)[bins], 1e-30)
        share = float(parts[(low <= speed) & (speed <= high)].sum() / damage.by_wind.sum())
        return share, (
            f"Winds of {low:.0f} to {high:.0f} m/s do {share:.0%} of the damage. Their gusts cross the peak "
            "of the thrust curve, which a linear model cannot follow: unless waves govern, their damage is "
            "about a fifth below the nonlinear model's, and at single speeds up to half."
        )

    def results(self) -> dict[str, Any]:
        by_set = {name: self._set_results(name) for name in self.sets}
        main, (z, damage) = by_set[self.study.main_set], self.worst_section
        return {
            **main,
            "worst_section": {
                "z": z,
                "damage": damage,
                "beta": self.critical.beta if self.critical else main["beta"],
            },
            "frequencies": self.frequencies[:3].tolist(),
            "steel_mass": self.steel_mass,
            "sea_states": by_set,
        }

    def _set_results(self, name: str) -> dict[str, Any]:
        damage, count, hindcast = self.damages[name], len(self.sets[name].rows), self.damages.get("hindcast")
        return {
            "count": count,
            "load_cases": count * len(self.study.yaw_errors),
            "damage": damage.worst,
            "damage_fore_aft": damage.fore_aft,
            "damage_idling": damage.idling,
            "damage_error": damage.worst / hindcast.worst - 1 if hindcast and hindcast.worst else None,
            "bearing_deg": damage.bearing,
            "utilisation": damage.worst * self.study.design_fatigue_factor,
            **self.reliability[name].results(),
        }

    def warnings(self) -> list[str]:
        damage, (z, highest) = self.damages[self.study.main_set], self.worst_section
        warnings = [text for each in self.reliability.values() for text in each.assessment.warnings]
        if damage.worst == 0:
            warnings = [
                "No wind or wave loads the structure, so there is no damage and no reliability index."
            ]
        if self.critical:
            warnings.append(
                f"The mudline is not the worst section: at z = {z:.1f} m the damage is {show(highest, 3)}, "
                f"against {show(damage.worst, 3)}, on the same S-N curve. `damage` and β are the mudline's."
            )
        loading = damage.loading
        if loading.counts[loading.stress_factor * RANGES > _ELASTIC_RANGE].sum() > 1:
            warnings.append(
                f"Stress ranges above {_ELASTIC_RANGE / 1e6:.0f} MPa occur at the mudline. The steel would "
                "yield: neither the linear structure nor an S-N curve holds there."
            )
        if (
            self.study.method == "rainflow"
            and self.model.loads.structure.damping * self.frequencies[0] < 2e-4
        ):
            warnings.append(
                "The resonance is too narrow for one-hour series to resolve: use `method: spectral`."
            )
        least, most = FITTED_SLOPES
        if self.study.estimator == "low-moment" and any(not least <= m <= most for m in loading.curve.m):
            warnings.append(
                f"The low-moment estimator is fitted for S-N slopes of {least} to {most}. At other slopes "
                "its damage can be a third too low: set `estimator: dirlik`."
            )
        if (near_rated := self.near_rated) and near_rated[0] > 0.5:
            warnings.append(near_rated[1])
        return list(dict.fromkeys(warnings))
