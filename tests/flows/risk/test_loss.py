import numpy as np
import pytest
from scipy import stats

from mudline.core.errors import InputError

CASES = ("tower_fails_all", "blades_shield_tower", "independent", "equipment_only")
COUNTS = (
    "return_period,trials,failures\n20,100,0\n50,100,3\n100,100,15\n200,100,48\n500,100,92\n2000,100,100\n"
)


@pytest.fixture
def linked(tmp_path):
    """A loss study that names a fragility study, which names its counts."""
    folder = tmp_path / "site"
    folder.mkdir()
    (folder / "counts.csv").write_text(COUNTS)
    (folder / "storms.yaml").write_text(
        "{study: fragility, data: {file: counts.csv}, bootstrap: {resamples: 1000}}"
    )
    (tmp_path / "loss.yaml").write_text("{study: loss, fragility: site/storms.yaml, blades: {rate: 0}}")
    return tmp_path / "loss.yaml"


@pytest.mark.parametrize(
    ("example", "overrides", "expected"),
    [
        ("loss-ijmuiden", {}, [38_696, 38_696, 38_633, 38_563]),
        ("loss-massachusetts", {}, [46_142, 46_141, 42_407, 38_563]),
        ("loss-massachusetts", {"blades.rate": 9.89e-4}, [46_381, 46_375, 42_647, 38_563]),
    ],
)
def test_the_papers_expected_losses(run, example, overrides, expected):
    outcome = run(example, overrides)
    results = outcome.results
    assert [results["expected_loss"][case] for case in CASES] == pytest.approx(expected, abs=0.5)
    assert results["collapse_cost"] == 1_562_000
    assert results["probability_of_loss"] == pytest.approx(0.23, abs=0.005)
    assert results["resilience"]["independent"] == pytest.approx(1 / expected[2], rel=1e-4)
    assert sum(results["shares"].values()) == pytest.approx(1)
    assert not outcome.warnings


def test_a_collapse_pays_for_one_vessel_and_one_outage(run):
    study = {
        "study": "loss",
        "equipment": {"gearbox": {"cost": 200e3, "rate": 0.1, "vessel_cost": 300e3, "downtime_days": 10}},
        "blades": {"cost": 100e3, "rate": 0},
        "tower": {"cost": 700e3, "rate": 0.01, "vessel_cost": 1e6, "downtime_days": 200},
        "capacity_factor": 0.5,
        "energy_price": 100,
    }
    day, (gearbox, tower) = 24 * 5 * 0.5 * 100, 1 - np.exp([-0.1, -0.01])
    expected = tower * (1e6 + 1e6 + 200 * day) + (1 - tower) * gearbox * (500e3 + 10 * day)
    assert run(study).results["expected_loss"]["tower_fails_all"] == pytest.approx(expected)


def test_forty_arbitrary_costs_keep_their_mean_and_state_their_rounding(run):
    costs, rates = np.random.default_rng(0).uniform([1e3, 0], [2e4, 0.1], (40, 2)).T
    parts = {f"part {n}": {"cost": float(costs[n]), "rate": float(rates[n])} for n in range(40)}
    outcome = run("loss-ijmuiden", {"equipment": parts})
    assert outcome.results["expected_loss"]["equipment_only"] == pytest.approx(
        costs @ -np.expm1(-rates), rel=1e-12
    )
    assert "rounded to the nearest 0.2 €" in outcome.warnings[0]
    assert 0 < outcome.results["rounding"] <= 40 * 0.1


def test_the_bootstrap_carries_through_to_the_loss(run, linked):
    rate = run(linked.parent / "site/storms.yaml").results
    results = run(linked, out=linked.parent / "out").results
    assert results["rates"]["tower"] == rate["annual_rate"]
    for end, value in rate["annual_rate_interval"].items():
        typed = run("loss-ijmuiden", {"tower.rate": value, "blades.rate": 0}).results["expected_loss"]
        assert {case: results["expected_loss_interval"][case][end] for case in CASES} == pytest.approx(typed)

    def width(results):
        return np.ptp(list(results["expected_loss_interval"]["independent"].values()))

    assert width(run(linked, {"sample_size": 400}).results) == pytest.approx(width(results) / 2, rel=0.15)


def test_the_loss_goes_stale_with_the_fragility_study_and_its_data(run, linked):
    def tower_rate():
        return run(linked).results["rates"]["tower"]

    first = tower_rate()
    (linked.parent / "site/counts.csv").write_text(COUNTS.replace("100,15", "100,25"))
    second = tower_rate()
    (linked.parent / "site/storms.yaml").write_text(
        "{study: fragility, data: {file: counts.csv}, fit: steps}"
    )
    assert tower_rate() < first < second


def test_another_turbine_is_not_silently_priced_as_5_mw(run, linked):
    assert not run(linked).warnings
    assert "priced for 5 MW" in run(linked, {"fragility.turbine": "iea-15mw"}).warnings[0]


def test_a_tower_that_never_failed_still_has_a_range_of_loss(run, linked):
    (linked.parent / "site/counts.csv").write_text("return_period,trials,failures\n10,100,0\n1000,100,0\n")
    outcome = run(linked, {"farm": {"turbines": 3}})
    ends, expected = (
        outcome.results["expected_loss_interval"]["tower_fails_all"],
        outcome.results["expected_loss"],
    )
    assert ends["lower"] == pytest.approx(expected["equipment_only"])
    assert ends["upper"] > 1.1 * ends["lower"]
    assert "nothing failed" in outcome.warnings[0]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"fragility": None}, "give `tower.rate`"),
        ({"blades.rate": None}, "no component `blades`"),
        ({"tower.curve": "towr"}, "Did you mean `tower`"),
        ({"equipment": {"tower": {"cost": 1, "rate": 1}}}, "move it"),
        ({"fragility.sweep": {"seed": [1, 2]}}, "single case"),
    ],
)
def test_rates_that_cannot_be_found_are_refused(run, linked, overrides, message):
    with pytest.raises(InputError, match=message):
        run(linked, overrides)


def test_one_storm_keeps_the_mean_and_fattens_the_tail(run, tmp_path):
    together = run("loss-farm", out=tmp_path / "out").results
    apart = run("loss-farm", {"farm.same_storm": False, "farm.correlation": 0}).results
    lost = stats.binom(80, -np.expm1(-4.97e-3))
    assert apart["expected_loss"] == pytest.approx(
        {c: 80 * apart["turbine"]["expected_loss"][c] for c in CASES}
    )
    assert apart["turbines_lost"]["by_return_period"]["200"] == lost.isf(1 / 200)
    assert apart["turbines_lost"]["probability_of_any"] == pytest.approx(lost.sf(0))
    assert together["turbines_lost"]["mean"] == pytest.approx(lost.mean())
    assert together["loss_200_years"] > 5 * apart["loss_200_years"]


def test_a_farm_takes_its_curve_from_the_fragility_study(run, linked):
    fitted = run(linked.parent / "site/storms.yaml").results
    farm = {"turbines": 30, "correlation": 0.3}
    results = run(linked, {"farm": farm}).results
    tower = {"rate": fitted["annual_rate"], "dispersion": fitted["dispersion"]}
    typed = run("loss-farm", {"farm": farm, "tower": tower, "blades.rate": 0}).results
    assert results["loss_200_years"] == pytest.approx(typed["loss_200_years"], rel=0.02)
    ends = results["loss_200_years_interval"]
    assert ends["lower"] < results["loss_200_years"] < ends["upper"]
