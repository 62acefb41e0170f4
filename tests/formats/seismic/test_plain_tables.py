"""Hazard curves and ground motions in plain tables. All are synthetic."""

import numpy as np
import pytest

from mudline.configs.seismic import GroundMotions, MotionFile
from mudline.core.errors import InputError
from mudline.formats.seismic.ground_motion import read_motion
from mudline.formats.seismic.hazard_curve import read_hazard_curves
from mudline.tasks.seismic.inputs import read_records

LEVELS, RATES = np.array([0.01, 0.1, 1.0]), np.array([0.05, 2e-3, 1e-5])
IN_50 = 1 - np.exp(-50 * RATES)


@pytest.fixture
def curve(tmp_path):
    def read(head, values, **keys):
        (tmp_path / "h.csv").write_text(
            f"{head}\n" + "".join(f"{a},{b}\n" for a, b in zip(LEVELS, values, strict=True))
        )
        return read_hazard_curves(tmp_path / "h.csv", **keys)[0]

    return read


@pytest.mark.parametrize(
    ("head", "values"),
    [
        ("Sa (g),Exceedance in 50 years", IN_50),
        ("Sa,PoE_50yr", IN_50),
        ("Sa,50-year probability (%)", 100 * IN_50),
        ("# Probability of exceedance within 50 years\nSa,y", IN_50),
        ("# investigation_time: 50\nSa,poe", IN_50),
        ("Sa,Annual probability of exceedance", 1 - np.exp(-RATES)),
        ("Sa,Return period (years)", 1 / RATES),
        ("Sa,rate per 100 years", 100 * RATES),
        ("Sa,rate per century", 100 * RATES),
        ("Sa,rate (1/kyr)", 1000 * RATES),
        ("# Rates per 50 years\nSa,rate", 50 * RATES),
        ("# 50 year exposure\nSa,exceedance", IN_50),
        ("Sa,Überschreitungswahrscheinlichkeit in 50 Jahren", IN_50),
        ("Sa,Periodo de retorno (años)", 1 / RATES),
        ("# 2% in 50 years is 0.1 g\nSa,Annual frequency of exceedance (1/yr)", RATES),
    ],
)
def test_how_often_becomes_an_annual_rate(curve, head, values):
    found = curve(head, values)
    assert (found.rates, found.warnings) == (pytest.approx(RATES), ())


def test_a_power_of_ten_beside_the_rates_name_is_refused(curve):
    with pytest.raises(InputError, match="may multiply or divide"):
        curve("Sa,rate x 1e-4", 1e4 * RATES)


@pytest.mark.parametrize("name", ["probability", "P50"])
def test_a_probability_without_its_time_asks_for_it(curve, name):
    with pytest.raises(InputError, match=r"`earthquakes\.hazard\.investigation_time`"):
        curve(f"Sa,{name}", IN_50)
    assert curve(f"Sa,{name}", IN_50, years=50).rates == pytest.approx(RATES)


@pytest.mark.parametrize(
    ("head", "period"),
    [("PGA (g)", 0), ("SA(3.0) [g]", 3), ("Sa_0.2s", 0.2), ("# T = 1.5 s\nSa", 1.5), ("Sa(T1)", None)],
)
def test_the_period_that_a_curve_states(curve, head, period):
    assert curve(f"{head},rate", RATES).period == period


def test_openquake_with_two_sites(tmp_path):
    (path := tmp_path / "h.csv").write_text(
        "#,,,,\"kind='mean', investigation_time=50.0, imt='SA(2.0)'\"\nlon,lat,poe-0.01,poe-0.1,poe-1.0\n"
        f"7.5,54,{','.join(map(str, IN_50))}\n8,54,0.5,0.1,0.01\n"
    )
    with pytest.raises(InputError, match=r"`rows: \{lon: 7\.5, lat: 54\}`"):
        read_hazard_curves(path)
    (found,) = read_hazard_curves(path, MotionFile(file=str(path), rows={"lon": 7.5}))
    assert (found.period, found.levels, found.rates) == (2, pytest.approx(LEVELS), pytest.approx(RATES))


SHAKE = np.sin(np.arange(60) / 3).round(4)  # m/s², every 0.02 s


def column(scale=1.0, timed=False):
    return "".join(
        f"{step * 0.02:.2f}," * timed + f"{value * scale:.8g}\n" for step, value in enumerate(SHAKE)
    )


@pytest.mark.parametrize(
    "content",
    [
        "A motion in cm/s2\n60 0.02\n" + column(100),
        "UNITS: cm/s^2\nSAMPLING_INTERVAL_S: 0.02\nPGA (g): 0.1\n" + column(100),
        "# sampling rate = 50 Hz\nacc (m/s2)\n" + column(),
        "time (s),acceleration (g)\n" + column(1 / 9.80665, timed=True),
    ],
    ids=["counted", "keys", "rate", "times"],
)
def test_a_motion_in_plain_columns(tmp_path, content):
    (path := tmp_path / "m.txt").write_text(content)
    motion = read_motion(path, MotionFile(file=str(path)))
    assert (motion.dt, motion.acceleration) == (pytest.approx(0.02), pytest.approx(SHAKE))


def test_bare_numbers_ask_for_their_unit_and_step(tmp_path):
    (path := tmp_path / "m.txt").write_text(column(100))
    with pytest.raises(InputError, match="unit: "):
        read_motion(path, MotionFile(file=str(path)))
    with pytest.raises(InputError, match="time_step: "):
        read_motion(path, MotionFile(file=str(path), unit="gal"))
    (motion,) = read_records(GroundMotions(records={"file": str(path), "unit": "gal", "time_step": 0.02}))
    assert (motion.dt, motion.acceleration) == (0.02, pytest.approx(SHAKE))
