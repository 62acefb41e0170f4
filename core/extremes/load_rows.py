"""The loads whose maxima are kept from a simulation, and where each lies among them."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array

_STEPS_IN_CACHE = 1024


def resultants(moment: Array, shear: Array, lever: float) -> Array:
    """From (2, sections, time): the moments, the shears, and the first moment carried `lever` m down.

    The last tells how much shear comes with the largest moment, which the buried pile depends on.
    """
    parts = moment, shear, moment[:, :1] + lever * shear[:, :1]
    # In short stretches and single precision, which is three times as fast on a simulation's layout.
    squares = np.empty((sum(len(part[0]) for part in parts), moment.shape[-1]), np.float32)
    for start in range(0, moment.shape[-1], _STEPS_IN_CACHE):
        steps = np.s_[..., start : start + _STEPS_IN_CACHE]
        fore_aft, side_side = np.concatenate([part[steps] for part in parts], axis=1, dtype=np.float32)
        squares[steps] = fore_aft**2 + side_side**2
    return np.sqrt(squares, out=squares)


@dataclass(frozen=True)
class LoadRows:
    """`resultants` at each water level in turn. Each index is (water levels, …)."""

    sections: int
    water_levels: tuple[float, ...] = (0.0,)

    @property
    def moments(self) -> Array:
        return (2 * self.sections + 1) * np.arange(len(self.water_levels))[:, None] + np.arange(self.sections)

    @property
    def shears(self) -> Array:
        return self.moments + self.sections

    @property
    def carried_down(self) -> Array:
        return self.shears[:, -1] + 1

    def accompanying_shear(self, loads: Array, level: int, lever: float) -> float:
        """At the mudline, with its characteristic moment. The largest shear comes at other times."""
        gain = loads[self.carried_down[level]] - loads[self.moments[level, 0]]
        return float(np.clip(gain / lever, 0.0, max(loads[self.shears[level, 0]], 0.0)))

    def importance(self, loads: Array, usage: Array, buried: bool) -> Array:
        """Each of the characteristic `loads` as a share of one that must be known well.

        Those are the mudline's moment, any that `buried` sections follow, and that of the highest `usage`.
        """
        moments, found = np.maximum(loads[self.moments], 1.0), np.zeros(len(loads))
        weight = np.r_[1.0, usage[1:] / usage.max()]
        found[self.moments] = weight * moments / moments.max(axis=0)
        if buried:
            carried = np.maximum(loads[self.carried_down], 1.0)
            found[self.carried_down] = carried / carried.max()
        return found
