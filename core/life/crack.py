"""Paris-law growth of a crack in depth, da/dN = C (X S √(πa))ᵐ, and its fit to an S-N model.

Integrated, ψ(a) = ψ(a₀) + g t, where ψ′ = a^(−m/2) and g = C n (X S √π)ᵐ. Only a₀ and g are uncertain,
so a quadrature over the two is exact. The law is in mm and MPa, as C is printed; its callers use m and Pa.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..arrays import Array
from ..fatigue.sn_curves import MEGAPASCAL
from ..reliability import Distribution
from ..reliability.distributions import Normal

_MILLIMETRE = 1e-3
_NODES = np.linspace(-8, 8, 401)
_WEIGHTS = np.exp(-0.5 * _NODES**2) / np.exp(-0.5 * _NODES**2).sum()
# With less scatter than this in ln g, single nodes of the quadrature would show in the annual β.
_LEAST_SCATTER = 0.03
_RAREST = 1e-300


@dataclass(frozen=True, kw_only=True)
class Crack:
    initial_depth: Distribution
    critical_depth: float
    m: float
    ln_c: Normal
    stress_range: Distribution
    """The range that, `cycles_per_year` times, gives the spectrum's Σ n Sᵐ."""
    cycles_per_year: float
    ln_factor: Normal
    """Of X, all the factors on the stress together."""

    def progress(self, depth: Array | float) -> Array:
        """ψ of a depth in m."""
        return scipy.special.boxcox(np.divide(depth, _MILLIMETRE), 1 - self.m / 2)

    def depth(self, progress: Array) -> Array:
        return _MILLIMETRE * scipy.special.inv_boxcox(progress, 1 - self.m / 2)

    def starts(self) -> tuple[Array, Array, Array]:
        """The nodes of a₀: ψ(a₀), how far each is from failure, and their weights."""
        # Below a nanometre, ψ(a₀) would swamp the growth that is added to it.
        start = self.progress(np.maximum(self.initial_depth.from_standard(_NODES), 1e-9))
        return start, np.maximum(self.progress(self.critical_depth) - start, 1e-12), _WEIGHTS

    def standard_rate(self) -> Callable[[Array], Array]:
        """The map from ln g to the standard normal variable."""
        stress = np.maximum(self.stress_range.from_standard(_NODES) / MEGAPASCAL, 1e-9)
        centres = self.ln_c.mean + np.log(self.cycles_per_year)
        centres = centres + self.m * (self.ln_factor.mean + np.log(stress * np.sqrt(np.pi)))
        std = max(float(np.hypot(self.ln_c.std, self.m * self.ln_factor.std)), _LEAST_SCATTER)
        if not np.ptp(centres):
            return lambda ln_rate: (ln_rate - centres[0]) / std
        grid = np.linspace(centres[len(centres) // 2] - 12 - 8 * std, centres[-1] + 12 * std, 1500)
        above = scipy.special.ndtr((centres - grid[:, None]) / std) @ _WEIGHTS
        standard = -scipy.special.ndtri(np.clip(above, _RAREST, 1 - 1e-16))
        return lambda ln_rate: np.interp(ln_rate, grid, standard, -np.inf, np.inf)

    def beta(self, years: Array) -> Array:
        """Cumulative, with no inspection."""
        _, distance, weights = self.starts()
        failed = weights @ scipy.special.ndtr(-self.standard_rate()(np.log(distance[:, None] / years)))
        return -scipy.special.ndtri(np.clip(failed, _RAREST, 1 - 1e-16))


def lognormal_product(covs: list[float], mean: float = 1.0) -> Normal:
    """The logarithm of a product of independent lognormal factors, whose means multiply to `mean`."""
    variance = float(np.log1p(np.square(covs)).sum())
    return Normal(float(np.log(mean)) - variance / 2, variance**0.5)


def calibrated(crack: Crack, years: Array, beta: Array) -> Crack:
    """With the mean and deviation of ln C that best give the cumulative `beta` at `years`."""

    def with_ln_c(mean: float, variance: float) -> Crack:
        return replace(crack, ln_c=Normal(float(mean), float(variance) ** 0.5))

    def misfit(parameters: Array) -> Array:
        return with_ln_c(*parameters).beta(years) - beta

    trials = np.arange(-60.0, -5.0)
    first = min(trials, key=lambda mean: np.abs(misfit(np.array([mean, 0.25]))).max())
    return with_ln_c(*scipy.optimize.least_squares(misfit, [first, 0.25], bounds=([-80, 0], [0, 25])).x)
