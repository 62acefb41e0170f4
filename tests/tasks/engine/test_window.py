"""`stream` on a scripted cluster, whose jobs end in any order."""

from concurrent.futures import Future

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.tasks.engine.cached_task import Backend, Remote, Run, as_finished, gather, stream, task


@task("same {number}")
def same(number):
    return number


class Scripted(Backend):
    """A job ends at once, unless it is in `late`: then it ends when the last job has been started."""

    def __init__(self, count, late, failing=()):
        self.count, self.late, self.failing, self.held, self.started = count, late, failing, [], 0

    def start(self, job, key, compute, fan_out):
        number, ended = job.arguments["number"], Future()
        self.started += 1
        self.held.append((number, ended))
        for each, future in reversed(self.held):
            if not future.done() and (each not in self.late or number == self.count - 1):
                future.set_exception(ValueError(each)) if each in self.failing else future.set_result(None)
        return Remote(ended, compute)


@settings(max_examples=15)
@given(st.sets(st.integers(0, 119), max_size=20))
def test_slow_jobs_hold_back_no_work_and_results_keep_their_order(late):
    heard = []
    with Run(None, Scripted(120, late), on_progress=lambda label, *counts: heard.append(counts)).active():
        assert gather(same.job(number) for number in range(120)) == list(range(120))
    assert (heard[0], [sum(each) for each in zip(*heard, strict=True)]) == ((120, 0), [120, 120])


def test_results_in_no_order_do_not_wait_for_a_slow_one():
    with Run(None, Scripted(200, {0})).active():
        found = list(as_finished(same.job(number) for number in range(200)))
    assert (found[0], sorted(found)) == (1, list(range(200)))


def test_the_first_error_in_order_is_raised_and_no_more_work_is_begun():
    backend = Scripted(1000, set(), failing={3, 5})
    with Run(None, backend).active(), pytest.raises(ValueError, match="3"):
        list(stream(same.job(number) for number in range(1000)))
    assert backend.started < 50
