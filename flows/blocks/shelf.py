"""What the store already holds of a sweep: its own batches, and cases in those of related sweeps."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...configs.overrides import holds, with_value
from ...core.arrays import Array
from ...core.errors import InputError
from ...tasks.engine.cached_task import Run
from ...tasks.engine.codec import unpack
from ...tasks.engine.source import code_digest
from ..intake.permissions import allowed_commands
from ..registry import flow_of
from .batches import Batch, Plan
from .grid import Grid


def plan_of(kind: str, data: dict[str, Any], grid: Grid) -> Plan:
    unswept = data
    for path in grid.axes:
        unswept = with_value(unswept, path, None) if holds(unswept, path) else unswept
    code = [code_digest(module) for module in (flow_of(kind).__module__, __name__)]
    family = _digest([code, unswept])
    axes = [
        [path, vars(axis) | {"labels": None if axis.labels is axis.values else axis.labels}]
        for path, axis in grid.axes.items()
    ]
    allowed = allowed_commands()
    return Plan(kind, json.dumps(data), family, family + _digest([data, grid.sizes, axes, allowed]), allowed)


class Shelf:
    def __init__(self, run: Run, plan: Plan) -> None:
        self._run, self._plan = run, plan
        self._keys = run.store.entry_keys(plan.family) if run.store else []

    def own_batches(self, count: int) -> Iterator[Batch]:
        """Those that this very sweep of `count` cases can take as they are. No two share a case."""
        taken, others = np.zeros(count, dtype=bool), []
        for key in self._keys:
            batch = self._batch(key) if key.startswith(self._plan.prefix) else None
            if batch and batch.is_lasting and not taken[batch.part.indices].any() and self._is_fresh(batch):
                taken[batch.part.indices] = True
                yield batch
            else:
                others.append(key)
        self._keys = others

    def sources(self, grid: Grid, cases: Array) -> Array:
        """For each case of the grid, the number of another batch that seems to hold it, or -1."""
        found = np.full(len(grid), -1)
        if self._keys:
            wanted = grid.signatures(cases)
            order = np.argsort(wanted)
            wanted, cases = wanted[order], cases[order]
            numbers = np.full(len(cases), -1)
            for number, key in enumerate(self._keys):
                if (batch := self._batch(key)) and batch.cheap_cases:
                    places = np.searchsorted(wanted, batch.signatures) % len(wanted)
                    places = places[wanted[places] == batch.signatures]
                    numbers[places if batch.is_lasting else places[numbers[places] < 0]] = number
            found[cases] = numbers[np.searchsorted(wanted, wanted)]  # a case may be in the grid twice
        return found

    def keys(self, sources: Array) -> list[str]:
        return [self._keys[number] for number in np.unique(sources) if number >= 0]

    def _batch(self, key: str) -> Batch | None:
        entry = self._run.store.get(key) if self._run.store else None
        return unpack(entry) if entry else None

    def _is_fresh(self, batch: Batch) -> bool:
        with suppress(InputError):
            return all(self._run.files.of(path) == digests for path, digests in batch.files.items())
        return False


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:24]
