"""The report of a fatigue study on the built-in load model."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...core.fatigue.circumference import interpolation
from ...core.fatigue.histograms import RANGES, branch_damage
from ...core.metocean.sets import WIND_BINS, SeaStates
from ..frame.numbers import show
from ..loads.response import load_assumptions
from ..model import Labelled, Plot, Report, Section, Table
from ..reliability.design_point import reliability_phrase
from .findings import Findings
from .reliability import (
    history_arrays,
    reliability_assumptions,
    reliability_sections,
    summary,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_COMPASS = np.arange(0.0, 360, 5)
_ESTIMATORS = {
    "low-moment": "the low-moment",
    "dirlik": "Dirlik's",
    "tovo-benasciutti": "Tovo and Benasciutti's",
}
_SETS = {
    "hindcast": "hindcast: every row of the record",
    "scatter": "scatter: cells of wind speed, Hs, Tp and misalignment",
    "lumped": "lumped: the commonest sea at each wind speed, along the wind",
    "equivalent": "equivalent: a few rows weighted to do the hindcast's damage",
}


def fatigue_report(found: Findings) -> Report:
    damage, reliability = found.damages[found.study.main_set], found.reliability[found.study.main_set]
    text = summary(found.study, damage.worst, reliability, "The mudline")
    z, highest = found.worst_section
    if found.critical:
        text += (
            f" The section at z = {z:.1f} m takes more, {show(highest, 3)}: "
            f"{reliability_phrase(found.critical)}."
        )
    sections = [_sets_section(found)]
    if damage.worst > 0:
        sections.append(_damage_section(found))
    sections += reliability_sections(found.study, reliability)
    tables = [_states_table(states) for name, states in found.sets.items() if name != "hindcast"]
    if tables:
        sections.append(
            Section("Reduced sets of sea states", ["Each set is also written as a CSV file.", *tables])
        )
    return Report(text, sections, _assumptions(found), _arrays(found) | history_arrays(reliability))


def _sets_section(found: Findings) -> Section:
    results = found.results()["sea_states"]

    def column(key: str) -> list[float | None]:
        return [each[key] for each in results.values()]

    columns = {
        "Set": list(results),
        "Sea states": column("count"),
        "Damage": column("damage"),
        "Fore-aft damage": column("damage_fore_aft"),
        "β FORM": column("beta_form"),
        "β SORM": column("beta_sorm"),
        "Probability of failure": column("pf"),
    }
    if len(results) > 1 and (exact := results.get("hindcast")):
        columns["Error in damage (%)"] = [error and round(100 * error, 1) for error in column("damage_error")]
        columns["Probability over the hindcast's"] = [
            each["pf"] / exact["pf"] if exact["pf"] else None for each in results.values()
        ]
    caption = "; ".join(_SETS[name] for name in results) + "."
    title = "The sets of sea states side by side" if len(results) > 1 else "Damage and reliability"
    return Section(title, [Table("sea_states", columns, caption[0].upper() + caption[1:])])


def _damage_section(found: Findings) -> Section:
    damage, arrays = found.damages[found.study.main_set], _arrays(found)
    peak = WIND_BINS[damage.by_wind.argmax()]
    winds = f"{peak:g} to {peak + 2:g} m/s" if peak < WIND_BINS[-1] else f"{peak:g} m/s and more"
    summary = (
        f"The worst points of the mudline section face {damage.bearing:.0f}° and "
        f"{damage.bearing + 180:.0f}°. Winds of {winds} do the most damage there. "
        f"{damage.idling / damage.worst:.0%} of it is done while the rotor idles, with little aerodynamic "
        "damping."
    )

    def table(name: str, axis: str, header: str) -> Table:
        by_set = {f"Damage, {key}": row for key, row in zip(found.sets, arrays[name].values, strict=True)}
        return Table(name, {header: arrays[axis].values} | by_set, shown=False)

    return Section(
        "Where the damage comes from",
        [
            summary,
            Plot(
                "Damage at the mudline's worst point, by wind speed at the hub.",
                partial(_draw_wind, found),
                3.2,
            ),
            Plot(
                "Damage around the mudline section by compass bearing, and at the worst point of each "
                "section.",
                partial(_draw_places, found),
                4.2,
            ),
            Plot(
                "Lifetime cycles and their damage by hot-spot stress range.",
                partial(_draw_ranges, found),
                3.0,
            ),
            table("damage_by_wind", "wind_speed", "Wind speed from (m/s)"),
            table("damage_by_bearing", "bearing", "Bearing (°)"),
            table("damage_by_height", "z", "Height (m)"),
        ],
    )


def _states_table(states: SeaStates) -> Table:
    rows = states.rows
    columns = {"Wind speed (m/s)": rows["wind_speed"], "Hs (m)": rows["hs"], "Tp (s)": rows["tp"]}
    if states.rose is None:
        columns |= {"Wind from (°)": rows["wind_direction"], "Waves from (°)": rows["wave_direction"]}
    elif rows["wave_direction"].any():
        columns["Misalignment (°)"] = rows["wave_direction"]
    columns["Share of the time (%)"] = 100 * rows.hours / rows.hours.sum()
    return Table(
        f"{states.label}_states", columns, f"The {states.label} sea states.", shown=states.label != "scatter"
    )


def _assumptions(found: Findings) -> list[str]:
    study, record = found.study, found.record
    assert study.turbine and study.site
    estimator = _ESTIMATORS[study.estimator]
    counting = f"Cycles by {estimator} estimate from each load case's spectrum, up to 2 Hz."
    if study.method == "rainflow":
        counting = (
            f"Cycles at the mudline by rainflow counting of seeded one-hour series; above it by {estimator} "
            "estimate. Cycles longer than an hour are left out."
        )
    notes = [
        f"{len(record):,} sea states, which stand for {show(record.years, 3)} years, are scaled to "
        f"{study.years:g} years.",
        *record.notes,
        *load_assumptions(study.turbine, study.site, study.loads, found.frequencies[0]),
    ]
    if study.loads.wind:
        yaw = ", ".join(f"{angle:g}°" for angle in study.yaw_errors)
        notes.append(
            f"Turbulence: {study.site.turbulence.describe()}, without wakes. The rotor produces for "
            f"{100 * study.availability:g}% of the time between cut-in and cut-out, at yaw errors of {yaw}, "
            "and otherwise idles."
        )
    if (near_rated := found.near_rated) and near_rated[0]:
        notes.append(near_rated[1])
    if found.sets.keys() & {"scatter", "lumped"}:
        notes.append("Each scatter cell and lumped state is spread over the wind rose of its wind speed.")
    left_out = (
        "Pile driving, starts and stops, corrosion, and the embedded pile, whose moment peaks below the "
        "mudline, are left out."
    )
    return [*notes, counting, *reliability_assumptions(study), left_out]


def _arrays(found: Findings) -> dict[str, Labelled]:
    damages, around = found.damages.values(), interpolation(_COMPASS)
    return {
        "set": Labelled("set", list(found.sets)),
        "wind_speed": Labelled("wind_speed", WIND_BINS, "m/s"),
        "bearing": Labelled("bearing", _COMPASS, "degree"),
        "z": Labelled("z", found.model.sections, "m"),
        "stress_range": Labelled("stress_range", RANGES, "Pa"),
        "damage": Labelled("set", np.array([each.worst for each in damages]), "1"),
        "damage_by_wind": Labelled(("set", "wind_speed"), np.array([each.by_wind for each in damages]), "1"),
        "damage_by_bearing": Labelled(
            ("set", "bearing"), np.maximum([around @ each.by_bearing for each in damages], 0), "1"
        ),
        "damage_by_height": Labelled(("set", "z"), np.array([each.by_height for each in damages]), "1"),
        "cycles": Labelled(
            ("set", "stress_range"), np.maximum([each.loading.counts for each in damages], 0), "1"
        ),
    }


def _draw_wind(found: Findings, figure: "Figure") -> None:
    # The equivalent states are not fitted by wind speed.
    names = [name for name in found.sets if name != "equivalent" or name == found.study.main_set]
    axes, width = figure.subplots(), 1.7 / len(names)
    for index, name in enumerate(names):
        left, colour = WIND_BINS + 0.15 + index * width, f"C{list(found.sets).index(name)}"
        axes.bar(left, found.damages[name].by_wind, width, align="edge", color=colour, label=name)
    axes.set_xticks(WIND_BINS, [*(f"{edge:g}" for edge in WIND_BINS[:-1]), f"{WIND_BINS[-1]:g}+"])
    axes.set(xlabel="Wind speed (m/s)", ylabel="Damage in each 2 m/s")
    axes.legend()


def _draw_places(found: Findings, figure: "Figure") -> None:
    around, up = figure.add_subplot(1, 2, 1, projection="polar"), figure.add_subplot(1, 2, 2)
    closed = np.r_[_COMPASS, 360]
    for name, damage in found.damages.items():
        # North is up and bearings run clockwise.
        around.plot(np.radians(90 - closed), np.maximum(interpolation(closed) @ damage.by_bearing, 0))
        up.plot(damage.by_height, found.model.sections, marker=".", label=name)
    around.set_xticks(np.radians(np.arange(0, 360, 45)), ["E", "NE", "N", "NW", "W", "SW", "S", "SE"])
    around.set(ylim=(0, 1.08 * max(damage.worst for damage in found.damages.values())), xlim=(0, 2 * np.pi))
    around.set_yticks(around.get_yticks()[1:-1:2])
    up.axhline(0, color="C6", linewidth=0.8)
    up.set(xlabel="Damage", ylabel="Height above mean sea level (m)", xlim=(0, None))
    up.legend()


def _draw_ranges(found: Findings, figure: "Figure") -> None:
    cycles, harm = figure.subplots(1, 2, sharex=True)
    reach = 0.0
    for name, damage in found.damages.items():
        loading = damage.loading
        ranges, counts = loading.stress_factor * RANGES / 1e6, np.maximum(loading.counts, 0)
        exceeding = np.cumsum(counts[::-1])[::-1]
        cycles.semilogy(ranges[exceeding > 0.01], exceeding[exceeding > 0.01], label=name)
        harm.plot(
            ranges, np.cumsum(counts * branch_damage(loading.curve, loading.stress_factor).sum(axis=-1))
        )
        reach = max(reach, ranges[exceeding >= 1].max(initial=1.0))
    if knee := found.damages[found.study.main_set].loading.curve.knee_range:
        harm.axvline(knee / 1e6, color="0.5", linestyle=":", label="knee of the S-N curve")
        harm.legend(loc="lower right")
    cycles.set(
        xlabel="Stress range (MPa)", ylabel="Cycles of a larger range", xlim=(0, reach), ylim=(1, None)
    )
    harm.set(xlabel="Stress range (MPa)", ylabel="Damage by smaller ranges")
    cycles.legend()
