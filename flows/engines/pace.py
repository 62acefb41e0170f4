"""How far a run has come, and how long it has yet to go at its recent pace."""

import time
from collections import deque
from collections.abc import Callable

from ...reports.frame.durations import rough_duration

_SHORTEST_SAMPLE_SECONDS = 2.0


class Pace:
    """Is called as a run's `on_progress`."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.label, self.expected, self.finished = "", 0, 0
        self._clock, self._began = clock, clock()
        self._finishes: deque[tuple[float, int]] = deque()
        self._has_estimated = False

    def __call__(self, label: str, newly_expected: int, newly_finished: int) -> None:
        self.label = label
        self.expected, self.finished = self.expected + newly_expected, self.finished + newly_finished
        now = self._clock()
        if newly_expected > max(newly_finished, 1):  # a new stage, whose tasks are not those of the last
            self._began = now
            self._finishes.clear()
        if not newly_finished:
            return
        if self._finishes and now - self._finishes[-1][0] < 0.01 * (now - self._began):
            self._finishes[-1] = self._finishes[-1][0], self.finished
        else:
            self._finishes.append((now, self.finished))
        # The first half is forgotten: it holds the start-up, and what came from the store in no time.
        while len(self._finishes) > 2 and self._finishes[1][0] - self._began < (now - self._began) / 2:
            self._finishes.popleft()

    @property
    def fraction(self) -> float:
        return min(self.finished / self.expected, 1) if self.expected else 0

    def seconds_left(self) -> float | None:
        """None until there is a pace to go by."""
        if len(self._finishes) < 2 or self.expected - self.finished < 2:
            return None
        (start, done_then), (end, done) = self._finishes[0], self._finishes[-1]
        if end - start < _SHORTEST_SAMPLE_SECONDS:
            return None
        return (self.expected - done) * (end - start) / (done - done_then)

    def time_left(self) -> str:
        seconds = self.seconds_left()
        return "" if seconds is None else f"about {rough_duration(seconds)} left"

    def first_estimate(self) -> str | None:
        """The cost of the run, given once, as soon as there is a pace."""
        if self._has_estimated or (left := self.seconds_left()) is None:
            return None
        self._has_estimated = True
        to_do = self.expected - self.finished
        return f"Estimate: about {rough_duration(left)} for the {to_do:,} tasks or cases still to do."
