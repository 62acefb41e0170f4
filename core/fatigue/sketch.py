"""Each row's damage within a few percent, at a tenth of the cost: the guide by which a record is sampled.

It is the load model itself at a few sections and one yaw error. Rows of like wind share the rotor's damping
and the waves' drag, and rows of like period and steepness share the shape of their spectrum.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..loads.moments import ORDERS, WIND_SPEEDS, MomentTables
from ..loads.response import wave_amplitudes
from ..loads.waves import jonswap
from ..metocean.record import MetoceanRecord
from ..metocean.seas import WaveSystem
from .circumference import POINTS
from .load_cases import Duty, FatigueModel
from .spectral import Estimator, damage_rates

# Where the sections lie in the order of height: the lowest, two between, and the top.
_SECTIONS = np.array([0, 0.27, 0.64, 1])
_CHUNK = 1024


def sketched_damage(
    model: FatigueModel, tables: MomentTables, record: MetoceanRecord, estimator: Estimator
) -> Array:
    """(rows, slope 3 or 5, places, POINTS), each column in a unit of its own.

    The places are some sections from the lowest up, and then the lowest again for the time spent idling.
    """
    chosen = np.argsort(model.sections)[np.unique(np.rint(_SECTIONS * (len(model.sections) - 1)).astype(int))]
    tables, to_stress = (
        tables.at(chosen),
        np.tile(model.section_moduli[chosen] ** -2, len(ORDERS)).astype(np.float32),
    )
    model = replace(model, yaw_errors=model.yaw_errors.mean(keepdims=True))
    states = model.in_wakes(record)
    systems = model.seas.systems(states)
    shapes = [_shapes(each, tables) for each in systems]
    damage = np.zeros((len(states), 2, len(chosen) + 1, POINTS), np.float32)
    for duty in model.duties(states):
        speed = states["wind_speed"][duty.rows]
        std = None if states.wind_std is None else states.wind_std[duty.rows]
        seas = [
            (unit, which[duty.rows], each.hs[duty.rows])
            for (unit, which), each in zip(shapes, systems, strict=True)
        ]
        waves = _wave_moments(tables, duty, speed, std, seas)
        for start in range(0, len(speed), _CHUNK):
            part = slice(start, start + _CHUNK)
            some = duty.select(part)
            wind = tables.wind_moments(speed[part], duty.operating, None if std is None else std[part])
            parts = np.concatenate([*waves[:, part], wind], axis=1, dtype=np.float32)
            parts = parts.reshape(*parts.shape[:2], -1) * to_stress
            moments = parts.swapaxes(1, 2) @ some.shares(systems, np.float32)[:, 0]
            done = damage_rates(moments.reshape(len(parts), len(ORDERS), -1), some.seconds, estimator)
            done = done.reshape(len(parts), 2, -1, POINTS)
            damage[some.rows, :, :-1] += done
            if not duty.operating:
                damage[some.rows, :, -1] = done[:, :, 0]
    if len(states) == len(record):
        return damage
    return damage.reshape(len(record), -1, *damage.shape[1:]).sum(axis=1)  # over each row's wakes


def _shapes(system: WaveSystem, tables: MomentTables) -> tuple[Array, Array]:
    """The surface variances (shapes, frequency) for an Hs of 1 m, and each row's shape."""
    tp = np.maximum(system.tp, 0.1)
    steepness = np.clip(tp / np.sqrt(np.maximum(system.hs, 1e-6)), 3.6, 5)
    keys = np.rint(np.log(tp) / 0.01) * 100 + np.rint(steepness / 0.1)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    hs = (tp / steepness)[first, None] ** 2
    unit = jonswap(tables.transfer.frequency, hs, tp[first, None]) * tables.weights / hs**2
    return np.where(unit > 1e-15, unit, 0), which  # denormal numbers are slow


def _wave_moments(
    tables: MomentTables, duty: Duty, speed: Array, std: Array | None, seas: list[tuple[Array, Array, Array]]
) -> Array:
    """(systems, rows, 3, ORDERS, sections). A sea is its shapes, each row's shape, and each row's Hs."""
    transfer, keys = tables.transfer, np.rint(speed / (0.5 if duty.operating else 3))
    if std is not None and duty.operating:
        keys += 1000 * np.rint(
            2 * np.log((std + 0.1) / (np.interp(speed, WIND_SPEEDS, tables.wind_std) + 0.1))
        )
    _, first, group, sizes = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    means = [
        np.bincount(group * len(unit) + which, hs**2, len(first) * len(unit)).reshape(len(first), -1) @ unit
        for unit, which, hs in seas
    ]
    scale = transfer.velocity_scale(np.sum(means, axis=0) / sizes[:, None])
    own_std = None if std is None else np.bincount(group, std) / sizes
    dashpot = tables.dashpots(np.bincount(group, speed) / sizes, duty.operating, own_std)
    along, across = wave_amplitudes(transfer, dashpot, scale)
    gains = np.stack([np.abs(along) ** 2, np.abs(across) ** 2, np.real(along * np.conj(across))], axis=1)
    gains = gains[:, :, None] * (transfer.frequency ** ORDERS[:, None])[:, None]

    moments = np.empty((len(seas), len(speed), *gains.shape[1:-1]), np.float32)
    for rows, gain in zip(np.split(np.argsort(group), np.cumsum(sizes)[:-1]), gains, strict=True):
        for found, (unit, which, hs) in zip(moments, seas, strict=True):
            present, index = np.unique(which[rows], return_inverse=True)
            each = (unit[present] @ gain.reshape(-1, gain.shape[-1]).T).astype(np.float32)
            found[rows] = (each[index] * (hs[rows, None] ** 2).astype(np.float32)).reshape(
                -1, *gain.shape[:-1]
            )
    return moments
