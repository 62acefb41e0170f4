"""`sweep` and `solve` on resistance minus load, whose β has a closed form."""

import csv
import json
import math
from unittest.mock import Mock

import numpy as np
import pytest
import xarray as xr

from mudline.core.errors import InputError, MudlineError
from mudline.flows.blocks.batches import sweep_cases
from mudline.flows.blocks.dispatch import batch_size
from mudline.flows.blocks.shelf import plan_of
from mudline.flows.blocks.sweep import Sweep, evaluate
from mudline.flows.intake.loading import load_study
from mudline.flows.intake.permissions import commands_limited_to
from mudline.tasks.engine.cached_task import Run
from mudline.tasks.engine.store import Store

STUDY = {
    "study": "reliability",
    "variables": {"r": {"mean": 10, "std": 1}, "s": {"mean": 4, "std": 2}},
    "limit_state": "r - s",
    "method": "form",
}
MEAN, STD = "variables.r.mean", "variables.r.std"


def beta(inputs):
    return (inputs.get(MEAN, 10) - 4) / math.hypot(inputs.get(STD, 1), 2)


def swept(**blocks):
    return STUDY | blocks


def test_a_grid_gives_each_case_its_own_result_in_json_zarr_and_csv(run, tmp_path):
    run(swept(sweep={MEAN: {"from": 8, "to": 8.3, "step": 0.1}, STD: [1, 2, 3]}), out=tmp_path / "out")

    cases = json.loads((tmp_path / "out/summary.json").read_text())["results"]["cases"]
    assert [case["inputs"] for case in cases] == [
        {MEAN: m, STD: s} for m in (8, 8.1, 8.2, 8.3) for s in (1, 2, 3)
    ]
    assert [case["results"]["beta"] for case in cases] == pytest.approx(
        [beta(case["inputs"]) for case in cases]
    )
    arrays = xr.open_zarr(tmp_path / "out/results.zarr")
    assert arrays["beta"].dims == (MEAN, STD)
    assert float(arrays["beta"].sel({MEAN: 8.1, STD: 3})) == pytest.approx(beta({MEAN: 8.1, STD: 3}))
    with (tmp_path / "out/cases.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert [float(row["beta"]) for row in rows] == [case["results"]["beta"] for case in cases]


def test_adding_points_reuses_the_old_ones_and_a_changed_base_does_not(run):
    run(swept(sweep={MEAN: {"from": 8, "to": 9, "step": 0.2}}))
    finer = swept(sweep={MEAN: {"from": 8, "to": 9, "step": 0.1}})
    assert [(outcome.run["tasks"], outcome.run["cached"]) for outcome in (run(finer), run(finer))] == [
        (11, 6),
        (11, 11),
    ]

    changed = run(finer, {STD: 3})
    assert changed.run["cached"] == 0
    assert changed.results["cases"][0]["results"]["beta"] == pytest.approx(beta({MEAN: 8, STD: 3}))


def test_a_failed_case_is_recorded_and_the_rest_go_on(run, tmp_path):
    outcome = run(swept(sweep={STD: [1, -1, 2], "limit_state": ["r - s", "r - t"]}), out=tmp_path / "out")
    assert ["error" in case for case in outcome.results["cases"]] == [False, True, True, True, False, True]
    assert outcome.warnings[0].startswith("4 of 6 cases failed")
    arrays = xr.open_zarr(tmp_path / "out/results.zarr")
    assert np.array_equal(arrays["beta"].isnull(), arrays["failed"])


def test_a_sweep_counts_marks_and_names_the_cases_that_fail(run, tmp_path):
    study = swept(sweep={MEAN: [8, 12, 14], STD: [1, -1]}, target_beta=3)
    outcome = run(study, out=tmp_path / "out")
    verdict = outcome.results["verdict"]
    assert (verdict["passed"], verdict["failed_cases"]) == (False, 4)
    assert verdict["checks"][0]["value"] == pytest.approx(beta({MEAN: 8}))
    assert f"({MEAN} = 8, {STD} = 1)" in outcome.page.opening()
    summary = outcome.page.report.summary
    assert "Of 6 cases, 2 pass, 1 fails its verdict and 3 ended in an error. The worst is case 1" in summary
    assert "β runs from 1.79 to 4.47." in summary
    assert (tmp_path / "out/report.html").read_text(encoding="utf-8").count("✗ fails") == 1
    arrays = xr.open_zarr(tmp_path / "out/results.zarr")
    np.testing.assert_equal(arrays["verdict.passed"].values, [[0, np.nan], [1, np.nan], [1, np.nan]])
    header = (tmp_path / "out/cases.csv").read_text(encoding="utf-8").splitlines()[0]
    assert "verdict.passed,verdict.utilisation" in header
    assert "checks" not in header + " ".join(map(str, arrays))


def test_a_sweep_that_fails_only_by_errors_blames_no_check(run, tmp_path):
    outcome = run(swept(sweep={STD: [1, -1]}, target_beta=2), out=tmp_path / "out")
    assert outcome.results["verdict"]["passed"] is False
    assert outcome.page.opening().startswith("Fails: not every case has a result.")


def test_a_latin_hypercube_has_one_sample_in_each_stratum(run, tmp_path):
    axes = {MEAN: {"from": 8, "to": 12, "samples": 20}, STD: {"from": 1, "to": 3, "samples": 20}}
    run(swept(sweep=axes | {"method": ["form", "sorm"]}), out=tmp_path / "out")
    arrays = xr.open_zarr(tmp_path / "out/results.zarr").load()
    assert dict(arrays["beta"].sizes) == {"sample": 20, "method": 2}
    for path, axis in axes.items():
        strata = (arrays[path].values - axis["from"]) / (axis["to"] - axis["from"]) * 20
        assert sorted(strata.astype(int)) == list(range(20))
    assert abs(np.corrcoef(arrays[MEAN], arrays[STD])[0, 1]) < 0.6
    expected = (arrays[MEAN] - 4) / np.hypot(arrays[STD], 2)
    np.testing.assert_allclose(arrays["beta"].sel({"method": "form"}), expected, rtol=1e-5)


def test_whole_blocks_are_swept_by_name(run):
    cases = run(swept(sweep={"variables.r": {"named": {"weak": {"mean": 6, "std": 1}}}})).results["cases"]
    assert cases[0]["inputs"] == {"variables.r": "weak"}
    assert cases[0]["results"]["beta"] == pytest.approx(beta({MEAN: 6}))


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"variables.r.maen": [1, 2]}, "Did you mean `mean`"),
        ({MEAN: []}, "sweep.variables.r.mean"),
        ({MEAN: {"from": 1, "to": 2}}, "exactly one of"),
        ({MEAN: {"from": 1, "to": 2, "step": 1e-12}}, "larger `step`"),
        (
            {MEAN: {"from": 1, "to": 2, "count": 9999}, STD: {"from": 1, "to": 2, "count": 9999}},
            "above the limit",
        ),
        ({MEAN: {"from": 1, "to": 2, "samples": 3}, STD: {"from": 1, "to": 2, "samples": 4}}, "same number"),
    ],
)
def test_a_bad_sweep_is_refused(run, sweep, message):
    with pytest.raises(InputError, match=message):
        run(swept(sweep=sweep))


def test_solve_finds_the_input_and_gives_the_results_there(run, tmp_path):
    solve = {"vary": MEAN, "between": [20, 5], "until": {"beta": 3.7}}
    results = run(swept(solve=solve), out=tmp_path / "out").results
    assert results["solution"] == pytest.approx(4 + 3.7 * math.sqrt(5), rel=1e-5)
    assert results["beta"] == pytest.approx(3.7, abs=1e-4)


def test_solve_runs_for_each_case_of_a_sweep(run):
    solve = {"vary": MEAN, "between": [5, 16], "until": {"beta": 3.7}}
    first, second = run(swept(solve=solve, sweep={STD: [2, 5]})).results["cases"]
    assert first["results"]["solution"] == pytest.approx(4 + 3.7 * math.sqrt(8), rel=1e-5)
    assert "no variables.r.mean between 5 and 16" in second["error"]


@pytest.mark.parametrize(
    ("solve", "message"),
    [
        ({"between": [5, 6]}, r"gives beta = 3.7: it is 0.4472 at 5, 0.8944 at 6"),
        ({"until": {"betta": 3}}, "Did you mean `beta`"),
        ({"vary": "variables.r.man"}, "Did you mean `mean`"),
    ],
)
def test_solve_says_why_it_has_no_answer(run, solve, message):
    with pytest.raises(InputError, match=message):
        run(swept(solve={"vary": MEAN, "between": [5, 20], "until": {"beta": 3.7}} | solve))


def test_solve_warns_where_the_result_jumps_over_its_target(run):
    jumping = {"constants": {"c": 0}, "limit_state": "r - s + where(c > 1, 9, 0)"}
    outcome = run(swept(solve={"vary": "constants.c", "between": [0, 3], "until": {"beta": 3.7}}, **jumping))
    assert outcome.results["solution"] == pytest.approx(1, abs=1e-4)
    assert "jumps across its target" in outcome.warnings[-1]


def test_an_axis_that_changes_nothing_is_warned_of(run):
    outcome = run(swept(sweep={STD: [1, -1, 2], "seed": [1, 2]}))
    assert [text for text in outcome.warnings if "no result" in text] == [
        "`sweep`: no result changes with `seed`."
    ]


def test_an_unforeseen_error_is_not_remembered_and_a_fault_of_the_cluster_is_no_cases(run, monkeypatch):
    study = swept(sweep={MEAN: [8, 9]})
    for error, outcome in [(MudlineError("no workers"), "^no workers"), (EOFError(), "every case failed")]:
        with monkeypatch.context() as patch, pytest.raises(MudlineError, match=outcome):
            patch.setattr("mudline.flows.blocks.batches.evaluate_case", Mock(side_effect=error))
            run(study)
    assert all("results" in case for case in run(study).results["cases"])


def test_solve_keeps_its_digits_in_a_bracket_of_many_decades(run):
    solve = {"vary": STD, "between": [0.01, 1e7], "until": {"beta": 2}}
    assert run(swept(solve=solve)).results["solution"] == pytest.approx(math.sqrt(5), rel=1e-4)


def test_solve_keeps_a_whole_number_whole(run):
    solve = {"vary": "farm.turbines", "between": [2, 9]}
    each = run("loss-farm", {"farm.turbines": 2}).results["expected_loss"]["independent"] / 2
    outcome = run("loss-farm", {"solve": solve | {"until": {"expected_loss.independent": 4.3 * each}}})
    assert outcome.results["solution"] in (4, 5)
    assert "jumps across its target" in outcome.warnings[-1]


def test_an_input_may_be_both_swept_and_solved_for_and_the_arrays_have_units(run, tmp_path):
    solve = {"vary": "pile.penetration", "between": [10, 50], "until": {"head_rotation_deg": 0.25}}
    outcome = run("pile", {"sweep": {"pile.penetration": [30, 40]}, "solve": solve}, out=tmp_path / "out")
    short, long = (case["results"] for case in outcome.results["cases"])
    assert short["solution"] == long["solution"]
    ten_metres = 10 * 7.85 * math.pi * 0.075 * (7 - 0.075)
    assert long["steel_saved_tonnes"] - short["steel_saved_tonnes"] == pytest.approx(ten_metres)
    assert "is solved for in each case" in outcome.warnings[0]
    arrays = xr.open_zarr(tmp_path / "out/results.zarr")
    names = ("pile.penetration", "solution", "max_moment")
    assert [arrays[name].attrs["units"] for name in names] == ["m", "m", "N·m"]


def test_steel_saved_against_a_design_that_was_never_given_is_warned_of(run):
    solve = {"vary": "pile.penetration", "between": [15, 50], "until": {"head_rotation_deg": 0.25}}
    outcome = run("pile", {"pile": {"diameter": 7, "wall_thickness": 0.075}, "solve": solve})
    assert "any steel saved is counted from 15" in outcome.warnings[-1]


@pytest.mark.parametrize(
    ("cases", "seconds", "workers", "size"),
    [(10**5, 0.5, 2, 6), (10**6, 0.5, 1000, 100), (3000, 30, 1000, 2), (3000, 0.5, 1000, 12), (8, 3, 2, 1)],
)
def test_batches_grow_with_the_workers_and_are_worth_their_overhead(cases, seconds, workers, size):
    assert batch_size(cases, seconds, workers) == size


def test_a_stored_sweep_is_taken_by_batch_and_a_part_of_it_starts_no_engine(run, monkeypatch):
    study = swept(sweep={MEAN: {"from": 8, "to": 12, "count": 9}, STD: [1, -1, 2]}, target_beta=3)
    first = run(study)
    monkeypatch.delattr("mudline.flows.engines.pool.Engines.start")
    turned = run(swept(sweep={STD: [2.0, 1], MEAN: [12, 8]}, target_beta=3), cluster="local")
    assert turned.run["cached"] == 4
    for case in turned.results["cases"]:
        assert case["results"]["beta"] == pytest.approx(beta(case["inputs"]))
    monkeypatch.delattr("mudline.flows.blocks.batches.changed")
    again = run(study, cluster="local")
    assert (again.results, again.warnings, again.run["cached"]) == (first.results, first.warnings, 18)


def test_a_lost_batch_is_computed_again(run, tmp_path):
    study = swept(sweep={MEAN: {"from": 8, "to": 12, "count": 30}})
    first, store = run(study), Store(tmp_path / "store")
    store.remove(next(key for key in store.entry_keys() if store.manifest(key).label.endswith("cases 2")))
    again = run(study)
    assert (again.results, again.run["tasks"], again.run["cached"]) == (first.results, 30, 29)


def test_a_stored_sweep_follows_its_data_file(run, hindcast, tmp_path):
    sweep = {"sweep": {"stress_concentration": [1, 1.2]}}
    short = run(hindcast(days=30) | sweep).results
    longer = hindcast(days=40) | sweep
    assert short != run(longer).results == run(longer, store=tmp_path / "cold").results


def test_a_stored_sweep_follows_a_turbine_file_that_it_names(run, rigid_turbine, tmp_path):
    def masses(thickness):
        for station in rigid_turbine["structure"]["stations"]:
            station["thickness"] = thickness
        (tmp_path / "own.yaml").write_text(json.dumps(rigid_turbine))
        files = [str(tmp_path / name) for name in ("own.yaml", "absent.yaml")]
        own, absent = run("response", {"sweep": {"turbine": files}}).results["cases"]
        assert (own["inputs"], "absent.yaml" in absent["error"]) == ({"turbine": files[0]}, True)
        return own["results"]

    assert masses(0.06) != masses(0.08)


def test_a_swept_value_outside_its_usual_range_is_warned_of_once(run):
    warnings = run("response", {"sweep": {"site.water_depth": [20, 1, 2]}}).warnings
    assert warnings[0].startswith("In 2 of 3 cases: `site.water_depth` is 1 to 2 m")


def test_progress_counts_the_cases_from_the_start(tmp_path):
    heard = []
    study = load_study(swept(sweep={MEAN: {"from": 8, "to": 12, "count": 30}, STD: [1, -1]})).study
    with Run(Store(tmp_path), on_progress=lambda label, *counts: heard.append(counts)).active():
        evaluate(study)
    assert (heard[0], np.sum(heard, axis=0).tolist()) == ((60, 0), [60, 60])


def test_a_worker_is_held_to_the_commands_that_a_server_allows(tmp_path):
    simulator = {"command": ["echo"], "template": str(tmp_path / "in.txt")}
    (tmp_path / "in.txt").write_text("nothing")
    study = load_study("demand-model", {"experiments.detailed": simulator, "sweep": {"seed": [1]}}).study
    with commands_limited_to(["true"]):
        sweep = Sweep(study)
        plan = plan_of(study.study, study.model_dump(mode="json", exclude={"sweep"}), sweep.grid)
    done = sweep_cases("1", plan, sweep.grid.cut(np.array([0])), [], {})
    assert b"does not allow the command" in done.batch.part.lines
