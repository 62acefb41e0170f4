"""What runs on a Dask worker. It needs Mudline and the store, and neither Prefect nor the user's files."""

import importlib
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from ...core.errors import MudlineError
from .allocator import keep_freed_memory
from .cached_task import Job, Run
from .codec import Packed, unpack
from .keys import FileIndex, Key
from .source import installation_digest
from .store import Store


@dataclass(frozen=True)
class Order:
    """A job as it travels: small arguments as JSON, large ones as keys in the store."""

    store: str
    installation: str
    module: str
    name: str
    key: Key
    inline: dict[str, Any]
    stored: dict[str, str]


def carry_out(order: Order) -> None:
    """Leave the job's result in the store, unless its arguments have been pruned from there."""
    _require_same_code(order.installation)  # a worker may have joined since the run began
    store = Store(order.store)
    if store.get(order.key.digest) is not None:
        return  # Dask repeats a lost worker's finished tasks
    arguments = {name: unpack(Packed(tree, [])) for name, tree in order.inline.items()}
    for name, key in order.stored.items():
        if (packed := store.get(key)) is None:
            return
        arguments[name] = unpack(packed)
    job = Job(getattr(importlib.import_module(order.module), order.name), arguments)
    # Not restored afterwards: that would lift the limit under the worker's other threads.
    threadpool_limits(1)
    keep_freed_memory()
    result = Run(store, files=FileIndex(readable=False)).compute(job, order.key)
    if not job.task.cached:
        store.put(order.key.digest, result, job.label, {})


def examine(installation: str, store_url: str, token: str) -> str | None:
    """Why this worker cannot serve the run, if so. The coordinator has just stored `token`."""
    try:
        _require_same_code(installation)
        store = Store(store_url)
        if (entry := store.get(token)) is None:
            return f"it cannot see the store {store_url}. Give --store a shared folder or a URL."
        store.put(token, entry, "worker check", {})
    except MudlineError as error:
        return str(error)
    return None


def _require_same_code(installation: str) -> None:
    if installation != installation_digest():
        raise MudlineError(
            f"the worker has Mudline code {installation_digest()} and this run has {installation}. "
            "Install the same versions on both, and restart the workers."
        )
