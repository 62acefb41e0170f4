"""A sweep of 8 × 10¹⁸ cases is refused: the whole command's processor time, beside the last release."""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from released import PEER, released_environment
from rows import Row

AXES = ("constants.steep", "constants.shallow", "variables.miner.mean")


def seconds(environment: dict[str, str], folder: str) -> float:
    settings = [f"--set=sweep.{path}={{from: 1, to: 2, count: 2000000}}" for path in AXES]
    command = [sys.executable, "-m", "mudline.cli", "run", "reliability", *settings, "--store", "store"]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True, check=False)
    assert (done.returncode, "above the limit" in done.stderr) == (2, True), done.stderr
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        theirs = seconds(released_environment(Path(folder, "released")), folder)
        ours = min(seconds(dict(os.environ), folder) for _ in range(3))
    return [
        Row("A sweep that is refused for its size", PEER, ours, theirs, "under 1 s", ours < 1, "both refuse")
    ]
