"""What commit 0baa495 wrote, from synthetic data, and the programs of its manual. Never regenerate these.

studies/            the study.yaml of an example of each kind, with every default spelt out
result-names.json   the results of the quick ones among them
stored.zip          a study file, its output folder with a history, its store, and a fitted model
programs/           the Python of each page of the manual
"""

import importlib
import json
import runpy
import shutil
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
import xarray as xr

from mudline.cli.main import main
from mudline.configs.overrides import value_at
from mudline.flows.intake.loading import load_study
from mudline.formats.files.yaml_file import read_yaml
from mudline.formats.seismic.demand_model import read_models
from mudline.tasks.engine.store import Store

HERE = Path(__file__).parent
RESULT_NAMES = json.loads((HERE / "result-names.json").read_text(encoding="utf-8"))
KINDS = (
    "fatigue response reliability pile contour ultimate turbulence blade fragility loss demand_model "
    "multi_hazard drift"
)
IMPORTS = {
    "mudline.flows.running": "run_study Outcome",
    "mudline.core.errors": "MudlineError InputError ComputationError",
    "mudline.core.fatigue": "rainflow",
    "mudline.core.reliability": "distribution Distribution Conditional JointDistribution form form_batch "
    "sorm monte_carlo importance_sampling subset_simulation auto series parallel Estimate DesignPoint",
    "mudline.flows.service.deployed": f"study_file refresh {KINDS}",
    "mudline.configs.study": "Study",
    "mudline.tasks.engine": "task gather",
    "mudline.reports.model": "Report Result",
}


@pytest.fixture
def site(tmp_path, monkeypatch):
    shutil.unpack_archive(HERE / "stored.zip", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def numbers(data, path=""):
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from numbers(value, f"{path}.{key}")
    elif isinstance(data, float):
        yield path[1:], data


@pytest.mark.parametrize("file", sorted((HERE / "studies").iterdir()), ids=lambda file: file.stem)
def test_a_study_file_opens_with_each_of_its_numbers(file):
    opened = load_study(file).study.model_dump(mode="json")
    given = dict(numbers(read_yaml(file)))
    assert {path: value_at(opened, path) for path in given} == given


@pytest.mark.parametrize("name", RESULT_NAMES)
def test_every_result_keeps_its_name(run, name):
    results = run(HERE / "studies" / f"{name}.yaml").results
    for path in RESULT_NAMES[name]:
        *parents, last = path.split("/")
        assert last in reduce(getitem, parents, results), path


def test_the_output_folder_is_run_over_and_nothing_in_it_is_lost(site):
    out = site / "results/pile"
    before = json.loads((out / "summary.json").read_text())["results"]
    assert float(xr.open_zarr(out / "results.zarr")["deflection"][0]) == before["head_deflection"]
    (out / "notes.csv").write_text("mine")

    assert main(["run", str(out / "study.yaml"), "--out", str(out), "--store", "store"]) == 0

    after = json.loads((out / "summary.json").read_text())["results"]
    assert after["head_deflection"] == pytest.approx(before["head_deflection"], rel=1e-6)
    assert (out / "notes.csv").read_text() == "mine"
    assert json.loads((out / ".kept/1/summary.json").read_text())["results"] == before


def test_the_refresh_continues_the_history(site, capsys):
    history = site / "results/pile/history.jsonl"
    first = history.read_text(encoding="utf-8")
    study = site / "pile.yaml"
    study.write_text(study.read_text().replace("penetration: 32", "penetration: 16"))
    main(["refresh", ".", "--store", "store", "--cluster", "inline", "--json"])
    (found,) = json.loads(capsys.readouterr().out)
    assert (found["status"], found["crossed"]) == ("recomputed", "missed")
    assert history.read_text(encoding="utf-8").startswith(first)
    assert len(history.read_text(encoding="utf-8").splitlines()) == 2


def test_the_store_is_whole_and_its_entries_can_be_read_and_pruned(site):
    store = Store("store")
    assert main(["store", "verify", "--store", "store"]) == 0
    assert [bool(store.get(key).arrays) for key in store.entry_keys()] == [True]
    assert main(["store", "prune", "--store", "store"]) == 0
    assert store.entry_keys() == []


def test_the_fitted_model_opens_whole(site):
    stored = json.loads((site / "demand-model.json").read_text())["models"]["moment"]
    posterior = read_models(site / "demand-model.json")["moment"].posterior
    assert posterior.mean.tolist() == [each["mean"] for each in (*stored["terms"].values(), stored["sigma"])]
    assert posterior.correlation.tolist() == [pytest.approx(row) for row in stored["correlation"]]


@pytest.mark.parametrize("program", sorted((HERE / "programs").iterdir()), ids=lambda file: file.stem)
def test_a_documented_program_runs(program, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(program))
    printed = capsys.readouterr().out
    assert printed
    assert "nan" not in printed.split()


@pytest.mark.parametrize("module", IMPORTS)
def test_each_documented_name_can_be_imported(module):
    opened = importlib.import_module(module)
    assert [name for name in IMPORTS[module].split() if not hasattr(opened, name)] == []
