"""`sweep: {cases: {file: ...}}`."""

import json
import math

import pytest
import xarray as xr

from mudline.core.errors import InputError
from mudline.flows.intake.checking import check
from mudline.flows.intake.loading import load_study

STUDY = {
    "study": "reliability",
    "variables": {"r": {"mean": 10, "std": 1}, "s": {"mean": 4, "std": 2}},
    "limit_state": "r - s",
    "method": "form",
}


@pytest.fixture
def study_file(tmp_path):
    def study_file(table, study=STUDY, encoding="utf-8", **axes):
        (tmp_path / "cases.csv").write_text(table, encoding=encoding)
        (tmp_path / "study.yaml").write_text(
            json.dumps(study | {"sweep": {"cases": {"file": "cases.csv"}} | axes})
        )
        return tmp_path / "study.yaml"

    return study_file


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("name,variables.r.mean,variables.r.std\n01,8.5,1\nØst,12,\n", "utf-8"),
        ("Name;Variables.R.Mean;VARIABLES.R.STD\r\n01;8,5;1\r\nØst;12;\r\n", "cp1252"),
        ("name\tvariables.r.mean\tvariables.r.std\n01\t8.5\t1\nØst\t12\t\n", "utf-16"),
    ],
)
def test_each_row_is_a_case_and_an_empty_cell_keeps_the_studys_value(
    run, study_file, tmp_path, table, encoding
):
    file = study_file(table, encoding=encoding, **{"variables.s.mean": [4, 5]})
    cases = run(file, out=tmp_path / "out").results["cases"]
    assert [case["inputs"]["name"] for case in cases] == ["01", "01", "Øst", "Øst"]
    expected = [(r - s) / math.sqrt(5) for r in (8.5, 12) for s in (4, 5)]
    assert [case["results"]["beta"] for case in cases] == pytest.approx(expected)
    assert xr.open_zarr(tmp_path / "out/results.zarr")["beta"].dims == ("cases", "variables.s.mean")
    assert run(tmp_path / "out/study.yaml").results["cases"] == cases


def test_a_header_may_state_a_unit_and_supply_an_input_that_the_study_lacks(study_file):
    pile = load_study("pile").study.model_dump(mode="json")
    del pile["pile"]["wall_thickness"]
    loaded = load_study(study_file("pile.wall_thickness (mm),load.moment [MN m]\n41,173\n", pile))
    assert loaded.study.pile.wall_thickness == 0.041
    with pytest.raises(InputError, match="wall_thickness` is missing"):
        load_study(study_file("pile.wall_thickness,load.moment\n0.04,1e8\n,2e8\n", pile))


def test_cells_may_be_words_or_blocks_and_a_bad_one_fails_its_own_case(run, study_file):
    table = (
        'method,variables.r\nform,"{mean: 6, std: 1}"\nsorm,"{mean: 9, std: 1}"\nfrom,"{mean: 9, std: 1}"\n'
    )
    first, second, third = run(study_file(table)).results["cases"]
    assert [first["results"]["beta"], second["results"]["beta"]] == pytest.approx(
        [2 / 5**0.5, 5**0.5], rel=1e-4
    )
    assert "`method`" in third["error"]


def test_the_table_is_data_and_a_new_row_computes_one_case(run, study_file, tmp_path):
    file = study_file("variables.r.mean\n8\n9\n")
    checked = check(load_study(file))
    assert (checked.cases, checked.files) == (2, [str(tmp_path / "cases.csv")])
    run(file)
    again = run(study_file("variables.r.mean\n7\n8\n9\n")).run
    assert (again["tasks"], again["cached"]) == (3, 2)


def test_an_input_that_is_set_and_also_a_column_is_warned_of(study_file):
    (warning,) = load_study(study_file("variables.r.mean\n8\n9\n"), {"variables.r.mean": 3}).warnings
    assert warning.endswith("set `sweep.cases` to null.")


@pytest.mark.parametrize(
    ("table", "axes", "message"),
    [
        ("8,1\n9,2\n", {}, "has no header"),
        ("variables.r.maen\n8\n9\n", {}, "Did you mean `mean`"),
        ("seed,Seed\n1,2\n3,4\n", {}, "two columns are `seed`"),
        ("seed\n1\n2\n", {"seed": [3]}, "both an axis and a column"),
        ("variables.r.mean (MPa)\n8\n9\n", {}, "no unit of its own"),
        ("seed,variables.r.mean\n1,2\n3,4,5\n6,7\n", {}, "line 3"),
        ("seed\n1\n2\n", {"turbine": {"file": "cases.csv"}}, "goes under `sweep.cases`"),
    ],
)
def test_a_bad_table_is_refused(run, study_file, table, axes, message):
    with pytest.raises(InputError, match=message):
        run(study_file(table, **axes))
