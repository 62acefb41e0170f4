"""Synthetic NetCDF files in the layouts of ERA5, NORA3 and Copernicus in situ."""

import gzip

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mudline.configs.metocean import MetoceanFile
from mudline.core.errors import InputError
from mudline.core.metocean.record import SEA_STATE
from mudline.formats.metocean.reader import read_record

TIME = pd.date_range("2020-01-01", periods=48, freq="h")
HS = np.linspace(1, 3, len(TIME))
WET = {"latitude": 55, "longitude": -1}


def read(path, needs=SEA_STATE, hub_height=100, **keys):
    return read_record(MetoceanFile(file=str(path), **keys), needs, hub_height)


def era5(time="valid_time"):
    """Waves grow eastward, and the north-west cell is land."""
    dims, ones = (time, "latitude", "longitude"), np.ones((len(TIME), 2, 3))
    sea = ones * [[np.nan, 1, 1], [1, 1, 1]]
    variables = {
        "u10": (-1 * ones, "m s**-1", "10 metre U wind component"),
        "v10": (-1 * ones, "m s**-1", "10 metre V wind component"),
        "u100": (6 * ones, "m s**-1", "100 metre U wind component"),
        "v100": (8 * ones, "m s**-1", "100 metre V wind component"),
        "tp": (1e-4 * ones, "m", "Total precipitation"),
        "swh": (
            sea * HS[:, None, None] + [0, 1, 2],
            "m",
            "Significant height of combined wind waves and swell",
        ),
        "shww": (sea, "m", "Significant height of wind waves"),
        "pp1d": (8 * sea, "s", "Peak wave period"),
        "mwd": (220 * sea, "Degree true", "Mean wave direction"),
    }
    return xr.Dataset(
        {
            name: (dims, values, {"units": unit, "long_name": long, "standard_name": "unknown"})
            for name, (values, unit, long) in variables.items()
        },
        {time: TIME, "latitude": [55.0, 54.5], "longitude": [358.5, 359.0, 359.5]},
    )


def assert_era5(record):
    assert record["time"].tolist() == TIME.tolist()
    assert record["hs"] == pytest.approx(HS + 1)
    assert [
        record[name][0] for name in ("wind_speed", "wind_direction", "tp", "wave_direction")
    ] == pytest.approx([10, 216.8699, 8, 220])


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA"])
def test_era5_whole_gzipped_and_truncated(tmp_path, format):
    path = tmp_path / "download"
    era5().to_netcdf(path, format=format, engine="netcdf4")
    assert_era5(read(path, position=WET))
    content = path.read_bytes()
    path.write_bytes(gzip.compress(content))
    assert_era5(read(path, position=WET))
    for length in (6, 200, len(content) // 2, len(content) - 30):
        path.write_bytes(content[:length])
        with pytest.raises(InputError, match="download is a truncated"):
            read(path, position=WET)


def test_a_grid_takes_a_position_and_uses_the_nearest_wet_cell(tmp_path):
    era5().to_netcdf(path := tmp_path / "era5.nc")
    with pytest.raises(InputError, match=r"grid of 6 cells.*Set `position"):
        read(path)
    with pytest.raises(InputError, match="km outside the grid"):
        read(path, position={"latitude": -1, "longitude": 55})
    record = read(path, position={"latitude": 55, "longitude": -1.5})
    assert_era5(record)
    assert "has no data. The cell at latitude 55, longitude 359 is read, 31.9 km" in record.warnings[0]


def test_a_file_for_each_variable(tmp_path):
    for name in ("u100", "v100", "swh", "pp1d", "mwd"):
        era5()[[name]].to_netcdf(tmp_path / f"{name}.nc")
    assert_era5(read(tmp_path, position=WET))


def test_era5_with_its_preliminary_months(tmp_path):
    data = era5("time")
    final = xr.DataArray(np.arange(len(TIME)) < 30, dims="time")
    xr.concat([data.where(final), data.where(~final)], pd.Index([1, 5], name="expver")).to_netcdf(
        tmp_path / "a.nc"
    )
    assert_era5(read(tmp_path, position=WET))


def test_standard_names_heights_and_a_curved_grid(tmp_path):
    ones = np.ones((len(TIME), 2, 2))

    def field(values, standard_name, units, dims=("t", "y", "x")):
        return dims, values, {"standard_name": standard_name, "units": units}

    levels = ones[:, None] * np.array([1, 2, 3])[:, None, None]
    xr.Dataset(
        {
            "a": field(10 * levels, "wind_speed", "knots", ("t", "level", "y", "x")),
            "b": field(10 * levels, "wind_from_direction", "degree", ("t", "level", "y", "x")),
            "c": field(ones * [[1, 2], [3, 4]], "sea_surface_wave_significant_height", "m"),
            "hs": field(ones, "sea_surface_swell_wave_significant_height", "m"),
            "d": field(9 * ones, "sea_surface_wave_period_at_variance_spectral_density_maximum", "s"),
            "e": field(205 * ones, "sea_surface_wave_to_direction", "degree"),
        },
        {
            "t": TIME,
            "level": field([10, 100, 250], "height", "m", "level"),
            "north": field([[60, 60.1], [60.2, 60.3]], "latitude", "degrees_north", ("y", "x")),
            "east": field([[3, 3.2], [2.9, 3.1]], "longitude", "degrees_east", ("y", "x")),
        },
    ).to_netcdf(tmp_path / "a.nc")
    record = read(tmp_path, position={"latitude": 60.2, "longitude": 2.9})
    assert [record[name][0] for name in SEA_STATE] == pytest.approx([10.28889, 20, 3, 9, 25])


@pytest.mark.parametrize("depth_in_time", [True, False])
def test_copernicus_in_situ(tmp_path, depth_in_time):
    def at_level(level, values, units, **attributes):
        column = np.full((len(TIME), 3), np.nan)
        column[:, level] = values
        return ("TIME", "DEPTH"), column, {"units": units, **attributes}

    depths = np.array([-4.0, 0, 3])
    xr.Dataset(
        {
            "DEPH": (
                *(
                    (("TIME", "DEPTH"), np.tile(depths, (len(TIME), 1)))
                    if depth_in_time
                    else ("DEPTH", depths)
                ),
                {"units": "m", "standard_name": "depth", "positive": "down"},
            ),
            "WSPD": at_level(0, 7, "m s-1"),
            "WDIR": at_level(0, 99, "degree"),
            "VAVH": at_level(1, 0.9 * HS, "m", standard_name="sea_surface_wave_significant_height"),
            "VHM0": at_level(1, HS, "m", standard_name="sea_surface_wave_significant_height"),
            "VHM0_QC": at_level(1, np.where(np.arange(len(TIME)) == 5, 4, 1), ""),
            "VTPK": at_level(1, 8, "s"),
            "VMDR": at_level(1, 110, "degree"),
        },
        {
            "TIME": ("TIME", 25567 + np.arange(len(TIME)) / 24, {"units": "days since 1950-01-01T00:00:00Z"}),
            "LATITUDE": np.full(len(TIME), 43.0),
            "LONGITUDE": np.full(len(TIME), -9.0),
        },
    ).to_netcdf(tmp_path / "buoy.nc")
    record = read(tmp_path)
    assert record["time"].tolist() == TIME.delete(5).tolist()
    assert [record[name][0] for name in SEA_STATE] == pytest.approx([7 * 25**0.14, 99, 1, 8, 110])
    assert "quality flags call bad are left out: 1 of VHM0" in record.warnings[0]


def buoy(path, since="2020-01-01", about=None, **variables):
    plain = {"hs": ("time", HS, {"units": "m"}), "mwd": ("time", 0 * HS + 220, {"units": "degree"})}
    clock = {"time": ("time", np.arange(len(HS)), {"units": f"hours since {since}"})}
    xr.Dataset(plain | variables, clock, about).to_netcdf(path / "buoy.nc")
    return path / "buoy.nc"


@pytest.mark.parametrize(
    ("since", "about"),
    [
        ("2020-01-01 01:00:00 CET", {}),
        ("2020-01-01 08:00:00", {"time_zone": "UTC+8"}),
        ("2020-01-01 08:00:00 +08:00", {"time_zone": "UTC+8"}),
        ("2020-01-01T00:00:00Z", {"timezone": "Asia/Taipei"}),
    ],
)
def test_a_zone_in_words_is_applied_once(tmp_path, since, about):
    assert read(buoy(tmp_path, since, about), ("hs",))["time"].tolist() == TIME.tolist()


def test_an_unclear_zone_or_convention_of_the_file_is_asked_for(tmp_path):
    path = buoy(tmp_path, about={"time_zone": "local", "direction_convention": "oceanographic"})
    with pytest.raises(InputError, match="`time_zone`"):
        read(path, ("hs",))
    with pytest.raises(InputError, match="`wave_convention`"):
        read(path, ("hs", "wave_direction"), time_zone="UTC")


@pytest.mark.parametrize(("name", "rows"), [("quality", 40), ("hs_test", 40), ("mwd_test", 48)])
def test_flags_that_no_variable_names(tmp_path, name, rows):
    flags = ("time", np.where(np.arange(48) < 8, 2, 0), {"flag_values": [0, 2], "flag_meanings": "good bad"})
    assert len(read(buoy(tmp_path, **{name: flags}), ("hs",))) == rows


def test_a_unit_under_another_attribute(tmp_path):
    assert read(buoy(tmp_path, hs=("time", HS / 0.3048, {"Unit": "ft"})), ("hs",)).hs == pytest.approx(HS)


@pytest.mark.parametrize(
    ("limits", "encoding"),
    [
        ({"valid_max": 10.0}, {}),
        ({"valid_range": np.array([0, 1000], "i2")}, {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -1}),
    ],
)
def test_values_outside_the_valid_range_are_left_out(tmp_path, limits, encoding):
    heights = np.where(np.arange(len(TIME)) == 7, 12.5, HS)
    dataset = xr.Dataset({"hs": ("time", heights, {"units": "m", **limits})}, {"time": TIME})
    dataset.to_netcdf(tmp_path / "buoy.nc", encoding={"hs": encoding})
    record = read(tmp_path / "buoy.nc", needs=("hs",))
    assert record["hs"] == pytest.approx(np.delete(HS, 7), abs=0.006)
    assert "valid range" in " ".join(record.warnings)
