"""What a rerun recomputes, and that it never gives a stale number."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mudline.tasks.engine.store import Store
from mudline.tasks.engine.upkeep import prune

ROOT = Path(__file__).parents[2]


@pytest.fixture
def computed(run, tmp_path):
    """Runs a study, and gives its outcome and the labels of the entries that it wrote."""
    store = Store(tmp_path / "store")

    def computed(study, overrides=None):
        before = set(store.entry_keys())
        outcome = run(study, overrides)
        return outcome, sorted(store.manifest(key).label for key in set(store.entry_keys()) - before)

    return computed


def blocks(labels):
    return [label for label in labels if label.startswith("cycles")]


def test_a_day_appended_to_twenty_years_recomputes_one_block_and_equals_a_cold_run(
    computed, run, hindcast, tmp_path
):
    assert blocks(computed(hindcast(days=7300))[1]) == ["cycles 2000 to 2018", "cycles 2019"]
    longer = hindcast(days=7301)
    outcome, labels = computed(longer)
    assert blocks(labels) == ["cycles 2019"]
    assert outcome.results == run(longer, store=tmp_path / "cold").results


def test_touching_or_renaming_a_file_recomputes_nothing_and_starts_no_engine(
    run, hindcast, tmp_path, monkeypatch
):
    study, file = hindcast(days=400), tmp_path / "hindcast.csv"
    file.write_text(file.read_text() + "2001-02-04T00:00,calm,0,1,6,0\n")  # for a warning that names the file
    first = run(study)
    assert "hindcast.csv" in " ".join(first.warnings)
    renamed = file.rename(tmp_path / "renamed.csv")
    monkeypatch.delattr("mudline.flows.engines.pool.Engines.start")
    again = run(study, {"site.metocean.file": str(renamed)}, cluster="local")
    assert (again.results, again.run["cached"]) == (first.results, first.run["tasks"])
    assert "hindcast.csv" not in " ".join(again.warnings)
    assert "renamed.csv" in " ".join(again.warnings)


def test_a_sweep_computes_its_shared_stages_once(computed, hindcast):
    sweep = {"stress_concentration": [1, 1.2, 1.4], "site.water_depth": [18, 22]}
    assert (
        blocks(computed(hindcast(days=400) | {"sweep": sweep})[1])
        == ["cycles 2000"] * 2 + ["cycles 2001"] * 2
    )


@pytest.mark.parametrize(
    "damage", [Path.unlink, lambda chunk: chunk.write_bytes(bytes(chunk.stat().st_size))]
)
def test_deleted_or_corrupted_chunks_are_recomputed(run, hindcast, tmp_path, damage):
    study = hindcast(days=400)
    first = run(study)
    chunks = [file for file in (tmp_path / "store/arrays").rglob("*") if file.is_file() and "c" in file.parts]
    for chunk in chunks:
        damage(chunk)
    again = run(study)
    assert chunks
    assert again.results == first.results
    assert again.run["cached"] < again.run["tasks"]
    assert run(study).run["cached"] == first.run["tasks"]


def command(study, tmp_path, out, **environment):
    (file := tmp_path / f"{out}.yaml").write_text(json.dumps(study))
    arguments = [
        "run",
        file,
        "--cluster",
        "inline",
        "--store",
        tmp_path / "common",
        "--out",
        tmp_path / out,
        "--json",
    ]
    return subprocess.Popen(
        [sys.executable, "-m", "mudline.cli", *arguments],
        stdout=subprocess.PIPE,
        env=os.environ | environment,
    )


def summary(process):
    return json.loads(process.communicate(timeout=300)[0])


def test_two_runs_on_one_store_are_both_right_beside_a_prune(run, hindcast, tmp_path):
    study = hindcast(days=1500)
    expected = run(study).results
    processes = [command(study, tmp_path, out) for out in ("one", "other")]
    while all(process.poll() is None for process in processes) and not (tmp_path / "one").exists():
        prune(Store(tmp_path / "common"), older_than_days=0)
        time.sleep(0.2)
    assert [summary(process)["results"] for process in processes] == [expected] * 2


def test_an_edit_to_a_function_in_core_recomputes_and_one_to_a_report_does_not(hindcast, tmp_path):
    copy = tmp_path / "copy/mudline"
    for folder in ("cli", "configs", "core", "flows", "formats", "reports", "tasks"):
        shutil.copytree(ROOT / folder, copy / folder)
    study = hindcast(days=30)

    def rerun(file=None, addition=""):
        if file:
            (copy / file).write_text((copy / file).read_text(encoding="utf-8") + addition, encoding="utf-8")
        return summary(command(study, tmp_path, "out", PYTHONPATH=str(copy.parent)))

    first = rerun()
    assert rerun("reports/fatigue/fatigue.py", "# edited\n")["run"]["cached"] == first["run"]["tasks"]
    doubled = "\n_jonswap = jonswap\njonswap = lambda *given, **named: 2 * _jonswap(*given, **named)\n"
    assert rerun("core/loads/waves.py", doubled)["results"]["damage"] > first["results"]["damage"]
