"""The compiled time loops: the rotor under its controller, and the structure that carries it.

They share one file because numba's cache notices an edit only in a function's own.
"""

import math
from typing import Any

import numpy as np
from numba import njit

from ..arrays import Array

# Named tuples of `controller` and `drivetrain`, which import this file.
Controller = Axes = Any

# The rotor's state, and the rows of its schedules, as `drivetrain` lays them out.
_SPEED, _PITCH, _TORQUE, _MEASURED, _MEASURED_RATE, _PITCH_SUM, _TORQUE_SUM, _WIND, _SHIFT = range(9)
_SCHEDULED = 9  # the pitch that the gains are read at
_GAINS, _LEAST_PITCH, _SCALE, _OFFSET, _CURVE = 0, 2, 3, 4, 5

_SWITCH = math.radians(1)  # above this pitch the generator holds its rating
_MOST_TORQUE = 1.1  # over rated, at constant power
# ROSCO's set point smoother, which keeps the two loops apart: shifts of speed by pitch and by missing power.
_BY_PITCH, _BY_POWER, _SMOOTHING = 1 / math.radians(30), 0.001, 0.6283


@njit(cache=True, fastmath=True, error_model="numpy", inline="always")
def _read(rows: Array, row: int, position: float) -> float:
    position = min(max(position, 0.0), rows.shape[1] - 1.001)
    i = int(position)
    return rows[row, i] + (position - i) * (rows[row, i + 1] - rows[row, i])


@njit(cache=True, fastmath=True, error_model="numpy", inline="always")
def _aerodynamic(table: Array, rows: Array, axes: Axes, state: Array, wind: float) -> tuple[float, float]:
    """Thrust and torque."""
    speed = state[_SPEED]
    x, y = max(wind, 0.0) * axes.per_inflow / speed, (state[_PITCH] - axes.least_pitch) * axes.per_pitch
    i, j = max(min(int(x), table.shape[0] - 2), 0), max(min(int(y), table.shape[1] - 2), 0)
    x, y = x - i, y - j
    a, b, c, d = (1 - x) * (1 - y), (1 - x) * y, x * (1 - y), x * y
    thrust = a * table[i, j, 0] + b * table[i, j + 1, 0] + c * table[i + 1, j, 0] + d * table[i + 1, j + 1, 0]
    torque = a * table[i, j, 1] + b * table[i, j + 1, 1] + c * table[i + 1, j, 1] + d * table[i + 1, j + 1, 1]
    slow = state[_WIND] * axes.per_wind
    return speed**2 * thrust * _read(rows, _SCALE, slow) + _read(rows, _OFFSET, slow), speed**2 * torque


@njit(cache=True, fastmath=True, error_model="numpy", inline="always")
def _advance(
    c: Controller, rows: Array, axes: Axes, state: Array, wind: float, torque: float, h: float
) -> None:
    """Step the speed and the controller by `h` s under the aerodynamic `torque`."""
    before, was_measured = state[_SPEED], state[_MEASURED]
    state[_SPEED] = max(before + h / c.inertia * (torque - state[_TORQUE]), 0.3 * c.min_speed)
    corner = c.filter_frequency * h
    if c.filter_damping > 0:
        drag = c.filter_damping * corner
        pull = corner * c.filter_frequency * ((before + state[_SPEED]) / 2 - was_measured)
        state[_MEASURED_RATE] = (state[_MEASURED_RATE] * (1 - drag) + pull) * (1 / (1 + drag))
        state[_MEASURED] += h * state[_MEASURED_RATE]
    else:
        state[_MEASURED] += (state[_SPEED] - was_measured) * (corner / (1 + corner / 2))
    measured, pitch = state[_MEASURED], state[_PITCH]
    midway = (measured + was_measured) / 2
    state[_WIND] += (wind - state[_WIND]) * (h * c.wind_filter / (1 + h * c.wind_filter / 2))
    least = _read(rows, _LEAST_PITCH, state[_WIND] * axes.per_wind)

    full, target = c.rated_torque, c.rated_speed
    if c.constant_power:
        full *= min(c.rated_speed / measured, _MOST_TORQUE)
    if c.tracking:
        missing = 1 - state[_TORQUE] * measured * (1 / (c.rated_torque * c.rated_speed))
        shift = c.rated_speed * (_BY_PITCH * (pitch - least) - _BY_POWER * missing)
        state[_SHIFT] += (shift - state[_SHIFT]) * (h * _SMOOTHING)
        target -= min(state[_SHIFT], 0.0)
        wanted = min(c.speed_ratio / axes.radius * state[_WIND], c.rated_speed) - max(state[_SHIFT], 0.0)
        wanted = max(wanted, min(c.min_speed, c.rated_speed - state[_SHIFT]))
        state[_TORQUE_SUM] = min(max(state[_TORQUE_SUM] + h * c.torque_integral * (midway - wanted), 0), full)
        state[_TORQUE] = min(max(state[_TORQUE_SUM] + c.torque_proportional * (measured - wanted), 0), full)
    elif measured >= c.rated_speed or pitch >= least + _SWITCH:
        state[_TORQUE] = full
    else:
        state[_TORQUE] = _read(rows, _CURVE, measured * ((rows.shape[1] - 1) / c.rated_speed))

    was_proportional = _read(rows, _GAINS, (state[_SCHEDULED] - axes.least_pitch) * axes.per_pitch)
    state[_SCHEDULED] += (pitch - state[_SCHEDULED]) * (corner / 4 if c.tracking else 1.0)
    position = (state[_SCHEDULED] - axes.least_pitch) * axes.per_pitch
    proportional = _read(rows, _GAINS, position)
    held = state[_PITCH_SUM] + h * _read(rows, _GAINS + 1, position) * (midway - target)
    if not c.tracking:
        # Its gains are for changes of pitch. Else a falling pitch would raise them, and so fall further.
        held += (was_proportional - proportional) * (was_measured - target)
    state[_PITCH_SUM] = held = min(max(held, least), math.pi / 2)
    asked = max(held + proportional * (measured - target), least)
    state[_PITCH] = min(max(asked, pitch - h * c.pitch_rate), pitch + h * c.pitch_rate)


@njit(cache=True, fastmath=True, error_model="numpy", nogil=True)
def run_on_fixed_hub(
    control: Controller,
    table: Array,
    rows: Array,
    axes: Axes,
    state: Array,
    flap: Array,
    wind: Array,
    time_step: float,
    substeps: int,
    run_up: int,
) -> Array:
    """Rows of the hub's thrust, the generator's torque, speed and pitch in a periodic rotor-averaged `wind`.

    The blades flap together in their first mode. `flap` holds that mode's mass, damping and stiffness, its
    shares of a gust's thrust and of the rest, its first moment of mass, and the thrust's slope.
    """
    mass, damping, stiffness, share, outboard, moment, slope = flap
    h = time_step / substeps
    yielding = 1 / (mass + h / 2 * damping + h * h / 4 * stiffness)
    out = np.zeros((4, len(wind)), np.float32)
    rate = acceleration = 0.0
    thrust = _aerodynamic(table, rows, axes, state, state[_WIND])[0]
    deflection = (outboard * thrust - (outboard - share) * slope * state[_WIND]) / stiffness
    for step in range(-run_up, len(wind)):
        out[0, step] = 0  # a negative step wraps around to the end of the period
        for _ in range(substeps):
            # Newmark's trapezoidal rule, about the motion that the last acceleration foretells.
            deflection += h * rate + h * h / 4 * acceleration
            rate += h / 2 * acceleration
            foretold = rate + h / 2 * acceleration
            felt = wind[step] - share * foretold
            thrust, torque = _aerodynamic(table, rows, axes, state, felt)
            thrust += slope * share * foretold  # that damping is taken implicitly
            force = outboard * thrust - (outboard - share) * slope * wind[step]
            acceleration = (force - damping * rate - stiffness * deflection) * yielding
            rate += h / 2 * acceleration
            deflection += h * h / 4 * acceleration
            out[0, step] += (thrust - slope * share * rate - moment * acceleration) * (1 / substeps)
            out[1, step], out[2, step], out[3, step] = state[_TORQUE], state[_SPEED], state[_PITCH]
            _advance(control, rows, axes, state, felt, torque, h)
    return out


@njit(cache=True, fastmath=True, error_model="numpy", nogil=True)
def integrate(
    steps: int,
    run_up: int,
    time_step: float,
    counts: Array,  # (2,): the modes in each direction
    poles: Array,  # (2, modes): λ
    inputs: Array,  # (2, 2 × modes, loads): real and imaginary parts in turn
    shapes: Array,  # (2, 2 × modes, loads)
    effects: Array,  # (2, outputs, loads + 2 × modes)
    levels: Array,
    drag: Array,
    sea: Array,  # (1 + 2 × levels in water, samples)
    wave_heading: Array,
    current: float,
    stretch: float,  # 1/depth with Wheeler stretching, else 0
    mean_wind: Array,  # at each level
    wind_heading: Array,
    gust: Array,  # (2, samples): along and across the wind
    production: Array,  # (5, samples): average wind, sampled thrust, side force, tilt, roll; empty if parked
    control: Controller,
    table: Array,
    rows: Array,
    axes: Axes,
    rotor_state: Array,
    substeps: int,
    slope: float,  # of the thrust, which the modes' damping holds already
    facing: float,  # what a yaw error leaves of the thrust
    blade_wind: Array,  # (3 components, 3 blades, samples); empty unless it is parked
    blade_azimuth: Array,  # (2, 3): cosines and sines
    feathered: Array,  # (angles, 3), per squared velocity
    ground: Array,  # (2, steps), or empty
) -> tuple[Array, Array]:
    """Outputs (steps, 2, outputs), and (steps, 3) the thrust in production or else the blades' moments.

    Each mode is one complex number z, with ż = λz + Q, which is stepped exactly for a modal force Q that is
    linear within the step. The loads depend on the structure's velocity, which is predicted from the last Q.
    """
    modes, loads, outputs = poles.shape[1], shapes.shape[2], effects.shape[1]
    samples, wet, hub = sea.shape[1], sea.shape[0] // 2, len(levels) - 1
    decay = np.empty((2, modes), np.complex128)
    old, new, inverse = np.empty_like(decay), np.empty_like(decay), np.empty_like(decay)
    z, modal_force = np.zeros_like(decay), np.zeros_like(decay)
    for d in range(2):
        for m in range(counts[d]):
            inverse[d, m], decay[d, m] = 1 / poles[d, m], np.exp(poles[d, m] * time_step)
            new[d, m] = ((decay[d, m] - 1) * inverse[d, m] / time_step - 1) * inverse[d, m]
            old[d, m] = (decay[d, m] - 1) * inverse[d, m] - new[d, m]
    velocity = np.zeros((2, loads))
    state = np.zeros((2, loads + 2 * modes))  # the loads, then each mode's departure from its static value
    out, rotor = np.empty((steps, 2, outputs)), np.zeros((steps, 3))

    now = (samples * run_up - run_up) % samples
    for step in range(-run_up, steps):
        row = max(step, 0)
        for d in range(2):
            for j in range(loads):
                velocity[d, j] = state[d, j] = 0.0
            for m in range(counts[d]):
                z[d, m] = decay[d, m] * z[d, m] + old[d, m] * modal_force[d, m]
                rate = poles[d, m] * (z[d, m] + new[d, m] * modal_force[d, m]) + modal_force[d, m]
                for j in range(loads):
                    velocity[d, j] += rate.real * shapes[d, 2 * m, j] + rate.imag * shapes[d, 2 * m + 1, j]

        # Stretching moves each force with the surface; it is shared between the levels around it.
        growth = max(1 + stretch * sea[0, now], 0.0)
        below = 0
        for j in range(wet):
            flow = sea[1 + j, now] + current
            x, y = flow * wave_heading[0] - velocity[0, j], flow * wave_heading[1] - velocity[1, j]
            resistance, inertia = drag[j] * math.sqrt(x * x + y * y), sea[1 + wet + j, now]
            x = growth * (resistance * x + inertia * wave_heading[0])
            y = growth * (resistance * y + inertia * wave_heading[1])
            if stretch == 0:
                state[0, j], state[1, j] = x, y
                continue
            height = levels[j] * growth + (growth - 1) / stretch
            while below < hub - 1 and levels[below + 1] < height:
                below += 1
            upper = (height - levels[below]) / (levels[below + 1] - levels[below])
            state[0, below] += (1 - upper) * x
            state[1, below] += (1 - upper) * y
            state[0, below + 1] += upper * x
            state[1, below + 1] += upper * y

        for j in range(wet, hub):
            flow = mean_wind[j] + gust[0, now]
            x = flow * wind_heading[0] - gust[1, now] * wind_heading[1] - velocity[0, j]
            y = flow * wind_heading[1] + gust[1, now] * wind_heading[0] - velocity[1, j]
            resistance = drag[j] * math.sqrt(x * x + y * y)
            state[0, j] += resistance * x
            state[1, j] += resistance * y

        if production.size:
            felt, thrust = production[0, now] - velocity[0, hub + 3], 0.0
            state[1, hub + 1] = production[4, now] - rotor_state[_TORQUE]
            for _ in range(substeps):
                force, torque = _aerodynamic(table, rows, axes, rotor_state, felt)
                _advance(control, rows, axes, rotor_state, felt, torque, time_step / substeps)
                thrust += force / substeps
            rotor[row, 0] = facing * (thrust + production[1, now])
            state[0, hub + 3] = facing * slope * production[0, now]
            state[0, hub + 4] = facing * (thrust - slope * felt)
            state[0, hub] += facing * production[1, now]
            state[1, hub] += production[2, now]
            state[0, hub + 1] = production[3, now]
        elif blade_wind.size:
            mean_x = mean_y = 0.0
            for b in range(3):
                x, y = blade_wind[0, b, now] - velocity[0, hub], blade_wind[1, b, now] - velocity[1, hub]
                mean_x, mean_y = mean_x + x / 3, mean_y + y / 3
                # Only the flow across the span loads a blade.
                across = y * blade_azimuth[0, b] - blade_wind[2, b, now] * blade_azimuth[1, b]
                position = (math.atan2(across, x) / (2 * math.pi) + 0.5) * (len(feathered) - 1)
                i = min(max(int(position), 0), len(feathered) - 2)
                upper = (position - i) * (x * x + across * across)
                lower = x * x + across * across - upper
                state[0, hub] += lower * feathered[i, 0] + upper * feathered[i + 1, 0]
                state[1, hub] += (lower * feathered[i, 1] + upper * feathered[i + 1, 1]) * blade_azimuth[0, b]
                rotor[row, b] = lower * feathered[i, 2] + upper * feathered[i + 1, 2]
            resistance = drag[hub] * math.sqrt(mean_x * mean_x + mean_y * mean_y)
            state[0, hub] += resistance * mean_x
            state[1, hub] += resistance * mean_y

        for d in range(2):
            if ground.size and step >= 0:
                state[d, hub + 2] = ground[d, step]
            for m in range(counts[d]):
                real = imaginary = 0.0
                for j in range(loads):
                    real += inputs[d, 2 * m, j] * state[d, j]
                    imaginary += inputs[d, 2 * m + 1, j] * state[d, j]
                modal_force[d, m] = complex(real, imaginary)
                at_rest = -modal_force[d, m] * inverse[d, m]
                # The run-up starts at rest under its first loads.
                z[d, m] = at_rest if step == -run_up else z[d, m] + new[d, m] * modal_force[d, m]
                departure = z[d, m] - at_rest
                state[d, loads + 2 * m], state[d, loads + 2 * m + 1] = departure.real, departure.imag
            for k in range(outputs if step >= 0 else 0):
                total = 0.0
                for j in range(loads + 2 * counts[d]):
                    total += effects[d, k, j] * state[d, j]
                out[step, d, k] = total
        now = now + 1 if now + 1 < samples else 0
    return out, rotor
