"""The kinds of soil layer. Each property is one number, or a pair for the layer's top and bottom."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from ..core.piles import curves, pisa
from ..core.piles.curves import Soil
from ..core.piles.pile import Grading, Layer
from .base import Block
from .plausible import Usual
from .soil_curves import DepthCurves, ReactionCurves, tabulated_soil

MAX_LAYERS = 500
CHART_FRICTION_ANGLE = 40.0
TOTAL_WEIGHT = "Is it the total weight? Under water, take 10e3 off."

T = TypeVar("T")
Graded = T | tuple[T, T]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
PoissonRatio = Annotated[Graded[Annotated[float, Field(ge=0, le=0.499)]], Usual(0.1, 0.499)]

Loading = Annotated[
    Literal["static", "cyclic"],
    Field(title="Loading", description="API and Reese curves: cyclic is the envelope after a storm."),
]
UnitWeight = Annotated[
    Graded[Annotated[float, Field(ge=100, le=40e3)]],
    Usual(3e3, 14e3, slip=TOTAL_WEIGHT, side="above", unless="dry"),
    Field(title="Effective unit weight (N/m³)", description="Submerged: about 10e3 in sand."),
]
SubgradeModulus = Annotated[
    Graded[Annotated[float, Field(ge=1e4)]] | None,
    Usual(1e6, 1e9),
    Field(
        title="Subgrade modulus (N/m³)",
        description="The initial slope is this times the depth. By default it follows from the strength.",
    ),
]
InitialStiffness = Annotated[
    Graded[Positive] | None,
    Usual(1e6, 1e10),
    Field(
        title="Initial stiffness (N/m²)",
        description="An initial slope that does not grow with depth, in place of the subgrade modulus.",
    ),
]
UndrainedStrength = Annotated[
    Graded[NotNegative], Usual(1e3, 2e6, or_zero=True), Field(title="Undrained shear strength (Pa)")
]
StrengthFactor = Annotated[
    float,
    Usual(0.2, 5),
    Field(
        ge=1e-3,
        le=1e3,
        title="Factor on strength (-)",
        description="On every ultimate reaction. Sweep it, or make it uncertain.",
    ),
]
StiffnessFactor = Annotated[
    float,
    Usual(0.1, 10),
    Field(
        ge=1e-3,
        le=1e3,
        title="Factor on stiffness (-)",
        description="On every initial slope, as on G0. Sweep it, or make it uncertain.",
    ),
]


def mean(value: Graded[float]) -> float:
    return (value[0] + value[1]) / 2 if isinstance(value, tuple) else value


class _Layer(Block):
    top: Annotated[float, Usual(0, 300)] = Field(ge=0, title="Top, below the mudline (m)")
    bottom: Annotated[float, Usual(0.01, 1000)] = Field(gt=0, le=1000, title="Bottom, below the mudline (m)")
    name: str | None = Field(default=None, max_length=80, title="Name")
    effective_unit_weight: UnitWeight
    dry: bool = Field(
        default=False, title="Above the water table", description="Says that a weight near 20e3 is meant."
    )
    youngs_modulus: Annotated[Graded[Annotated[float, Field(ge=1e4)]] | None, Usual(5e5, 5e10)] = Field(
        default=None, title="Young's modulus (Pa)", description="For linear springs and the continuum models."
    )
    poisson_ratio: PoissonRatio = Field(default=0.3, title="Poisson's ratio (-)")
    pressuremeter_modulus: Annotated[Graded[Positive] | None, Usual(5e5, 5e9)] = Field(
        default=None,
        title="Pressuremeter modulus (Pa)",
        description="For SALLOP. In clay, 100 su by default.",
    )
    strength_factor: StrengthFactor = 1
    stiffness_factor: StiffnessFactor = 1

    @model_validator(mode="before")
    @classmethod
    def _check_pairs(cls, given: Any) -> Any:
        for key, value in given.items() if isinstance(given, dict) else ():
            if type(value) is list and len(value) != 2 and key != "curves":
                raise ValueError(f"{key} is one number, or a pair for the layer's top and bottom")
        return given

    @model_validator(mode="after")
    def _check_layer(self) -> Self:
        given = vars(self)
        if self.bottom <= self.top:
            raise ValueError(f"bottom ({self.bottom:g} m) must be deeper than top ({self.top:g} m)")
        if given.get("subgrade_modulus") and given.get("initial_stiffness"):
            raise ValueError("give subgrade_modulus or initial_stiffness, not both")
        for key in ("undrained_strength", "small_strain_shear_modulus"):
            value = given.get(key, 1)
            if not (value[1] if isinstance(value, tuple) else value) > 0:
                raise ValueError(f"{key} should be greater than 0, except at the top of a pair")
        return self

    def pairs(self) -> dict[str, tuple[float, float]]:
        return {key: value for key, value in vars(self).items() if type(value) is tuple and key != "curves"}

    def at(self, share: float) -> Any:
        """This layer with each pair's value at a `share` of the way down. Being uniform, it has no pairs."""
        values = {key: top + share * (bottom - top) for key, (top, bottom) in self.pairs().items()}
        return self.model_copy(update=values) if values else self

    def build(self) -> Layer:
        top, grading = self.at(0), None
        if top is not self:
            bottom = self.at(1)
            grading = Grading(self.bottom, bottom.effective_unit_weight, self.springs(bottom))
        factors = self.strength_factor, self.stiffness_factor
        return Layer(self.top, self.bottom, top.effective_unit_weight, self.springs(top), grading, *factors)

    def springs(self, uniform: Any) -> Soil:
        """The curves of this layer `at` one depth."""
        raise NotImplementedError

    def is_factored(self) -> bool:
        return not self.strength_factor == self.stiffness_factor == 1

    def pressuremeter(self) -> float | None:
        return mean(self.pressuremeter_modulus) if self.pressuremeter_modulus else None


class SandLayer(_Layer):
    """Sand, on the API curve or on that of Reese, Cox and Koop."""

    model: Literal["api_sand", "reese_sand"] = Field(title="Curves")
    loading: Loading
    friction_angle: Annotated[Graded[Annotated[float, Field(ge=5, le=75)]], Usual(20, 50)] = Field(
        title="Friction angle (°)"
    )
    subgrade_modulus: SubgradeModulus = None
    initial_stiffness: InitialStiffness = None
    blow_count: Annotated[Graded[Positive] | None, Usual(1, 150)] = Field(
        default=None, title="SPT blow count (-)", description="For SALLOP."
    )
    dilation_angle: Annotated[Graded[Annotated[float, Field(ge=0, le=75)]] | None, Usual(0, 25)] = Field(
        default=None, title="Dilation angle (°)", description="For the continuum. By default φ − 30°."
    )
    cohesion: Annotated[Graded[Annotated[float, Field(ge=100)]], Usual(100, 100e3)] = Field(
        default=1e3,
        title="Cohesion (Pa)",
        description="For the continuum: a little keeps the surface stable.",
    )

    def springs(self, uniform: Any) -> Soil:
        kind = curves.ApiSand if self.model == "api_sand" else curves.ReeseSand
        cyclic = self.loading == "cyclic"
        return kind(uniform.friction_angle, cyclic, uniform.subgrade_modulus, uniform.initial_stiffness)

    def pressuremeter(self) -> float | None:
        return super().pressuremeter() or (383e3 * mean(self.blow_count) if self.blow_count else None)


class ClayLayer(_Layer):
    undrained_strength: UndrainedStrength
    strength_gradient: Annotated[float, Usual(-50e3, 100e3)] = Field(
        default=0, title="Gain of strength with depth (Pa/m)", description="From the top, in place of a pair."
    )
    poisson_ratio: PoissonRatio = Field(default=0.495, title="Poisson's ratio (-)", description="Undrained.")

    @model_validator(mode="after")
    def _check_strength(self) -> Self:
        if self.strength_gradient and isinstance(self.undrained_strength, tuple):
            raise ValueError("give undrained_strength as a pair, or with strength_gradient, not both")
        if self.strengths()[1] <= 0:
            raise ValueError("strength_gradient takes the strength to zero within the layer: raise it")
        return self

    def strengths(self) -> tuple[float, float]:
        """At the top and the bottom."""
        given = self.undrained_strength
        if isinstance(given, tuple):
            return given
        return given, given + self.strength_gradient * (self.bottom - self.top)

    def pressuremeter(self) -> float:
        return super().pressuremeter() or 100 * mean(self.strengths())


class _ClassicClay(ClayLayer):
    loading: Loading
    strain_50: Annotated[Graded[Annotated[float, Field(gt=0, le=0.2)]], Usual(0.001, 0.05)] = Field(
        title="Strain at half the peak stress (-)"
    )

    def _common(self, uniform: Any) -> tuple[float, float, bool, float]:
        return uniform.undrained_strength, uniform.strain_50, self.loading == "cyclic", self.strength_gradient


class SoftClayLayer(_ClassicClay):
    """Clay, on the API table or on Matlock's continuous curve."""

    model: Literal["api_clay", "matlock_clay"] = Field(title="Curves")
    j: Annotated[Graded[Annotated[float, Field(ge=0, le=2)]], Usual(0.2, 0.6)] = Field(
        default=0.5, title="Matlock's J (-)", description="0.5 in soft clay, 0.25 in stiffer."
    )

    def springs(self, uniform: Any) -> Soil:
        kind = curves.ApiClay if self.model == "api_clay" else curves.MatlockClay
        return kind(*self._common(uniform), uniform.j)


class StiffClayLayer(_ClassicClay):
    """Stiff clay with free water, after Reese, Cox and Koop."""

    model: Literal["reese_stiff_clay"] = Field(title="Curves")
    subgrade_modulus: SubgradeModulus = None
    initial_stiffness: InitialStiffness = None

    def springs(self, uniform: Any) -> Soil:
        slopes = uniform.subgrade_modulus, uniform.initial_stiffness
        return curves.ReeseStiffClay(*self._common(uniform), *slopes)


class PisaLayer(_Layer):
    small_strain_shear_modulus: Annotated[Graded[NotNegative], Usual(5e5, 5e9, or_zero=True)] = Field(
        title="Small-strain shear modulus G0 (Pa)"
    )


class PisaClayLayer(PisaLayer, ClayLayer):
    """Stiff clay around a monopile, after the PISA project's Cowden till."""

    model: Literal["pisa_cowden_clay"] = Field(title="Curves")
    poisson_ratio: PoissonRatio = Field(default=0.495, title="Poisson's ratio (-)", description="Undrained.")

    def springs(self, uniform: Any) -> Soil:
        modulus = uniform.small_strain_shear_modulus
        return pisa.CowdenClay(modulus, uniform.undrained_strength, self.strength_gradient)


class PisaSandLayer(PisaLayer):
    """Sand around a monopile, after the PISA project's general Dunkirk sand."""

    model: Literal["pisa_dunkirk_sand"] = Field(title="Curves")
    relative_density: Annotated[Graded[Annotated[float, Field(ge=0, le=1)]], Usual(0.1, 1)] = Field(
        title="Relative density (-)", description="A fraction: 0.8 for 80%."
    )

    def springs(self, uniform: Any) -> Soil:
        return pisa.DunkirkSand(uniform.small_strain_shear_modulus, uniform.relative_density)


class LinearLayer(_Layer):
    """Elastic soil: Winkler springs, lateral and rotational."""

    model: Literal["linear"] = Field(title="Curves")
    effective_unit_weight: UnitWeight = 10e3
    lateral_stiffness: Annotated[Graded[Positive] | None, Usual(1e6, 1e11)] = Field(
        default=None, title="Lateral stiffness (N/m²)", description="By default 4 G, from Young's modulus."
    )
    rotational_stiffness: Annotated[Graded[NotNegative] | None, Usual(1e5, 1e12, or_zero=True)] = Field(
        default=None,
        title="Rotational stiffness (N·m/m/rad)",
        description="By default 8/3 G r², or none without G.",
    )

    @model_validator(mode="after")
    def _check_stiffness(self) -> Self:
        if self.youngs_modulus is None and self.lateral_stiffness is None:
            raise ValueError("a linear layer needs youngs_modulus or lateral_stiffness")
        return self

    def springs(self, uniform: Any) -> Soil:
        shear_modulus = (uniform.youngs_modulus or 0) / (2 * (1 + uniform.poisson_ratio))
        return curves.LinearSoil(shear_modulus, uniform.lateral_stiffness, uniform.rotational_stiffness)


class TableLayer(_Layer):
    """The user's own curves, interpolated between their depths."""

    model: Literal["table"] = Field(title="Curves")
    effective_unit_weight: UnitWeight = 10e3
    curves: tuple[DepthCurves, ...] = Field(min_length=1, max_length=MAX_LAYERS, title="Curves by depth")
    base: ReactionCurves | None = Field(
        default=None, title="Base springs", description="They act when the toe stands in this layer."
    )
    multiplier: Annotated[Graded[Positive], Usual(0.05, 20)] = Field(
        default=1, title="Factor on every reaction (-)", description="Sweep it, or make it uncertain."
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

    def springs(self, uniform: Any) -> Soil:
        return tabulated_soil(self.curves, self.base, uniform.multiplier)


SoilLayer = Annotated[
    SandLayer | SoftClayLayer | StiffClayLayer | PisaClayLayer | PisaSandLayer | LinearLayer | TableLayer,
    Field(discriminator="model"),
]
