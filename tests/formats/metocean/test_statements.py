"""What a file says about itself is applied, or asked about. All rows are synthetic."""

import re

import numpy as np
import pandas as pd
import pytest

from mudline.core.errors import InputError

KNOT = 1852 / 3600
WIND, WAVES = ("wind_speed", "wind_direction"), ("hs", "tp", "wave_direction")


def text(frame, title="", names=None, **options):
    return title + frame.rename(columns=names or {}).to_csv(index=False, **options)


def later(frame, hours):
    return frame.assign(time=frame["time"] + pd.Timedelta(hours=hours))


@pytest.mark.parametrize(
    ("title", "name", "size"),
    [
        ("", "sknt", KNOT),
        ("", "WS (0.1 m/s)", 0.1),
        ("", "WS [dm/s]", 0.1),
        ("", "WS (1/10 kt)", KNOT / 10),
        ("# WS: mean wind at 100 m in knots, 10 min average\n", "WS", KNOT),
        ("# WS = wind speed (km/h)\n# Depth: 1000 m, grid (0.1 deg)\n", "WS", 1 / 3.6),
        ("# WS   mean speed, in tenths of a knot\n", "WS", KNOT / 10),
        ('"WS","wind speed","knots"\n', "WS", KNOT),
        ("# WS: nautical miles per hour\n", "WS", KNOT),
        ("# hs in m, WS in mph, tp in s\n", "WS", 0.44704),
        ("# WS: in m/s, converted from knots, resolution 0.1 m/s\n", "WS", 1),
        ("# Column 2: V7: Wind speed (in 0.01 m/s)\n", "V7", 0.01),
    ],
)
def test_a_stated_unit_is_applied(read_files, assert_record, sea, title, name, size):
    assert_record(
        read_files(text(sea.assign(wind_speed=sea["wind_speed"] / size), title, {"wind_speed": name}))
    )


def test_a_legend_under_the_table_counts_too(read_files, assert_record, sea):
    assert_record(read_files(text(sea.assign(hs=sea["hs"] / 0.3048)) + "# hs: feet\n"))


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("All speeds in knots, 10 min means\n", "WS"),
        ("# WS: wind speed in knots\n", "WS (m/s)"),
        ("# WS: wind speed, m/s x 10\n", "WS"),
        ("Wind in knots 2021\n", "WS"),
        ("Vitesse du vent en nœuds\n", "WS"),
        ("# WS: wind force in Beaufort\n", "WS"),
        ("# WS: values are multiplied by 10\n", "WS"),
    ],
)
def test_an_unclear_unit_is_asked_for_and_a_factor_settles_it(read_files, assert_record, sea, title, name):
    content = text(sea.assign(wind_speed=sea["wind_speed"] * 4), title, {"wind_speed": name})
    with pytest.raises(InputError, match=r"`units\.wind_speed`"):
        read_files(content, needs=WIND)
    for unit in (0.25, "0.25 m/s", "25 cm/s"):
        assert_record(read_files(content, needs=WIND, units={"wind_speed": unit}), names=WIND)


@pytest.mark.parametrize(
    "legend", ["hs: maximum wave height (m)", "tp: mean period", "wind_speed: 3 s gust, m/s"]
)
def test_a_legend_that_contradicts_the_name_is_asked_about(read_files, sea, legend):
    with pytest.raises(InputError, match=f"described as.*`columns.{legend.partition(':')[0]}`"):
        read_files(text(sea, f"# {legend}\n"))


def test_a_legend_that_is_not_understood_is_quoted(read_files, sea):
    assert "in fathoms" in read_files(text(sea, "# hs: height in fathoms\n")).warnings[0]


@pytest.mark.parametrize(
    ("title", "name", "sign", "shift"),
    [
        ("", "Wave direction (degrees counter-clockwise from east)", -1, 270),
        ("", "Wave direction [0=E, 90=N]", -1, 270),
        ("", "MWD (deg, cartesian, coming from)", -1, 90),
        ("# MWD: direction of propagation\n", "MWD", 1, 180),
        ("Wind directions: coming from; wave directions: going towards\n", "MWD", 1, 180),
        ("# MWD: clockwise from north, where 90 is from the east\n", "MWD", 1, 0),
        ("Wellenrichtung: wohin die Wellen laufen\n", "MWD", 1, 180),
        ("Waves: going to\n", "MWD", 1, 180),
        ("Current direction: going to\n", "MWD [degr]", 1, 0),
    ],
)
def test_a_stated_convention_is_applied(read_files, assert_record, sea, title, name, sign, shift):
    frame = sea.assign(wave_direction=(sign * sea["wave_direction"] + shift) % 360)
    assert_record(read_files(text(frame, title, {"wave_direction": name}), needs=WAVES), names=WAVES)


def test_any_other_convention_is_asked_for_and_an_expression_settles_it(read_files, assert_record, sea):
    frame = sea.assign(wave_direction=360 - sea["wave_direction"])
    content = text(frame, names={"wave_direction": "MWD (deg anticlockwise from north)"})
    with pytest.raises(InputError, match=r"`wave_convention`.*`derive.wave_direction`"):
        read_files(content)
    assert_record(read_files(content, derive={"wave_direction": "-MWD"}))


ZONES = {
    "latitude,longitude,utc_offset_seconds,timezone\n54,7,-12600,America/St_Johns\n\n": -3.5,
    "Lat=1.0  Lon=2.0  Timezone=05.5   Height=0\n": 5.5,
    "Site,7,Site Timezone,-5,Data Timezone,0,Longitude,-70\n": 0,
    "Source,Latitude,Time Zone,Local Time Zone\nModel,44,-8,-7\n": -8,
    "# All times are local (GMT+9)\n": 9,
    "# time: start of the hour, in MEZ\n": 1,
    "Exported 2020-05-01 12:00 CEST\n": 0,
    "Created 2020-05-01, times in CET\n": 1,
}


@pytest.mark.parametrize("title", ZONES)
def test_a_stated_zone_is_applied(read_files, assert_record, sea, title):
    assert_record(read_files(text(later(sea, ZONES[title]), title)))


def test_a_column_of_zones_is_applied(read_files, assert_record, sea):
    assert_record(read_files(later(sea, -5).assign(tz_cd="EST")))


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("", "time (local)"),
        ("", "time (CST)"),
        ("# time: Time in IST\n", "time"),
        ("", "time (Taipei)"),
        ("Times are 8 hours ahead of UTC\n", "time"),
        ("Time zone: ship\n", "time"),
        ("Times are in LST\n", "time"),
        ("Heure locale\n", "time"),
        ("Times are Beijing time\n", "time"),
        ("时间: 北京时间\n", "time"),
        ("Data in AWST\n", "time"),
        ("", "time (Chinese)"),
        ("", "time_utc8"),
    ],
)
def test_an_unclear_zone_is_asked_for(read_files, assert_record, sea, title, name):
    content = text(later(sea, 8), title, {"time": name})
    with pytest.raises(InputError, match="`time_zone`"):
        read_files(content)
    assert_record(read_files(content, time_zone="UTC+8"))


@pytest.mark.parametrize(
    ("title", "name", "good", "bad"),
    [
        ("", "Q_FLAG", 1, 4),
        ("", "tp_qc", "pass", "fail"),
        ("# Q: 0 = gut, 1 = fehlerhaft\n", "Q", 0, 1),
        ("# F: 0 = good, 1 = bad\n", "F", 0, 1),
        ("# flag: 0 = good, 1 = suspect\n", "flag", 0, 1),
        ("Quality codes: 4 = best, good to use; 1 = bad\n", "Quality", 4, 1),
    ],
)
def test_flagged_rows_are_left_out(read_files, assert_record, sea, title, name, good, bad):
    spoilt = sea.index % 17 == 3
    frame = sea.assign(tp=sea["tp"].mask(spoilt, 25.6), **{name: np.where(spoilt, bad, good)})
    record = read_files(text(frame, title))
    assert_record(record, sea[~spoilt])
    assert f"14 rows whose quality flag `{name}` is {bad}" in record.warnings[0]


def test_unexplained_flags_are_asked_about(read_files, assert_record, sea):
    frame = sea.assign(QC=(sea.index < 9).astype(int), sst=9.0, sst_flag=sea.index % 3)
    with pytest.raises(InputError, match=re.escape("`flags: {QC: [1]}`")):
        read_files(frame)
    assert_record(read_files(frame, flags={"QC": [1]}), sea[9:])
    assert_record(read_files(frame, flags={"QC": []}))


@pytest.mark.parametrize("name", ["Q", "Hs_QC1", "qc_level", "QN", "hs_ok", "Qualidade", "status"])
def test_a_column_that_may_be_a_flag_is_named(read_files, assert_record, sea, name):
    frame = sea.assign(**{name: (sea.index < 9).astype(int)})
    record = read_files(frame)
    assert_record(record)
    assert f"`{name}` may be a quality flag, with the values 0, 1" in record.warnings[0]
    assert_record(read_files(frame, flags={name: [1]}), sea[9:])
    assert "quality flag" not in " ".join(read_files(frame, flags={name: []}).warnings)


def test_a_flag_that_calls_every_row_bad_is_named(read_files, sea):
    assert "with the value 4" in read_files(sea.assign(hs_qc=4)).warnings[0]


def test_a_column_of_units_is_applied(read_files, assert_record, sea):
    assert_record(read_files(sea.assign(wind_speed=sea["wind_speed"] / KNOT, wind_speed_unit="kn")))


def test_a_title_about_the_wind_that_is_not_understood_is_quoted(read_files, sea):
    assert "w węzłach" in read_files(text(sea, "Prędkość wiatru w węzłach\n")).warnings[0]


@pytest.mark.parametrize(
    "title", ["Missing value: 0.07", "Valeur manquante : 0.07", "Bad data are set to 0.07"]
)
def test_a_stated_missing_code_is_applied(read_files, assert_record, sea, title):
    frame = sea.assign(hs=sea["hs"].mask(sea.index == 5, 0.07))
    assert_record(read_files(text(frame, f"{title}\n")), sea.drop(5))


def test_knmi_tenths_without_their_legend(read_files, assert_record, sea):
    time = (sea["time"] - pd.Timedelta("1h")).dt
    frame = pd.DataFrame(
        {"STN": 1, "YYYYMMDD": time.strftime("%Y%m%d"), "HH": time.hour + 1, "DD": sea["wind_direction"]}
    ).assign(FF=(10 * sea["wind_speed"]).round().astype(int))
    assert_record(read_files("# " + text(frame), needs=WIND), names=WIND)


def test_vortex_names_its_height_and_zone_in_the_title(read_files, assert_record, sea):
    time = later(sea, -3)["time"].dt
    frame = pd.DataFrame({"YYYYMMDD": time.strftime("%Y%m%d"), "HHMM": time.strftime("%H%M")})
    frame = frame.assign(**{"M(m/s)": sea["wind_speed"] * 0.8**0.14, "D(deg)": sea["wind_direction"]})
    content = text(frame, "Lat=-3.0  Lon=-38.0  Hub-Height=80  Timezone=-03.0\nVORTEX\n\n", sep=" ")
    assert_record(read_files(content, needs=WIND, wind_height=None), names=WIND)


def test_a_lidars_heights_are_read_or_named(read_files, assert_record, sea):
    frame = sea.assign(WindSpeed004m=3.0)
    assert_record(read_files(text(frame, names={"wind_speed": "WindSpeed100mh m/s"}), wind_height=None))
    record = read_files(text(frame, names={"wind_speed": "beam_100_HorizWS"}), wind_height=None)
    assert "`beam_100_HorizWS` may be wind nearer the hub" in record.warnings[0]


def test_names_under_a_table_about_the_site(read_files, assert_record, sea):
    time = sea["time"].dt
    frame = pd.DataFrame(
        {"hs": sea["hs"], "Year": time.year, "Month": time.month, "Day": time.day, "Hour": time.hour}
    )
    for title in (
        "Site,12,Latitude,41.1,Longitude,-70.9\n",
        "Source,ID,Latitude,Depth,Zone,Period,Height,Direction,Power,Width\nModel,7,44 "
        "N,30,A,s,m,deg,W/m,-\n",
    ):
        assert_record(read_files(text(frame, title), needs=("hs",)), names=("hs",))


def test_header_row_overrides_the_guess(read_files, assert_record, sea):
    names, _, rows = text(sea).partition("\n")
    content = f"{names}\nclock,cup,vane,buoy,buoy,buoy\nA,B,C,D,E,F\n{rows}"
    with pytest.raises(InputError, match="no column known as hs"):
        read_files(content)
    assert_record(read_files(content, header_row=1))


def test_tabs_beside_dates_with_spaces_and_spanish_names(read_files, assert_record, sea):
    names = {
        "time": "Fecha (GMT)",
        "hs": "Altura Signif. del Oleaje(m)",
        "tp": "Periodo de Pico(s)",
        "wave_direction": "Direcc. Media de Proced.(0=N,90=E)",
    }
    content = text(sea[list(names)], "Valor nulo: -9999.9\n", names, sep="\t", date_format="%Y %m %d %H")
    assert_record(read_files(content, needs=WAVES), names=WAVES)


@pytest.mark.parametrize(
    "names",
    [
        ("Epoch Time", "Hsig", "RTpeak", "PkDir (degreeT)"),
        ("time_index", "significant_wave_height_0", "peak_period_0", "mean_wave_direction_0"),
    ],
)
def test_further_providers_names(read_files, assert_record, sea, names):
    frame = sea[["time", *WAVES]].assign(time=1547942400 + 3600 * sea.index).set_axis(names, axis=1)
    assert_record(read_files(frame, needs=WAVES), names=WAVES)


@pytest.mark.parametrize(
    ("title", "is_quoted"),
    [
        ("All periods are zero-crossing", True),
        ("Wave heights and mean periods", True),
        ("Period: 2021", False),
    ],
)
def test_a_title_that_names_another_kind_of_period_is_quoted(read_files, sea, title, is_quoted):
    assert (title in " ".join(read_files(text(sea, f"{title}\n")).warnings)) == is_quoted
