"""A sweep's inputs as its report shows them: by name, and in an engineer's units."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...configs.sweep import TABLE
from ...configs.validation import unit_of
from ...core.arrays import Array
from ..frame.numbers import quantity, show

_LONGEST_LABEL = 60
_MOST_NAMED = 6


@dataclass(frozen=True)
class SweepAxes:
    sizes: dict[str, int]
    dimensions: dict[str, str]
    labels: dict[str, list[Any]]
    titles: dict[str, str]
    """By path, the title in the schema."""

    @cached_property
    def coordinates(self) -> dict[str, Array]:
        return {
            path: _coordinate(labels, self.dimensions[path] == TABLE != path)
            for path, labels in self.labels.items()
        }

    def by_case(self, path: str) -> Array:
        shape = [size if name == self.dimensions[path] else 1 for name, size in self.sizes.items()]
        values = self.coordinates[path]
        # Cases share each text, which may be a whole block.
        values = values.astype(object) if values.dtype.kind == "U" else values
        return np.broadcast_to(values.reshape(shape), list(self.sizes.values())).ravel()

    def unit(self, path: str) -> str:
        return single_unit(self.titles[path])

    def name(self, path: str) -> str:
        """The title of a physical input. Else its path, since "Mean" would not say of what."""
        title = self.titles[path]
        is_clear = self.unit(path) and sum(self.titles[other] == title for other in self.labels) == 1
        if not is_clear or any(part.lstrip("-").isdigit() for part in path.split(".")):
            return path
        return title[: title.rindex("(")].rstrip()

    def heading(self, path: str) -> str:
        """With the SI unit."""
        is_measured = self.unit(path) not in ("", "-") and self.coordinates[path].dtype.kind != "U"
        return f"{self.name(path)} ({self.unit(path)})" if is_measured else self.name(path)

    def describe(self, index: int) -> str:
        """A case by its inputs: "case 7 (Water depth = 30 m, Pile wall = 41 mm)"."""
        positions = dict(zip(self.sizes, np.unravel_index(index, list(self.sizes.values())), strict=True))
        labels = {path: self.labels[path][positions[self.dimensions[path]]] for path in self.labels}
        inputs = [
            f"{self.name(path)} = {self._shown(path, label)}"
            for path, label in labels.items()
            if label is not None
        ]
        inputs[_MOST_NAMED:] = ["…"] if len(inputs) > _MOST_NAMED else []
        return f"case {index + 1} ({', '.join(inputs)})".removesuffix(" ()")

    def _shown(self, path: str, label: Any) -> str:
        if type(label) in (int, float):
            return quantity(label, self.unit(path), 4) if self.unit(path) else show(label)
        return shortened(label if isinstance(label, str) else json.dumps(label), _LONGEST_LABEL)


def single_unit(title: str) -> str:
    """A title may offer several, as in "(m or Pa)"."""
    return "" if " or " in (unit := unit_of(title)) else unit


def shortened(text: str, most: int) -> str:
    head = 2 * most // 5
    return text if len(text) <= most else f"{text[:head]}…{text[head + 1 - most :]}"


def _coordinate(labels: list[Any], is_of_table: bool) -> Array:
    kinds = set(map(type, labels))
    if is_of_table and type(None) in kinds:  # an empty cell
        if kinds & {int, float} and kinds <= {int, float, type(None)}:
            return np.array(labels, float)
        labels = ["" if label is None else label for label in labels]
    if kinds <= {int, float}:
        return np.array(labels, float if max(map(abs, labels)) >= 2**63 else None)
    return np.array([label if isinstance(label, str) else json.dumps(label) for label in labels])
