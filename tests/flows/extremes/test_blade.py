"""Larsen et al.'s case study. The expected figures are a separate recomputation from the paper's inputs."""

import numpy as np
import pytest
from scipy import integrate, stats

from mudline.core.errors import InputError
from mudline.flows.running import run_study


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blade")
    return run_study("blade", store=folder / "store", out=folder / "out", cluster="inline")


def test_conventional_form(outcome):
    found = outcome.results["conventional"]
    assert found["beta"] == pytest.approx(4.096, abs=0.002)
    assert found["pf"] == pytest.approx(2.10e-5, rel=0.01)
    point = {"wind_speed": 25, "wind_std": 1.695, "moment": 402.15e3, "strength": 309.349e6}
    assert found["design_point"] == pytest.approx(point, rel=1e-3)
    assert list(found["importance"].values()) == pytest.approx([0, 0.010, 0.023, 0.967], abs=5e-4)


def test_nested_form(outcome):
    found = outcome.results["nested"]
    assert found["beta"] == outcome.results["beta"] == pytest.approx(3.455, abs=0.002)
    assert found["pf"] == pytest.approx(2.75e-4, rel=0.01)
    point = {"wind_speed": 24.41, "moment": 441.8e3, "strength": 339.854e6, "auxiliary": -0.335}
    assert {name: found["design_point"][name] for name in point} == pytest.approx(point, rel=0.01)
    assert not outcome.warnings


def test_direct_integration(outcome):
    found = outcome.results["integration"]
    assert (found["beta"], found["pf"]) == pytest.approx((3.470, 2.60e-4), rel=2e-3)
    assert found["section_modulus"] == pytest.approx(0.001317, rel=0.01)


def test_characteristic_values(outcome):
    expected = {"moment": 439.6e3, "moment_form": 442.5e3, "lifetime_moment": 456.6e3, "strength": 411.603e6}
    assert outcome.results["characteristic"] == pytest.approx(expected, rel=2e-3)


def test_calibration(outcome):
    found = outcome.results["calibration"]
    assert found["section_modulus"] == pytest.approx(0.001317, rel=1e-3)
    assert found["design_strength"] == pytest.approx(335.470e6, rel=1e-3)
    printed = {"factor_product": 1.184, "material_factor": 1.225, "load_factor": 0.966}
    assert found["given_load"] == pytest.approx(printed, rel=3e-3)
    assert found["factor_product"] == pytest.approx(1.184 * 457.6 / 439.6, rel=3e-3)


def test_the_defaults_are_the_example_and_its_calibration_meets_the_target(outcome, run):
    modulus = outcome.results["calibration"]["section_modulus"]
    assert run({"study": "blade", "section_modulus": modulus}).results["beta"] == pytest.approx(
        3.54, abs=1e-3
    )


def test_a_gaussian_moment_that_ignores_the_wind_against_a_closed_form(run):
    moment = {"mean": 3e5, "std": 3e4, "skewness": 0, "kurtosis": 3, "regularity": 0.2, "maxima": 2000}
    found = run({"study": "blade", "moment": moment})
    crossings = 400 * 20 * 52_560 * np.diff(stats.weibull_min.cdf([15, 25], 1.9, scale=9.1))[0]
    strength = np.linspace(0, 1e9, 20_001)
    peak = np.maximum((0.0013 * strength - 3e5) / 3e4, 0)
    failing = -np.expm1(-crossings * np.exp(-(peak**2) / 2))
    pf = integrate.trapezoid(failing * stats.norm.pdf(strength, 518e6, 51.8e6), strength)
    assert found.results["integration"]["pf"] == pytest.approx(pf, rel=2e-3)
    assert found.results["beta"] == pytest.approx(stats.norm.isf(pf), abs=0.03)


def test_a_pitch_regulated_blade_fails_near_rated_wind(run):
    changes = {
        "wind.lowest": 4,
        "turbulence": {"b0": "-4 * log(0.14 * wind_speed)", "b1": 4},
        "moment.mean": "3.5e5 * exp(-((wind_speed - 11) / 6)**2)",
        "moment.std": "1e4 * wind_std",
    }
    found = run("blade", changes)
    assert 11 < found.results["nested"]["design_point"]["wind_speed"] < 14
    # FORM takes the narrow peak at rated wind for a half-space, which errs on the safe side.
    assert found.results["beta"] < found.results["integration"]["beta"]
    assert any("direct integration 3.13" in warning for warning in found.warnings)
    assert found.results["conventional"]["beta"] > found.results["beta"] + 2


def test_an_uncertain_section_is_a_wider_strength(run):
    def lognormal(cov):
        return {"distribution": "lognormal", "cov": cov}

    apart = run(
        "blade", {"uncertain": {"strength": lognormal(0.1), "section_modulus": lognormal(0.05)}}
    ).results
    together = run("blade", {"uncertain": {"strength": lognormal(np.sqrt(1.01 * 1.0025 - 1))}}).results
    assert apart["beta"] == pytest.approx(together["beta"], abs=1e-3)
    assert apart["calibration"]["section_modulus"] == pytest.approx(
        together["calibration"]["section_modulus"], 1e-3
    )
    assert apart["integration"]["beta"] is None


@pytest.mark.parametrize("uncertain", [{}, {"section_modulus": {"cov": 0.01}}])
def test_fits_used_below_their_range_are_called_out(run, uncertain):
    warnings = run("blade", {"wind.lowest": 11, "uncertain": uncertain}).warnings
    assert any("direct integration" in warning for warning in warnings)


@pytest.mark.parametrize(("modulus", "outcome"), [(1e-4, "certain"), (0.1, "impossible")])
def test_a_hopeless_or_a_huge_section_is_still_calibrated(run, modulus, outcome):
    found = run(
        "blade",
        {"section_modulus": modulus, "strength": {"distribution": "uniform", "lower": 4e8, "upper": 6e8}},
    ).results
    assert found["outcome"] == outcome
    assert found["calibration"]["section_modulus"] == pytest.approx(
        found["integration"]["section_modulus"], rel=0.03
    )


def test_a_target_that_no_section_meets(run):
    found = run("blade", {"strength.cov": 0.35})
    assert found.results["calibration"]["section_modulus"] is None
    assert any("No section modulus" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wind.lowest": 5}, r"turbulence.b1.* 7 m/s.*wind.lowest"),
        ({"wind.cut_out": 12}, "below `cut_out`"),
        ({"moment.std": "-wind_std"}, "moment.std"),
        ({"moment.mean": "windspeed"}, "did you mean 'wind_speed'"),
        ({"moment.skewness": 2}, "monotonic"),
        ({"strength": {"cov": 0.1}}, "needs a mean"),
    ],
)
def test_bad_input_is_named(run, changes, message):
    with pytest.raises(InputError, match=message):
        run("blade", changes)


@pytest.mark.parametrize("uncertain", [{}, {"years": {"cov": 0.01}}])
def test_the_verdict_rests_on_integration_where_nested_form_is_unsafe(run, uncertain):
    changes = {"strength.cov": 0.03, "target_beta": 7}
    exact = run("blade", changes).results["integration"]
    found = run("blade", changes | {"uncertain": uncertain})
    assert found.results["nested"]["beta"] > 7 > found.results["beta"] == exact["beta"]
    assert found.results["section_modulus"] == exact["section_modulus"] > 0.0013
    assert any("too small a section" in warning for warning in found.warnings)


def test_a_section_far_too_large_fails_only_by_its_strength(run):
    found = run("blade", {"section_modulus": 0.005})
    assert found.results["nested"]["beta"] == pytest.approx(found.results["integration"]["beta"], abs=0.02)
    assert not found.warnings
