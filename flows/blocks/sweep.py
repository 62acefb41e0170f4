"""`sweep`: every case of a grid, in batches, reusing whatever any earlier run has stored."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ...configs.study import Study
from ...configs.validation import title_at
from ...core.errors import InputError
from ...core.verdict import Verdict, combined
from ...reports.blocks.axes import SweepAxes
from ...reports.blocks.cases import Case, Cases, part_of
from ...reports.blocks.like_warnings import LikeWarnings
from ...reports.blocks.sweep import errors_warning, idle_axis_warning, solved_axis_warning, sweep_report
from ...reports.model import Result
from ...tasks.engine.cached_task import current_run
from ..intake.loading import changed
from ..registry import conclusion_of
from .batches import Batch, span_of
from .dispatch import Dispatch
from .grid import grid_of
from .shelf import Shelf, plan_of
from .solve import evaluate_case

_CASES_CHECKED_AT_ONCE = 1000


def evaluate(study: Study) -> Result:
    """The result of a study, with its `sweep` and `solve`."""
    return Sweep(study).run() if study.sweep else evaluate_case(study)


class Sweep:
    def __init__(self, study: Study) -> None:
        self._data = study.model_dump(mode="json", exclude={"sweep", "name"})
        self.study, self.grid = study, grid_of(study, self._data)
        self._cases = Cases(len(self.grid))
        self._warnings = LikeWarnings()
        self._headlines: dict[int, dict[str, str]] = {}

    def case(self, index: int, warnings: list[str] | None = None) -> Study:
        warnings = [] if warnings is None else warnings
        return changed(self.study, self._data, self.grid.changes(index, warnings), warnings)

    def valid_cases(self) -> Iterator[tuple[int, Study]]:
        """The cases that their schema accepts, computing none. The others are recorded as failed."""
        for start in range(0, len(self.grid), _CASES_CHECKED_AT_ONCE):
            invalid: dict[int, Case] = {}
            for index in range(len(self.grid))[start : start + _CASES_CHECKED_AT_ONCE]:
                try:
                    case = self.case(index, warnings := [])
                except InputError as error:
                    invalid[index] = {"inputs": self.grid.inputs(index), "error": str(error)}
                else:
                    self._warnings.add_case(warnings, ())
                    yield index, case
            if invalid:
                self._cases.add(part_of(invalid))
        self._require_a_result()

    def warnings(self) -> list[str]:
        """Of the cases met so far."""
        total, errors = len(self.grid), int(self._cases.errors().sum())
        warnings = [errors_warning(errors, total, self._first_error())] if errors else []
        if self.study.solve and self.study.solve.vary in self.grid.axes:
            warnings.append(solved_axis_warning(self.study.solve.vary))
        warnings += map(idle_axis_warning, self._idle_paths())
        return warnings + self.grid.warnings + self._warnings.sentences(total, total - errors)

    def run(self) -> Result:
        """Its progress counts cases, and not the tasks that carry them."""
        run, plan = current_run(), plan_of(self.study.study, self._data, self.grid)
        run.on_progress("cases", len(self.grid), 0)
        shelf = Shelf(run, plan)
        for batch in shelf.own_batches(len(self.grid)):
            self._take(batch)
            run.count(dict.fromkeys(batch.tasks, True))
            run.cases_reused[True] += batch.cheap_cases
        if stored := int(self._cases.filled().sum()):
            run.on_progress("stored", 0, stored)
            run.backend.reused(f"{stored:,} cases")
        if len(pending := np.flatnonzero(~self._cases.filled())):
            case_with = partial(changed, self.study, self._data, warnings=[])
            with replace(run, on_progress=lambda *_: None).active():
                for done in Dispatch(run, plan, self.grid, shelf, case_with).batches(pending):
                    if batch := done.batch:
                        self._take(batch)
                        run.count(batch.tasks)
                        run.cases_reused[True] += done.cheap_reused
                        run.cases_reused[False] += batch.cheap_cases - done.cheap_reused
                        run.on_progress(f"cases {span_of(batch.part.indices)}", 0, len(batch.part.indices))
        return self._result()

    def _take(self, batch: Batch) -> None:
        self._cases.add(batch.part)
        self._warnings.add(batch.warnings)
        self._headlines = dict(sorted((self._headlines | batch.headlines).items())[:1])

    def _first_error(self) -> str:
        return self._cases[int(self._cases.errors().argmax())].get("error", "")

    def _require_a_result(self) -> None:
        if self._cases.errors().all():
            raise InputError(f"`sweep`: every case failed. The first: {self._first_error()}")

    def _idle_paths(self) -> Iterator[str]:
        """The axes along which results can be compared, and never differ."""
        digests = self._cases.digests.reshape(list(self.grid.sizes.values()))
        for axis, dimension in enumerate(self.grid.sizes):
            differ = np.fmax.reduce(digests, axis) > np.fmin.reduce(digests, axis)
            if np.isfinite(digests).sum(axis).max() > 1 and not differ.any():
                yield from (path for path, each in self.grid.axes.items() if each.dimension == dimension)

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
        paths = {path: path for path in self.grid.axes}
        paths |= {"solution": self.study.solve.vary} if self.study.solve else {}
        titles = {name: title_at(type(self.study), path) for name, path in paths.items()}
        dimensions = {path: axis.dimension for path, axis in self.grid.axes.items()}
        labels = {path: axis.labels for path, axis in self.grid.axes.items()}
        axes = SweepAxes(self.grid.sizes, dimensions, labels, titles)
        headline = next(iter(self._headlines.values()), {})
        report = partial(sweep_report, axes, self._cases, headline, conclusion)
        verdict = self._verdict(axes)
        result = Result(
            {"verdict": verdict.as_results(), "cases": self._cases}, warnings, {}, report, verdict
        )
        if conclusion is None:
            return result
        results, warnings = conclusion.results | result.results, [*warnings, *conclusion.warnings]
        return replace(result, results=results, warnings=warnings, headline=conclusion.headline)
