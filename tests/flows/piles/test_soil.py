import json
import shutil

import numpy as np
import pytest
import yaml
from scipy.optimize import brentq

from mudline.cli.inspect import inspect_file
from mudline.core.errors import InputError
from mudline.core.piles.cone.synthetic import synthetic_cone
from mudline.flows.intake.checking import check
from mudline.flows.intake.loading import load_study
from mudline.flows.registry import flow_of
from mudline.tasks.engine.cached_task import Run
from mudline.tasks.engine.keys import FileIndex
from mudline.tasks.engine.store import Store
from mudline.tasks.piles.soil import with_soil_read

PILE = {
    "study": "pile",
    "pile": {"diameter": 9, "wall_thickness": 0.09, "penetration": 32},
    "load": {"shear": 12e6, "moment": 560e6},
}
SAND = {
    "top": 0,
    "bottom": 90,
    "model": "pisa_dunkirk_sand",
    "effective_unit_weight": 10e3,
    "relative_density": 0.75,
    "small_strain_shear_modulus": [20e6, 300e6],
}


def write_cone(file, scale=1.0):
    """The synthetic test down to 28 m, with a gap."""
    test = synthetic_cone()
    rows = np.column_stack([test.depth, scale * test.cone_resistance, *list(vars(test).values())[2:]])
    rows = rows[(test.depth < 28) & (np.abs(test.depth - 22) > 1)]
    np.savetxt(file, rows, "%.3f", ",", header="depth,qc [Pa],fs [Pa],u2 [Pa],area ratio", comments="")
    return {"file": str(file)}


def test_whole_piles_match_a_separate_solution(run, shared):
    reference = json.loads((shared / "reference" / "design_cases.json").read_text())["pisa_piles"]
    for case in reference["cases"]:
        for name, expected in case["expected"].items():
            share = 0.02 if "fiftieth" in name else 1
            pile = {key: case[key] for key in ("diameter", "wall_thickness", "penetration")}
            pile["beam"] = name if name == "euler_bernoulli" else None
            load = {key: share * case[key] for key in ("shear", "moment")}
            results = run({"study": "pile", "pile": pile, "soil": case["soil"], "load": load}).results
            assert {key: results[key] for key in expected} == pytest.approx(expected, rel=5e-4), case["name"]


def test_only_a_pile_outside_the_calibrated_range_is_warned_of(run):
    assert run(PILE, {"soil": [SAND]}).warnings == []
    (warning,) = run(PILE, {"soil": [SAND | {"relative_density": 1}], "pile.penetration": 80}).warnings
    assert "L/D" in warning and "relative density" in warning


def test_a_pisa_pile_fails_at_a_tenth_of_its_diameter_whatever_its_limits(run):
    study = PILE | {
        "soil": [SAND],
        "limits": dict.fromkeys(["head_deflection", "head_rotation_deg", "toe_deflection"]),
    }
    study["pile"] = study["pile"] | {"penetration": 22}
    factor = 1.01 * run(study).results["capacity"]["factor_at_tenth_diameter"]
    results = run(study, {"load": {"shear": 12e6 * factor, "moment": 560e6 * factor}}).results
    assert 0.9 < results["head_deflection"] < 0.95 and results["capacity"]["factor"] > 1
    assert (results["passed"], results["verdict"]["governing"]) == (False, "capacity_at_tenth_diameter")


def test_the_example_goes_from_a_cone_test_to_the_beta_of_the_factor_that_reaches_its_limit(run, tmp_path):
    plain = {"uncertain": None, "turbine": None, "limits.head_deflection": None}
    only = {"soil.strength_factor": {"distribution": "lognormal", "cov": 0.4}}
    found = run("pile-cone", plain | {"uncertain": only, "turbine": "iea-15mw"}, out=tmp_path / "out")

    def excess(factor):
        return (
            run("pile-cone", plain | {"soil.strength_factor": factor}).results["head_rotation_deg"] or 9
        ) - 0.7

    sigma = np.sqrt(np.log(1 + 0.4**2))
    beta = -(np.log(brentq(excess, 0.2, 1, rtol=1e-3)) + sigma**2 / 2) / sigma
    assert found.results["beta"] == pytest.approx(beta, abs=0.01)
    assert found.warnings == ["The cone test is synthetic."]
    soft, best, stiff = (each["frequency"] for each in found.results["estimates"].values())
    assert soft < best == found.results["frequency"] < stiff
    reactions = (tmp_path / "out" / "soil_reactions.csv").read_text().splitlines()[1:]
    assert len({line.split(",")[0] for line in reactions}) == 5


def test_a_cone_file_gives_what_its_pasted_layers_do(run, tmp_path):
    soil = write_cone(tmp_path / "cpt.csv")
    pasted = yaml.safe_load(json.loads(inspect_file(tmp_path / "cpt.csv", True, {}))["block"])
    from_file = run(PILE, {"soil": soil}).results
    assert run(PILE, pasted).results["head_deflection"] == pytest.approx(
        from_file["head_deflection"], rel=2e-3
    )
    in_example = run("pile-cone", {"soil.file": soil["file"], "uncertain": None, "turbine": None}).results
    assert in_example["head_deflection"] == from_file["head_deflection"]
    assert "below 28.0 m" in from_file["verdict"]["unchecked"][0]


def test_a_formula_replaces_a_correlation(run):
    def moved(**correlations):
        return run(PILE, {"soil": {"cone": "synthetic", "correlations": correlations}}).results[
            "head_deflection"
        ]

    assert moved(undrained_strength="qn / 25") == pytest.approx(moved(cone_factor=25))
    assert moved(cone_factor=25) > 1.01 * moved() and moved(curves="api") != moved()
    with pytest.raises(InputError, match="jamiolkowski, baldi or a formula"):
        moved(relative_density="baldy")
    with pytest.raises(InputError, match="no positive value"):
        moved(sand_shear_modulus="-qc")


def test_a_soil_file_counts_by_its_content(run, tmp_path):
    study = PILE | {"soil": write_cone(tmp_path / "cpt.csv")}
    first = run(study, out=tmp_path / "out")
    assert run(tmp_path / "out" / "study.yaml").results == first.results
    moved = run(study, {"soil.file": str(shutil.copy(tmp_path / "cpt.csv", tmp_path / "copy.csv"))})
    assert moved.run["cached"] == moved.run["tasks"] and "copy.csv" in moved.warnings[0]
    checked = check(load_study(study))
    assert checked.files == [study["soil"]["file"]] and "1 gap" in checked.warnings[0]
    write_cone(tmp_path / "cpt.csv", scale=0.8)
    assert run(study).results["head_deflection"] > 1.02 * first.results["head_deflection"]


def test_a_worker_needs_the_store_and_not_the_file(tmp_path):
    study = load_study(PILE | {"soil": write_cone(tmp_path / "cpt.csv")}).study
    with Run(Store(tmp_path / "store")).active() as coordinator:
        flow_of("pile")(study)
    (tmp_path / "cpt.csv").unlink()
    other = study.model_copy(update={"soil": study.soil.model_copy(update={"estimate": "soft"})})
    with Run(coordinator.store, files=FileIndex(coordinator.files.digests, readable=False)).active():
        results = flow_of("pile")(other).results
    assert results["stiffness"] == results["estimates"]["soft"]["stiffness"]


def test_a_turbine_file_finds_its_soil_and_the_study_warns_of_it(run, tmp_path):
    (tmp_path / "site").mkdir()
    write_cone(tmp_path / "site" / "cpt.csv")
    turbine = {
        "base": "nrel-5mw",
        "foundation": {"model": "pile", "penetration": 30, "soil": {"file": "cpt.csv"}},
    }
    (tmp_path / "site" / "turbine.yaml").write_text(yaml.safe_dump(turbine))
    warnings = run("response", {"turbine": str(tmp_path / "site" / "turbine.yaml")}).warnings
    assert [sum(text in warning for warning in warnings) for text in ("1 gap", "above the toe")] == [1, 1]
    study = load_study("response", {"turbine": str(tmp_path / "site" / "turbine.yaml")}).study
    assert "below 28.0 m" in with_soil_read(study.turbine)[0].unchecked()[0]


def test_a_table_of_layers_must_reach_the_toe(run, shared):
    study = shared / "cases" / "soil-table.yaml"
    typed = run(shared / "cases" / "soil-in-kn.yaml", {"soil.0.subgrade_modulus": None})
    assert run(study).results["head_deflection"] == typed.results["head_deflection"]
    with pytest.raises(InputError, match=r"soil-table.csv: the soil ends at 40 m"):
        run(study, {"pile.penetration": 45})


@pytest.mark.parametrize(
    ("changes", "hint"),
    [
        ({"load": {"shear": 7e3, "moment": 280e3}}, "Is it in kN"),
        ({"load.moment": 280e3}, "is `load.moment` in kN m"),
        ({"load.shear": 7e3}, "is `load.shear` in kN"),
        ({"load.moment": -280e6}, "opposite signs"),
        ({"soil.0.effective_unit_weight": 17e3, "soil.1.effective_unit_weight": 20e3}, "total weight"),
        ({"soil.0.undrained_strength": [60, 80]}, "did you mean 60e3"),
        ({"soil.1.subgrade_modulus": 24400}, "did you mean 24400e3"),
        ({"pile.yield_strength": 355e9}, "usual range"),
    ],
)
def test_a_slip_is_one_warning_that_comes_first(run, changes, hint):
    warnings = run("pile", changes).warnings
    assert hint in warnings[0] and sum(hint in warning for warning in warnings) == 1


def test_a_sweep_claims_no_saving_for_a_pile_that_yields(run, tmp_path):
    study = PILE | {"soil": write_cone(tmp_path / "cpt.csv"), "sweep": {"pile.penetration": [24, 28, 32]}}
    study["limits"] = {"toe_deflection": None}
    assert run(study).results["steel_saved_tonnes"] > 0
    thin = run(study, {"pile.wall_thickness": 0.025}).results
    assert thin["cases"][-1]["results"]["verdict"]["governing"] == "yield"
    assert (thin["shortest_penetration"], thin["steel_saved_tonnes"]) == (None, None)


def test_a_sweep_over_soils_says_what_the_weakest_needs(run):
    study = PILE | {"soil": {"layers": [SAND]}, "sweep": {"pile.penetration": [22, 26, 30, 36, 42]}}
    weak = run(study, {"soil.strength_factor": 0.4}).results["shortest_penetration"]
    both = run(study | {"sweep": study["sweep"] | {"soil.strength_factor": [0.4, 2]}})
    assert both.results["shortest_penetration"] < weak
    assert any(f"`soil.strength_factor`. It takes {weak:g} m" in warning for warning in both.warnings)


@pytest.mark.parametrize(
    "formula",
    [{"relative_density": 75}, {"undrained_strength": "qn / 15e3"}, {"sand_shear_modulus": "qc / 2e5"}],
)
def test_a_formula_in_other_units_is_refused(run, formula):
    with pytest.raises(InputError, match="takes and gives Pa"):
        run(PILE, {"soil": {"cone": "synthetic", "correlations": formula}})


def test_beta_without_a_limit_on_deflection_leaves_failure_unchecked(run):
    uncertain = {"load.moment": {"distribution": "gumbel", "mean": 560e6, "cov": 0.2}}
    study = PILE | {"soil": [SAND], "uncertain": uncertain}
    assert "unchecked" not in run(study).results["verdict"]
    assert "D/10" in run(study, {"limits.head_deflection": None}).results["verdict"]["unchecked"][0]


def test_check_warns_of_the_soil_as_a_run_does(run, tmp_path):
    soil = write_cone(tmp_path / "cpt.csv")
    pile = PILE | {"soil": soil, "pile": PILE["pile"] | {"diameter": 12}}
    foundation = {"turbine.foundation": {"model": "pile", "penetration": 40, "soil": soil}}
    for study, changes in ((pile, {}), ("response", foundation)):
        checked = check(load_study(study, changes)).warnings
        assert {*checked} <= {*run(study, changes).warnings}
        assert [sum(text in each for each in checked) for text in ("the toe", "calibrated range")] == [1, 1]
