"""The cases of a sweep: the product of its grid axes, its Latin hypercube and its table of cases."""

import json
import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...configs.study import Study
from ...configs.sweep import SAMPLE, TABLE, NamedValues, Range, dimension_sizes, require_size
from ...configs.table import TableFile
from ...core.arrays import Array
from ...core.errors import InputError
from ...tasks.engine.cached_task import current_run
from ..intake.case_table import table_of_cases
from ..intake.loading import opened

_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Axis:
    """One input's values, by position along its dimension. A worker's axis has only those that it needs."""

    dimension: str
    values: Any
    """With the content of a turbine or study file in place of its name."""
    labels: Any
    """What stands for each value in the results: the value as typed, or its name."""
    warnings: dict[int, list[str]] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)
    """Of the files that could not be opened."""


@dataclass(frozen=True)
class Grid:
    sizes: dict[str, int]
    """By dimension: a grid axis's path, `sample` for the Latin hypercube, or `cases` for the table."""
    axes: dict[str, Axis]
    warnings: list[str] = field(default_factory=list)
    """From reading the table."""

    def __len__(self) -> int:
        return math.prod(self.sizes.values())

    def changes(self, case: int, warnings: list[str]) -> dict[str, Any]:
        """An empty cell of the table changes nothing."""
        changes = {}
        for path, axis, position in self._places(case):
            if position in axis.errors:
                raise InputError(axis.errors[position])
            warnings += axis.warnings.get(position, ())
            if axis.dimension != TABLE or path == TABLE or axis.labels[position] is not None:
                changes[path] = axis.values[position]
        return changes

    def inputs(self, case: int) -> dict[str, Any]:
        return {path: axis.labels[position] for path, axis, position in self._places(case)}

    def positions(self, cases: Any) -> dict[str, Any]:
        """By dimension, of one case or of an array of them."""
        found = {}
        for dimension, size in reversed(self.sizes.items()):
            cases, found[dimension] = divmod(cases, size)
        return found

    def signatures(self, cases: Array, paths: list[str] | None = None) -> Array:
        """A number for each case, equal in any sweep for cases with the same values at these paths.

        Now and then it is equal for others too, so it tells where to look and proves nothing.
        """
        total, positions = np.zeros(len(cases), np.uint64), self.positions(cases)
        for path in self.axes if paths is None else paths:
            axis = self.axes[path]
            used, each = np.unique(positions[axis.dimension], return_inverse=True)
            bits = np.array([_as_number(axis.values[position]) for position in used.tolist()]).view(np.uint64)
            bits ^= np.uint64(zlib.crc32(path.encode()))
            for _ in range(2):
                bits = (bits ^ (bits >> np.uint64(32))) * _ODD_MULTIPLIER
            total += bits[each]
        return total

    def cut(self, cases: Array) -> str:
        """These cases, and as much of the grid as they need, as JSON."""
        positions, axes = self.positions(cases), {}
        for path, axis in self.axes.items():
            used = np.unique(positions[axis.dimension]).tolist()
            labels = None if axis.labels is axis.values else [axis.labels[each] for each in used]
            notes = [
                [(n, of[n]) for n in used if n in of] if of else [] for of in (axis.warnings, axis.errors)
            ]
            axes[path] = [axis.dimension, used, [axis.values[each] for each in used], labels, *notes]
        return json.dumps([cases.tolist(), self.sizes, axes])

    def _places(self, case: int) -> Iterator[tuple[str, Axis, int]]:
        positions = self.positions(case)
        return ((path, axis, positions[axis.dimension]) for path, axis in self.axes.items())


def from_cut(text: str) -> tuple[Grid, list[int]]:
    cases, sizes, listed = json.loads(text)
    axes = {}
    for path, (dimension, used, values, labels, warnings, errors) in listed.items():
        columns = (dict(zip(used, column, strict=True)) for column in (values, labels or values))
        axes[path] = Axis(dimension, next(columns), next(columns), dict(warnings), dict(errors))
    return Grid(sizes, axes), cases


def grid_of(study: Study, data: dict[str, Any]) -> Grid:
    """`data` is the study, dumped. Every file that the axes name is opened here, since no worker can."""
    columns, warnings = _table(study, data)
    sizes = dimension_sizes(study.sweep, rows=len(next(iter(columns.values()), [])))
    require_size(sizes)
    axes: dict[str, Axis] = {}
    for key, given in study.sweep.items():
        for path, axis in _axes(key, given, columns, study.seed).items():
            if path.split(".")[0] in ("study", "sweep", "format", "relative_to"):
                raise InputError(f"`sweep`: `{path}` cannot be swept")
            if path in axes:
                raise InputError(f"`sweep`: `{path}` is both an axis and a column of the table. Keep one.")
            axes[path] = axis if isinstance(given, Range) else _with_files_opened(study, data, path, axis)
    return Grid(sizes, axes, warnings)


def _table(study: Study, data: dict[str, Any]) -> tuple[dict[str, list[Any]], list[str]]:
    if not isinstance(source := study.sweep.get(TABLE), TableFile):
        return {}, []
    current_run().files.of(source.file)  # which makes it one of the run's data files
    columns, warnings = table_of_cases(type(study), data, source)
    try:
        study.require_varying(columns)
    except ValueError as error:
        raise InputError(f"{source.file}: {error}") from None
    return columns, warnings


def _axes(key: str, given: Any, columns: Mapping[str, list[Any]], seed: int) -> dict[str, Axis]:
    if isinstance(given, TableFile):
        return {path: Axis(TABLE, cells, cells) for path, cells in columns.items()}
    if isinstance(given, NamedValues):
        return {key: Axis(key, list(given.named.values()), list(given.named))}
    if isinstance(given, Range):
        values = _strata(given, key, seed) if given.samples else given.grid()
        return {key: Axis(SAMPLE if given.samples else key, values, values)}
    return {key: Axis(key, given, given)}


def _with_files_opened(study: Study, data: dict[str, Any], path: str, axis: Axis) -> Axis:
    values, warnings, errors = list(axis.values), {}, {}
    met: dict[str, int] = {}
    for position, value in enumerate(axis.values):
        if not isinstance(value, str | dict):
            continue
        first = met.setdefault(value, position) if isinstance(value, str) else position
        if first == position:
            try:
                values[position] = opened(type(study), data, path, value, notes := [])
                warnings |= {position: notes} if notes else {}
            except InputError as error:
                errors[position] = str(error)
        values[position] = values[first]
        for found in (warnings, errors):
            if first in found:
                found[position] = found[first]
    is_as_typed = values == axis.values
    return replace(axis, values=axis.values if is_as_typed else values, warnings=warnings, errors=errors)


def _strata(axis: Range, path: str, seed: int) -> list[float]:
    """One value in each of `samples` equal strata, shuffled by a stream of the axis's own."""
    samples = axis.samples or 1
    generator = np.random.default_rng([seed, zlib.crc32(path.encode())])
    fractions = (generator.permutation(samples) + generator.random(samples)) / samples
    return [axis.at(fraction) for fraction in fractions.tolist()]


def _as_number(value: Any) -> float:
    is_number = type(value) is float or (type(value) is int and abs(value) < 2**53)
    return float(value if is_number else zlib.crc32(json.dumps(value).encode()))
