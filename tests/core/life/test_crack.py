import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.core.life.crack import Crack, calibrated, lognormal_product
from mudline.core.life.detection import METHODS
from mudline.core.life.inspections import Inspection, outlook
from mudline.core.reliability import JointDistribution, auto, distribution
from mudline.core.reliability.distributions import Normal

YEARS = np.arange(1.0, 41)


def girth_weld(**changes):
    inputs = {
        "initial_depth": distribution("exponential", mean=0.11e-3),
        "critical_depth": 0.08,
        "m": 3,
        "ln_c": Normal(-27.816, 0.378),
        "stress_range": Normal(9.175e6, 0),
        "cycles_per_year": 1e7,
        "ln_factor": lognormal_product([0.17, 0.1]),
    }
    return Crack(**inputs | changes)


def test_calibration_finds_the_reference_constant(shared):
    cases = json.loads((shared / "reference/operation_cases.json").read_text())["cases"]
    expected = next(case for case in cases if case["kind"] == "calibration")["expected"]
    scatter, miner, factor = 0.2 * np.log(10), np.log1p(0.3**2), lognormal_product([0.17, 0.1])
    years = YEARS[4:]
    beta = 2 * scatter - miner / 2 - np.log(0.0133 * years) - 3 * factor.mean
    beta /= np.sqrt(9 * factor.std**2 + scatter**2 + miner)
    found = calibrated(girth_weld(ln_c=Normal(0, 0)), years, beta)
    assert vars(found.ln_c) == pytest.approx(expected["ln_c"], abs=0.003)
    assert np.abs(found.beta(years) - beta).max() == pytest.approx(expected["largest_beta_misfit"], abs=0.002)


@pytest.mark.parametrize(("m", "ln_c"), [(2, -24.0), (3.5, -29.5)])
def test_the_quadrature_agrees_with_sampling_the_law_itself(m, ln_c):
    crack = girth_weld(
        m=m,
        ln_c=Normal(ln_c, 0.4),
        initial_depth=distribution("lognormal", mean=0.15e-3, cov=0.66),
        stress_range=distribution("normal", mean=9e6, std=1e6, lower=0),
    )

    def margin(values):
        start, stress = 1e3 * values["a0"], np.exp(values["ln_x"]) * values["s"] / 1e6
        power = 1 - m / 2
        integral = (80**power - start**power) / power if power else np.log(80 / start)
        return np.log(integral / (25e7 * np.exp(values["ln_c"]) * (stress * np.sqrt(np.pi)) ** m))

    joint = JointDistribution(
        {"a0": crack.initial_depth, "s": crack.stress_range, "ln_x": crack.ln_factor, "ln_c": crack.ln_c}
    )
    sampled = auto(margin, joint, np.random.default_rng(0), cov=0.01).beta
    assert 0.5 < sampled < 5
    assert outlook(crack, YEARS[:25], []).beta[-1] == pytest.approx(sampled, abs=0.015)


@settings(max_examples=6)
@given(st.sampled_from(sorted(METHODS)), st.integers(0, 19))
def test_finding_nothing_never_lowers_beta_and_leaves_earlier_years_alone(method, year):
    before = outlook(girth_weld(), YEARS[:20], []).beta_annual
    after = outlook(girth_weld(), YEARS[:20], [Inspection(year, METHODS[method])]).beta_annual
    assert after[:year] == pytest.approx(before[:year])
    assert (after[year:] > before[year:]).all()


def test_twice_the_exposure_is_twice_the_cycles():
    inspections = [Inspection(10, METHODS["ultrasonic"])]
    faster = outlook(girth_weld(), 2 * YEARS[:20], inspections)
    assert faster.beta == pytest.approx(
        outlook(girth_weld(cycles_per_year=2e7), YEARS[:20], inspections).beta
    )
