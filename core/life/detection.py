"""How likely an inspection is to find a crack of a given depth."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array


@dataclass(frozen=True)
class LogLogistic:
    """PoD = 1 − 1 / (1 + (x / x₀)ᵇ), the form of DNV-RP-C210. x is the depth, or the length, in m."""

    x0: float
    b: float
    length_per_depth: float = 1.0

    def misses(self, depth: Array) -> Array:
        return 1 / (1 + (depth * self.length_per_depth / self.x0) ** self.b)


@dataclass(frozen=True)
class Exponential:
    """PoD = 1 − exp(−depth / mean), in m."""

    mean: float

    def misses(self, depth: Array) -> Array:
        return np.exp(-depth / self.mean)


Detection = LogLogistic | Exponential

# The eye sees a crack's length, which is taken as ten times its depth.
METHODS: dict[str, LogLogistic] = {
    **{
        f"{method}-{conditions}": LogLogistic(x0, b)
        for method in ("eddy-current", "magnetic-particle", "acfm")
        for conditions, x0, b in (("good", 0.40e-3, 1.43), ("normal", 0.45e-3, 0.9), ("poor", 1.16e-3, 0.9))
    },
    "ultrasonic": LogLogistic(0.41e-3, 0.642),
    "visual-easy": LogLogistic(15.78e-3, 1.079, 10),
    "visual": LogLogistic(37.15e-3, 0.954, 10),
    "visual-difficult": LogLogistic(83.03e-3, 1.079, 10),
}
