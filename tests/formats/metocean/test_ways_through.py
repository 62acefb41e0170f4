"""Keys for one file of several, expressions in a file's columns, other periods, and the checks of physics."""

import re

import numpy as np
import pandas as pd
import pytest

from mudline.configs.metocean import MetoceanFile
from mudline.core.errors import InputError
from mudline.core.metocean.record import HOURS_PER_YEAR
from mudline.formats.metocean import exclusions
from mudline.formats.metocean.reader import read_record

WIND, WAVES = ["time", "wind_speed", "wind_direction"], ["time", "hs", "tp", "wave_direction"]


def said(record):
    return " ".join(record.warnings + record.notes)


@pytest.mark.parametrize("hours", [8, -9])
def test_a_wrong_zone_shows_in_the_lag_and_one_files_key_mends_it(read_files, assert_record, sea, hours):
    waves = sea[WAVES].assign(time=sea["time"] + pd.Timedelta(hours=hours))
    lag = f"come {abs(hours + 2)} h {'after' if hours > 0 else 'before'} the wind"
    assert re.search(f"{lag}.*`time_zone`", said(read_files(sea[WIND], waves)))
    record = read_files(sea[WIND], waves, file=["a.csv", {"file": "b.csv", "time_zone": f"UTC{hours:+}"}])
    assert_record(record)
    assert "time_zone" not in said(record)


def test_one_files_keys_add_to_the_blocks(read_files, assert_record, sea):
    first = sea[:100].assign(hs=sea["hs"] * 100)
    second = sea[100:].assign(hs=sea["hs"] * 100, wind_speed=sea["wind_speed"] * 3.6 * 0.1**0.14)
    own = {"file": "b.csv", "units": {"wind_speed": "km/h"}, "wind_height": 10}
    assert_record(read_files(first, second, file=[own, "*.csv"], units={"hs": "cm"}))


def test_a_column_that_is_another_thing_in_each_file_is_asked_about(read_files, assert_record, sea):
    wind = sea[WIND].rename(columns={"wind_speed": "Wv"})
    waves = sea[WAVES].assign(Hmax=1.8 * sea["hs"])[["time", "Hmax", *WAVES[1:]]]
    with pytest.raises(InputError, match=r"`columns.wind_speed: 2` is `Hmax` in .*a.csv and `Wv` in .*b.csv"):
        read_files(waves, wind, columns={"wind_speed": 2})
    assert_record(read_files(waves, wind, file=["a.csv", {"file": "b.csv", "columns": {"wind_speed": 2}}]))
    assert "too weak for these waves" in said(read_files(waves, columns={"wind_speed": 2}))


def test_unlabelled_units_show_against_the_waves_in_a_short_record(read_files, sea):
    day = sea[:24]
    assert not re.search("too steep|are low|too weak", said(read_files(day)))
    assert "may be in knots" in said(read_files(day.assign(wind_speed=day["wind_speed"] * 1.944)))
    assert "too steep" in said(read_files(day.assign(hs=day["hs"] / 0.3048)))


def test_unlabelled_cartesian_directions_show_against_the_wind(read_files, assert_record, sea):
    frame = sea.assign(wave_direction=(270 - sea["wave_direction"]) % 360)
    assert "`wave_convention: cartesian`" in said(read_files(frame))
    assert_record(read_files(frame, wave_convention="cartesian"))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("fp", {}),
        ("Peak frequency (Hz)", {}),
        ("fp", {"columns": {"tp": "fp"}}),
        ("f0", {"columns": {"tp": "f0"}, "units": {"tp": "Hz"}}),
        ("fp", {"derive": {"tp": "1/fp"}}),
        ("top of spectrum", {"derive": {"tp": "1 / top_of_spectrum"}}),
        ("?", {"derive": {"tp": "where(hs > 0, 1 / column_5, 5)"}}),
    ],
)
def test_a_peak_frequency_gives_the_period(read_files, assert_record, sea, name, keys):
    assert_record(read_files(sea.assign(tp=1 / sea["tp"]).rename(columns={"tp": name}), **keys))


@pytest.mark.parametrize(("name", "order"), [("mwp", -1), ("Tm01", 1)])
@pytest.mark.parametrize("gamma", [1, 3.3, 7])
def test_a_mean_period_gives_tp_as_the_spectrums_moments_do(read_files, sea, name, order, gamma):
    f = np.geomspace(0.3, 100, 20_000)  # over the peak frequency
    peak = gamma ** np.exp(-((f - 1) ** 2) / (2 * np.where(f < 1, 0.07, 0.09) ** 2))
    spectrum = f**-5 * np.exp(-1.25 * f**-4) * peak
    ratio = (np.trapezoid(spectrum, f) / np.trapezoid(f**order * spectrum, f)) ** order
    record = read_files(sea.assign(tp=sea["tp"] * ratio).rename(columns={"tp": name}), peak_enhancement=gamma)
    assert record["tp"] == pytest.approx(sea["tp"], rel=0.012)
    assert "Tp is not given and is taken as" in said(record)


def test_a_measured_period_in_another_file_goes_before_a_converted_one(read_files, assert_record, sea):
    assert_record(read_files(sea.drop(columns="tp").assign(mwp=5.0), sea[["time", "tp"]]))


@pytest.fixture
def parts(sea):
    return sea[WIND].assign(
        Hs_windsea=0.8 * sea["hs"], Tp_windsea=sea["tp"], Hs_swell=0.6 * sea["hs"], Tp_swell=9.0
    )


def test_wind_sea_and_swell_make_the_total_sea(read_files, parts, sea):
    record = read_files(parts.assign(dir_windsea=0, dir_swell=90))
    assert record["hs"] == pytest.approx(sea["hs"])
    assert record["tp"] == pytest.approx(np.where(0.64 * sea["tp"] >= 0.36 * 9, sea["tp"], 9))
    assert record["wave_direction"] == pytest.approx(np.degrees(np.arctan2(0.36, 0.64)))
    assert "made from wind sea and swell" in said(record)


def test_an_expression_in_columns_of_another_unit_asks_for_its_own(read_files, parts, sea):
    frame = parts.assign(Hs_windsea=100 * parts["Hs_windsea"], Hs_swell=100 * parts["Hs_swell"])
    frame = frame.rename(columns={"Hs_windsea": "a (cm)", "Hs_swell": "b (cm)"})
    keys = {"derive": {"hs": "hypot(a, b)"}, "columns": {"tp": "Tp_windsea"}}
    with pytest.raises(InputError, match=r"`units\.hs`"):
        read_files(frame, **keys)
    assert read_files(frame, units={"hs": "cm"}, **keys)["hs"] == pytest.approx(sea["hs"])


def test_a_record_keeps_the_parts_and_the_rows_that_lack_them(read_files, assert_record, parts, sea):
    frame = pd.concat([parts, sea[WAVES[1:]]], axis=1)
    frame.loc[7, "Hs_swell"] = np.nan
    record = read_files(frame)
    assert_record(record)
    assert record["hs_swell"] == pytest.approx(frame["Hs_swell"].to_numpy(), nan_ok=True)
    assert (record.direction_swell, record.select(slice(3))["tp_swell"].tolist()) == (None, [9] * 3)
    assert read_files(frame, derive={"hs": "1.05 * hs"}).hs_swell is None


def test_the_parts_of_real_hindcasts(shared):
    nora10 = read_record(MetoceanFile(file=str(shared / "data/hindcast/NORA_test.txt.gz")))
    names = [f"{name}_{part}" for part in ("wind_sea", "swell") for name in ("hs", "tp", "direction")]
    assert [nora10[name][0] for name in names] == [0.3, 3.2, 2, 1.9, 9.2, 317]
    nora3 = read_record(MetoceanFile(file=str(shared / "data/hindcast/NORA3*"), wave_convention="going_to"))
    assert [nora3[name][0] for name in names] == pytest.approx([0.74, 3.91, 236.68, 0.29, 3.56, 157.63])


def test_one_cell_or_station_of_several_in_a_table(read_files, assert_record, sea):
    cells = pd.concat(
        [sea.assign(lat=54, lon=7, hs=sea["hs"] / 2, id="A"), sea.assign(lat=54.5, lon=7, id="B")]
    )
    with pytest.raises(InputError, match="`position"):
        read_files(cells)
    assert_record(read_files(cells, position={"latitude": 54.4, "longitude": 7.1}))
    assert_record(read_files(cells.drop(columns="lat"), rows={"id": "b"}))


def test_hours_of_each_sea_state_are_no_clock(read_files):
    content = "Wind speed,Hs,Tp,Time [h]\n5,1,5,3000\n10,1.5,6,4000\n15,2.5,7,1500\n20,3.5,8,266\n"
    with pytest.raises(InputError, match=r"`columns\.probability`"):
        read_files(content)
    assert read_files(content, columns={"probability": "Time"}).hours == pytest.approx(
        [3000, 4000, 1500, 266]
    )


def test_exclusions_are_read_once(read_files, sea, tmp_path, monkeypatch):
    (tmp_path / "out.txt").write_text("start,stop\n2019-01-20 00:00,2019-01-20 04:00\n")
    reads, read_table = [], exclusions.read_table
    monkeypatch.setattr(exclusions, "read_table", lambda path: reads.append(path) or read_table(path))
    assert (len(read_files(sea[:99], sea[99:], exclude="out.txt")), len(reads)) == (235, 1)


CELLS = [(0.5, 5, 0.1), (0.5, 7, 0.2), (1.5, 7, 0.3), (1.5, 9, 0.4)]
AXES = {"columns": {"hs": "rows", "tp": "columns"}}


def cells_of(record, *names):
    return sorted(zip(*(record[name] for name in names), record.hours / HOURS_PER_YEAR, strict=True))


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("Hs/Tp,<6,<8,<10\n<1,1,2,0\n<2,0,3,4\n", {}),
        ("Hs/Tp,>4,>6,>8\n>0,1,2,0\n>1,0,3,4\n", {}),
        ("Bins by their upper limits\nHs/Tp,6,8,10\n1,1,2,0\n2,0,3,4\n", {}),
        ("Hs from,Hs to,4-6,6-8,8-10\n0,1,1,2,0\n1,2,0,3,4\n", AXES),
        (",Tp from,4,6,8\nHs min,Hs max,6,8,10\n0,1,1,2,0\n1,2,0,3,4\n", AXES),
    ],
)
def test_scatter_bins_by_their_limits(read_files, content, keys):
    assert np.allclose(cells_of(read_files(content, needs=("hs", "tp"), **keys), "hs", "tp"), CELLS)


def test_a_scatter_table_of_the_energy_period(read_files):
    content = "Hs/Te,5,7,9\n0.5,1,2,0\n1.5,0,3,4\n"
    assert read_files(content, needs=("hs", "tp"))["tp"] == pytest.approx(
        np.array([5, 7, 7, 9]) / 0.9036, rel=1e-3
    )
    with pytest.raises(InputError, match="is not Tp"):
        read_files(content, needs=("hs", "tp"), **AXES)


BY_WIND = [(4, 0.5, 5, 0.1), (4, 0.5, 7, 0.2), (12, 1.5, 7, 0.3), (12, 1.5, 9, 0.4)]


@pytest.mark.parametrize(
    "captions",
    [
        ("Wind speed 0-8 m/s", "Wind speed 8-16 m/s"),
        ("# U = 4", "# U = 12"),
        ("0 < Vhub <= 8", "8 < Vhub <= 16"),
    ],
)
def test_a_matrix_for_each_wind(read_files, captions):
    content = "{}\nHs/Tp,5,7,9\n0.5,1,2,0\n1.5,0,0,0\n\n{}\nHs/Tp,5,7,9\n0.5,0,0,0\n1.5,0,3,4\n".format(
        *captions
    )
    assert np.allclose(cells_of(read_files(content), "wind_speed", "hs", "tp"), BY_WIND)


def test_matrices_that_each_add_up_to_one_need_their_winds_share(read_files):
    content = "WS 0-8{}\nHs/Tp,5,7\n0.5,50,50\n1.5,0,0\nWS 8-16{}\nHs/Tp,5,7\n0.5,0,0\n1.5,0,100\n"
    with pytest.raises(InputError, match="does not say how often that wind blows"):
        read_files(content.format("", ""))
    record = read_files(content.format(" (80%)", " (20%)"))
    assert record.hours / HOURS_PER_YEAR == pytest.approx([0.4, 0.4, 0.2])


def test_a_captions_unit_and_share_are_applied(read_files):
    content = "U = 10 kn (80%)\nHs/Tp,5,7\n0.5,7,7\n1.5,0,0\nU = 20 kn (20%)\nHs/Tp,5,7\n0.5,0,0\n1.5,0,30\n"
    record = read_files(content)
    assert record.wind_speed == pytest.approx([5.144, 5.144, 10.289], abs=1e-3)
    assert record.hours / HOURS_PER_YEAR == pytest.approx([0.4, 0.4, 0.2])


@pytest.mark.parametrize(
    ("title", "periods", "heights"),
    [
        ("Bins are labelled by their upper value\n", "6,8,10", (1, 2)),
        ("Labels give the start of each bin\n", "4,6,8", (0, 1)),
        ("", "up to 6,up to 8,up to 10", ("up to 1", "up to 2")),
        ("", "4 bis 6,6 bis 8,8 bis 10", ("0 bis 1", "1 bis 2")),
        ("", "4-,6-,8-", ("0-", "1-")),
    ],
)
def test_bins_in_other_words(read_files, title, periods, heights):
    content = f"{title}Hs/Tp,{periods}\n{heights[0]},1,2,0\n{heights[1]},0,3,4\n"
    assert np.allclose(cells_of(read_files(content, needs=("hs", "tp")), "hs", "tp"), CELLS)


def test_a_cumulative_probability_is_no_share(read_files):
    with pytest.raises(InputError, match="is cumulative"):
        read_files("wind speed,Hs,Tp,probability (cumulative)\n5,1,5,0.3\n10,2,6,0.9\n15,3,7,1\n")


def test_a_sheet_for_each_wind(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name, cells in (("U 0-8", [[1, 2, 0], [0, 0, 0]]), ("U 8-16", [[0, 0, 0], [0, 3, 4]])):
            pd.DataFrame(cells, pd.Index([0.5, 1.5], name="Hs/Tp"), [5, 7, 9]).to_excel(book, sheet_name=name)
    record = read_record(MetoceanFile(file=str(tmp_path / "a.xlsx")))
    assert np.allclose(cells_of(record, "wind_speed", "hs", "tp"), BY_WIND)
