"""A synthetic record, saved in the ways that people save them."""

import contextlib
import gzip
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.configs.metocean import MetoceanFile
from mudline.core.errors import InputError
from mudline.core.metocean.record import HOURS_PER_YEAR, SEA_STATE
from mudline.formats.metocean.names import recognise
from mudline.formats.metocean.reader import read_record


def synthetic(rows=160, start="2020-01-01", step="3h"):
    random = np.random.default_rng(0)
    wind, direction = 10 * random.weibull(2, rows), random.uniform(0, 360, rows)
    return pd.DataFrame(
        {
            "time": pd.date_range(start, periods=rows, freq=step),
            "wind_speed": wind.round(2),
            "wind_direction": direction.round() % 360,
            "hs": (0.3 + wind / 6).round(2),
            "tp": (5 + wind / 4).round(1),
            "wave_direction": (direction + 10).round() % 360,
        }
    )


CLEAN = synthetic()
TIME = CLEAN["time"].dt


def csv(frame, **options):
    return frame.to_csv(index=False, **options)


@pytest.fixture
def read(tmp_path):
    """Reads some files' contents as one folder, for a hub at 100 m."""

    def read(*contents, needs=SEA_STATE, **keys):
        for number, content in enumerate(contents):
            content = csv(content) if isinstance(content, pd.DataFrame) else content
            (tmp_path / f"data{number}.csv").write_bytes(
                content.encode() if isinstance(content, str) else content
            )
        return read_record(MetoceanFile(file=str(tmp_path), **{"wind_height": 100, **keys}), needs, 100)

    return read


def assert_same(record, frame=CLEAN, hours=3):
    assert record["time"].tolist() == frame["time"].tolist()
    assert record.hours == pytest.approx(np.full(len(frame), hours))
    for name in SEA_STATE:
        assert record[name] == pytest.approx(frame[name].to_numpy(), abs=1e-9), name


def dated(style):
    return CLEAN.assign(time=TIME.strftime(style))


def timed(**columns):
    return pd.concat([pd.DataFrame(columns), CLEAN.drop(columns="time")], axis=1)


def with_second_row(frame, units):
    names, _, rows = csv(frame).partition("\n")
    return f"{names}\n{units}\n{rows}"


RADIANS = np.radians(CLEAN["wind_direction"])
IMPERIAL = CLEAN.assign(wind_speed=CLEAN["wind_speed"] * 3600 / 1852, hs=CLEAN["hs"] / 0.3048)
METRIC = CLEAN.assign(wind_speed=CLEAN["wind_speed"] * 3.6, hs=CLEAN["hs"] * 100)
WORDS = [
    "Date/Time",
    "Wind speed at 100 m (m/s)",
    "Wind direction (°)",
    "Sig. wave height [m]",
    "Peak period (s)",
    "Mean wave direction (deg, coming from)",
]
SYMBOLS = [
    "datetime (ISO 8601) [UTC]",
    "Wind speed (WS100) [m/s]",
    "Wind direction (WD100) [Deg. N. (coming from)]",
    "Significant Wave Height (Hm0) [m]",
    "Peak Wave Period (Tp) [s]",
    "Mean Wave Direction (MWD) [Deg. N. (coming from)]",
]
VARIANTS = {
    "clean": lambda: CLEAN,
    "no final newline": lambda: csv(CLEAN).rstrip(),
    "gzip": lambda: gzip.compress(csv(CLEAN).encode()),
    "UTF-16 with tabs": lambda: csv(CLEAN, sep="\t", lineterminator="\r\n").encode("utf-16"),
    "Windows-1252": lambda: csv(CLEAN.set_axis(WORDS, axis=1), sep=";", decimal=",").encode("cp1252"),
    "capitals and a title": lambda: "\ufeffSite A\nLatitude,54.2\n\n" + csv(CLEAN.rename(columns=str.upper)),
    "aligned by spaces": lambda: CLEAN.to_string(index=False) + "\n",
    "quoted, with spaces": lambda: csv(CLEAN, sep=" "),
    "with an index": lambda: CLEAN.to_csv(),
    "Parquet": lambda: CLEAN.to_parquet(),
    "Parquet, zoned index": lambda: (
        CLEAN.set_index("time").tz_localize("UTC").tz_convert("Asia/Tokyo").to_parquet()
    ),
    "a table about the site above": lambda: (
        "latitude,longitude,elevation,offset,zone,code\n54.2,3.1,0,0,GMT,GMT\n\n" + csv(CLEAN)
    ),
    "units of a data server": lambda: with_second_row(
        IMPERIAL.assign(lat=54.2, lon=3.1, sst=9.0, sun=0.0),
        "UTC,kt,degrees_true,ft,s,degrees_true,degrees_north,degrees_east,degree_C,W/m2",
    ),
    "symbols and units": lambda: CLEAN.set_axis(SYMBOLS, axis=1),
    "named by its pattern": lambda: csv(
        timed(YYYYMMDD=TIME.strftime("%Y%m%d"), HHMM=TIME.strftime("%H%M")), sep=" "
    ),
    "newest first": lambda: CLEAN[::-1],
    "repeated times": lambda: pd.concat([CLEAN, CLEAN[20:60]]),
    "units in a second row": lambda: with_second_row(IMPERIAL, "UTC,knots,deg,ft,s,deg"),
    "units in the header": lambda: METRIC.rename(columns={"wind_speed": "WS [km/h]", "hs": "Hm0 (cm)"}),
    "units in the names": lambda: IMPERIAL.rename(columns={"wind_speed": "wind_speed_kt", "hs": "hs_ft"}),
    "components": lambda: CLEAN.drop(columns=["wind_speed", "wind_direction"]).assign(
        u100=-CLEAN["wind_speed"] * np.sin(RADIANS), v100=-CLEAN["wind_speed"] * np.cos(RADIANS)
    ),
    "signed directions": lambda: CLEAN.assign(wind_direction=(CLEAN["wind_direction"] + 180) % 360 - 180),
    "stated going to": lambda: CLEAN.assign(wave_direction=(CLEAN["wave_direction"] + 180) % 360).rename(
        columns={"wave_direction": "sea_surface_wave_to_direction"}
    ),
    "precipitation called tp": lambda: CLEAN.assign(pp1d=CLEAN["tp"], tp=1e-4, d2m=280.0),
    "day first": lambda: dated("%d/%m/%Y %H:%M"),
    "month first, 12 hours": lambda: dated("%m/%d/%Y %I:%M:%S %p"),
    "two-digit years": lambda: dated("%d.%m.%y %H:%M"),
    "month names": lambda: dated("%d-%b-%Y %H:%M:%S"),
    "compact": lambda: dated("%Y%m%d%H"),
    "compact with minutes": lambda: dated("%Y%m%d_%H%M"),
    "hour after a dash": lambda: dated("%Y-%m-%d-%H"),
    "offsets": lambda: CLEAN.assign(time=TIME.tz_localize("UTC").dt.tz_convert("America/St_Johns")),
    "zone in the header": lambda: timed(**{"time (UTC+2)": CLEAN["time"] + pd.Timedelta("2h")}),
    "day numbers": lambda: CLEAN.assign(time=43831 + np.arange(len(CLEAN)) / 8),
    "Unix seconds": lambda: CLEAN.assign(time=1577836800 + np.arange(len(CLEAN)) * 10800),
    "date and time": lambda: timed(Date=TIME.strftime("%d.%m.%Y"), Time=TIME.strftime("%H:%M")),
    "time and date": lambda: timed(time=TIME.strftime("%H%M"), date=TIME.strftime("%Y%m%d")),
    "date and hour": lambda: timed(date=TIME.date, hour=TIME.hour),
    "day of the year": lambda: timed(year=TIME.year, doy=TIME.day_of_year, hour=TIME.hour),
    "date and full stamp": lambda: timed(date=TIME.date, time=CLEAN["time"]),
    "weekdays": lambda: dated("%a, %d %b %Y %H:%M:%S GMT"),
    "12 hours, with spaces": lambda: dated("%m/%d/%Y %I:%M %p").to_string(index=False) + "\n",
    "region in the header": lambda: timed(**{"time (Asia/Tokyo)": CLEAN["time"] + pd.Timedelta("9h")}),
    "zone in the title": lambda: "Time zone: EST\n" + csv(timed(time=CLEAN["time"] - pd.Timedelta("5h"))),
    "three decimals after a comma": lambda: csv(CLEAN, sep=";", decimal=",", float_format="%.3f"),
    "quotes, spaces and commas": lambda: csv(CLEAN, sep=" ", decimal=","),
    "a depth in feet above": lambda: "Depth 98 ft\nElevation (ft): 0\n" + csv(CLEAN),
    "remarks in brackets": lambda: CLEAN.rename(
        columns={
            "wind_speed": "wind_speed (10-min avg) [m/s]",
            "wind_direction": "wind_direction (deg relative to north)",
            "tp": "Dominant (peak) wave period (s)",
            "wave_direction": "wave_direction (0 to 360)",
        }
    ),
    "directions called Dir": lambda: CLEAN.set_axis(["time", "WS", "Dir", "Hs", "Tp", "Dir"], axis=1),
    "angles past north": lambda: CLEAN.assign(
        wave_direction=CLEAN["wave_direction"] + 360 * (CLEAN["wave_direction"] < 60)
    ),
    "exponents": lambda: csv(dated("%Y%m%d%H").assign(rain=0.25), float_format="%.8e"),
    "split dates": lambda: timed(Day=TIME.day, Month=TIME.month, Year=TIME.year, Hour=TIME.hour, Minute=0),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_resaved_variants_give_the_same_record(read, variant):
    assert_same(read(VARIANTS[variant]()))


def test_excel_beside_a_sheet_about_the_site(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.Series({"Latitude": 54.2, "Longitude": 3.1, "Depth": 30}, name="Value").to_excel(
            book, sheet_name="Site"
        )
        timed(date=TIME.date, time=TIME.time).to_excel(book, index=False, startrow=2, startcol=1)
    assert_same(read_record(MetoceanFile(file=str(tmp_path / "*.xlsx"))))


def test_local_time_through_both_clock_changes(read):
    frame = synthetic(24 * 230, "2020-03-20", "1h")
    local = frame["time"].dt.tz_localize("UTC").dt.tz_convert("Europe/Oslo").dt.tz_localize(None)
    assert_same(read(frame.assign(time=local), time_zone="Europe/Oslo"), frame, hours=1)


OPPOSITE = CLEAN.assign(wave_direction=(CLEAN["wave_direction"] + 180) % 360)
QUESTIONS = {
    "date_order": (dated("%d/%m/%Y %H:%M")[:90], {"date_order": "day_first"}),
    "wave_convention": (OPPOSITE, {"wave_convention": "going_to"}),
    "units.hs": (CLEAN.assign(hs=CLEAN["hs"] * 100), {"units": {"hs": "cm"}}),
    "units.wind_direction": (CLEAN.assign(wind_direction=RADIANS), {"units": {"wind_direction": "rad"}}),
    "units.wind_speed": (
        CLEAN.rename(columns={"wind_speed": "wind_speed (furlongs)"}),
        {"units": {"wind_speed": "m/s"}},
    ),
    "units.wind_speed`": (
        "Wind in knots\n" + csv(IMPERIAL.assign(hs=CLEAN["hs"])),
        {"units": {"wind_speed": "kt"}},
    ),
    "columns.tp": (CLEAN.rename(columns={"tp": "period"}), {"columns": {"tp": "Period"}}),
    "columns.hs": (CLEAN.rename(columns={"hs": "Hm0"}).assign(swh=1.0), {"columns": {"hs": 4}}),
}


@pytest.mark.parametrize("key", QUESTIONS)
def test_an_ambiguous_file_is_refused_with_the_key_that_settles_it(read, key):
    frame, answer = QUESTIONS[key]
    with pytest.raises(InputError, match=f"data0.csv.*`{key}"):
        read(frame)
    record = read(frame, **answer)
    assert_same(record, CLEAN[: 90 if key == "date_order" else None])


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (CLEAN, {"wind_height": None}, "Set `wind_height`"),
        (CLEAN.rename(columns={"wind_speed": "W10"}), {}, "wind at 10 m, but `wind_height` is 100"),
        (CLEAN.assign(hs=np.nan), {}, "the column `hs` is empty"),
        (CLEAN.assign(wave_direction=np.nan), {}, "the column `wave_direction` is empty"),
        (CLEAN.assign(tp=1e-3), {}, "too small to be a wave period"),
        (CLEAN.assign(tp=np.where(CLEAN.index % 9, 0.2, 4)), {}, "too small to be a wave period"),
        (CLEAN.rename(columns={"hs": "hs (fathoms)"}), {}, "`fathoms` is no known unit"),
        (timed(year=TIME.year, month=TIME.month, tag=TIME.day, hour=TIME.hour), {}, "only part of a date"),
        (CLEAN.assign(time=TIME.date), {}, "repeat an earlier time with other values"),
        (CLEAN.assign(time=range(len(CLEAN))), {}, "line 2: `0` is no date"),
        (CLEAN.drop(columns="time"), {}, "no column known as time or probability"),
        (CLEAN, {"columns": {"hs": "Hss"}}, "`columns.hs`.*no column `Hss`"),
        (CLEAN, {"time_zone": "Mars/Olympus"}, "`time_zone`"),
        (CLEAN, {"derive": {"tp": "4 * sqrt(h)"}}, "`derive.tp`: unknown name 'h'"),
    ],
)
def test_refusals(read, content, keys, message):
    with pytest.raises(InputError, match=message):
        read(content, **keys)


def test_a_file_cut_anywhere_in_its_last_row_is_refused(read):
    text = csv(CLEAN, float_format="%.2f")
    for cut in range(text.rindex("\n", 0, -1) + 2, len(text) - 1):
        with pytest.raises(InputError, match=r"data0.csv, line 161: the file is truncated"):
            read(text[:cut])


def test_wind_is_scaled_to_the_hub_from_the_nearest_height(read):
    frame = CLEAN.rename(columns={"wind_speed": "wind_speed_80m"}).assign(wind_speed_10m=1.0)
    assert read(frame, wind_height=None)["wind_speed"] == pytest.approx(CLEAN["wind_speed"] * 1.25**0.14)
    assert read(frame, wind_height=10, shear_exponent=0.1)["wind_speed"] == pytest.approx(10**0.1)


def test_tz_becomes_tp_and_says_so(read):
    record = read(CLEAN.rename(columns={"tp": "Tz"}))
    assert record["tp"] == pytest.approx(1.2859 * CLEAN["tp"], rel=1e-4)
    assert "Tp is not given and is taken as 1.286 × Tz" in record.warnings[0]


def test_a_study_needs_only_its_own_variables(read):
    record = read(CLEAN.assign(tp=np.nan).drop(columns="wind_speed"), needs=("hs",), wind_height=None)
    assert (len(record), record.tp, record.wind_speed) == (len(CLEAN), None, None)


def test_without_directions_wind_and_waves_are_aligned(read):
    record = read(CLEAN.drop(columns="wave_direction"))
    assert record["wave_direction"].tolist() == CLEAN["wind_direction"].tolist()
    assert "assumed aligned" in record.warnings[0]
    assert "no directions" in read(CLEAN[["time", "wind_speed", "hs", "tp"]]).warnings[0]


def test_a_wrong_convention_is_obeyed_with_a_warning(read):
    assert "run against the wind" in read(OPPOSITE, wave_convention="coming_from").warnings[0]


def test_codes_belong_to_a_column_and_a_hurricane_is_kept(read):
    frame = CLEAN.copy()
    frame.loc[10:12, ["wind_speed", "hs"]] = [[55, 15], [72.5, 19.5], [60, 16]]
    frame.loc[20, "wind_direction"] = 99
    faulty = frame.copy()
    faulty.loc[30, "hs"], faulty.loc[31, "wind_speed"], faulty.loc[40, "tp"] = 99, -999, 99.9
    faulty.loc[50, "hs"], faulty.loc[60, "hs"] = -3, 7.77
    record = read(faulty, missing={"hs": 7.77})
    assert_same(record, frame.drop([30, 31, 40, 50, 60]))
    account = next(warning for warning in record.warnings if "dropped" in warning)
    assert re.match(
        r"5 of 160 .* 3 without hs .*lines 32, 52, 62.* 1 without wind_speed .* 1 without tp", account
    )


def test_a_code_that_could_be_a_value_is_told_by_its_company(read):
    frame = CLEAN.copy()
    frame.loc[5, "hs"] = 9.99
    record = read(frame)
    assert len(record) == 159
    assert "line 7: `9.99` in `hs` is taken for a missing-value code" in record.warnings[0]
    frame.loc[[4, 6], "hs"] = 9.0
    assert read(frame)["hs"].max() == 9.99
    assert len(read(CLEAN[:4].assign(hs=[1, 9.99, 2, 1]))) == 3
    assert len(read(CLEAN.assign(wind_speed=np.where(CLEAN.index == 5, 9.99, 4)))) == len(CLEAN)


def test_a_lone_spike_is_kept_with_a_warning(read):
    frame = synthetic(400)
    frame.loc[50, "hs"] = 21.0
    record = read(frame)
    assert record["hs"].max() == 21
    assert "hs jumps to 21 for a single row" in record.warnings[0]


def test_a_garbled_row_is_dropped_and_named(read):
    lines = csv(CLEAN).splitlines(keepends=True)
    lines[8] = lines[8].replace(".", ",", 1)
    record = read("".join(lines))
    assert_same(record, CLEAN.drop(7))
    assert re.search("1 with the wrong number of cells .*line 9", record.warnings[0])


def test_files_are_joined_in_time_whatever_their_style(read):
    assert_same(read(VARIANTS["units in the header"]()[70:], csv(CLEAN[:80], sep=";")))


def test_wind_and_waves_from_separate_files_on_different_clocks(read):
    wind = CLEAN[["time", "wind_speed", "wind_direction"]].set_index("time").resample("1h").nearest()
    wind = wind.shift(freq="-10min").reset_index().rename(columns={"wind_speed": "anemometer"})
    waves = CLEAN.drop(columns=["wind_speed", "wind_direction"])
    assert_same(read(wind, waves, columns={"wind_speed": "anemometer"}))
    record = read(wind.drop(range(29, 62)), waves, columns={"wind_speed": "anemometer"})
    assert_same(record, CLEAN.drop(range(10, 21)))


def test_named_probabilities_take_the_place_of_times(read):
    record = read(CLEAN[:2].assign(share=[1, 3]), columns={"probability": "share"})
    assert record.hours / HOURS_PER_YEAR == pytest.approx([0.25, 0.75])


def test_compass_points(read):
    record = read(CLEAN[:3].assign(wind_direction=["N", "sw", "WNW"]))
    assert record["wind_direction"].tolist() == [0, 225, 292.5]


def test_annual_maxima(read):
    record = read(
        "year,hs\n" + "".join(f"{year},{8 + year % 3}\n" for year in range(1990, 2010)), needs=("hs",)
    )
    assert (record.years, record.warnings) == (pytest.approx(20, rel=1e-3), ())


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tp,4-6,6-8,8-10\n0-1,10,20,\n1-2,,30,40\n",
        "Site A\nTp (s) \\ Hs (cm);50;150;Total\n5;10;0;10\n7;20;30;50\n9;0;40;40\nTotal;30;70;100\n",
        "hs,tp,probability\n0.5,5,0.1\n0.5,7,0.2\n1.5,7,0.3\n1.5,9,0.4\n2.5,9,0\n",
    ],
)
def test_scatter_tables(read, text):
    record = read(text, needs=("hs", "tp", "wind_speed"), derive={"wind_speed": "4 * hs"})
    cells = sorted(
        zip(record["hs"], record["tp"], record["wind_speed"], record.hours / HOURS_PER_YEAR, strict=True)
    )
    assert np.allclose(cells, [(0.5, 5, 2, 0.1), (0.5, 7, 2, 0.2), (1.5, 7, 6, 0.3), (1.5, 9, 6, 0.4)])
    assert record.time is None


def test_a_scatter_matrix_whose_corner_names_no_axes(read):
    text = "Hs (cm),6,8\n50,1,2\n150,0,1\n"
    with pytest.raises(InputError, match=re.escape("`columns: {hs: rows, tp: columns}`")):
        read(text, needs=("hs", "tp"))
    record = read(text, needs=("hs", "tp"), columns={"hs": "rows", "tp": "columns"})
    assert (record["hs"].tolist(), record["tp"].tolist()) == ([0.5, 0.5, 1.5], [6, 8, 8])
    assert "too steep" in read("Hs/Tp,1,2\n6,1,2\n8,0,1\n", needs=("hs", "tp")).warnings[1]


def test_a_scatter_matrix_short_of_its_stated_totals_is_refused(read):
    with pytest.raises(InputError, match=r"data0.csv is truncated"):
        read("Hs/Tp,4-6 | 40%,6-8 | 60%\n2-3,5,10\n1-2,15,20\n", needs=("hs", "tp"))


@pytest.mark.parametrize("rows", [1, 2, 3])
@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ",", "float_format": "%.3f"}, {"sep": "\t"}])
def test_a_few_rows_of_one_sea_state(read, rows, options):
    frame = CLEAN[:rows].assign(wind_speed=9.99, wind_direction=99.0, hs=2.0, tp=8.0, wave_direction=99.0)
    assert_same(read(csv(frame, **options).rstrip()), frame, hours=3 if rows > 1 else 1)


@pytest.mark.parametrize(
    ("heading", "variable", "height"),
    [
        ("1-hour mean wind speed at 90m", "wind_speed", 90),
        ("Wind speed (100 m)", "wind_speed", 100),
        ("10 metre U wind component", "wind_u", 10),
        ("100m_v_component_of_wind", "wind_v", 100),
        ("WindSpeed_10min", "wind_speed", None),
        ("WS2", "wind_speed", None),
        ("Speed 59.5 m A", "wind_speed", 59.5),
        ("Spd80mNStd", "wind_std", 80),
        ("Spd80mStd", "wind_std", 80),
        ("Dir78mS", "wind_direction", 78),
        ("Significant wave height, Hm0 (m)", "hs", None),
        ("Zero-up-crossing period", "tz", None),
        ("mwp", "te", None),
        ("Hs (swell)", "hs_swell", None),
        ("VHM0_WW", "hs_wind_sea", None),
        ("swell_wave_peak_period", "tp_swell", None),
        ("sea_surface_wind_wave_significant_height", "hs_wind_sea", None),
        ("Significant height of total swell", "hs_swell", None),
        ("Wind sea direction", "direction_wind_sea", None),
        ("Hs total sea", "hs", None),
        ("windspeed_100m_0", "wind_speed", 100),
        *(
            (other, None, None)
            for other in (
                "Spd80mNMax",
                "Dir78mSStd",
                "wind_gust",
                "wind_speed (std)",
                "Wind speed (peak)",
                "Hs_swell2",
                "Hmax",
                "d2m",
                "T2m",
                "mean period",
                "current speed",
            )
        ),
    ],
)
def test_headings(heading, variable, height):
    meaning = recognise(heading)
    assert ((meaning.variable, meaning.height) if meaning else (None, None)) == (variable, height)


JUNK = [*',;\t "#.-:/', "\n", "", "99", "-1", "1e400", "1e300", "nan", "0", "Z", "+25:00", "13", "x", "(m)"]


@settings(max_examples=300)
@given(
    st.sampled_from(
        ["clean", "day first", "split dates", "date and time", "aligned by spaces", "day numbers"]
    ),
    st.integers(2, 6),
    st.lists(st.tuples(st.integers(0, 300), st.integers(0, 12), st.sampled_from(JUNK)), max_size=4),
)
def test_a_damaged_file_gives_a_sound_record_or_a_message(tmp_path_factory, variant, rows, edits):
    content = VARIANTS[variant]()
    text = "".join((content if isinstance(content, str) else csv(content)).splitlines(keepends=True)[:rows])
    for start, length, junk in edits:
        text = text[:start] + junk + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text)
    with contextlib.suppress(InputError):
        record = read_record(MetoceanFile(file=str(path), date_order="day_first"))
        assert all(np.isfinite(record[name]).all() and (record[name] >= 0).all() for name in SEA_STATE)
        assert (record.hours > 0).all()


@pytest.mark.parametrize(
    ("heading", "cell", "keys"),
    [
        ("TI (%)", "12", {}),
        ("TI (%)", "12%", {}),
        ("TI", "12%", {}),
        ("TI (-)", "12 %", {}),
        ("TI", "12%", {"units": {"turbulence_intensity": "%"}}),
    ],
)
def test_percent_counts_once_wherever_it_is_written(read, heading, cell, keys):
    mast = CLEAN.assign(**{heading: cell})
    record = read(mast, needs=("wind_speed", "wind_std"), **keys)
    assert record["wind_std"] == pytest.approx(0.12 * record["wind_speed"])


@pytest.mark.parametrize(("heading", "std"), [("wind_std", 2 * 1852 / 3600), ("wind_std (m/s)", 2)])
def test_a_deviation_without_a_unit_has_that_of_its_wind_speed(read, heading, std):
    mast = CLEAN.assign(**{heading: 2}).rename(columns={"wind_speed": "wind_speed (knots)"})
    record = read(mast, needs=("wind_speed", "wind_std"))
    assert record["wind_std"] == pytest.approx(std)
    assert any("read in knots" in warning for warning in record.warnings) == (heading == "wind_std")
