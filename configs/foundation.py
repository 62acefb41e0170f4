"""What the structure stands on: a clamp, coupled springs, or a pile in layered soil."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.arrays import Array
from ..core.piles.pile import Pile
from .base import Block
from .soil import PileLoad, Scour, SoilProfile, check_embedment, spring_ground, spring_warnings


class FixedFoundation(Block):
    """Clamped at the mudline."""

    model: Literal["fixed"] = "fixed"

    def flexibility(self) -> Array:
        return np.zeros((2, 2))


class SpringFoundation(Block):
    """Coupled springs at the mudline."""

    model: Literal["springs"] = "springs"
    rotational: float = Field(gt=0, title="Rotational stiffness (N m/rad)")
    lateral: float | None = Field(
        default=None, gt=0, title="Lateral stiffness (N/m)", description="By default rigid."
    )
    coupling: float = Field(
        default=0,
        title="Coupling stiffness (N/rad)",
        description="Of either sign: as for any pile, a shear force tilts the head the way that it pushes.",
    )

    @model_validator(mode="after")
    def _check_definite(self) -> Self:
        if self.coupling and self.coupling**2 >= (self.lateral or 0) * self.rotational:
            raise ValueError("coupling needs `lateral`, and its square must be below lateral × rotational")
        return self

    def flexibility(self) -> Array:
        if self.lateral is None:
            return np.diag([0, 1 / self.rotational])
        return np.linalg.inv([[self.lateral, -abs(self.coupling)], [-abs(self.coupling), self.rotational]])


class PileFoundation(Block):
    """A pile in layered soil, which carries the structure through its coupled stiffness at the mudline."""

    model: Literal["pile"] = Field("pile", title="Foundation")
    penetration: float = Field(gt=0, le=300, title="Penetration (m)")
    soil: SoilProfile
    diameter: float | None = Field(
        None, gt=0, le=50, title="Outer diameter (m)", description="By default that of the lowest station."
    )
    wall_thickness: float | None = Field(
        None, gt=0, title="Wall thickness (m)", description="By default that of the lowest station."
    )
    youngs_modulus: float | None = Field(
        None, ge=1e8, title="Young's modulus (Pa)", description="By default that of the structure."
    )
    beam: Literal["euler_bernoulli", "timoshenko"] = Field("euler_bernoulli", title="Beam theory")
    tip: Literal["free", "hinged"] = Field("free", title="Tip")
    scour: Scour = 0
    load: PileLoad | None = Field(
        None,
        title="Operating load",
        description="The springs take their secant stiffness under this load; without it, their initial one.",
    )

    @model_validator(mode="after")
    def _check_toe(self) -> Self:
        check_embedment(self.soil, self.penetration, self.scour)
        return self

    def stiffness(self, diameter: float, wall_thickness: float, youngs_modulus: float) -> Array:
        """The 2×2 mudline stiffness under a structure whose lowest section has these properties."""
        from ..core.piles.solver import mudline_stiffness  # Validating a study must not load numba.

        load = (self.load.shear, self.load.moment) if self.load else None
        pile = self._pile(diameter, wall_thickness, youngs_modulus)
        return mudline_stiffness(pile, spring_ground(self.soil, self.scour), load)

    def steel_mass(self, diameter: float, wall_thickness: float, density: float) -> float:
        """Mass in kg below the mudline."""
        return density * self._pile(diameter, wall_thickness, 0).area * self.penetration

    def warnings(self, diameter: float) -> list[str]:
        return spring_warnings(self.soil, self.diameter or diameter, self.penetration, self.scour)

    def _pile(self, diameter: float, wall_thickness: float, youngs_modulus: float) -> Pile:
        return Pile(
            self.diameter or diameter,
            self.wall_thickness or wall_thickness,
            self.penetration,
            self.youngs_modulus or youngs_modulus,
            timoshenko=self.beam == "timoshenko",
            hinged_tip=self.tip == "hinged",
        )
