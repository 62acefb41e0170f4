from typing import get_args

import numpy as np
import pytest

from mudline.core.structure.steel import Grade, yield_strength


def test_s355_has_the_standards_steps_each_up_to_and_with_its_thickness():
    millimetres = np.array([10, 16, 16.1, 40, 41, 63, 64, 80, 100, 101, 150])
    expected = [355, 355, 345, 345, 335, 335, 325, 325, 315, 295, 295]
    assert (yield_strength("S355", millimetres / 1e3) / 1e6).tolist() == expected
    assert yield_strength("S355", np.nextafter(0.04, 1)) == 345e6


@pytest.mark.parametrize("grade", get_args(Grade))
def test_a_grade_is_named_after_its_thinnest_plate_and_never_gains_with_thickness(grade):
    strength = yield_strength(grade, np.linspace(0.005, 0.3, 200))
    assert strength[0] == 1e6 * int(grade[1:])
    assert (np.diff(strength) <= 0).all()


def test_a_given_strength_holds_for_every_wall():
    assert yield_strength(400e6, np.array([0.01, 0.1])).tolist() == [400e6, 400e6]
