"""Steady blade-element momentum theory for three blades, with Prandtl's tip loss and Buhl's high induction.

Each element's inflow angle is the root of one equation, which bisection always finds (Ning, *A simple
solution method for the blade element momentum equations with guaranteed convergence*).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .performance import Performance

_HALVINGS = 20


@dataclass(frozen=True)
class Planform:
    """Elements along the last axis, with lengths over the tip's radius."""

    radius: Array
    chord: Array
    twist: Array
    """Radians."""
    polar: Callable[[Array], tuple[Array, Array]]
    """Their lift and drag coefficients at their angles of attack."""


def element_loads(blade: Planform, inflow: Array, pitch: Array | float) -> tuple[Array, Array]:
    """Force per unit of span downwind, and in the direction of turning, over ½ρ(ΩR)²R.

    `inflow` is the wind over the tip's speed. It and `pitch` broadcast against the elements.
    """
    solidity, to_tip = 3 * blade.chord / (2 * np.pi * blade.radius), 1.5 * (1 / blade.radius - 1)

    def state(angle: Array) -> tuple[Array, Array, Array, Array]:
        sine, cosine = np.sin(angle), np.cos(angle)
        lift, drag = blade.polar(angle - blade.twist - pitch)
        normal, driving = lift * cosine + drag * sine, lift * sine - drag * cosine
        loss = 2 / np.pi * np.arccos(np.exp(-to_tip / sine))
        slowed = _through_disc(solidity * normal / (4 * loss * sine**2), loss)
        swirled = cosine - solidity * driving / (4 * loss * sine)
        return sine * slowed - swirled * inflow / blade.radius, normal, driving, inflow / (slowed * sine)

    angle = np.full(np.broadcast(inflow, pitch, blade.radius).shape, np.pi / 4)
    for halving in range(_HALVINGS):
        angle -= np.copysign(np.pi / 8 / 2**halving, state(angle)[0])
    _, normal, driving, speed = state(angle)
    return speed**2 * blade.chord * normal, speed**2 * blade.chord * driving


def _through_disc(loading: Array, loss: Array) -> Array:
    """1 / (1 − a), for the axial induction a."""
    high = 2 * loss * np.maximum(loading, 2 / 3)
    first, second = high + loss - 10 / 9, high - loss * (4 / 3 - loss)
    induction = (high - 4 / 9) / (first + np.sqrt(second))
    return np.where(loading < 2 / 3, 1 + loading, 1 / (1 - induction))


def rotor_performance(blade: Planform, widths: Array, cone: float, tilt: float) -> Performance:
    """The table of a rotor whose elements have these `widths`. `cone` and `tilt` are in radians."""
    ratios = np.array([2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10, 11, 12.5, 14.5])
    pitches = np.radians([-2, 0, 2, 4, 6, 9, 12, 15, 18, 22, 26, 30])
    ratio = ratios[:, None]
    normal, driving = element_loads(blade, np.cos(tilt) / ratio[..., None], pitches[:, None])
    scale = 3 / np.pi * np.cos(cone) ** 3 * ratio**2
    return Performance(
        ratios, pitches, scale * (normal @ widths), scale * ratio * (driving @ (widths * blade.radius))
    )
