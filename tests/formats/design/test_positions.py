import numpy as np
import pytest
import xarray

from mudline.configs.studies.design import PositionsFile
from mudline.core.errors import InputError
from mudline.tasks.design.positions import positions_in
from mudline.tasks.engine.cached_task import Run
from mudline.tasks.engine.store import Store

FARM = "layouts:\n- coordinates: {x: [10, 2000], y: [990, 0]}\n  turbine_identifiers: [A, B]\n"


def read(file, text=None, **keys):
    if text is not None:
        file.write_text(text, encoding="utf-8")
    return positions_in(PositionsFile(file=str(file), **keys), 30)


def numbers(found):
    return [(row.name, row.x, row.y, row.water_depth) for row in found.rows]


def test_the_reference_plant(shared):
    rows = read(shared / "data/farm/positions.csv").rows
    depths = [row.water_depth for row in rows]
    assert (len(rows), min(depths), max(depths), rows[0].x) == (74, 19, 41, 500968.1)


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,water_depth\n01,0,0,30.5\n02,1500,0,32\n",
        "ID;Easting [km];Northing [km];Water depth (m)\n01;0;0;30,5\n02;1,5;0;32\n",
        "name\tx\ty\tdepth\n01\t0\t0\t-30.5\n02\t1500\t0\t-32\n",
    ],
)
def test_a_table_as_people_save_it(tmp_path, text):
    assert numbers(read(tmp_path / "p.csv", text)) == [("01", 0, 0, 30.5), ("02", 1500, 0, 32)]


def test_a_faulty_row_spoils_only_itself(tmp_path):
    text = "name,x,y,water_depth\nA,0,0,30\nB,900,0,deep\nC,1800,0,\nD,2700,0,31\nE,3600,0,32\n"
    rows = read(tmp_path / "p.csv", text).rows
    assert [bool(row.fault) for row in rows] == [False, True, True, False, False]
    assert "line 3: `water_depth`" in rows[1].fault


def test_a_plant_file_follows_what_it_includes_and_notices_a_change(tmp_path):
    (tmp_path / "farm.yaml").write_text(FARM)
    site = "bathymetry: {coordinates: {x: [0, 2000, 0], y: [0, 0, 1000]}, depth: [20, 25, %d]}"
    (tmp_path / "system.yaml").write_text("site: !include site.yaml\nwind_farm: !include farm.yaml\n")
    for depth in (33, 34):
        (tmp_path / "site.yaml").write_text(site % depth)
        with Run(Store(tmp_path / "store")).active():
            assert numbers(read(tmp_path / "system.yaml")) == [("A", 10, 990, depth), ("B", 2000, 0, 25)]


def test_an_older_plant_file_with_a_grid_whose_y_descends(tmp_path):
    depth = (("y", "x"), [[31, 32, 33], [21, 22, 23]])
    xarray.Dataset({"depth": depth}, {"x": [0, 1000, 2000], "y": [1000, 0]}).to_netcdf(tmp_path / "b.nc")
    text = """site: {Bathymetry: !include b.nc}
wind_farm: {layouts: {initial_layout: {coordinates: {x: [10, 2000, 9e4], y: [990, 0, 0]}}}}"""
    found = read(tmp_path / "plant.yaml", text)
    assert numbers(found)[:2] == [("T01", 10, 990, 31), ("T02", 2000, 0, 23)]
    assert np.isnan(found.rows[2].water_depth)
    assert "no depth here" in found.rows[2].fault


def test_a_plant_without_a_bathymetry_says_so(tmp_path):
    found = read(tmp_path / "farm.yaml", FARM)
    assert ([row.water_depth for row in found.rows], len(found.warnings)) == ([30, 30], 1)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("p.csv", "name,x,water_depth\nA,0,30\nB,900,30\n", "no column `y`"),
        ("p.yaml", "name: a farm", "`layouts` is missing"),
        ("p.yaml", "wind_farm: !include q.yaml", "q.yaml: no such file"),
        ("p.yaml", "!include p.yaml", "circle"),
        ("p.yaml", "layouts: {coordinates: {x: [0, 1], y: [0]}}", "as many `x` as `y`"),
    ],
)
def test_a_faulty_file_is_named(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / name, text)
