import shutil
import sys

import psutil
import pytest
import yaml

from mudline.configs.simulator import Simulator
from mudline.configs.validation import validate
from mudline.core.errors import ComputationError, InputError
from mudline.flows.intake.permissions import commands_limited_to
from mudline.tasks.engine.cached_task import Run
from mudline.tasks.loads.external import prepare, run_simulator

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in simulators are shell scripts")

SCRIPT = """read hs wind < "$1"
echo starting
echo "{\\"moment\\": ${hs}e%d, \\"top_deflection\\": 0.1}"
"""


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "project").mkdir()
    (folder / "simple.sh").write_text(SCRIPT.replace("${hs}", "${wind}") % 6)
    (folder / "detailed.sh").write_text(SCRIPT % 6)
    (folder / "model.in").write_text("{{hs}} {{ wind_speed:.3f }}\n")
    models = {
        role: {"command": ["sh", f"{role}.sh", "model.in"], "template": "model.in"}
        for role in ("simple", "detailed")
    }
    experiments = {"runs": 10, "demands": ["moment"], **models}
    study = {"study": "demand-model", "experiments": experiments, "terms": ["log(hs)"], "selection": "none"}
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return folder


def once(folder, script, command=("sh", "own.sh"), **keys):
    (folder / "own.sh").write_text(script)
    simulator = validate(Simulator, {"command": list(command), "template": "model.in", **keys}, folder)
    return run_simulator(
        prepare(simulator).filled({"hs": 2.0, "wind_speed": 9}, {}), "detailed", 1, simulator.time_limit
    )


def test_runs_are_cached_by_content_and_never_stale(run, folder):
    first = run(folder / "study.yaml").results["parameters"]["constant"]["mean"]
    moved = run(shutil.copytree(folder, folder.with_name("elsewhere")) / "study.yaml").run
    assert moved["cached"] == moved["tasks"] == 22
    (folder / "detailed.sh").write_text(SCRIPT % 7)
    edited = run(folder / "study.yaml")
    assert edited.run["cached"] == 11
    assert edited.results["parameters"]["constant"]["mean"] - first == pytest.approx(2.302585)


def test_a_stored_result_does_not_skip_the_servers_list(run, folder):
    with commands_limited_to(["sh simple.sh", "sh detailed.sh"]):
        run(folder / "study.yaml")
    with commands_limited_to(["sh simple.sh"]), pytest.raises(InputError, match="does not allow"):
        run(folder / "study.yaml")


@pytest.mark.parametrize(
    "block",
    [
        {"sweep": {"seed": [1, 2]}},
        {"sweep": {"experiments.detailed.command.1": ["detailed.sh", "./detailed.sh"]}},
        {"solve": {"vary": "experiments.largest_drift", "between": [0.1, 0.5], "until": {"sigma.mean": 1}}},
    ],
)
def test_a_sweep_or_solve_does_not_skip_the_servers_list(run, folder, block):
    (folder / "detailed.sh").write_text(f"touch '{folder}/ran'")
    with commands_limited_to(["sh simple.sh"]), pytest.raises(InputError, match="does not allow"):
        run(folder / "study.yaml", block)
    assert not (folder / "ran").exists()


def test_a_longer_time_limit_or_another_demand_repeats_no_run(run, folder):
    changes = {"experiments.simple": None, "experiments.duration": 60}
    (folder / "detailed.sh").write_text(f"echo >> '{folder}/runs'\n" + SCRIPT % 6)
    run(folder / "study.yaml", changes)
    run(
        folder / "study.yaml",
        changes | {"experiments.detailed.time_limit": 99, "experiments.demands": ["drift"]},
    )
    with pytest.raises(ComputationError, match="gave no shear"):
        run(folder / "study.yaml", changes | {"experiments.demands": ["shear"]})
    assert len((folder / "runs").read_text()) == 10


def test_a_run_past_the_largest_drift_is_a_lower_bound(run, folder):
    (folder / "detailed.sh").write_text(SCRIPT.replace("0.1", "$hs") % 6)
    changes = {"experiments.ranges": {"hub_height": 80, "hs": [1, 6]}}
    assert run(folder / "study.yaml", changes).results["lower_bounds"] == 4


def test_the_nightly_refresh_learns_of_the_script_and_the_program(folder):
    with Run(None).active() as active:
        once(folder, "echo '{\"moment\": 1}'")
    assert {str(folder / "own.sh"), str(folder / "model.in"), shutil.which("sh")} == set(active.files.digests)


def test_the_run_uses_what_it_was_handed_and_not_the_folder(folder):
    (folder / "own.sh").write_text('#!/bin/sh\n. lib/value.sh\necho "{\\"moment\\": $value}" > out.json')
    (folder / "lib").mkdir()
    (folder / "lib" / "value.sh").write_text("value=-5")
    given = {"command": ["./own.sh"], "template": "model.in", "files": ["lib"], "output": "out.json"}
    invocation = prepare(validate(Simulator, given, folder))
    shutil.rmtree(folder)
    assert run_simulator(invocation, "detailed", 1, 60) == {"moment": 5, "lower_bound": 0}


def test_arguments_reach_the_program_as_they_are(folder):
    script = '[ "$1" = \'$HOME; *\' ] && [ "$2" = --hs=2.0 ] && echo \'{"moment": 1}\''
    assert once(folder, script, ["sh", "own.sh", "$HOME; *", "--hs={{hs}}"])["moment"] == 1


def test_the_time_limit_ends_the_children_too(folder):
    with pytest.raises(ComputationError, match="time_limit"):
        once(folder, f"sleep 60 & echo $! > '{folder}/child'; wait", time_limit=1)
    child = int((folder / "child").read_text())
    left = [p for p in psutil.process_iter(["status"]) if p.pid == child and p.info["status"] != "zombie"]
    assert not psutil.wait_procs(left, timeout=5)[1]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 'no licence' >&2; exit 3", "status 3. It last said: no licence"),
        ("echo done", "no JSON object"),
        ("echo '{\"moment\": NaN}'", "moment = nan"),
    ],
)
def test_a_failed_run_is_explained(folder, script, message):
    with pytest.raises(ComputationError, match=message):
        once(folder, script)


def test_bad_commands_and_templates_are_explained(folder):
    with pytest.raises(InputError, match="was not found"):
        once(folder, "", ["no-such-simulator"])
    with pytest.raises(InputError, match="Did you mean `wind_speed`"):
        once(folder, "", ["sh", "{{windspeed}}"])
    with pytest.raises(InputError, match="no shell"):
        validate(Simulator, {"command": "sh own.sh", "template": "model.in"})
