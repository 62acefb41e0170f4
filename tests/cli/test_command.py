import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

from mudline.cli.main import main
from mudline.configs.bundled import examples
from mudline.flows.intake.loading import load_study
from mudline.flows.registry import KINDS
from mudline.flows.service.forms import Choices, form_defaults, form_schema
from mudline.reports.frame.folder import write_study


@pytest.fixture
def mudline(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MUDLINE_STORE", str(tmp_path / "store"))
    return lambda *arguments: (main(list(arguments)), *capsys.readouterr())


def test_help_imports_nothing_heavy():
    code = "import sys, mudline.cli.main as m; m.main([]); print({'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("set()\n")


@pytest.mark.parametrize("name", examples())
def test_each_example_is_listed_and_can_be_started_from_and_checked(mudline, name):
    assert name in mudline("examples")[1].split()
    assert mudline("new", name, "mine.yaml")[0] == 0
    status, printed, _ = mudline("check", "mine.yaml", "--no-estimate")
    assert (status, "a valid" in printed) == (0, True)
    study = load_study("mine.yaml").study
    (elsewhere := Path("elsewhere")).mkdir()
    write_study(study.model_dump(mode="json"), elsewhere)
    assert load_study(elsewhere / "study.yaml").study == study


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_a_form_with_titles_and_its_example_as_defaults(kind):
    example = next(
        study
        for name in [kind, *examples()]
        if name in examples() and (study := load_study(name).study).study == kind
    )
    assert load_study(form_defaults(kind)["study"] | {"study": kind}).study == example
    fields = form_schema(kind, Choices(("hindcast.csv",), ()))["properties"]["form"]["properties"]
    assert [key for key, field in fields.items() if not field["title"]] == []


def test_run_writes_the_outputs_and_their_study_file_reruns_it(mudline, tmp_path):
    status, printed, _ = mudline(
        "run", "reliability", "--set", "constants.shallow=2e15", "--set", "name='1e5'", "--json"
    )
    first, out = json.loads(printed), tmp_path / "results/reliability"
    assert (status, list(first)) == (0, ["study", "results", "warnings", "run"])
    assert json.loads((out / "summary.json").read_text()) == first
    sources = re.findall(r'(?:src|href)="(\w*)', (out / "report.html").read_text(encoding="utf-8"))
    assert set(sources) == {"data"}
    assert xr.open_zarr(out / "results.zarr").attrs["study"] == "reliability"

    again = json.loads(mudline("run", str(out / "study.yaml"), "--json")[1])
    assert (again["results"], again["run"]["cached"]) == (first["results"], first["run"]["tasks"])


def test_check_counts_the_cases_and_computes_nothing(mudline, tmp_path):
    sweeps = [
        "--set",
        "sweep.site.water_depth={from: 15, to: 25, step: 1}",
        "--set",
        "sweep.years=[20, 25, -1]",
    ]
    printed = mudline("check", "fatigue", "--no-estimate", *sweeps)[1]
    assert ("33 cases, of which 11 will fail" in printed, "The first: `years`" in printed) == (True, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.yaml"], "nothing.yaml: no such study file"),
        (["fatique"], "Did you mean `fatigue`?"),
        (
            ["fatigue", "--set", "site.water_dept=3"],
            "unknown key `site.water_dept`. Did you mean `water_depth`?",
        ),
        (
            ["fatigue", "--set", "turbine.structure.stations.0.thickness=-0.06"],
            "`turbine.structure.stations.0.thickness`",
        ),
        (["fatigue", "--set", "turbine.structure.stations.99.z=1"], "`99` should be a position in a list"),
        (["fatigue", "--set", "site.metocean={file: gone.csv, wind_height: 90}"], "gone.csv: no such file"),
        (["fatigue", "--set", "site.metocean={file: empty.csv, wind_height: 90}"], "empty.csv"),
        (["fatigue", "--set", "years=yes"], "`years` should be a number"),
        (["fatigue", "--set", "years=.nan"], "`years`: should be a finite number"),
        (["fatigue", "--set", "years"], "KEY=VALUE"),
        (["fatigue", "--set", "study=fatige"], "Did you mean `fatigue`?"),
        (["fatigue", "--set", "uncertain.loads.drag={cov: 0.1}"], "drag_coefficient"),
        (["fatigue", "--set", "sn_curve.name=dnv-c-air"], "`sn_curve.name` would change nothing"),
        (["fatigue", "--set", "sweep.turbine.base=[iea-15mw]"], "`turbine.base` would change nothing"),
        (["fatigue", "--set", "sweep.years=[20, .inf]"], "`sweep.years.1`: should hold only finite"),
        (["fatigue", "--set", "yaw_errors=[0, yes]"], "`yaw_errors` should be a number"),
        (["pile", "--set", "limits.head_deflection=on"], "`head_deflection` should be a number"),
        (["fatigue", "--set", "sn_curve=dnv", "--set", "sn_curve.m.0=3"], "no S-N curve is named 'dnv'"),
        (["fatigue", "--set", "site.metocean.file=*.txt"], "*.txt: no file matches"),
        (["fatigue", "--set", "site.metocean.file=**.csv"], "**.csv: "),
        (["fatigue", "--sett"], "unrecognized arguments"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(mudline, tmp_path, command, arguments, message):
    rows = "".join(f"2000-01-01 {hour:02}:00,9,200,,7,200\n" for hour in range(24))
    (tmp_path / "empty.csv").write_text(f"time,wind_speed,wind_direction,hs,tp,wave_direction\n{rows}")
    status, printed, error = mudline(command, *arguments)
    assert (status, printed, error.count("\n")) == (2, "", 1)
    assert message in error
    assert not (tmp_path / "results").exists()


def test_new_keeps_an_existing_file(mudline, tmp_path):
    (tmp_path / "pile.yaml").write_text("mine")
    assert mudline("new", "pile")[0] == 2
    assert (tmp_path / "pile.yaml").read_text() == "mine"


def test_store_lists_verifies_and_prunes(mudline, tmp_path):
    mudline("run", "reliability")
    assert ("1 entries" in mudline("store", "ls")[1], mudline("store", "verify")[0]) == (True, 0)
    next((tmp_path / "store/entries").rglob("*.json")).write_text("{}")
    assert mudline("store", "verify")[0] == 1
    assert "Removed 1 damaged" in mudline("store", "prune")[1]
    assert mudline("store", "verify")[0] == 0


def test_serving_beyond_loopback_needs_a_password(mudline, monkeypatch):
    monkeypatch.setattr("os.environ", {})
    status, _, error = mudline("serve", "--host", "0.0.0.0", "--store", "store")
    assert (status, "PREFECT_SERVER_API_AUTH_STRING" in error) == (2, True)
