import pytest

from mudline.core.errors import InputError

TABLE = "name,x,y,water_depth,soil\nA,0,0,20,\nB,700,0,{depth},\nC,0,9000,20,missing.ags\n"


@pytest.fixture
def farm(brief, tmp_path):
    def farm(table):
        (tmp_path / "positions.csv").write_text(table)
        return brief | {"positions": {"file": str(tmp_path / "positions.csv")}}

    return farm


def test_a_bad_position_stops_no_other_and_a_changed_one_leaves_the_rest_stored(run, farm):
    first = run(farm(TABLE.format(depth=20)))
    found = first.results["positions"]
    assert [each["verdict"]["passed"] for each in found.values()] == [True, True, False]
    assert "missing.ags" in found["C"]["error"]
    assert first.results["verdict"]["passed"] is False
    assert first.results["total_mass"] == pytest.approx(sum(found[name]["total_mass"] for name in "AB"))

    renamed = run(farm(TABLE.format(depth=20).replace("A,", "Z,")))
    assert renamed.results["positions"]["Z"]["cans"] == found["A"]["cans"]
    assert renamed.run["tasks"] - renamed.run["cached"] == 1  # the table is read again


def test_a_shared_design_passes_the_fatigue_study_at_each_position(run, brief, farm, tmp_path):
    study = farm(TABLE.format(depth=23).rsplit("C,", 1)[0]) | {"clusters": 1}
    results = run(study, out=tmp_path / "out").results
    shallow, deep = results["positions"].values()
    assert (results["verdict"]["passed"], results["designs"]) == (True, 1)
    assert shallow["pile"]["mass"] == deep["pile"]["mass"]
    assert shallow["pile"]["penetration"] == deep["pile"]["penetration"] + 3
    assert results["estimates_by_designs"][1]["saved"] > 0

    same = {key: brief[key] for key in ("welds", "corrosion", "driving_damage")}
    for name, found, east in (("A", shallow, 700), ("B", deep, -700)):
        site = brief["site"] | {"water_depth": found["water_depth"], "neighbours": [[east, 0]]}
        turbine = str(tmp_path / f"out/turbine-{name}.yaml")
        fatigue = run({"study": "fatigue", "turbine": turbine, "site": site, "sea_states": "hindcast"} | same)
        assert max(weld["damage"] for weld in fatigue.results["welds"]) == pytest.approx(
            found["damage"], 1e-4
        )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,x,y,water_depth\nA,0,0,20\na,900,0,20\n", "two positions are named"),
        ("name,x,y,water_depth\nA,3.01,51.7,20\nB,3.02,51.7,20\n", "not in degrees"),
        ("name,x,y,water_depth\nA,0,0,900\nB,900,0,900\n", "No position can be designed"),
    ],
)
def test_a_faulty_farm_is_refused(run, farm, table, message):
    with pytest.raises(InputError, match=message):
        run(farm(table))
