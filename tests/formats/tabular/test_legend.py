"""What the text around any table says, whichever study reads it."""

import pytest

from mudline.configs.table import TableOptions
from mudline.core.errors import InputError
from mudline.formats.files.paths import one_file
from mudline.formats.risk.fragility import runs_of
from mudline.formats.tabular.read import read_table


@pytest.fixture
def table(tmp_path):
    def read(content, **options):
        (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / "t.csv", TableOptions(**options))

    return read


@pytest.mark.parametrize(
    ("head", "factor"),
    [
        ("z,su [10³ kPa]", 1e6),
        ("z,su (ksf)", 47880.26),
        ("# su: undrained strength at 5 m, in kPa\nz,su", 1e3),
        ("# z (ft), su (0.1 MPa)\nz,su", 1e5),
        ("m,kPa\nz,su", 1e3),
        ("Air pressure (hPa): 1013\nz,su", 1),
    ],
)
def test_a_unit_wherever_it_stands(table, head, factor):
    assert table(f"{head}\n1,2\n2,3\n").column("su", unit="Pa") == pytest.approx([2 * factor, 3 * factor])


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("All stresses in kPa\nz,su", "speaks of kPa"),
        ("# su: in MPa\nz,su (kPa)", "unit of `su` is unclear"),
        ("No data = -999\nz,su\n0,-999", "the file's code for no value"),
    ],
)
def test_what_is_unclear_is_refused(table, head, message):
    with pytest.raises(InputError, match=message):
        table(f"{head}\n1,2\n2,3\n").column("su", unit="Pa")


def test_points_between_semicolons_may_group_thousands(table):
    content = "return_period;trials;failures\n475;50;2\n2.475;50;20\n"
    with pytest.raises(InputError, match="`decimal: comma`"):
        table(content).column(0)
    assert table(content, decimal="comma").column(0).tolist() == [475, 2475]
    assert table("a;b\n1.000;0.500\n2.000;1.500\n").column(0).tolist() == [1, 2]


def test_counts_have_one_component_in_any_case_and_no_totals(table):
    content = "component,return_period (kyr),trials,failures\nTower,1,50,2\ntower,5,50,20\nTotal,6,100,22\n"
    runs = runs_of(table(content), None, "tower", [])
    assert (list(runs.counts), runs.intensity.tolist()) == (["tower"], [1000, 5000])
    assert "totals are left out" in runs.warnings[0]


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"GRIB\0\0\0\x02", "GRIB"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b'{"hs": [1]}', "JSON"),
        (b"\x01\0\x02\x03\0\0", "binary"),
    ],
)
def test_a_foreign_format_is_named_and_not_called_damaged(table, start, name):
    with pytest.raises(InputError, match=f"{name}.* not read here"):
        table(start)


def test_a_path_that_must_be_one_file(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("1")
    assert one_file(tmp_path / "a*") == tmp_path / "a"
    with pytest.raises(InputError, match=r"matches 2 files, where `data\.file` takes one"):
        one_file(tmp_path, "data.file")


def test_a_moment_without_a_unit_beside_one_in_knm_is_asked_about(tmp_path):
    (tmp_path / "runs.csv").write_text("intensity,tower (kNm),monopile\n1,4e4,5e4\n2,5e4,6e4\n")
    with pytest.raises(InputError, match=r"`monopile \[kNm\]`"):
        runs_of(read_table(tmp_path / "runs.csv"), None, "tower", ())
