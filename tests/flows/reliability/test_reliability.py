import json

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from mudline.core.errors import InputError

tail = stats.norm.sf
STANDARD = {"mean": 0, "std": 1}


def study(limit_state, method="form", **others):
    variables = {"x": STANDARD, "y": STANDARD}
    return {
        "study": "reliability",
        "variables": variables,
        "limit_state": limit_state,
        "method": method,
        **others,
    }


@pytest.mark.parametrize("number", range(13))
def test_the_public_benchmark_problems(number, run, shared):
    problem = json.loads((shared / "reference" / "reliability_problems.json").read_text())["problems"][number]
    given = {"study": "reliability", "variables": problem["variables"], "limit_state": problem["limit_state"]}
    found = run(given)
    assert found.results["pf"] == pytest.approx(problem["pf"], rel=0.1, abs=0)
    assert found.results["beta_form"] == pytest.approx(problem["beta_nearest"], abs=1e-3)
    assert not found.warnings
    assert run(given, {"method": "form"}).results["beta"] == pytest.approx(problem["beta_nearest"], abs=1e-3)


def test_the_example(run, tmp_path):
    assert run("reliability", out=tmp_path / "out").results["pf"] == pytest.approx(6.408e-5, rel=0.01)
    with xr.open_zarr(tmp_path / "out" / "results.zarr") as arrays:
        assert float(arrays.importance.sel(variable="log_c2")) == pytest.approx(0.785, abs=1e-3)
    by_form = run("reliability", {"method": "form"}).results
    assert by_form["beta"] == pytest.approx(3.83623, abs=5e-6)
    assert by_form["calls"] < 64


@pytest.mark.parametrize("method", ["auto", "FORM", "sorm", "monte-carlo", "importance_sampling", "subset"])
def test_every_method(method, run):
    assert run(study("2 - x + 0*y", method)).results["pf"] == pytest.approx(tail(2), rel=0.1)


def test_sensitivities_are_the_derivatives_of_beta(run):
    given = study(
        "k * r - s",
        variables={
            "r": {"distribution": "weibull", "mean": 10, "cov": 0.15},
            "v": {"distribution": "gumbel", "location": 2, "scale": "0.1 * c"},
            "s": {"distribution": "lognormal", "mean": "v", "cov": 0.2},
        },
        constants={"k": 1.1, "c": 3},
    )
    found = run(given).results
    for path in (
        "variables.r.mean",
        "variables.r.cov",
        "variables.v.location",
        "variables.s.cov",
        "constants.k",
        "constants.c",
    ):
        value, rate = given, found["sensitivity"]
        for depth, key in enumerate(path.split(".")):
            value, rate = value[key], rate[key] if depth else rate
        high, low = (run(given, {path: value * factor}).results["beta"] for factor in (1.01, 0.99))
        assert rate == pytest.approx((high - low) / (0.02 * value), rel=5e-3), path


def test_correlation_and_a_conditional_model_say_the_same(run):
    correlated = {"mean": 0, "std": 1, "correlation": {"x": 0.6}}
    for y in (correlated, {"mean": "0.6 * x", "std": 0.8}):
        assert run(study("6 - x - y"), {"variables.y": y}).results["beta"] == pytest.approx(6 / np.sqrt(3.2))


def test_systems(run, tmp_path):
    either = run(
        study({"series": {"yield": "3 - x", "buckling": "3.2 - y"}}, "auto"), out=tmp_path / "out"
    ).results
    assert either["pf"] == pytest.approx(tail(3) + tail(3.2), rel=0.02)
    assert either["parts"]["buckling"]["beta"] == pytest.approx(3.2)
    assert run(study({"parallel": ["3 - x", "3.2 - y"]}, "auto")).results["pf"] == pytest.approx(
        tail(3) * tail(3.2), rel=0.02
    )
    assert "further design points" in run(study({"series": ["3 - x", "3.2 - y"]})).warnings[0]


def test_constants_and_parameters_can_be_swept_solved_for_and_made_uncertain(run):
    given = study("k - x - y", constants={"k": 5})
    cases = run(given, {"sweep": {"constants.k": [4, 6], "variables.y.std": [0, 1]}}).results["cases"]
    assert [case["results"]["beta"] for case in cases] == pytest.approx([4, 4 / 2**0.5, 6, 6 / 2**0.5])
    solved = run(given, {"solve": {"vary": "constants.k", "between": [1, 9], "until": {"beta": 3.7}}})
    assert solved.results["solution"] == pytest.approx(3.7 * 2**0.5, abs=1e-4)
    uncertain = {"constants.k": {"std": 1}, "variables.x.mean": {"std": 1}}
    assert run(given, {"uncertain": uncertain}).results["beta"] == pytest.approx(2.5)


def test_an_ignored_variable_is_named_and_costs_nothing(run):
    alone = run(study("3 - x"), {"variables": {"x": STANDARD}}).results
    found = run(study("3 - x"))
    assert (found.results["beta"], found.results["calls"]) == (alone["beta"], alone["calls"])
    assert found.results["importance"]["y"] == 0
    assert found.warnings == ["The limit state does not use y."]
    assert run(study("3 - x - y", constants={"k": 1})).warnings == ["The limit state does not use k."]


@pytest.mark.parametrize("method", ["auto", "form"])
@pytest.mark.parametrize(
    ("text", "outcome", "pf"), [("1 + x**2 + y**2", "impossible", 0), (-1, "certain", 1)]
)
def test_the_summary_states_an_outcome_in_place_of_an_infinity(text, outcome, pf, method, run, tmp_path):
    run(study(text, method), out=tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(), parse_constant=pytest.fail)
    assert [summary["results"][key] for key in ("outcome", "pf", "beta")] == [outcome, pf, None]


def test_form_that_finds_nothing_does_not_claim_that_nothing_is_there(run):
    found = run(study("where(hypot(x - 2.1, y - 1.3) < 0.1, -1, 1)"))
    assert found.results["pf"] == pytest.approx(stats.ncx2.cdf(0.01, 2, 2.1**2 + 1.3**2), rel=0.03)
    assert "method: auto" in found.warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"limit_state": "x - z"}, "`limit_state`: unknown name 'z'"),
        ({"limit_state": "x +"}, "`limit_state`: expected a number"),
        ({"limit_state": "x < y"}, "a margin, not a condition"),
        ({"limit_state": {"series": []}}, "1 to 100 parts"),
        ({"limit_state": "sqrt(x - 1) + y"}, "NaN"),
        ({"method": "best"}, "`method`"),
        ({"constants": {"x": 1}}, "both a variable and a constant"),
        ({"variables": {"x-1": STANDARD}}, "could not use this name"),
        ({"variables.x": {"std": 1}}, "`x`: a normal variable takes mean and std"),
        ({"variables.x.std": -1}, "`variables.x`: `std` must not be negative"),
        ({"variables.x.std": True}, "should be a number"),
        ({"variables.x.std": "nan"}, "finite"),
        ({"variables.x.mean": "yy"}, "did you mean 'y'"),
        ({"variables.x.correlation": {"y": 1}}, "less than 1"),
        ({"uncertain": {"variables.z.mean": {"std": 1}}}, "no constant or numeric parameter"),
    ],
)
def test_bad_input_is_named(changes, message, run):
    with pytest.raises(InputError, match=message):
        run(study("3 - x - y"), changes)


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_a_branch_that_the_medians_do_not_lead_to_is_warned_of(method, run):
    found = run(study("min(3 - x, 3 * sqrt(2) - x - y)", method))
    assert any("further design points (β = 3.000)" in warning for warning in found.warnings)


def test_a_margin_that_only_touches_zero_at_the_medians(run):
    assert run(study("x**2", "auto")).results["pf"] < 1e-100  # Zero, but that x² underflows.


@pytest.mark.parametrize("sign", [1, -1])
def test_a_normal_truncated_far_in_its_tail(run, sign):
    lower, upper = sorted((sign * 1, sign * 2))
    variables = {"x": {"mean": sign * 62, "std": 1, "lower": lower, "upper": upper}}
    found = run(study(f"{sign} * x - 1.97", variables=variables))
    assert found.results["pf"] == pytest.approx(stats.truncnorm.cdf(-60.03, -61, -60), rel=1e-3)


@pytest.mark.parametrize("method", ["subset_simulation", "monte_carlo"])
@pytest.mark.parametrize(
    ("margin", "outcome", "pf"), [("x - 9000", "certain", 1), ("1 + x^2", "impossible", 0)]
)
def test_a_sample_that_never_crosses_the_surface(run, method, margin, outcome, pf):
    given = study(margin, method, variables={"x": STANDARD}, settings={"max_calls": 20_000})
    results = run(given).results
    assert (results["outcome"], results["pf"]) == (outcome, pf)
