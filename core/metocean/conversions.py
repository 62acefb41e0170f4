"""From the wind and waves that a record has to those that a study needs."""

import numpy as np

from ..arrays import Array


def shear_factor(height: float, to_height: float, exponent: float) -> float:
    """The mean wind at `to_height` over that at `height`, by the power law."""
    return (to_height / height) ** exponent


def peak_over_zero_crossing(gamma: float) -> float:
    """Tp/Tz of a JONSWAP spectrum with peak enhancement from 1 to 7 (the fit in DNV-RP-C205)."""
    return 1 / (0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3)


def peak_over(period: str, gamma: float) -> float:
    """Tp over `tz`, the mean period `tm01` or the energy period `te` of a JONSWAP spectrum (DNV-RP-C205)."""
    return {
        "tp": 1.0,
        "tz": peak_over_zero_crossing(gamma),
        "tm01": 1 / (0.7303 + 0.04936 * gamma - 0.006556 * gamma**2 + 0.0003610 * gamma**3),
        "te": (5 + gamma) / (4.2 + gamma),
    }[period]


def wind_from_components(eastward: Array, northward: Array) -> tuple[Array, Array]:
    """Speed, and the direction in degrees that the wind comes from."""
    return np.hypot(eastward, northward), np.degrees(np.arctan2(-eastward, -northward)) % 360


def total_sea(
    hs_sea: Array, tp_sea: Array, from_sea: Array, hs_swell: Array, tp_swell: Array, from_swell: Array
) -> tuple[Array, Array, Array]:
    """Hs, Tp and the mean direction of a wind sea and a swell together.

    Energies add, and a spectrum of a given shape peaks in proportion to Hs² Tp.
    """

    def of_present(hs: Array, values: Array) -> Array:
        return np.where(hs == 0, 0.0, hs**2 * values)  # a part without height may lack its other values

    peak_sea, peak_swell = of_present(hs_sea, tp_sea), of_present(hs_swell, tp_swell)
    tp = np.where(np.isnan(peak_sea + peak_swell), np.nan, np.where(peak_sea >= peak_swell, tp_sea, tp_swell))
    mean = sum(
        of_present(hs, np.exp(1j * np.radians(angle)))
        for hs, angle in ((hs_sea, from_sea), (hs_swell, from_swell))
    )
    return np.hypot(hs_sea, hs_swell), tp, np.where(mean == 0, np.nan, np.degrees(np.angle(mean)) % 360)
