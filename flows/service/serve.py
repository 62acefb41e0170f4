"""`mudline serve`: the Prefect server, a warm cluster and the deployments, started and stopped together."""

import asyncio
import json
import os
import signal
import time
from collections.abc import Callable, Coroutine, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import psutil

from ...core.errors import InputError, MudlineError
from ...tasks.engine.store import Store
from ..engines.environment import RESULTS_VARIABLE, set_defaults
from ..engines.liveness import SERVICE_VARIABLE, this_process
from ..engines.pool import Engines, prefect_api
from ..engines.prefect_server import Server, prefect_server
from .folder import RESULTS, state_folder

if TYPE_CHECKING:
    from prefect.schedules import Schedule

_WATCH_SECONDS = 1
_SILENT_SECONDS = 60


@dataclass(frozen=True)
class Service:
    folder: Path
    store: Store
    cluster: str
    workers: int | None
    host: str
    port: int
    api_url: str | None
    cron: str
    timezone: str
    allowed_commands: Sequence[str]


def serve(service: Service, on_ready: Callable[[str], None]) -> None:
    """Runs until Ctrl-C. `on_ready` is given the address of the UI."""
    Engines(service.cluster, service.workers)  # refuses a bad --cluster before anything starts
    set_defaults()
    os.environ.setdefault("PREFECT_HOME", str(state_folder(service.folder) / "prefect"))
    if password := os.environ.get("PREFECT_SERVER_API_AUTH_STRING"):
        os.environ.setdefault("PREFECT_API_AUTH_STRING", password)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        stack.callback(_end_children)
        server = None
        if service.api_url is None:
            home = Path(os.environ["PREFECT_HOME"])
            program = [f"{__package__}.web", str(service.folder)]
            server = stack.enter_context(prefect_server(home, service.host, service.port, True, program))
            os.environ[RESULTS_VARIABLE] = str(service.folder / RESULTS)
        api_url = f"{server.url}/api" if server else str(service.api_url).rstrip("/")
        schedule = _schedule(service.cron, service.timezone)
        os.environ |= {
            "PREFECT_API_URL": api_url,
            SERVICE_VARIABLE: this_process(),
            "MUDLINE_FOLDER": str(service.folder),
            "MUDLINE_STORE": service.store.url,
            "MUDLINE_CLUSTER": _warm_cluster(service, stack),
            "MUDLINE_WORKERS": str(service.workers or ""),
            "MUDLINE_ALLOWED_COMMANDS": json.dumps(list(service.allowed_commands)),
        }
        from .deployments import serve_deployments

        if server:
            server.wait_until_ready()
        stack.enter_context(prefect_api(api_url))
        ready = partial(on_ready, api_url.removesuffix("/api"))
        work = serve_deployments(service.folder, schedule, server is not None, ready)
        asyncio.run(_supervised(work, _death_of(server) if server else _silence_of(api_url)))


async def _supervised(work: Coroutine[None, None, None], server_lost: Coroutine[None, None, str]) -> None:
    """Cancelling lets the runner end its flow runs and pause the schedule while the server is still up."""
    running, lost = asyncio.create_task(work), asyncio.create_task(server_lost)
    loop = asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(running.cancel))
    await asyncio.wait([running, lost], return_when=asyncio.FIRST_COMPLETED)
    if not lost.done() and not running.cancelled() and running.exception():
        await asyncio.wait([lost], timeout=2 * _WATCH_SECONDS)  # the likeliest cause
    if not lost.done():
        with suppress(asyncio.CancelledError):
            await running
        return
    while running.cancel():  # again and again, since each step of its clearing up waits for the server
        await asyncio.wait([running], timeout=_WATCH_SECONDS)
    await asyncio.gather(running, return_exceptions=True)
    raise MudlineError(
        f"the Prefect server is gone: {lost.result().rstrip('.')}. Start `mudline serve` again."
    )


async def _death_of(server: Server) -> str:
    while not (obituary := server.obituary()):
        await asyncio.sleep(_WATCH_SECONDS)
    return obituary


async def _silence_of(api_url: str) -> str:
    """Of somebody else's server, which is given the time for a restart."""
    from prefect.client.orchestration import get_client

    heard = time.monotonic()
    async with get_client() as client:
        while time.monotonic() - heard < _SILENT_SECONDS:
            await asyncio.sleep(5 * _WATCH_SECONDS)
            with suppress(TimeoutError):
                if await asyncio.wait_for(client.api_healthcheck(), _SILENT_SECONDS / 4) is None:
                    heard = time.monotonic()
    return f"{api_url} has not answered for {_SILENT_SECONDS} s"


def _schedule(cron: str, timezone: str) -> "Schedule":
    from prefect.client.schemas.schedules import CronSchedule
    from prefect.schedules import Cron

    try:
        CronSchedule(cron=cron)
    except ValueError:
        raise InputError(
            f"--cron {cron}: give five fields, such as '0 2 * * *' for 02:00 each night"
        ) from None
    try:
        CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise InputError(f"--timezone {timezone}: give a name such as Europe/Oslo or UTC") from None
    return Cron(cron, timezone=timezone)


def _warm_cluster(service: Service, stack: ExitStack) -> str:
    if service.cluster == "inline":
        return service.cluster
    from ...tasks.engine.cluster import Workers
    from ..engines.dask_cluster import connection, local_cluster

    address = (
        stack.enter_context(local_cluster(service.workers)) if service.cluster == "local" else service.cluster
    )
    with connection(address) as client:
        if client.nthreads():  # an adaptive cluster has none yet; each run checks again
            Workers(client, service.store)
    return address


def _end_children() -> None:
    children = psutil.Process().children(recursive=True)
    for child in children:
        with suppress(psutil.NoSuchProcess):
            # Python's resource tracker ends by itself, and complains if it is killed.
            if "resource_tracker" not in " ".join(child.cmdline()):
                child.kill()
