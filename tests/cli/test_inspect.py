import gzip
import json

import pytest

from mudline.cli.inspect import inspect_file
from mudline.cli.main import main
from mudline.configs.site import Site
from mudline.formats.files.yaml_file import parse_yaml
from mudline.formats.metocean.reader import read_record

BUOY = "Date;Wind speed (knots);Hs;Tp;Remark\n01/02/2020 00:00;10;1,5;7;a\n01/02/2020 01:00;20;99;8;b\n"


def test_json_has_the_files_own_statistics_in_si(tmp_path, capsys):
    (path := tmp_path / "buoy.csv").write_text(BUOY)
    assert main(["inspect", str(path), "--json", "--set", "date_order=month_first"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [found[key] for key in ("format", "rows", "start", "end")] == [
        "delimited text",
        2,
        "2020-01-02T00:00:00",
        "2020-01-02T01:00:00",
    ]
    assert found["columns"]["wind_speed"]["mean"] == pytest.approx(15 * 1852 / 3600)
    assert [found["columns"]["hs"][key] for key in ("mean", "max", "missing")] == [1.5, 1.5, 1]


def test_text_describes_a_file_that_a_study_would_ask_about(tmp_path):
    (path := tmp_path / "buoy: #1.csv").write_text(BUOY)
    text = inspect_file(path, False, {})
    for words in (
        "Wind speed, in knots",
        "Not read: Remark",
        "`date_order`",
        "`wind_height`",
        "a guess: confirm it",
    ):
        assert words in text
    site = Site.model_validate(parse_yaml(text[text.index("site:") :], "pasted")["site"])
    assert read_record(site.metocean)["hs"].tolist() == [1.5]


def test_a_run_saved_as_a_table_shows_its_channels(tmp_path):
    (path := tmp_path / "run.csv").write_text("Time [s],Wind speed [m/s],My [kN m]\n5,8,100\n5.5,9,300\n")
    found = json.loads(inspect_file(path, True, {}))
    assert (found["start"], found["end"], found["columns"]["My"]["mean"]) == (5, 5.5, 200)


@pytest.mark.parametrize(
    ("name", "rows", "column", "key", "value"),
    [
        ("openfast/5MW_OC3*/*.outb", 1201, "-ReactMYss", "mean", 6.69432e7),
        ("openfast/other/DLC2.3_1.out", 1201, "TwrBsMyt", "std", 67715.1),
        ("turbines/iea15mw/IEA-15-240-RWT.yaml", None, "z", "max", 144.386),
        ("turbines/nrel5mw/NREL_Reference_5MW_126.csv", 50, "Thrust", "max", 725.25),
        ("seismic/RSN753*", 7995, "acceleration", "max", 0.644726),
        ("seismic/usgs*", 20, "PGA", "max", 3.3),
    ],
)
def test_other_kinds_of_file(shared, name, rows, column, key, value):
    found = json.loads(inspect_file(shared / "data" / name, True, {}))
    assert found["columns"][column][key] == pytest.approx(value, rel=1e-5)
    assert rows in (None, found["rows"])


@pytest.mark.parametrize(
    "name",
    [
        "hindcast/NORA_test.txt.gz",
        "hindcast/NORA3*",
        "hindcast/coastDat2*",
        "hindcast/*.pqt",
        "hindcast/*.nc",
        "ec-benchmark/A.txt.gz",
        "ndbc/44014/*2000*",
        "ndbc/46097.txt",
        "metmast/windographer*",
        "scatter/*.csv",
        "scatter/*.xlsx",
    ],
)
def test_an_empty_or_truncated_file_gets_exit_2_and_is_named(shared, tmp_path, capsys, name):
    original = next((shared / "data").glob(name))
    content = original.read_bytes()
    cuts = [b"", content[:3], content[:30], content[: len(content) // 2 + 11]]
    if original.suffix == ".gz":
        cuts.append(gzip.decompress(content)[:50_011])
    for cut in cuts:
        (path := tmp_path / original.name).write_bytes(cut)
        assert main(["inspect", str(path)]) == 2, cut[-50:]
        assert str(path) in capsys.readouterr().err
