from dataclasses import replace

import numpy as np
import pytest

from mudline.core.extremes.buckling import Shell, check_shell, usages
from mudline.core.extremes.extrapolation import LongTerm
from mudline.core.extremes.sections import LoadedSection

SHELL = Shell(diameter=6.0, thickness=0.06, length=20.0, youngs_modulus=210e9, yield_strength=355e6)


def test_worked_example():
    check = check_shell(SHELL, compression=10e6, moment=300e6, shear=5e6)
    assert SHELL.curvature == pytest.approx(2141.3, abs=0.05)
    elastic = [SHELL.elastic_axial, SHELL.elastic_bending, SHELL.elastic_shear]
    assert elastic == pytest.approx([1113.3e6, 1189.5e6, 276.3e6], abs=0.05e6)
    assert [check.stress, check.strength] == pytest.approx([189.99e6, 334.14e6], abs=0.005e6)
    assert [check.slenderness, check.material_factor, check.usage] == pytest.approx(
        [0.5990, 1.2094, 0.6877], abs=5e-5
    )


def test_a_long_can_tends_to_the_classical_strength_knocked_down():
    shell = replace(SHELL, length=200.0)
    classical = 210e9 * 0.06 / 2.97 / np.sqrt(3 * (1 - 0.3**2))
    assert shell.elastic_axial == pytest.approx(classical * 0.5 / np.sqrt(1 + 2.97 / 9), rel=1e-3)
    assert shell.elastic_shear == pytest.approx(0.25 * 210e9 * (0.06 / 2.97) ** 1.5)


def test_a_stocky_can_yields_and_a_slender_one_buckles_elastically():
    shell = replace(SHELL, thickness=np.array([1.0, 0.002]))
    check = check_shell(shell, 0.0, 1e6)
    assert check.strength == pytest.approx([355e6, shell.elastic_bending[1]], rel=0.005)
    assert check.material_factor.tolist() == [1.15, 1.45]


def test_no_load_is_no_usage():
    assert check_shell(SHELL, 0.0, 0.0).usage == pytest.approx(0)


def test_a_section_is_checked_around_its_circumference():
    def usage(moment, shear):
        fit = LongTerm(np.array([moment]), np.zeros(1), np.ones(1))
        return LoadedSection(0.0, SHELL, 10e6, fit, moment, shear).usage("buckling", 1.0, 1.0)

    assert usage(300e6, 0.0) == pytest.approx(check_shell(SHELL, 10e6, 300e6).usage)
    assert usage(0.0, 50e6) == pytest.approx(check_shell(SHELL, 10e6, 0.0, 50e6).usage)
    assert usage(300e6, 0.0) < usage(300e6, 20e6) < check_shell(SHELL, 10e6, 300e6, 20e6).usage


def test_many_walls_under_many_loads_are_checked_at_once():
    walls, moments = np.array([[0.03], [0.06]]), np.array([100e6, 200e6, 300e6])
    found = usages(replace(SHELL, thickness=walls), 10e6, moments, 0.0, material_factor=1.1)
    radius = (6 - walls) / 2
    stress = 10e6 / (2 * np.pi * radius * walls) + moments / (np.pi * radius**2 * walls)
    assert found["yield"] == pytest.approx(1.1 * stress / 355e6)
    assert found["buckling"][1, 2] == pytest.approx(check_shell(SHELL, 10e6, 300e6).usage)
