"""windIO as it is published: anchors defined twice, included files, and a tower short of its hub."""

import pytest

from mudline.core.errors import InputError
from mudline.formats.files.paths import confined_to
from mudline.formats.files.yaml_file import read_yaml
from mudline.formats.windio import turbine_from_windio

TUBE = """
    outer_shape_bem:
      reference_axis: &axis {{z: {{grid: [0, 1], values: {}}}}}
      outer_diameter: {{grid: [0, 1], values: [7, 7]}}
    internal_structure_2d_fem:
      reference_axis: *axis
      layers: [{{material: steel, thickness: {{grid: [0, 1], values: [0.05, 0.05]}}}}]
"""


def write(folder, hub=103):
    (folder / "parts").mkdir()
    (folder / "parts/materials.yaml").write_text("- !include steel.yaml\n")
    (folder / "parts/steel.yaml").write_text("{name: steel, E: 205e9, rho: 7850}\n")
    (folder / "t.yaml").write_text(
        f"assembly: {{hub_height: {hub}, rotor_diameter: 160, rated_power: 8e6}}\n"
        "materials: !include parts/materials.yaml\ncomponents:\n  nacelle: "
        "{drivetrain: {distance_tt_hub: 3}}\n"
        f"  tower:{TUBE.format([12, 100])}  monopile:{TUBE.format([-50, 12])}"
    )
    return folder / "t.yaml"


@pytest.mark.parametrize("hub", [103, 120])
def test_anchors_includes_and_the_hubs_place(tmp_path, hub):
    data = read_yaml(write(tmp_path, hub))
    assert data["components"]["monopile"]["internal_structure_2d_fem"]["reference_axis"]["z"]["values"] == [
        -50,
        12,
    ]
    turbine, warnings = turbine_from_windio(data, "t.yaml")
    stations = turbine["structure"]["stations"]
    assert (stations[0]["z"], stations[-1]["z"], turbine["structure"]["youngs_modulus"]) == (-50, 100, 205e9)
    assert ("is 20 m above the tower's top" in warnings[0]) == (hub == 120)


@pytest.mark.parametrize(
    ("name", "message"),
    [("materials.yaml", "circle"), ("../../x.yaml", "outside the served"), ("no.yaml", "not exist")],
)
def test_includes_that_lead_nowhere(tmp_path, name, message):
    path = write(tmp_path)
    (tmp_path / "parts/steel.yaml").write_text(f"!include {name}\n")
    with confined_to(tmp_path), pytest.raises(InputError, match=message):
        read_yaml(path)


def test_a_study_includes_nothing(tmp_path):
    (tmp_path / "s.yaml").write_text("study: fatigue\nsite: !include site.yaml\n")
    with pytest.raises(InputError, match=r"line 2.*only a windIO file"):
        read_yaml(tmp_path / "s.yaml")
