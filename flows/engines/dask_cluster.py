"""A Dask cluster of this machine, or a connection to anyone's scheduler."""

import logging
import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from ...core.errors import MudlineError

_LOOPBACK = "127.0.0.1"
_LOCAL_SETTINGS = {
    # Compiled loops hold the interpreter for long, and are not a dead worker.
    "distributed.scheduler.worker-ttl": None,
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.scheduler.allowed-failures": 2,
    # By default a worker is given up for good if it is restarting 15 s after any earlier death.
    "distributed.deploy.lost-worker-timeout": "365d",
    # A task waits at the scheduler for the first free worker, and not behind another on a busy one.
    "distributed.scheduler.worker-saturation": 1.0,
}


@contextmanager
def local_cluster(workers: int | None) -> Iterator[str]:
    """The address of a cluster of single-threaded processes, which end with this one."""
    with (
        tempfile.TemporaryDirectory(prefix="mudline-dask-", ignore_cleanup_errors=True) as scratch,
        dask.config.set(_LOCAL_SETTINGS | {"temporary-directory": scratch}),
    ):
        cluster = LocalCluster(
            n_workers=workers or CPU_COUNT,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=f"{_LOOPBACK}:0",
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.getLevelName(
                os.environ.get("DASK_LOGGING__DISTRIBUTED", "critical").upper()
            ),
            memory_limit=0,  # results are in the store, so there is nothing to spill
            env={"NUMBA_NUM_THREADS": "1"},
            preload=[f"{__package__}.worker_start"],
        )
        try:
            yield cluster.scheduler_address
        finally:
            with suppress(TimeoutError):
                cluster.close(timeout=10)


@contextmanager
def connection(address: str) -> Iterator[Client]:
    """TLS is set in Dask's own configuration, under `distributed.comm.tls`."""
    # As quiet as the rest of Dask: at its own level the client logs a traceback for a lost scheduler.
    logging.getLogger("distributed.client").setLevel(logging.NOTSET)
    try:
        with warnings.catch_warnings(action="ignore"):  # versions are checked for Mudline's own needs
            client: Any = Client(address, set_as_default=False, timeout="20s")
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise MudlineError(f"--cluster {address}: cannot connect to the Dask scheduler: {error}") from None
    with client:
        yield client
