"""The engines of one command: started when a study first needs them, and then shared."""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ...core.errors import InputError, MudlineError
from ...tasks.engine.store import cache_folder
from .environment import set_defaults
from .prefect_internals import flush_events_and_logs

if TYPE_CHECKING:
    from distributed import Client

    from .prefect_server import Server


class Engines:
    def __init__(self, cluster: str | None = None, workers: int | None = None) -> None:
        if cluster not in (None, "local", "inline") and not re.fullmatch(r"(tcp|tls)://\S+:\d+/?", cluster):
            raise InputError(f"--cluster {cluster}: give local, inline, tcp://HOST:PORT or tls://HOST:PORT")
        if workers is not None and workers < 1:
            raise InputError(f"--workers {workers}: give 1 or more")
        self.cluster, self.workers = cluster, workers
        self.given_api = os.environ.get("PREFECT_API_URL") or None
        self._client: Client | None = None
        self._server: Server | None = None
        self._has_api = False
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def start(self, with_dask: bool) -> "Client | None":
        """Makes a Prefect server current. It starts in its own process while Dask starts in this one."""
        set_defaults()
        if not (self._server or self.given_api):
            from .prefect_server import prefect_server

            home = Path(os.environ.get("PREFECT_HOME") or cache_folder() / "prefect")
            self._server = self._stack.enter_context(prefect_server(home))
        if with_dask and self._client is None:
            self._client = self._connect()
        if not self._has_api:
            import prefect.flow_engine  # noqa: F401  (a second's import, spent while the server starts)

            if self._server:
                self._server.wait_until_ready()
            url = f"{self._server.url}/api" if self._server else str(self.given_api)
            self._stack.enter_context(prefect_api(url))
            self._has_api = True
        return self._client if with_dask else None

    def _connect(self) -> "Client":
        from .dask_cluster import connection, local_cluster

        address = self.cluster or "local"
        if address == "local":
            address = self._stack.enter_context(local_cluster(self.workers))
        return self._stack.enter_context(connection(address))


@contextmanager
def prefect_api(url: str) -> Iterator[None]:
    """Within this block Prefect's client talks to the server at `url`."""
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: url}):
        try:
            with get_client(sync_client=True) as client:
                client.count_flow_runs()  # the health check would pass without the password
        except Exception as error:
            reason = str(error).partition("\n")[0]
            raise MudlineError(
                f"cannot use the Prefect server at {url}: {reason}. Start it, give its password in "
                "PREFECT_API_AUTH_STRING, or unset PREFECT_API_URL."
            ) from None
        try:
            yield
        finally:
            flush_events_and_logs()
