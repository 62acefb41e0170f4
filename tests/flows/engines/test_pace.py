import pytest

from mudline.flows.engines.pace import Pace
from mudline.flows.engines.pool import Engines
from mudline.flows.engines.prefect_internals import is_made_up
from mudline.flows.engines.request import Request
from mudline.flows.intake.loading import load_study
from mudline.flows.running import execute
from mudline.reports.frame.durations import rough_duration
from mudline.tasks.engine.store import Store


def test_the_time_left_goes_by_what_is_computed_and_not_by_what_was_stored():
    now = [0.0]
    pace = Pace(lambda: now[0])
    pace("cases", 246, 0)
    pace("stored", 0, 34)
    assert (pace.seconds_left(), pace.first_estimate()) == (None, None)
    for _ in range(10):
        now[0] += 3
        pace("cases", 0, 1)
    assert (pace.fraction, pace.seconds_left()) == pytest.approx((44 / 246, 202 * 3))
    assert pace.first_estimate().startswith("Estimate: about 10 min for the 202 ")
    assert pace.first_estimate() is None


def test_a_duration_has_two_digits():
    assert [*map(rough_duration, (0.02, 47.3, 4000, 30_000, 1e7))] == [
        "1 s",
        "47 s",
        "67 min",
        "8 h",
        "120 days",
    ]


def test_a_name_that_prefect_made_up_is_told_from_a_typed_one():
    assert all(map(is_made_up, ["brave-otter", "amber-walrus", "Sleek-Zebra Finch"]))
    assert not any(map(is_made_up, ["north", "deep-water", "Small-pile", "North site, 30 m"]))


def test_progress_knows_every_year_of_a_record_before_the_first_is_done(hindcast, tmp_path):
    pace, expected = Pace(), []

    def on_progress(label, newly_expected, newly_finished):
        pace(label, newly_expected, newly_finished)
        expected.extend([pace.expected] if newly_finished and label.startswith("cycles") else [])

    request = Request(
        load_study(hindcast(days=800)), Store(tmp_path / "store"), None, on_progress=on_progress
    )
    execute(request, Engines("inline"))
    assert (len(expected), len(set(expected)), pace.fraction) == (3, 1, 1)
