"""Jobs as Prefect task runs, their work done on Dask.

The task run stays in the flow's process and waits for a plain Dask task. Against running Prefect's
engine on the worker, that spares each task 0.2 s or more and the workers a route to the Prefect server.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from typing import Any

import prefect
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed

from .cached_task import Backend, Computation, Job
from .cluster import Workers
from .codec import Packed
from .keys import Key


class PrefectBackend(Backend):
    """For use inside a Prefect flow run. Without `cluster`, every task runs in the flow's process."""

    def __init__(self, cluster: Workers | None) -> None:
        self._cluster = cluster
        self.workers = cluster.count if cluster else 1
        # Twice the workers, so that one job's arguments travel while another is computed.
        self._threads = ThreadPoolExecutor(2 * self.workers, thread_name_prefix="mudline-task")

    def start(self, job: Job[Any], key: Key, compute: Computation, fan_out: bool) -> Computation:
        cluster = self._cluster
        if cluster is None or not fan_out or job.task.reads_files:
            return partial(_as_task_run, job, key, compute)
        remotely = partial(_as_task_run, job, key, lambda: cluster.compute(job, key) or compute())
        return self._threads.submit(copy_context().run, remotely).result

    def reused(self, label: str) -> None:
        _prefect_task("stored result", label, lambda: Completed(name="Cached"))()

    def close(self) -> None:
        if self._cluster:
            self._cluster.stop()
        self._threads.shutdown(cancel_futures=True)
        if self._cluster:
            self._cluster.clean_up()


def _as_task_run(job: Job[Any], key: Key, compute: Computation) -> Packed:
    results: list[Packed] = []

    def work() -> str:
        results.append(compute())
        return key.digest  # Prefect sees the reference and never the arrays

    _prefect_task(job.task.name, job.label, work)()
    return results[0]


def _prefect_task(name: str, label: str, work: Callable[[], Any]) -> Callable[[], Any]:
    # Prefect's own cache misses edits to files and to called functions.
    return prefect.Task(
        work, name=name, task_run_name=lambda: label, cache_policy=NO_CACHE, persist_result=False
    )
