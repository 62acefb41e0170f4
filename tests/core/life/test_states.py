import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.core.life.ledger import month_of
from mudline.core.life.scada import Operation
from mudline.core.life.states import lived_states, seas_of
from mudline.core.metocean.synthetic import synthetic_record

RECORD = synthetic_record(1).select(slice(40))
SEAS = seas_of(RECORD)


def scattered(seed, count):
    """Ten-minute periods around north, some of them beyond the record's end."""
    random = np.random.default_rng(seed)
    start = SEAS.start[0] + 600 * np.sort(random.choice(900, count, replace=False))
    speed, std = random.uniform(8, 11, count), random.lognormal(0, 0.3, count)
    producing, direction = random.choice([0.0, 1.0], count), random.normal(0, 8, count) % 360
    return Operation(start, np.full(count, 600.0), producing, speed, std, direction, np.ones(count, bool))


@given(st.integers(0, 1000), st.integers(1, 900))
def test_load_cases_keep_the_time_the_state_and_three_moments_of_the_turbulence(seed, count):
    periods = scattered(seed, count)
    states = lived_states(periods, SEAS, RECORD)
    hours, std, producing, direction = (
        np.concatenate([each[name] for each in states])
        for name in ("hours", "wind_std", "producing", "wind_direction")
    )
    for power in range(4):
        expected = periods.producing @ periods.wind_std**power / 6
        assert (hours * producing) @ std**power == pytest.approx(expected, rel=1e-4)
    assert hours @ std**5 == pytest.approx((periods.wind_std**5).sum() / 6, rel=0.15)
    assert np.cos(np.radians(direction)).min() > 0.7


@given(st.integers(0, 1000), st.integers(1, 900))
def test_every_hour_of_a_month_is_counted_once(seed, count):
    begin = int(SEAS.start[0])
    month = month_of(scattered(seed, count), SEAS, RECORD, begin, begin + 200 * 3600)
    producing, idling, missing, unrecorded, _ = month.hours
    assert (producing + idling, missing) == pytest.approx((count / 6, 200 - count / 6))
    assert sum(each.hours.sum() for each in month.recorded + month.filled) + unrecorded == pytest.approx(200)
