"""The coordinator's side of a Dask cluster: jobs go out by reference, results come back through the store."""

import json
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, Future, KilledWorker

from ...core.errors import MudlineError
from .cached_task import Job
from .codec import Packed, pack
from .keys import Key, content_digest
from .source import installation_digest
from .store import Store, StoreError
from .worker import Order, carry_out, examine

_INLINE_CHARACTERS = 8192
_SECONDS_WITHOUT_WORKERS = 120


class Workers:
    """The workers of one run. `compute` may be called from several threads."""

    def __init__(self, client: Client, store: Store, expected: int | None = None) -> None:
        self._client, self._store = client, store
        self._run = uuid.uuid4().hex
        self._sent: set[str] = set()
        self._sending, self._alone = threading.Lock(), threading.Lock()
        self._stopped = threading.Event()
        self._require_fit()
        self.count = max(self._threads(), expected or 1)
        # No job queues behind another on a worker, so a job that kills its worker takes few others with it.
        self._slots = threading.Semaphore(self.count)

    def compute(self, job: Job[Any], key: Key) -> Packed | None:
        """The job's result; None if the store lost it, or its arguments, on the way."""
        order = self._order(job, key)
        try:
            with self._slots:
                self._wait_for(order)
        except KilledWorker:
            # Dask blames every task that was on the worker. The guilty one fails again when alone.
            try:
                with self._all_slots():
                    self._wait_for(order)
            except KilledWorker:
                raise MudlineError(
                    f"the task `{job.label}` killed its worker each time that it ran. "
                    "The usual cause is too little memory: try fewer --workers."
                ) from None
        result = self._store.get(key.digest)
        if not job.task.cached:
            self._store.remove(key.digest)
        return result

    def stop(self) -> None:
        """Give up the jobs in flight."""
        self._stopped.set()

    def clean_up(self) -> None:
        with suppress(StoreError):  # `mudline store prune` takes what stays
            for key in self._sent:
                self._store.remove(key)

    def _wait_for(self, order: Order) -> None:
        future: Future | None = None
        last_seen = time.monotonic()
        try:
            while not self._stopped.is_set():
                future = future or self._client.submit(
                    carry_out, order, key=f"{order.name}-{uuid.uuid4().hex}"
                )
                try:
                    return future.result(timeout=1)
                except TimeoutError:
                    if future.done():
                        return future.result()
                if time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS / 2 and self._threads():
                    last_seen = time.monotonic()
                if time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                    raise MudlineError("the cluster has lost all its workers. Finished tasks are kept.")
            raise MudlineError("the run has stopped")
        finally:
            if future is not None:
                future.release()

    @contextmanager
    def _all_slots(self) -> Iterator[None]:
        with self._alone:
            for _ in range(self.count):
                self._slots.acquire()
            try:
                yield
            finally:
                self._slots.release(self.count)

    def _order(self, job: Job[Any], key: Key) -> Order:
        inline, stored = {}, {}
        for name, value in job.arguments.items():
            packed = pack(value)
            if not packed.arrays and len(json.dumps(packed.tree)) < _INLINE_CHARACTERS:
                inline[name] = packed.tree
                continue
            stored[name] = content_digest(Packed([self._run, packed.tree], packed.arrays))
            with self._sending:
                if stored[name] not in self._sent:
                    self._store.put(stored[name], packed, f"argument {name}", {})
                    self._sent.add(stored[name])
        return Order(
            self._store.url, installation_digest(), job.task.module, job.task.name, key, inline, stored
        )

    def _threads(self) -> int:
        threads: Any = self._client.nthreads()
        return sum(threads.values())

    def _require_fit(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
        except TimeoutError:
            raise MudlineError(
                f"the cluster had no worker for {_SECONDS_WITHOUT_WORKERS} s. Start some."
            ) from None
        self._store.put(self._run, pack("seen"), "worker check", {})
        try:
            faults: Any = self._client.run(
                examine, installation_digest(), self._store.url, self._run, on_error="return"
            )
        except Exception as error:  # the worker could not even load the function
            faults = {"of this cluster": error}
        finally:
            self._store.remove(self._run)
        for worker, fault in faults.items():
            if isinstance(fault, BaseException):
                fault = f"it does not have this Mudline installed ({fault})."
            if fault:
                raise MudlineError(f"worker {worker} is refused: {fault}")
