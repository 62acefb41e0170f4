from functools import partial

import numpy as np
import pytest

from mudline.configs.slips import slips_in
from mudline.configs.studies.fatigue import FatigueStudy
from mudline.configs.studies.response import ResponseStudy
from mudline.configs.turbine import Turbine
from mudline.core.errors import InputError
from mudline.flows.running import run_study

SETS = ["hindcast", "scatter", "lumped", "equivalent"]
WEST = [[-630, 0]]  # five diameters


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """On one store, so that the rotor is simulated once."""
    return partial(run_study, store=tmp_path_factory.mktemp("store"), cluster="inline")


@pytest.fixture
def steady(tmp_path):
    """A study of 9 m/s from one direction, or from none that the file tells."""

    def steady(direction, **site):
        name, value = ("", "") if direction is None else (",wind_direction", f",{direction}")
        rows = (f"2000-01-01T0{hour}:00,9,0.5,5{value}" for hour in range(4))
        path = tmp_path / f"from-{direction}.csv"
        path.write_text("\n".join([f"time,wind_speed,hs,tp{name}", *rows, ""]))
        site = {
            "water_depth": 20,
            "metocean": {"file": str(path), "wind_height": 90},
            "turbulence": 0.1,
        } | site
        return {"study": "fatigue", "turbine": "nrel-5mw", "site": site, "sea_states": ["hindcast"]}

    return steady


def in_the_wake():
    thrust = Turbine.model_validate("nrel-5mw").rotor.build().thrust(9.0)
    coefficient = thrust / (0.5 * 1.225 * np.pi * 63**2 * 81)
    assert coefficient == pytest.approx(0.8, abs=0.08)
    return float(np.hypot(0.1, 1 / (1.5 + 0.8 * 5 / np.sqrt(coefficient))))


@pytest.mark.parametrize("method", ["spectral", "rainflow"])
def test_a_wake_is_its_turbulence_while_the_wind_comes_from_it_in_every_set(run, steady, method):
    def damages(direction, **site):
        options = {"sea_states": SETS, "method": method, "seeds": 1}
        sets = run(steady(direction, **site) | options).results["sea_states"]
        return [sets[name]["damage"] for name in SETS]

    assert damages(280, neighbours=WEST) == pytest.approx(damages(280, turbulence=in_the_wake()), rel=2e-3)
    assert damages(90, neighbours=WEST) == pytest.approx(damages(90), rel=2e-3)


def test_without_wind_directions_a_wake_acts_for_its_share_of_the_circle(run, steady):
    free, waked = (run(steady(None, turbulence=each)).results["damage"] for each in (0.1, in_the_wake()))
    found = run(steady(None, neighbours=WEST) | {"sea_states": SETS})
    for name in SETS:
        assert found.results["sea_states"][name]["damage"] == pytest.approx(
            0.94 * free + 0.06 * waked, rel=2e-3
        )
    assert any("act for 6% of the time" in each for each in found.warnings)


def test_neighbours_that_cannot_be_meant_or_cannot_act_are_named(run, steady):
    def slips(neighbours, **keys):
        return " ".join(slips_in(FatigueStudy.model_validate(steady(0, neighbours=neighbours) | keys)))

    assert not slips(WEST)
    assert "only 2.0 rotor diameters" in slips([[0, 252]])
    assert "not a map's coordinates" in slips([[500_000, 5_700_000]])
    assert "no effect" in slips(WEST, loads={"wind": False})
    response = {"turbine": "nrel-5mw", "site": {"water_depth": 20, "neighbours": WEST}, "conditions": {}}
    assert "no effect on this `response` study" in slips_in(ResponseStudy.model_validate(response))[0]
    with pytest.raises(InputError, match=r"at \[5, 0\] two rotors"):
        run(steady(0, neighbours=[[5, 0]]))
