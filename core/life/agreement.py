"""Whether a turbine's SCADA and the site's record tell of the same weather, from sums that add by year."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from .scada import Operation
from .states import Seas

_STEADY_WIND = 5.0
_LEAST_HOURS = 48


@dataclass(frozen=True)
class Agreement:
    products: Array = field(default_factory=lambda: np.zeros((3, 3)))
    """Of 1, the turbine's wind and the site's, over the hours that have both."""
    turning: complex = 0j
    """The sum of unit vectors of the one's direction from the other's."""
    last_known: int | None = None
    """The start of the last period that was recorded."""
    has_wind: bool = False

    def __add__(self, other: "Agreement") -> "Agreement":
        last = max(filter(None, (self.last_known, other.last_known)), default=None)
        has_wind = self.has_wind or other.has_wind
        return Agreement(self.products + other.products, self.turning + other.turning, last, has_wind)

    @property
    def is_telling(self) -> bool:
        return bool(self.products[0, 0] >= _LEAST_HOURS and self.products[0, 2] > 0)

    @property
    def wind_ratio(self) -> float:
        return float(self.products[0, 1] / self.products[0, 2])

    @property
    def correlation(self) -> float:
        """1 where either wind is constant."""
        moments = self.products / self.products[0, 0]
        covariance = moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:])
        variances = covariance.diagonal()
        return float(covariance[0, 1] / np.sqrt(variances.prod())) if variances.min() > 1e-6 else 1.0

    @property
    def offset(self) -> float:
        """Degrees by which the turbine's direction exceeds the site's."""
        return float(np.degrees(np.angle(self.turning)))


def agreement(periods: Operation, seas: Seas) -> Agreement:
    recorded = periods.start[periods.recorded]
    row = seas.at(periods.start)
    both = (row >= 0) & ~np.isnan(periods.wind_speed)
    own, row = periods.select(both), row[both]
    winds = np.array([np.ones(len(own)), own.wind_speed, seas.rows["wind_speed"][row]])
    turn = np.radians(own.wind_direction - seas.rows["wind_direction"][row])
    turn = turn[(own.wind_speed > _STEADY_WIND) & ~np.isnan(turn)].astype(np.float32)
    turning = complex(np.cos(turn).sum(), np.sin(turn).sum())
    last, has_wind = int(recorded[-1]) if len(recorded) else None, bool(np.isfinite(periods.wind_speed).any())
    return Agreement(winds * (own.seconds / 3600) @ winds.T, turning, last, has_wind)
