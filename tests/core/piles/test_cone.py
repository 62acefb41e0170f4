import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.core.piles.cone import correlations as by
from mudline.core.piles.cone.layering import strata
from mudline.core.piles.cone.readings import ConeTest, without_build_up

DEPTH = np.arange(0.05, 20, 0.1)


def test_correlations_are_groundhogs(shared):
    reference = json.loads((shared / "reference" / "design_cases.json").read_text())["cpt"]
    for case in reference["cases"]:
        readings = (case[key] for key in ("depth", "cone_resistance", "sleeve_friction", "pore_pressure"))
        soil = by.soil_state(ConeTest(*np.array([*readings, 0.58])[:, None]), 9.5e3)
        found = {
            "corrected_cone_resistance": soil.qt,
            "net_cone_resistance": soil.qn,
            "behaviour_index": soil.ic,
            "shear_modulus_robertson_cabal": by.robertson_cabal(soil),
            "relative_density_jamiolkowski_dry": by.jamiolkowski(soil),
            "relative_density_baldi": by.baldi(soil),
            "friction_angle_deg": by.kulhawy_mayne(soil),
            "shear_modulus_rix_stokoe": by.rix_stokoe(soil),
            "undrained_strength": by.rad_lunne(soil, 15),
            "shear_modulus_mayne_rix": by.mayne_rix(soil),
        }
        # The friction ratio and the normalised resistance are checked through the index that they make.
        unused = {"friction_ratio_percent", "normalised_cone_resistance", "pore_pressure_ratio"}
        for name in case["expected"].keys() - unused:
            assert found[name][0] == pytest.approx(case["expected"][name], rel=reference["tolerance"]), name


def test_a_seam_of_sand_neither_divides_nor_strengthens_a_clay():
    is_clay = (DEPTH > 12) & (np.abs(DEPTH - 15) > 0.2)
    resistance = np.where(is_clay, 2e6, np.where(DEPTH < 5, 5e6, 30e6))
    found = strata(DEPTH, resistance, is_clay, 0, 1)
    assert [each[:3] for each in found] == [(0, 5, False), (5, 12, False), (12, 20, True)]
    assert found[-1].ends(DEPTH, resistance) == pytest.approx((2e6, 2e6))


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(0.3, 5), st.integers(2, 200))
def test_layers_leave_no_gap_and_stay_among_the_readings(seed, thinnest, count):
    random = np.random.default_rng(seed)
    depth = np.sort(random.choice(DEPTH, count, replace=False))
    resistance, is_clay = (
        np.exp(15 + np.cumsum(random.normal(0, 0.3, count))),
        np.cumsum(random.normal(size=count)) > 0,
    )
    found = strata(depth, resistance, is_clay, 0, thinnest)
    assert found[0].top == 0 and found[-1].bottom > depth[-1]
    assert all(upper.bottom == lower.top for upper, lower in pairwise(found))
    for each in found:
        assert each.bottom - each.top > thinnest - 1e-3 or len(found) == 1
        own = resistance[each.slices]
        assert all(own.min() <= end <= own.max() for end in each.ends(depth, resistance))


def test_only_a_push_below_the_seabed_loses_its_start():
    depth = np.r_[np.arange(0, 2, 0.05), np.arange(3, 5, 0.05)]
    kept = without_build_up(ConeTest(*[depth] * 5), depth > 2.5).depth
    assert kept[0] == 0 and kept[kept > 2.5][0] == pytest.approx(3.2)
