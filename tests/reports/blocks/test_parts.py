"""What a sweep says of its cases does not depend on how they were split, or on which came first."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mudline.core.verdict import Verdict, at_most, combined
from mudline.reports.blocks.axes import SweepAxes
from mudline.reports.blocks.cases import Cases, part_of
from mudline.reports.blocks.like_warnings import LikeWarnings

CHECKS = st.builds(at_most, st.sampled_from("abc"), st.sampled_from([None, 0.5, 1, 2]), st.just(1))
VALUES = st.dictionaries(st.sampled_from("xyz"), st.sampled_from([None, 1.5, True, "text", [2, 3]]))


@given(st.lists(st.none() | st.tuples(VALUES, st.lists(CHECKS, max_size=2)), min_size=1), st.randoms())
def test_cases_joined_from_any_parts_have_the_same_columns_and_verdict(drawn, random):
    every = {
        index: {"inputs": {}, "error": "no"}
        if each is None
        else {"inputs": {}, "results": each[0] | {"verdict": Verdict(each[1]).as_results()}}
        for index, each in enumerate(drawn)
    }
    whole, joined, order = Cases(len(every)), Cases(len(every)), random.sample(list(every), len(every))
    whole.add(part_of(every))
    for indices in filter(None, (order[start::3] for start in range(3))):
        joined.add(part_of({index: every[index] for index in indices}))

    def verdict(cases):
        return combined(
            Verdict.from_results(each["results"]["verdict"]) for each in cases if "results" in each
        )

    assert list(joined) == list(every.values())
    for found, expected in zip(joined.columns(), whole.columns(), strict=True):
        np.testing.assert_equal(list(found.items()), list(expected.items()))
    assert verdict(case for _, case in joined.notable()) == verdict(every.values())
    assert joined.misses().tolist() == [bool(each) and Verdict(each[1]).passed is False for each in drawn]


def test_warnings_that_differ_only_in_their_numbers_are_merged_and_those_of_inputs_come_first():
    tally = LikeWarnings()
    for tilt in ("0.9", "1,200.5", "-3e-2"):
        tally.add_case((), [f"The tilt is {tilt}°, above 0.5°.", "Synthetic."])
    for layer in (0, 1):
        tally.add_case([f"`soil.{layer}.top` is 7 m."], [f"site-{layer}.csv ends on 201{layer}-01-01."])
    assert tally.sentences(5, 3) == [
        "In 1 of 5 cases: `soil.0.top` is 7 m.",
        "In 1 of 5 cases: `soil.1.top` is 7 m.",
        "Synthetic.",
        "In 3 of 5 cases: The tilt is -3e-2 to 1,200.5°, above 0.5°.",
        "In 1 of 5 cases: site-0.csv ends on 2010-01-01.",
        "In 1 of 5 cases: site-1.csv ends on 2011-01-01.",
    ]


def test_a_case_is_named_in_an_engineers_units():
    labels = {"pile.wall": [0.041198, 0.05], "load.moment": [1.729e8, 2e8]}
    titles = {"pile.wall": "Wall (m)", "load.moment": "Moment (N m)"}
    axes = SweepAxes(dict.fromkeys(labels, 2), {path: path for path in labels}, labels, titles)
    assert axes.describe(1) == "case 2 (Wall = 41.2 mm, Moment = 200 MN m)"
