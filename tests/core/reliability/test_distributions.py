import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from mudline.core.errors import InputError
from mudline.core.reliability import distribution

U = np.linspace(-15, 15, 61)
BESIDE_SCIPY = [
    ("normal", {"mean": 3, "std": 2}, stats.norm(3, 2)),
    ("lognormal", {"log_mean": 1, "log_std": 0.4}, stats.lognorm(0.4, scale=np.e)),
    ("gumbel", {"location": 3, "scale": 2}, stats.gumbel_r(3, 2)),
    ("weibull", {"shape": 2.15, "scale": 10.57}, stats.weibull_min(2.15, scale=10.57)),
    ("gev", {"location": 3, "scale": 2, "shape": 0.1}, stats.genextreme(-0.1, 3, 2)),
    ("gev", {"location": 3, "scale": 2, "shape": -0.003}, stats.genextreme(0.003, 3, 2)),
    ("gev", {"location": 3, "scale": 2, "shape": 0}, stats.gumbel_r(3, 2)),
    ("exponential", {"mean": 4}, stats.expon(scale=4)),
    ("exponentiated-weibull", {"shape": 1.5, "scale": 2, "exponent": 3}, stats.exponweib(3, 1.5, scale=2)),
    ("normal", {"mean": 0, "std": 1, "lower": 0}, stats.halfnorm()),
    ("gamma", {"shape": 2.5, "scale": 3, "location": 0}, stats.gamma(2.5, scale=3)),
    ("gamma", {"a": 2.5, "scale": 3}, stats.gamma(2.5, scale=3)),
]


@pytest.mark.parametrize(("family", "parameters", "peer"), BESIDE_SCIPY)
def test_both_tails_agree_with_scipy_to_beta_15(family, parameters, peer):
    ours = distribution(family, **parameters)
    expected = np.where(U < 0, peer.ppf(special.ndtr(U)), peer.isf(special.ndtr(-U)))
    assert ours.from_standard(U) == pytest.approx(expected, rel=1e-9, abs=1e-14)
    resolved = (-5 if "lower" in parameters else -np.inf) < U  # Next to a truncation, x has no digits left.
    assert ours.to_standard(ours.from_standard(U))[resolved] == pytest.approx(U[resolved], abs=1e-7)
    assert ours.moments() == pytest.approx((peer.mean(), peer.std()), rel=1e-6)


def test_bounded_distributions():
    u = np.linspace(-5, 5, 21)
    for ours, peer in (
        (distribution("uniform", lower=70, upper=80), stats.uniform(70, 10)),
        (distribution("normal", mean=0, std=1, lower=9, upper=10), stats.truncnorm(9, 10)),
    ):
        assert ours.from_standard(u) == pytest.approx(peer.ppf(special.ndtr(u)), rel=1e-10)
        assert ours.to_standard(ours.from_standard(u)) == pytest.approx(u, abs=1e-5)
        assert ours.cdf(np.array([-100.0, 100.0])).tolist() == [0, 1]


@pytest.mark.parametrize(
    "family", ["normal", "lognormal", "gumbel", "weibull", "gev", "uniform", "exponential"]
)
@given(mean=st.floats(1e-3, 1e11), cov=st.floats(1e-3, 5))
def test_it_has_the_moments_that_it_was_given(family, mean, cov):
    shape = {"shape": 0.2} if family == "gev" else {}
    assert distribution(family, mean=mean, cov=cov, **shape).moments() == pytest.approx(
        (mean, mean * cov), rel=1e-6
    )


def test_a_scipy_distribution_by_moments():
    assert distribution("t", df=5, mean=3, std=2).moments() == pytest.approx((3, 2))
    gamma = distribution("gamma", mean=10, cov=0.5)
    assert gamma.quantile(0.01) == pytest.approx(stats.gamma(4, scale=2.5).ppf(0.01))
    beta = distribution("beta", mean=0.3, std=0.1, lower=0, upper=2)
    assert beta.moments() == pytest.approx((0.3, 0.1))
    assert beta.cdf(np.array([0.0, 2.0])).tolist() == [0, 1]


def test_the_table_that_speeds_up_sampling_is_close():
    gamma, u = distribution("gamma", a=2.5), np.linspace(-9, 9, 5001)
    assert gamma.to_standard(gamma.from_standard(u)) == pytest.approx(u, abs=1e-3)


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("lognorml", {"mean": 1, "std": 1}, "did you mean lognormal"),
        ("poisson", {"mu": 1}, "continuous"),
        ("normal", {"mean": 1}, "takes mean and std"),
        ("normal", {"mean": 1, "std": 1, "cov": 1}, "not both"),
        ("normal", {"mean": 1, "std": -1}, "negative"),
        ("normal", {"mean": 0, "cov": 0.1}, "mean of 0"),
        ("normal", {"mean": 0, "std": 1, "lower": 1e5}, "no probability"),
        ("lognormal", {"mean": -1, "std": 1}, "mean above 0"),
        ("weibull", {"shape": 0, "scale": 1}, "`shape` must be above 0"),
        ("gev", {"mean": 1, "std": 1, "shape": 0.6}, "below 0.5"),
        ("uniform", {"lower": 2, "upper": 1}, "below `upper`"),
        ("gamma", {"a": -1}, "outside the range"),
        ("cauchy", {"mean": 0, "std": 1}, "no standard deviation"),
    ],
)
def test_bad_parameters_are_named(family, parameters, message):
    with pytest.raises(InputError, match=message):
        distribution(family, **parameters)
