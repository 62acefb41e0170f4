"""Which process a flow run lives in. Prefect never learns of a killed one, and shows it running for ever."""

import os
import signal
import socket
import threading
import time
from pathlib import Path
from uuid import UUID

import psutil

PROCESS_LABEL = "mudline.process"
SERVICE_VARIABLE = "MUDLINE_SERVICE_PROCESS"

_WATCH_SECONDS = 1.0


def this_process() -> str:
    return _signature(psutil.Process())


def is_alive(signature: str) -> bool | None:
    """None for a process of another machine or container."""
    place, _, number = signature.rpartition(" ")[0].rpartition(" ")
    if place != _place() or not number.isdigit():
        return None
    try:
        process = psutil.Process(int(number))
        return process.status() != psutil.STATUS_ZOMBIE and _signature(process) == signature
    except (psutil.NoSuchProcess, FileNotFoundError, ProcessLookupError):
        return False
    except (psutil.AccessDenied, PermissionError):
        return None


def sign_flow_run() -> None:
    """Labels the current flow run with its process."""
    from prefect.client.orchestration import get_client
    from prefect.runtime import flow_run

    with get_client(sync_client=True) as client:
        client.update_flow_run_labels(UUID(flow_run.get_id()), {PROCESS_LABEL: this_process()})


def end_with_service() -> None:
    """In a run that `mudline serve` started: stop computing if that is killed."""

    def watch(service: str) -> None:
        while is_alive(service) is not False:
            time.sleep(_WATCH_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)  # lets it end a simulator, and clear away its drafts
        time.sleep(10 * _WATCH_SECONDS)
        os._exit(1)

    if service := os.environ.get(SERVICE_VARIABLE):
        threading.Thread(target=watch, args=[service], daemon=True).start()


def _signature(process: psutil.Process) -> str:
    """With its start, since numbers are used again."""
    if not psutil.LINUX:
        return f"{_place()} {process.pid} {process.create_time()}"
    # In ticks since the boot: psutil's time of creation moves when the clock is set.
    started = Path(f"/proc/{process.pid}/stat").read_bytes().rpartition(b")")[2].split()[19]
    return f"{_place()} {process.pid} {int(started)}"


def _place() -> str:
    """Containers may share a host's name and not its numbers of processes."""
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()}/{namespace.readlink() if namespace.is_symlink() else ''}"
