import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.core.verdict import Verdict, at_least, at_most, combined, reliable

BETAS = st.floats(-30, 30)


@given(BETAS, BETAS, st.floats(-10, 30))
def test_a_higher_beta_is_never_more_used_and_the_target_is_full_use(one, other, target):
    low, high = (reliable("beta", beta, target).utilisation for beta in sorted((one, other)))
    assert low >= high > 0
    assert reliable("beta", target, target).utilisation == 1


@pytest.mark.parametrize("value", [None, math.nan])
def test_what_could_not_be_determined_fails_and_governs(value):
    for check in (at_most("a", value, 1), at_least("a", value, 1), reliable("a", value, 3)):
        found = Verdict([at_most("b", 5, 1), check]).as_results()
        assert (found["passed"], found["governing"], found["utilisation"]) == (False, "a", None)


def test_infinite_values_fall_on_their_own_side():
    assert [reliable("beta", beta, 3.7).passed for beta in (math.inf, -math.inf)] == [True, False]
    assert not at_most("damage", math.inf, 1).passed
    assert not at_most("toe", -2, 1).passed
    assert not at_least("capacity", 0, 1).passed


def test_only_rounding_is_forgiven():
    assert [reliable("beta", beta, 3.7).passed for beta in (3.69999, 3.699)] == [True, False]


def test_without_a_target_there_is_no_answer_and_a_case_without_a_result_fails_a_sweep():
    assert Verdict().as_results() == {"passed": None, "utilisation": None, "governing": None, "checks": []}
    good = Verdict([at_most("a", 0.5, 1, z=-20, unit="m")], failed_cases=0)
    assert combined([good, Verdict(failed_cases=1)]).passed is False
    assert Verdict.from_results(good.as_results()).as_results() == good.as_results()
