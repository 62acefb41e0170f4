"""A turbine's torque and pitch control: its settings, its steady states, and the usual rule to tune it.

There are two torque laws. `curve` is that of Jonkman et al., *Definition of a 5-MW reference wind turbine
for offshore system development*; `tracking` is that of Abbas et al., *A reference open-source controller
for fixed and floating offshore wind turbines* (ROSCO). All speeds and torques are on the rotor's shaft.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .performance import PITCHES, Aerodynamics

WINDS = 0.25 * np.arange(161)
"""In m/s: where schedules by wind speed are held."""

_RAMP = 1.3  # the speed at which the torque joins its parabola, over the lowest
_SLIP, _FULL_TORQUE = 0.1, 0.99  # the generator's slip, up to this share of rated speed


class Controller(NamedTuple):
    """A tuple of numbers, as the compiled loops take it. Angles are in radians and speeds in rad/s."""

    inertia: float
    """Of rotor and generator, in kg m²."""
    min_speed: float
    rated_speed: float
    rated_torque: float
    speed_ratio: float
    """The tip-speed ratio to hold below rated wind."""
    parabola: float
    """Torque per squared speed, at that ratio."""
    tracking: bool
    constant_power: bool
    torque_proportional: float
    torque_integral: float
    filter_frequency: float
    filter_damping: float
    """Zero for a filter of first order."""
    wind_filter: float
    """Corner of the filter on the estimated wind."""
    pitch_rate: float


def torque_curve(control: Controller, speed: Array) -> Array:
    """The generator's torque below rated wind: a ramp from the lowest speed, a parabola, then its slip."""
    full = _FULL_TORQUE * control.rated_speed
    joint = min(_RAMP * control.min_speed, full)
    start = min(control.min_speed, joint / (1 + _SLIP))
    ramp = control.parabola * joint**2 * (speed - start) / (joint - start)
    slip = control.rated_torque * (speed / full * (1 + _SLIP) - 1) / _SLIP
    rising = np.where(speed < joint, ramp, control.parabola * speed**2)
    return np.clip(np.maximum(rising, slip), 0, control.rated_torque)


def steady_states(air: Aerodynamics, control: Controller, least_pitch: Array) -> tuple[Array, Array]:
    """Speed and pitch at each of `WINDS`."""
    wind = WINDS[:, None]
    speeds = np.linspace(min(control.min_speed, 0.85 * control.rated_speed), control.rated_speed, 41)
    if control.tracking:
        speed = np.clip(control.speed_ratio * WINDS / air.radius, control.min_speed, control.rated_speed)
    else:
        surplus = air.loads(wind, speeds, least_pitch[:, None])[1] - torque_curve(control, speeds)
        speed = _last_fall(speeds, surplus)
    pitch = _last_fall(PITCHES, air.loads(wind, control.rated_speed, PITCHES)[1] - control.rated_torque)
    return np.where(pitch > least_pitch, control.rated_speed, speed), np.maximum(pitch, least_pitch)


def shaving_pitch(air: Aerodynamics, speed: Array, pitch: Array, share: float) -> Array:
    """The pitch at each of `WINDS` that holds the thrust to this `share` of its peak in the steady states."""
    most = share * air.loads(WINDS, speed, pitch)[0].max()
    return _last_fall(PITCHES, air.loads(WINDS[:, None], speed[:, None], PITCHES)[0] - most)


def pitch_gains(
    air: Aerodynamics, control: Controller, least: Array, frequency: float, damping: float
) -> Array:
    """(2, PITCHES): the proportional and integral gains that give the speed this frequency and damping.

    The torque's slopes above rated wind are fitted by lines. That by pitch all but vanishes at rated wind,
    so the gains rise fourfold at most, as in both reference turbines' controllers.
    """
    pitch = steady_states(air, control, least)[1]
    above = np.flatnonzero(pitch > least)
    if len(above) < 3:
        raise ValueError(f"the rotor does not reach its rated torque below {WINDS[-3]:g} m/s")
    above = above[: max(above[0], 3)]  # up to twice the rated wind
    wind, pitch = WINDS[above], pitch[above]
    _, by_speed, by_pitch = air.slopes(wind, control.rated_speed, pitch)[:, 1]
    held = np.clip(PITCHES, pitch.min(), pitch.max())
    braking, sensitivity = (np.polyval(np.polyfit(pitch, -each, 1), held) for each in (by_speed, by_pitch))
    proportional = np.maximum(2 * damping * frequency * control.inertia - braking, 0)
    integral = np.full(len(PITCHES), frequency**2 * control.inertia)
    return np.array([proportional, integral]) / np.maximum(sensitivity, sensitivity.max() / 4)


def _last_fall(grid: Array, values: Array) -> Array:
    """Where each row of `values` last falls through zero: the grid's start if it is never above."""
    above = values > 0
    i = np.minimum(len(grid) - 1 - above[:, ::-1].argmax(axis=1), len(grid) - 2)
    left, right = values[np.arange(len(i)), i], values[np.arange(len(i)), i + 1]
    share = np.divide(left, left - right, out=np.ones(len(i)), where=(left > 0) & (right <= 0))
    return np.where(above.any(axis=1), grid[i] + share * (grid[i + 1] - grid[i]), grid[0])
