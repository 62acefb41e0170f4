"""The jobs that are under way at one time. Whichever ends makes room for the next."""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

T = TypeVar("T")

# Beyond two for each worker. They are the queue that tells an adaptive cluster to grow.
_SPARE = 32
# A result waits for its turn in the store, but its job's arguments wait in memory.
_WINDOWS_AHEAD = 64
_LOOK_AGAIN_SECONDS = 0.5


@dataclass(frozen=True)
class Started(Generic[T]):
    label: str
    result: Callable[[], T]
    ended: "Future[None] | None" = None
    """Of a job on the cluster. Any other is stored, or is computed when its result is asked for."""


def results_of(
    start_next: Callable[[int], Started[T] | None],
    workers: Callable[[], int],
    on_end: Callable[[str], None],
    in_order: bool,
) -> Iterator[tuple[int, T]]:
    """Each job's number and result. `start_next` hears how many are ahead, and gives None at the end."""
    line: OrderedDict[int, Started[T]] = OrderedDict()
    flying: set[int] = set()
    ready: OrderedDict[int, None] = OrderedDict()
    landings: SimpleQueue[int] = SimpleQueue()
    count, is_filling = 0, True

    def turn() -> int | None:
        first = next(iter(line if in_order else ready), None)
        return first if first in ready else None

    def has_room() -> bool:
        size = 2 * workers() + _SPARE
        is_local_due = (due := turn()) is not None and line[due].ended is None
        return len(flying) < size and len(line) < _WINDOWS_AHEAD * size and not is_local_due

    while True:
        while is_filling and has_room():
            if (job := start_next(len(line))) is None:
                is_filling = False
                break
            line[count] = job
            if job.ended is None:
                ready[count] = None
            else:
                flying.add(count)
                job.ended.add_done_callback(lambda _, number=count: landings.put(number))
            count += 1
        if not line:
            return
        due = turn()
        if due is None or not landings.empty():
            with suppress(Empty):  # the cluster may have grown meanwhile
                number = landings.get(timeout=_LOOK_AGAIN_SECONDS)
                flying.remove(number)
                ready[number] = None
                ended = line[number].ended
                # An error is raised in its turn, and nothing is begun after it.
                is_filling = is_filling and ended is not None and ended.exception() is None
                on_end(line[number].label)
            if due is None:
                continue
        del ready[due]
        job = line.pop(due)
        result = job.result()
        if job.ended is None:
            on_end(job.label)
        yield due, result
