"""NetCDF flags and clocks, zip archives and MIKE's dfs0."""

import json
import sys
import zipfile

import numpy as np
import pytest
import xarray as xr

from mudline.cli.inspect import inspect_file
from mudline.configs.metocean import MetoceanFile
from mudline.core.errors import InputError
from mudline.core.metocean.record import SEA_STATE
from mudline.formats.metocean.reader import read_record


def read(path, needs=SEA_STATE, **keys):
    return read_record(MetoceanFile(file=str(path), **keys), needs)


@pytest.mark.parametrize(
    ("attributes", "good", "bad"),
    [
        ({"flag_values": [1, 2, 3], "flag_meanings": "bad not_evaluated good"}, 3, 1),
        ({"flag_masks": [1, 2], "flag_meanings": "interpolated spike"}, 1, 3),
    ],
)
def test_cf_flags_by_their_meanings(tmp_path, sea, assert_record, attributes, good, bad):
    spoilt = sea.index % 20 == 0
    variables = {
        "Hs": ("time", sea["hs"].mask(spoilt, 7), {"units": "m", "ancillary_variables": "check count"}),
        "check": ("time", np.where(spoilt, bad, good), attributes),
        "count": ("time", sea.index % 5),
    }
    xr.Dataset(variables, {"time": sea["time"]}).to_netcdf(tmp_path / "a.nc")
    assert_record(read(tmp_path / "a.nc", ("hs",)), sea[~spoilt], ("hs",))
    assert len(read(tmp_path / "a.nc", ("hs",), flags={"check": []})) == len(sea)


def test_wind_and_waves_on_their_own_clocks_beside_a_longer_one(tmp_path, sea, assert_record):
    waves = sea[::3]
    variables = {name: ("t_wave", waves[name].to_numpy()) for name in SEA_STATE[2:]}
    variables |= {name: ("t_wind", sea[name].to_numpy()) for name in SEA_STATE[:2]}
    variables["sst"] = ("t_sst", np.ones(500))
    sst = np.datetime64("2019-01-01", "ns") + np.arange(500) * np.timedelta64(1, "h")
    clocks = {"t_wave": waves["time"].to_numpy(), "t_wind": sea["time"].to_numpy(), "t_sst": sst}
    xr.Dataset(variables, clocks).to_netcdf(tmp_path / "a.nc")
    assert_record(read(tmp_path / "a.nc"), waves)


def test_a_copernicus_download_zipped_or_not(tmp_path, sea, assert_record):
    (folder := tmp_path / "unzipped").mkdir()
    angle = np.radians(sea["wind_direction"])
    streams = {
        "accum": {"tp": (0 * angle + 1e-4, "m")},
        "instant": {
            "u100": (-sea["wind_speed"] * np.sin(angle), "m s**-1"),
            "v100": (-sea["wind_speed"] * np.cos(angle), "m s**-1"),
        },
        "wave": {
            "swh": (sea["hs"], "m"),
            "pp1d": (sea["tp"], "s"),
            "mwd": (sea["wave_direction"], "degrees"),
        },
    }
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        for stream, columns in streams.items():
            variables = {
                name: ("valid_time", values.to_numpy(), {"units": unit})
                for name, (values, unit) in columns.items()
            }
            xr.Dataset(variables, {"valid_time": sea["time"].to_numpy()}).to_netcdf(folder / f"{stream}.nc")
            archive.write(folder / f"{stream}.nc", f"../{stream}.nc")
    for path in (folder, tmp_path / "download.nc"):
        assert_record(read(path))
        columns = json.loads(inspect_file(path, True, {}))["columns"]
        assert [columns[name]["mean"] for name in ("wind_speed", "hs")] == pytest.approx(
            sea[["wind_speed", "hs"]].mean().tolist()
        )
    (tmp_path / "cut.zip").write_bytes((tmp_path / "download.nc").read_bytes()[:5000])
    with pytest.raises(InputError, match=r"cut\.zip is a truncated"):
        read(tmp_path / "cut.zip")


def test_a_fault_in_an_archive_names_its_member(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("waves.csv", "time,hs\n")
    with pytest.raises(InputError, match=r"a\.zip, waves\.csv has no rows"):
        read(tmp_path / "a.zip")


def test_dfs0_in_its_own_units(tmp_path, sea, assert_record):
    mikeio = pytest.importorskip("mikeio")
    item = mikeio.ItemInfo("Point 1", mikeio.EUMType.Significant_wave_height, mikeio.EUMUnit.feet)
    mikeio.DataArray(sea["hs"].to_numpy() / 0.3048, time=sea["time"], item=item).to_dfs(tmp_path / "a.dfs0")
    assert_record(read(tmp_path / "a.dfs0", ("hs",)), names=("hs",))


def test_dfs0_without_its_reader_is_named(tmp_path, monkeypatch):
    (tmp_path / "a.dfs0").write_bytes(b"DHI_DFS_ MIKE Zero\0\0")
    monkeypatch.setitem(sys.modules, "mikeio", None)
    with pytest.raises(InputError, match=r"MIKE dfs0 file.*mudline\[mike\].*export"):
        read(tmp_path / "a.dfs0")
