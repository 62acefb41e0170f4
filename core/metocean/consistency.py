"""How a record's waves go with its wind. A misread unit, convention or time zone breaks these relations."""

import numpy as np

from ..arrays import Array
from ..structure.tube import GRAVITY
from .conversions import shear_factor

_LONGEST_LAG = 18  # h; the widest difference of zones that is likely, and the waves' own lag
_HOURS_COMPARED = 20_000


def steepness(hs: Array, tp: Array) -> Array:
    """Hs over the length of a deep-water wave of the peak period."""
    return 2 * np.pi * hs / (GRAVITY * tp**2)


def development(wind_speed: Array, hs: Array, height: float) -> tuple[float, float]:
    """In the strongest quarter of the winds: their speed at 10 m, and Hs over that of a fully developed sea.

    That sea is Pierson and Moskowitz's, Hs = 0.21 U²/g with U at 19.5 m.
    """
    strong = wind_speed >= np.quantile(wind_speed, 0.75)
    speed = float(np.median(wind_speed[strong]))
    full = 0.21 * (speed * shear_factor(height, 19.5, 0.11)) ** 2 / GRAVITY
    return speed * shear_factor(height, 10, 0.11), float(np.median(hs[strong])) / full if full else np.inf


def _in_strong_winds(wind_speed: Array, wind_direction: Array, wave_direction: Array) -> tuple[Array, Array]:
    """Both directions as unit complex numbers. Strong winds raise their own sea."""
    strong = ~np.isnan(wind_speed + wind_direction + wave_direction)
    if strong.any():
        strong &= wind_speed >= np.clip(np.quantile(wind_speed[strong], 0.8), 6, 10)
    return np.exp(1j * np.radians(wind_direction[strong])), np.exp(1j * np.radians(wave_direction[strong]))


def opposition(wind_speed: Array, wind_direction: Array, wave_direction: Array) -> float | None:
    """The mean angle in degrees from wind to waves in strong winds, if the waves run against the wind."""
    wind, waves = _in_strong_winds(wind_speed, wind_direction, wave_direction)
    if not len(wind):
        return None
    mean = (waves / wind).mean()
    # Unrelated directions give a mean cosine within 0.71/√n of zero, two times in three.
    return float(np.degrees(np.angle(mean))) if mean.real < -max(0.3, 2.5 / np.sqrt(len(wind))) else None


def is_mirrored(wind_speed: Array, wind_direction: Array, wave_direction: Array) -> bool:
    """Whether the waves turn left as strong winds turn right, so that one angle is counted anticlockwise."""
    wind, waves = _in_strong_winds(wind_speed, wind_direction, wave_direction)
    if not len(wind):
        return False
    return bool(abs((waves * wind).mean()) - abs((waves / wind).mean()) > max(0.3, 3.3 / np.sqrt(len(wind))))


def wave_lag(hours: Array, wind_speed: Array, hs: Array, usual: tuple[int, int]) -> int | None:
    """The hours by which Hs follows the wind, if that fits clearly better than any `usual` lag."""
    hours, wind_speed, hs = (values[hours < hours[0] + _HOURS_COMPARED] for values in (hours, wind_speed, hs))
    lags = np.arange(-_LONGEST_LAG, _LONGEST_LAG + 1)
    inner = (hours >= hours[0] + _LONGEST_LAG) & (hours <= hours[-1] - _LONGEST_LAG)
    if inner.sum() < 8:
        return None
    winds = np.array([np.interp(hours[inner] - lag, hours, wind_speed**2) for lag in lags])
    with np.errstate(invalid="ignore", divide="ignore"):
        fit = np.nan_to_num(np.corrcoef(hs[inner], winds)[0, 1:])
    best, rival = fit.max(), fit[(lags >= usual[0]) & (lags <= usual[1])].max()
    # Chance moves the peak of a short record, and weak ties most.
    days = np.ptp(hours[inner]) / 24
    margin = (1 - best**2) * min(1 / np.sqrt(days + 0.25), 3 / max(days, 1))
    return int(lags[fit.argmax()]) if best > 0.5 and best - rival > max(margin, 0.002) else None
