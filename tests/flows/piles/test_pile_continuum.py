import sys

import pytest

from mudline.core.errors import InputError

pytest.importorskip("skfem")

ONE = {"sweep": None, "continuum.mesh": "coarse"}
CLAY = {
    "top": 0,
    "bottom": 40,
    "model": "api_clay",
    "loading": "static",
    "effective_unit_weight": 20e3,
    "undrained_strength": 150e3,
    "strain_50": 0.005,
    "youngs_modulus": 45e6,
    "poisson_ratio": 0.3,
}


@pytest.mark.parametrize(
    ("changes", "papers"),
    [({}, {2: 60.6, 4: 40.0}), ({"soil": [CLAY]}, {1: 45.5, 2: 33.9, 4: 25.1})],
    ids=["sand", "clay"],
)
def test_nonlinear_deflections_of_mardfekri_and_their_calibrated_springs(run, changes, papers):
    for diameter, paper in papers.items():
        results = run("pile-models", ONE | changes | {"pile.diameter": diameter}).results
        assert 1e3 * results["head_deflection"] == pytest.approx(paper, rel=0.16)
        assert abs(results["calibration"]["error"]) < 0.05


def test_the_calibrated_study_runs_form_and_follows_the_continuum_at_another_load(run, tmp_path):
    changes = ONE | {"soil": [CLAY], "continuum": {"mesh": "coarse", "overload": 2.5, "steps": 3}}
    run("pile-models", changes, out=tmp_path / "out")
    calibrated, more = tmp_path / "out" / "calibrated.yaml", {"load": {"shear": 5e6, "moment": 150e6}}
    solid = run("pile-models", changes | more | {"continuum.overload": 1}).results
    for name in ("head_deflection", "head_rotation_deg", "max_moment"):
        assert run(calibrated, more).results[name] == pytest.approx(solid[name], rel=0.05)
    uncertain = {"uncertain": {"soil.0.multiplier": {"distribution": "lognormal", "cov": 0.3}}}
    assert 1 < run(calibrated, uncertain).results["beta"] < 5


def test_collapse_is_an_outcome_with_a_capacity_above_the_springs(run, tmp_path):
    weak = ONE | {"soil": [CLAY | {"undrained_strength": 15e3}], "continuum.axial_load": 0}
    results = run("pile-models", weak, out=tmp_path / "out").results
    assert (results["outcome"], results["head_deflection"], results["passed"]) == (
        "beyond_capacity",
        None,
        False,
    )
    springs = run("pile-models", weak | {"model": "springs"}).results
    assert 1 < results["capacity"]["factor"] / springs["capacity"]["factor"] < 2


def test_a_sweep_across_models_is_compared_and_cached(run, tmp_path):
    sweep = {
        "sweep": {"pile.diameter": [2, 4], "model": ["springs", "sallop", "line", "thin_layer", "continuum"]}
    }
    changes = sweep | {"continuum.nonlinear": False, "continuum.mesh": "coarse"}
    first = run("pile-models", changes, out=tmp_path / "out")
    assert all(case["results"]["head_deflection"] > 0.015 for case in first.results["cases"])
    assert "Consistent boundary" in (tmp_path / "out" / "models.csv").read_text()
    assert any("ignores the soil's strength" in warning for warning in first.warnings)
    again = run("pile-models", changes).run
    assert again["cached"] == again["tasks"]


def test_the_element_library_is_named_when_missing(run, monkeypatch):
    changes = ONE | {"continuum.nonlinear": False}
    monkeypatch.setitem(sys.modules, "skfem", None)
    with pytest.raises(InputError, match=r"mudline\[continuum\]"):
        run("pile-models", changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"soil.0.youngs_modulus": None}, "soil.0.youngs_modulus"),
        ({"continuum.depth": 20}, "below the toe"),
        ({"continuum.radius": 3}, "twice"),
        ({"uncertain": {"soil.0.friction_angle": {"distribution": "normal", "cov": 0.1}}}, "calibrated"),
    ],
)
def test_bad_input_is_named(run, changes, message):
    with pytest.raises(InputError, match=message):
        run("pile-models", ONE | changes)


def test_a_continuum_takes_a_pair_as_steps(run):
    def head(*layers):
        soil = [
            {"model": "linear", "top": a, "bottom": b, "youngs_modulus": modulus} for a, b, modulus in layers
        ]
        changes = {"soil": soil, "model": "thin_layer", "continuum.mesh": "coarse"}
        return run("pile", changes).results["head_deflection"]

    steps = [(top, top + 2, 20e6 + 2e6 * (top + 1)) for top in range(0, 48, 2)]
    assert head((0, 48, [20e6, 116e6])) == pytest.approx(head(*steps), rel=0.03)
