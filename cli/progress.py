"""Progress on stderr: a bar in a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..flows.engines.pace import Pace

_LOG_SECONDS = 5.0


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """Gives the function that a run calls with a label and the work newly expected and finished."""
    pace = Pace()
    with _bar(pace) if sys.stderr.isatty() else _lines(pace) as show:

        def update(label: str, newly_expected: int, newly_finished: int) -> None:
            pace(label, newly_expected, newly_finished)
            if estimate := pace.first_estimate():
                print(estimate, file=sys.stderr)
            show()

        yield update


@contextmanager
def _bar(pace: Pace) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        line = bar.add_task("starting", total=None)
        yield lambda: bar.update(
            line, description=_doing(pace), completed=pace.finished, total=pace.expected or None
        )


@contextmanager
def _lines(pace: Pace) -> Iterator[Callable[[], None]]:
    last = time.monotonic()

    def show() -> None:
        nonlocal last
        if pace.expected and time.monotonic() - last > _LOG_SECONDS:
            last = time.monotonic()
            print(f"[{pace.finished}/{pace.expected}] {_doing(pace)}", file=sys.stderr)

    yield show


def _doing(pace: Pace) -> str:
    return ", ".join(filter(None, [pace.label, pace.time_left()]))
