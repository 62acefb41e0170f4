import errno
import json
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import zarr

from mudline.core.errors import InputError
from mudline.tasks.engine.codec import pack, unpack
from mudline.tasks.engine.source import code_digest
from mudline.tasks.engine.store import Store, StoreError
from mudline.tasks.engine.upkeep import entries, prune

VALUE = {"zeros": np.zeros(500), "ramp": np.arange(400.0)}
ORIGIN = {"module": "mudline.tasks.engine.store", "code": code_digest("mudline.tasks.engine.store")}


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path)
    store.put("abc1", pack(VALUE), "example", ORIGIN)
    return store


def files_of(folder):
    return sorted(file for file in folder.rglob("*") if file.is_file() and file.name != "store.json")


def test_an_entry_comes_back_and_its_arrays_are_plain_zarr(store, tmp_path):
    np.testing.assert_equal(unpack(Store(tmp_path).get("abc1")), VALUE)
    (group,) = (tmp_path / "arrays").iterdir()
    np.testing.assert_equal(zarr.open_group(group)["1"][:], VALUE["ramp"])


@pytest.mark.parametrize(
    "damage",
    [lambda data: None, lambda data: b"", lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:]],
)
def test_any_deleted_emptied_or_altered_file_makes_the_entry_absent(store, tmp_path, damage):
    assert len(files_of(tmp_path)) == 6  # the chunk of zeros is written too
    for file in files_of(tmp_path):
        sound = file.read_bytes()
        file.unlink() if damage(sound) is None else file.write_bytes(damage(sound))
        assert store.get("abc1") is None, file
        file.write_bytes(sound)
    assert store.get("abc1") is not None


@pytest.mark.parametrize("writes_that_fit", range(6))
def test_a_full_disk_leaves_no_part_of_an_entry(store, tmp_path, monkeypatch, writes_that_fit):
    before, real, calls = files_of(tmp_path), store.fs.pipe_file, iter(range(99))

    def pipe_file(path, value, **options):
        if next(calls) >= writes_that_fit:
            real(path, value[:3])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        real(path, value, **options)

    monkeypatch.setattr(store.fs, "pipe_file", pipe_file)
    with pytest.raises(StoreError, match=f"{tmp_path}: No space left on device"):
        store.put("abc2", pack(VALUE), "example", ORIGIN)
    assert files_of(tmp_path) == before


def test_writers_and_readers_of_one_key_never_see_a_mixture(tmp_path):
    def write_and_read(number):
        store = Store(tmp_path)
        store.put("abc1", pack([np.full(300, number)] * 2), "example", ORIGIN)
        return np.unique(unpack(store.get("abc1"))).size

    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(write_and_read, range(24))) == {1}


def test_a_store_of_a_later_format_is_refused(store, tmp_path):
    (tmp_path / "store.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="format 2"):
        Store(tmp_path)


def test_prune_takes_the_damaged_the_outdated_and_old_leftovers_only(store, tmp_path):
    store.put("bad0", pack(VALUE), "damaged", ORIGIN)
    next((tmp_path / "arrays").glob("bad0*/1/c/0")).unlink()
    store.put("old0", pack(VALUE), "other code", ORIGIN | {"code": "0"})
    store.put("arg0", pack(VALUE), "on its way to a worker", {})
    for name, age in [("dead-0123456789ab.zarr", 2e5), ("beef-0123456789ab.zarr", 5), ("mine.zarr", 2e5)]:
        (file := tmp_path / "arrays" / name / "zarr.json").parent.mkdir()
        file.write_text("{}")
        os.utime(file, (time.time() - age,) * 2)
    assert [entry.key for entry in entries(store, verify=True) if entry.damage] == ["bad0"]

    pruned = prune(store)

    assert (pruned.damaged, pruned.outdated, pruned.leftovers) == (1, 1, 1)
    assert sorted(group.name[:4] for group in (tmp_path / "arrays").iterdir()) == [
        "abc1",
        "arg0",
        "beef",
        "mine",
    ]
    assert prune(store, older_than_days=0).outdated == 1
    assert store.entry_keys() == ["arg0"]
