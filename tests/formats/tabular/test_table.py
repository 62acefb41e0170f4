import contextlib
import importlib.util
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.configs.table import TableOptions
from mudline.core.errors import InputError
from mudline.formats.tabular.load import table_from_rows
from mudline.formats.tabular.read import read_table
from mudline.formats.tabular.rows import split_text
from mudline.formats.tabular.units import conversion


def table(text, **options):
    return table_from_rows(split_text(text, "t.csv"), "t.csv", TableOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        "depth,load\n1.5,20\n2.5,30\n",
        "depth,load\n1.5,20\n2.5,30",
        "DEPTH ; Load\n1,5 ; 20\n2,5 ; 30\n;\n",
        "depth\tload\n1.5\t20\n\n2.5\t30\n",
        "depth\tload\n1.5\t\t20\n2.5\t30\n",
        "  depth   load\n  1,5   20\n  2,5   30\n",
        "depth load\n1,5 20,0\n2,5 30,0\n",
        '"depth","load"\n"1,5","20"\n"2,5","30"\n',
        '"depth\n(cm)",load\n150,20\n250,30\n',
        "depth [cm]  load (N)\n150 20\n250 30\n",
        "depth,load\nmm,kN\n1500,0.02\n2500,0.03\n",
        "# depth load\n1.5 20\n2.5 30\n",
        "Pile test 4, 2021\nLatitude,54.2\n\ndepth,load\n1.5,20\n# paused\n2.5,30\n",
        "Position,54.2,3.1\ndepth,load,n\n1.5,20,1\n2.5,30,2\n",
        "sep=;\ndepth;load;\n1.5;20;\n2.5;30;\n",
        "depth,load\n1.5,20\ndepth,load\n2.5,30\n",
        "depth,load,note\n1.5,20\n2.5,30,wet\n",
        "note,depth,load\nmy run 1,1.5D0,2e1\nmy run 2,+2.5,３０\n",
        "| depth | load |\n|---|---|\n| 1.5 | 20 |\n| 2.5 | 30 |\n",
        "logger,1,2\ndepth,load,n\nm,N,-\nAvg,Max,Smp\n1.5,20,1\n2.5,30,2\n",
        "depth,load\n1.5,20\n2.5,30\nTotal,50\n",
    ],
)
def test_one_table_however_it_is_written(text):
    read = table(text)
    assert read.column("z", "depth", unit="m") == pytest.approx([1.5, 2.5])
    assert read.column("load", unit="N") == pytest.approx([20, 30])


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", ", "])
def test_two_columns_without_a_header(separator):
    read = table(f"0.001{separator}4.2E-01\n0.002{separator}2.6E-01\n")
    assert not read.has_header
    assert (read.column(0).tolist(), read.column(1).tolist()) == ([0.001, 0.002], [0.42, 0.26])


def test_a_table_of_words_only():
    assert table("file\nrun one.outb\nrun two.outb\n").text("file") == ["run one.outb", "run two.outb"]
    assert table("file,kind\na.out,x\n").text("kind") == ["x"]


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        (["1,234", "2,5"], {}, [1.234, 2.5]),
        (["1.234,5", "1.000"], {}, [1234.5, 1000]),
        (["1,234.5", "1,000"], {}, [1234.5, 1000]),
        (["1 234,5", "2"], {}, [1234.5, 2]),
        (["1.234", "2.345"], {}, [1.234, 2.345]),
        (["1,234", "2,345"], {"decimal": "comma"}, [1.234, 2.345]),
        (["1,234", "2,345"], {"decimal": "point"}, [1234, 2345]),
        (["1.234", "2.345"], {"decimal": "comma"}, [1234, 2345]),
        (["5%", "−2"], {}, [0.05, -2]),
    ],
)
def test_decimal_marks(cells, options, values):
    assert table("n;x\n" + "".join(f"1;{cell}\n" for cell in cells), **options).column("x") == pytest.approx(
        values
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n;x\n1;1,234\n2;2,345\n", "`decimal: comma`"),
        ("n;x\n1,5;1.234\n2,5;2.345\n", "`decimal: comma`"),
        ("n,x\n1,2\n2,abc\n3,4\n", "line 3: `x` is `abc`"),
        ("n,x\n1,2\n2,inf\n3,4\n", "line 3: `x` is `inf`"),
        ("n,x\n1,2\n\n2,\n3,4\n", "line 4: `x` is empty"),
        ("n,x\n1,\n2,\n", "the column `x` is empty"),
        ("n,x\n1,2\n2,3,5\n3,4\n", "line 3: this row does not have"),
        ("n,x\n1,2,5\n2,3,5\n", "line 2: this row does not have"),
        ("n x y\n1 2 3\n2 3\n3 4 5\n", "line 3: this row does not have"),
        ("n,x,x\n1,2,3\n", "columns 2 and 3 are both `x`"),
        ("n,xs\n1,2\n", "no column `x`. Did you mean `xs`"),
        ("n,x (kg)\n1,2\n", "`kg`.*cannot be converted to m"),
        ("n,x\n", "no rows of data"),
        ("n,x\n-,m\n", "no rows of data"),
        ('n,x,note\n1,2,"12 inch\n2,3,b\n3,4,"c"\n', "line 2: a quote is not closed"),
        ("n,x,y\n1,2,3\n2,3", "line 3: the file is truncated"),
        pytest.param("n,x\n" + "1,2.25\n" * 30 + "1,2.2", "line 32: the file is truncated", id="cut number"),
        pytest.param("x," * 6000 + "\n" + "1," * 6000, "5,000 columns", id="wide"),
        pytest.param("1" * 300_000, "line 1 is longer than the limit", id="long"),
    ],
)
def test_doubtful_tables_are_refused(text, message):
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        table(text).column("x", unit="m")


@given(
    st.lists(st.tuples(st.floats(-1e9, 1e9), st.floats(-1e9, 1e9)), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), (" ", ",")]),
    st.sampled_from(["%.17g", "%.16e", "%.2f"]),
)
def test_numbers_equal_those_of_pandas(rows, marks, style):
    separator, decimal = marks
    text = pd.DataFrame(rows, columns=["a", "b"]).to_csv(
        sep=separator, decimal=decimal, float_format=style, index=False
    )
    peer = pd.read_csv(io.StringIO(text), sep=separator, decimal=decimal, dtype=float)
    read = table(text, decimal="comma" if decimal == "," else "point")
    assert np.column_stack([read.column(name) for name in "ab"]) == pytest.approx(peer.to_numpy(), rel=1e-14)


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from([*'1,;.\t "#(e-a|%', "\n", "\n", "2.5", "m", "TIDE", "2020-01-01 00:00"]), max_size=30
    )
)
def test_any_text_gives_a_table_or_a_message(pieces):
    with contextlib.suppress(InputError):
        read = table("".join(pieces))
        assert all(len(cells.numbers()[0]) == len(read) for cells in read.cells)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_excel_by_content_and_sheet(tmp_path):
    rows = [["Test 4"], [], [None, "Depth (cm)", "load"], [None, 150, 1.25], [None, 250, "2,5"]]
    path = workbook(tmp_path / "named.dat", notes=[["Read me"], ["Measured in spring"]], data=rows)
    read = read_table(path)
    assert (read.column("depth", unit="m").tolist(), read.column("load").tolist()) == (
        [1.5, 2.5],
        [1.25, 2.5],
    )
    assert read.where(0) == f"{path}, sheet data, row 4"
    path = workbook(tmp_path / "two.xlsx", first=rows, second=[["load"], [7], [8]])
    with pytest.raises(InputError, match=r"first, second. Set `sheet`"):
        read_table(path)
    assert read_table(path, TableOptions(sheet="Second")).column("load").tolist() == [7, 8]


def test_old_excel_with_dates_and_empty_cells(tmp_path):
    (package,) = importlib.util.find_spec("statsmodels").submodule_search_locations
    path = Path(package) / "datasets/macrodata/src/macrodata.xls/macrodata.xls"
    if not path.is_file():
        pytest.skip("this statsmodels ships no sample workbook")
    read = read_table(path, TableOptions(sheet="Monthly"))
    assert (read.text("date")[0], len(read)) == ("1934-01-01T00:00:00", 911)
    assert np.nanmax(read.column("pop", allow_missing=True)) == 308254
    (tmp_path / "cut.xls").write_bytes(path.read_bytes()[:9000])
    with pytest.raises(InputError, match=r"cut.xls is a truncated"):
        read_table(tmp_path / "cut.xls")


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("mudline.formats.tabular.workbook.MAX_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2**21)
    with pytest.raises(InputError, match="decompresses to more than the limit"):
        read_table(tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("unit", "target", "factor"),
    [
        ("knots", "m/s", 0.514444),
        ("kn", "m/s", 0.514444),
        ("kN", "N", 1e3),
        ("km h-1", "m/s", 1 / 3.6),
        ("m s**-1", "m/s", 1),
        ("m s$^{-1}$", "m/s", 1),
        ("meters per second", "m/s", 1),
        ("ft", "m", 0.3048),
        ("kN·m", "N m", 1e3),
        ("Degree true", "deg", 1),
        ("cm/s²", "g", 1 / 980.665),
        ("m", "m/s", None),
        ("Beaufort", "m/s", None),
    ],
)
def test_units(unit, target, factor):
    assert conversion(unit, target) == (factor and pytest.approx(factor, rel=1e-5))


def test_real_tables(shared):
    data = shared / "data"
    curve = read_table(data / "turbines/nrel5mw/NREL_Reference_5MW_126.csv")
    assert (len(curve), curve.column("thrust", unit="N").max()) == (50, pytest.approx(725.25e3))
    assert len(read_table(data / "turbines/iea15mw/IEA_Reference_15MW_240.csv").column("ct")) == 59
    hazard = read_table(data / "seismic/SeismicHazardData_3.660sec.txt")
    assert (len(hazard), hazard.has_header) == (6172, False)
    assert len(read_table(data / "metmast/demo_cleaning_file.csv").text("start")) == 20
    cases = read_table(next(data.glob("scatter/*.xlsx")), TableOptions(sheet="DLC Inputs"))
    at_10 = int(np.flatnonzero(cases.column(0) == 10)[0])
    assert [cases.column(1)[at_10], cases.column(2)[at_10]] == pytest.approx([1.53687, 7.65142], rel=1e-5)


@pytest.mark.parametrize("text", ["a,b (%)\n1,12\n2,5\n", "a,b (%)\n1,12%\n2,5\n", "a,b\n1,12%\n2,5%\n"])
def test_percent_in_the_header_and_in_a_cell_counts_once(tmp_path, text):
    (path := tmp_path / "shares.csv").write_text(text)
    assert read_table(path).column("b", unit="-") == pytest.approx([0.12, 0.05])
