"""All that Mudline uses of Prefect beyond its documented interface.

Prefect may change any of it in a minor release, so pyproject.toml allows only the one that is tested.
"""

from typing import Any


def flush_events_and_logs() -> None:
    """Task states and logs travel in the background, and must arrive before the server stops."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=10, at_exit=False)
    APILogWorker.drain_all(timeout=10, at_exit=False)


def server_app(ui: bool) -> Any:
    """The server as an ASGI application. Without the UI it also has no scheduler."""
    from prefect.server.api.server import create_app

    return create_app(ephemeral=not ui, final=True)
