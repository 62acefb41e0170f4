"""`mudline run`, `check` and `inspect`."""

import sys
from argparse import Namespace
from pathlib import Path

from ..flows.engines.pool import Engines
from ..flows.engines.request import Request
from ..flows.intake import checking
from ..flows.intake.loading import load_study, parse_settings
from ..flows.running import execute
from ..reports.frame.files import write_summary
from ..reports.frame.folder import file_name
from ..reports.frame.numbers import show
from ..tasks.engine.store import Store
from .progress import progress


def run(arguments: Namespace) -> None:
    loaded = load_study(arguments.study, parse_settings(arguments.set))
    out = Path(arguments.out or Path("results", file_name(Path(arguments.study).stem)))
    with Engines(arguments.cluster, arguments.workers) as engines, progress() as on_progress:
        request = Request(loaded, Store(arguments.store), out, arguments.began, on_progress)
        outcome = execute(request, engines)
    if arguments.json:
        write_summary(outcome.summary(), sys.stdout)
        return
    assert outcome.page is not None
    print(outcome.page.opening())
    width = max(map(len, outcome.page.key_figures), default=0)
    for label, value in outcome.page.key_figures.items():
        print(f"  {label:<{width}}  {show(value)}")
    for warning in outcome.warnings:
        print(f"Warning: {warning}")
    print(
        "Report: {} (tasks: {tasks:,}, reused: {cached:,}, {seconds:.1f} s)".format(
            out / "report.html", **outcome.run
        )
    )


def check(arguments: Namespace) -> None:
    loaded = load_study(arguments.study, parse_settings(arguments.set))
    checked = checking.check(loaded)
    cases = f"{checked.cases} case{'s' * (checked.cases != 1)}"
    if checked.invalid_cases:
        cases += f", of which {checked.invalid_cases} will fail on invalid input"
    print(f"{loaded.origin}: a valid {loaded.study.study} study with {cases}.")
    for file in checked.files:
        print(f"Data: {file}")
    for warning in checked.warnings:
        print(f"Warning: {warning}")


def inspect(arguments: Namespace) -> None:
    from .inspect import inspect_file

    print(inspect_file(Path(arguments.file), arguments.json, parse_settings(arguments.set)))
