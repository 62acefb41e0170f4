import numpy as np
import pytest

from mudline.configs.rotor import RotorBlock
from mudline.configs.turbine import Turbine
from mudline.core.errors import InputError
from mudline.formats.loads.rosco import read_controller, read_performance

WINDS = np.array([5, 8, 10, 13, 18, 24])
TABLES = {"nrel-5mw": "nrel5mw/Cp_Ct_Cq.NREL5MW.txt", "iea-15mw": "iea15mw/Cp_Ct_Cq.IEA15MW.txt"}


@pytest.fixture
def table(shared):
    return shared / "data/turbines" / TABLES["iea-15mw"]


@pytest.fixture
def discon(shared):
    return shared / "data/turbines/iea15mw/IEA-15-240-RWT-Monopile_DISCON.IN"


@pytest.mark.parametrize("name", TABLES)
def test_the_bundled_tables_hold_the_published_ones(shared, name):
    whole = {"performance": read_performance(shared / "data/turbines" / TABLES[name])}
    read, bundled = (
        Turbine.model_validate({"base": name, "rotor": each}).rotor.build() for each in (whole, {})
    )
    assert bundled.thrust(WINDS) == pytest.approx(read.thrust(WINDS), rel=0.02)
    assert bundled.slope(WINDS) == pytest.approx(read.slope(WINDS), rel=0.03)


def test_a_study_with_both_files_has_the_loads_of_the_bundled_turbine(run, table, discon):
    bundled = Turbine.model_validate("iea-15mw").model_dump(mode="json", exclude_defaults=True)
    plain = {key: value for key, value in bundled["rotor"].items() if "rpm" not in key}
    files = {"performance": str(table), "controller": {"file": str(discon), "inertia": 3.5e8}}
    study = {"study": "response", "site": {"water_depth": 30}, "conditions": {"wind_speed": 12, "seeds": 1}}
    own = {"rotor": plain | files, "structure": bundled["structure"]}
    read, known = (run(study | {"turbine": each}) for each in (own, own | {"rotor": bundled["rotor"]}))
    for direction in ("fore_aft", "side_side"):
        for key in ("mean", "std"):
            expected = known.results["mudline_moment"][direction][key]
            assert read.results["mudline_moment"][direction][key] == pytest.approx(expected, rel=0.03)
    assert not read.warnings


def test_a_geared_controller_is_taken_to_the_rotors_shaft(discon, tmp_path):
    factors = {"WE_GearboxRatio": 50, "PC_RefSpd": 50, "VS_MinOMSpd": 50, "VS_RtTq": 1 / 50}
    factors |= {"PC_GS_KP": 1 / 50, "PC_GS_KI": 1 / 50, "VS_KP": 1 / 2500, "VS_KI": 1 / 2500}
    lines = []
    for line in discon.read_text().splitlines():
        values, _, remark = line.partition("!")
        if values and (factor := factors.get([*remark.split(), ""][0])):
            values = " ".join(str(float(value) * factor) for value in values.split())
        lines.append(f"{values}!{remark}")
    (tmp_path / "geared.IN").write_text("\n".join(lines))
    size = {"diameter": 242, "hub_height": 150, "mass": 9e5, "performance": "iea-15mw"}
    geared, direct = (
        RotorBlock(**size, **read_controller(file)[0]).build() for file in (tmp_path / "geared.IN", discon)
    )
    assert geared.drive.control == pytest.approx(direct.drive.control)
    assert geared.drive.gains == pytest.approx(direct.drive.gains)


def test_what_is_not_modelled_is_named(discon, tmp_path):
    (tmp_path / "DISCON.IN").write_text(discon.read_text() + "\n1 ! TD_Mode - on\n")
    assert "tower damper" in read_controller(tmp_path / "DISCON.IN")[1][0]


@pytest.mark.parametrize(("encoding", "mark"), [("utf-16", "."), ("utf-8-sig", ",")])
def test_files_as_windows_saves_them(table, discon, tmp_path, encoding, mark):
    for file, read in ((table, read_performance), (discon, read_controller)):
        (tmp_path / "saved").write_text(file.read_text().replace(".", mark), encoding, newline="\r\n")
        assert read(tmp_path / "saved") == read(file)


def test_faults_name_the_file_and_the_line(table, discon, tmp_path):
    for read, text, message in [
        (read_performance, table.read_text()[:20000], "not a whole Cp_Ct_Cq file"),
        (read_performance, table.read_text().replace("0.007251", "n/a"), "line 13: should hold only numbers"),
        (read_performance, table.read_text().replace("0.007251", ""), "line 13: has 35 values for 36"),
        (read_controller, table.read_text(), "has no `PC_GS_angles`"),
        (read_controller, discon.read_text().replace("-1.156615", ""), "`PC_GS_KP` has 29 values for 30"),
    ]:
        (tmp_path / "bad.txt").write_text(text)
        with pytest.raises(InputError, match=rf"bad\.txt.*{message}"):
            read(tmp_path / "bad.txt")
