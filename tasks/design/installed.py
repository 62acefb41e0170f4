"""A design at one position, and its checks as a whole: the frequency, and the pile in its soil."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...configs.design import DesignRules
from ...configs.soil import Estimate, spring_ground
from ...core.arrays import Array
from ...core.design.cans import Cans
from ...core.design.ground import movement
from ...core.design.load_cases import ExtremeLoads
from ...core.errors import MudlineError
from ...core.piles.design import design_capacity
from ...core.piles.pile import Ground, Pile
from ...core.piles.solver import head_flexibility, unit_response
from ...core.structure import Structure, bending_modes
from ...core.structure.tube import stations_to
from ...core.verdict import Check, at_least, at_most, worst
from .places import Place


@dataclass(frozen=True)
class Installed:
    """Cans at a position."""

    rules: DesignRules
    place: Place
    cans: Cans

    @cached_property
    def structure(self) -> Structure:
        return self.place.turbine(self.rules, self.cans).build_structure(
            self.place.water_depth, self.rules.loads
        )

    @cached_property
    def pile(self) -> Pile:
        buried = stations_to(self.cans.stations, -self.place.water_depth)
        return self.place.foundation(self.rules, self.cans).pile(buried, self.rules.steel.youngs_modulus)

    @cached_property
    def ground(self) -> Ground:
        return spring_ground(self.place.soil, self.rules.scour)

    def frequency(self, estimate: Estimate) -> float | None:
        """On soft soil in the slower direction, and on stiff soil in the quicker. None if it cannot stand.

        The stiff soil has no scour, which takes time to form and may never do so.
        """
        try:
            ground = spring_ground(self.place.soil, self.rules.scour if estimate == "soft" else 0, estimate)
            structure = replace(
                self.structure, flexibility=head_flexibility(unit_response(self.pile, ground))
            )
            is_sideways = (structure.top_inertia[1] > structure.top_inertia[0]) == (estimate == "soft")
            return float(
                bending_modes(structure, "side_side" if is_sideways else "fore_aft", 1).frequencies[0]
            )
        except MudlineError:
            return None

    def lowest_frequency(self) -> Check:
        return at_least(
            "frequency_low", self.frequency("soft"), self.rules.window[0], unit="Hz", place="soft soil"
        )

    def highest_frequency(self) -> Check:
        return at_most(
            "frequency_high", self.frequency("stiff"), self.rules.window[1], unit="Hz", place="stiff soil"
        )

    def capacity(self, loads: ExtremeLoads) -> Check:
        rules, factor = self.rules, self.rules.load_factor
        return worst(
            at_least(
                "soil_capacity",
                design_capacity(
                    self.pile,
                    self.ground,
                    factor * shear,
                    factor * moment,
                    rules.clay_factor,
                    rules.sand_factor,
                ),
                1,
                place=case,
            )
            for case, shear, moment in loads.at_mudline()
        )

    def movements(self, loads: ExtremeLoads) -> list[Check]:
        rules, limits = self.rules, self.rules.limits
        moved = movement(self.pile, self.ground, [load[1:] for load in loads.at_mudline()])
        tilt = rules.tilt.after(rules.years, moved.head_rotation_deg, limits.tilt_deg)
        found = (
            ("tilt_deg", tilt, limits.tilt_deg, "°"),
            ("head_deflection", moved.head_deflection, limits.head_deflection, "m"),
            ("toe_deflection", moved.toe_deflection, limits.toe_deflection, "m"),
        )
        return [at_most(name, value, limit, unit=unit) for name, value, limit, unit in found if limit]

    def bending_shape(self) -> Array:
        """Each can's moment under a force at the hub."""
        standing, carried = self.structure.carried_down(self.cans.z.mean(axis=1))
        return np.abs(carried[:, 0, 0] * (self.structure.hub_height - standing) + carried[:, 0, 1])
