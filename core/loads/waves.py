"""Linear waves: the JONSWAP spectrum, kinematics, and Morison's loads on a vertical tube.

Complex amplitudes multiply exp(+iωt), and refer to a unit amplitude of the surface at the tube's axis.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import j0, j1, y0, y1

from ..arrays import Array
from ..structure import GRAVITY, Structure
from ..structure.beam import gauss_points

# A share of the depth. Miche's limit in shallow water is 0.78 depths, and the highest wave is about 1.86 Hs.
BREAKING_HS = 0.78 / 1.86


@dataclass(frozen=True)
class Morison:
    drag_coefficient: float = 0.7
    inertia_coefficient: float = 2.0
    diffraction: bool = True


def peak_enhancement(hs: Array | float, tp: Array | float) -> Array:
    """JONSWAP's γ from the steepness of the sea (DNV-RP-C205)."""
    ratio = tp / np.sqrt(np.maximum(hs, 1e-12))
    return np.where(ratio <= 3.6, 5.0, np.exp(5.75 - 1.15 * np.minimum(ratio, 5.0)))


def jonswap(
    frequency: Array, hs: Array | float, tp: Array | float, gamma: Array | float | None = None
) -> Array:
    """One-sided spectrum of the surface in m²/Hz (DNV-RP-C205). The arguments broadcast."""
    log_gamma = np.log(peak_enhancement(hs, tp) if gamma is None else gamma)
    # Below a fifth of the peak frequency the spectrum is zero to machine precision.
    ratio = np.maximum(frequency * tp, 0.2)
    inverse_fourth = 1 / np.square(np.square(ratio))
    peak = np.exp(-0.5 * np.minimum(np.square((ratio - 1) / np.where(ratio <= 1, 0.07, 0.09)), 200))
    shape = np.exp(np.maximum(log_gamma * peak - 1.25 * inverse_fourth, -200)) * inverse_fourth / ratio
    return 5 / 16 * hs**2 * tp * (1 - 0.287 * log_gamma) * shape


def wave_number(frequency: Array, depth: float) -> Array:
    """The root k of ω² = g k tanh(kh), in rad/m, for frequencies above zero."""
    deep = (2 * np.pi * frequency) ** 2 * depth / GRAVITY
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(4):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def water_velocity(frequency: Array, z: Array, depth: float) -> Array:
    """Horizontal velocity (frequencies, heights) in m/s, in phase with the surface."""
    k = wave_number(frequency, depth)[:, None]
    profile = (np.exp(k * z) + np.exp(-k * (z + 2 * depth))) / -np.expm1(-2 * k * depth)
    return 2 * np.pi * frequency[:, None] * profile


def maccamy_fuchs(ka: Array) -> Array:
    """The complex factor by which diffraction changes the inertia load on a tube of radius `a`."""
    return 2 / (np.pi * ka**2 * ((y0(ka) - y1(ka) / ka) + 1j * (j0(ka) - j1(ka) / ka)))


def inertia_load(frequency: Array, z: Array, structure: Structure, morison: Morison) -> Array:
    """Complex inertia load (frequencies, heights) in N/m."""
    diameter = structure.wetted_diameter(z)
    mass = structure.water_density * morison.inertia_coefficient * np.pi / 4 * diameter**2
    load = 2j * np.pi * frequency[:, None] * water_velocity(frequency, z, structure.water_depth) * mass
    if morison.diffraction:
        radii, index = np.unique(diameter / 2, return_inverse=True)
        load *= maccamy_fuchs(wave_number(frequency, structure.water_depth)[:, None] * radii)[:, index]
    return load


def wetted_points(structure: Structure, cuts: Array | tuple[float, ...] = ()) -> tuple[Array, Array]:
    """Heights and lengths that integrate up to still water, crowded at the surface for short waves."""
    depth = structure.water_depth
    edges = np.r_[-depth * np.array([1, 0.6, 0.3, 0.12, 0.04, 0.01, 0]), structure.z, cuts]
    edges = np.r_[edges, structure.growth.bands[:, :2].ravel()]
    return gauss_points(np.unique(np.clip(edges, -depth, 0)))
