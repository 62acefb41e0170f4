"""The 175,320 load cases of a 20-year hindcast: spectral damage, rainflow damage, and integrated FORM."""

import tempfile
import time
from collections.abc import Callable

import FLife
import numpy as np
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from rows import Row, best_time
from rustfatigue import rustfatigue

from mudline.configs.loads import Loads
from mudline.configs.site import Site
from mudline.configs.turbine import Turbine
from mudline.core.fatigue.counting import range_histograms
from mudline.core.fatigue.histograms import EDGES, branch_damage
from mudline.core.fatigue.series import random_phasors, resample_variance
from mudline.core.fatigue.sn_curves import SNCurve
from mudline.core.fatigue.spectral import empty_tally, range_histogram, tally_scales
from mudline.core.loads.moments import ORDERS
from mudline.core.loads.response import wave_amplitudes
from mudline.core.loads.synthesis import synthesize
from mudline.core.loads.transfer import frequency_grid, transfer_functions
from mudline.core.loads.waves import jonswap
from mudline.core.loads.wind_tables import wind_tables
from mudline.core.metocean.synthetic import synthetic_record
from mudline.core.structure import section_modulus
from mudline.flows.running import run_study
from mudline.tasks.loads.response import load_model

CASES, SAMPLES = 175_320, 32768
LOG_A, SLOPE = 15.606, 5.0
PER_CYCLE = branch_damage(SNCurve((LOG_A,), (SLOPE,)), 1.0)[:, 0]


def stress_spectra(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and fore-aft spectra in Pa²/Hz of the NREL 5 MW's mudline in synthetic weather."""
    record, site = synthetic_record(), Site(water_depth=20)
    rows = record.select(np.linspace(0, len(record) - 1, count).astype(int))
    model = load_model(Turbine.model_validate("nrel-5mw"), site, Loads())
    modes, mudline, speed = model.modes(), model.structure.z[:1], rows["wind_speed"].clip(3, 25)
    frequency, weights = frequency_grid(modes, rotor=model.rotor)
    transfer = transfer_functions(model, modes, frequency, mudline)
    surface = jonswap(frequency, rows["hs"][:, None], rows["tp"][:, None])
    std = site.turbulence.std(speed)
    producing = wind_tables(model, modes, transfer, None, frequency, (np.sort(speed), np.sort(std)))[1]
    waves = wave_amplitudes(
        transfer, producing.dashpots(speed, std), transfer.velocity_scale(surface * weights)
    )
    wind = producing.response(speed, std)
    moments = np.abs(waves[0][:, 0]) ** 2 * surface + wind[:, 0, 0]
    return frequency, moments / section_modulus(*model.structure.section(mudline)) ** 2


def agreement(ours: float, theirs: float, tolerance: float) -> str:
    if not abs(ours / theirs - 1) <= tolerance:
        raise AssertionError(f"damage is {ours:.5g}, and the peer's {theirs:.5g}")
    return f"damage within {abs(ours / theirs - 1):.0e}"


def spectral() -> Row:
    frequency, spectra = stress_spectra(CASES // 20)
    trapezoid = np.trapezoid(np.eye(len(frequency)), frequency)

    def ours(blocks: list[np.ndarray]) -> float:
        tally, powers = empty_tally(1), trapezoid[:, None] * frequency[:, None] ** ORDERS
        for block in blocks:
            tally_scales(tally, (block @ powers)[..., None], np.ones(len(block)), "dirlik")
        return float(range_histogram(tally)[0] @ PER_CYCLE)

    def theirs(block: np.ndarray) -> float:
        # FLife's curve is in amplitudes.
        data = (FLife.SpectralData(input={"PSD": each / 1e12, "f": frequency}) for each in block)
        return sum(1 / FLife.Dirlik(each).get_life(C=10**LOG_A / 2**SLOPE, k=SLOPE) for each in data)

    years, sample = [spectra * (1 + year / 100) for year in range(20)], spectra[::10]
    seconds = best_time(lambda: ours(years), 3)
    peer_seconds = best_time(lambda: theirs(sample), 3) * CASES / len(sample)
    return Row(
        work=f"Dirlik damage of {CASES:,} spectra",
        peer=f"FLife (scaled from {len(sample)})",
        seconds=seconds,
        peer_seconds=peer_seconds,
        target="100×",
        met=peer_seconds >= 100 * seconds,
        agreement=agreement(ours([sample]), theirs(sample), 2e-3),
    )


def rainflow() -> Row:
    frequency, spectra = stress_spectra(400)
    amplitudes = np.sqrt(2 * resample_variance(frequency, spectra)).astype(np.float32)

    def ours() -> float:
        counts = np.zeros(len(PER_CYCLE))
        for start in range(0, len(amplitudes), 8):
            phasors = random_phasors(range(start, start + 8), amplitudes.shape[1])
            series = synthesize(amplitudes[start : start + 8] * phasors, SAMPLES)
            counts += range_histograms(series, EDGES, periodic=True).sum(axis=0)
        return float(counts @ PER_CYCLE)

    def theirs(count: Callable[[np.ndarray], object], precision: type) -> list:
        found = []
        for seed, row in enumerate(amplitudes):
            coefficients = np.zeros(SAMPLES // 2 + 1, np.result_type(precision, np.complex64))
            coefficients[1 : len(row) + 1] = row / 2e6 * random_phasors([seed], len(row))[0]
            found.append(count(np.fft.irfft(coefficients, norm="forward")))
        return found

    def with_rust(signal: np.ndarray) -> float:
        return rustfatigue.eq_load_python(signal, SLOPE, 1, True) ** SLOPE / 10**LOG_A

    counters = {
        "rust-fatigue": (with_rust, np.float64),
        "pylife": (
            lambda signal: FourPointDetector(recorder=LoopValueRecorder()).process(signal),
            np.float64,
        ),
        "typhoon": (
            lambda signal: typhoon.rainflow(signal, bin_size=0.1, min_chunk_size=2 * SAMPLES),
            np.float32,
        ),
    }
    scale = CASES / len(amplitudes)
    peers = {name: scale * best_time(lambda peer=peer: theirs(*peer), 3) for name, peer in counters.items()}
    fastest, seconds = min(peers, key=peers.__getitem__), scale * best_time(ours, 3)
    return Row(
        work=f"{CASES:,} one-hour series, made and counted (both scaled from {len(amplitudes)})",
        peer=f"numpy's inverse FFT and {fastest} (fastest of three)",
        seconds=seconds,
        peer_seconds=peers[fastest],
        target="2×, about 2 minutes on two cores",
        met=peers[fastest] >= 2 * seconds and seconds < 240,
        # Ours closes the cycles that the peer leaves as halves at a series' ends.
        agreement=agreement(ours(), sum(theirs(with_rust, np.float64)), 0.05),
    )


def integrated() -> Row:
    with tempfile.TemporaryDirectory() as store:
        began = time.process_time()
        found = run_study(
            "fatigue-integrated", {"sea_states": ["hindcast"]}, store=store, cluster="inline"
        ).results
        seconds = time.process_time() - began
    if abs(found["beta_form"] - found["beta_sorm"]) > 0.1:
        raise AssertionError("FORM and SORM disagree")
    return Row(
        work=f"Integrated FORM and SORM, seven variables, {found['load_cases']:,} load cases, one core",
        peer="",
        seconds=seconds,
        peer_seconds=None,
        target="under 2 minutes",
        met=seconds < 120,
        agreement=f"β {found['beta_form']:.3f} in {found['calls']} calls, {found['beta_sorm']:.3f} by SORM",
    )


def measure() -> list[Row]:
    return [spectral(), rainflow(), integrated()]
