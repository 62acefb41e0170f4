import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mudline.configs.site import Site
from mudline.core.errors import InputError
from mudline.formats.files.yaml_file import read_yaml

GEDSER = [0.417, 0.622, 0.704, 0.821, 1.072, 1.270, 1.392, 1.658, 1.967, 2.234]


def test_gedser_design_values_and_their_use_at_a_site(run, tmp_path):
    results = run("turbulence", out=tmp_path / "out").results
    assert results["bins"]["design_std"] == pytest.approx(GEDSER, abs=6e-4)
    # The paper's own curve is not the least-squares one of its table: that is 12% lower at 3 m/s.
    speeds = np.arange(9.0, 22, 2)
    published = 0.0032 * speeds**2 + 0.0189 * speeds + 0.4326
    assert np.polyval(results["design_polynomial"], speeds) == pytest.approx(published, rel=0.015)
    assert results["iec_std"]["B"][6] == pytest.approx(0.14 * (0.75 * 15 + 5.6))
    assert results["iec_class"] == "C"
    site = Site.model_validate(read_yaml(tmp_path / "out/site-turbulence.yaml")["site"] | {"water_depth": 20})
    assert site.turbulence.std(np.array([1.0, 15, 16, 42])) == pytest.approx(
        [0.417, 1.392, 1.525, 2 * 2.234], rel=2e-3
    )


def test_larsens_formula_at_a_site():
    site = Site.model_validate({"water_depth": 20, "turbulence": {"model": "larsen"}})
    assert site.turbulence.std(np.array([10.0])) / 10 == pytest.approx(0.032 + 0.0234 + 0.03807)


def test_records_drawn_from_the_gedser_bins_give_them_back(run, tmp_path):
    bins = run("turbulence").results["bins"]
    shape, scale, location = (np.array(bins[key]) for key in ("shape", "scale", "location"))
    std = stats.weibull_min.ppf((np.arange(2000)[:, None] + 0.5) / 2000, shape, location, scale).ravel()
    speed = np.tile(bins["wind_speed"], 2000)
    time = pd.date_range("2020", periods=len(std), freq="10min")
    pd.DataFrame({"time": time, "WS (knots)": speed * 3600 / 1852, "TI (%)": 100 * std / speed}).to_csv(
        tmp_path / "mast.csv"
    )
    results = run("turbulence", {"data.file": str(tmp_path / "mast.csv")}).results
    assert results["bins"]["design_std"] == pytest.approx(GEDSER, rel=0.005)


def test_met_mast(run, shared, tmp_path):
    keys = {"data.file": str(shared / "data/metmast/demo_data.csv.gz"), "terrain": "onshore", "bin_width": 1}
    outcome = run("turbulence", keys | {"woehler_exponent": 4}, out=tmp_path / "out")
    bins = outcome.results["bins"]
    at_15 = bins["wind_speed"].index(15)
    assert (bins["records"][at_15], bins["mean_std"][at_15]) == (1933, pytest.approx(1.83267, abs=1e-5))
    assert bins["design_std"] == pytest.approx(bins["measured_design_std"], rel=0.01)
    assert (outcome.results["height"], outcome.results["mean_curve"]["exponent"]) == (80, 1)
    assert any("Spd80mS" in warning for warning in outcome.warnings)


def test_a_file_without_standard_deviations_names_the_variable(run, shared):
    with pytest.raises(InputError, match=r"`columns.wind_std`"):
        run("turbulence", {"data.file": str(shared / "data/hindcast/coastDat2_oneyear.csv")})
