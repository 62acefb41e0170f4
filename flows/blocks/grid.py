"""The cases of a sweep: the product of its grid axes and its Latin hypercube."""

import math
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...configs.study import Study
from ...configs.sweep import MAX_CASES, SAMPLE, NamedValues, Range
from ...core.errors import InputError


@dataclass(frozen=True)
class Grid:
    sizes: dict[str, int]
    """By dimension: a grid axis's path, or `sample` for the Latin hypercube."""
    values: dict[str, list[Any]]
    labels: dict[str, list[Any]]
    """By path, what stands for each value in the results: the value itself, or its name."""

    def __len__(self) -> int:
        return math.prod(self.sizes.values())

    def changes(self, case: int) -> dict[str, Any]:
        return self._pick(self.values, case)

    def inputs(self, case: int) -> dict[str, Any]:
        return self._pick(self.labels, case)

    def dimension(self, path: str) -> str:
        return path if path in self.sizes else SAMPLE

    def _pick(self, columns: dict[str, list[Any]], case: int) -> dict[str, Any]:
        position = {}
        for dimension, size in reversed(self.sizes.items()):
            case, position[dimension] = divmod(case, size)
        return {path: column[position[self.dimension(path)]] for path, column in columns.items()}


def grid_of(study: Study) -> Grid:
    sizes, values, labels = {}, {}, {}
    for path, axis in study.sweep.items():
        if path.split(".")[0] in ("study", "sweep", "format", "relative_to"):
            raise InputError(f"`sweep`: `{path}` cannot be swept")
        if isinstance(axis, NamedValues):
            values[path], labels[path] = list(axis.named.values()), list(axis.named)
        elif isinstance(axis, Range):
            values[path] = labels[path] = _strata(axis, path, study.seed) if axis.samples else axis.grid()
        else:
            values[path] = labels[path] = axis
        sizes[SAMPLE if isinstance(axis, Range) and axis.samples else path] = len(values[path])
    if (count := math.prod(sizes.values())) > MAX_CASES:
        raise InputError(f"`sweep` has {count:,} cases, above the limit of {MAX_CASES:,}: take fewer values")
    return Grid(sizes, values, labels)


def _strata(axis: Range, path: str, seed: int) -> list[float]:
    """One value in each of `samples` equal strata, shuffled by a stream of the axis's own."""
    samples = axis.samples or 1
    generator = np.random.default_rng([seed, zlib.crc32(path.encode())])
    fractions = (generator.permutation(samples) + generator.random(samples)) / samples
    return [axis.at(fraction) for fraction in fractions.tolist()]
