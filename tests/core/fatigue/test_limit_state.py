import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from mudline.configs.studies.fatigue import FatigueStudy
from mudline.core.fatigue.histograms import RANGES, branch_damage
from mudline.core.fatigue.limit_state import FatigueLimit, annual_beta
from mudline.core.fatigue.loading import steady_loading
from mudline.tasks.fatigue.reliability import assess_in_full

CURVE = {"name": "dnv-d-seawater-cp", "correlation": 0}
STUDY = FatigueStudy.model_validate({"turbine": "nrel-5mw", "site": {"water_depth": 20}, "sn_curve": CURVE})


def assess(large, small):
    """For sums Σ n Sᵐ on the two branches."""
    counts, curve = np.zeros(len(RANGES)), STUDY.sn_curve.build()
    bins = np.searchsorted(RANGES, [200e6, 20e6])
    counts[bins] = [large, small] / (
        branch_damage(curve, 1.0)[bins].sum(axis=0) * 10 ** np.array(curve.log_a)
    )
    limit = FatigueLimit(steady_loading(counts / 20, curve), STUDY.resistance())
    return assess_in_full({"": limit}, STUDY.own_variables(), 20, 3.7)[""]


@pytest.mark.parametrize(("damage", "beta"), [(0.0186, 6.1), (0.0045, 8.3), (0.0104, 7.0)])
def test_the_mean_curve_damages_behind_the_papers_table_5_2(damage, beta):
    assert assess(0, damage * 10**16.106).assessment.beta == pytest.approx(beta, abs=0.02)


def test_both_branches():
    found = assess(2e10, 1e15).results()
    assert found["beta_form"] == pytest.approx(3.83623, abs=1e-4)
    assert found["beta_sorm"] == pytest.approx(-ndtri(6.408e-5), abs=0.002)


def test_beta_by_year_and_the_targets_year_against_the_lognormal_form():
    history = assess(0, 0.15 * 10**16.106).history
    spread = np.sqrt(np.log(1.09) + (0.25 * np.log(10)) ** 2)
    exact = (-np.log(1.09) / 2 - np.log(0.15 * np.arange(1, 21) / 20)) / spread
    assert history.cumulative == pytest.approx(exact, abs=1e-4)
    assert history.target_year == pytest.approx(20 * np.exp((exact[-1] - 3.7) * spread), rel=1e-4)


def test_annual_beta_is_the_hazard_of_each_year():
    cumulative = np.array([12.0, 9, 6, 3, 0, -2])
    failed = ndtr(-cumulative)
    hazard = np.diff(failed, prepend=0) / (1 - np.r_[0, failed[:-1]])
    assert annual_beta(cumulative) == pytest.approx(-ndtri(hazard))
    assert annual_beta(np.array([60.0, 50])) == pytest.approx([60, 50])
