"""How sea states become load cases: production at each yaw error, and idling."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..loads.moments import WIND_SPEEDS
from ..loads.transfer import LoadModel
from ..metocean.record import MetoceanRecord
from ..structure import section_modulus
from .circumference import BEARINGS


@dataclass(frozen=True)
class Duty:
    """The rows of a record that spend time in production, or idling."""

    operating: bool
    rows: Array
    seconds: Array
    """Of each row, at each of the yaw errors."""
    yaw: Array
    """Radians."""
    waves: Array
    """(rows, yaw): the waves' direction from the rotor's axis, in radians."""
    points: Array
    """(rows, yaw, POINTS): each point's bearing from the rotor's axis, in radians."""


@dataclass(frozen=True)
class FatigueModel:
    """All that the stress cycles depend on, besides the sea states."""

    loads: LoadModel
    wind_std: Array
    """Turbulence in m/s at each of `moments.WIND_SPEEDS`."""
    availability: float
    yaw_errors: Array
    sections: Array
    """Heights, the mudline first."""

    @property
    def section_moduli(self) -> Array:
        return section_modulus(*self.loads.structure.section(self.sections))

    def at_mudline(self) -> "FatigueModel":
        return replace(self, sections=self.sections[:1])

    def operates(self, wind_speed: Array) -> Array:
        return self.loads.rotor.operates(wind_speed) if self.loads.rotor else np.zeros(len(wind_speed), bool)

    def own_turbulence(self, states: MetoceanRecord, rows: Array) -> Array | None:
        """Of these rows, with the site's where one has none; or None, if the record has no such column."""
        if states.wind_std is None:
            return None
        own = states.wind_std[rows]
        return np.where(np.isnan(own), np.interp(states["wind_speed"][rows], WIND_SPEEDS, self.wind_std), own)

    def duties(self, states: MetoceanRecord) -> Iterator[Duty]:
        """An idling rotor faces the wind."""
        available = self.availability if states.producing is None else states.producing
        production = available * self.operates(states["wind_speed"])
        for operating, share, yaw in (
            (False, 1 - production, np.zeros(1)),
            (True, production, self.yaw_errors),
        ):
            rows = np.flatnonzero(share)
            if len(rows):
                axis = states["wind_direction"][rows, None] + yaw
                points = np.concatenate([BEARINGS - axis[..., None], np.zeros((*axis.shape, 1))], axis=-1)
                waves = states["wave_direction"][rows, None] - axis
                seconds = 3600 * (states.hours * share)[rows] / len(yaw)
                yield Duty(operating, rows, seconds, np.radians(yaw), np.radians(waves), np.radians(points))
