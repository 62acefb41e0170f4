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


def key(digit):
    return 48 * digit


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path)
    store.put(key("a"), pack(VALUE), "example", ORIGIN)
    return store


def files_of(folder):
    return sorted(file for file in folder.rglob("*") if file.is_file() and file.name != "store.json")


def test_an_entry_comes_back_and_its_arrays_are_plain_zarr(store, tmp_path):
    np.testing.assert_equal(unpack(Store(tmp_path).get(key("a"))), VALUE)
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
        assert store.get(key("a")) is None, file
        file.write_bytes(sound)
    assert store.get(key("a")) is not None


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
        store.put(key("b"), pack(VALUE), "example", ORIGIN)
    assert files_of(tmp_path) == before


def test_writers_and_readers_of_one_key_never_see_a_mixture(tmp_path):
    def write_and_read(number):
        store = Store(tmp_path)
        store.put(key("a"), pack([np.full(300, number)] * 2), "example", ORIGIN)
        return np.unique(unpack(store.get(key("a")))).size

    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(write_and_read, range(24))) == {1}


def test_a_store_of_a_later_format_is_refused(store, tmp_path):
    (tmp_path / "store.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="format 2"):
        Store(tmp_path)


def test_prune_takes_the_damaged_the_outdated_and_old_leftovers_only(store, tmp_path):
    store.put(key("c"), pack(VALUE), "damaged", ORIGIN)
    next((tmp_path / "arrays").glob("cccc*/1/c/0")).unlink()
    store.put(key("d"), pack(VALUE), "other code", ORIGIN | {"code": "0"})
    store.put(key("e"), pack(VALUE), "on its way to a worker", {})
    for name, age in [
        (f"{key('0')}-0123456789ab.zarr", 2e5),
        (f"{key('f')}-0123456789ab.zarr", 5),
        ("mine.zarr", 2e5),
    ]:
        (file := tmp_path / "arrays" / name / "zarr.json").parent.mkdir()
        file.write_text("{}")
        os.utime(file, (time.time() - age,) * 2)
    assert [entry.key for entry in entries(store, verify=True) if entry.damage] == [key("c")]

    pruned = prune(store)

    assert (pruned.damaged, pruned.outdated, pruned.leftovers) == (1, 1, 1)
    assert sorted(group.name[:4] for group in (tmp_path / "arrays").iterdir()) == [
        "aaaa",
        "eeee",
        "ffff",
        "mine",
    ]
    assert prune(store, older_than_days=0).outdated == 1
    assert store.entry_keys() == [key("e")]


def test_prune_leaves_the_users_files_in_a_folder_that_serves_as_the_store(store, tmp_path):
    mine = [
        "entries/no/notes.json",
        "entries/20/2024.json",
        "entries/a.draft",
        "arrays/ab-0123456789ab.zarr/x",
    ]
    for name in mine:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("{}")
        os.utime(tmp_path / name, (0, 0))
    assert prune(store, older_than_days=0).damaged == 0
    assert [name for name in mine if not (tmp_path / name).exists()] == []


@pytest.mark.parametrize("text", ['{"shop": "steel"}', "[1]", "notes"])
def test_a_foreign_store_json_is_not_overwritten(tmp_path, text):
    (tmp_path / "store.json").write_text(text)
    with pytest.raises(InputError, match="not Mudline's"):
        Store(tmp_path)
