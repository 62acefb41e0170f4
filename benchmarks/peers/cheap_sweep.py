"""A sweep of FORM cases on a cluster, with its output folder, on whichever Mudline is imported."""

import csv
import hashlib
import json
import resource
import sys
import time
from pathlib import Path
from typing import Any

from mudline.flows.running import run_study

STUDY = {
    "study": "reliability",
    "variables": {"r": {"mean": 10, "std": 1}, "s": {"mean": 4, "std": 2}},
    "limit_state": "r - s",
    "method": "form",
    "target_beta": 3,
}


def sweep(folder: str, cluster: str, means: int, stds: int) -> dict[str, Any]:
    axes = {
        "variables.r.mean": {"from": 8, "to": 16, "count": means},
        "variables.r.std": {"from": 1, "to": 3, "count": stds},
    }
    out, began, wall = Path(folder, "out"), time.process_time(), time.perf_counter()
    outcome = run_study(
        STUDY | {"sweep": axes}, out=out, store=Path(folder, f"store-{means}-{stds}"), cluster=cluster
    )
    seconds, wall = time.process_time() - began, time.perf_counter() - wall
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    digest, error, rows = hashlib.sha256(), 0.0, 0
    with (out / "cases.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            mean, std, beta = (float(row[name]) for name in (*axes, "beta"))
            digest.update(f"{mean} {std} {beta:.6f}".encode())
            error, rows = max(error, abs(beta - (mean - 4) / (std**2 + 4) ** 0.5)), rows + 1
    assert rows == means * stds
    found = {"seconds": seconds, "wall": wall, "megabytes": megabytes, "cached": outcome.run["cached"]}
    return found | {
        "digest": digest.hexdigest(),
        "error": error,
        "report": (out / "report.html").stat().st_size,
    }


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    if given.get("stand_in"):
        import closed_form  # noqa: F401
    print(json.dumps([sweep(given["folder"], given["cluster"], *size) for size in given["sizes"]]))
