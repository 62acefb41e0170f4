"""How sea states become load cases: production at each yaw error, and idling."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array
from ..loads.moments import WIND_SPEEDS
from ..loads.response import yaw_factor
from ..loads.transfer import LoadModel
from ..loads.wakes import Wakes, added_std
from ..metocean.record import MetoceanRecord
from ..metocean.seas import SeaModel, WaveSystem, heading_shares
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
    axis: Array
    """(rows, yaw): the bearing of the rotor's axis, in radians."""
    points: Array
    """(rows, yaw, POINTS): each point's bearing from the rotor's axis, in radians."""

    def select(self, part: slice) -> "Duty":
        return Duty(
            self.operating, self.rows[part], self.seconds[part], self.yaw, self.axis[part], self.points[part]
        )

    def heading(self, waves: WaveSystem) -> Array:
        """(rows, yaw): their direction from the rotor's axis, in radians."""
        return np.radians(waves.direction[self.rows, None]) - self.axis

    def shares(self, systems: list[WaveSystem], precision: type = float) -> Array:
        """(rows, yaw, parts, POINTS): three parts of each wave system's moments, and two of the wind's.

        A point's stress is cos × fore-aft + sin × side-side, so its moments are the parts' sum by these.
        """
        points = self.points.astype(precision)
        cos, sin = np.cos(points), np.sin(points)
        products, shares = (cos**2, sin**2, 2 * cos * sin), []
        for system in systems:
            headed = heading_shares(self.heading(system).astype(precision)[..., None], system.along)
            shares += [product * share for product, share in zip(products, headed, strict=True)]
        yawed = yaw_factor(self.yaw).astype(precision)[:, None]
        return np.stack([*shares, products[0] * yawed, products[1]], axis=2)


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
    wakes: Wakes | None = None
    seas: SeaModel = field(default_factory=SeaModel)

    @property
    def section_moduli(self) -> Array:
        return section_modulus(*self.loads.structure.section(self.sections))

    def at_mudline(self) -> "FatigueModel":
        return replace(self, sections=self.sections[:1])

    def operates(self, wind_speed: Array) -> Array:
        return self.loads.rotor.operates(wind_speed) if self.loads.rotor else np.zeros(len(wind_speed), bool)

    @property
    def strongest_std(self) -> Array | None:
        """As `wind_std`, in the nearest neighbour's wake."""
        if self.wakes is None or self.loads.rotor is None:
            return None
        return np.hypot(self.wind_std, added_std(self.loads.rotor, WIND_SPEEDS, self.wakes.distances.min()))

    def in_wakes(self, states: MetoceanRecord) -> MetoceanRecord:
        """With a `wind_std` in every row, unless the site's holds in all.

        Without wind directions all are equally likely, and a row becomes one for each strength of wake.
        """
        if self.wakes is None:
            return states if states.wind_std is None else self.behind(states, np.inf)
        if not states.wind_direction_assumed or states.wind_std is not None:
            return self.behind(states, self.wakes.upwind(states["wind_direction"]))
        distances, shares = self.wakes.shares()
        row, wake = np.divmod(np.arange(len(states) * len(shares)), len(shares))
        split = replace(states.select(row), hours=states.hours[row] * shares[wake])
        return self.behind(split, distances[wake])

    def behind(self, states: MetoceanRecord, distance: Array | float) -> MetoceanRecord:
        """So many rotor diameters behind a neighbour. A row's own turbulence already holds any wake."""
        speed = states["wind_speed"]
        std = np.interp(speed, WIND_SPEEDS, self.wind_std)
        if rotor := self.loads.rotor:
            std = np.hypot(std, np.where(rotor.operates(speed), added_std(rotor, speed, distance), 0))
        own = states.wind_std
        return replace(states, wind_std=std if own is None else np.where(np.isnan(own), std, own))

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
                seconds = 3600 * (states.hours * share)[rows] / len(yaw)
                yield Duty(operating, rows, seconds, np.radians(yaw), np.radians(axis), np.radians(points))
