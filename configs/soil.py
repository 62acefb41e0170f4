"""Soil layers."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from ..core.arrays import Array
from ..core.piles import curves
from ..core.piles.curves import Soil
from ..core.piles.pile import Ground, Layer
from .base import Block

MAX_LAYERS = 500
MAX_CURVE_POINTS = 200
CHART_FRICTION_ANGLE = 40.0
# Below this penetration / diameter a pile turns almost rigidly, and its shaft friction and base matter.
SLENDER_RATIO = 6.0

Loading = Annotated[
    Literal["static", "cyclic"],
    Field(title="Loading", description="Cyclic curves are the envelope after many storm cycles."),
]
UnitWeight = Annotated[
    float,
    Field(
        ge=100, le=40e3, title="Effective unit weight (N/m³)", description="Submerged: about 10e3 in sand."
    ),
]
SubgradeModulus = Annotated[
    float | None,
    Field(
        ge=1e4,
        title="Subgrade modulus (N/m³)",
        description="The initial slope is this times the depth. By default it follows from the strength.",
    ),
]
InitialStiffness = Annotated[
    float | None,
    Field(
        gt=0,
        title="Initial stiffness (N/m²)",
        description="An initial slope that is constant with depth, in place of the subgrade modulus.",
    ),
]
Scour = Annotated[
    float,
    Field(ge=0, title="Scour depth (m)", description="The soil, and its weight, is removed to this depth."),
]


class _Layer(Block):
    top: float = Field(ge=0, title="Top (m below the mudline)")
    bottom: float = Field(gt=0, le=1000, title="Bottom (m below the mudline)")
    name: str | None = Field(None, max_length=80, title="Name")
    youngs_modulus: float | None = Field(
        None, ge=1e4, title="Young's modulus (Pa)", description="For linear springs and the continuum models."
    )
    poisson_ratio: float = Field(0.3, ge=0, le=0.499, title="Poisson's ratio")
    pressuremeter_modulus: float | None = Field(
        None, gt=0, title="Pressuremeter modulus (Pa)", description="For SALLOP. In clay, 100 su by default."
    )

    @model_validator(mode="after")
    def _check_layer(self) -> Self:
        if self.bottom <= self.top:
            raise ValueError(f"bottom ({self.bottom:g} m) must be deeper than top ({self.top:g} m)")
        if getattr(self, "subgrade_modulus", None) and getattr(self, "initial_stiffness", None):
            raise ValueError("give subgrade_modulus or initial_stiffness, not both")
        return self

    def pressuremeter(self) -> float | None:
        return self.pressuremeter_modulus


class SandLayer(_Layer):
    """Sand, on the API curve or on that of Reese, Cox and Koop."""

    model: Literal["api_sand", "reese_sand"] = Field(title="Curves")
    loading: Loading
    effective_unit_weight: UnitWeight
    friction_angle: float = Field(ge=5, le=75, title="Friction angle (°)")
    subgrade_modulus: SubgradeModulus = None
    initial_stiffness: InitialStiffness = None
    blow_count: float | None = Field(None, gt=0, title="SPT blow count", description="For SALLOP.")
    dilation_angle: float | None = Field(
        None, ge=0, le=75, title="Dilation angle (°)", description="For the continuum. By default φ − 30°."
    )
    cohesion: float = Field(
        1e3,
        ge=100,
        title="Cohesion (Pa)",
        description="For the continuum: a little keeps the surface stable.",
    )

    def springs(self) -> Soil:
        kind = curves.ApiSand if self.model == "api_sand" else curves.ReeseSand
        return kind(
            self.friction_angle, self.loading == "cyclic", self.subgrade_modulus, self.initial_stiffness
        )

    def pressuremeter(self) -> float | None:
        return self.pressuremeter_modulus or (self.blow_count and 383e3 * self.blow_count)


class ClayLayer(_Layer):
    loading: Loading
    effective_unit_weight: UnitWeight
    undrained_strength: float = Field(gt=0, title="Undrained shear strength at the top (Pa)")
    strength_gradient: float = Field(0, title="Gain of strength with depth (Pa/m)")
    poisson_ratio: float = Field(0.495, ge=0, le=0.499, title="Poisson's ratio", description="Undrained.")
    strain_50: float = Field(gt=0, le=0.2, title="Strain at half the peak stress")

    @model_validator(mode="after")
    def _check_strength(self) -> Self:
        if self.undrained_strength + self.strength_gradient * (self.bottom - self.top) <= 0:
            raise ValueError("strength_gradient takes the strength to zero within the layer: raise it")
        return self

    def pressuremeter(self) -> float:
        mean = self.undrained_strength + self.strength_gradient * (self.bottom - self.top) / 2
        return self.pressuremeter_modulus or 100 * mean


class SoftClayLayer(ClayLayer):
    """Clay, on the API table or on Matlock's continuous curve."""

    model: Literal["api_clay", "matlock_clay"] = Field(title="Curves")
    j: float = Field(0.5, ge=0, le=2, title="Matlock's J", description="0.5 in soft clay, 0.25 in stiffer.")

    def springs(self) -> Soil:
        kind = curves.ApiClay if self.model == "api_clay" else curves.MatlockClay
        cyclic = self.loading == "cyclic"
        return kind(self.undrained_strength, self.strain_50, cyclic, self.strength_gradient, self.j)


class StiffClayLayer(ClayLayer):
    """Stiff clay with free water, after Reese, Cox and Koop."""

    model: Literal["reese_stiff_clay"] = Field(title="Curves")
    subgrade_modulus: SubgradeModulus = None
    initial_stiffness: InitialStiffness = None

    def springs(self) -> Soil:
        return curves.ReeseStiffClay(
            self.undrained_strength,
            self.strain_50,
            self.loading == "cyclic",
            self.strength_gradient,
            self.subgrade_modulus,
            self.initial_stiffness,
        )


class LinearLayer(_Layer):
    """Elastic soil: Winkler springs, lateral and rotational."""

    model: Literal["linear"] = Field(title="Curves")
    effective_unit_weight: UnitWeight = 10e3
    lateral_stiffness: float | None = Field(
        None, gt=0, title="Lateral stiffness (N/m²)", description="By default 4 G, from Young's modulus."
    )
    rotational_stiffness: float | None = Field(
        None,
        ge=0,
        title="Rotational stiffness (N·m/m/rad)",
        description="By default 8/3 G r², or none without G.",
    )

    @model_validator(mode="after")
    def _check_stiffness(self) -> Self:
        if self.youngs_modulus is None and self.lateral_stiffness is None:
            raise ValueError("a linear layer needs youngs_modulus or lateral_stiffness")
        return self

    def springs(self) -> Soil:
        shear_modulus = (self.youngs_modulus or 0) / (2 * (1 + self.poisson_ratio))
        return curves.LinearSoil(shear_modulus, self.lateral_stiffness, self.rotational_stiffness)


def _values(title: str, **options: Any) -> Any:
    return Field(default=(), max_length=MAX_CURVE_POINTS, title=title, **options)


class ReactionCurves(Block):
    """A force against deflection and a moment against rotation: straight between points, level beyond."""

    deflection: tuple[float, ...] = _values("Deflections (m)")
    reaction: tuple[float, ...] = _values("Reactions (N/m; N at the base)")
    rotation_deg: tuple[float, ...] = _values("Rotations (°)")
    moment: tuple[float, ...] = _values("Moments (N·m/m; N·m at the base)")

    @model_validator(mode="after")
    def _check_curves(self) -> Self:
        for along, against in (("deflection", "reaction"), ("rotation_deg", "moment")):
            movement, reaction = getattr(self, along), getattr(self, against)
            if len(movement) != len(reaction):
                raise ValueError(
                    f"{along} has {len(movement)} values and {against} {len(reaction)}: pair them"
                )
            if movement and (
                movement[0] < 0 or movement[-1] <= 0 or any(b <= a for a, b in pairwise(movement))
            ):
                raise ValueError(f"{along} must rise from zero; the curve is mirrored for negative values")
            if movement and (min(reaction) < 0 or (movement[0] == 0 and reaction[0] != 0)):
                raise ValueError(f"{against} must be zero at zero {along}, and never negative")
        return self

    def tables(self) -> tuple[curves.Table | None, curves.Table | None]:
        def table(movement: Array, reaction: Sequence[float]) -> curves.Table | None:
            return (movement[movement > 0], np.array(reaction)[movement > 0]) if reaction else None

        return table(np.array(self.deflection), self.reaction), table(
            np.radians(self.rotation_deg), self.moment
        )


class DepthCurves(ReactionCurves):
    depth: float = Field(ge=0, title="Depth (m below the mudline)")


class TableLayer(_Layer):
    """The user's own curves, interpolated between their depths."""

    model: Literal["table"] = Field(title="Curves")
    effective_unit_weight: UnitWeight = 10e3
    curves: tuple[DepthCurves, ...] = Field(min_length=1, max_length=MAX_LAYERS, title="Curves by depth")
    base: ReactionCurves | None = Field(
        None, title="Base springs", description="They act when the toe stands in this layer."
    )
    multiplier: float = Field(
        1, gt=0, title="Factor on every reaction", description="Sweep it, or make it uncertain."
    )

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if any(b.depth <= a.depth for a, b in pairwise(self.curves)):
            raise ValueError("list the curves by increasing depth")
        if not all(curve.deflection for curve in self.curves):
            raise ValueError("each of the curves needs deflection and reaction")
        if len({bool(curve.moment) for curve in self.curves}) > 1:
            raise ValueError("give rotation_deg and moment at every depth of the layer, or at none")
        return self

    def springs(self) -> Soil:
        lateral, rotational = zip(*(curve.tables() for curve in self.curves), strict=True)
        return curves.TabulatedSoil(
            np.array([curve.depth for curve in self.curves]),
            tuple(filter(None, lateral)),
            tuple(filter(None, rotational)),
            *(self.base.tables() if self.base else (None, None)),
            multiplier=self.multiplier,
        )


SoilLayer = Annotated[
    SandLayer | SoftClayLayer | StiffClayLayer | LinearLayer | TableLayer, Field(discriminator="model")
]


def _check_profile(layers: tuple[SoilLayer, ...]) -> tuple[SoilLayer, ...]:
    if layers[0].top != 0:
        raise ValueError(
            f"the first layer starts at {layers[0].top:g} m: start it at 0, and use scour for a hole"
        )
    for index, (upper, lower) in enumerate(pairwise(layers)):
        if abs(lower.top - upper.bottom) > 1e-9:
            fault = "a gap" if lower.top > upper.bottom else "an overlap"
            raise ValueError(
                f"{fault} between soil.{index}.bottom ({upper.bottom:g} m) and soil.{index + 1}.top "
                f"({lower.top:g} m): make them equal"
            )
    return layers


SoilProfile = Annotated[
    tuple[SoilLayer, ...],
    Field(min_length=1, max_length=MAX_LAYERS, title="Soil layers, from the mudline down"),
    AfterValidator(_check_profile),
]


def check_embedment(soil: SoilProfile, penetration: float, scour: float) -> None:
    if soil[-1].bottom < penetration:
        raise ValueError(
            f"the soil ends at {soil[-1].bottom:g} m, above the toe at {penetration:g} m: "
            f"deepen soil.{len(soil) - 1}.bottom or shorten the penetration"
        )
    if scour >= penetration:
        raise ValueError(
            f"scour of {scour:g} m leaves no soil on a penetration of {penetration:g} m: reduce it"
        )


def spring_ground(soil: SoilProfile, scour: float) -> Ground:
    return Ground([Layer(x.top, x.bottom, x.effective_unit_weight, x.springs()) for x in soil], scour)


def spring_warnings(soil: SoilProfile, diameter: float, penetration: float, scour: float) -> list[str]:
    """Where the p-y curves are used outside what they were fitted to."""
    reached = {index: x for index, x in enumerate(soil) if x.top < penetration and x.bottom > scour}
    warnings = [
        f"soil.{index}: the subgrade modulus for a friction angle of {x.friction_angle:g}° is extrapolated "
        f"({curves.subgrade_modulus(x.friction_angle) / 1e6:.0f} MN/m³), since the API chart ends at "
        f"{CHART_FRICTION_ANGLE:g}°. Give subgrade_modulus if it is known."
        for index, x in reached.items()
        if isinstance(x, SandLayer)
        and x.friction_angle > CHART_FRICTION_ANGLE
        and not (x.subgrade_modulus or x.initial_stiffness)
    ]
    ratio = (penetration - scour) / diameter
    lateral_only = any(
        isinstance(x, SandLayer | ClayLayer) or (isinstance(x, TableLayer) and not x.curves[0].moment)
        for x in reached.values()
    )
    if ratio < SLENDER_RATIO and lateral_only:
        warnings.append(
            f"L/D is below {SLENDER_RATIO:g}: p-y curves come from slender piles, and leave out the shaft "
            "friction and base resistance of a wide one. Check them with `model: continuum` in a pile study, "
            "or give tables with distributed moment and base springs."
        )
    return warnings


class PileLoad(Block):
    """Loads at the mudline, in the same sense when they come from one force above it."""

    shear: float = Field(0, ge=-1e12, le=1e12, title="Shear (N)")
    moment: float = Field(0, ge=-1e14, le=1e14, title="Moment (N·m)")
