"""The soil in a pile's report: its layers, and the cone test beside them."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...configs.cone import DEEPEST, Correlations, Interpretation
from ...configs.soil import SoilBlock, cone_of, layers_of
from ...configs.soil_layers import ClayLayer, PisaSandLayer, SandLayer, SoilLayer, mean
from ...configs.studies.pile import PileStudy
from ..frame.numbers import quantity
from ..model import Plot, Section, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Each property's label, and the size in SI of the unit that the label names.
_PROPERTIES = {
    "effective_unit_weight": ("γ′ (kN/m³)", 1e3),
    "undrained_strength": ("su (kPa)", 1e3),
    "relative_density": ("Dr (%)", 0.01),
    "friction_angle": ("φ (°)", 1),
    "small_strain_shear_modulus": ("G0 (MPa)", 1e6),
}
_AUTHORS = {
    "rad_lunne": "Rad and Lunne",
    "jamiolkowski": "Jamiolkowski et al. 2003",
    "baldi": "Baldi et al. 1986",
    "kulhawy_mayne": "Kulhawy and Mayne 1990",
    "rix_stokoe": "Rix and Stokoe 1991",
    "mayne_rix": "Mayne and Rix 1993",
    "robertson_cabal": "Robertson and Cabal",
}


def soil_section(study: PileStudy, results: Mapping[str, Any]) -> Section:
    layers, parts = study.problem().layers(), list[str | Table | Plot]()
    if isinstance(study.soil, SoilBlock) and (cone := cone_of(study.soil)):
        rules = study.soil.correlations
        caption = "The cone test, and the layers (black) fitted to it. The dashed line is the toe."
        parts += [Plot(caption, partial(_draw_cone, study, cone, rules), 5.2), _correlations(rules)]
        parts.append(Table("cone", _cone_columns(cone), shown=False))
    columns: dict[str, list[Any]] = {
        "Layer": [layer.name or "" for layer in layers],
        "Depth (m)": [
            f"{x.top:.4g} to {x.bottom:.4g}" if x.bottom < DEEPEST else f"below {x.top:.4g}" for x in layers
        ],
        "Curves": [layer.model for layer in layers],
    }
    for key, (label, size) in _PROPERTIES.items():
        if any(hasattr(layer, key) for layer in layers):
            columns[label] = [_span(_ends(layer, key) / size) for layer in layers]
    if any(layer.is_factored() for layer in layers):
        columns["Factor on strength"] = [layer.strength_factor for layer in layers]
        columns["Factor on stiffness"] = [layer.stiffness_factor for layer in layers]
    parts.append(
        Table("layers", columns, "The layers along the pile. Two values are the top and the bottom.")
    )
    if "estimates" in results and isinstance(study.soil, SoilBlock):
        parts.append(_estimates(results["estimates"], study.soil.stiffness_spread))
    return Section("Soil", parts)


def _ends(layer: SoilLayer, key: str) -> np.ndarray:
    if key == "undrained_strength" and isinstance(layer, ClayLayer):
        return np.array(layer.strengths())
    return np.broadcast_to(getattr(layer, key, np.nan), 2)


def _span(ends: np.ndarray) -> str:
    return "" if np.isnan(ends[0]) else " to ".join(dict.fromkeys(quantity(end) for end in ends))


def _estimates(found: Mapping[str, Mapping[str, Any]], spread: float) -> Table:
    columns: dict[str, list[Any]] = {"Estimate": list(found)}
    for key, label, size in (
        ("lateral", "Lateral stiffness (GN/m)", 1e9),
        ("coupling", "Coupling (GN/rad)", 1e9),
        ("rotational", "Rotational stiffness (GN m/rad)", 1e9),
    ):
        columns[label] = [
            each["stiffness"][key] / size if "stiffness" in each else None for each in found.values()
        ]
    if "frequency" in found["best"]:
        columns["First frequency (Hz)"] = [each["frequency"] for each in found.values()]
    caption = f"At the mudline, with the soil's initial stiffness divided and multiplied by {spread:g}."
    return Table("soil_estimates", columns, caption)


def _correlations(rules: Correlations) -> str:
    def by(key: str) -> str:
        text = getattr(rules, key)
        return f"after {_AUTHORS[text]}" if text in _AUTHORS else f"as {text}"

    factor = f" with Nkt = {rules.cone_factor:g}" if rules.undrained_strength == "rad_lunne" else ""
    of_sand = f"the friction angle of sand {by('friction_angle')}"
    if rules.curves == "pisa":
        of_sand = (
            f"the relative density of sand {by('relative_density')}; and G0 of sand "
            f"{by('sand_shear_modulus')}, of clay {by('clay_shear_modulus')}"
        )
    return (
        f"Soil is clay where Robertson's behaviour index Ic exceeds {rules.clay_index:g}, and a seam thinner "
        f"than {rules.thinnest_layer:g} m joins its neighbours. The strength of clay is found "
        f"{by('undrained_strength')}{factor}; {of_sand}."
    )


def _cone_columns(cone: Interpretation) -> dict[str, Any]:
    return {
        "Depth (m)": cone.test.depth,
        "Cone resistance (Pa)": cone.test.cone_resistance,
        "Sleeve friction (Pa)": cone.test.sleeve_friction,
        "Pore pressure (Pa)": cone.test.pore_pressure,
        "Area ratio (-)": cone.test.area_ratio,
        "Behaviour index (-)": cone.state.ic,
    }


def _colour(layer: SoilLayer) -> str:
    if isinstance(layer, SandLayer | PisaSandLayer):
        return "#e3c67a"
    return "#a88f7a" if isinstance(layer, ClayLayer) else "0.7"


def shade_layers(study: PileStudy, axes: "Axes", alpha: float = 0.18, depth: float | None = None) -> None:
    """Down to `depth`, or to the toe."""
    depth = depth or study.pile.penetration
    for layer in layers_of(study.soil):
        if layer.bottom > study.scour and layer.top < depth:
            axes.axhspan(max(layer.top, study.scour), layer.bottom, color=_colour(layer), alpha=alpha, lw=0)
            axes.axhline(max(layer.top, study.scour), color="0.6", lw=0.5)
    axes.set_ylim(depth, 0)


def layer_label(layer: SoilLayer) -> str:
    lines = [*([layer.name[:24]] if layer.name else []), layer.model]
    if isinstance(layer, SandLayer):
        lines.append(f"φ = {mean(layer.friction_angle):.3g}°")
    if isinstance(layer, PisaSandLayer):
        lines.append(f"Dr = {mean(layer.relative_density):.0%}")
    if isinstance(layer, ClayLayer):
        lines.append(f"su = {quantity(mean(layer.strengths()), 'Pa')}")
    return "\n".join(lines)


def _draw_cone(study: PileStudy, cone: Interpretation, rules: Correlations, figure: "Figure") -> None:
    state, deepest = cone.state, 1.25 * study.pile.penetration
    is_clay, after_gaps = state.ic > rules.clay_index, np.searchsorted(state.depth, cone.test.gaps()[:, 1])
    moduli = np.where(is_clay, *(rules.value(f"{kind}_shear_modulus", state) for kind in ("clay", "sand")))
    of_sand = "relative_density" if rules.curves == "pisa" else "friction_angle"
    properties = {
        of_sand: np.where(is_clay, np.nan, rules.value(of_sand, state)),
        "undrained_strength": np.where(is_clay, rules.value("undrained_strength", state), np.nan),
        **({"small_strain_shear_modulus": moduli} if rules.curves == "pisa" else {}),
    }
    lines = {"qt (MPa)": state.qt / 1e6, "Ic": state.ic}
    lines |= {_PROPERTIES[key][0]: values / _PROPERTIES[key][1] for key, values in properties.items()}
    panels = figure.subplots(1, len(lines), sharey=True)
    for axes, (label, values) in zip(panels, lines.items(), strict=True):
        shade_layers(study, axes, 0.3, deepest)
        shown = np.where(state.depth <= deepest, values, np.nan)
        axes.plot(np.insert(shown, after_gaps, np.nan), np.insert(state.depth, after_gaps, np.nan), lw=0.8)
        axes.axhline(study.pile.penetration, color="C3", lw=1, linestyle="--")
        axes.set_xlabel(label)
    for axes, key in zip(panels[2:], properties, strict=True):
        for layer in cone.layers:
            if layer.top < deepest:
                axes.plot(_ends(layer, key) / _PROPERTIES[key][1], [layer.top, layer.bottom], "k", lw=1.4)
        axes.set_xlim(left=0)
    panels[0].set(ylabel="Depth (m)", xlim=(0, None))
    panels[1].axvline(rules.clay_index, color="0.3", lw=0.8)
    panels[1].set_xlim(1, 4)
