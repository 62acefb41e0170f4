"""The `sweep` and `solve` blocks, which work on any study."""

import json
import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Discriminator, Field, Tag, model_validator
from pydantic_core import to_jsonable_python

from ..core.errors import InputError
from .base import Block
from .table import TableFile

MAX_CASES = 2_000_000
SAMPLE = "sample"
"""The dimension of the Latin hypercube."""
TABLE = "cases"
"""The key of a table of cases in `sweep`, and its dimension."""


class Range(Block):
    """Values between two ends, both included."""

    model_config = ConfigDict(serialize_by_alias=True)

    start: float = Field(alias="from", title="From")
    to: float = Field(title="To")
    step: float | None = Field(None, gt=0, title="Step")
    count: int | None = Field(None, ge=2, le=MAX_CASES, title="Number of evenly spaced values")
    samples: int | None = Field(
        None,
        ge=1,
        le=MAX_CASES,
        title="Latin hypercube samples",
        description="All axes with `samples` form one Latin hypercube.",
    )
    log: bool = Field(False, title="Space `count` or `samples` by ratio")

    @model_validator(mode="after")
    def _one_spacing(self) -> Self:
        if [self.step, self.count, self.samples].count(None) != 2:
            raise ValueError("give exactly one of `step`, `count` and `samples`")
        if self.start == self.to and self.step is None:
            raise ValueError("`from` and `to` should differ")
        if self.log and (self.step is not None or min(self.start, self.to) <= 0):
            raise ValueError("`log` needs positive ends, with `count` or `samples`")
        if self.step and abs(self.to - self.start) / self.step >= MAX_CASES:
            raise ValueError(f"gives more than {MAX_CASES:,} values: take a larger `step`")
        return self

    def at(self, fraction: float) -> float:
        """The value this fraction of the way from one end to the other."""
        if self.log:
            return self.start * (self.to / self.start) ** fraction
        return self.start + (self.to - self.start) * fraction

    def size(self) -> int:
        if self.step is not None:
            return math.floor(abs(self.to - self.start) / self.step + 1e-9) + 1
        return self.count or self.samples or 1

    def grid(self) -> list[float]:
        """The values for `step` or `count`, rounded so that a finer grid meets the same numbers."""
        span, count = self.to - self.start, self.size()
        if self.step is not None:
            values = [self.start + math.copysign(i * self.step, span) for i in range(count)]
        else:
            values = [self.at(i / (count - 1)) for i in range(count)]
        noise = 0 if self.log else 1e-14 * abs(span)
        return [0.0 if abs(value) < noise else float(f"{value:.13g}") for value in values]


def as_in_json(value: Any) -> Any:
    try:
        return json.loads(json.dumps(value, allow_nan=False, default=to_jsonable_python))
    except (TypeError, ValueError):
        raise ValueError("should hold only finite numbers, text, lists and blocks") from None


_Value = Annotated[Any, AfterValidator(as_in_json)]


class NamedValues(Block):
    """Values too large to be their own label, such as whole blocks."""

    named: dict[str, _Value] = Field(min_length=1, title="Values by name")


def _axis_form(value: Any) -> str:
    if isinstance(value, NamedValues) or (isinstance(value, dict) and "named" in value):
        return "<named>"
    if isinstance(value, TableFile) or (isinstance(value, dict) and "file" in value):
        return "<table>"
    return "<range>" if isinstance(value, Range | dict) else "<list>"


Axis = Annotated[
    Annotated[list[_Value], Field(min_length=1, title="List"), Tag("<list>")]
    | Annotated[Range, Tag("<range>")]
    | Annotated[NamedValues, Tag("<named>")]
    | Annotated[TableFile, Tag("<table>")],
    Discriminator(_axis_form),
]


def dimension_sizes(sweep: Mapping[str, Any], rows: int) -> dict[str, int]:
    """Without making any value. `rows` are those of the table of cases."""
    sizes = {}
    for path, axis in sweep.items():
        if isinstance(axis, Range):
            sizes[SAMPLE if axis.samples else path] = axis.size()
        elif isinstance(axis, TableFile):
            sizes[TABLE] = rows
        else:
            sizes[path] = len(axis.named if isinstance(axis, NamedValues) else axis)
    return sizes


def require_size(sizes: Mapping[str, int]) -> None:
    if (count := math.prod(sizes.values())) > MAX_CASES:
        raise InputError(f"`sweep` has {count:,} cases, above the limit of {MAX_CASES:,}: take fewer values")


class Solve(Block):
    """Find the value of one input at which one result meets a target."""

    vary: str = Field(title="Path of the input to find")
    between: tuple[float, float] = Field(title="Bracket that holds the solution")
    until: dict[str, float] = Field(min_length=1, max_length=1, title="Path of a result, and its target")

    @model_validator(mode="after")
    def _open_bracket(self) -> Self:
        if self.between[0] == self.between[1]:
            raise ValueError("the two ends of `between` should differ")
        return self
