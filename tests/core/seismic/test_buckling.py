import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.core.extremes.buckling import Shell, check_shell
from mudline.core.seismic.buckling import buckling_moment


@given(st.floats(3, 12), st.floats(60, 300), st.floats(3, 40), st.floats(235e6, 460e6), st.floats(0, 30e6))
def test_the_closed_form_moment_uses_all_of_the_shells_strength(
    diameter, slenderness, length, strength, stress
):
    shell = Shell(diameter, diameter / slenderness, length, 210e9, strength)
    compression = stress * 3.14 * diameter * shell.thickness
    check = check_shell(shell, compression, buckling_moment(shell, compression))
    assert check.stress == pytest.approx(check.strength, rel=1e-9)
