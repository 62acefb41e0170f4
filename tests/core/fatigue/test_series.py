import numpy as np
import pytest

from mudline.core.fatigue.counting import rainflow
from mudline.core.fatigue.series import gaussian_series, harmonics, resample_variance
from mudline.core.loads.synthesis import synthesize

FREQUENCY = np.geomspace(1e-4, 1.5, 900)
NARROW = np.exp(-(((FREQUENCY - 0.3) / 0.005) ** 2))


def test_a_series_has_the_variance_of_its_spectrum():
    spectra = np.stack([NARROW, 1 / (1 + 300 * FREQUENCY) ** (5 / 3)])
    series = gaussian_series(FREQUENCY, spectra, [1, 2])
    np.testing.assert_allclose(series.var(axis=1), np.trapezoid(spectra, FREQUENCY), rtol=1e-5)


def test_each_harmonic_takes_the_area_of_its_band():
    frequency = np.array([0.0, 0.33, 1.0])
    variance = resample_variance(frequency, 2 * frequency, duration=10)
    np.testing.assert_allclose(variance[1:-1], 2 * harmonics(1.0, 10)[1:-1] * 0.1)


def test_synthesis_is_a_sum_of_cosines():
    angle = 2 * np.pi * np.arange(16) / 16
    expected = 2 * np.cos(angle) - 3 * np.sin(3 * angle)
    np.testing.assert_allclose(synthesize(np.array([2, 0, 3j]), 16), expected, atol=1e-12)


def test_a_series_depends_on_its_seed_and_not_on_its_batch():
    batch = gaussian_series(FREQUENCY, np.tile(NARROW, (5, 1)), [(7, case) for case in range(5)])
    alone = gaussian_series(FREQUENCY, NARROW[None], [(7, 3)])
    np.testing.assert_allclose(batch[3], alone[0], atol=1e-6)
    assert abs(np.corrcoef(batch[2], batch[3])[0, 1]) < 0.5


def test_narrow_band_damage_is_rayleigh():
    series = gaussian_series(FREQUENCY, np.tile(NARROW, (40, 1)), range(40))
    damage = np.mean([counts @ ranges**3 for ranges, _, counts in map(rainflow, series)])
    sigma = np.sqrt(np.trapezoid(NARROW, FREQUENCY))
    assert damage == pytest.approx(0.3 * 3600 * (np.sqrt(8) * sigma) ** 3 * 0.75 * np.sqrt(np.pi), rel=0.03)
