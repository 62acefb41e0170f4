"""Preloaded by each local Dask worker."""

import signal
from contextlib import suppress

from ...tasks.engine import worker  # noqa: F401  (loaded while the Prefect server starts)


def dask_setup(dask_worker: object) -> None:
    # Ctrl-C reaches the whole process group, and it is for the coordinator to stop its workers.
    with suppress(ValueError):
        signal.signal(signal.SIGINT, signal.SIG_IGN)
