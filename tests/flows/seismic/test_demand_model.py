import json

import numpy as np
import pytest

from mudline.core.errors import InputError
from mudline.formats.seismic.demand_model import read_models


def table(path, count=200, seed=0, ceiling=2.5):
    a, b, c, error = np.random.default_rng(seed).standard_normal((4, count))
    y = 1 + 2 * a - 0.5 * b + 0.3 * error
    rows = np.column_stack([a, b, c, np.minimum(y, ceiling), y > ceiling])
    np.savetxt(path, rows, delimiter=",", header="a,b,c,y,bounded", comments="")
    return {
        "study": "demand-model",
        "data": {"file": str(path)},
        "response": "y",
        "terms": ["a", "b"],
        "lower_bound": "bounded",
    }


def test_a_table_with_lower_bounds_gives_its_planted_parameters(run, tmp_path):
    outcome = run(table(tmp_path / "runs.csv"), out=tmp_path / "out")
    found = outcome.results["parameters"] | {"sigma": outcome.results["sigma"]}
    for name, truth in {"constant": 1, "a": 2, "b": -0.5, "sigma": 0.3}.items():
        assert abs(found[name]["mean"] - truth) < 3 * found[name]["std"] < 0.1
    assert outcome.results["convergence"]["converged"]
    assert not outcome.warnings
    saved = read_models(tmp_path / "out" / "demand-model.json")["response"].posterior
    assert saved.mean == pytest.approx([each["mean"] for each in found.values()])
    assert saved.correlation == pytest.approx(np.array(outcome.results["correlation"]))


def test_a_column_named_e_is_not_eulers_number(run, tmp_path):
    study = table(path := tmp_path / "runs.csv")
    expected = run(study).results["parameters"]["b"]["mean"] / 2
    path.write_text(path.read_text().replace("a,b,", "a,e,", 1))
    found = run(study | {"terms": ["a", "2 * e"]}).results["parameters"]["2 * e"]
    assert found["mean"] == pytest.approx(expected)


def test_terms_are_deleted_only_when_asked(run, tmp_path):
    study = table(tmp_path / "runs.csv") | {"terms": ["a", "b", "c", "a*b"]}
    assert list(run(study).results["parameters"]) == ["constant", "a", "b", "c", "a*b"]
    for method in ("stepwise", "bic"):
        assert list(run(study | {"selection": method}).results["parameters"]) == ["constant", "a", "b"]


def test_a_saved_model_updated_with_new_rows_equals_the_fit_to_all(run, tmp_path):
    first, second = (table(tmp_path / f"{seed}.csv", 30, seed, np.inf) for seed in (1, 2))
    rows = (tmp_path / "1.csv").read_text() + (tmp_path / "2.csv").read_text().partition("\n")[2]
    (tmp_path / "all.csv").write_text(rows)
    run(first, out=tmp_path / "out")
    updated = run(
        second | {"terms": None, "prior": {"file": str(tmp_path / "out/demand-model.json")}}
    ).results
    whole = run(first | {"data": {"file": str(tmp_path / "all.csv")}}).results
    assert updated["sigma"] == pytest.approx(whole["sigma"])
    assert updated["parameters"]["a"] == pytest.approx(whole["parameters"]["a"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"terms": ["a", "d"]}, "no column `d`"),
        ({"terms": ["a", "a"]}, "twice"),
        ({"terms": ["a", "2 * a"]}, "combination"),
        ({"terms": ["log(a)"]}, r"runs.csv, line \d+"),
        ({"terms": ["y"]}, "exactly"),
        ({"lower_bound": "c"}, "line 2: `c` should be 1"),
        ({"experiments": {}}, "not both"),
        ({"prior": "day-to-day"}, "not of response"),
    ],
)
def test_bad_tables_and_terms_are_explained(run, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        run(table(tmp_path / "runs.csv") | change)


def test_damaged_and_newer_model_files_are_refused(run, tmp_path):
    run(table(tmp_path / "runs.csv", 30), out=tmp_path / "out")
    path = tmp_path / "out" / "demand-model.json"
    good = json.loads(path.read_text())
    model = good["models"]["response"]
    for content, message in [
        (good | {"version": 2}, "version 2"),
        (good | {"models": {"moment": model | {"correlation": [[1.0] * 4] * 4}}}, "positive definite"),
        (good | {"models": {"moment": model | {"sigma": {"mean": 1}}}}, "sigma.std"),
        ([], "not a demand model"),
    ]:
        path.write_text(json.dumps(content))
        with pytest.raises(InputError, match=message):
            read_models(path)


def test_experiments_give_models_that_a_drift_study_accepts(run, tmp_path):
    changes = {"experiments.runs": 40, "experiments.demands": ["drift", "drift_mean", "drift_std"]}
    fitted = run("demand-model", changes, out=tmp_path / "out").results
    assert 0 < fitted["lower_bounds"] < 20
    assert fitted["models"]["drift_mean"]["runs"] == fitted["runs"] - fitted["lower_bounds"]
    assert run("demand-model", changes | {"selection": "aicc"}).run["cached"] == 5
    drift = run(
        "drift", {"models": {"file": str(tmp_path / "out/demand-model.json")}, "duration": 600}
    ).results
    assert (np.array(drift["by_wind_speed"]["mean"]) > drift["fixed_base"]["by_wind_speed"]["mean"]).all()


def test_recorded_earthquakes_update_the_bundled_model(run, shared):
    quakes = {"records": str(shared / "data/seismic/RSN753*.AT2")}
    outcome = run(
        {"study": "demand-model", "prior": "seismic", "experiments": {"runs": 10, "earthquakes": quakes}}
    )
    assert list(outcome.results["models"]) == ["moment", "shear"]
    assert outcome.results["parameters"]["ln_pgd"]["std"] / outcome.results["sigma"]["mean"] < 0.044 / 0.45
    assert not any("synthetic" in warning for warning in outcome.warnings)
