import json

import pytest

from mudline.configs.bundled import examples
from mudline.configs.overrides import value_at
from mudline.core.errors import InputError
from mudline.flows.intake.checking import check
from mudline.flows.intake.loading import load_study
from mudline.flows.intake.permissions import commands_limited_to, require_command_allowed
from mudline.formats.files.paths import confined_to

DAMPING = "turbine.structure.damping"


def test_an_override_reaches_inside_a_bundled_turbine_a_named_curve_and_a_default():
    changes = {DAMPING: 0.02, "turbine": "iea-15mw", "sn_curve.m.0": 3.1, "loads.drag_coefficient": "9e-1"}
    study = load_study("fatigue", changes).study
    assert [value_at(study, path) for path in (DAMPING, "sn_curve.m", "loads.drag_coefficient")] == [
        0.02,
        [3.1, 5],
        0.9,
    ]
    assert study.turbine.rotor == load_study("fatigue", {"turbine": "iea-15mw"}).study.turbine.rotor


def test_paths_are_relative_to_the_study_file_also_in_a_sweep_and_in_its_rerun(run, hindcast, tmp_path):
    study = hindcast(days=20)
    hindcast(days=30, name="longer.csv")
    study["site"]["metocean"]["file"] = "hindcast.csv"
    (tmp_path / "own.yaml").write_text(load_study(study, {DAMPING: 0.02}).study.turbine.model_dump_json())
    sweep = {"site.metocean.file": ["hindcast.csv", "longer.csv"], "turbine": ["nrel-5mw", "own.yaml"]}
    (tmp_path / "study.yaml").write_text(json.dumps(study | {"sweep": sweep}))

    first = run(tmp_path / "study.yaml", out=tmp_path / "out")

    sets = [case["results"]["sea_states"]["hindcast"] for case in first.results["cases"]]
    assert [each["count"] for each in sets] == [160, 160, 240, 240]
    assert sets[1]["damage"] < sets[0]["damage"]
    assert run(tmp_path / "out/study.yaml").results == first.results


@pytest.mark.parametrize("base", ["nrel-5mw", "own.yaml", "parts/derived.yaml"])
def test_a_turbine_changes_the_keys_of_its_base(tmp_path, base):
    (tmp_path / "own.yaml").write_text(load_study("fatigue").study.turbine.model_dump_json())
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/derived.yaml").write_text("base: ../own.yaml")
    changed = {"turbine": {"base": base, "structure": {"damping": 0.02}}}
    study = load_study(load_study("fatigue").study.model_dump(mode="json") | changed, folder=tmp_path).study
    assert study == load_study("fatigue", {DAMPING: 0.02}).study


def test_an_input_that_the_sweep_supplies_need_not_be_typed_twice():
    study = {"study": "fatigue", "turbine": "nrel-5mw", "sweep": {"site.water_depth": [18, 22]}}
    assert load_study(study).study.site.water_depth == 18


def test_a_sweep_that_an_uncertain_input_would_hide_is_refused():
    blocks = {"uncertain": {DAMPING: {"mean": 0.01, "cov": 0.1}}, "sweep": {DAMPING: [0.01, 0.02]}}
    with pytest.raises(InputError, match="would change nothing"):
        load_study("fatigue", blocks)


def test_a_served_study_runs_only_the_commands_that_were_listed():
    require_command_allowed(["anything"])
    with commands_limited_to(["python3 model.py", ""]):
        require_command_allowed(["python3", "model.py", "{input}"])
        for argv in (["python3", "other.py"], ["python3"]):
            with pytest.raises(InputError, match="--allow-command"):
                require_command_allowed(argv)


def test_a_block_does_not_undo_a_change_inside_it():
    changes = {
        "turbine.foundation.rotational": 2e11,
        "turbine.foundation": {"model": "springs", "rotational": 1},
    }
    assert load_study("fatigue", changes).study.turbine.foundation.rotational == 2e11


def test_an_override_changes_the_base_of_a_turbine():
    study = {"study": "fatigue", "turbine": {"base": "nrel-5mw"}, "site": {"water_depth": 30}}
    assert load_study(study, {"turbine.base": "iea-15mw"}).study.turbine.rotor.diameter > 200


def test_an_axis_may_lie_inside_another():
    axes = {"sweep.turbine": ["nrel-5mw"], f"sweep.{DAMPING}": [0.02]}
    assert list(load_study("fatigue", axes).study.sweep) == ["turbine", DAMPING]


def test_an_override_that_a_sweep_takes_back_is_warned_of():
    (warning,) = load_study("fatigue", {DAMPING: 0.02, "years": 25, "sweep.turbine": ["iea-15mw"]}).warnings
    assert warning.startswith(f"`{DAMPING}` is set, but `sweep` gives `turbine` values of its own")


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        ("fatigue", {"turbine": "../outside.yaml"}),
        ("fatigue", {"turbine": {"base": "inside.yaml"}}),
        ("response", {"sweep.turbine": ["outside.yaml"], "relative_to": ".."}),
        ("loss-farm", {"fragility": "../outside.yaml"}),
        ("fatigue", {"site.metocean.file": "inside.yaml", "site.metocean.exclude": "../outside.yaml"}),
    ],
)
def test_a_served_study_names_no_file_outside_its_folder(tmp_path, example, changes):
    (tmp_path / "outside.yaml").write_text("base: nrel-5mw")
    (served := tmp_path / "served").mkdir()
    (served / "inside.yaml").write_text("base: ../outside.yaml")
    with confined_to(served), pytest.raises(InputError, match="outside the served folder"):
        check(load_study(example, changes, served))


@pytest.mark.parametrize(
    ("changes", "title"),
    [
        ({"site.metocean.file": "north.csv"}, "Fatigue study of north.csv"),
        ({"turbine": "iea-15mw"}, "Fatigue study"),
        ({"sweep": {"site.metocean": [{"file": "north.csv"}]}}, "Fatigue study"),
        ({"site.metocean.file": "north.csv", "name": "North"}, "North"),
        ({DAMPING: 0.02}, "Fatigue of a 5 MW monopile at a synthetic North Sea site"),
    ],
)
def test_an_examples_title_goes_with_its_data_or_its_turbine_also_in_a_copy(tmp_path, changes, title):
    (tmp_path / "own.yaml").write_bytes(examples()["fatigue"].read_bytes())
    assert {load_study(source, changes, tmp_path).name for source in ("fatigue", "own.yaml")} == {title}


@pytest.mark.parametrize("name", examples())
def test_every_example_has_a_title_and_keeps_it(name):
    loaded = load_study(name)
    assert loaded.name == loaded.study.name
