"""The section of a fatigue report on every weld, and the rules that it assumes."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...configs.corrosion import Corrosion
from ...configs.fatigue import WeldedStudy
from ...configs.welds import Welds
from ...core.arrays import Array
from ...core.fatigue.sn_curves import FREE_CORROSION_DROP, class_curves
from ...core.fatigue.welds import Weld, judged
from ...core.structure.tube import section_at
from ...core.verdict import BETA
from ..frame.numbers import quantity
from ..model import Plot, Section, Table
from .elevation import elevation
from .findings import Findings
from .reliability import curve_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROWS_SHOWN = 10
# β is drawn up to so far above its target: beyond that a weld is of no interest.
_BETA_SHOWN = 4.0
_MARKS: dict[str, dict[str, Any]] = {
    "outside weld": {"marker": "o", "color": "C0"},
    "inside weld": {"marker": "o", "color": "C1", "markerfacecolor": "none"},
    "attachment": {"marker": "D", "color": "C2"},
    "plain section": {"marker": "s", "color": "0.3"},
}


def place_name(weld: Weld) -> str:
    """As in a sentence."""
    return "the mudline" if weld.kind == "mudline" else f"the {weld.label or 'section'} at z = {weld.z:.1f} m"


def welds_section(found: Findings) -> Section:
    (turbine, site), checked, study = found.study.installation, found.checked, found.study
    masses, what = turbine.masses(site.water_depth), "weld" if study.welds else "section"
    parts: list[str | Plot | Table] = [
        f"The pile{'' if found.model.loads.structure.buried else ' above the mudline'} weighs "
        f"{quantity(masses.pile, 'kg')}, the tower {quantity(masses.tower, 'kg')} and their outfitting "
        f"{quantity(masses.outfitting, 'kg')}."
    ]
    if checked.system and np.isfinite(checked.system).all():
        lifetime, annual = (quantity(each, BETA) for each in checked.system)
        parts.append(
            f"As a system that fails when any weld does, the welds have a lifetime β of {lifetime} and an "
            f"annual β of {annual}. They share the error of the loads and any uncertain inputs; each has its "
            "own S-N constants, Δ and stress concentration. The target is for each weld alone."
        )
    columns = _columns(found)
    targeted = checked.beta if study.target_beta_annual is None else checked.annual
    weakest = np.argsort(targeted[judged(checked.welds)], kind="stable")
    first = {header: [values[row] for row in weakest[:_ROWS_SHOWN]] for header, values in columns.items()}
    caption = f"The structure, and each {what}'s damage and β. An arrow marks a β beyond the axis."
    parts += [
        Plot(caption, partial(_draw, found), 7),
        Table(f"weakest_{what}s", first, f"The least reliable places. {what}s.csv has them all."),
        Table(f"{what}s", columns, shown=False),
    ]
    return Section(f"Every {what}", parts)


def _columns(found: Findings) -> dict[str, list]:
    places = judged(found.checked.welds)
    rows, welds = [found.weld_results(i) for i in places], [found.checked.welds[i] for i in places]

    def column(key: str) -> list:
        return [row[key] for row in rows]

    def curves(weld: Weld) -> str:
        corrodes = weld.protected_years < found.study.years
        return ", then ".join(curve_name(curve) for curve, _ in weld.phases()[: 1 + corrodes])

    return {
        "z (m)": column("z"),
        "Place": [weld.label or weld.kind for weld in welds],
        "Zone": column("zone"),
        "Diameter (m)": column("diameter"),
        "Wall (mm)": [1e3 * weld.thickness for weld in welds],
        "Stress concentration": column("stress_concentration"),
        "S-N curve": [curves(weld) for weld in welds],
        "Damage": column("damage"),
        "Lifetime β": column("beta"),
        "Annual β": column("beta_annual"),
    }


def _draw(found: Findings, figure: "Figure") -> None:
    study, checked, structure = found.study, found.checked, found.model.loads.structure
    drawing, _, damage, beta = elevation(figure, structure.stations, structure.z[0], study.splash_zone, 2)
    girths = np.unique([weld.z for weld in checked.welds if weld.kind == "girth"])
    radii = section_at(structure.stations, girths)[0] / 2
    drawing.hlines(girths, -radii, radii, color="0.25", linewidth=0.4)

    places, allowed = judged(checked.welds), 1 / study.design_fatigue_factor
    welds, most = [checked.welds[index] for index in places], checked.damage[checked.most_damaged]
    _mark(damage, welds, checked.damage[places])
    damage.set(xlabel=f"Damage in {study.years:g} years", xlim=(0, 1.1 * most))
    if allowed < 3 * most:
        damage.axvline(allowed, color="C3", linestyle="--", linewidth=1)
        damage.set_xlim(right=1.1 * max(allowed, most))

    kind, target, values = "Lifetime", study.target_beta, checked.beta[places]
    if study.target_beta_annual is not None:
        kind, target, values = "Annual", study.target_beta_annual, checked.annual[places]
    known = values[np.isfinite(values)]
    edge = max(target, known.min() if len(known) else target) + _BETA_SHOWN
    _mark(beta, welds, np.where(values <= edge, values, np.nan))
    beyond = [weld.z for weld, value in zip(welds, values, strict=True) if value > edge]
    beta.plot([edge] * len(beyond), beyond, ">", color="0.6", markersize=3)
    beta.axvline(target, color="C3", linestyle="--", linewidth=1, label="limit")
    beta.set(xlabel=f"{kind} β", xlim=(known.min(initial=target) - 0.4, edge + 0.2))
    figure.legend(*beta.get_legend_handles_labels(), loc="outside upper right", ncols=5)


def _mark(axes: "Axes", welds: list[Weld], values: Array) -> None:
    names = {"attachment": "attachment", "mudline": "plain section", "section": "plain section"}
    kinds, z = np.array([names.get(weld.kind, weld.label) for weld in welds]), np.array([w.z for w in welds])
    for kind, style in _MARKS.items():
        if (own := kinds == kind).any():
            axes.plot(values[own], z[own], linestyle="none", markersize=3.5, label=kind, **style)


def weld_assumptions(study: WeldedStudy) -> list[str]:
    """Each rule of usual practice, with the key that changes it."""
    if study.welds:
        notes = _girth_welds(study, study.welds)
    else:
        notes = [
            "No `welds` are given: plain sections are checked at the outer surface, all on the one S-N "
            "curve, without the stress concentration of steps and cones."
        ]
    notes.append(_corrosion(study, study.corrosion) if study.corrosion else "The steel does not corrode.")
    if study.driving_damage:
        notes.append(
            f"Driving adds a damage of {study.driving_damage:g} to the whole pile (`driving_damage`), before "
            "the design fatigue factor. It scatters with the S-N curve, but not with the loads."
        )
    else:
        notes.append("Driving the pile does no damage (`driving_damage`).")
    return notes


def _girth_welds(study: WeldedStudy, welds: Welds) -> list[str]:
    width = quantity(welds.width, "m") if welds.width else "0.64 times the wall and 6 mm"
    low, high = study.splash_zone
    zones = (
        "A standard S-N curve stands for its class: in air above the splash zone and under its coating, and "
        f"with cathodic protection below. The splash zone runs from {low:g} to {high:g} m "
        "(`corrosion.splash_zone`)."
    )
    if not class_curves(study.sn_curve.build()).standard:
        zones = "The S-N curve is of no standard class, so it holds in air and water alike."
    return [
        f"Girth welds lie at every station and at most {welds.spacing:g} m apart, welded from both sides. "
        f"Their stress concentration is that of DNV-RP-C203 for a misalignment of "
        f"{quantity(welds.misalignment, 'm')}, of which the curve covers "
        f"{welds.misalignment_in_curve:.0%} of the wall, and a taper of 1 in {welds.taper:g}; it is "
        f"at least {welds.least_stress_concentration:g}. "
        "A cone adds its own outside at its narrow end and inside at its wide end. The weld's width, "
        f"{width}, sets the effective thickness. These are keys of `welds`, and `welds.overrides` changes "
        "single ones.",
        zones,
    ]


def _corrosion(study: WeldedStudy, corrosion: Corrosion) -> str:
    (low, high), own = corrosion.splash_zone, corrosion.sn_curve
    curve = curve_name(own.build() if own else class_curves(study.sn_curve.build()).corroding)
    if not own and not class_curves(study.sn_curve.build()).standard:
        curve += f" (the first branch, {FREE_CORROSION_DROP:g} lower, as for the standard classes)"
    below = "Below it the cathodic protection lasts."
    if corrosion.cathodic_years is not None:
        below = (
            f"Below it the cathodic protection lasts {corrosion.cathodic_years:g} years, and the wall then "
            f"loses {1e3 * corrosion.rate_submerged:g} mm a year down to the mudline."
        )
    return (
        f"The splash zone, from {low:g} to {high:g} m, is protected for {corrosion.protected_years:g} years. "
        f"It then loses {1e3 * corrosion.rate:g} mm a year outside and {1e3 * corrosion.rate_inside:g} mm "
        f"inside. {below} In free corrosion the curve is {curve}, on a wall that lacks "
        f"{corrosion.fatigue_share:.0%} of what it loses in all; the loads stay those of the new structure. "
        "These are keys of `corrosion`."
    )
