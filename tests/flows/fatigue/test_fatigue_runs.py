import shutil

import numpy as np
import pytest
import rainflow as peer
import xarray as xr
from scipy import stats

from mudline.core.errors import InputError
from mudline.flows.intake.checking import check
from mudline.flows.intake.loading import load_study
from mudline.formats.simulator.read import read_channels

CURVE = {"log_a": [11.764, 15.606], "m": [3, 5], "thickness_exponent": 0}
MODULUS = np.pi / 32 * (6**4 - 5.88**4) / 6
LIFETIME = 20 * 365.25 * 86400
OC3 = "data/openfast/5MW_OC3Mnpl_DLL_WTurb_WavesIrr/5MW_OC3Mnpl_DLL_WTurb_WavesIrr.outb"


def write_run(path, stress_range, angle=0.0, start_up=0.0):
    """600 s of a cosine of 4 s whose stress range is in MPa, after a start-up that is ten times as rough."""
    time = np.arange(0, start_up + 600.1, 0.5)
    moment = stress_range * 1e3 * MODULUS / 2 * np.cos(np.pi / 2 * (time - start_up))
    moment *= np.where(time < start_up, 10, 1)
    columns = [time, moment * np.cos(np.radians(angle)), moment * np.sin(np.radians(angle))]
    header = "time [s],fore_aft [kN m],side_side [kN m]"
    np.savetxt(path, np.transpose(columns), delimiter=",", header=header, comments="")


def study(folder, table, **runs):
    (folder / "runs.csv").write_text(table)
    runs = {"file": str(folder / "runs.csv"), "diameter": 6, "thickness": 0.06, "start_up": 0} | runs
    return {"study": "fatigue", "sn_curve": CURVE, "runs": runs}


def test_steady_cycles_give_miners_sum_and_the_equivalent_load(run, tmp_path):
    write_run(tmp_path / "calm.csv", 10, start_up=30)
    write_run(tmp_path / "storm.csv", 120, start_up=30)
    found = run(study(tmp_path, "file,probability\ncalm.csv,0.9999\nstorm.csv,0.0001\n", start_up=30))
    cycles = LIFETIME / 4 * np.array([0.9999, 0.0001])
    damage = cycles @ [10**5 / 10**15.606, 120**3 / 10**11.764]
    assert found.results["damage"] == pytest.approx(damage, rel=0.005)
    assert found.results["sea_states"]["runs"]["count"] == 2
    equivalent = 1e6 * MODULUS * (cycles @ np.array([10, 120]) ** 5 / 1e7) ** 0.2
    assert found.results["equivalent_loads"]["fore_aft"]["m5"] == pytest.approx(equivalent, rel=1e-5)
    assert ["stresses as exact" in warning for warning in found.warnings] == [True]


def test_beta_is_the_closed_form_of_one_branch_at_the_worst_angle(run, tmp_path):
    write_run(tmp_path / "a.csv", 20, angle=30)
    results = run(study(tmp_path, "file;probability [%]\na.csv;100\n")).results
    assert results["worst_angle"] == 30
    assert results["damage_fore_aft"] == pytest.approx(results["damage"] * np.cos(np.pi / 6) ** 5, rel=0.005)
    miner = stats.lognorm(np.sqrt(np.log(1.09)), scale=1.09**-0.5)
    margin = np.log(miner.median() / (results["damage"] * 10**-0.5))
    assert results["beta"] == pytest.approx(margin / np.hypot(miner.args[0], 0.25 * np.log(10)), abs=0.005)


def test_openfast_runs_match_the_rainflow_package(run, shared, tmp_path):
    files = [shared / OC3, shared / "data/openfast/fast8-test19/Test19.outb"]
    given = study(
        tmp_path, f"file,probability,wind_speed\n{files[0]},0.4,12\n{files[1]},0.5,13\n", start_up=10
    )
    del given["runs"]["diameter"], given["runs"]["thickness"]
    found = run(given | {"turbine": "nrel-5mw", "site": {"water_depth": 20}}, out=tmp_path / "out")
    damage = 0.0
    for file, probability in zip(files, [0.4, 0.5], strict=True):
        stress = read_channels(file).channel("-ReactMYss", "MN m")[200:] / MODULUS
        for size, count in peer.count_cycles(stress.tolist()):
            life = max(10**11.764 / size**3, 10**15.606 / size**5)
            damage += probability * LIFETIME / 50 * count / life
    assert found.results["damage_fore_aft"] == pytest.approx(damage, rel=0.005)
    assert found.results["damage"] > found.results["damage_fore_aft"]
    assert all(text in " ".join(found.warnings) for text in ("90.0% of the time", "under ten minutes"))
    arrays = xr.open_zarr(tmp_path / "out/results.zarr", consolidated=False)
    assert float(arrays.damage.sum("row").max()) == pytest.approx(found.results["damage"])


def test_equivalent_loads_match_pcrunch(run, shared, tmp_path):
    table = f"file,probability\n{shared / 'data/openfast/other/Test1.outb'},1\n"
    given = study(tmp_path, table, fore_aft="TwrBsMyt", equivalent_cycles=LIFETIME)
    loads = run(given).results["equivalent_loads"]
    # pCrunch 2.1.5, FatigueParams(slope=m).compute_del(channel, 600), in kN m. It bins the ranges, and
    # closes what is left open at the end where we count half cycles.
    assert [load / 1e3 for load in loads["fore_aft"].values()] == pytest.approx(
        [22759, 27295, 31578], rel=0.02
    )
    assert [load / 1e3 for load in loads["side_side"].values()] == pytest.approx([6381, 7554, 8510], rel=0.02)


def test_a_glob_of_seeds_shares_its_rows_probability(run, tmp_path):
    write_run(tmp_path / "seed1.csv", 10)
    write_run(tmp_path / "seed2.csv", 20)
    globbed = run(study(tmp_path, "file,hours_per_year\nseed*.csv,8766\n")).results
    listed = run(study(tmp_path, "file,probability\nseed1.csv,0.5\nseed2.csv,0.5\n")).results
    assert globbed["damage"] == pytest.approx(listed["damage"], rel=1e-5)


def test_bladed_pairs_count_once_and_other_sections_can_govern(run, shared, tmp_path):
    for file in (shared / "data/hawc2-bladed").glob("Bladed*"):
        shutil.copyfile(file, tmp_path / file.name)
    thin = {"z": 20, "fore_aft": "Blade 1 Mx (Root axes) @ 20.2", "diameter": 2, "thickness": 0.02}
    results = run(study(tmp_path, "file,probability\nBladed*,1\n", fore_aft=2, other_sections=[thin])).results
    assert results["sea_states"]["runs"]["count"] == 1
    assert results["damage"] == results["sections"][1]["damage"] > 100 * results["sections"][0]["damage"]


def test_only_a_changed_run_is_counted_again(run, tmp_path, monkeypatch):
    from mudline.tasks.fatigue import run_cycles

    counted, count_around = [], run_cycles.count_around
    monkeypatch.setattr(run_cycles, "count_around", lambda runs: counted.append(1) or count_around(runs))
    write_run(tmp_path / "a.csv", 10)
    given = study(tmp_path, "file,probability\na.csv,1\n")
    first = run(given).results["damage"]
    run(given, {"sn_curve": "dnv-f-air", "runs.thickness": 0.05})
    assert run(study(tmp_path, "file,probability\na.csv,0.5\n")).results["damage"] == pytest.approx(first / 2)
    assert len(counted) == 1
    write_run(tmp_path / "a.csv", 20)
    assert run(given).results["damage"] == pytest.approx(16 * first, rel=0.005)


def test_a_random_wall_lowers_beta(run, tmp_path):
    write_run(tmp_path / "a.csv", 15)
    given = study(tmp_path, "file,probability\na.csv,1\n")
    found = run(given | {"uncertain": {"runs.thickness": {"distribution": "lognormal", "cov": 0.1}}}).results
    assert found["importance"]["runs.thickness"] == pytest.approx(0.49**2 / (0.49**2 + 0.646**2), abs=0.02)
    assert found["beta"] < run(given).results["beta"]


@pytest.mark.parametrize(
    ("table", "runs", "message"),
    [
        ("file,probability\na.csv,60\na.csv,40\n", {}, "add up to 100"),
        ("file,probability\na.csv,-1\n", {}, "line 2: a probability is negative"),
        ("file,wind_speed\na.csv,1\n", {}, "no column `probability`"),
        ("file,probability\nb.csv,1\n", {}, "b.csv: no such file"),
        ("file,probability\na.csv,1\n", {"start_up": 600}, "a.csv lasts 600 s"),
        ("file,probability\na.csv,1\n", {"fore_aft": "fore_at"}, "Did you mean `fore_aft`"),
        ("file,probability\na.csv,1\n", {"side_side": "FORE_AFT"}, "both"),
        ("file,probability\na.csv,1\n", {"diameter": None}, "`diameter` and `thickness`"),
    ],
)
def test_check_refuses_what_is_wrong(tmp_path, table, runs, message):
    write_run(tmp_path / "a.csv", 10)
    with pytest.raises(InputError, match=message):
        check(load_study(study(tmp_path, table, **runs)))


def test_a_served_study_cannot_reach_out_through_its_table(run, tmp_path):
    from mudline.formats.files.paths import confined_to

    write_run(tmp_path / "outside.csv", 10)
    (served := tmp_path / "served").mkdir()
    with confined_to(served), pytest.raises(InputError, match="outside the served folder"):
        run(study(served, "file,probability\n../outside.csv,1\n"))
