"""A synthetic record whose waves follow its wind, and a way to read it back from files."""

import numpy as np
import pandas as pd
import pytest

from mudline.configs.metocean import MetoceanFile
from mudline.core.metocean.record import SEA_STATE
from mudline.formats.metocean.reader import read_record


@pytest.fixture(scope="session")
def sea():
    """Ten days, hourly, with the wind at 100 m."""
    hours = np.arange(240)

    def wind(time):
        return 11 + 5 * np.sin(time / 7) + 3 * np.sin(time / 3.1 + 1)

    hs = 0.4 + 0.012 * wind(hours - 2) ** 2
    return pd.DataFrame(
        {
            "time": pd.date_range("2019-01-20", periods=len(hours), freq="1h"),
            "wind_speed": wind(hours).round(1),
            "wind_direction": (200 + 4 * hours) % 360,
            "hs": hs.round(2),
            "tp": (3.5 + 3 * np.sqrt(hs)).round(2),
            "wave_direction": (185 + 4 * hours) % 360,
        }
    )


@pytest.fixture
def read_files(tmp_path, monkeypatch):
    """Writes texts or frames as a.csv, b.csv and so on, and reads them for a hub at 100 m."""
    monkeypatch.chdir(tmp_path)

    def read(*contents, needs=SEA_STATE, **keys):
        names = [f"{letter}.csv" for letter in "abcd"[: len(contents)]]
        for name, content in zip(names, contents, strict=True):
            text = content if isinstance(content, str) else content.to_csv(index=False)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return read_record(MetoceanFile(**{"file": names, "wind_height": 100, **keys}), needs, 100)

    return read


@pytest.fixture
def assert_record(sea):
    def check(record, frame=sea, names=SEA_STATE):
        assert record["time"].tolist() == frame["time"].tolist()
        for name in names:
            difference = record[name] - frame[name].to_numpy()
            assert (difference + 180) % 360 - 180 == pytest.approx(0, abs=1e-5), name

    return check
