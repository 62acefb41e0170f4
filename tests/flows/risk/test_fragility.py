import numpy as np
import pytest
import statsmodels.api as sm
import xarray
from scipy import integrate, stats

from mudline.core.errors import InputError
from mudline.core.extremes.buckling import Shell, check_shell
from mudline.tasks.risk import storms

COUNTS = "intensity,trials,failures\n50,40,1\n100,40,6\n200,40,15\n500,40,33\n1000,40,39\n"
QUICK = {"resamples": 200, "sample_sizes": []}
CERTAIN = dict.fromkeys(["material", "critical_load", "dynamics", "stress", "simulation", "blade_model"], 1)
SIMULATED = {
    "study": "fragility",
    "hazard": "massachusetts",
    "storms": {"count": 20, "duration": 60, "return_periods": [100, 2000]},
    "bootstrap": QUICK,
}


@pytest.fixture
def from_file(run, tmp_path):
    def from_file(text, overrides=None, **options):
        (tmp_path / "runs.csv").write_text(text)
        study = {"study": "fragility", "data": {"file": str(tmp_path / "runs.csv")}, "bootstrap": QUICK}
        return run(study, overrides, **options)

    return from_file


@pytest.fixture
def simulations(monkeypatch):
    """The cases that have been simulated."""
    cases, simulate = [], storms.simulate

    def counted(model, case, seed):
        cases.append(case)
        return simulate(model, case, seed)

    monkeypatch.setattr(storms, "simulate", counted)
    return cases


def rows(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def test_a_file_of_counts_is_enough(run, tmp_path):
    (tmp_path / "counts.csv").write_text(COUNTS)
    (tmp_path / "study.yaml").write_text("study: fragility\ndata: {file: counts.csv}\n")
    outcome = run(tmp_path / "study.yaml", out=tmp_path / "out")

    intensity, trials, failures = np.loadtxt(tmp_path / "counts.csv", delimiter=",", skiprows=1).T
    family = sm.families.Binomial(sm.families.links.Probit())
    glm = sm.GLM(np.c_[failures, trials - failures], sm.add_constant(np.log(intensity)), family=family)
    intercept, slope = glm.fit(tol=1e-12).params
    results = outcome.results
    assert [results["median"], results["dispersion"]] == pytest.approx(
        [np.exp(-intercept / slope), 1 / slope]
    )
    assert [size["trials"] for size in results["sample_sizes"]] == list(range(50, 401, 50))
    assert "annual_rate" not in results, "nothing says what the intensity is"
    assert not outcome.warnings
    assert xarray.open_zarr(tmp_path / "out/results.zarr").sizes["resample"] == 10_000


def test_the_bootstrap_does_not_depend_on_what_is_computed_with_it(from_file, tmp_path):
    alone = from_file(COUNTS, {"bootstrap.sample_sizes": [100]}).results
    among = from_file(COUNTS, {"bootstrap.sample_sizes": [300, 100, 50]}, store=tmp_path / "other").results
    assert among["sample_sizes"][1] == alone["sample_sizes"][0]
    assert among["median_interval"] == alone["median_interval"]
    assert from_file(COUNTS, {"seed": 1}).results["median_interval"] != alone["median_interval"]


def test_counts_by_wind_speed_get_their_rate_from_the_hazard(from_file):
    text = "wind_speed,trials,failures\n45,100,2\n50,100,18\n55,100,50\n60,100,80\n70,100,99\n"
    results = from_file(text, {"hazard": "massachusetts"}).results
    wind = stats.genextreme(-0.092, 12.226, 6.29)
    curve = stats.lognorm(results["dispersion"], scale=results["median"])
    rate, _ = integrate.quad(
        lambda speed: curve.cdf(speed) * wind.pdf(speed), wind.isf(0.1), 400, points=[55]
    )
    assert results["annual_rate"] == pytest.approx(rate, rel=1e-3)


@pytest.mark.parametrize(
    ("failures", "outcome", "words"),
    [
        ([0, 0, 0], "no_failures", "nothing failed up to 1000"),
        ([30, 30, 30], "all_failures", "everything failed from 10"),
        ([0, 0, 30], "separated", "between 100 and 1000"),
        ([0, 0, 2], "separated", "only the highest level"),
        ([20, 10, 5], "no_trend", "do not clearly grow"),
    ],
)
def test_counts_without_a_curve_say_so(from_file, tmp_path, failures, outcome, words):
    text = rows("return_period,trials,failures", [10, 100, 1000], [30] * 3, failures)
    found = from_file(text, out=tmp_path / "out" if outcome == "no_failures" else None)
    results, ends = found.results, found.results["annual_rate_interval"]
    assert (results["outcome"], results["median"], results["dispersion"]) == (outcome, None, None)
    assert words in found.warnings[0]
    assert ends["lower"] <= results["annual_rate"] <= ends["upper"] * (1 + 1e-12)
    assert ends["upper"] - ends["lower"] > 1e-3


def test_one_run_at_each_intensity_still_has_an_interval(from_file):
    intensity = np.geomspace(30, 80, 150)
    failed = intensity > np.random.default_rng(0).lognormal(np.log(55), 0.15, 150)
    results = from_file(rows("intensity,trials,failures", intensity, [1] * 150, failed * 1)).results
    assert 48 < results["median_interval"]["lower"] < 55 < results["median_interval"]["upper"] < 62


def test_failures_in_the_mildest_storm_warn_that_the_rate_is_too_low(from_file):
    warnings = from_file("return_period,trials,failures\n10,50,10\n100,50,30\n1000,50,46\n").warnings
    assert any("too low" in text for text in warnings)


def test_levels_too_far_apart_for_an_empirical_curve_warn(from_file):
    text = "return_period,trials,failures\n10,100,0\n100,100,3\n300,100,96\n1000,100,100\n"
    assert "joining them" in from_file(text, {"fit": "empirical"}).warnings[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("70,40,41", "line 7: `failures` exceeds"),
        ("70,40,0.3", "line 7: `failures` must be a count"),
        ("70,40,-1", "line 7: `failures` must be a count"),
        ("70,0,0", "line 7: `trials` must be"),
        ("0,40,0", "line 7: the intensity must be above 0"),
    ],
)
def test_a_bad_row_is_named(from_file, row, message):
    with pytest.raises(InputError, match=message):
        from_file(f"{COUNTS}{row}\n")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"hazard": "ijmuiden"}, "data.intensity"),
        ({"hazard": "ijmuden"}, "Did you mean `ijmuiden`"),
        ({"hazard": "annual-maxima"}, "site.metocean.file"),
        ({"fit": {"towr": "empirical"}}, "Did you mean `tower`"),
        ({"data.capacities": {"x": 1}}, "holds counts"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(from_file, overrides, message):
    with pytest.raises(InputError, match=message):
        from_file(COUNTS, overrides)


def test_demands_meet_a_capacity_of_the_users_own(from_file):
    intensity = np.repeat([4.0, 5, 6, 7], 500)
    capacity = {"distribution": "lognormal", "log_mean": np.log(30), "log_std": 0.4}
    results = from_file(
        rows("intensity,bolt", intensity, intensity**2), {"data.capacities": {"bolt": capacity}}
    )
    assert results.results["median"] == pytest.approx(np.sqrt(30), rel=0.02)
    assert results.results["dispersion"] == pytest.approx(0.2, rel=0.1)


def test_moments_are_checked_by_the_papers_limit_states(from_file):
    tower = (1 - 0.84 * 6 / 0.027 * 355e6 / 210e9) * (6**3 - 5.946**3) / 6 * 355e6
    near = np.array([0.999, 1.001, 1.001])
    text = rows("intensity,tower (kN m),blade (kN m)", [1, 2, 3], near * tower / 1e3, near * 15_310)
    capacity = CERTAIN | {"yield_strength": 355e6, "youngs_modulus": 210e9}

    def failures(**changes):
        components = from_file(text, {"capacity": capacity | changes}).results["components"]
        return [components[name]["failures"] for name in ("tower", "blades")]

    assert failures() == [2, 2]
    assert failures(dynamics=1.01) == failures(stress=1.01) == [3, 3]
    assert failures(material=1.01) == failures(critical_load=1.01) == failures(simulation=0.99) == [0, 2]
    assert failures(blade_model=0.99) == [2, 0]


def test_the_shell_check_counts_the_weight_above(from_file):
    shell = Shell(6, 0.027, 30, 210e9, 355e6)
    moments = np.linspace(150e6, 300e6, 151)
    check = check_shell(shell, (350e3 + 237e3) * 9.81, moments)
    capacity = CERTAIN | {"yield_strength": 355e6, "youngs_modulus": 210e9, "buckling": "dnv-rp-c202"}
    results = from_file(rows("intensity,tower", moments, moments), {"capacity": capacity}).results
    assert 0 < results["failures"] == (check.stress > check.strength).sum() < 151


def test_stored_storms_serve_new_capacities_more_storms_and_more_levels(run, simulations, tmp_path):
    first = run(SIMULATED, out=tmp_path / "first")
    assert len(simulations) == 50
    assert set(first.results["components"]) == {"tower", "monopile", "blades", "support"}
    assert any("exceeds the 12.0 m" in text for text in first.warnings)
    assert simulations[0].wind_speed == pytest.approx(48.25, rel=1e-3)
    assert len({(case.yaw_error, case.azimuth) for case in simulations}) == 50

    weaker = run(SIMULATED, {"capacity.yield_strength.mean": 100e6})
    assert len(simulations) == 50
    assert (
        weaker.results["components"]["tower"]["failures"] > first.results["components"]["tower"]["failures"]
    )

    run(SIMULATED, {"storms.count": 30, "storms.return_periods": [50, 100, 2000]}, out=tmp_path / "more")
    assert len(simulations) == 150
    before, after = (
        xarray.open_zarr(tmp_path / name / "results.zarr").usage.values for name in ("first", "more")
    )
    assert (before.reshape(4, 2, 20) == after.reshape(4, 3, 30)[:, 1:, :20]).all()

    # The counts that a study writes are a study's input.
    study = {"study": "fragility", "data": {"file": str(tmp_path / "first/counts.csv")}, "bootstrap": QUICK}
    assert run(study).results["components"] == first.results["components"]


def test_waves_can_be_limited_and_another_rotor_needs_its_blade(run, simulations):
    changes = {"storms.limit_waves": True, "storms.return_periods": [2000], "turbine.rotor.diameter": 120}
    outcome = run(SIMULATED, changes)
    assert {case.hs for case in simulations} == {12}
    assert "blades" not in outcome.results["components"]
    assert any("capacity.blade_moment" in text for text in outcome.warnings)


def test_the_hazard_is_fitted_to_a_real_hindcast(from_file, shared):
    site = {"water_depth": 30, "metocean": {"file": str(shared / "data/hindcast/NORA_test.txt.gz")}}
    outcome = from_file("hs,trials,failures\n12,50,2\n14,50,20\n16,50,45\n", {"site": site})
    hs = outcome.results["hazard"]["hs"]
    # A fit by L-moments keeps the mean, which is 9.7545 m for these 22 annual maxima.
    assert hs["location"] + np.euler_gamma * hs["scale"] == pytest.approx(9.7545, abs=1e-4)
    assert hs["interval_50"]["lower"] < hs["level_50"] < hs["interval_50"]["upper"]
    assert any("22 annual maxima" in text for text in outcome.warnings)


def test_one_year_of_data_is_too_little_for_a_hazard(run, shared):
    metocean = {"file": str(shared / "data/ndbc/44014/buoy_data_2018.txt.gz"), "wind_height": 5}
    with pytest.raises(InputError, match="5 years or more, and has 1"):
        run({"study": "fragility", "site": {"water_depth": 30, "metocean": metocean}})
