"""Studies in turn on one store, inline, on whichever Mudline is imported."""

import json
import sys
import time
from typing import Any

from mudline.flows.running import run_study

try:
    from mudline.tasks.engine.store import Store
except ImportError:  # the last release
    from mudline.tasks.store import Store  # pyright: ignore[reportMissingImports]


def timed(study: Any, overrides: dict[str, Any], store: str) -> dict[str, Any]:
    before, began = len(list(Store(store).entry_keys())), time.process_time()
    results = run_study(study, overrides, store=store, cluster="inline").results
    seconds = time.process_time() - began
    cases = [case["results"] for case in results["cases"]] if "cases" in results else [results]
    return {
        "seconds": seconds / len(cases),
        "entries": (len(list(Store(store).entry_keys())) - before) / len(cases),
        "damage": cases[0]["damage"],
        "worst": cases[0]["worst_section"]["damage"],
    }


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    print(json.dumps([timed(given["study"], overrides, given["store"]) for overrides in given["runs"]]))
