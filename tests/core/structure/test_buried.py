import numpy as np
import pytest
from scipy.integrate import solve_bvp

from mudline.configs.loads import Loads
from mudline.configs.turbine import Turbine
from mudline.core.loads.time_domain import build_model
from mudline.core.loads.transfer import HUB_FORCE, WAVE_INERTIA, LoadModel, transfer_functions
from mudline.core.loads.waves import Morison
from mudline.core.risk.capacity import checked_heights
from mudline.core.structure import GRAVITY, bending_modes, second_moment

SPRING = 2e8
DEPTHS = np.array([0, 2, 5, 9, 14, 20, 26.0])


def turbine(**structure):
    walls = [(-50, 0.03), (-32, 0.03), (-32, 0.08), (-20, 0.08), (-20, 0.06), (10, 0.06), (87.6, 0.02)]
    soil = [{"top": 0, "bottom": 40, "model": "linear", "lateral_stiffness": SPRING}]
    return Turbine.model_validate(
        {
            "base": "nrel-5mw",
            "structure": {"stations": [{"z": z, "diameter": 6, "thickness": t} for z, t in walls]}
            | structure,
            "foundation": {"model": "pile", "penetration": 30, "soil": soil},
        }
    )


def whole_beam(structure, frequency):
    """Moments at DEPTHS for a unit harmonic force at the hub: the beam's equation from toe to top."""
    square, arm = (2 * np.pi * frequency) ** 2, structure.hub_height - structure.z[-1]
    mass_arm, edges = arm + structure.top_mass_offset, np.array([-50, -32, -20, 0, 10, 87.6])
    grid = np.linspace(-20, 87.6, 200)
    weight = structure.axial_force(grid)
    scale = np.array([1e-7, 1e-9, 100, 1])[:, None]

    def slopes(x, y):
        rows = []
        for piece, (deflection, slope, moment, shear) in enumerate(y.reshape(5, 4, -1) * scale):
            length = edges[piece + 1] - edges[piece]
            z = edges[piece] + length * np.clip(x, 1e-9, 1 - 1e-9)
            diameter, wall = structure.section(z)
            mass = 8500 * np.pi * wall * (diameter - wall) + (z < 0) * 1025 * np.pi / 4 * diameter**2
            load = np.where(z < -20, -SPRING, square * mass) * deflection
            leaning = np.interp(z, grid, weight, left=0) * slope
            bending = moment / (210e9 * second_moment(diameter, wall))
            rows.append(length * np.array([slope, bending, -shear - leaning, -load]) / scale)
        return np.vstack(rows)

    def ends(low, high):
        deflection, slope, moment, shear = high[-4:] * scale[:, 0]
        inertia = square * structure.top_mass * (deflection + mass_arm * slope)
        tilt = (square * structure.top_inertia[0] + GRAVITY * structure.top_mass * mass_arm) * slope
        top = [(moment - arm - inertia * mass_arm - tilt) / 100, shear - 1 - inertia]
        return np.r_[low[2:4], high[:-4] - low[4:], top]

    solved = solve_bvp(slopes, ends, np.linspace(0, 1, 30), np.zeros((20, 30)), tol=1e-5)
    assert solved.success
    z = -20 - DEPTHS
    piece = np.searchsorted(edges, z) - 1
    return 100 * solved.sol((z - edges[piece]) / np.diff(edges)[piece])[4 * piece + 2, np.arange(len(z))]


@pytest.mark.parametrize("frequency", [1e-6, 0.12, 0.5])
def test_buried_moments_are_those_of_one_beam_on_distributed_springs(frequency):
    structure = turbine(damping=1e-4).build_structure(20)
    model = LoadModel(structure, Morison())
    found = transfer_functions(model, model.modes(), np.array([frequency]), -20 - DEPTHS)
    assert found.fore_aft[HUB_FORCE, :-1, 0].real == pytest.approx(whole_beam(structure, frequency), rel=0.01)


def test_the_time_domain_model_has_the_same_buried_moments_and_their_slope_as_shear():
    structure = turbine().build_structure(20)
    z = np.r_[-20 - DEPTHS, -29.5, -28.5, -50]
    model = build_model(LoadModel(structure, Morison()), z, stretching=False, second_order=False)
    moment, shear = model.static[0, :-1, len(model.levels) - 1].reshape(2, -1)
    assert moment[:7] == pytest.approx(whole_beam(structure, 0), rel=0.01)
    assert shear[3] == pytest.approx(moment[7] - moment[8], rel=0.01)
    assert [moment[-1], shear[-1]] == pytest.approx([0, 0], abs=1e-6)


def test_the_buried_cans_have_their_own_walls_weight_and_mass():
    built, structure = turbine(), turbine().build_structure(20)
    assert structure.section(np.array([-20, -21, -32, -50]))[1] == pytest.approx([0.06, 0.08, 0.03, 0.03])
    buried = np.pi * (18 * 0.03 * 5.97 + 12 * 0.08 * 5.92)
    assert np.diff(structure.axial_force(np.array([-20.0, -50]))) == pytest.approx(GRAVITY * 8500 * buried)
    masses = built.masses(20)
    assert masses.pile == pytest.approx(7850 * (buried + np.pi * 30 * 0.06 * 5.94))
    assert masses.pile + masses.tower + masses.outfitting == pytest.approx(structure.steel_mass)


def test_storms_check_the_buried_pile_with_the_monopile():
    heights = checked_heights(turbine().build_structure(20), 10)["monopile"]
    assert heights[0] == pytest.approx(-20)
    assert -32 in heights and heights.min() == -47


def test_marine_growth_adds_its_ring_to_the_mass_and_to_the_waves_load():
    grown, clean = (turbine(marine_growth=each).build_structure(20) for each in ({"thickness": 0.15}, None))
    ring, none = np.pi / 4 * (6.3**2 - 6**2), np.empty(0)
    added = grown.masses(none)[2].sum() - clean.masses(none)[2].sum()
    assert added == pytest.approx(ring * (1325 * 22 + 1025 * 20))
    assert grown.drag_width(np.array([-5.0])) * Loads().drag_coefficient == pytest.approx(1.05 * 6.3)
    models = [LoadModel(each, Morison(diffraction=False)) for each in (grown, clean)]
    slow = [transfer_functions(m, m.modes(), np.array([0.002]), np.array([-20.0])) for m in models]
    wide, narrow = (abs(each.fore_aft[WAVE_INERTIA, 0, 0]) for each in slow)
    assert wide / narrow == pytest.approx((6.3 / 6) ** 2, rel=1e-3)


def test_high_water_wets_more_of_the_same_structure():
    structure = turbine().build_structure(20)
    high, z = structure.at_water_level(3), np.array([-40.0, -20, 30])
    assert high.water_depth == 23
    assert high.axial_force(z - 3) == pytest.approx(structure.axial_force(z))
    assert bending_modes(high).frequencies[1] < bending_modes(structure).frequencies[1]
