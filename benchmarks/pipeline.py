"""Whole studies by the wall clock: start-up, two workers against one, and ten times the size."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from rows import Row

from mudline.flows.engines.environment import set_defaults
from mudline.flows.engines.pool import Engines
from mudline.flows.engines.request import Request
from mudline.flows.intake.loading import load_study
from mudline.flows.running import execute
from mudline.tasks.engine.store import Store

MUDLINE = [sys.executable, "-m", "mudline.cli"]
SWEEP_SECONDS = 120


@dataclass(frozen=True)
class Measured:
    seconds: float
    largest: float
    """The peak resident memory of any one process, in MB."""
    worker: float
    results: Any = None


def measure() -> list[Row]:
    set_defaults()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["PREFECT_HOME"] = str(folder / "prefect")
        os.environ["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"] = "120"
        study(folder, "fatigue")  # compiles, and gives both sides a migrated Prefect database
        return [*start_up(folder), *ten_times(folder), *on_warm_engines(folder)]


def start_up(folder: Path) -> list[Row]:
    peer = [sys.executable, str(Path(__file__).with_name("peers") / "empty_flow.py")]
    empty = min(watch(peer).seconds for _ in range(2))
    cold = min((study(folder, "fatigue") for _ in range(2)), key=lambda each: each.seconds)
    inline, again = (study(folder, "fatigue", "--cluster", "inline", store="kept") for _ in range(2))
    assert cold.results == inline.results == again.results
    study(folder, "pile")
    pile, helped = study(folder, "pile").seconds, watch([*MUDLINE, "--help"]).seconds
    memory = f"equals inline; largest process {cold.largest:.0f} MB"
    empty_flow = "an empty Prefect flow on a fresh Dask cluster"
    return [
        Row(
            "Cold `fatigue` example",
            empty_flow,
            cold.seconds,
            empty,
            "at most 1.5× its time",
            cold.seconds <= 1.5 * empty,
            memory,
        ),
        Row(
            "The same inline",
            "",
            inline.seconds,
            None,
            "20 s",
            inline.seconds < 20,
            f"{inline.largest:.0f} MB",
        ),
        Row("The same again, from the store", "", again.seconds, None, "3 s", again.seconds < 3, "equal"),
        Row("`mudline run pile`, empty store", "", pile, None, "3 s", pile < 3, ""),
        Row("`mudline --help`", "", helped, None, "0.5 s", helped < 0.5, ""),
    ]


def ten_times(folder: Path) -> list[Row]:
    def row(work: str, usual: Measured, large: Measured) -> Row:
        met = large.seconds <= 11 * usual.seconds and large.worker <= 2 * usual.worker
        memory = f"a worker {usual.worker:.0f} → {large.worker:.0f} MB; "
        memory += f"any process {usual.largest:.0f} → {large.largest:.0f} MB"
        return Row(
            work,
            "a tenth of it",
            large.seconds,
            usual.seconds,
            "at most 11× the time, 2× a worker's memory",
            met,
            memory,
        )

    years = "site.metocean.synthetic.years"
    cases = "sweep.constants.shallow={from: 1e14, to: 1e16, log: true, count: %d}"
    sweeps = (
        study(folder, "reliability", "--set", "method=form", "--set", cases % n) for n in (10_000, 100_000)
    )
    return [
        row(
            "A hindcast of 200 years", *(study(folder, "fatigue", "--set", f"{years}={n}") for n in (20, 200))
        ),
        row("A sweep of 100,000 FORM cases", *sweeps),
    ]


def on_warm_engines(folder: Path) -> list[Row]:
    def timed(engines: Engines, depths: int) -> Measured:
        sweep = {
            "site.water_depth": {"from": 15, "to": 25, "count": depths},
            "turbine.structure.pile_thickness": [0.06, 0.07],
        }
        loaded = load_study("fatigue", {"sea_states": ["hindcast"], "sweep": sweep})
        began = time.perf_counter()
        outcome = execute(Request(loaded, Store(tempfile.mkdtemp(dir=folder)), None), engines)
        return Measured(time.perf_counter() - began, 0, 0, outcome.results)

    with Engines("inline") as engines:
        timed(engines, 2)
        depths = round(2 * SWEEP_SECONDS / timed(engines, 2).seconds)
        inline = timed(engines, depths)
    with Engines("local", 2) as engines:
        timed(engines, 2)
        fanned = timed(engines, depths)
    assert fanned.results == inline.results
    work = f"A sweep of {2 * depths} hindcasts on two Dask workers, engines started"
    met = inline.seconds >= 1.7 * fanned.seconds
    return [Row(work, "the same inline on one thread", fanned.seconds, inline.seconds, "1.7×", met, "equal")]


def study(folder: Path, *arguments: str, store: str | None = None) -> Measured:
    """`mudline run` on an empty store, unless one is named."""
    scratch = Path(tempfile.mkdtemp(dir=folder))
    where = ["--store", str(folder / store if store else scratch / "store"), "--out", str(scratch / "out")]
    found = watch([*MUDLINE, "run", *arguments, *where, "--workers", "2"])
    results = json.loads((scratch / "out/summary.json").read_text())["results"]
    return Measured(found.seconds, found.largest, found.worker, None if "cases" in results else results)


def watch(command: list[str]) -> Measured:
    began, largest, worker = time.perf_counter(), 0.0, 0.0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            for each in (process, *process.children(recursive=True)):
                megabytes = each.memory_info().rss / 1e6
                largest = max(largest, megabytes)
                worker = max(worker, megabytes) if "--multiprocessing-fork" in each.cmdline() else worker
        with suppress(psutil.TimeoutExpired):
            process.wait(0.25)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Measured(time.perf_counter() - began, largest, worker)
