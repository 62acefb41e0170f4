"""A Prefect server, a Dask scheduler and workers in processes of their own, apart from the coordinator."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from mudline.flows.engines.prefect_server import prefect_server

_LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def prefect_apart(folder: Path) -> Iterator[dict[str, str]]:
    """The variables that send a run to the server."""
    with prefect_server(folder / "prefect") as server:
        server.wait_until_ready()
        yield {"PREFECT_API_URL": f"{server.url}/api", "PREFECT_HOME": str(folder / "prefect")}


@contextmanager
def dask_apart(environment: dict[str, str], processes: int, threads: int, *options: str) -> Iterator[str]:
    """The scheduler's address. The workers take `options`, and can import the programs in peers/."""
    paths = [environment.get("PYTHONPATH"), str(Path(__file__).with_name("peers"))]
    environment = environment | {
        "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    }
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, ExitStack() as stack:

        def start(*arguments: str) -> "subprocess.Popen[bytes]":
            command = [sys.executable, "-m", "dask", *arguments, *_LOCAL]
            child = stack.enter_context(subprocess.Popen(command, env=environment, cwd=scratch))
            stack.callback(child.terminate)
            return child

        file = Path(scratch, "scheduler.json")
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(file))
        while not (file.exists() and file.read_text().endswith("}")):
            if scheduler.poll() is not None:
                raise RuntimeError("the Dask scheduler did not start")
            time.sleep(0.2)
        address = json.loads(file.read_text())["address"]
        for _ in range(processes):
            start(
                "worker", address, "--nthreads", str(threads), "--no-nanny", "--memory-limit", "0", *options
            )
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(processes, timeout=300)
        yield address
