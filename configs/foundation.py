"""What the structure stands on: a clamp, coupled springs, or a pile in layered soil."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.arrays import Array
from ..core.piles.pile import Pile
from ..core.structure.tube import BuriedPile
from .base import Block
from .plausible import Usual
from .soil import PileLoad, Scour, SoilProfile, check_embedment, spring_ground, spring_warnings


class FixedFoundation(Block):
    """Clamped at the mudline."""

    model: Literal["fixed"] = "fixed"

    def flexibility(self) -> Array:
        return np.zeros((2, 2))


class SpringFoundation(Block):
    """Coupled springs at the mudline."""

    model: Literal["springs"] = "springs"
    rotational: Annotated[float, Usual(5e9, 2e13)] = Field(gt=0, title="Rotational stiffness (N m/rad)")
    lateral: Annotated[float | None, Usual(1e8, 2e11)] = Field(
        default=None, gt=0, title="Lateral stiffness (N/m)", description="By default rigid."
    )
    coupling: Annotated[float, Usual(-2e12, 2e12)] = Field(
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
    penetration: Annotated[float, Usual(2, 120)] = Field(gt=0, le=300, title="Penetration (m)")
    soil: SoilProfile
    diameter: Annotated[float | None, Usual(1.5, 16)] = Field(
        None, gt=0, le=50, title="Outer diameter (m)", description="By default the stations' own."
    )
    wall_thickness: Annotated[float | None, Usual(0.008, 0.25)] = Field(
        None, gt=0, title="Wall thickness (m)", description="By default the stations' own."
    )
    youngs_modulus: Annotated[float | None, Usual(2e10, 2.5e11)] = Field(
        None, ge=1e8, title="Young's modulus (Pa)", description="By default that of the structure."
    )
    beam: Literal["euler_bernoulli", "timoshenko"] | None = Field(
        None, title="Beam theory", description="By default Timoshenko's in PISA soil, else Euler's."
    )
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

    def cans(self, stations: Array) -> Array:
        """The structure's `stations` below the mudline, with this block's diameter and wall where given."""
        cans = stations.copy()
        for column, value in ((1, self.diameter), (2, self.wall_thickness)):
            if value is not None:
                cans[:, column] = value
        return cans

    def embed(self, cans: Array, youngs_modulus: float) -> tuple[Array, BuriedPile]:
        """The mudline's flexibility, and the buried pile with the forces along it."""
        # Validating a study must not load numba.
        from ..core.piles.solver import head_flexibility, unit_response

        load = (self.load.shear, self.load.moment) if self.load else None
        unit = unit_response(self.pile(cans, youngs_modulus), spring_ground(self.soil, self.scour), load)
        influence = np.array([unit.moment[::-1], unit.shear[::-1]]).transpose(2, 0, 1)
        depths = np.linspace(0, self.penetration, len(influence))
        return head_flexibility(unit), BuriedPile(cans, depths, influence)

    def warnings(self, diameter: float) -> list[str]:
        diameter = self.diameter or diameter
        slips = self.load.slips("turbine.foundation.load", diameter) if self.load else []
        return [*slips, *spring_warnings(self.soil, diameter, self.penetration, self.scour)]

    def pile(self, cans: Array, youngs_modulus: float) -> Pile:
        """The soil's springs are those of the buried pile's mean diameter."""
        z, diameter, thickness = cans[::-1].T
        uniform = np.ptp(diameter) == 0 and np.ptp(thickness) == 0
        by_depth = np.column_stack([z[0] - z, diameter, thickness])
        mean = diameter[0] + np.trapezoid(diameter - diameter[0], by_depth[:, 0]) / self.penetration
        return Pile(
            float(mean),
            float(thickness[0]),
            self.penetration,
            self.youngs_modulus or youngs_modulus,
            timoshenko=None if self.beam is None else self.beam == "timoshenko",
            hinged_tip=self.tip == "hinged",
            cans=() if uniform else tuple(map(tuple, by_depth.tolist())),
        )
