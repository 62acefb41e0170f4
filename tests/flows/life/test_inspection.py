import json

import pytest

from mudline.core.errors import InputError

GROWTH = ["morato-no-inspection", "morato-two-inspections", "farm-upper-weld"]
GROWTH += ["girth-weld-no-inspection", "girth-weld-clear-at-20", "girth-weld-crack-found"]
PLANS = ["plan-eddy-current-good", "plan-eddy-current-poor", "plan-ultrasonic", "plan-visual"]
FIND = {"year": 20, "method": "eddy-current-poor", "depth": 3e-3, "sizing_std": 0.5e-3}


@pytest.fixture(scope="module")
def cases(shared):
    found = json.loads((shared / "reference/operation_cases.json").read_text())["cases"]
    return {case["name"]: (case["inputs"], case["expected"]) for case in found}


def study_of(given):
    def in_metres(keys):
        sizes = ("x0", "mean", "depth", "sizing_std")
        return {k: v * 1e-3 if k in sizes else v for k, v in keys.items() if k not in ("form", "pod")}

    return {
        "study": "inspection",
        "years": given["horizon"],
        "crack": {
            "initial_depth": given["initial_depth_mean"] * 1e-3,
            "critical_depth": given["critical_depth"] * 1e-3,
            "m": given["m"],
            "ln_c": given["ln_c"],
        },
        "loading": {
            "stress_range": given["stress_range"]["mean"] * 1e6,
            "stress_range_std": given["stress_range"]["std"] * 1e6,
            "cycles_per_year": given["cycles_per_year"],
            "factor_covs": given["stress_factor_covs"],
        },
        "inspections": [
            in_metres(each) | {"method": in_metres(each["pod"])} for each in given.get("inspections", [])
        ],
    }


def at_years(values, years):
    return {year: values[int(year) - 1] for year in years}


@pytest.mark.parametrize("name", GROWTH)
def test_beta_by_year_is_the_reference(run, cases, name):
    given, expected = cases[name]
    results = run(study_of(given)).results
    for kind in ("beta", "beta_annual"):
        assert at_years(results["by_year"][kind], expected[kind]) == pytest.approx(expected[kind], abs=0.005)
    finds = {str(each["year"]): each["probability_of_a_find"] for each in results["inspections"]}
    assert finds == pytest.approx(expected.get("probability_of_a_find", finds), rel=0.003)
    assert results["verdict"]["passed"] is None


@pytest.mark.parametrize("name", PLANS)
def test_each_named_method_gives_the_reference_plan(run, cases, name):
    given, expected = cases[name]
    results = run(study_of(given) | {"plan": {"method": name.removeprefix("plan-")}}).results
    assert results["inspection_years"] == expected["inspection_years"]
    assert (results["next_inspection"], results["first_year_below_target"]) == (20, None)
    annual = expected["beta_annual"]
    assert at_years(results["by_year"]["beta_annual"], annual) == pytest.approx(annual, abs=0.005)
    assert results["verdict"]["passed"]


@pytest.mark.parametrize(
    "changes", [{"inspections": [FIND]}, {"plan": {"method": "visual", "target_beta_annual": 5}}]
)
def test_a_target_that_cannot_be_held_fails_and_gives_no_plan(run, changes, tmp_path):
    outcome = run("inspection", changes, out=tmp_path / "out")
    results = outcome.results
    assert results["verdict"]["passed"] is False
    assert (results["inspection_years"], results["next_inspection"]) == ([], None)
    assert 20 < results["first_year_below_target"] < 26
    assert any("No plan" in warning for warning in outcome.warnings)


def test_the_year_of_the_fall_follows_a_find(run):
    assert run("inspection", {"inspections": [FIND], "plan": None}).results["first_year_below_target"] == 23


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inspections": [FIND | {"depth": 3}]}, "write 3e-3"),
        ({"inspections": [FIND | {"sizing_std": None}]}, "sizing_std"),
        ({"inspections": [FIND | {"year": 41}]}, "beyond `years`"),
        ({"inspections": [FIND | {"depth": 0.02}], "loading.stress_range": 9.175}, "rules out"),
        ({"plan.method": "ultrasound"}, "ultrasonic"),
        ({"crack.ln_c": None}, "`crack.ln_c` is missing"),
    ],
)
def test_bad_input_is_named(run, changes, message):
    with pytest.raises(InputError, match=message):
        run("inspection", changes)


@pytest.mark.parametrize("method", ["eddy-current-good", {"mean": 5e-4}])
def test_no_plan_counts_on_missing_a_crack_that_was_found(run, method, tmp_path):
    outcome = run("inspection", {"inspections": [FIND], "plan.method": method}, out=tmp_path / "out")
    results = outcome.results
    assert (results["verdict"]["passed"], results["inspection_years"]) == (False, [])
    assert results["first_year_below_target"] == 23
    assert any("again by the end of year 22" in warning for warning in outcome.warnings)


def test_nothing_is_planned_before_an_inspection_in_the_last_year(run):
    results = run("inspection", {"inspections": [{"year": 40, "method": "visual"}]}).results
    assert (results["verdict"]["passed"], results["inspection_years"]) == (False, [])


def test_a_plan_that_will_likely_find_a_crack_says_so(run):
    outcome = run("inspection", {"loading.stress_range": 16e6, "plan.method": "eddy-current-good"})
    assert any("Expect a repair" in warning for warning in outcome.warnings)
    assert not run("inspection").warnings
