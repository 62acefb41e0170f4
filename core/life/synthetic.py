"""Generated SCADA for a site's record. It describes no real turbine."""

import numpy as np

from .scada import CHANNELS, Readings
from .states import Seas

_DAY = 86_400


def synthetic_readings(seas: Seas, operates: tuple[float, float], turbine: int, seed: int) -> Readings:
    """A row for each of the record's. A turbine stops more than the one before, and 2% of days are lost."""
    day = (seas.start - seas.start[0]) // _DAY
    by_day = np.random.default_rng([seed, turbine, 0]).random((day[-1] + 1, 2))[day]
    scatter = np.random.default_rng([seed, turbine, 1]).standard_normal(len(day))
    values = {
        "seconds": seas.end - seas.start,
        "wind_speed": (speed := seas.rows["wind_speed"] * (1 + 0.03 * scatter)),
        "wind_direction": seas.rows["wind_direction"],
        "generating": (speed >= operates[0])
        & (speed <= operates[1])
        & (by_day[:, 0] > 0.02 + 0.1 * (turbine % 5)),
    }
    rows = np.array([values.get(name, np.full(len(day), np.nan)) for name in CHANNELS], np.float32)
    kept = (by_day[:, 1] > 0.02) | (day == day[-1])
    return Readings(seas.start[kept], rows[:, kept])
