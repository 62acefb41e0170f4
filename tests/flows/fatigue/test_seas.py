"""Without wind or drag the load is linear in the waves, so that variances add."""

import pytest

from mudline.core.errors import InputError

SLOPE = 4
PARTS = {"hs_wind_sea": 1.2, "tp_wind_sea": 5, "direction_wind_sea": 0, "hs_swell": 1.6, "tp_swell": 11}


@pytest.fixture
def sea(tmp_path):
    def sea(seas=None, **columns):
        columns = {"wind_speed": 9, "wind_direction": 0, "hs": 2, "tp": 8, "wave_direction": 0} | columns
        values = ",".join(map(str, columns.values()))
        path = tmp_path / f"{values}.csv"
        path.write_text(
            "\n".join([f"time,{','.join(columns)}", *(f"2000-01-0{n},{values}" for n in (1, 2)), ""])
        )
        return {
            "study": "fatigue",
            "turbine": "nrel-5mw",
            "site": {"water_depth": 20, "metocean": {"file": str(path), "wind_height": 90}},
            "loads": {"wind": False, "drag_coefficient": 0},
            "sn_curve": {"log_a": [14], "m": [SLOPE]},
            "sea_states": ["hindcast"],
            "seas": seas or {},
        }

    return sea


@pytest.mark.parametrize(("method", "tolerance"), [("spectral", 1e-3), ("rainflow", 0.05)])
def test_spreading_leaves_its_share_of_the_variance_fore_aft_in_every_set(run, sea, method, tolerance):
    keys = {"sea_states": ["hindcast", "scatter", "lumped", "equivalent"], "method": method, "seeds": 10}
    long, short = (run(sea(seas) | keys).results["sea_states"] for seas in ({}, {"spreading": 2}))
    for name in keys["sea_states"]:
        ratio = short[name]["damage_fore_aft"] / long[name]["damage_fore_aft"]
        assert ratio == pytest.approx(0.75 ** (SLOPE / 2), rel=tolerance)


@pytest.mark.parametrize(("method", "tolerance"), [("spectral", 1e-3), ("rainflow", 0.05)])
def test_each_of_two_seas_acts_from_its_own_direction(run, sea, method, tolerance):
    def fore_aft(*seas, **columns):
        return run(sea(*seas, **columns) | {"method": method, "seeds": 10}).results["damage_fore_aft"]

    apart = {"two_spectra": True}
    assert fore_aft(apart, **PARTS, direction_swell=90) == pytest.approx(
        fore_aft(hs=1.2, tp=5), rel=tolerance
    )
    crossed = PARTS | {"direction_wind_sea": 90, "direction_swell": 0}
    assert fore_aft(apart | {"swell_spreading": 6}, **crossed) == pytest.approx(
        fore_aft(hs=1.6, tp=11) * (7 / 8) ** (SLOPE / 2), rel=2 * tolerance
    )


def test_two_spectra_that_cannot_act_are_refused_or_warned_of(run, sea):
    study = sea({"two_spectra": True}, **PARTS, direction_swell=90)
    found = run(study | {"sea_states": ["hindcast", "scatter", "equivalent"]})
    assert any("does not act in scatter," in each for each in found.warnings)
    assert found.results["sea_states"]["equivalent"]["damage"] == pytest.approx(
        found.results["damage"], rel=1e-3
    )
    for wrong, message in (
        (study | {"sea_states": ["lumped"]}, "holds the total sea alone"),
        (sea({"two_spectra": True}), "both wind sea and swell"),
        (sea({"swell_spreading": 8}), "add `two_spectra: true`"),
        (study | {"loads": {"waves": False}}, "has no effect"),
    ):
        with pytest.raises(InputError, match=message):
            run(wrong)
