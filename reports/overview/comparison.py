"""Two runs side by side: the inputs that differ, and the results."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...core.verdict import Verdict
from ..frame.numbers import show
from ..frame.verdict import verdict_line
from .members import case_name, cases_of
from .movement import told_apart

_MOST_CASES = 200
_MOST_ROWS = 300
_ABSENT = "(none)"


@dataclass(frozen=True)
class Run:
    label: str
    study: Mapping[str, Any]
    results: Mapping[str, Any]


@dataclass(frozen=True)
class Differences:
    title: str
    rows: list[tuple[str, str, str, str]]
    """The path, its two values, and the change."""
    note: str


@dataclass(frozen=True)
class Comparison:
    labels: tuple[str, str]
    verdicts: tuple[str, str]
    tables: tuple[Differences, Differences]


def compared(one: Run, other: Run) -> Comparison:
    inputs = _differences("Inputs", dict(_leaves(one.study)), dict(_leaves(other.study)))
    (first, is_cut), (second, is_also_cut) = _result_leaves(one.results), _result_leaves(other.results)
    cut = f" Only the first {_MOST_CASES} cases of each are compared." if is_cut or is_also_cut else ""
    results = _differences("Results", first, second, cut)
    if results.rows and not inputs.rows:
        inputs = Differences(
            "Inputs", [], "None differs, so the content of a data file did, or Mudline's code."
        )
    return Comparison((one.label, other.label), (_verdict(one), _verdict(other)), (inputs, results))


def _verdict(run: Run) -> str:
    if "verdict" not in run.results:
        return "These results hold no verdict: see the report."
    return verdict_line(Verdict.from_results(run.results["verdict"])) or "It has no target."


def _result_leaves(results: Mapping[str, Any]) -> tuple[dict[str, Any], bool]:
    """The verdict first, and a case by its inputs. Also whether cases were left out."""
    cases = list(islice(cases_of(results), _MOST_CASES + 1))
    tree = {key: results[key] for key in sorted(results, key=lambda key: key != "verdict")}
    if cases or isinstance(tree.get("cases"), Iterator):
        del tree["cases"]
        tree |= {f"[{case_name(case['inputs'])}]": case.get("results", case) for case in cases[:_MOST_CASES]}
    return dict(_leaves(tree)), len(cases) > _MOST_CASES


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _leaves(item, f"{path}.{key}" if path else str(key))
    elif value is not None:
        yield path, value


def _differences(title: str, one: dict[str, Any], other: dict[str, Any], remark: str = "") -> Differences:
    paths = one | other
    differing = [path for path in paths if not _is_same(one.get(path), other.get(path))]
    # What both have comes first, and of that the single figures before the entries of lists.
    differing.sort(
        key=lambda path: (path not in one or path not in other, any(map(str.isdigit, path.split("."))))
    )
    rows = [(path, *_cells(one.get(path), other.get(path))) for path in differing[:_MOST_ROWS]]
    note = f"{len(differing):,} of {len(paths):,} differ." if differing else "None differs."
    if len(differing) > len(rows):
        note += f" The first {len(rows)} are shown."
    return Differences(title, rows, note + remark)


def _is_same(one: Any, other: Any) -> bool:
    """But for rounding."""
    are_floats = isinstance(one, float) and isinstance(other, float)
    return math.isclose(one, other, rel_tol=1e-8) if are_floats else one == other


def _cells(one: Any, other: Any) -> tuple[str, str, str]:
    if one is None or other is None:
        return _ABSENT if one is None else show(one), _ABSENT if other is None else show(other), ""
    are_numbers = all(type(value) in (int, float) for value in (one, other))
    change = f"{show(100 * (other - one) / abs(one), 3)}%" if are_numbers and one else ""
    return *told_apart(one, other, 4), f"+{change}" if change and other > one else change
