"""A failed check shows wherever the study's answer does."""

import json

import pytest

from mudline.cli.main import main

WALL = "turbine.structure.pile_thickness"
SHORT_RECORD = {"site.metocean": {"synthetic": {"years": 1}}, "sea_states": ["lumped"]}


def test_solve_claims_no_saving_for_a_wall_that_buckles(run, tmp_path):
    study = {
        "study": "ultimate",
        "turbine": {"base": "nrel-5mw", "structure": {"pile_thickness": 0.06}},
        "site": {"water_depth": 20, "metocean": {"synthetic": {"years": 1}}},
        "simulations": {"wind_bin": 10, "wave_quantiles": [], "seeds": 4, "duration": 600},
        "solve": {"vary": WALL, "between": [0.02, 0.06], "until": {"limit_states.buckling.usage": 2}},
    }
    outcome = run(study, out=tmp_path / "out")
    verdict = outcome.results["verdict"]
    (buckling,) = (check for check in verdict["checks"] if check["name"] == "buckling")
    assert (verdict["passed"], buckling["passed"]) == (False, False)
    assert buckling["utilisation"] == pytest.approx(2, abs=0.01)
    assert outcome.results["steel_saved_tonnes"] is None
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "Fails: " in page
    assert "saves" not in page


def test_solve_for_beta_does_not_hide_the_design_fatigue_factor(run):
    solve = {"vary": "stress_concentration", "between": [0.5, 3], "until": {"damage": 0.167}}
    results = run("fatigue", SHORT_RECORD | {"design_fatigue_factor": 10, "solve": solve}).results
    (damage,) = (check for check in results["verdict"]["checks"] if check["name"] == "fatigue_damage")
    assert damage["utilisation"] >= 1.669
    assert (results["verdict"]["passed"], results["steel_saved_tonnes"]) == (False, None)


def test_solving_for_full_use_meets_every_check_and_no_shorter_pile_does(run):
    solve = {"vary": "pile.penetration", "between": [8, 50], "until": {"verdict.utilisation": 1}}
    results = run("pile", {"solve": solve}).results
    assert results["verdict"]["passed"] is True
    assert results["verdict"]["utilisation"] == pytest.approx(1, abs=1e-4)
    assert results["steel_saved_tonnes"] > 0
    assert run("pile", {"pile.penetration": results["solution"] - 0.05}).results["verdict"]["passed"] is False


def test_where_the_utilisation_jumps_the_solution_is_on_the_side_that_passes(run):
    study = {
        "study": "reliability",
        "variables": {"r": {"mean": 0, "std": 1}},
        "constants": {"x": 1},
        "limit_state": "r + where(x > 2, 4, 3.69)",
        "method": "form",
        "target_beta": 3.7,
        "solve": {"vary": "constants.x", "between": [0, 5], "until": {"verdict.utilisation": 1}},
    }
    results = run(study).results
    assert (results["verdict"]["passed"], results["solution"]) == (True, pytest.approx(2, abs=1e-4))


@pytest.mark.parametrize(("penetration", "status", "opening"), [(32, 0, "Passes: "), (20, 3, "Fails: ")])
def test_the_terminal_and_the_exit_status_give_the_verdict(tmp_path, capsys, penetration, status, opening):
    command = ["run", "pile", "--set", f"pile.penetration={penetration}", "--out", str(tmp_path)]
    assert main([*command, "--fail-on-miss"]) == status
    first, _, *rows = capsys.readouterr().out.splitlines()
    checks = json.loads((tmp_path / "summary.json").read_text())["results"]["verdict"]["checks"]
    assert first.startswith(opening)
    assert first in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert [row.endswith("passes") for row in rows[: len(checks)]] == [check["passed"] for check in checks]
    assert main(command) == 0
