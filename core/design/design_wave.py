"""The design wave: Fenton's stream function, and Morison's load up to its surface."""

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..errors import ComputationError
from ..loads.waves import Morison, wave_number
from ..structure import GRAVITY, Structure

if TYPE_CHECKING:
    from raschii import FentonWave

HIGHEST_OVER_HS = 1.86
PERIOD_FACTORS = (11.1, 14.3)
"""The design wave's shortest and longest period, over √(Hs/g)."""

_ORDER, _CELLS, _PHASES = 10, 80, 61
# Shares of the breaking height. A steady wave ends a little below it, and the series converges below that.
_SOLVABLE = (0.85, 0.75, 0.6, 0.4)


@dataclass(frozen=True)
class DesignWave:
    """Arrays (phases, cells): the half period before the crest, and even cells from the seabed to it."""

    height: float
    period: float
    length: float
    breaks: bool
    """Whether the depth or the steepness limits its height."""
    z: Array
    """The cells' middles, from mean sea level."""
    wetted: Array
    """The length of each cell that is under water."""
    velocity: Array
    acceleration: Array
    surplus: float = 1.0
    """The factor on the loads of a wave so near breaking that a lower one had to be solved."""

    def loads(
        self, structure: Structure, morison: Morison, z: Array, current: float = 0.0
    ) -> tuple[Array, Array]:
        """The greatest moment and shear at the heights `z` of a rigid structure."""
        flow = self.velocity + current
        drag = morison.drag_coefficient * structure.drag_width(self.z) / 2 * flow * np.abs(flow)
        mass = morison.inertia_coefficient * np.pi / 4 * structure.wetted_diameter(self.z) ** 2
        force = self.surplus * structure.water_density * (drag + mass * self.acceleration) * self.wetted
        lever = np.maximum(self.z[:, None] - z, 0)
        return np.abs(force @ lever).max(axis=0), np.abs(force @ (lever > 0)).max(axis=0)


def breaking_height(period: float, depth: float) -> float:
    """By the depth, or by Miche's steepness."""
    k = float(wave_number(np.array(1 / period), depth))
    return min(0.78 * depth, 0.142 * 2 * math.pi / k * math.tanh(k * depth))


def highest_waves(hs: float, water_depth: float, levels: tuple[float, ...]) -> list[DesignWave]:
    """Of a sea state, at each still water level and at each end of the range of periods."""
    periods = [factor * math.sqrt(hs / GRAVITY) for factor in PERIOD_FACTORS] if hs > 0.1 else []
    return [
        design_wave(HIGHEST_OVER_HS * hs, period, water_depth, level)
        for level in levels
        for period in periods
    ]


def design_wave(height: float, period: float, water_depth: float, level: float = 0.0) -> DesignWave:
    """No higher than breaking allows, on still water `level` above mean sea level."""
    depth = water_depth + level
    limit = breaking_height(period, depth)
    wanted = min(height, limit)
    wave = _highest_solvable(wanted, period, depth, limit)
    time = np.linspace(-wave.period / 2, 0, _PHASES)
    surface = np.ravel(wave.surface_elevation(0.0, time))
    cell = surface.max() / _CELLS
    above_bed = cell * (np.arange(_CELLS) + 0.5)
    velocity, acceleration = (
        np.asarray(of(0 * above_bed, above_bed, time, all_points_wet=True))[..., 0].astype(np.float32)
        for of in (wave.velocity, wave.acceleration)
    )
    return DesignWave(
        height=wanted,
        period=period,
        length=float(wave.length),
        breaks=height > limit,
        z=above_bed - water_depth,
        wetted=np.clip(surface[:, None] - above_bed + cell / 2, 0, cell).astype(np.float32),
        velocity=velocity,
        acceleration=acceleration,
        surplus=(wanted / wave.height) ** 2,
    )


def _highest_solvable(height: float, period: float, depth: float, limit: float) -> "FentonWave":
    from raschii import NonConvergenceError

    for share in _SOLVABLE:
        try:
            with np.errstate(all="ignore"):
                return _of_period(min(height, share * limit), period, depth)
        except (NonConvergenceError, np.linalg.LinAlgError):
            continue
    raise ComputationError(
        f"No stream function wave of {height:.3g} m and {period:.3g} s was found in {depth:g} m of water."
    )


@cache
def _of_period(height: float, period: float, depth: float) -> "FentonWave":
    """By secants on the length. raschii's own search for it takes twenty times as long."""
    from raschii import FentonWave, NonConvergenceError

    length, power, last = 1.06 * 2 * math.pi / float(wave_number(np.array(1 / period), depth)), 1.4, None
    for _ in range(12):
        wave = FentonWave(height, depth, length, N=_ORDER, g=GRAVITY, relax=1.0, maxiter=30, num_steps=3)
        if abs(wave.period / period - 1) < 3e-4:
            return wave
        if last is not None:
            power = math.log(length / last.length) / math.log(wave.period / last.period)
        length, last = length * (period / wave.period) ** power, wave
    raise NonConvergenceError("the length did not settle")
