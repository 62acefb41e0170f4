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
        ("fragility", "capacity.yield_strength", 355, "did you mean 355e6?"),
        ("pile-penetration", "uncertain.soil.0.effective_unit_weight", {"mean": 9, "cov": 0.1}, "9e3?"),
    ],
)
def test_a_slip_is_the_first_warning_and_names_its_key(example, key, value, hint):
    first = load_study(example, {key: value}).warnings[0]
    assert first.startswith(f"`{key}")
    assert hint in first
