"""The results and report of `study: fatigue` on the user's own runs."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...configs.runs import Runs
from ...configs.studies.fatigue import FatigueStudy
from ...core.arrays import Array
from ...core.fatigue.histograms import RANGES
from ...core.fatigue.limit_state import FatigueReliability
from ...core.fatigue.section_cycles import ANGLES, FORE_AFT, RunDamage
from ...core.metocean.record import HOURS_PER_YEAR
from ..frame.numbers import show
from ..model import Labelled, Plot, Report, Section, Table
from .reliability import history_arrays, reliability_assumptions, reliability_sections, standing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_DIRECTIONS = ("fore_aft", "side_side")
_ROWS_SHOWN = 10
_PLAUSIBLE_RANGES = (1e6, 2e9)  # Pa


@dataclass(frozen=True, kw_only=True)
class RunFindings:
    study: FatigueStudy
    runs: Runs
    files: list[str]
    probability: Array
    wind_speed: Array | None
    seconds: Array
    """Of each row of the table, as are the three above."""
    count: int
    channels: list[tuple[str, str]]
    sizes: Array
    damage: RunDamage
    reliability: FatigueReliability

    @property
    def around(self) -> Array:
        """Lifetime damage (sections, angles)."""
        return self.damage.damage.sum(axis=0)

    @property
    def places(self) -> list[str]:
        return [
            f"z = {section.z:g} m" if section.z is not None else "main section"
            for section in self.runs.sections
        ]

    @property
    def lifetime_loads(self) -> Array:
        """The moment range (sections, directions, slopes) that does the damage in `equivalent_cycles`."""
        repeats = self.study.years * HOURS_PER_YEAR * 3600 * self.probability / self.seconds
        sums = np.tensordot(repeats, self.damage.range_sums, 1)
        return (sums / self.runs.equivalent_cycles) ** (1 / np.array(self.runs.slopes))

    @property
    def short_term_loads(self) -> Array:
        """The same for each row, at one cycle a second."""
        return (self.damage.range_sums / self.seconds[:, None, None, None]) ** (
            1 / np.array(self.runs.slopes)
        )

    def stress_doubts(self) -> list[str]:
        largest = RANGES[self.damage.histograms[self.damage.worst] > 0].max(initial=0.0)
        if _PLAUSIBLE_RANGES[0] < largest < _PLAUSIBLE_RANGES[1]:
            return []
        return [
            f"The largest stress range in the runs is {show(largest / 1e6, 2)} MPa. Check the channels, "
            "their unit, and the section's diameter and thickness."
        ]

    def results(self) -> dict[str, Any]:
        section, angle = self.damage.worst
        sections = [self._section_results(index) for index in range(len(self.sizes))]
        found = {
            "damage": sections[section]["damage"],
            "damage_fore_aft": sections[section]["damage_fore_aft"],
            **self.reliability.results(),
        }
        return {
            **found,
            "worst_angle": float(ANGLES[angle]),
            "equivalent_loads": sections[section]["equivalent_loads"],
            "sections": sections,
            "sea_states": {"runs": {"count": self.count, **found}},
        }

    def _section_results(self, index: int) -> dict[str, Any]:
        slopes = [f"m{slope:g}".replace(".", "_") for slope in self.runs.slopes]
        loads = zip(_DIRECTIONS, self.lifetime_loads[index].tolist(), strict=True)
        return {
            "z": self.runs.sections[index].z,
            "diameter": float(self.sizes[index, 0]),
            "thickness": float(self.sizes[index, 1]),
            "damage": float(self.around[index].max()),
            "damage_fore_aft": float(self.around[index, FORE_AFT]),
            "equivalent_loads": {name: dict(zip(slopes, values, strict=True)) for name, values in loads},
        }


def runs_report(found: RunFindings) -> Report:
    section, _ = found.damage.worst
    (diameter, thickness), z = found.sizes[section], found.runs.sections[section].z
    place = f"section of {diameter:.4g} m × {1e3 * thickness:.4g} mm" + (
        "" if z is None else f" at z = {z:g} m"
    )
    beta, annual = found.reliability.assessment.estimate.beta, found.reliability.annual
    text = f"The {place} has {standing(found.study, found.around.max(), beta, annual)}."
    sections = [
        _damage_section(found),
        _load_section(found),
        *reliability_sections(found.study, {"the worst section": found.reliability}),
    ]
    return Report(text, sections, _assumptions(found), _arrays(found))


def _damage_section(found: RunFindings) -> Section:
    section, angle = found.damage.worst
    damage = found.damage.damage[:, section, angle]
    columns = {
        "File": np.array(found.files),
        "Probability": found.probability,
        "Simulated (s)": found.seconds,
    }
    if found.wind_speed is not None:
        columns["Wind speed (m/s)"] = found.wind_speed
    columns |= {"Damage": damage, "Share of damage": damage / (damage.sum() or 1)}
    loads = {
        f"1 Hz load, {direction.replace('_', '-')}, m = {slope:g} (N m)": found.short_term_loads[
            :, section, i, j
        ]
        for i, direction in enumerate(_DIRECTIONS)
        for j, slope in enumerate(found.runs.slopes)
    }
    top = np.argsort(-damage, kind="stable")[:_ROWS_SHOWN]
    caption = (
        "The rows that do the most damage. damage_by_run.csv has them all, with their 1 Hz equivalent loads."
    )
    return Section(
        "Where the damage comes from",
        [
            f"{found.count:,} runs, {show(float(found.seconds.sum()) / 3600, 3)} hours in all, stand for "
            f"{found.probability.sum():.1%} of the time. The worst point lies {ANGLES[angle]:g}° from the "
            "one that the fore-aft moment stresses most.",
            Plot(
                "Lifetime damage at the worst point, and around the section.",
                partial(_draw_damage, found, damage),
            ),
            Table("worst_runs", {name: column[top] for name, column in columns.items()}, caption),
            Table("damage_by_run", columns | loads, shown=False),
        ],
    )


def _load_section(found: RunFindings) -> Section:
    columns = {
        "Section": found.places,
        "Diameter (m)": found.sizes[:, 0],
        "Wall (mm)": 1e3 * found.sizes[:, 1],
        "Damage": found.around.max(axis=1),
    }
    for i, direction in enumerate(("Fore-aft", "Side-side")):
        for j, slope in enumerate(found.runs.slopes):
            columns[f"{direction}, m = {slope:g} (MN m)"] = found.lifetime_loads[:, i, j] / 1e6
    caption = (
        f"The constant range of moment that does the damage of {found.study.years:g} years in "
        f"{show(found.runs.equivalent_cycles)} cycles, on an S-N curve of the single slope m."
    )
    return Section("Damage-equivalent loads", [Table("equivalent_loads", columns, caption)])


def _draw_damage(found: RunFindings, damage: Array, figure: "Figure") -> None:
    rows, around = figure.subplots(1, 2)
    if found.wind_speed is None:
        rows.bar(np.arange(len(damage)) + 1, damage)
        rows.set_xlabel("Row of the table")
        rows.locator_params(axis="x", integer=True)
    else:
        speeds, index = np.unique(found.wind_speed.round(), return_inverse=True)
        rows.bar(speeds, np.bincount(index, damage))
        rows.set_xlabel("Wind speed (m/s)")
    rows.set_ylabel("Damage")
    for place, values in zip(found.places, found.around, strict=True):
        around.plot(np.r_[ANGLES, 180], np.r_[values, values[0]], label=place)
    around.set(xlabel="Angle from fore-aft (°)", ylabel="Damage", xticks=range(0, 181, 45), ylim=(0, None))
    if 1 < len(found.places) <= 8:
        around.legend()


def _assumptions(found: RunFindings) -> list[str]:
    channels = "; ".join(" and ".join(filter(None, pair)) for pair in found.channels)
    return [
        f"The loads are your runs' channels {channels}, with the first {found.runs.start_up or 0:g} s of "
        "each run cut off. The study's `loads`, `sea_states`, `method`, `availability` and `yaw_errors` "
        "play no part.",
        "Cycles are counted by ASTM E1049, with what is left open at the end of a run as half cycles. Slower "
        "cycles, from one state of the weather to the next, are not counted.",
        "Stress is that of bending at the outer fibre, every 5° around the section. All runs share the axes "
        "of their channels: if all have the wind from one side, the damage is on the safe side.",
        *reliability_assumptions(found.study),
    ]


def _arrays(found: RunFindings) -> dict[str, Labelled]:
    by_load = ("section", "direction", "slope")
    return {
        "row": Labelled("row", np.arange(len(found.files)) + 1),
        "section": Labelled("section", found.places),
        "angle": Labelled("angle", ANGLES, "degree"),
        "direction": Labelled("direction", list(_DIRECTIONS)),
        "slope": Labelled("slope", found.runs.slopes, "1"),
        "stress_range": Labelled("stress_range", RANGES, "Pa"),
        "file": Labelled("row", found.files),
        "probability": Labelled("row", found.probability, "1"),
        "damage": Labelled(("row", "section", "angle"), found.damage.damage, "1"),
        "cycles": Labelled(("section", "angle", "stress_range"), found.damage.histograms, "1"),
        "equivalent_load": Labelled(by_load, found.lifetime_loads, "N m"),
        "short_term_equivalent_load": Labelled(("row", *by_load), found.short_term_loads, "N m"),
        **history_arrays(found.reliability),
    }
