"""Which workers a cluster has, as they come and go. Each is checked when it joins."""

import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from distributed import Client

from ...core.errors import InputError, MudlineError
from .codec import pack
from .source import installation_digest
from .store import Store, StoreError
from .worker import examine, refusal

_POLL_SECONDS = 1.0
_PATIENCE = "MUDLINE_WAIT_FOR_WORKERS"
_SECONDS_WITHOUT_WORKERS = 120
# `mudline store prune` takes a token that is a day old.
_TOKEN_SECONDS = 3600

_log = logging.getLogger("mudline")


class Roster:
    """It waits for no worker: an adaptive cluster starts its first when there is work for it."""

    def __init__(
        self,
        client: Client,
        store: Store,
        token: str,
        is_needed: Callable[[], bool],
        on_failure: Callable[[BaseException], None],
    ) -> None:
        self._client, self._store, self._token = client, store, token
        self._is_needed, self._on_failure = is_needed, on_failure
        self._patience = _patience()
        self._checked: set[str] = set()
        self._token_written = -float("inf")
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="mudline-roster", daemon=True)
        self.threads = 0
        try:
            self._call_roll()
        except BaseException:
            self.close()
            raise
        if not self.threads:
            _log.warning("The cluster has no worker yet. Its tasks will wait %g s for one.", self._patience)
        self._watcher.start()

    def close(self) -> None:
        self._closed.set()
        if self._watcher.is_alive():
            self._watcher.join(timeout=5)
        with suppress(StoreError):
            self._store.remove(self._token)

    def _watch(self) -> None:
        last_served = time.monotonic()
        try:
            while not self._closed.wait(_POLL_SECONDS):
                self._call_roll()
                if self.threads or not self._is_needed():
                    last_served = time.monotonic()
                elif time.monotonic() - last_served > self._patience:
                    raise MudlineError(
                        f"the cluster had no worker for {self._patience:g} s. Start some, or set {_PATIENCE} "
                        "to more seconds. Finished tasks are kept."
                    )
        except MudlineError as error:
            self._on_failure(error)

    def _call_roll(self) -> None:
        if time.monotonic() - self._token_written > _TOKEN_SECONDS:
            self._store.put(self._token, pack("seen"), "worker check", {})
            self._token_written = time.monotonic()
        try:
            threads: Any = self._client.nthreads()
        except Exception as error:
            raise MudlineError(f"the Dask scheduler has gone ({error}). Finished tasks are kept.") from None
        self.threads = sum(threads.values())
        if joined := sorted(threads.keys() - self._checked):
            self._require_fit(joined)

    def _require_fit(self, workers: list[str]) -> None:
        given = installation_digest(), self._store.url, self._token
        try:
            faults: Any = self._client.run(examine, *given, workers=workers, on_error="return")
        except Exception as error:  # the worker could not even load the function
            faults = {"of this cluster": error}
        for worker, fault in faults.items():
            if isinstance(fault, OSError):
                continue  # it has left, or is asked again at the next roll
            if isinstance(fault, BaseException):
                fault = f"it does not have this Mudline installed ({fault})."
            if fault:
                raise refusal(worker, fault)
            self._checked.add(worker)


def _patience() -> float:
    given = os.environ.get(_PATIENCE) or _SECONDS_WITHOUT_WORKERS
    try:
        return float(given)
    except ValueError:
        raise InputError(f"{_PATIENCE}={given}: give a number of seconds") from None
