"""Turbulent wind on the tower and the rotor, from the spectra that the frequency-domain model uses.

Three blades feel a wind field as three series: their mean, and the parts that vary as the cosine and the
sine of a blade's azimuth. Each is drawn from its own spectrum, so no field of wind is ever built.
"""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..bending import SIDE, THRUST, TILT
from ..blades import Blade
from ..gusts import COMPONENTS, component_ratio, in_step_spectrum, tower_spectrum, uneven_spectrum
from ..rotor import Rotor
from ..rotor_loads import Production
from ..sampling import FREQUENCIES, HIGHEST_FREQUENCY, harmonic_spectrum
from ..synthesis import Clock
from ..wind import average_over_rotor
from .case import Case
from .model import Model

_HIGHEST_GUST = 2.0  # Hz
_THIRDS = np.array([0, 1, 2]) / 3


@dataclass(frozen=True)
class Air:
    """Series in single precision. Those that the rotor's state does not have are empty."""

    gust: Array
    """(2, time): on the tower, along and across the wind."""
    production: Array = field(default_factory=partial(np.zeros, (5, 0), np.float32))
    """A turning rotor's average wind; and the thrust, side force, tilt and roll of all other gusts."""
    blade_wind: Array = field(default_factory=partial(np.zeros, (3, 3, 0), np.float32))
    """Of a parked rotor: fore-aft, sideways and up, at each blade."""
    blade_moment: Array = field(default_factory=partial(np.zeros, (3, 1)))
    """The part of each blade's root moment that the time loop does not find."""


def air(model: Model, case: Case, turning: Production | None, clock: Clock, generator: Generator) -> Air:
    rotor, blade = model.rotor, model.blade
    if not (rotor and blade):
        return Air(np.zeros((2, clock.samples), np.float32))
    f = clock.frequencies(_HIGHEST_GUST)
    # The spectra are smooth, and costly at every frequency of an hour.
    grid = np.geomspace(f[0], f[-1], 120)
    disc = grid, case.wind_speed, rotor.hub_height, rotor.diameter
    spectra = {
        "average": harmonic_spectrum(*disc),
        "passing": in_step_spectrum(*disc),
        "uneven": uneven_spectrum(*disc),
        "tower": tower_spectrum(*disc, model.structure.z[-1]),
    }
    variance = [case.wind_std**2 * component_ratio(*disc[:3], name) for name in COMPONENTS]

    def draw(part: str, component: int = 0) -> Array:
        # The slow gusts carry most of the variance, which the case prescribes.
        spectrum = np.interp(f, grid, variance[component] * spectra[part])
        return clock.amplitudes(spectrum, generator, exact=part == "average")

    average = [draw("average", 0), draw("average", 1)]
    gust = clock.series(np.array([average[0] + draw("tower", 0), average[1] + draw("tower", 1)]))
    if turning:
        mean = case.wind_speed * average_over_rotor(model.shear_exponent, rotor.hub_height, rotor.diameter)
        wind = np.float32(mean) + clock.series(average[0])
        return _production(turning, rotor.drive.shaft_tilt, case, clock, generator, gust, wind)
    average.append(draw("average", 2))
    parts = [[average[c] + draw("passing", c), draw("uneven", c), draw("uneven", c)] for c in range(3)]
    return _parked(model, rotor, blade, case, gust, clock.series(np.array(parts)))


def _production(
    rotor: Production,
    shaft_tilt: float,
    case: Case,
    clock: Clock,
    generator: Generator,
    gust: Array,
    wind: Array,
) -> Air:
    f = clock.frequencies(HIGHEST_FREQUENCY)
    # The structure takes a load as straight between two steps, which blunts its quickest parts by this much.
    sharpened = case.wind_std**2 * rotor.passing / np.sinc(np.minimum(FREQUENCIES * clock.step, 0.3)) ** 4
    spectra = [np.interp(f, FREQUENCIES, each) for each in sharpened]
    drawn = [clock.amplitudes(spectra[part], generator) for part in (THRUST, SIDE, TILT, TILT)]
    thrust, side_force, tilting, yawing = clock.series(np.array(drawn))

    turns = np.arange(clock.samples) * (clock.step * rotor.blade.speed / (2 * np.pi)) + case.azimuth / 360
    azimuth = (2 * np.pi * (turns - np.floor(turns))).astype(np.float32)
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    tilt_of_pitch_error, force_of_imbalance = rotor.imbalance.tolist()
    side_force += float(rotor.loads.mean[1, 0]) + force_of_imbalance * sin
    tilting += float(rotor.loads.mean[0, 1]) + tilt_of_pitch_error * cos
    yawing += tilt_of_pitch_error * sin
    apart = 2 * np.pi * _THIRDS
    to_blades = (2 / 3 * np.column_stack([np.cos(apart), np.sin(apart)])).astype(np.float32)
    return Air(
        gust,
        production=np.array([wind, thrust, side_force, tilting, np.float32(np.sin(shaft_tilt)) * yawing]),
        blade_moment=to_blades @ np.array([tilting * cos + yawing * sin, yawing * cos - tilting * sin]),
    )


def _parked(model: Model, rotor: Rotor, blade: Blade, case: Case, gust: Array, parts: Array) -> Air:
    azimuth = 2 * np.pi * (case.azimuth / 360 + _THIRDS)
    wind = np.column_stack([np.ones(3), 2 * np.cos(azimuth), 2 * np.sin(azimuth)]).astype(np.float32) @ parts
    height = np.maximum(1 + rotor.diameter / 4 * np.cos(azimuth) / rotor.hub_height, 0.1)
    wind[0] += (case.wind_speed * height**model.shear_exponent).astype(np.float32)[:, None]
    cos, sin = np.cos(np.radians(case.yaw_error)).item(), np.sin(np.radians(case.yaw_error)).item()
    wind[0], wind[1] = wind[0] * cos + wind[1] * sin, wind[1] * cos - wind[0] * sin
    # Feathered, a blade carries its weight flapwise.
    return Air(gust, blade_wind=wind, blade_moment=blade.weight_moment * np.sin(azimuth)[:, None])
