"""Settings that Prefect and Dask read when they are imported, here and in every child process."""

import os
from pathlib import Path
from urllib.parse import quote

RESULTS_VARIABLE = "MUDLINE_SERVED_RESULTS"
"""The folder that the server offers, under the address of its name."""

_DEFAULTS = {
    "DASK_LOGGING__DISTRIBUTED": "critical",
    "DO_NOT_TRACK": "1",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_LOGGING_LEVEL": "WARNING",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    # The console gets Mudline's one message. The run's log in the UI keeps the traceback.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}


def set_defaults() -> None:
    """Quiet logs and no telemetry, unless the user has said otherwise."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)


def results_address(out: Path | None = None) -> str | None:
    """Where `mudline serve` offers the results, or one folder of them. None where nothing does."""
    if not (root := os.environ.get(RESULTS_VARIABLE)):
        return None
    if out is not None and not out.is_relative_to(root):
        return None
    return quote(os.fsencode(f"/{(out or Path(root)).relative_to(Path(root).parent).as_posix()}"))
