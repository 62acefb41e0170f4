"""The coordinator's side of a Dask cluster: jobs go out by reference, results come back through the store."""

import json
import threading
import uuid
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import distributed

from ...core.errors import MudlineError
from .cached_task import Job
from .codec import Packed, pack
from .keys import Key, content_digest
from .roster import Roster
from .source import installation_digest
from .store import Store, StoreError
from .worker import Order, carry_out

_INLINE_CHARACTERS = 131_072
# Enough to hide the wait for a distant store. No thread waits for a task.
_SENDING_THREADS = 4


class RunStopped(MudlineError):
    """How a job ends that its run gave up."""


@dataclass(eq=False)
class _Flight:
    job: Job[Any]
    key: Key
    ended: "Future[None]" = field(default_factory=Future)
    order: Order | None = None
    is_suspect: bool = False
    """It was on a worker that died, again and again."""


class Workers:
    """The workers of one run, however many there are at the moment."""

    def __init__(self, client: distributed.Client, store: Store, expected: int | None = None) -> None:
        self._client, self._store, self._expected = client, store, expected or 1
        self._run = uuid.uuid4().hex
        self._temporary: set[str] = set()
        self._storing: dict[str, threading.Lock] = {}
        self._lock = threading.RLock()
        self._held: deque[_Flight] = deque()
        self._flying: dict[_Flight, distributed.Future] = {}
        self._suspects = 0
        self._failure: BaseException | None = None
        self._senders = ThreadPoolExecutor(_SENDING_THREADS, thread_name_prefix="mudline-send")
        self._roster = Roster(client, store, self._run, lambda: bool(self._flying), self._fail)

    @property
    def count(self) -> int:
        return max(self._roster.threads, self._expected)

    def submit(self, job: Job[Any], key: Key) -> "Future[None]":
        """Ends when the job has, and `result` can fetch what it gave."""
        flight = _Flight(job, key)
        flight.ended.set_running_or_notify_cancel()  # only this class ends it
        if not job.task.cached:
            self._temporary.add(key.digest)
        self._senders.submit(self._send, flight)
        return flight.ended

    def result(self, job: Job[Any], key: Key) -> Packed | None:
        """None if the store lost it, or the job's arguments, on the way."""
        result = self._store.get(key.digest)
        if not job.task.cached:
            self._store.remove(key.digest)
            self._temporary.discard(key.digest)
        return result

    def stop(self) -> None:
        """Give up the jobs in flight, which frees their workers, and clear away what was on its way."""
        self._fail(RunStopped("the run has stopped"))
        self._senders.shutdown()
        self._roster.close()
        with suppress(StoreError):  # `mudline store prune` takes what stays
            for key in self._temporary:
                self._store.remove(key)

    def _send(self, flight: _Flight) -> None:
        try:
            flight.order = None if self._failure else self._order(flight.job, flight.key)
        except Exception as error:
            flight.ended.set_exception(error)
            return
        with self._lock:
            self._held.append(flight)
            self._launch()

    def _launch(self) -> None:
        """Dask gets every job at once, since its queue is what an adaptive cluster grows by.

        But it blames a worker's death on every task that was there, so a suspect flies alone.
        """
        while self._held:
            flight = self._held[0]
            if self._failure:
                self._held.popleft().ended.set_exception(self._failure)
                continue
            if self._suspects and self._flying:
                return
            assert flight.order is not None
            try:
                name = f"{flight.order.name}-{uuid.uuid4().hex}"
                future = self._client.submit(carry_out, flight.order, key=name)
                future.add_done_callback(partial(self._landed, flight))
            except Exception as error:
                self._fail(_lost_scheduler(error))
                return
            self._flying[self._held.popleft()] = future

    def _landed(self, flight: _Flight, future: distributed.Future) -> None:
        error = _error_of(future)
        with self._lock:
            if self._flying.pop(flight, None) is None:
                return
            future.release()
            self._suspects -= flight.is_suspect
            if not isinstance(error, distributed.KilledWorker):
                flight.ended.set_exception(error) if error else flight.ended.set_result(None)
            elif flight.is_suspect:
                flight.ended.set_exception(
                    MudlineError(
                        f"the task `{flight.job.label}` killed its worker each time that it ran. "
                        "The usual cause is too little memory: try fewer --workers."
                    )
                )
            else:
                flight.is_suspect = True
                self._suspects += 1
                self._held.appendleft(flight)
            self._launch()

    def _fail(self, error: BaseException) -> None:
        """End every job, now and from now on, with this error."""
        with self._lock:
            self._failure = self._failure or error
            flying, self._flying = self._flying, {}
            for future in flying.values():
                future.release()
            for flight in flying:
                flight.ended.set_exception(self._failure)
            self._launch()

    def _order(self, job: Job[Any], key: Key) -> Order:
        inline, stored = {}, {}
        for name, value in job.arguments.items():
            packed = pack(value)
            if not packed.arrays and len(text := json.dumps(packed.tree)) < _INLINE_CHARACTERS:
                inline[name] = text
                continue
            stored[name] = content_digest(Packed([self._run, packed.tree], packed.arrays))
            with self._storing.setdefault(stored[name], threading.Lock()):
                if stored[name] not in self._temporary:
                    self._store.put(stored[name], packed, f"argument {name}", {})
                    self._temporary.add(stored[name])
        task = job.task
        return Order(
            self._store.url, installation_digest(), self._run, task.module, task.name, key, inline, stored
        )


def _error_of(future: distributed.Future) -> BaseException | None:
    if future.status in ("finished", "lost"):  # either way its result is in the store
        return None
    if future.status != "error":
        return _lost_scheduler("it cancelled a task")
    try:
        raised: Any = future.exception()
        return raised
    except Exception as error:
        return _lost_scheduler(error)


def _lost_scheduler(reason: object) -> MudlineError:
    return MudlineError(f"the Dask scheduler has gone or restarted ({reason}). Finished tasks are kept.")
