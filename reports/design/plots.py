"""The drawing of a design, and the figures of its search and of a farm."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...core.design.cans import Cans
from ...core.design.load_cases import CASES
from ...core.design.result import Design
from ..fatigue.elevation import elevation
from ..frame.verdict import check_name
from .findings import Farm, Sited

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = {
    "fatigue_damage": "C0",
    "beta_annual": "C6",
    "buckling": "C1",
    "yield": "C3",
    "frequency_low": "C2",
    "tilt_deg": "C5",
    "head_deflection": "C5",
    "diameter_to_thickness": "0.7",
    "least_thickness": "0.45",
    "thickness_step": "C4",
}
_PLOTTED = ("fatigue_damage", "beta_annual", "buckling", "yield")
_MOST_NAMES = 100


def draw_design(sited: Sited, figure: "Figure") -> None:
    cans, found = sited.design.cans, sited.assessed
    drawing, walls, used, loads = elevation(
        figure, cans.stations, -found.water_depth, sited.study.splash_zone, 2
    )
    half = cans.diameter[:, 0] / 2
    drawing.hlines(cans.z[:, 0], -half, half, color="0.45", linewidth=0.3)
    top = cans.z[cans.in_pile, 0]
    drawing.hlines(top, -half[cans.in_pile], half[cans.in_pile], color="0.1", linewidth=1.6)
    for can, end in ((0, 0), (cans.in_pile, 0), (-1, 1)):
        size = cans.diameter[can, end]
        drawing.annotate(f" Ø {size:.4g}", (size / 2, cans.z[can, end]), va="center", fontsize="x-small")
    _bars(walls, sited.design)
    for name in (name for name in _PLOTTED if name in found.utilisations):
        used.plot(
            found.utilisations[name].repeat(2), cans.z.ravel(), color=_COLOURS[name], label=check_name(name)
        )
    used.axvline(1, color="0.2", linewidth=0.8, linestyle="--")
    used.set(xlabel="Utilisation", xlim=(0, None))
    for case, moment, style in zip(CASES, found.loads.moment, ("-", "--", ":"), strict=True):
        loads.plot(moment / 1e6, found.loads.z, style, color="0.2", label=case.removesuffix(" in production"))
    loads.set(xlabel="Characteristic moment (MN m)", xlim=(0, None))
    loads.legend(loc="upper right", fontsize="small")
    shown = {}
    for axes in (used, walls):
        handles, labels = axes.get_legend_handles_labels()
        shown |= dict(zip(labels, handles, strict=True))
    figure.legend(shown.values(), shown.keys(), loc="outside upper center", ncols=4)


def _bars(axes: "Axes", design: Design) -> None:
    cans, governing = design.cans, np.array(design.governing)
    for name in dict.fromkeys(design.governing):
        own = governing == name
        sizes = 1e3 * cans.thickness[own].mean(axis=1), np.ptp(cans.z[own], axis=1)
        axes.barh(
            cans.z[own, 0], *sizes, align="edge", color=_COLOURS.get(name, "C7"), label=check_name(name)
        )


def draw_search(tried: Sequence[tuple[Cans, bool]], chosen: Cans, figure: "Figure") -> None:
    """Each of `tried` comes with whether it passes."""
    panels = (("Pile and tower (t)", 1e-3), ("Pile (t)", 1e-3), ("Penetration (m)", 1))

    def values(cans: Cans) -> tuple[float, ...]:
        return cans.shape.diameter, cans.mass, cans.pile_mass, cans.shape.penetration

    passes, rows = np.array([passed for _, passed in tried]), np.array([values(cans) for cans, _ in tried])
    for column, (axes, (label, factor)) in enumerate(zip(figure.subplots(1, 3), panels, strict=True), 1):
        for own, style, colour, name in ((passes, "o", "C0", "passes"), (~passes, "x", "C3", "fails")):
            if own.any():
                axes.plot(rows[own, 0], factor * rows[own, column], style, color=colour, label=name)
        axes.plot(
            chosen.shape.diameter, factor * values(chosen)[column], "*", color="C1", ms=12, label="chosen"
        )
        axes.set(xlabel="Diameter (m)", ylabel=label)
    figure.axes[0].legend()


def draw_map(farm: Farm, figure: "Figure") -> None:
    from matplotlib.colors import Normalize

    axes, placed = figure.subplots(), [each for each in farm.positions if np.isfinite([each.x, each.y]).all()]
    points = np.array([[each.x, each.y] for each in placed])
    origin = points.min(axis=0)
    east, north = (points - origin).T / 1e3
    tonnes = np.array([each.sited.design.cans.pile_mass / 1e3 if each.sited else np.nan for each in placed])
    dots = axes.scatter(east, north, c=tonnes, s=90, norm=Normalize(np.nanmin(tonnes), np.nanmax(tonnes)))
    figure.colorbar(dots, label="Pile (t)")
    if (failing := np.array([not each.verdict.passed for each in placed])).any():
        axes.plot(
            east[failing], north[failing], "x", color="C3", ms=13, mew=1.6, label="fails, or has no design"
        )
        figure.legend(loc="outside upper center")
    for each, *point in zip(placed[:_MOST_NAMES], east, north, strict=False):
        text = each.name if each.design in ("", each.name) else f"{each.name} ({each.design.split()[-1]})"
        axes.annotate(text, tuple(point), (0, 7), textcoords="offset points", ha="center", fontsize="x-small")
    axes.set(xlabel=f"km east of {origin[0]:.0f} m", ylabel=f"km north of {origin[1]:.0f} m")
    axes.margins(0.1)
    axes.set_aspect("equal", adjustable="datalim")


def draw_farm_masses(farm: Farm, figure: "Figure") -> None:
    by_depth, *others = np.atleast_1d(figure.subplots(1, 2 if farm.estimates else 1))
    depths = [each.site.water_depth for each in farm.designed]
    by_depth.plot(depths, [each.design.cans.pile_mass / 1e3 for each in farm.designed], "o")
    by_depth.set(xlabel="Water depth (m)", ylabel="Pile (t)")
    for axes in others:
        counts, tonnes = (
            [str(count) for count in farm.estimates],
            np.array(list(farm.estimates.values())) / 1e3,
        )
        axes.plot(counts, tonnes, "o", label="estimated")
        if (chosen := str(len(farm.designs))) in counts and all(
            each.verdict.passed for each in farm.positions
        ):
            total = sum(each.design.cans.mass for each in farm.designed) / 1e3
            axes.plot([chosen], [total], "*", ms=12, label="as designed")
        axes.set(xlabel="Number of designs", ylabel="Piles and towers (t)")
        axes.legend()
