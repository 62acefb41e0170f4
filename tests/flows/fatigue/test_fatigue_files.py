"""Users' files through the fatigue study."""

import numpy as np
import pandas as pd
import pytest

QUICK = {"sea_states": ["lumped"], "yaw_errors": [0]}


def test_29_yearly_buoy_files_run_as_one_folder(run, shared):
    block = {"file": str(shared / "data/ndbc/44014"), "wind_height": 5}
    outcome = run("fatigue", QUICK | {"site.metocean": block})
    assert 0 < outcome.results["sea_states"]["lumped"]["damage"] < np.inf
    assert any("of 236,233 rows are dropped" in warning for warning in outcome.warnings)


def test_a_resaved_file_gives_the_same_damage(run, tmp_path):
    random = np.random.default_rng(0)
    wind, direction = 10 * random.weibull(2, 120), random.uniform(0, 340, 120)
    clean = pd.DataFrame(
        {"time": pd.date_range("2020", periods=120, freq="3h"), "wind_speed": wind, "hs": wind / 6}
    )
    clean = clean.assign(tp=5 + wind / 4, wind_direction=direction, wave_direction=direction + 15)
    clean.to_csv(tmp_path / "clean.csv", index=False)
    resaved = clean.assign(
        wind_speed=wind * 3600 / 1852, hs=wind / 6 / 0.3048, wave_direction=(direction + 195) % 360
    )
    resaved = resaved.rename(columns={"wind_speed": "Wind Speed (knots)", "hs": "HS [ft]"})[::-1]
    resaved.to_csv(
        tmp_path / "resaved.txt",
        sep=";",
        decimal=",",
        encoding="utf-16",
        date_format="%d.%m.%Y %H:%M",
        index=False,
    )

    def damage(name, **keys):
        block = {"file": str(tmp_path / name), "wind_height": 100, **keys}
        return run("fatigue", {"sea_states": ["hindcast"], "site.metocean": block}).results["sea_states"][
            "hindcast"
        ]["damage"]

    assert damage("resaved.txt", wave_convention="going_to") == pytest.approx(damage("clean.csv"), rel=1e-9)


def test_an_edit_to_one_file_of_a_list_is_noticed(run, tmp_path):
    time = pd.date_range("2020", periods=8, freq="h")
    pd.DataFrame({"time": time, "u100": 6.0, "v100": 8.0}).to_csv(tmp_path / "wind.csv", index=False)
    block = {"file": [str(tmp_path / "wind.csv"), str(tmp_path / "waves.csv")]}
    damages = []
    for hs in (1, 3):
        pd.DataFrame({"time": time, "hs": hs, "tp": 6}).to_csv(tmp_path / "waves.csv", index=False)
        results = run("fatigue", {"sea_states": ["hindcast"], "site.metocean": block}).results
        damages.append(results["sea_states"]["hindcast"]["damage"])
    assert damages[1] > 2 * damages[0]
