"""The rotor as one inertia under its controller, laid out for the compiled loops, and run on a fixed hub."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .bending import MeanState, blades, flap_constants
from .blades import gust_response
from .controller import WINDS, Controller, torque_curve
from .performance import INFLOW_STEP, LEAST_PITCH, PITCH_STEP
from .rotor import Drive
from .sampling import SPAN

_RUN_UP = 1500  # steps


class Axes(NamedTuple):
    """What turns a state into a place in the tables."""

    radius: float = 1.0
    per_inflow: float = 1.0
    least_pitch: float = LEAST_PITCH
    per_pitch: float = 1 / PITCH_STEP
    per_wind: float = float(1 / WINDS[1])


class Drivetrain(NamedTuple):
    control: Controller
    table: Array
    schedules: Array
    """Rows by pitch (the two gains), by wind (least pitch, thrust's scale, its offset), by speed (torque)."""
    axes: Axes
    state: Array


NO_DRIVETRAIN = Drivetrain(
    Controller(*(kind() for kind in Controller.__annotations__.values())),
    np.zeros((2, 2, 2)),
    np.zeros((6, 2)),
    Axes(),
    np.zeros(10),
)
"""Stands in where no rotor turns."""


def drivetrain(drive: Drive, wind: float) -> Drivetrain:
    """In the steady state of this `wind`."""
    control, radius = drive.control, drive.diameter / 2
    gains = np.pad(drive.gains, ((0, 0), (0, len(WINDS) - drive.gains.shape[1])), "edge")
    curve = torque_curve(control, np.linspace(0, control.rated_speed, len(WINDS)))
    speed, pitch = (np.interp(wind, WINDS, each) for each in drive.steady)
    torque = np.clip(drive.air.loads(wind, speed, pitch)[1], 0, control.rated_torque)
    return Drivetrain(
        control=control,
        table=drive.air.table,
        schedules=np.vstack([gains, drive.least_pitch, drive.thrust_scale, drive.thrust_offset, curve]),
        axes=Axes(radius, 1 / (radius * INFLOW_STEP)),
        state=np.array([speed, pitch, torque, speed, 0, pitch, torque, wind, 0, pitch], float),
    )


def usual_step(control: Controller) -> float:
    """In s: a 25th of a turn."""
    return 0.25 / control.rated_speed


def substeps(control: Controller, time_step: float) -> int:
    """How finely to cut a step for the controller to act as if it were continuous."""
    return math.ceil(time_step / min(usual_step(control), 0.35 / control.filter_frequency) - 1e-9)


def simulate_rotor(drive: Drive, wind: Array, time_step: float) -> Array:
    """Rows of thrust, generator torque, speed and pitch on a fixed hub, in a periodic average `wind`."""
    from .kernel import run_on_fixed_hub  # numba is imported only when something is simulated

    some = wind[:: max(len(wind) // 256, 1)]
    guess = mean_state(drive, some, *(np.interp(some, WINDS, each) for each in drive.steady))
    run_up = min(_RUN_UP, len(wind))
    train, flap = drivetrain(drive, float(wind[-run_up])), flap_constants(blades(drive, guess))
    return run_on_fixed_hub(
        *train, flap, wind.astype(np.float32), float(time_step), substeps(drive.control, time_step), run_up
    )


def mean_state(drive: Drive, wind: Array, speed: Array, pitch: Array) -> MeanState:
    by_wind, by_speed, _ = drive.air.slopes(wind, speed, pitch)
    scale = np.interp(wind, WINDS, drive.thrust_scale)
    inflow = float(wind.mean() / speed.mean()) / (drive.diameter / 2)
    return MeanState(
        wind=float(wind.mean()),
        speed=float(speed.mean()),
        pitch=float(pitch.mean()),
        thrust_by_wind=max(float((scale * by_wind[0]).mean()), 1e-6),
        thrust_by_speed=float((scale * by_speed[0]).mean()),
        torque_by_wind=float(by_wind[1].mean()),
        torque_by_speed=float(by_speed[1].mean()),
        gust_shapes=gust_response(
            SPAN, max(inflow * drive.quickness, 0.06), float(pitch.mean()) * drive.quickness
        ),
    )
