"""What an analysis of a pile gives, in one form for every model."""

from dataclasses import dataclass

from ..arrays import Array


@dataclass(frozen=True)
class Profile:
    """SI units and radians. Movements are positive along a positive shear, and the reaction against it."""

    depth: Array
    deflection: Array
    rotation: Array
    moment: Array
    shear: Array
    max_moment: float
    reaction_depth: Array
    reaction: Array


@dataclass(frozen=True)
class Analysis:
    profile: Profile | None
    """None when the load is beyond capacity."""
    capacity: float | None
    """As a factor on the load; None where the model finds no limit."""
    stiffness: Array | None = None
    ultimate: float | None = None
    """In PISA soil, the factor on the load that moves the head by D/10."""


@dataclass(frozen=True)
class SpringCurves:
    """The load-deflection curve, and p-y curves at some depths."""

    factors: Array
    head_deflections: Array
    depths: Array
    deflections: Array
    reactions: Array  # (depths, deflections)
    used: Array
    """Every spring's curve, from `solver.sampled_curves`."""
