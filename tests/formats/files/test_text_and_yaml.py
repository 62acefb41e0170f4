import contextlib
import gzip
import subprocess
import sys

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from mudline.core.errors import InputError
from mudline.formats.files.text import MAX_BYTES, read_bytes, read_text
from mudline.formats.files.yaml_file import parse_yaml, read_yaml

STUDY = "name: Rødsand\r\nstructure:\r\n  youngs_modulus: 210e9\r\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_study_as_windows_editors_save_it(tmp_path, encoding, pack):
    path = tmp_path / "study.yaml"
    path.write_bytes(pack(STUDY.encode(encoding)))
    assert read_yaml(path) == {"name": "Rødsand", "structure": {"youngs_modulus": 210e9}}


def test_numbers_are_read_as_they_look():
    assert parse_yaml("[045, 1:30, 2020-01-01, -.5, 1_000, 1e-3, −2]", "s") == [
        45,
        "1:30",
        "2020-01-01",
        -0.5,
        1000,
        1e-3,
        -2,
    ]


def test_merged_keys_may_be_overridden():
    assert parse_yaml("a: &x {c: 1, d: 2}\nb: {<<: *x, c: 3}", "s")["b"] == {"c": 3, "d": 2}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 100))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: duplicate key `a`, first given on line 1"),
        ("a:\n\tb: 1", "line 2.*tabs"),
        ('a: 1\nfile: "C:\\Users\\data.csv"', "line 2.*Windows path"),
        ("a: !!python/object/apply:os.getcwd []", "line 1"),
        ("a: 1\nb: !!int x", "line 2"),
        ("a: 1\nb: \x07", "line 2.*control"),
        ("a: &x [*x]", "contains itself"),
        pytest.param("[" * 100_000, "deeper than the limit of 64", id="deep"),
        pytest.param(TOWER, "deeper than the limit of 64", id="deep by aliases"),
        pytest.param(BOMB, "limit of 1,000,000 values", id="alias bomb"),
    ],
)
def test_bad_yaml_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=f"study.yaml.*{message}"):
        parse_yaml(text, "study.yaml")


@given(st.text("ab1e.:-[]{},&*!|>?<'\"#% \n\t", max_size=40))
def test_any_text_gives_data_or_a_message(text):
    with contextlib.suppress(InputError):
        parse_yaml(text, "s")


def test_limits_admit_a_windio_file(shared):
    path = shared / "data/turbines/iea15mw/IEA-15-240-RWT.yaml"
    peer = yaml.load(path.read_text(encoding="utf-8"), yaml.CSafeLoader)
    assert read_yaml(path)["components"]["monopile"] == peer["components"]["monopile"]


def test_size_limits(tmp_path):
    path = tmp_path / "big"
    path.write_bytes(gzip.compress(b"0" * 2**21))
    with pytest.raises(InputError, match="big decompresses to more than the limit of 1 MB"):
        read_bytes(path, 2**20)
    with path.open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="big is larger than the limit of 512 MB"):
        read_bytes(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (gzip.compress(b"time,hs\n" * 99, mtime=0)[:-9], "truncated"),
        ("time,hs".encode("utf-16")[:-1], "truncated"),
        (b"time,hs\n1,2\n\0\0\0", "damaged"),
    ],
)
def test_damaged_text_is_named(tmp_path, content, message):
    path = tmp_path / "data.csv"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"data.csv.*{message}"):
        read_text(path)


def test_a_stored_record_needs_no_table_library():
    modules = "mudline.formats.files.yaml_file, mudline.formats.tabular.table, mudline.tasks.metocean.record"
    code = f"import sys, {modules}; print(sorted({{'pandas', 'pyarrow', 'xarray'}} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
