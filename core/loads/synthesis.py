"""Random series from spectra, by inverse FFT."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.fft import irfft

from ..arrays import Array


@dataclass(frozen=True)
class Clock:
    """Every series repeats after `samples` steps, so its end serves as the run-up to its start."""

    step: float
    samples: int

    def frequencies(self, highest: float) -> Array:
        period = self.step * self.samples
        return np.arange(1, min(int(highest * period), (self.samples - 1) // 2) + 1) / period

    def amplitudes(self, spectrum: Array, generator: Generator, *, exact: bool = False) -> Array:
        """Complex amplitudes of a Gaussian series. If `exact`, only their phases are random."""
        noise = generator.standard_normal(2 * len(spectrum)).view(complex)
        return np.sqrt(spectrum / (self.step * self.samples)) * (
            noise * np.sqrt(2) / abs(noise) if exact else noise
        )

    def series(self, amplitudes: Array) -> Array:
        """The real series, in single precision, of amplitudes at `frequencies` along the last axis."""
        return synthesize(amplitudes.astype(np.complex64), self.samples)


def synthesize(amplitudes: Array, samples: int) -> Array:
    """One period of Re Σ aₖ exp(2πi k t / T), k = 1, 2, …, at `samples` even steps (last axis)."""
    count = amplitudes.shape[-1]
    if samples <= 2 * count:
        raise ValueError(f"{count} harmonics need more than {2 * count} samples, not {samples}")
    padded = np.zeros((*amplitudes.shape[:-1], samples // 2 + 1), np.result_type(amplitudes, np.complex64))
    np.multiply(amplitudes, 0.5, out=padded[..., 1 : count + 1])
    return np.asarray(irfft(padded, samples, norm="forward", overwrite_x=True))
