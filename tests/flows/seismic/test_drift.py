import numpy as np
import pytest
from scipy.stats import norm


def test_a_record_of_two_states_gives_the_equations_worked_by_hand(run, tmp_path):
    times = np.datetime64("2020-01-01T00") + np.arange(48)
    rows = [f"{time}:00,{11.5 if i % 4 == 0 else 30},270,2,7,270" for i, time in enumerate(times)]
    (path := tmp_path / "site.csv").write_text(
        "time,wind_speed,wind_direction,hs,tp,wave_direction\n" + "\n".join(rows)
    )
    results = run("drift", {"site.metocean": {"file": str(path), "wind_height": 90}}).results
    simple, period = results["fixed_base"]["by_wind_speed"], results["period"]
    wind, hs, tp = 11.5 * period / 90, 2 / 90, 7 / period
    mean = simple["mean"][0] ** 0.785 * wind**0.096 * hs**0.364 * tp**-0.535 * (109.2 / 194.594) ** -0.259
    std = simple["std"][0] ** 0.312 * wind**0.391 * hs**0.787 * tp**-1.282
    share = norm.sf(0.005, mean, std) + norm.cdf(-0.005, mean, std)
    assert results["by_wind_speed"]["mean"] + results["by_wind_speed"]["std"] == pytest.approx([mean, std])
    assert results["unavailability"] == pytest.approx(share / 4)
    assert results["lost_energy_mwh"] == pytest.approx(share / 4 * 8766 * 5, rel=0.005)


def test_the_example_owns_up_to_its_model_and_its_formula(run, tmp_path):
    outcome = run("drift", {"duration": 600}, out=tmp_path / "out")
    shares = [each["unavailability"] for each in outcome.results["limits"]]
    assert 1 > shares[0] > shares[1] > shares[2] == outcome.results["unavailability"] > shares[3] > 0
    counted = outcome.results["fixed_base_counted"]["unavailable_hours"]
    for words in ("unsafe side", f"where {counted:,.1f} are counted", "tp_factor is"):
        assert any(words in warning for warning in outcome.warnings)
    again = run("drift", {"duration": 600, "limit": 0.004}).run
    assert again["cached"] == again["tasks"]
