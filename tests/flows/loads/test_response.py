import pytest
import xarray

from mudline.core.errors import InputError

STUDY = {"study": "response", "turbine": "nrel-5mw", "site": {"water_depth": 20}, "conditions": {"seeds": 1}}


@pytest.mark.parametrize(("hs", "tp", "std"), [(2, 7, 3.723e6), (6, 10, 8.379e6)])
def test_closed_form_of_a_rigid_pile(run, rigid_turbine, hs, tp, std):
    loads = {"wind": False, "drag_coefficient": 0, "inertia_coefficient": 2, "diffraction": False}
    loads["second_order_waves"] = False  # the closed form is for linear waves
    found = run(
        STUDY, {"turbine": rigid_turbine, "loads": loads, "conditions.hs": hs, "conditions.tp": tp}
    ).results
    moment = found["mudline_moment"]
    assert moment["fore_aft"]["std"] == pytest.approx(std, rel=0.002)
    assert 3 * std < moment["fore_aft"]["max"] < 5 * std
    assert moment["fore_aft"]["mean"] == moment["side_side"]["std"] == found["aerodynamic_damping"] == 0


@pytest.mark.parametrize(("wind", "damping"), [(6, 0.041), (11, 0.058), (25, 0.053)])
def test_aerodynamic_damping_by_wind_speed(run, wind, damping):
    found = run(STUDY, {"conditions.wind_speed": wind}).results
    # The reference is for a modal mass of 400 t at 0.277 Hz.
    scale = 400e3 * 0.277 / (found["modal_mass"] * found["frequencies"][0])
    assert scale == pytest.approx(1, abs=0.03)
    assert found["aerodynamic_damping"] == pytest.approx(damping * scale, rel=0.03)
    assert found["rotor_damping"] > found["aerodynamic_damping"]


def test_misaligned_waves_and_an_idling_rotor_meet_little_damping(run):
    def std(changes):
        sea = {"conditions": {"wind_speed": 10, "turbulence_intensity": 0, "hs": 1, "tp": 3.7, "seeds": 1}}
        return {k: v.get("std") for k, v in run(STUDY, sea | changes).results["mudline_moment"].items()}

    aligned = std({})["fore_aft"]
    assert std({"conditions.misalignment": 90})["side_side"] > 2 * aligned
    assert std({"conditions.idling": True})["fore_aft"] > 1.8 * aligned


@pytest.mark.parametrize(("modulus", "band"), [(120e9, "1P"), (330e9, "3P")])
def test_a_frequency_near_the_rotors_is_a_warning(run, modulus, band):
    assert not run(STUDY).warnings
    assert f"rotor's {band} range" in " ".join(
        run(STUDY, {"turbine.structure.youngs_modulus": modulus}).warnings
    )


def test_waves_need_a_period(run):
    with pytest.raises(InputError, match="give `tp`"):
        run(STUDY, {"conditions.hs": 2})


def test_the_example_writes_its_spectra(run, tmp_path):
    found = run("response", {"conditions.seeds": 1}, out=tmp_path / "out").results
    arrays = xarray.open_zarr(tmp_path / "out" / "results.zarr", consolidated=False)
    spectrum = arrays.mudline_spectrum.sel(direction="fore_aft")
    assert float(spectrum.integrate("frequency")) ** 0.5 == pytest.approx(
        found["mudline_moment"]["fore_aft"]["std"], rel=0.01
    )
