"""The characteristic extreme loads along the structure: the wind's and the waves', added in three cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..extremes.extrapolation import LongTerm, long_term
from ..extremes.load_rows import LoadRows
from ..extremes.maxima import Maxima
from ..loads.response import wave_amplitudes
from ..loads.transfer import LoadModel, frequency_grid, transfer_functions
from ..loads.waves import jonswap
from ..structure import GRAVITY, bending_modes
from .climate import NEAR_RATED, RETURN_PERIOD
from .design_wave import DesignWave

CASES = ("50-year gust in production", "severe sea in production", "50-year storm")

# The 90% bound of a Gumbel scale from n maxima is 1 + this / √n times the fitted one.
_SCALE_DOUBT = 1.28 * 0.9
# In standard deviations. Three hours at resonance give 4; a site has many such seas in 50 years.
_PEAK_FACTOR = 4.5
# Of the severe sea's highest wave: about the largest of an hour in the seas that usually go with a gust.
_WITH_GUST = 0.3
# What 7% of aerodynamic damping leaves of the swing, with the part that is not resonant.
_DAMPED = 0.5
# The largest gust and the highest wave do not coincide: 1.1 for 1.4 times the wind, and 1.32 for 1.86 Hs.
_REDUCED_WIND, _REDUCED_WAVE = (1.1 / 1.4) ** 2, 1.32 / 1.86
# For the rare gusts after a lull that a few dozen hours miss.
_GUST_ALLOWANCE = 1.05
# The steepest sea's peak period over √(Hs/g), which is nearest to resonance: 3.6 √Hs.
_STEEPEST = 11.3
_SECTIONS = 24


@dataclass(frozen=True)
class WindLoads:
    """Arrays (moment or shear, heights), without waves."""

    z: Array
    gust: Array
    """The 50-year load in production."""
    hourly: Array
    """With a first axis of the two severe seas: the mean of an hour's largest, at the worst wind of each."""
    parked: Array
    """The mean of the largest in three hours of the 50-year wind."""

    def at(self, loads: Array, z: Array) -> Array:
        """Below the lowest height the shear goes on."""
        moment, shear = (np.interp(z, self.z, each) for each in loads)
        return np.array([moment + shear * np.maximum(self.z[0] - z, 0), shear])


def production_winds(rated: float, cut_out: float) -> Array:
    """The mean winds that are simulated. Lighter ones cause no extreme."""
    return np.linspace(0.95 * rated, max(cut_out - 1, rated), 6).round(2)


def wind_loads(
    z: Array, producing: Sequence[Maxima], parked: Maxima, winds: Array, shares: Array, rated: float
) -> WindLoads:
    """From the maxima of `load_rows.resultants` at the `winds`, which have these `shares` of the time."""
    rows = LoadRows(len(z))
    index = np.array([rows.moments[0], rows.shears[0]])
    fit = long_term(producing, np.maximum(shares, 1e-9))
    bound = LongTerm(fit.location, fit.scale * (1 + _SCALE_DOUBT / np.sqrt(parked.count)), fit.probability)
    mean = fit.location + np.euler_gamma * fit.scale
    near = winds <= NEAR_RATED * rated
    hourly = [mean[:, among if among.any() else near].max(axis=1)[index] for among in (near, ~near)]
    location, scale = parked.hourly()
    idling = location + (np.log(3) + np.euler_gamma) * scale
    # Just below the top, thrust and overhang offset each other by more than so few hours can vouch for.
    gust = np.maximum.accumulate(bound.return_level(RETURN_PERIOD)[index][:, ::-1], axis=1)[:, ::-1]
    return WindLoads(z, _GUST_ALLOWANCE * gust, np.array(hourly), idling[index])


@dataclass(frozen=True)
class Sea:
    hs: float
    waves: list[DesignWave]


@dataclass(frozen=True)
class ExtremeLoads:
    """From the mudline to the top, without a load factor."""

    z: Array
    moment: Array
    """(CASES, heights), as is the shear."""
    shear: Array

    def at_mudline(self) -> list[tuple[str, float, float]]:
        """The name, shear and moment of each case that no other exceeds in both."""
        shear, moment = self.shear[:, 0], self.moment[:, 0]
        kept = ~((shear > shear[:, None]) & (moment > moment[:, None])).any(axis=1)
        return [(CASES[case], float(shear[case]), float(moment[case])) for case in np.flatnonzero(kept)]


def extreme_loads(
    model: LoadModel, wind: WindLoads | None, seas: Sequence[Sea], high_water: float, current: float
) -> ExtremeLoads:
    """`seas` are the two severe ones and the storm's. Each load takes its worst water level and period."""
    structure = model.structure
    z = np.linspace(structure.z[0], structure.z[-1], _SECTIONS)
    swing = _dynamic_addition(model, z, np.array([sea.hs for sea in seas]), high_water)
    wave = np.zeros_like(swing)
    for loads, sea in zip(wave, seas, strict=True):
        if sea.waves:
            loads += np.max([each.loads(structure, model.morison, z, current) for each in sea.waves], axis=0)
    gust, *hourly, parked = (
        [wind.at(each, z) for each in (wind.gust, *wind.hourly, wind.parked)]
        if wind
        else np.zeros((4, 2, len(z)))
    )
    # Along a turning rotor the swing is damped. Across it, it is not, and adds at a right angle.
    along, across = wave[:2] + _DAMPED * swing[:2], wave[:2] + swing[:2]
    severe = np.maximum(hourly + along, np.hypot(hourly, across)).max(axis=0)
    storm = wave[2] + swing[2]
    storm = np.maximum(parked + _REDUCED_WAVE * storm, _REDUCED_WIND * parked + storm)
    cases = np.array([gust + _WITH_GUST * along[1], severe, storm])
    return ExtremeLoads(z, cases[:, 0], cases[:, 1])


def _dynamic_addition(model: LoadModel, z: Array, hs: Array, level: float) -> Array:
    """(seas, moment or shear, heights): what the swing adds to the largest load of a steep random sea.

    It is the structure's response less a rigid one's. The rotor damps nothing.
    """
    flexible = model.structure.at_water_level(level)
    rigid = replace(flexible, youngs_modulus=1e4 * flexible.youngs_modulus, flexibility=np.zeros((2, 2)))
    modes = [(each, each) for each in map(bending_modes, (flexible, rigid))]
    frequency, weights = frequency_grid(modes[0], 160)
    periods = _STEEPEST * np.sqrt(np.maximum(hs, 0.1) / GRAVITY)
    surface = jonswap(frequency, hs[:, None], periods[:, None]) * weights
    stds = []
    for structure, own in zip((flexible, rigid), modes, strict=True):
        transfer = transfer_functions(replace(model, structure=structure), own, frequency, z - level)
        undamped = np.zeros((len(hs), 2, len(frequency)))
        along, _ = wave_amplitudes(transfer, undamped, transfer.velocity_scale(surface))
        stds.append(np.sqrt(np.einsum("szf,sf->sz", np.abs(along) ** 2, surface)))
    moment = _PEAK_FACTOR * np.maximum(stds[0] - stds[1], 0)
    return np.stack([moment, np.abs(np.gradient(moment, z, axis=1))], axis=1)
