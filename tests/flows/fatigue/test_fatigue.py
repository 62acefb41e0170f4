import numpy as np
import pytest
import xarray

from mudline.configs.overrides import value_at
from mudline.core.errors import InputError
from mudline.core.metocean.record import SEA_STATE
from mudline.core.metocean.synthetic import synthetic_record

PAPERS_CURVE = {"log_a": [11.764, 15.606], "m": [3, 5], "thickness_exponent": 0}
STEEP = {"log_a": 21, "m": 8}
INERTIA_ONLY = {"wind": False, "drag_coefficient": 0, "inertia_coefficient": 2, "diffraction": False}
SAND = {
    "top": 0,
    "bottom": 60,
    "model": "api_sand",
    "loading": "cyclic",
    "effective_unit_weight": 10e3,
    "friction_angle": 36,
}


def write(path, times, rows):
    lines = [",".join(map(str, [time, *row])) for time, row in zip(times, rows, strict=True)]
    path.write_text("\n".join(["time," + ",".join(SEA_STATE), *lines, ""]))
    site = {"water_depth": 20, "metocean": {"file": str(path), "wind_height": 90}}
    return {"study": "fatigue", "turbine": "nrel-5mw", "site": site, "sn_curve": PAPERS_CURVE}


@pytest.fixture
def constant(tmp_path):
    def study(wind_speed=10, wind_direction=270, hs=4, tp=9, wave_direction=270):
        times = np.datetime64("2001-01-01T00:00") + np.arange(8) * np.timedelta64(3, "h")
        return write(tmp_path / "sea.csv", times, [(wind_speed, wind_direction, hs, tp, wave_direction)] * 8)

    return study


@pytest.fixture
def varied(tmp_path):
    """A row every five days of three years, less the last few."""
    record = synthetic_record(years=3).select(slice(0, None, 40))

    def study(short_by=0):
        rows = record.select(slice(0, len(record) - short_by))
        return write(tmp_path / "site.csv", rows.time, np.column_stack([rows[name] for name in SEA_STATE]))

    return study


def computed(outcome):
    return outcome.run["tasks"] - outcome.run["cached"]


@pytest.mark.parametrize(
    "options",
    [{}, {"estimator": "dirlik"}, {"estimator": "tovo-benasciutti"}, {"method": "rainflow", "seeds": 10}],
)
def test_closed_form_damage_of_a_rigid_pile(run, constant, rigid_turbine, options):
    study = constant(wind_direction=37, wave_direction=37) | {"turbine": rigid_turbine, "loads": INERTIA_ONLY}
    for found in run(study | options).results["sea_states"].values():
        assert found["damage"] == pytest.approx(0.0117, rel=0.1)
        assert found["damage"] == pytest.approx(found["damage_fore_aft"], rel=0.01)
        assert found["bearing_deg"] == pytest.approx(37, abs=1)


def test_waves_across_the_wind_do_no_fore_aft_damage(run, constant, rigid_turbine):
    study = {"turbine": rigid_turbine, "loads": INERTIA_ONLY, "sea_states": "hindcast"}
    aligned = run(constant() | study).results
    across = run(constant(wave_direction=0) | study).results
    assert across["damage"] == pytest.approx(aligned["damage"], rel=1e-3)
    assert across["damage_fore_aft"] < 1e-12


def test_every_set_describes_a_constant_sea_alike(run, constant):
    sets = ["hindcast", "scatter", "lumped", "equivalent"]
    found = run(constant(wind_speed=25) | {"sea_states": sets}).results["sea_states"]
    assert [found[name]["count"] for name in sets] == [8, 1, 1, 1]
    assert [found[name]["damage_error"] for name in sets] == pytest.approx([0] * 4, abs=0.002)


@pytest.mark.parametrize("method", ["spectral", "rainflow"])
def test_calm_and_still_weather(run, constant, tmp_path, method):
    options = {"method": method, "seeds": 1, "sea_states": ["hindcast", "scatter", "lumped", "equivalent"]}
    assert run(constant(hs=0) | options).results["damage"] > 0
    assert run(constant(wind_speed=0) | options).results["damage_idling"] > 0
    nothing = run(constant(wind_speed=0, hs=0) | options, out=tmp_path / "out")
    assert (nothing.results["damage"], nothing.results["beta"], nothing.results["pf"]) == (0, None, 0)
    assert any("no damage" in warning for warning in nothing.warnings)


def test_damage_scales_with_life_concentration_and_thickness(run, varied):
    study = varied() | {"sn_curve": {"log_a": 12, "m": 3, "thickness_exponent": 0}, "sea_states": "hindcast"}
    base = run(study).results["damage"]
    assert run(study, {"years": 30}).results["damage"] == pytest.approx(1.5 * base)
    assert run(study, {"stress_concentration": 1.2}).results["damage"] == pytest.approx(1.2**3 * base)
    thick = run(study, {"sn_curve.thickness_exponent": 0.2, "design_fatigue_factor": 3}).results
    assert thick["utilisation"] == pytest.approx(3 * (60 / 25) ** 0.6 * base)


def test_downtime_mixes_production_and_idling(run, constant):
    study = constant(wind_speed=5, hs=2, tp=4.5) | {"sea_states": "hindcast"}
    study["site"]["turbulence"] = 0
    idle, mixed, producing = (run(study, {"availability": a}).results["damage_fore_aft"] for a in (0, 0.9, 1))
    assert idle > 2 * producing
    assert mixed == pytest.approx(0.1 * idle + 0.9 * producing, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "warns"),
    [({}, False), ({"sn_curve": STEEP}, True), ({"sn_curve": STEEP, "estimator": "dirlik"}, False)],
)
def test_a_slope_that_the_estimator_was_not_fitted_for_warns(run, constant, changes, warns):
    outcome = run(constant() | {"sea_states": "hindcast"} | changes)
    assert any("slopes of 3 to 5" in warning for warning in outcome.warnings) == warns


@pytest.mark.parametrize(("speed", "factor"), [(10.2, 1.1), (8, 1), (18, 1)])  # at 90 m, below the hub
def test_the_factor_near_rated_wind_can_be_switched_off(run, constant, speed, factor):
    study = constant(wind_speed=speed) | {"turbine": "iea-15mw", "sea_states": "hindcast", "availability": 1}
    study |= {"sn_curve": {"log_a": [12], "m": [3]}, "yaw_errors": [0], "loads": {"waves": False}}
    covered, bare = (run(study, {"loads.fatigue_factors": on}).results for on in (True, False))
    assert covered["damage_fore_aft"] / bare["damage_fore_aft"] == pytest.approx(factor**3, rel=0.005)


@pytest.mark.parametrize("turbine", ["nrel-5mw", "iea-15mw"])
def test_spectral_and_rainflow_agree(run, varied, turbine):
    study = varied() | {"turbine": turbine, "sea_states": "hindcast", "seeds": 1}
    spectral, counted = (run(study, {"method": method}).results for method in ("spectral", "rainflow"))
    for key in ("damage", "damage_fore_aft"):
        assert counted[key] == pytest.approx(spectral[key], rel=0.15)


@pytest.mark.parametrize("method", ["spectral", "rainflow"])
def test_damage_does_not_depend_on_the_blocks(run, tmp_path, method):
    times = np.datetime64("2001-12-31T12:00") + np.arange(8) * np.timedelta64(3, "h")
    rows = [(4 + 3 * n, 200, 0.5 + n / 2, 5 + n / 2, 180 + 10 * n) for n in range(8)]

    def fore_aft(part):
        options = {"method": method, "seeds": 1, "sea_states": "hindcast"}
        return run(write(tmp_path / "part.csv", times[part], rows[part]) | options).results["damage_fore_aft"]

    assert 8 * fore_aft(slice(8)) == pytest.approx(
        3 * fore_aft(slice(3)) + 5 * fore_aft(slice(3, 8)), rel=1e-5
    )


def test_only_what_changed_is_computed(run, varied):
    study = varied(short_by=1) | {"sea_states": "hindcast"}
    first = run(study)
    assert computed(run(study)) == 0
    for change in (
        {"sn_curve": "dnv-e-air"},
        {"stress_concentration": 1.3},
        {"target_beta": 3},
        {"years": 25},
        {"welds": {}},
        {"welds": {"spacing": 2, "attachments": [{"z": 1.3, "bearing": 40}]}},
        {"welds": {}, "corrosion": {"rate": 0.0004}, "driving_damage": 0.05},
    ):
        assert computed(run(study, change)) <= 3  # β of the mudline, of all places, and of the weakest
    longer = run(varied() | {"sea_states": "hindcast"})
    assert computed(longer) == 5  # those three, the file and its last year
    assert longer.results["damage"] != first.results["damage"]


def test_a_weak_tower_fails_the_verdict_though_the_mudline_passes(run, varied, tmp_path):
    thin = {"turbine.structure.stations.2.thickness": 0.021, "sea_states": "lumped"}
    found = run(varied(), thin, out=tmp_path / "out")
    section = found.results["worst_section"]
    assert section["z"] == pytest.approx(10) and section["damage"] < 1
    assert section["beta"] < 3.7 < found.results["beta"]
    assert found.results["verdict"]["passed"] is False


def test_depth_and_wall_can_be_swept(run, varied):
    sweep = {"site.water_depth": [12, 30], "turbine.structure.pile_thickness": [0.05, 0.08]}
    cases = run(varied() | {"sea_states": "hindcast", "sweep": sweep}).results["cases"]
    damage, steel = (
        np.reshape([case["results"][key] for case in cases], (2, 2)) for key in ("damage", "steel_mass")
    )
    assert (damage[1] > damage[0]).all() and (damage[:, 0] > damage[:, 1]).all()
    assert steel[0, 1] - steel[0, 0] == pytest.approx(8500 * 22 * np.pi * (0.08 * 5.92 - 0.05 * 5.95))


def test_damage_is_smooth_where_the_frequency_grid_passes_the_3p_peak(run, constant):
    sweep = {"site.water_depth": {"from": 20.8, "to": 21.6, "step": 0.2}}
    cases = run(constant() | {"sea_states": "hindcast", "sweep": sweep}).results["cases"]
    slopes = np.diff(np.log([case["results"]["damage"] for case in cases]))
    assert slopes == pytest.approx(slopes.mean(), rel=0.02)


def test_stress_uncertainty_against_the_lognormal_form(run, varied):
    curve = {"log_a": 15.606, "m": 5, "thickness_exponent": 0}
    found = run(varied() | {"sn_curve": curve, "stress_uncertainty": 0.1, "sea_states": "lumped"}).results
    miner, stress = np.log(1.09), np.log(1.01)
    mean = -miner / 2 + 2.5 * stress - np.log(found["damage"] * 10**-0.4)
    assert found["beta"] == pytest.approx(
        mean / np.sqrt(miner + 25 * stress + (0.2 * np.log(10)) ** 2), abs=1e-4
    )


@pytest.mark.parametrize("method", ["spectral", "rainflow"])
def test_an_uncertain_load_against_the_same_uncertainty_in_the_stress(run, constant, rigid_turbine, method):
    study = constant() | {
        "turbine": rigid_turbine,
        "loads": INERTIA_ONLY,
        "sea_states": "hindcast",
        "method": method,
        "seeds": 2,
    }
    loads = run(
        study, {"uncertain": {"loads.inertia_coefficient": {"distribution": "lognormal", "cov": 0.1}}}
    ).results
    stress = run(study, {"stress_uncertainty": 0.1}).results
    assert loads["beta"] == pytest.approx(stress["beta"], abs=0.005)
    assert loads["beta_annual"] == pytest.approx(stress["beta_annual"], abs=0.005)
    assert loads["target_year"] == pytest.approx(stress["target_year"], rel=0.01)


def test_a_path_into_the_curve_replaces_its_own_variable(run, constant):
    study = constant() | {"sea_states": "hindcast"}
    named = run(study, {"uncertain": {"sn_curve.log_a.1": {"mean": 16.106, "std": 0.25}}}).results
    assert named["beta"] == pytest.approx(run(study).results["beta"])
    assert list(named["importance"]) == ["log_c1", "sn_curve.log_a.1", "miner_limit"]
    with pytest.raises(InputError, match="drag_coefficient"):
        run(study, {"uncertain": {"loads.drag_coeficient": {"std": 0.1}}})


def test_a_pile_foundation_can_be_swept_and_uncertain(run, constant):
    foundation = {"model": "pile", "penetration": 30, "soil": [SAND]}
    study = constant(hs=2, tp=6) | {
        "turbine": {"base": "nrel-5mw", "foundation": foundation},
        "sea_states": "lumped",
    }
    short, long = (
        case["results"]
        for case in run(study, {"sweep": {"turbine.foundation.penetration": [20, 35]}}).results["cases"]
    )
    assert short["frequencies"][0] < long["frequencies"][0] < 0.26
    assert long["steel_mass"] - short["steel_mass"] == pytest.approx(8500 * 15 * np.pi * 0.06 * 5.94)
    path = "turbine.foundation.soil.0.friction_angle"
    uncertain = run(study, {"uncertain": {path: {"distribution": "lognormal", "cov": 0.06}}}).results
    assert uncertain["design_point"][path] < 36 and uncertain["importance"][path] > 1e-3
    assert uncertain["beta"] < run(study).results["beta"]


def test_the_integrated_example_needs_fewer_calls_than_the_paper(run):
    found = run("fatigue-integrated")
    results = found.results
    assert len(results["design_point"]) == len(results["partial_factors"]) == 7
    assert results["calls"] < 219 / 3
    assert max(results["importance"], key=results["importance"].get) == "log_c2"
    assert results["beta_sorm"] == pytest.approx(results["beta_form"], abs=0.1)
    cases = run("fatigue-campaigns").results["cases"]
    every, a, b = (case["results"]["beta"] for case in cases)
    assert every == pytest.approx(results["beta"], abs=1e-3)
    assert every == pytest.approx(a, abs=1e-3) and a < b  # 2b leaves out the soil, and 2a nothing of weight


def test_the_sizing_example_saves_steel(run):
    found = run("fatigue-sizing", {"site.metocean.synthetic.years": 1}).results
    wall = found["solution"]
    assert found["least_reliable"]["beta_annual"] == pytest.approx(3.3, abs=1e-3)
    assert found["steel_saved_tonnes"] == pytest.approx(8.5 * 30 * np.pi * (0.06 * 5.94 - wall * (6 - wall)))


def test_the_example_and_its_report(run, tmp_path):
    outcome = run("fatigue", out=tmp_path / "out")
    sets = outcome.results["sea_states"]
    assert (sets["hindcast"]["count"], sets["hindcast"]["load_cases"], sets["lumped"]["count"]) == (
        58_440,
        175_320,
        12,
    )
    assert abs(sets["scatter"]["damage_error"]) < 0.03
    assert "synthetic" in outcome.warnings[0]
    assert [check["name"] for check in outcome.results["verdict"]["checks"]] == [
        "fatigue_damage",
        "beta_annual",
    ]
    arrays = xarray.open_zarr(tmp_path / "out" / "results.zarr", consolidated=False).sel(set="hindcast")
    for found in (arrays.damage_by_wind.sum(), arrays.damage_by_bearing.max(), arrays.damage_by_height[0]):
        assert float(found) == pytest.approx(outcome.results["damage"], rel=2e-3)
    assert float(arrays.beta_cumulative[-1]) == pytest.approx(outcome.results["beta"], abs=1e-4)
    page = (tmp_path / "out" / "report.html").read_text()
    assert page.index("Passes: ") < page.index("side by side") < page.index("partial safety factors")


def test_the_real_hindcast(run, shared):
    site = {"water_depth": 30, "metocean": {"file": str(shared / "data/hindcast/NORA_test.txt.gz")}}
    sets = ["hindcast", "scatter", "lumped", "equivalent"]
    found = run({"study": "fatigue", "turbine": "iea-15mw", "site": site, "sea_states": sets}).results
    assert [found["sea_states"][name]["count"] for name in ("hindcast", "lumped", "equivalent")] == [
        64_280,
        12,
        12,
    ]
    for name in ("scatter", "equivalent"):
        for key in ("damage", "damage_fore_aft"):
            assert value_at(found, f"sea_states.{name}.{key}") == pytest.approx(found[key], rel=0.05)


def test_a_scatter_table_without_wind(run, shared):
    metocean = {"file": str(shared / "data/scatter/Hs_Tp_scatter.csv")}
    study = {"study": "fatigue", "turbine": "nrel-5mw", "site": {"water_depth": 30, "metocean": metocean}}
    with pytest.raises(InputError, match="wind_speed"):
        run(study)
    waves = run(study, {"loads.wind": False}).results["sea_states"]
    assert waves["scatter"]["damage"] == pytest.approx(waves["hindcast"]["damage"], rel=0.01)
    derived = {"site.metocean.derive": {"wind_speed": "6 * hs ** 0.7"}, "site.metocean.wind_height": 90}
    sets = run(study, derived).results["sea_states"]
    assert sets["scatter"]["damage"] == pytest.approx(sets["hindcast"]["damage"], rel=0.01)
    assert sets["hindcast"]["damage_idling"] < sets["hindcast"]["damage"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"site.metocean.file": "absent.csv"}, "absent.csv"),
        ({"availibility": 0.9}, "Did you mean `availability`"),
        ({"turbine.structure.stations.0.thickness": -0.06}, "thickness.*greater than 0"),
        ({"turbine": None}, "`turbine` is missing"),
        ({"sea_states": ["lumped", "lumped"]}, "twice"),
    ],
)
def test_bad_input_is_explained(run, constant, change, message):
    with pytest.raises(InputError, match=message):
        run(constant(), change)


def test_an_empty_column_is_named(run, constant):
    with pytest.raises(InputError, match="hs"):
        run(constant(hs=""))
