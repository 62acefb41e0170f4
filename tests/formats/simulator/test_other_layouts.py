"""Synthetic runs: stamped times, channels that were not computed, and HAWC2's HDF5."""

import h5py
import numpy as np
import pytest

from mudline.core.errors import InputError
from mudline.formats.simulator.read import read_channels


@pytest.mark.parametrize("day", ["2022-03-04 ", "04/03/2022 ", ""])
def test_stamped_times_become_seconds(tmp_path, day):
    rows = "".join(
        f"{day}10:{(step // 4 + 50) // 60:02}:{(step / 4 + 50) % 60:05.2f},{step}\n" for step in range(81)
    )
    (tmp_path / "run.csv").write_text(f"# fore_aft: moment in MN m\ntime,fore_aft\n{rows}")
    run = read_channels(tmp_path / "run.csv")
    assert run.time == pytest.approx(np.arange(81) / 4)
    assert run.channel("fore_aft", "N m")[-1] == 80e6


def test_a_channel_that_was_not_computed(tmp_path):
    (tmp_path / "run.out").write_text("Time\tReactMYss\tTwrBsMyt\n(s)\tINVALID\t(kN-m)\n0 0 1\n1 0 2\n")
    with pytest.raises(InputError, match=r"did not compute `ReactMYss`.*TwrBsMyt"):
        read_channels(tmp_path / "run.out").channel("ReactMYss", "N m", stated="kN m")


def test_hawc2_hdf5_in_packed_blocks(tmp_path):
    with h5py.File(tmp_path / "run.hdf5", "w") as file:
        file["attribute_names"], file["attribute_units"] = (
            np.array([b"Mx coo: tower", b"Vy"]),
            np.array([b"kNm", b"m/s"]),
        )
        for number, gain in enumerate((2.0, 0.5)):
            block = file.create_group(f"block{number:04}")
            block["data"] = np.array([[0, 1], [10, 65535]], np.uint16)
            block["gains"], block["offsets"] = [gain, 1.0], [-5.0, 0.0]
            block.attrs.update(time_step=0.1, time_start=100 + 0.2 * number)
    run = read_channels(tmp_path / "run.hdf5")
    assert run.time == pytest.approx([100, 100.1, 100.2, 100.3])
    assert run.channel("Mx coo: tower", "N m").tolist() == [-5e3, 15e3, -5e3, 0]
    assert np.isnan(run.values[1, 2])
    (tmp_path / "cut.hdf5").write_bytes((tmp_path / "run.hdf5").read_bytes()[:3000])
    with pytest.raises(InputError, match="truncated"):
        read_channels(tmp_path / "cut.hdf5")
