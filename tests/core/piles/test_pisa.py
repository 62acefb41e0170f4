import json
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.core.piles.capacity import capacity_factor, carry, limit_factor
from mudline.core.piles.curves import ApiClay, ApiSand, Points, ReeseStiffClay
from mudline.core.piles.design import design_capacity, factored, ultimate_factor
from mudline.core.piles.pile import Grading, Ground, Layer, Pile
from mudline.core.piles.pisa import CowdenClay, DunkirkSand
from mudline.core.piles.solver import mudline_stiffness, reaction_at, solve
from mudline.core.piles.springs import BASE_SHEAR, LATERAL, spring_model

MONOPILE, LOAD = Pile(9, 0.09, 32), (12e6, 560e6)


def uniform(soil, **factors):
    return Ground([Layer(0, 200, 10e3, soil, **factors)])


def head(ground, pile=MONOPILE):
    return solve(spring_model(pile, ground), *LOAD).deflection[0, 0]


@pytest.fixture(scope="module")
def cases(shared):
    return json.loads((shared / "reference" / "design_cases.json").read_text())


def test_the_four_reactions_are_openpiles(cases):
    for case in cases["pisa_reactions"]["cases"]:
        modulus, depth = case["small_strain_shear_modulus"], np.array([float(case["depth"])])
        is_clay = "undrained_strength" in case
        soil = (
            CowdenClay(modulus, case["undrained_strength"])
            if is_clay
            else DunkirkSand(modulus, case["relative_density"])
        )
        stress = np.array([case.get("vertical_effective_stress", 0)])
        at = Points(depth, stress, depth, depth, case["diameter"], case["penetration"])
        names = "lateral_reaction", "distributed_moment", "base_shear", "base_moment"
        for name, curves in zip(names, [soil.lateral(at), soil.rotational(at), *soil.base(at)], strict=True):
            movement, expected = map(np.array, case[name].values())
            found = reaction_at(curves, movement) * (
                case["lateral_reaction_for_distributed_moment"] if curves.tied else 1
            )
            np.testing.assert_allclose(
                found, expected, rtol=cases["pisa_reactions"]["tolerance"], err_msg=name
            )


def test_the_shear_at_each_published_deflection(cases):
    for case in cases["pisa_published"]["cases"]:
        pile = Pile(*(case[key] for key in ("diameter", "wall_thickness", "penetration", "youngs_modulus")))
        if "soil" in case:
            layers = []
            for x in case["soil"]:
                top, bottom = map(CowdenClay, x["small_strain_shear_modulus"], x["undrained_strength"])
                layers.append(Layer(x["top"], x["bottom"], 11e3, top, Grading(x["bottom"], 11e3, bottom)))
        else:
            weight, depths = case["effective_unit_weight"], 35 * np.linspace(0, 1, 21) ** 2
            moduli = 875 * 101300 / (0.3 + 0.7 * 0.707**2) * np.sqrt(0.6 * weight * depths / 101300)
            sands = [DunkirkSand(modulus, case["relative_density"]) for modulus in moduli]
            layers = [
                Layer(top, bottom, weight, upper, Grading(bottom, weight, lower))
                for (top, bottom), (upper, lower) in zip(pairwise(depths), pairwise(sands), strict=True)
            ]
        model = spring_model(pile, Ground(layers))
        for moved, shear in zip(*case["expected"].values(), strict=True):
            factor = limit_factor(model, shear, shear * case["load_height"], "head_deflection", moved)
            assert factor == pytest.approx(1, abs=cases["pisa_published"]["tolerance"]), case["name"]


@st.composite
def problems(draw):
    """Piles far inside and outside the calibrated range, in PISA soil mixed with others."""
    diameter = draw(st.floats(1, 14))
    length = diameter * draw(st.floats(0.7, 14))
    pile = Pile(
        diameter, diameter / 90, length, timoshenko=draw(st.booleans()), hinged_tip=draw(st.booleans())
    )
    modulus, strength = st.floats(5e6, 5e8), st.floats(1e4, 5e5)
    pisa = st.builds(CowdenClay, modulus, strength) | st.builds(DunkirkSand, modulus, st.floats(0, 1))
    others = st.builds(ApiSand, st.floats(25, 42), st.booleans()) | st.builds(
        ApiClay, strength, st.just(0.01), st.booleans()
    )
    edges = length * np.array([0, *sorted(draw(st.sets(st.floats(0.02, 0.98), max_size=3))), 1.2])
    layers = [
        Layer(top, bottom, 9e3, draw(pisa | others if top else pisa)) for top, bottom in pairwise(edges)
    ]
    ground = Ground(layers, draw(st.sampled_from([0, 0.1 * length])))
    return spring_model(pile, ground), draw(st.floats(0, 15)) * diameter


@settings(max_examples=150)
@given(problems(), st.floats(1e-4, 0.98))
def test_any_load_below_capacity_is_balanced_by_positive_springs(problem, share):
    model, height = problem
    assert np.all(model.curves[0, :, 0] > 0) and np.all(model.curves[0, :, -1] >= 0)
    shear = share * capacity_factor(model, 1.0, height)
    response, _ = carry(model, shear, shear * height)
    assert response.carried[0] and response.deflection[0, 0] > 0
    force, lateral = model.length * response.reaction[0], np.isin(model.kind, (LATERAL, BASE_SHEAR))
    toe = model.pile.penetration
    about_toe = force[lateral] @ (toe - model.depth[lateral]) - force[~lateral].sum()
    assert about_toe == pytest.approx(shear * (height + toe), rel=1e-5)
    assert not solve(model, 1.02 * shear / share, 1.02 * shear / share * height).carried[0] or np.any(
        np.diff(model.curves[0, :, -2:]) < 0
    )


def test_sands_moment_adds_no_initial_stiffness():
    ground = uniform(DunkirkSand(1e8, 0.75))
    tiny = solve(spring_model(MONOPILE, ground), 1e-2, 0.5)
    expected = np.linalg.solve(mudline_stiffness(MONOPILE, ground), [1e-2, 0.5])
    assert [tiny.deflection[0, 0], tiny.rotation[0, 0]] == pytest.approx(expected, rel=1e-4)


def test_factors_on_pisa_soil_are_those_on_its_strength_and_modulus():
    factors = {"strength": 0.7, "stiffness": 1.6}
    assert head(uniform(CowdenClay(1e8, 2e5), **factors)) == pytest.approx(
        head(uniform(CowdenClay(1.6e8, 1.4e5)))
    )
    # In sand the stress stands where su does in clay.
    lighter = Ground([Layer(0, 200, 7e3, DunkirkSand(1.6e8, 0.7))])
    assert head(uniform(DunkirkSand(1e8, 0.7), **factors)) == pytest.approx(head(lighter))


@pytest.mark.parametrize(
    "soil", [ApiSand(35, False), ApiClay(2e5, 0.005, False), ReeseStiffClay(4e5, 0.005, True)]
)
def test_factors_on_any_soil_scale_its_capacity_and_a_rigid_piles_stiffness(soil):
    rigid, scaled = replace(MONOPILE, youngs_modulus=1e16), uniform(soil, strength=0.7, stiffness=1.6)
    capacities = [capacity_factor(spring_model(rigid, each), *LOAD) for each in (scaled, uniform(soil))]
    assert capacities[0] == pytest.approx(0.7 * capacities[1], rel=1e-3)
    np.testing.assert_allclose(
        mudline_stiffness(rigid, scaled), 1.6 * mudline_stiffness(rigid, uniform(soil)), rtol=2e-3
    )


def test_a_graded_layer_is_the_limit_of_thin_uniform_ones():
    graded = Layer(0, 40, 6e3, ApiSand(30.0, False), Grading(40, 12e3, ApiSand(40.0, False)))
    steps = [
        Layer(top, bottom, 6e3 + 75 * (top + bottom), ApiSand(30 + (top + bottom) / 8, False))
        for top, bottom in pairwise(np.linspace(0, 40, 201))
    ]
    assert head(Ground([graded], scour=2)) == pytest.approx(head(Ground(steps, scour=2)), rel=1e-4)


def test_design_strengths():
    clay = ultimate_factor(spring_model(MONOPILE, uniform(CowdenClay(1e8, 1.6e5))), *LOAD)
    assert design_capacity(MONOPILE, uniform(CowdenClay(1e8, 2e5)), *LOAD) == pytest.approx(clay)
    angle = factored(uniform(ApiSand(38, False))).layers[0].soil.friction_angle
    assert math.tan(math.radians(angle)) == pytest.approx(math.tan(math.radians(38)) / 1.15)

    def loss(soil):
        full, weak = (spring_model(MONOPILE, each) for each in (uniform(soil), factored(uniform(soil))))
        return capacity_factor(full, *LOAD) / capacity_factor(weak, *LOAD)

    assert loss(DunkirkSand(1e8, 2 / 3)) == pytest.approx(loss(ApiSand(38, False)), rel=0.03)
