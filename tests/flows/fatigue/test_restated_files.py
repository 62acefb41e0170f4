"""One synthetic record in random units, zones, conventions and flags: the same damage, or a question."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline.configs.metocean import MetoceanFile
from mudline.core.errors import InputError
from mudline.core.metocean.record import SEA_STATE
from mudline.formats.metocean.reader import read_record

HOURS = np.arange(48)
WIND = 11 + 5 * np.sin(HOURS / 5)
CLEAN = pd.DataFrame(
    {
        "time": pd.date_range("2018-01-25", periods=len(HOURS), freq="1h"),
        "WS": WIND,
        "WD": (200.0 + 7 * HOURS) % 360,
        "Hs": 0.4 + 0.012 * WIND**2,
        "Tp": 5 + WIND / 4,
        "MWD": (170.0 + 7 * HOURS) % 360,
    }
)
# The words, and the values as they would be written. Some are words that no reader could be sure of.
SPEEDS = {"m/s": 1, "knots": 1852 / 3600, "kt": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704, "0.1 m/s": 0.1}
SPEEDS |= {"ft/s": 0.3048, "m s-1": 1, "tenths of knots": 185.2 / 3600, "m/s x 10": 0.1}
LENGTHS = {"m": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "dm": 0.1, "0.01 m": 0.01}
ANGLES = {
    "degrees, coming from": (1, 0),
    "degrees clockwise from true north": (1, 0),
    "degrees, going to": (1, 180),
    "degrees, towards": (1, 180),
    "degrees, oceanographic convention": (1, 180),
    "degrees CCW from east": (-1, 270),
    "degrees, Cartesian": (-1, 270),
    "degrees anticlockwise from north": (-1, 0),
    "degrees clockwise from south": (1, 180),
}
ZONES = {"UTC": 0, "UTC+8": 8, "GMT-03:30": -3.5, "CET": 1, "Asia/Kolkata": 5.5, "local time": 2, "IST": 5.5}
FLAGS = [
    ("", 1, 4),
    ("", 0, 1),
    ("", "good", "bad"),
    ("0 = ok, 2 = sensor fault", 0, 2),
    ("1: bad; 5: good", 5, 1),
]
SUBJECTS = {
    "WS": "Wind speed",
    "Hs": "Wave height",
    "WD": "Wind direction",
    "MWD": "Wave direction",
    "time": "Time",
}
PLACES = st.sampled_from(["round brackets", "square brackets", "legend", "title"])


@st.composite
def restated(draw):
    """The text of a file that says, somewhere, how it differs from the clean one."""
    frame, said = CLEAN.copy(), {}
    for name, sizes in (("WS", SPEEDS), ("Hs", LENGTHS)):
        said[name] = draw(st.sampled_from(list(sizes)))
        frame[name] /= sizes[said[name]]
    for name in ("WD", "MWD"):
        said[name] = draw(st.sampled_from(list(ANGLES)))
        sign, shift = ANGLES[said[name]]
        frame[name] = (sign * frame[name] + shift) % 360
    said["time"] = draw(st.sampled_from(list(ZONES)))
    frame["time"] += pd.Timedelta(hours=ZONES[said["time"]])
    title = []
    if draw(st.booleans()):
        meanings, good, bad = draw(st.sampled_from(FLAGS))
        flag = draw(st.sampled_from(["QC", "flag", "Tp_quality"]))
        spoilt = frame[:3].assign(time=frame["time"] - pd.Timedelta("3h"), Tp=21.0, **{flag: bad})
        frame = pd.concat([spoilt, frame.assign(**{flag: good})])
        title += [f"# {flag}: {meanings}"] * bool(meanings)
    for name, words in said.items():
        place = draw(PLACES)
        if place.endswith("brackets"):
            frame = frame.rename(
                columns={name: f"{name} ({words})" if "round" in place else f"{name} [{words}]"}
            )
        else:
            title.append(
                f"# {name}: {SUBJECTS[name]} in {words}"
                if place == "legend"
                else f"{SUBJECTS[name]}s are in {words}"
            )
    return "".join(f"{line}\n" for line in title) + frame.to_csv(
        index=False, sep=draw(st.sampled_from(";\t,"))
    )


def block(folder, content):
    (folder / "restated.csv").write_text(content)
    return {"file": str(folder / "restated.csv"), "wind_height": 100}


def record_or_question(keys):
    try:
        return read_record(MetoceanFile(**keys))
    except InputError as question:
        assert re.search(r"`(units\.\w+|time_zone|w\w+_convention|flags: .*)`", str(question))
        return None


def test_the_same_record_or_a_question(tmp_path):
    read = []

    @settings(max_examples=120)
    @given(restated())
    def check(content):
        if record := record_or_question(block(tmp_path, content)):
            read.append(content)
            assert record["time"].tolist() == CLEAN["time"].tolist()
            for name, column in zip(SEA_STATE, CLEAN.columns[1:], strict=True):
                assert (record[name] - CLEAN[column].to_numpy() + 180) % 360 - 180 == pytest.approx(
                    0, abs=1e-9
                )

    check()
    assert len(read) > 12  # questions alone would pass too


def test_the_same_damage_or_a_question(run, tmp_path):
    def damage(keys):
        results = run("fatigue", {"sea_states": ["hindcast"], "site.metocean": keys}).results
        return results["sea_states"]["hindcast"]["damage"]

    clean = damage(block(tmp_path, CLEAN.to_csv(index=False)))

    @settings(max_examples=4, suppress_health_check=list(HealthCheck))
    @given(restated().filter(lambda content: record_or_question(block(tmp_path, content))))
    def check(content):
        assert damage(block(tmp_path, content)) == pytest.approx(clean, rel=1e-6)

    check()
