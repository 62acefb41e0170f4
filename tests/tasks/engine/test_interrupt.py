import threading
import time

import pytest
from distributed import Client

from mudline.tasks.engine.interrupt import Interrupted, ends_when_abandoned, interrupted_when

BEGUN = threading.Event()


def compute_for_ever():
    while True:
        time.sleep(0.01)


def endless_task():
    with ends_when_abandoned():
        BEGUN.set()
        compute_for_ever()


def test_a_block_ends_when_its_condition_holds():
    with pytest.raises(Interrupted), interrupted_when(lambda: True):
        compute_for_ever()


def test_an_interruption_that_compiled_code_turns_into_another_error_is_still_one():
    with pytest.raises(Interrupted), interrupted_when(lambda: True):
        try:
            while True:
                time.sleep(0.01)
        except Interrupted as error:
            raise SystemError("returned a result with an exception set") from error
    with pytest.raises(SystemError), interrupted_when(lambda: False):
        raise SystemError


def test_a_task_that_nobody_waits_for_frees_its_worker():
    options = {
        "processes": False,
        "n_workers": 1,
        "threads_per_worker": 1,
        "dashboard_address": "127.0.0.1:0",
    }
    with Client(protocol="tcp", host="127.0.0.1", set_as_default=False, **options) as client:
        future = client.submit(endless_task)
        BEGUN.wait()
        future.release()
        assert client.submit(abs, -1).result(timeout=300) == 1
