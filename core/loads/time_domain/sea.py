"""A random long-crested sea at the pile, from the spectrum that the frequency-domain model uses."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..synthesis import Clock
from ..waves import inertia_load, jonswap, maccamy_fuchs, water_velocity
from .case import Case
from .model import WATER_POINTS, Model
from .second_order import bound_waves

_HIGHEST_WAVE = 1.0  # Hz


def sea(model: Model, case: Case, clock: Clock, generator: Generator) -> Array:
    """Rows: the surface (m), then the velocity (m/s) and the inertia force (N) at each level in water."""
    if case.hs == 0:
        return np.zeros((1 + 2 * WATER_POINTS, clock.samples), np.float32)
    structure, morison, depth = model.structure, model.morison, model.structure.water_depth
    f, z = clock.frequencies(_HIGHEST_WAVE), model.levels[:WATER_POINTS]
    spectrum = jonswap(f, case.hs, case.tp, case.peak_enhancement)
    surface = clock.amplitudes(spectrum, generator)
    velocity = water_velocity(f, z, depth).T * surface
    inertia = inertia_load(f, z, structure, morison).T * surface
    if model.second_order:
        k, elevation, at_surface = bound_waves(f, surface, case.hs, case.tp, depth)
        level, diameter = z[:, None, None], structure.wetted_diameter(z)[:, None]
        profile = (np.exp(k * level) + np.exp(-k * (level + 2 * depth))) / (1 + np.exp(-2 * k * depth))
        mass = structure.water_density * morison.inertia_coefficient * np.pi / 4 * diameter**2
        scattered = maccamy_fuchs(k * diameter[-1] / 2) if morison.diffraction else 1
        inertia += mass * (profile * (2j * np.pi * f * scattered * at_surface)).sum(axis=1)
        velocity += (profile * at_surface).sum(axis=1)
        surface = surface + elevation.sum(axis=0)
    return clock.series(np.vstack([surface, velocity, inertia * model.inertia_lengths[:, None]]))
