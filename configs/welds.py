"""The `welds` block: a girth weld at each can's end, the user's changes to them, and attachments."""

from collections.abc import Callable, Container, Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.fatigue.concentration import Joint, effective_thickness, joints, usual_width
from ..core.fatigue.sn_curves import SNCurve
from ..core.fatigue.welds import Side, Weld
from ..core.structure.tube import can_ends, section_at
from .base import Block
from .plausible import Usual
from .sn_curve import SNCurveBlock

# An override means the weld within this many m, since a report rounds its height.
_SAME_HEIGHT = 0.051
_SIDES: tuple[Side, Side] = ("inside", "outside")

Concentration = Annotated[
    float, Usual(1, 10, slip="Is it the excess over 1?", side="below"), Field(gt=0, le=20)
]
Misalignment = Annotated[float, Usual(5e-4, 0.01, or_zero=True), Field(ge=0, le=20)]


class WeldOverride(Block):
    """Changes to the girth weld at a height, or to all of them. Later ones win."""

    z: float | None = Field(
        default=None,
        title="Height above mean sea level (m)",
        description="Where no weld lies within 5 cm, one is added. Without it, every girth weld is meant.",
    )
    side: Side | None = Field(default=None, title="Side", description="By default both.")
    sn_curve: SNCurveBlock | None = Field(
        default=None, title="S-N curve", description="A standard one stands for its class, in every zone."
    )
    stress_concentration: Concentration | None = Field(
        default=None, title="Stress concentration factor (-)", description="In place of the formulas'."
    )
    misalignment: Misalignment | None = Field(default=None, title="Misalignment (m)")
    ground: bool | None = Field(
        default=None, title="Ground flush", description="Its curve then allows for no misalignment."
    )


class Attachment(Block):
    """Something welded to the wall, such as a boat landing's stub."""

    z: float = Field(title="Height above mean sea level (m)")
    bearing: float | None = Field(
        default=None, ge=-360, le=360, title="Bearing from north (°)", description="By default the worst."
    )
    side: Side = Field(default="outside", title="Side")
    name: str = Field(default="", max_length=80, title="Name")
    sn_curve: SNCurveBlock = Field(
        default_factory=lambda: SNCurveBlock.model_validate("dnv-f-seawater-cp"),
        title="S-N curve",
        description="A standard one stands for its class, in every zone. By default F.",
    )
    stress_concentration: Concentration = Field(default=1, title="Stress concentration factor (-)")


class Welds(Block):
    """Butt welds from both sides, by DNV-RP-C203. Each is checked inside and outside."""

    spacing: Annotated[float, Usual(1, 15)] = Field(
        default=3,
        ge=0.25,
        title="Greatest height of a can (m)",
        description="There is a weld at every station too, and so at every step and cone.",
    )
    misalignment: Misalignment = Field(default=0.003, title="Misalignment of the two cans (m)")
    misalignment_in_curve: Annotated[float, Usual(0, 0.15)] = Field(
        default=0.05, ge=0, le=1, title="Share of the wall's thickness that the S-N curve allows for (-)"
    )
    taper: Annotated[float, Usual(2, 10)] = Field(
        default=4, ge=0, le=100, title="Length of a step's taper over its height (-)"
    )
    width: Annotated[float | None, Usual(0.01, 0.25)] = Field(
        default=None,
        gt=0,
        title="Width of the weld (m)",
        description="It sets the effective thickness. By default 0.64 times the wall, and 6 mm.",
    )
    least_stress_concentration: Annotated[float, Usual(0.7, 3)] = Field(
        default=1, gt=0, le=5, title="Least stress concentration factor of a step (-)"
    )
    overrides: list[WeldOverride] = Field(default=[], max_length=1000, title="Changes to single welds")
    attachments: list[Attachment] = Field(default=[], max_length=200, title="Attachments")

    def joints(self, stations: Array) -> list[Joint]:
        """Where the girth welds are, from the bottom up."""
        heights = can_ends(stations, self.spacing)
        # On a clamp or on springs the tube goes on below its lowest station.
        heights = np.r_[stations[0, 0], heights]
        for index, each in enumerate(self.overrides):
            if each.z is not None and np.abs(heights - each.z).min() > _SAME_HEIGHT:
                heights = np.union1d(heights, [_on_tube(stations, each.z, f"overrides.{index}")])
        return joints(stations, heights)

    def build(
        self,
        stations: Array,
        curve: SNCurve,
        finish: Callable[..., Weld],
        only: Container[float] | None = None,
    ) -> Iterator[Weld]:
        """`finish` makes a weld of its own keys, adding what follows from its zone."""
        for joint in self.joints(stations):
            for side in _SIDES if only is None or joint.z in only else ():
                yield finish(**self._girth_weld(joint, side, curve))
        for index, each in enumerate(self.attachments):
            z = _on_tube(stations, each.z, f"attachments.{index}")
            diameter, thickness = map(float, section_at(stations, np.array(z)))
            own = each.model_dump(exclude={"sn_curve"})
            yield finish(
                kind="attachment", diameter=diameter, thickness=thickness, curve=each.sn_curve.build(), **own
            )

    def overridden(self, z: float, side: Side) -> dict[str, Any]:
        """The keys that the overrides give this weld."""
        return {
            key: value
            for each in self.overrides
            if each.side in (None, side) and (each.z is None or abs(each.z - z) <= _SAME_HEIGHT)
            for key, value in each
            if value is not None
        }

    def _girth_weld(self, joint: Joint, side: Side, curve: SNCurve) -> dict[str, Any]:
        own, (thin, _) = self.overridden(joint.z, side), joint.thin_and_thick
        allowed = 0.0 if own.get("ground") else self.misalignment_in_curve * thin.thickness
        excess = own.get("misalignment", self.misalignment) - allowed
        factor = joint.factors(excess, self.taper, self.least_stress_concentration)[side]
        width = self.width or usual_width(thin.thickness)
        return {
            "z": joint.z,
            "kind": "girth",
            "side": side,
            "diameter": thin.diameter,
            "thickness": thin.thickness,
            "curve": own["sn_curve"].build() if "sn_curve" in own else curve,
            "stress_concentration": own.get("stress_concentration", factor),
            "effective_thickness": effective_thickness(thin.thickness, width),
        }


def _on_tube(stations: Array, z: float, key: str) -> float:
    bottom, top = stations[[0, -1], 0]
    if not bottom <= z <= top:
        raise InputError(
            f"`welds.{key}.z` is {z:g} m, but the structure reaches from {bottom:g} to {top:g} m. Heights "
            "are from mean sea level, and those below the mudline need `foundation: {model: pile}`."
        )
    return z
