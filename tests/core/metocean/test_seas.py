import json
from dataclasses import replace

import numpy as np
import pytest

from mudline.configs.metocean import MetoceanFile
from mudline.core.errors import InputError
from mudline.core.loads.waves import jonswap
from mudline.core.metocean.record import MetoceanRecord
from mudline.core.metocean.seas import SeaModel, heading_shares, share_along
from mudline.formats.metocean.reader import read_record


@pytest.fixture
def cases(shared):
    return json.loads((shared / "reference/design_cases.json").read_text())


def test_spreading_shares_the_variance_as_waveresponse_does(cases):
    for case in cases["spreading"]["cases"]:
        along, across, _ = heading_shares(np.zeros(1), share_along(case["cosine_power"]))
        found = {"variance_share_along": along[0], "variance_share_across": across[0]}
        assert found == pytest.approx(case["expected"], rel=cases["spreading"]["tolerance"])


@pytest.mark.parametrize(("power", "heading"), [(1, 0.4), (2.5, 2.0), (12, -1.1)])
def test_an_oblique_spread_sea_is_the_sum_of_its_directions(power, heading):
    offset = np.linspace(-np.pi / 2, np.pi / 2, 2001)
    cos, sin = np.cos(heading + offset), np.sin(heading + offset)
    summed = np.average([cos**2, sin**2, cos * sin], axis=1, weights=np.cos(offset) ** power)
    assert heading_shares(np.array(heading), share_along(power)) == pytest.approx(summed, abs=1e-5)


def test_two_spectra_of_a_real_hindcast(shared, cases):
    source = MetoceanFile.model_validate({"file": str(shared / "data/hindcast/NORA_test.txt.gz")})
    record = read_record(source, hub_height=150)
    for case in cases["two_seas"]["cases"]:
        one, two = (
            np.sum(
                [jonswap(case["frequency"], each.hs, each.tp) for each in SeaModel(apart).systems(record)],
                axis=0,
            )
            for apart in (False, True)
        )
        found = {
            "mean_density_one_peak": one.mean(),
            "mean_density_two_peaks": two.mean(),
            "ratio_of_mean_density_to_power_2_5": (two**2.5).mean() / (one**2.5).mean(),
        }
        assert found == pytest.approx(case["expected"], rel=cases["two_seas"]["tolerance"])


def test_a_row_whose_parts_are_missing_or_too_small_keeps_its_total_sea():
    ones, nan = np.ones(4), np.nan
    record = MetoceanRecord(
        hours=ones,
        hs=5 * ones,
        tp=9 * ones,
        wave_direction=10 * ones,
        hs_wind_sea=np.array([3, nan, 3, 0]),
        tp_wind_sea=np.array([6, nan, nan, nan]),
        hs_swell=np.array([4, nan, 4, 5]),
        tp_swell=np.array([12, nan, 12, 12]),
        direction_swell=np.array([80, nan, 80, nan]),
    )
    sea, swell = SeaModel(two_spectra=True).systems(record)
    assert (sea.hs.tolist(), swell.hs.tolist()) == ([3, 5, 5, 0], [4, 0, 0, 5])
    assert (sea.tp.tolist(), swell.direction[[0, 3]].tolist()) == ([6, 9, 9, 9], [80, 10])
    with pytest.raises(InputError, match="both wind sea and swell"):
        SeaModel(two_spectra=True).systems(replace(record, tp_swell=None))
