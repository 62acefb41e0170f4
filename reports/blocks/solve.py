"""What `solve` adds to a study's report."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from ..model import Plot, Report, Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Search:
    vary: str
    until: str
    target: float
    solution: float
    trials: dict[float, float | None]


def solve_report(at_solution: Callable[[], Report], search: Search, steel_saved: float | None) -> Report:
    report = at_solution()
    verdict = f"{search.until} = {search.target:g} at {search.vary} = {search.solution:.5g}."
    if steel_saved:
        change = f"saves {steel_saved:,.1f} t of" if steel_saved > 0 else f"takes {-steel_saved:,.1f} t more"
        verdict += f" That {change} steel against the design as given."
    trials = Table(
        "solve", {search.vary: list(search.trials), search.until: list(search.trials.values())}, shown=False
    )
    section = Section(
        "The search", [Plot("The values tried, and the solution.", partial(_draw, search)), trials]
    )
    return replace(report, summary=f"{verdict} {report.summary}", sections=[section, *report.sections])


def _draw(search: Search, figure: "Figure") -> None:
    axes = figure.subplots()
    tried = {value: found for value, found in search.trials.items() if found is not None}
    axes.plot(list(tried), list(tried.values()), "o-", label="tried")
    axes.axhline(search.target, color="0.3", linestyle="--", label="target")
    axes.plot(search.solution, search.target, "*", markersize=15, label="solution")
    axes.set(xlabel=search.vary, ylabel=search.until)
    axes.legend()
