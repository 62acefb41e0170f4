"""The contour study as a user runs it, and the figures of Saranyasoontorn & Manuel (2005)."""

import numpy as np
import pytest
import yaml

from mudline.core.errors import InputError

JUMP = "where(wind_speed <= 25, 0.001 * wind_speed**2, 0.0005 * wind_speed**2) + 0.2 * hs"


def from_file(path, **keys):
    return {"study": "contour", "site": {"metocean": {"file": str(path)}}, **keys}


@pytest.mark.parametrize(
    ("example", "beta", "hs_at_cut_out", "wind", "hs"),
    [("rodsand", 3.7066, 2.447, 34.147, 2.920), ("horns-rev", 3.7419, 3.969, 37.972, 5.027)],
)
def test_the_papers_contours(run, tmp_path, example, beta, hs_at_cut_out, wind, hs):
    found = run(example, out=tmp_path / "out")
    results = found.results
    assert results["beta"] == pytest.approx(beta, abs=1e-3)
    assert results["max"] == pytest.approx({"wind_speed": wind, "hs": hs}, rel=1e-3)
    assert results["at_cut_out"]["hs"] == pytest.approx(hs_at_cut_out, rel=1e-3)
    assert not found.warnings
    assert "Full integration" in (tmp_path / "out/report.html").read_text(encoding="utf-8")

    # The paper's point: the contour's load lies at cut-out, yet mostly a parked turbine exceeds it.
    assert results["design_load"]["point"] == pytest.approx({"wind_speed": 25, "hs": hs_at_cut_out}, rel=1e-3)
    truly = results["failure_probability"]["contour"]
    assert truly["operating"] < results["probability"] / 40
    assert truly["parked"] > 10 * truly["operating"]
    assert results["failure_probability"]["integration"]["total"] == pytest.approx(
        results["probability"], rel=1e-3
    )


@pytest.mark.parametrize(("example", "load"), [("horns-rev", 1.716166), ("rodsand", 1.159248)])
def test_full_integration_is_that_of_a_fine_sum_over_scipys_distributions(run, example, load):
    found = run(example, {"response": JUMP}).results["design_load"]
    assert found["integration"] == pytest.approx(load, rel=1e-5)


def test_horns_rev_passes_through_the_papers_parked_design_point(run):
    assert run("horns-rev", {"cut_out": 37.8}).results["at_cut_out"]["hs"] == pytest.approx(5.005, rel=1e-3)


@pytest.mark.parametrize("example", ["horns-rev", "rodsand"])
def test_a_table_gives_the_loads_of_its_expression(run, tmp_path, example):
    rows = [
        f"{hs},{wind},{factor * wind**2 + 0.2 * hs}"
        for factor, winds in ((0.001, np.arange(0, 25.1, 0.5)), (0.0005, np.arange(25, 50.1, 0.5)))
        for wind in winds
        for hs in (8, 0, 3)
    ]
    (tmp_path / "loads.csv").write_text("\n".join(["Hs (m),wind_speed,moment", *rows]))
    expected = run(example, {"response": JUMP}).results["design_load"]
    found = run(example, {"response": {"file": str(tmp_path / "loads.csv")}})
    for method in ("contour", "integration"):
        assert found.results["design_load"][method] == pytest.approx(expected[method], rel=1e-4)
    assert not found.warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,0,1\n0,1,1\n9,0,1\n", "every combination"),
        ("0,0,1\n0,1,1\n9,0,1\n9,1,1\n9,1,2\n", "2 rows with wind_speed 9 and hs 1"),
    ],
)
def test_a_table_that_is_no_grid_is_refused(run, tmp_path, rows, message):
    (tmp_path / "loads.csv").write_text("wind_speed,hs,load\n" + rows)
    with pytest.raises(InputError, match=message):
        run("horns-rev", {"response": {"file": str(tmp_path / "loads.csv")}})


def test_a_table_that_the_contour_leaves_is_warned_of(run, tmp_path):
    (tmp_path / "loads.csv").write_text("wind_speed,hs,load\n0,0,0\n0,9,9\n30,0,3\n30,9,12\n")
    found = run("horns-rev", {"response": {"file": str(tmp_path / "loads.csv")}})
    assert ["wind_speed from 0 to 30" in warning for warning in found.warnings] == [True]


def test_a_file_alone_is_enough_and_its_model_can_be_pasted(run, shared, tmp_path):
    path = shared / "data/ec-benchmark/ec-benchmark_dataset_D.txt.gz"
    results = run(from_file(path), out=tmp_path / "out").results
    assert results["max"] == pytest.approx({"wind_speed": 28.59, "hs": 13.98}, rel=0.02)
    assert results["contours"]["isorm"]["max"] == pytest.approx({"wind_speed": 30.86, "hs": 16.86}, rel=0.02)
    pasted = yaml.safe_load((tmp_path / "out/model.yaml").read_text(encoding="utf-8"))
    assert run({"study": "contour", **pasted}).results["contours"] == results["contours"]

    # On an example, the file replaces the model and the duration of its sea states.
    over = run("horns-rev", {"site.metocean.file": str(path), "method": "isorm"})
    assert over.results["max"] == results["contours"]["isorm"]["max"]
    assert any("`model` is not used" in warning for warning in over.warnings)


def test_a_file_without_wind_gives_heights_and_periods(run, shared):
    path = shared / "data/ec-benchmark/A.txt.gz"
    assert run(from_file(path)).results["max"].keys() == {"hs", "tp"}
    results = run(from_file(path, return_period=20, response="hs / tz")).results
    # virocon 2.4.0 with the same model.
    assert results["max"] == pytest.approx({"hs": 9.910, "tz": 15.843}, rel=0.01)
    assert results["failure_probability"]["contour"].keys() == {"total"}
    traditional = run(from_file(path, return_period=20, fit={"variables": ["tz", "hs"], "family": "weibull"}))
    assert traditional.results["max"] == pytest.approx({"hs": 9.480, "tz": 15.996}, rel=0.01)
    # Its Weibull distribution starts above the lowest tenth of the seas.
    assert any("outside the IFORM contour" in warning for warning in traditional.warnings)


def test_a_short_record_is_warned_of(run, shared):
    warnings = run(from_file(shared / "data/hindcast/coastDat2_oneyear.csv")).warnings
    assert any("wind_speed and hs: too few storms" in warning for warning in warnings)


def test_a_simulated_response(run, tmp_path):
    keys = {
        "turbine": "nrel-5mw",
        "site.water_depth": 20,
        "response": {"simulate": {"duration": 600, "seeds": 4}},
    }
    found = run("rodsand", keys, out=tmp_path / "out")
    load = found.results["design_load"]
    # Near rated wind: a peak thrust of 0.7 to 0.9 MN, 110 m above the mudline.
    assert 10 < load["point"]["wind_speed"] < 17
    assert 85e6 < load["integration"] <= load["contour"] < 115e6
    assert load["with_scatter"] > 1.05 * load["integration"]
    assert any("with_scatter" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"response": "wind_sped"}, "`response`: unknown name 'wind_sped'.*wind_speed"),
        ({"response": "simulate"}, "needs `turbine`"),
        ({"model.hs": None}, "exactly two"),
        ({"model.wind_speed.scale": "hs"}, "depend on neither"),
        ({"model.hs.mean": "0.13 * v"}, "unknown name 'v'"),
        ({"model.hs.std": "0.3 - 0.01 * wind_speed"}, "distribution of hs must hold"),
        ({"return_period": 0.01}, "return_period"),
        ({"fit.variables": ["wind_speed", "tp"]}, "fit.variables"),
    ],
)
def test_bad_input_names_its_key(run, keys, message):
    with pytest.raises(InputError, match=message):
        run("horns-rev", keys)


def test_independent_variables(run, tmp_path):
    results = run("horns-rev", {"model.hs.mean": 2, "response": "hs"}, out=tmp_path / "out").results
    assert results["design_load"]["integration"] == pytest.approx(2 + 0.24 * results["beta"], rel=1e-4)


def short_record(path, wind_in_storm=None):
    """600 synthetic sea states, of which the roughest may have its wind replaced."""
    rng = np.random.default_rng(5)
    wind = 6 * rng.weibull(2.3, 600)
    hs = (0.4 + 0.012 * wind**2) * rng.lognormal(0, 0.1, 600)
    if wind_in_storm is not None:
        wind[hs.argmax()] = wind_in_storm
    times = np.datetime64("2021-01-01T00:00") + np.timedelta64(3, "h") * np.arange(600)
    rows = (f"{time},{u:.2f},{h:.2f}" for time, u, h in zip(times, wind, hs, strict=True))
    path.write_text("\n".join(["time,wind_speed,hs", *rows]))
    return from_file(path)


def test_one_zero_wind_in_a_storm_does_not_set_the_contour(run, tmp_path):
    sound = run(short_record(tmp_path / "sound.csv")).results["max"]
    found = run(short_record(tmp_path / "zero.csv", 0))
    assert found.results["max"] == pytest.approx(sound, rel=0.08)
    assert any("zero in 1 of 600" in warning for warning in found.warnings)


def test_a_near_calm_in_a_storm_is_named_where_it_ruins_the_fit(run, tmp_path):
    with pytest.raises(InputError, match=r"sea state \d+ .*wind_speed 0\.1 .*missing\.wind_speed"):
        run(short_record(tmp_path / "stuck.csv", 0.1))
