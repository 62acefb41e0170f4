import os
from pathlib import Path

import numpy as np
import pytest

from mudline.configs.base import Block, DataPath
from mudline.core.errors import InputError
from mudline.formats.files.paths import confined_to, data_files
from mudline.tasks.engine.cached_task import Miss, Probe, Run, gather, task
from mudline.tasks.engine.store import Store

calls = []


class Source(Block):
    file: DataPath
    scale: float = 35


@task("square {number}")
def square(number, offset=0):
    calls.append(number)
    return np.full(200, number**2 + offset)


@task("read", reads_files=True)
def read(source, meanwhile=None):
    calls.append("read")
    texts = {str(file): file.read_text() for file in data_files(source.file)}
    if meanwhile:
        Path(source.file).write_text(meanwhile)
    return texts


@pytest.fixture
def new_run(tmp_path):
    calls.clear()
    return lambda **options: Run(Store(tmp_path / "store"), **options).active()


def test_each_distinct_job_is_computed_once_within_and_across_runs(new_run):
    with new_run() as first:
        assert [each[0] for each in gather(square.job(n) for n in (2, 3, 2))] == [4, 9, 4]
    with new_run() as second:
        assert square(number=3, offset=0)[0] == 9
        assert square(4)[0] == 16
    assert calls == [2, 3, 4]
    assert (list(first.reused.values()), list(second.reused.values())) == ([False, False], [True, False])


def test_a_probe_stops_at_the_first_thing_to_compute(new_run):
    with new_run(backend=Probe()), pytest.raises(Miss):
        square(2)
    assert calls == []


def test_a_file_is_keyed_by_content_and_named_by_where_it_is_now(new_run, tmp_path):
    (file := tmp_path / "a.txt").write_text("1")
    with new_run():
        read(Source(file=str(file)))
    moved = file.rename(tmp_path / 'b "ø".txt')
    with new_run():
        assert read(Source(file=str(moved), scale=35.0)) == {str(moved): "1"}
    assert calls == ["read"]

    stamp = moved.stat()
    moved.write_text("2")
    os.utime(moved, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    with new_run():
        assert read(Source(file=str(moved))) == {str(moved): "2"}


def test_a_new_file_in_a_folder_or_an_edited_companion_is_new_content(new_run, tmp_path):
    (folder := tmp_path / "runs [2]").mkdir()
    for name, path in [("a.sel", "a.sel"), ("a.dat", "a.sel"), ("b.sel", "*.sel"), ("c.txt", "")]:
        (folder / name).write_text(name)
        with new_run():
            read(Source(file=str(folder / path)))
    assert calls == ["read"] * 4


def test_a_file_that_changes_while_it_is_read_is_not_stored(new_run, tmp_path):
    (file := tmp_path / "a.txt").write_text("1")
    with new_run() as run, pytest.raises(InputError, match="changed while"):
        read(Source(file=str(file)), meanwhile="22")
    assert run.store.entry_keys() == []


@pytest.mark.parametrize("path", ["../outside.txt", "link.txt", "*.txt", ".", "../*.txt"])
def test_a_confined_run_reads_nothing_outside_its_folder(new_run, tmp_path, path):
    (tmp_path / "outside.txt").write_text("private")
    (folder := tmp_path / "served").mkdir()
    (folder / "link.txt").symlink_to(tmp_path / "outside.txt")
    with new_run(), confined_to(folder), pytest.raises(InputError, match="outside the served folder"):
        read(Source(file=str(folder / path)))
    assert calls == []


class Sources(Block):
    files: list[DataPath]


@task("list", reads_files=True, unkeyed=("patience",))
def endings(source, patience=1):
    calls.append("list")
    return [Path(file).suffix for file in dict.fromkeys(source.files)]


def test_a_key_holds_endings_and_repeats_of_files_but_no_unkeyed_argument(new_run, tmp_path):
    for name in ("a.out", "b.out", "a.csv"):
        (tmp_path / name).write_text("the same")
    for patience, names in enumerate(["a.out a.out", "a.out b.out", "a.out a.csv", "b.out a.out"]):
        source = Sources(files=[str(tmp_path / name) for name in names.split()])
        with new_run():
            assert endings(source, patience) == [name[1:] for name in dict.fromkeys(names.split())]
    assert len(calls) == 3
