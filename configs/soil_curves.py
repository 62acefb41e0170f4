"""A user's own reaction curves, for a layer of `model: table`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.arrays import Array
from ..core.piles import curves
from .base import Block
from .plausible import Usual

MAX_CURVE_POINTS = 200


def _values(title: str, **options: Any) -> Any:
    return Field(default=(), max_length=MAX_CURVE_POINTS, title=title, **options)


class ReactionCurves(Block):
    """A force against deflection and a moment against rotation: straight between points, level beyond."""

    deflection: Annotated[tuple[float, ...], Usual(0, 10)] = _values("Deflections (m)")
    reaction: tuple[float, ...] = _values("Reactions (N/m; N at the base)")
    rotation_deg: Annotated[tuple[float, ...], Usual(0, 30)] = _values("Rotations (°)")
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
    depth: Annotated[float, Usual(0, 300)] = Field(ge=0, title="Depth below the mudline (m)")


def tabulated_soil(
    by_depth: Sequence[DepthCurves], base: ReactionCurves | None, multiplier: float
) -> curves.TabulatedSoil:
    lateral, rotational = zip(*(curve.tables() for curve in by_depth), strict=True)
    return curves.TabulatedSoil(
        np.array([curve.depth for curve in by_depth]),
        tuple(filter(None, lateral)),
        tuple(filter(None, rotational)),
        *(base.tables() if base else (None, None)),
        multiplier=multiplier,
    )
