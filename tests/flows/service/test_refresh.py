import json
import threading
import time

import pytest

from mudline.cli.main import main
from mudline.configs.overrides import variant
from mudline.flows.intake.loading import load_study
from mudline.flows.service import refresh as refreshing

STUDY = """study: reliability
variables: {r: {mean: %s, std: 3}, s: {mean: 0, std: 4}}
limit_state: r - s
method: form
target_beta: 3.7
"""


@pytest.fixture
def refresh(tmp_path, capsys):
    def refresh():
        status = main(
            ["refresh", str(tmp_path), "--json", "--cluster", "inline", "--store", str(tmp_path / ".store")]
        )
        return status, {study["study"]: study for study in json.loads(capsys.readouterr().out)}

    return refresh


def test_only_what_changed_is_recomputed_and_what_moved_is_said(tmp_path, refresh):
    for name in ("a.yaml", "b.yaml"):
        (tmp_path / name).write_text(STUDY % 20.6)
    (tmp_path / "turbine.yaml").write_text("rotor: {diameter: 126}")
    assert {name: study["status"] for name, study in refresh()[1].items()} == {
        "a.yaml": "new",
        "b.yaml": "new",
    }

    (tmp_path / "a.yaml").write_text(STUDY % 20.25)
    (tmp_path / "b.yaml").write_text("# A comment changes nothing\n" + STUDY % 20.6)
    status, studies = refresh()
    assert (status, studies["b.yaml"]["status"], studies["a.yaml"]["crossed"]) == (0, "unchanged", None)
    assert studies["a.yaml"]["changes"][0] == "β 4.12 → 4.05"

    (tmp_path / "a.yaml").write_text(STUDY % 15)
    assert refresh()[1]["a.yaml"]["crossed"] == "missed"
    history = [json.loads(line) for line in (tmp_path / "results/a/history.jsonl").read_bytes().splitlines()]
    assert [entry["key_figures"]["β"] for entry in history] == pytest.approx([4.12, 4.05, 3.0])


@pytest.mark.parametrize(
    "broken", ["", "study: reliability\nvariables: {r: {mean: 1", "study: reliability\n"]
)
def test_a_bad_study_stops_no_other_and_keeps_its_last_good_report(tmp_path, refresh, broken):
    (tmp_path / "a.yaml").write_text(STUDY % 20)
    refresh()
    report = (tmp_path / "results/a/report.html").read_bytes()
    (tmp_path / "a.yaml").write_text(broken)
    (tmp_path / "b.yaml").write_text(STUDY % 21)
    status, studies = refresh()
    assert (status, studies["a.yaml"]["status"], studies["b.yaml"]["status"]) == (2, "invalid", "new")
    assert "a.yaml" in studies["a.yaml"]["changes"][0]
    assert (tmp_path / "results/a/report.html").read_bytes() == report


def test_a_deleted_or_overwritten_report_is_made_again(tmp_path, refresh, run):
    (tmp_path / "a.yaml").write_text(STUDY % 20)
    refresh()
    (tmp_path / "results/a/report.html").unlink()
    assert refresh()[1]["a.yaml"]["status"] == "recomputed"
    run(tmp_path / "a.yaml", {"variables.r.mean": 5}, out=tmp_path / "results/a")
    assert refresh()[1]["a.yaml"]["status"] == "recomputed"
    assert json.loads((tmp_path / "results/a/summary.json").read_text())["results"]["beta"] == pytest.approx(
        4
    )


def test_two_refreshes_never_overlap(tmp_path, monkeypatch):
    (tmp_path / "a.yaml").write_text(STUDY % 20)
    steps = []

    def slow_refresh(*_):
        steps.append("start")
        time.sleep(0.3)
        steps.append("end")

    monkeypatch.setattr(refreshing, "_refresh", slow_refresh)
    threads = [
        threading.Thread(target=list, args=[refreshing.refresh_folder(tmp_path, None, None)])
        for _ in range(2)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert steps == ["start", "end", "start", "end"]


def test_a_turbine_file_that_only_the_sweep_names_is_watched(tmp_path, refresh):
    turbine = load_study("response").study.turbine
    study = load_study("response").study.model_dump(mode="json") | {"sweep": {"turbine": ["own.json"]}}
    (tmp_path / "a.yaml").write_text(json.dumps(study))
    statuses = []
    for mass in (3e5, 3e5, 4e5):
        (tmp_path / "own.json").write_text(variant(turbine, {"rotor.mass": mass}).model_dump_json())
        statuses.append(refresh()[1]["a.yaml"]["status"])
    assert statuses == ["new", "unchanged", "recomputed"]


def test_a_file_that_a_case_lacked_is_watched(tmp_path, refresh):
    (tmp_path / "a.yaml").write_text(
        "{study: fragility, data: {file: a.csv}, sweep: {data.file: [a.csv, b.csv]}}"
    )
    statuses = []
    for name in ("a.csv", "a.csv", "b.csv"):
        (tmp_path / name).write_text("intensity,trials,failures\n1,20,1\n2,20,8\n3,20,17\n")
        statuses.append(refresh()[1]["a.yaml"]["status"])
    assert statuses == ["new", "unchanged", "recomputed"]
