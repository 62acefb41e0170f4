"""`sweep`: every case of a grid, in batches, reusing whatever any earlier run has stored."""

import json
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeVar

import numpy as np

from ...configs.overrides import holds, with_value
from ...configs.study import Study
from ...configs.validation import title_at
from ...core.errors import InputError
from ...core.verdict import Verdict, combined
from ...reports.blocks.axes import SweepAxes
from ...reports.blocks.cases import Case, Cases, part_of
from ...reports.blocks.like_warnings import LikeWarnings
from ...reports.blocks.sweep import errors_warning, idle_axis_warning, solved_axis_warning, sweep_report
from ...reports.model import Result
from ...tasks.engine.batching import in_batches
from ...tasks.engine.cached_task import Miss, Probe, current_run, stream
from ...tasks.engine.keys import paths_in
from ..intake.loading import changed
from ..registry import conclusion_of
from .batches import Record, case_key, cheap_cases, costly_cases, family_of, record_of, stored_records
from .grid import grid_of
from .solve import evaluate_case

T = TypeVar("T")

_BATCH_SECONDS = 3.0
# The coordinator must be done with every worker's batch before the first comes back (docs/speed.md).
_BATCH_SECONDS_A_WORKER = 0.05
_MAX_BATCH = 1000


def evaluate(study: Study) -> Result:
    """The result of a study, with its `sweep` and `solve`."""
    return Sweep(study).run() if study.sweep else evaluate_case(study)


class Sweep:
    def __init__(self, study: Study) -> None:
        self.study, self.grid = study, grid_of(study)
        self._data = study.model_dump(mode="json", exclude={"sweep", "name"})
        self._cases = Cases(len(self.grid))
        self._warnings: LikeWarnings = LikeWarnings()
        self._headline: dict[str, str] = {}
        self._met: dict[int, Case] = {}

    def case(self, index: int, warnings: list[str] | None = None) -> Study:
        return changed(self.study, self._data, self.grid.changes(index), [] if warnings is None else warnings)

    def valid_cases(self) -> Iterator[tuple[int, Study]]:
        """The cases that their schema accepts. The others are recorded as failed."""
        for index in range(len(self.grid)):
            warnings: list[str] = []
            try:
                case = self.case(index, warnings)
            except InputError as error:
                self._record(index, {"error": str(error)})
            else:
                self._warnings.add_case(warnings, ())
                yield index, case
        self._require_a_result()

    def warnings(self) -> list[str]:
        """Of the cases met so far."""
        self._flush()
        total, errors = len(self.grid), int(self._cases.errors().sum())
        warnings = [errors_warning(errors, total, self._first_error())] if errors else []
        if self.study.solve and self.study.solve.vary in self.grid.values:
            warnings.append(solved_axis_warning(self.study.solve.vary))
        warnings += map(idle_axis_warning, self._idle_paths())
        return warnings + self._warnings.sentences(total, total - errors)

    def run(self) -> Result:
        unswept = self._data
        for path in self.grid.values:
            unswept = with_value(unswept, path, None) if holds(unswept, path) else unswept
        family = family_of(self.study.study, unswept)
        cheap: dict[str, list[int]] = {}
        costly: list[int] = []
        for index, case in self.valid_cases():
            if case.fans_out() or paths_in(case):
                costly.append(index)
            else:
                cheap.setdefault(case_key(family, _as_json(case)), []).append(index)
        self._run_cheap(family, cheap)
        self._run_costly(costly)
        return self._result()

    def _run_cheap(self, family: str, waiting: dict[str, list[int]]) -> None:
        run = current_run()

        def take(key: str, record: Record, reused: bool) -> None:
            for index in waiting.pop(key, ()):
                self._record(index, record)
                run.reused[key] = reused

        count = len(waiting)
        for key, record in stored_records(family) if waiting else ():
            take(key, record, reused=True)
        if len(waiting) < count:
            run.backend.reused(f"{count - len(waiting):,} cases")
        indices = [each[0] for each in waiting.values()]
        seconds = _BATCH_SECONDS
        # The first case computes the stages that all share; the second shows what a case costs.
        for index in indices[:2]:
            began = time.perf_counter()
            take(*json.loads(cheap_cases(*self._batch([index]), family)), reused=False)
            seconds = time.perf_counter() - began
        batches = _split(indices[2:], seconds, run.backend.workers)
        for text in stream(cheap_cases.job(*self._batch(batch), family) for batch in batches):
            for line in text.splitlines():
                take(*json.loads(line), reused=False)

    def _run_costly(self, indices: list[int]) -> None:
        run = current_run()
        # Cases that lack the same stage go to one worker, so that the stage is computed once.
        groups: dict[str, list[int]] = {}
        seconds, tasks_a_case = None, 1
        for index in indices:
            missing = self._take_if_stored(index)
            if missing and seconds is None:
                began, known = time.perf_counter(), len(run.reused)
                self._record(index, record_of(self.case(index)))
                seconds, tasks_a_case = time.perf_counter() - began, len(run.reused) - known
            elif missing:
                groups.setdefault(missing, []).append(index)
        if run.backend.workers > 1 and len(groups) >= min(run.backend.workers, tasks_a_case):
            merged = _split(list(groups.values()), seconds or 0, run.backend.workers)
            batches = [list(chain.from_iterable(batch)) for batch in merged]
            jobs = (costly_cases.job(*self._batch(batch), run.files.digests) for batch in batches)
            for batch, done in zip(batches, stream(jobs), strict=True):
                run.count(done.reused)
                for index, record in zip(batch, done.records, strict=True):
                    if record is not None:
                        self._record(index, record)
        # Where that keeps more workers busy, each case fans out its own tasks instead.
        self._flush()
        filled = self._cases.filled()
        for index in indices:
            if not filled[index]:
                self._record(index, record_of(self.case(index)))

    def _take_if_stored(self, index: int) -> str | None:
        """Record the case from the store, or give the key of its first task that is not there."""
        run = current_run()
        with run.within(Probe()).active() as probe:
            try:
                self._record(index, record_of(self.case(index)))
            except Miss as miss:
                return miss.key
            finally:
                run.count(probe.reused)
        run.backend.reused(f"case {index + 1}")
        return None

    def _batch(self, indices: Sequence[int]) -> tuple[str, str, bytes]:
        span = f"{indices[0] + 1}" if len(indices) == 1 else f"{min(indices) + 1} to {max(indices) + 1}"
        return span, self.study.study, b"\n".join(_as_json(self.case(index)) for index in indices)

    def _record(self, index: int, record: Record) -> None:
        inputs = self.grid.inputs(index)
        if "error" in record:
            self._met[index] = {"inputs": inputs, "error": record["error"]}
        else:
            self._met[index] = {"inputs": inputs, "results": record["results"]}
            self._headline = self._headline or record["headline"]
            self._warnings.add_case((), record["warnings"])
        if len(self._met) >= _MAX_BATCH:
            self._flush()

    def _flush(self) -> None:
        if self._met:
            self._cases.add(part_of(self._met))
            self._met = {}

    def _first_error(self) -> str:
        return self._cases[int(self._cases.errors().argmax())].get("error", "")

    def _require_a_result(self) -> None:
        self._flush()
        if self._cases.errors().all():
            raise InputError(f"`sweep`: every case failed. The first: {self._first_error()}")

    def _idle_paths(self) -> Iterator[str]:
        """The axes along which results can be compared, and never differ."""
        digests = self._cases.digests.reshape(list(self.grid.sizes.values()))
        for axis, dimension in enumerate(self.grid.sizes):
            differ = np.fmax.reduce(digests, axis) > np.fmin.reduce(digests, axis)
            if np.isfinite(digests).sum(axis).max() > 1 and not differ.any():
                yield from (path for path in self.grid.values if self.grid.dimension(path) == dimension)

    def _verdict(self, axes: SweepAxes) -> Verdict:
        """The worst check of each name, its place naming the case."""
        verdicts = [Verdict(failed_cases=int((self._cases.errors() | self._cases.misses()).sum()))]
        for index, case in self._cases.notable():
            if "results" in case:
                own, named = Verdict.from_results(case["results"]["verdict"]), axes.describe(index)
                checks = [replace(each, place=f"{each.place}, {named}".lstrip(", ")) for each in own.checks]
                verdicts.append(Verdict(checks, own.unchecked))
        return combined(verdicts)

    def _result(self) -> Result:
        self._require_a_result()
        warnings = self.warnings()
        conclusion = conclusion_of(self.study, self._cases)
        paths = {path: path for path in self.grid.values}
        paths |= {"solution": self.study.solve.vary} if self.study.solve else {}
        titles = {name: title_at(type(self.study), path) for name, path in paths.items()}
        axes = SweepAxes(
            self.grid.sizes,
            {path: self.grid.dimension(path) for path in self.grid.values},
            self.grid.labels,
            titles,
        )
        report = partial(sweep_report, axes, self._cases, self._headline, conclusion)
        verdict = self._verdict(axes)
        result = Result(
            {"verdict": verdict.as_results(), "cases": self._cases}, warnings, {}, report, verdict
        )
        if conclusion is None:
            return result
        results, warnings = conclusion.results | result.results, [*warnings, *conclusion.warnings]
        return replace(result, results=results, warnings=warnings, headline=conclusion.headline)


def _split(items: list[T], seconds_each: float, workers: int) -> list[list[T]]:
    """Batches of a few seconds: longer for many workers, and shorter where that would leave some idle."""
    seconds = max(_BATCH_SECONDS, _BATCH_SECONDS_A_WORKER * workers)
    size = int(min(seconds / max(seconds_each, 1e-6), len(items) / (4 * workers) + 1, _MAX_BATCH))
    return in_batches(items, max(size, 1))


def _as_json(case: Study) -> bytes:
    return case.model_dump_json(exclude={"relative_to"}).encode()
