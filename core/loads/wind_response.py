"""The structure's response to the wind, with the rotor's reaction to its motion: one function a term.

All wind acts through three loads: a force and a moment at the hub, and a pressure on the tower. Their
cross-spectra hold the state of the wind, and no section; so any number of sections costs one matrix product.
An axis of two is fore-aft and side-side.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..structure import Modes
from .gusts import component_ratio, tower_spectrum
from .interpolation import interpolate
from .rotor import Rotor
from .rotor_loads import RotorLoads
from .sampling import harmonic_spectrum
from .transfer import HUB_FORCE, HUB_MOMENT, TOWER_DRAG, LoadModel, Transfer

_LOADS = [HUB_FORCE, HUB_MOMENT, TOWER_DRAG]
_PAIRS = (0, 1), (0, 2), (1, 2)


class Source(NamedTuple):
    """A random input that is independent of the others, and the loads of a unit of it on a fixed hub."""

    spectrum: Array
    force: Array | float = 0.0
    moment: Array | float = 0.0
    pressure: Array | float = 0.0


def turbulent_loads(
    model: LoadModel, transfer: Transfer, loads: RotorLoads, wind_speed: Array, *, for_fatigue: bool
) -> Array:
    """Cross-spectra (states, 2, 9, frequency) for unit turbulence; `for_fatigue`, with the thrust's skew."""
    assert model.rotor
    rotor, frequency, speed = model.rotor, transfer.frequency, wind_speed[:, None]
    skew = _by_direction(loads.skew if for_fatigue else np.ones_like(loads.skew), 1.0)
    sources = (
        _average_gust(rotor, frequency, speed, loads.gain, skew),
        _tower_gusts(rotor, frequency, speed, model.structure.z[-1]),
        *_on_hub(loads.noise[:, :, 0] * skew, loads.noise[:, :, 1]),
    )
    return _cross_spectra(transfer, loads.impedance, sources)


def imbalance_loads(transfer: Transfer, loads: RotorLoads) -> Array:
    """As `turbulent_loads`, of the loads once a turn."""
    if not loads.imbalance.any():
        return np.zeros((len(loads.imbalance), 2, 9, len(transfer.frequency)))
    return _cross_spectra(
        transfer, loads.impedance, _on_hub(loads.imbalance[:, :, 0], loads.imbalance[:, :, 1])
    )


def _average_gust(rotor: Rotor, frequency: Array, speed: Array, gain: Array, skew: Array) -> Source:
    """The gust that is even over the rotor, which the tower feels too."""
    average = harmonic_spectrum(frequency, speed, rotor.hub_height, rotor.diameter)[:, None]
    spectrum = average * _components(rotor, frequency, speed) * skew
    return Source(spectrum, force=gain, pressure=_pressure_per_gust(rotor, speed))


def _tower_gusts(rotor: Rotor, frequency: Array, speed: Array, tower_top: float) -> Source:
    """What the tower feels besides."""
    besides = tower_spectrum(frequency, speed, rotor.hub_height, rotor.diameter, tower_top)[:, None]
    return Source(besides * _components(rotor, frequency, speed), pressure=_pressure_per_gust(rotor, speed))


def _on_hub(force: Array, moment: Array) -> tuple[Source, Source]:
    return Source(force, force=1.0), Source(moment, moment=1.0)


def _components(rotor: Rotor, frequency: Array, speed: Array) -> Array:
    across = component_ratio(frequency, speed, rotor.hub_height, "across")
    return _by_direction(np.ones_like(across), across)


def _pressure_per_gust(rotor: Rotor, speed: Array) -> Array:
    """A gust along the wind raises the drag; one across it only turns the drag, which is half as much."""
    return _by_direction(rotor.air_density * speed, rotor.air_density * speed / 2)


def _by_direction(fore_aft: Array, side_side: Array | float) -> Array:
    return np.stack(np.broadcast_arrays(fore_aft, side_side), axis=1)


def _cross_spectra(transfer: Transfer, impedance: Array, sources: Iterable[Source]) -> Array:
    """Of the three loads once the rotor has reacted: the squares, then pairs' real and imaginary parts."""
    deflection = np.array([transfer.fore_aft[_LOADS, -1], transfer.side_side[_LOADS, -1]]).swapaxes(0, 1)
    slope = transfer.hub_slope[:, _LOADS].swapaxes(0, 1)
    # The rotor's force and moment against the motion that each unit load causes.
    push, turn = impedance[:, :, 0] * deflection[:, None], impedance[:, :, 1] * slope[:, None]
    inverse = 1 / ((1 + push[0]) * (1 + turn[1]) - push[1] * turn[0])
    total = np.zeros((9, *inverse.shape))
    for source in sources:
        force, moment = source.force - push[2] * source.pressure, source.moment - turn[2] * source.pressure
        loads = (
            ((1 + turn[1]) * force - push[1] * moment) * inverse,
            ((1 + push[0]) * moment - turn[0] * force) * inverse,
            np.asarray(source.pressure),
        )
        for row, product in zip(total, _products(loads), strict=True):
            row += source.spectrum * product
    return np.moveaxis(total, 0, 2)


def _products(loads: tuple[Array, ...]) -> list[Array]:
    pairs = [loads[i] * np.conj(loads[j]) for i, j in _PAIRS]
    squares = [np.real(each) ** 2 + np.imag(each) ** 2 for each in loads]
    return [*squares, *map(np.real, pairs), *map(np.imag, pairs)]


def _influence(transfer: Transfer) -> Array:
    """(2, 9, frequency, sections): what each of the cross-spectra adds to a moment's spectrum."""
    unit = np.array([transfer.fore_aft[_LOADS, :-1], transfer.side_side[_LOADS, :-1]]).transpose(1, 0, 3, 2)
    return np.stack(_products(tuple(unit)), axis=1) * np.repeat([1, 2, -2], 3)[:, None, None]


def moment_spectra(transfer: Transfer, cross_spectra: Array) -> Array:
    """Spectra per Hz of the bending moments: (states, 2, sections, frequency)."""
    return np.maximum(np.einsum("ndkf,dkfs->ndsf", cross_spectra, _influence(transfer)), 0)


def spectral_moments(transfer: Transfer, cross_spectra: Array, powers: Array) -> Array:
    """The sums of `moment_spectra` by `powers` (frequency, orders): (states, 2, orders, sections)."""
    states, influence = len(cross_spectra), _influence(transfer)
    weighted = cross_spectra.swapaxes(0, 1)[:, :, None] * powers.T[:, None]
    sums = weighted.reshape(2, states * powers.shape[1], -1) @ influence.reshape(2, -1, influence.shape[-1])
    return np.maximum(sums.reshape(2, states, powers.shape[1], -1).swapaxes(0, 1), 0)


def dashpots(modes: tuple[Modes, Modes], loads: RotorLoads, known: Array, frequency: Array) -> Array:
    """(states, 2, frequency) in N s/m: the dashpot at the hub that acts on the first mode as the rotor does.

    It is complex, since blades and controller answer with a lag. `loads` are at the frequencies `known`.
    """
    leverage = np.array([[mode.vectors[-1, 0] / mode.hub[0]] for mode in modes])
    resistance = loads.impedance[:, :, 0] + loads.impedance[:, :, 1] * leverage**2
    return interpolate(resistance.T, frequency, known).T / (2j * np.pi * frequency)
