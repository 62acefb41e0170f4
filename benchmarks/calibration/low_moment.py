"""Fits the constants of the low-moment estimator in core/fatigue/spectral.py, and prints them.

The spectra are random sums of generic shapes, and hold no turbine. It takes about 20 s.
"""

from math import gamma

import numpy as np
from scipy.optimize import least_squares

from mudline.core.arrays import Array
from mudline.core.fatigue.counting import range_histograms
from mudline.core.fatigue.series import harmonics, random_phasors
from mudline.core.loads.synthesis import synthesize
from mudline.core.loads.waves import jonswap

SPECTRA, SERIES, SLOPES = 1500, 24, (3, 5)
FREQUENCY = harmonics(2.0)
EDGES = np.geomspace(1e-3, 1e2, 801)


def random_variances(generator: np.random.Generator) -> Array:
    """Turbulence, a sea, a resonance and a blade-passing hump, each present or not, of unit variance."""

    def between(low: float, high: float) -> float:
        return float(np.exp(generator.uniform(np.log(low), np.log(high))))

    def peak(centre: float, width: float) -> Array:
        return 1 / ((1 - (FREQUENCY / centre) ** 2) ** 2 + (2 * width * FREQUENCY / centre) ** 2)

    hump = between(0.25, 0.7)
    shapes = [
        (1 + FREQUENCY / between(0.002, 0.03)) ** -between(5 / 3, 3.5),
        jonswap(FREQUENCY, 1.0, between(3, 16), between(1, 5)),
        peak(between(0.12, 0.4), between(0.01, 0.1)),
        (1 + np.abs(FREQUENCY - hump) / (hump * between(0.03, 0.2))) ** -2.5,
    ]
    shares = np.array([between(0.03, 3), between(0.01, 1), between(0.005, 0.5), between(0.002, 0.1)])
    shares = shares * (generator.random(4) < 0.85) + 1e-9
    return shares @ [shape / shape.sum() for shape in shapes] / shares.sum()


def counted(variances: Array, seed: int) -> Array:
    """Σ range^slope a second."""
    phasors = random_phasors([(seed, each) for each in range(SERIES)], len(variances))
    series = synthesize(np.sqrt(2 * variances).astype(np.float32) * phasors, 65536)
    cycles = range_histograms(series, EDGES, periodic=True).mean(axis=0) / 3600
    return cycles @ np.sqrt(EDGES[1:] * EDGES[:-1])[:, None] ** np.array(SLOPES)


def fit(variances: Array, damage: Array) -> tuple[Array, Array]:
    """The constants of the scale and of the rate, and each spectrum's error in log damage."""
    half, first, second = (variances @ FREQUENCY**order for order in (0.5, 1, 2))
    x, y = 1 - half / np.sqrt(first), 1 - first / np.sqrt(second)
    terms = np.array([x, y, x * x, x * y, y * y])

    def errors(constants: Array) -> Array:
        scale, rate = np.maximum(1 + constants.reshape(2, -1) @ terms, 0.05)
        estimates = [first * rate * (np.sqrt(8) * scale) ** m * gamma(1 + m / 2) for m in SLOPES]
        return np.log(np.array(estimates).T / damage).ravel()

    found = least_squares(errors, np.zeros(2 * len(terms)))
    return found.x.reshape(2, -1), found.fun.reshape(-1, len(SLOPES))


if __name__ == "__main__":
    spectra = np.array([random_variances(np.random.default_rng(seed)) for seed in range(SPECTRA)])
    constants, misses = fit(spectra, np.array([counted(each, seed) for seed, each in enumerate(spectra)]))
    print("scale, rate:", constants.round(3).tolist())
    print(
        "estimate over count, 5%, 50% and 95%:", np.exp(np.percentile(misses, [5, 50, 95], axis=0)).T.round(2)
    )
