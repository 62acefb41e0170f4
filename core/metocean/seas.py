"""The wave systems of each row: its total sea, or its wind sea and swell; long-crested or spread."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .record import MetoceanRecord

# How far the two parts' Hs may be from the total: a share of it, and metres for a file's rounding.
_MISMATCH = 0.1, 0.15


class WaveSystem(NamedTuple):
    """A JONSWAP spectrum for each row, independent of any other system."""

    hs: Array
    tp: Array
    direction: Array
    along: float
    """The share of the load's variance along `direction`. The rest is across it."""


@dataclass(frozen=True)
class SeaModel:
    """Spreading is the n of cosⁿ, or None for long crests."""

    two_spectra: bool = False
    spreading: float | None = None
    swell_spreading: float | None = None

    def systems(self, states: MetoceanRecord) -> list[WaveSystem]:
        """A row without usable parts has its total sea in place of the wind sea."""
        total = WaveSystem(states["hs"], states["tp"], states["wave_direction"], share_along(self.spreading))
        if not self.two_spectra:
            return [total]
        apart, sea, swell = has_two_seas(states), _part(states, "wind_sea"), _part(states, "swell")
        return [
            WaveSystem(
                np.where(apart, sea.hs, total.hs),
                np.where(apart, sea.tp, total.tp),
                np.where(apart, sea.direction, total.direction),
                total.along,
            ),
            swell._replace(hs=np.where(apart, swell.hs, 0), along=share_along(self.swell_spreading)),
        ]


def share_along(spreading: float | None) -> float:
    """Of the variance of the load on a round pile, for cosⁿ over 180°."""
    return 1.0 if spreading is None else (spreading + 1) / (spreading + 2)


def heading_shares(heading: Array, along: float) -> tuple[Array, Array, Array]:
    """The means of cos², sin² and cos sin over a system's directions, about a `heading` in radians."""
    cos, sin = (2 * along - 1) * np.cos(2 * heading), (2 * along - 1) * np.sin(2 * heading)
    return (1 + cos) / 2, (1 - cos) / 2, sin / 2


def has_two_seas(states: MetoceanRecord) -> Array:
    """The rows whose wind sea and swell, as far as they have periods, make up their total sea."""
    if any(
        each is None for each in (states.hs_wind_sea, states.tp_wind_sea, states.hs_swell, states.tp_swell)
    ):
        raise InputError(
            "`seas.two_spectra` needs the height and the peak period of both wind sea and swell, which "
            "together make up Hs, and `site.metocean` does not give them. Name them in its `columns`, as "
            "hs_wind_sea, tp_wind_sea, hs_swell and tp_swell; or remove the key."
        )
    together, total = np.hypot(_part(states, "wind_sea").hs, _part(states, "swell").hs), states["hs"]
    return (together > 0) & (np.abs(together - total) <= _MISMATCH[0] * total + _MISMATCH[1]) | (total == 0)


def _part(states: MetoceanRecord, name: str) -> WaveSystem:
    """Calm where it lacks a height or a period, and from the total sea's direction where it lacks its own."""
    hs, tp, own = states[f"hs_{name}"], states[f"tp_{name}"], getattr(states, f"direction_{name}")
    known, total = ~np.isnan(hs + tp), states["wave_direction"]
    direction = total if own is None else np.where(np.isnan(own), total, own)
    return WaveSystem(np.where(known, hs, 0), np.where(known, tp, states["tp"]), direction, 1.0)
