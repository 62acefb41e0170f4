"""The conclusion of a sweep across a pile's models: their head deflections side by side."""

import json
import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..blocks.cases import Case
from ..frame.numbers import show
from ..model import Plot, Report, Section, Table
from .pile import MODEL_NAMES

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MAX_PANELS = 9
Row = tuple[dict[str, Any], dict[str, dict[str, Any]]]
"""A combination of the other inputs, and each model's results there."""


def models_report(cases: Sequence[Case]) -> Report:
    grouped: dict[str, Row] = {}
    for case in cases:
        others = {path: value for path, value in case["inputs"].items() if path != "model"}
        shown = {key: case.get("results", {}).get(key) for key in ("outcome", "head_deflection")}
        grouped.setdefault(json.dumps(others), (others, {}))[1][case["inputs"]["model"]] = shown
    rows = list(grouped.values())
    paths, models = list(rows[0][0]), list(dict.fromkeys(model for _, found in rows for model in found))
    columns = {path: [show(inputs[path]) for inputs, _ in rows] for path in paths}
    for model in models:
        columns[MODEL_NAMES.get(model, model)] = [_cell(found.get(model, {})) for _, found in rows]
    parts: list[Plot | Table] = [Table("models", columns, "Head deflection in mm.")]
    along = next((path for path in paths if all(isinstance(row[0][path], int | float) for row in rows)), None)
    panels: dict[str, list[Row]] = {}
    for row in rows:
        title = ", ".join(f"{path} = {show(value)}" for path, value in row[0].items() if path != along)
        panels.setdefault(title, []).append(row)
    if along and len(panels) <= _MAX_PANELS:
        height = 0.5 + 3.2 * math.ceil(len(panels) / 3)
        parts.insert(0, Plot("Head deflection by each model.", partial(_draw, panels, along, models), height))
    return Report(_summary(rows), sections=[Section("The models side by side", parts)])


def _head(results: dict[str, Any]) -> float:
    return math.nan if results.get("head_deflection") is None else 1e3 * results["head_deflection"]


def _cell(results: dict[str, Any]) -> str:
    return "beyond capacity" if results.get("outcome") == "beyond_capacity" else show(_head(results), 3)


def _summary(rows: list[Row]) -> str:
    pairs = [(_head(found.get("springs", {})), _head(found.get("continuum", {}))) for _, found in rows]
    ratios = [springs / solid for springs, solid in pairs if solid and not math.isnan(springs + solid)]
    if not ratios:
        return ""
    text = f"The springs give {min(ratios):.2f} to {max(ratios):.2f} times the continuum's head deflection"
    fallen = sum(found.get("springs", {}).get("outcome") == "beyond_capacity" for _, found in rows)
    return text + (f", and cannot carry the load on {fallen} of the {len(rows)} piles." if fallen else ".")


def _draw(panels: dict[str, list[Row]], along: str, models: list[str], figure: "Figure") -> None:
    across = min(len(panels), 3)
    for number, (title, rows) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(math.ceil(len(panels) / across), across, number)
        rows = sorted(rows, key=lambda row: row[0][along])
        for model in models:
            heads = np.array([_head(found.get(model, {})) for _, found in rows])
            label = MODEL_NAMES.get(model, model) if number == 1 else None
            width = 2.8 if model == "continuum" else 1.3
            axes.plot([row[0][along] for row in rows], heads, "o-", markersize=4, lw=width, label=label)
        axes.update_datalim([(rows[0][0][along], 0)])
        axes.set(title=title[:60], xlabel=along, ylabel="Head deflection (mm)")
    figure.legend(loc="outside lower center", ncols=len(models))
