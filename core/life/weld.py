"""What a crack model needs to know of the weld that governs a `fatigue` or `life` study."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..fatigue.circumference import FORE_AFT, interpolation
from ..fatigue.heights import MomentCycles
from ..fatigue.histograms import RANGES
from ..fatigue.welds import Weld
from ..reliability.distributions import Normal
from ..structure import section_modulus

# The fit leaves out the first years, whose β is too high to decide anything.
_FIRST_FITTED_YEAR = 5


@dataclass(frozen=True, kw_only=True)
class GoverningWeld:
    weld: Weld
    cycles: MomentCycles
    """A year's."""
    bearing: float
    ln_factor: Normal
    """Of the uncertain factors on the stress."""
    exposure: Array
    """The years of `cycles` that have acted by the end of year 1, 2, …"""
    beta: Array
    """The S-N model's cumulative β at the same times."""
    age: float = 0.0
    """Of a turbine in operation, at its last row of data."""
    data_end: str | None = None
    warnings: tuple[str, ...] = ()

    def equivalent_range(self, m: float, cycles: float) -> float:
        """The hot-spot range in Pa of which so many `cycles` a year have the spectrum's Σ n Sᵐ."""
        weld = self.weld
        section, weight, moment = (each[0] for each in self.cycles.sources(np.array([weld.z])))
        sums = self.cycles.counts[section, :FORE_AFT] @ RANGES**m @ interpolation(self.bearing)
        per_moment = weld.stress_concentration / float(
            section_modulus(*np.array([weld.diameter, weld.thickness]))
        )
        return per_moment * float(max(sums @ (weight * moment**m), 0) / cycles) ** (1 / m)

    @property
    def fitted(self) -> Array:
        """The years, from 0, to which a crack model is fitted."""
        years = np.arange(len(self.beta))
        return years[(years + 1 >= min(_FIRST_FITTED_YEAR, len(years) / 2)) & np.isfinite(self.beta)]
