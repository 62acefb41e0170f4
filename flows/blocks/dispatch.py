"""Which of a sweep's cases go out together, in what order, and which the coordinator does itself."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...configs.study import Study
from ...core.arrays import Array
from ...core.errors import InputError
from ...tasks.engine.cached_task import Job, Miss, Probe, Run, as_finished
from .batches import Done, Plan, is_costly, record_of, span_of, sweep_cases, work_out
from .grid import Grid
from .shelf import Shelf

_BATCH_SECONDS = 3.0
# The coordinator must be done with every worker's batch before the first comes back (docs/speed.md).
_BATCH_SECONDS_A_WORKER = 0.05
_COORDINATOR_SECONDS_A_BATCH = 0.025
_MAX_BATCH = 4000
_SECONDS_UNTIL_KNOWN = 60.0
_CASES_SAMPLED = 8
_MANY_CASES, _QUICK_SECONDS, _CASES_TIMED = 1000, 0.02, 20
_MOST_SHARED_STAGES = 4
_SECONDS_TO_START_ENGINES = 10.0


def batch_size(cases: int, seconds_each: float, workers: int) -> int:
    """Of a few seconds: longer for many workers, and shorter where that would leave some idle.

    But `n` batches cost the coordinator `n c` and last `work / n`, so none is shorter than √(work c).
    """
    seconds_each = max(seconds_each, 1e-6)
    work = cases * seconds_each
    shared_out = max(work / (4 * workers), math.sqrt(work * _COORDINATOR_SECONDS_A_BATCH))
    seconds = min(max(_BATCH_SECONDS, _BATCH_SECONDS_A_WORKER * workers), shared_out)
    return min(max(round(seconds / seconds_each), 1), _MAX_BATCH)


@dataclass
class _Pace:
    """What a case has taken so far. Invalid and stored ones count only until one has been computed."""

    cases: int = 0
    seconds: float = 0.0
    is_of_computed: bool = False

    def add(self, computed: int, cases: int, seconds: float) -> None:
        if computed and not self.is_of_computed:
            self.cases, self.seconds, self.is_of_computed = 0, 0.0, True
        if computed or not self.is_of_computed:
            self.cases += computed or cases
            self.seconds += seconds

    def seconds_each(self) -> float:
        return self.seconds / self.cases if self.cases else _SECONDS_UNTIL_KNOWN


class Dispatch:
    """It handles cases as arrays of their numbers, and builds only a few of them."""

    def __init__(
        self, run: Run, plan: Plan, grid: Grid, shelf: Shelf, case_with: Callable[[Mapping[str, Any]], Study]
    ) -> None:
        self._run, self._plan, self._grid, self._shelf, self._case_with = run, plan, grid, shelf, case_with
        self._is_pending = np.zeros(len(grid), dtype=bool)
        self._sources = np.full(len(grid), -1)
        self._pace = _Pace()
        self._tasks_a_case: int | None = None
        self._read: set[str] = set()

    def batches(self, pending: Array) -> Iterator[Done]:
        self._is_pending[pending] = True
        self._sources = self._shelf.sources(self._grid, pending)
        sampled = np.unique(pending[np.linspace(0, len(pending) - 1, _CASES_SAMPLED).astype(int)])
        cases = [case for index in sampled if (case := self._valid(self._changes(index)))]
        if not any(map(is_costly, cases)):
            yield from self._cheap()
        elif self._run.backend.has_cluster:
            yield from self._costly()
        else:
            yield from self._here(pending)

    def _cheap(self) -> Iterator[Done]:
        if isinstance(self._run.backend, Probe):
            yield from self._here(self._pending())
        # The first case computes the stages that all share; the second shows what a case costs.
        for _ in range(2):
            if len(pending := self._pending()):
                self._pace = _Pace()
                yield self._one_batch_here(pending[:_MAX_BATCH], at_most=1)
        # A quick case is timed better among a few, since the first of a batch takes several times as long.
        if len(pending := self._pending()) > _MANY_CASES and self._pace.seconds_each() < _QUICK_SECONDS:
            self._pace = _Pace()
            yield self._one_batch_here(pending[:_MAX_BATCH], at_most=_CASES_TIMED)
        while len(pending := self._pending()):
            yield from self._spread(pending)

    def _costly(self) -> Iterator[Done]:
        """In rounds: of the cases that lack the same stage one goes first, so it is computed once."""
        rounds = 0
        while len(pending := self._pending()):
            read = len(self._read)
            leaders = self._leaders(pending) if rounds < _MOST_SHARED_STAGES else pending
            workers = self._run.backend.workers
            if len(leaders) == 1 or (len(leaders) < workers and self._tasks_a_case is None):
                yield self._one_batch_here(pending[:_MAX_BATCH], at_most=1)
            elif len(leaders) < min(workers, self._tasks_a_case or 1):
                yield from self._here(leaders)  # their own tasks keep more workers busy than they would
            else:
                yield from self._spread(leaders)
            if len(self._read) == read:
                rounds += 1
            if len(leaders) < len(pending):
                self._pace = _Pace()  # the others find a stage in the store, and are quicker

    def _pending(self) -> Array:
        """New cases first, then the stored ones by the batch that holds them."""
        pending = np.flatnonzero(self._is_pending)
        return pending[np.argsort(self._sources[pending], kind="stable")]

    def _here(self, cases: Array) -> Iterator[Done]:
        left = len(cases)
        for batch in self._cut_up(cases, lambda: 1):
            yield self._one_batch_here(batch)
            left -= len(batch)
            is_long = self._pace.cases > 2 and left * self._pace.seconds_each() > _SECONDS_TO_START_ENGINES
            if is_long and isinstance(self._run.backend, Probe):
                raise Miss(self._plan.prefix)

    def _one_batch_here(self, cases: Array, at_most: int | None = None) -> Done:
        own = self._run.within(self._run.backend)
        try:
            done = work_out(
                own, self._plan, self._grid.cut(cases), self._shelf.keys(self._sources[cases]), at_most
            )
        finally:
            self._run.count(own.reused)
        if at_most and done.computed:
            self._tasks_a_case = len(own.reused)
        return self._noted(done)

    def _spread(self, cases: Array) -> Iterator[Done]:
        unread: dict[int, str] = {}
        for done in as_finished(map(self._job, self._cut_up(cases, self._workers))):
            unread |= done.unread
            yield self._noted(done)
        # What a worker lacked is read here. Where that did not help, the case is done here.
        stuck = [index for index, lacking in unread.items() if lacking in self._read]
        for index, lacking in unread.items():
            if lacking not in self._read:
                self._read.add(lacking)
                self._first_missing(self._changes(index))
        yield from self._here(np.array(sorted(stuck), dtype=int))

    def _workers(self) -> int:
        return self._run.backend.workers

    def _cut_up(self, cases: Array, workers: Callable[[], int]) -> Iterator[Array]:
        """Each batch is sized when it is asked for, by the workers and the times known by then."""
        start = 0
        while start < len(cases):
            size = batch_size(len(cases), self._pace.seconds_each(), workers())
            yield cases[start : start + size]
            start += size

    def _job(self, cases: Array) -> Job[Done]:
        sources = self._shelf.keys(self._sources[cases])
        digests = dict(self._run.files.digests)
        return sweep_cases.job(span_of(cases), self._plan, self._grid.cut(cases), sources, digests)

    def _noted(self, done: Done) -> Done:
        if done.batch:
            self._is_pending[done.batch.part.indices] = False
            self._pace.add(done.computed, len(done.batch.part.indices), done.seconds)
        return done

    def _leaders(self, pending: Array) -> Array:
        """One case for each set of values of the inputs on which the first missing stage depends."""
        for index in pending[[-1, len(pending) // 2, 0]]:
            if missing := self._first_missing(changes := self._changes(index)):
                break
        else:
            return pending
        shaping = []
        for path in self._grid.axes:
            values = self._grid.signatures(np.r_[index, pending], [path])
            differing = pending[values[1:] != values[0]]
            if len(differing):
                other = self._changes(differing[0]) or {}
                varied = {key: value for key, value in (changes or {}).items() if key != path}
                if (
                    self._first_missing(varied | {key: other[key] for key in other.keys() & {path}})
                    != missing
                ):
                    shaping.append(path)
        return pending[np.sort(np.unique(self._grid.signatures(pending, shaping), return_index=True)[1])]

    def _first_missing(self, changes: Mapping[str, Any] | None) -> str | None:
        """Reads the case's files, and gives the key of its first task that is not in the store."""
        if case := self._valid(changes):
            with self._run.within(Probe()).active() as probe:
                try:
                    record_of(case)
                except Miss as miss:
                    return miss.key
                finally:
                    self._run.count({key: False for key, reused in probe.reused.items() if not reused})
        return None

    def _changes(self, index: int) -> dict[str, Any] | None:
        try:
            return self._grid.changes(int(index), [])
        except InputError:
            return None

    def _valid(self, changes: Mapping[str, Any] | None) -> Study | None:
        try:
            return None if changes is None else self._case_with(changes)
        except InputError:
            return None
