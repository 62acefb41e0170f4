"""The processor time that one task costs each shared part of the pipeline, which sets how far it scales."""

import os
import tempfile
import time
from contextlib import closing

import numpy as np
import psutil
from rows import Row, best_time

from mudline.flows.blocks.sweep import evaluate
from mudline.flows.engines.pool import Engines
from mudline.flows.intake.loading import load_study
from mudline.tasks.engine.cached_task import Run, gather, task
from mudline.tasks.engine.codec import pack
from mudline.tasks.engine.store import Store

TASKS = 300


@task("nothing {number}")
def nothing(number: int) -> int:
    return number


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PREFECT_HOME"] = f"{folder}/prefect"
        store = Store(f"{folder}/store")
        seconds = engines(store) | stored(store)
    return [Row(work, "", each, None, "", True, "") for work, each in seconds.items()]


def engines(store: Store) -> dict[str, float]:
    with Engines("local", 2) as pool:
        client = pool.start(with_dask=True)
        import prefect

        from mudline.tasks.engine.cluster import Workers
        from mudline.tasks.engine.prefect_backend import PrefectBackend

        (server,) = (each for each in psutil.Process().children() if "prefect_server" in str(each.cmdline()))

        @prefect.flow
        def empty_tasks(first: int, count: int) -> None:
            numbers = range(first, first + count)
            with closing(PrefectBackend(Workers(client, store))) as backend, Run(store, backend).active():
                assert gather(nothing.job(number) for number in numbers) == list(numbers)

        empty_tasks(-10, 10)
        before = time.process_time(), sum(server.cpu_times()[:2])
        empty_tasks(0, TASKS)
        coordinator = time.process_time() - before[0]
        time.sleep(5)  # the server records task runs in the background
        recorded = sum(server.cpu_times()[:2]) - before[1]
        scheduler = best_time(lambda: client.gather(client.map(abs, range(TASKS), pure=False)), repeats=2)
    return {
        "An empty task: the coordinator, its local scheduler included": coordinator / TASKS,
        "An empty task: the Prefect server on SQLite": recorded / TASKS,
        "An empty task: Dask's scheduler and client alone": scheduler / TASKS,
    }


def stored(store: Store) -> dict[str, float]:
    entry = pack([np.random.default_rng(0).random(40_000) for _ in range(3)])
    written = best_time(lambda: store.put("entry", entry, "entry", {}))
    sweep = {"constants.shallow": {"from": 1e14, "to": 1e16, "count": 2000}}
    study = load_study("reliability", {"method": "form", "sweep": sweep}).study
    with Run(None).active():
        computed = best_time(lambda: evaluate(study), repeats=1) / 2000
    return {
        "An entry of 1 MB in a folder: written": written,
        "An entry of 1 MB in a folder: read": best_time(lambda: store.get("entry")),
        "A case of a cheap FORM sweep: whole": computed,
    }
