import csv
import gzip
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.core.fatigue import rainflow
from mudline.core.fatigue.histograms import RANGES
from mudline.core.life.windows import campaign, count_window, count_windows, join


def sums(closed, residues, m):
    def halves(residue):
        return 0.5 * (np.abs(np.diff(residue)) ** m).sum()

    dropped, (between, left) = (closed**m).sum(), join(residues)
    return {
        "dropped": dropped,
        "half_cycles": dropped + sum(map(halves, residues)),
        "joined": dropped + (between**m).sum() + halves(left),
    }


def windows_of(given, folder):
    if "state" in given:
        with gzip.open(folder / given["files"][0], "rt") as file:
            closed = [
                float(row["range_mpa"]) for row in csv.DictReader(file) if row["state"] == given["state"]
            ]
        residues = {}
        for row in csv.DictReader((folder / given["files"][1]).read_text().splitlines()):
            if row["state"] == given["state"]:
                residues.setdefault(row["window_start"], []).append(float(row["stress_mpa"]))
        return np.array(closed), list(map(np.array, residues.values()))
    if "file" in given:
        signal = given["scale"] * np.loadtxt(folder / given["file"])
    else:
        time = np.arange(given["samples"]) / given["rate"]
        signal = sum(
            size * np.sin(2 * np.pi * time / period + phase) for size, period, phase in given["sines"]
        )
    size = given["window_samples"]
    closed, residues = zip(*map(count_window, np.split(signal, range(size, len(signal), size))), strict=True)
    return np.concatenate(closed), residues


@pytest.mark.parametrize("name", ["strain", "norther-parked", "norther-rated", "a-week"])
def test_the_reference_counts(shared, name):
    cases = json.loads((shared / "reference/operation_cases.json").read_text())["cases"]
    case = next(case for case in cases if case["name"] == f"windows-{name}")
    closed, residues = windows_of(case["inputs"], shared / "data/operation")
    for m in case["inputs"]["slopes"]:
        found = sums(closed, residues, m)
        assert found == pytest.approx({key: case["expected"][f"m={m}"][key] for key in found}, rel=1e-6)


@given(st.lists(st.lists(st.integers(-6, 6), min_size=1, max_size=30), min_size=1, max_size=8))
def test_joined_windows_equal_the_whole_count(windows):
    closed, residues = zip(*(count_window(np.array(each, float)) for each in windows), strict=True)
    ranges, _, counts = rainflow(np.concatenate(windows))
    for m in (1, 3, 5):
        assert sums(np.concatenate(closed), residues, m)["joined"] == pytest.approx(counts @ ranges**m)


def test_a_campaign_is_the_same_however_its_files_are_cut_ordered_or_repeated():
    time = 1_600_002_000 + np.arange(3 * 7200) // 2
    stress = 1e6 * np.random.default_rng(0).standard_normal(len(time)).cumsum()

    def counted(*parts):
        files = [count_windows(time[part], stress[part]) for part in parts]
        return campaign(files, [np.ones(len(each.start), bool) for each in files])

    whole = counted(slice(None))
    pieces = counted(slice(9000, None), slice(1200), slice(1200, 9000), slice(1200))
    assert pieces.seconds == 3 * 3600
    assert pieces.hourly @ RANGES**4 == pytest.approx(whole.hourly @ RANGES**4, rel=1e-5)
    for found, parts in ((pieces.whole, [stress]), (pieces.hourly, np.split(stress, 3))):
        ranges, _, counts = np.concatenate([rainflow(part) for part in parts], axis=1)
        assert found @ RANGES**4 == pytest.approx(counts @ ranges**4, rel=1e-5)
