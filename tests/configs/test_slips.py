import pytest

from mudline.configs.bundled import examples
from mudline.flows.intake.loading import load_study


@pytest.mark.parametrize("name", examples())
def test_no_example_looks_like_a_slip(name):
    assert load_study(name).slips == ()


@pytest.mark.parametrize(
    ("example", "key", "value", "hint"),
    [
        ("pile", "soil.0.undrained_strength", 60, "60 Pa: did you mean 60e3?"),
        ("fatigue", "turbine.structure.damping", 0.5, "did you mean 0.005?"),
        ("fatigue", "turbine.structure.density", 7.85, "did you mean 7.85e3?"),
        ("fatigue", "turbine.rotor.mass", 350, "did you mean 350e3?"),
        ("fatigue", "stress_concentration", 0.2, "usual range"),
        ("fatigue-welds", "turbine.foundation.youngs_modulus", 210e6, "did you mean 210e9?"),
        ("reliability", "target_beta", 1e-4, "a probability of failure?"),
        ("fragility", "capacity.yield_strength", 355, "did you mean 355e6?"),
        ("pile-penetration", "uncertain.soil.0.effective_unit_weight", {"mean": 9, "cov": 0.1}, "9e3?"),
    ],
)
def test_a_slip_is_the_first_warning_and_names_its_key(example, key, value, hint):
    first = load_study(example, {key: value}).warnings[0]
    assert first.startswith(f"`{key}")
    assert hint in first


@pytest.mark.parametrize(
    ("example", "key", "value"),
    [
        ("pile", "scour", 25),
        ("pile", "soil.0.effective_unit_weight", 2e3),
        ("pile", "soil.0.undrained_strength", 3e6),
        ("pile", "soil.1.blow_count", 160),
        ("fatigue", "site.water_depth", 2),
        ("fatigue", "stress_concentration", 12),
        ("fatigue", "driving_damage", 0.4),
    ],
)
def test_an_unusual_value_that_no_slip_explains_gets_no_guess(example, key, value):
    first = load_study(example, {key: value}).warnings[0]
    assert first.startswith(f"`{key}")
    assert "?" not in first
