"""What a flow returns, and the parts that its report is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..core.arrays import Array
from ..core.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Table:
    """Shown in the report and written as `name`.csv. Put units in the headers."""

    name: str
    columns: Mapping[str, Sequence[Any] | Array]
    caption: str = ""
    shown: bool = True
    """False for a table that is only written as CSV."""


@dataclass(frozen=True)
class Plot:
    caption: str
    draw: Callable[["Figure"], object]
    """Fills an empty figure, 9 inches wide, with constrained layout."""
    height: float = 3.6


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[str | Table | Plot]


@dataclass(frozen=True)
class Labelled:
    """An array of results.zarr. One named after its only dimension is that dimension's coordinate."""

    dims: Sequence[str] | str
    values: Any
    units: str = ""


@dataclass(frozen=True)
class Report:
    summary: str
    """What the study found, in a sentence or two. It follows the verdict, and does not judge again."""
    sections: Sequence[Section] = ()
    assumptions: Sequence[str] = ()
    arrays: Mapping[str, Labelled] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)
    """Further text files for the output folder, by name."""


@dataclass(frozen=True)
class Result:
    results: dict[str, Any]
    warnings: Sequence[str]
    headline: Mapping[str, str]
    """The key figures, the main one first: label to path in `results`."""
    report: Callable[[], Report]
    """Lazy, since a sweep's cases and a search's steps need only `results`."""
    verdict: Verdict = field(default_factory=Verdict)
    """The study's checks. They join `results` as `verdict`, and open the report."""
