import copy

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from mudline.configs.overrides import with_value
from mudline.configs.turbine import Turbine
from mudline.core.errors import InputError
from mudline.core.structure import bending_modes
from mudline.formats.files.yaml_file import read_yaml
from mudline.formats.windio import is_windio, turbine_from_windio

BLADE = {"grid": [0, 1], "values": [0, 68]}
WINDIO_2_MASSES = {
    "blade": {
        "reference_axis": {"z": BLADE},
        "structure": {"elastic_properties": {"inertia_matrix": {"grid": [0, 1], "mass": [300, 300]}}},
    },
    "hub": {"diameter": 4, "elastic_properties": {"mass": 50e3}},
    "drivetrain": {
        "outer_shape": {"overhang": 5},
        "elastic_properties": {"mass": 200e3, "location": [2, 0, 1]},
    },
    "yaw": {"elastic_properties": {"mass": 10e3}},
}


@pytest.fixture(scope="module")
def iea(shared):
    return read_yaml(shared / "data/turbines/iea15mw/IEA-15-240-RWT.yaml")


@pytest.fixture(scope="module")
def small(shared):
    return read_yaml(shared / "data/turbines/nrel5mw/nrel5mw_monopile.yaml")


def convert(data):
    block, warnings = turbine_from_windio(data, "turbine.yaml")
    return Turbine.model_validate(block), " ".join(warnings)


def test_iea_15_mw_has_the_published_masses(iea):
    turbine, warnings = convert(iea)
    whole = turbine.build_structure(75)
    z, lengths = whole.quadrature(np.array([]))
    diameter, thickness = whole.section(z)
    steel = whole.density * np.pi * thickness * (diameter - thickness) * lengths
    assert steel[z > 15].sum() == pytest.approx(853.46e3, rel=1e-5)
    assert steel[z < 15].sum() + whole.point_masses[0, 1] == pytest.approx(1309.95e3, rel=1e-5)
    assert turbine.rotor.mass == pytest.approx(943.65e3)
    assert "mass" in warnings
    assert "taken from the bundled iea-15mw" in warnings


def test_iea_15_mw_has_its_geometry_and_frequency(iea):
    turbine, _ = convert(iea)
    stations = turbine.structure.stations
    assert (stations[0].z, turbine.structure.pile_top, stations[-1].z) == (-75, 15, 144.386)
    assert (stations[0].diameter, stations[-1].diameter) == (10, 6.5)
    assert [station.thickness for station in stations if station.z == 28] == [0.039496, 0.036456]
    assert (turbine.rotor.min_rpm, turbine.rotor.max_rpm) == pytest.approx((5, 7.5), rel=1e-3)
    modes = [
        bending_modes(t.build_structure(30), "fore_aft")
        for t in (turbine, Turbine.model_validate("iea-15mw"))
    ]
    assert modes[0].frequencies == pytest.approx(modes[1].frequencies, rel=1e-4)


def test_windio_2_with_a_tower_that_starts_inside_its_pile(small):
    turbine, warnings = convert(small)
    assert is_windio(small)
    assert not is_windio(turbine.model_dump())
    diameter, thickness = turbine.build_structure(30).section(np.array([5, 43.8]))
    assert (diameter.tolist(), thickness.tolist()) == ([8, 4.935], [0.055, 0.0222])
    assert turbine.structure.density == pytest.approx(7800 * 1.07)
    assert "starts at z = 0 m" in warnings
    assert "clamped" in warnings


def test_an_unknown_rotor_needs_its_mass(small):
    block, warnings = turbine_from_windio(with_value(small, "assembly.rotor_diameter", 140), "turbine.yaml")
    assert any("`turbine.rotor.mass`" in warning for warning in warnings)
    with pytest.raises(ValidationError, match=r"rotor\.mass"):
        Turbine.model_validate(block)


def test_windio_2_masses_are_summed(small):
    data = with_value(small, "assembly.rotor_diameter", 0) | {"control": {"torque": {"VS_maxspd": 11}}}
    turbine, _ = convert(data | {"components": small["components"] | WINDIO_2_MASSES})
    blades = 3 * 300 * 68
    assert (turbine.rotor.diameter, turbine.rotor.max_rpm) == (140, 11)
    assert turbine.rotor.mass == pytest.approx(blades + 260e3)
    inertia = 3 * 300 * (70**3 - 2**3) / 6 + (blades + 50e3) * 5**2 + 200e3 * 2**2
    assert turbine.rotor.inertia == pytest.approx(inertia, rel=1e-5)
    rise = 90 - 87.6974416
    assert turbine.rotor.mass_offset == pytest.approx((200e3 * (1 - rise) - 10e3 * rise) / (blades + 260e3))
    assert turbine.rotor.rated == pytest.approx(11.4 * (126 / 140) ** (2 / 3), rel=0.005)


def test_windio_1_masses_are_summed(iea):
    # The hub and nacelle of the same turbine's windIO 2 file, which windIO 1 leaves to a sizing tool.
    data = with_value(iea, "components.hub.elastic_properties_mb.system_mass", 73758)
    data = with_value(
        data, "components.nacelle.elastic_properties_mb", {"system_mass": 644799, "yaw_mass": 28187}
    )
    turbine, warnings = convert(data)
    assert "summed" in warnings
    assert turbine.rotor.mass == pytest.approx(943.65e3, rel=0.02)


def test_the_overhang_is_a_little_short_of_the_published_one(iea):
    hub = {"system_mass": 69131}
    nacelle = {"system_mass": 644857, "yaw_mass": 28249, "system_center_mass": [-5.125, 0, 4.315]}
    data = with_value(iea, "components.hub.elastic_properties_mb", hub)
    turbine, warnings = convert(with_value(data, "components.nacelle.elastic_properties_mb", nacelle))
    assert "overhang" not in warnings  # not borrowed from the bundled turbine
    # Cone and prebend, which are left out, carry the blades ahead of the apex.
    assert 0.9 * 7.31 < turbine.rotor.overhang < 7.31


@pytest.mark.parametrize(("orientation", "side"), [("Upwind", 1), ("DOWNWIND", -1)])
def test_a_downwind_rotor_hangs_the_other_way_and_gets_a_warning(small, orientation, side):
    data = small | {"components": small["components"] | WINDIO_2_MASSES}
    turbine, warnings = convert(with_value(data, "assembly.rotor_orientation", orientation))
    rotor = 3 * 300 * 68 + 50e3
    assert turbine.rotor.overhang == pytest.approx((side * 5 * rotor - 2 * 200e3) / (rotor + 210e3))
    assert ("shadow" in warnings) == (side < 0)


def test_a_repeated_grid_point_is_a_step(small):
    step = {"grid": [0, 0.5, 0.5, 1], "values": [0.03, 0.03, 0.02, 0.02]}
    turbine, _ = convert(with_value(small, "components.tower.structure.layers.0.thickness", step))
    assert [s.thickness for s in turbine.structure.stations if s.z == 43.8] == [0.03, 0.02]


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("components.monopile", None, "no `components.monopile`"),
        ("assembly.hub_height", None, "`assembly.hub_height` is missing"),
        ("assembly.number_of_blades", 2, "should be 3"),
        ("materials.0.name", "oak", "not among `materials`"),
        ("materials.0.E", "stiff", "`materials.0.E` should be a number"),
        ("components.tower.reference_axis.z.values", [20, 50, 87], "should start at the pile's top"),
        ("components.tower.outer_shape.outer_diameter.values", [6, 4], "as many `values`"),
    ],
)
def test_refusals_name_the_file_and_key(small, path, value, message):
    with pytest.raises(InputError, match=f"turbine.yaml.*{message}"):
        convert(with_value(small, path, value))


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck))
@given(
    choices=st.data(),
    value=st.sampled_from([None, "x", -1, 0, 1e308, True, [], {}, [[]], [1, "a"], {"grid": 1}]),
)
def test_any_changed_value_is_read_or_refused(small, choices, value):
    data = node = copy.deepcopy(small | {"components": small["components"] | WINDIO_2_MASSES})
    while True:
        key = choices.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or choices.draw(st.integers(0, 5)) == 5:
            break
        node = node[key]
    node[key] = value
    try:
        assert convert(data)[0].structure.stations
    except InputError as refusal:
        assert "turbine" in str(refusal).lower()
    except ValidationError as refusal:
        assert all(error["type"] != "extra_forbidden" for error in refusal.errors())  # no key of our making


def test_the_blade_gives_the_published_table_and_the_file_its_controller(iea):
    read, bundled = convert(iea)[0].rotor, Turbine.model_validate("iea-15mw").rotor
    assert (read.controller.pitch_frequency, read.controller.pitch_rate_deg, read.shaft_tilt_deg) == (
        0.2,
        2,
        6,
    )
    assert not isinstance(read.performance, str)
    points = np.array([[6, 8, 10.5, 14, 20], [0.52, 0.6, 0.78, 0.79, 0.79], np.radians([1, 0, 0, 10, 18])])
    ours, theirs = (each.build().drive.air for each in (read, bundled))
    assert ours.loads(*points) == pytest.approx(theirs.loads(*points), rel=0.06)
    assert ours.slopes(*points)[0] == pytest.approx(theirs.slopes(*points)[0], rel=0.06)


def test_another_rotor_is_rated_by_its_own_blade(iea):
    data = with_value(iea, "assembly.rated_power", 12e6)
    block, _ = turbine_from_windio(data, "turbine.yaml")
    rotor = Turbine.model_validate(with_value(block, "rotor.mass", 9e5)).rotor
    assert not rotor.generic_parts
    control = rotor.build().drive.control
    assert control.rated_torque * control.rated_speed == pytest.approx(12e6 / 0.955, rel=0.03)
