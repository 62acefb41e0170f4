"""The report of a sweep: its cases as labelled arrays, a table, line plots and heat maps."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.arrays import Array
from ..frame.numbers import show
from ..model import Labelled, Plot, Report, Result, Section, Table
from .cases import Case, flattened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_MAX_LINES = 8
_MAX_PLOTTED_RESULTS = 2
_UNIT = re.compile(r"\((?![^()]* or )([^()]+)\)$")


@dataclass(frozen=True)
class SweepAxes:
    sizes: dict[str, int]
    labels: dict[str, list[Any]]
    titles: dict[str, str]
    """By path, the title in the schema."""

    def coordinate(self, path: str) -> Array:
        labels = self.labels[path]
        if all(isinstance(label, int | float) and not isinstance(label, bool) for label in labels):
            return np.array(labels, float if max(map(abs, labels)) >= 2**63 else None)
        return np.array([label if isinstance(label, str) else json.dumps(label) for label in labels])

    def dimension(self, path: str) -> str:
        return path if path in self.sizes else "sample"

    def by_case(self, path: str) -> Array:
        shape = [size if name == self.dimension(path) else 1 for name, size in self.sizes.items()]
        values = self.coordinate(path)
        # Cases share each text, which may be a whole block.
        values = values.astype(object) if values.dtype.kind == "U" else values
        return np.broadcast_to(values.reshape(shape), list(self.sizes.values())).ravel()


def sweep_report(
    axes: SweepAxes, cases: Sequence[Case], headline: Mapping[str, str], conclusion: Result | None
) -> Report:
    numbers, texts = _columns(cases)
    failed = np.array([bool(text) for text in texts.get("error", [""] * len(cases))])
    inputs = {path: axes.by_case(path) for path in axes.labels}
    shape, dims = list(axes.sizes.values()), list(axes.sizes)
    key = {
        label: numbers[path] for label, path in headline.items() if np.isfinite(numbers.get(path, [])).any()
    }

    def distinct(name: str) -> str:
        return f"results.{name}" if name in inputs or name in ("sample", "failed") else name

    titles = {path: label for label, path in headline.items()} | axes.titles
    units = {path: found[1] for path, title in titles.items() if (found := _UNIT.search(title))}
    arrays = {
        distinct(path): Labelled(dims, column.reshape(shape), units.get(path, ""))
        for path, column in numbers.items()
    }
    arrays |= {
        path: Labelled(axes.dimension(path), axes.coordinate(path), units.get(path, "")) for path in inputs
    }
    arrays["failed"] = Labelled(dims, failed.reshape(shape))
    plots = [
        plot
        for label, column in list(key.items())[:_MAX_PLOTTED_RESULTS]
        for plot in _plots(axes, label, column.reshape(shape))
    ]
    errors = {"error": texts["error"]} if failed.any() else {}
    tables = [
        Table("key_results", inputs | {f"{label} ": column for label, column in key.items()} | errors),
        Table(
            "cases",
            inputs | {distinct(name): column for name, column in (numbers | texts).items()},
            shown=False,
        ),
    ]
    summary = f"{len(cases):,} cases" + (f", of which {failed.sum():,} failed." if failed.any() else ".")
    for label, column in list(key.items())[:1]:
        summary += f" {label} runs from {show(np.nanmin(column))} to {show(np.nanmax(column))}."
    own = conclusion.report() if conclusion else Report("")
    sections = [
        *own.sections,
        *([Section("Across the sweep", plots)] if plots else []),
        Section("Cases", tables),
    ]
    return Report(
        f"{own.summary} {summary}".strip(),
        sections,
        own.assumptions,
        {**own.arrays, **arrays},
        own.files,
    )


def _columns(cases: Sequence[Case]) -> tuple[dict[str, Array], dict[str, list[str]]]:
    numbers: dict[str, Array] = {}
    texts: dict[str, list[str]] = {}
    for index, case in enumerate(cases):
        for path, value in flattened(case["results"] if "results" in case else {"error": case.get("error")}):
            if isinstance(value, str):
                if path not in texts:
                    texts[path] = [""] * len(cases)
                texts[path][index] = value
            elif value is not None:
                if path not in numbers:
                    numbers[path] = np.full(len(cases), np.nan)
                numbers[path][index] = value
    return numbers, texts


def _plots(axes: SweepAxes, label: str, values: Array) -> list[Plot]:
    varied = [name for name, size in axes.sizes.items() if size > 1]
    values = values.reshape([axes.sizes[name] for name in varied])
    if not varied:
        return []
    if "sample" in varied or len(varied) > 2:
        paths = [path for path in axes.labels if axes.dimension(path) in varied]
        height = 2.9 * math.ceil(len(paths) / 3)
        return [
            Plot(
                f"{label} of each case against each input.",
                partial(_scatter, axes, paths, label, values),
                height,
            )
        ]
    # The axis with the most values goes along the bottom.
    if len(varied) == 2 and values.shape[1] > values.shape[0]:
        varied, values = varied[::-1], values.T
    return [Plot(f"{label} against {' and '.join(varied)}.", partial(_grid, axes, varied, label, values))]


def _grid(axes: SweepAxes, paths: list[str], label: str, values: Array, figure: "Figure") -> None:
    along = axes.coordinate(paths[0])
    panels = np.atleast_1d(figure.subplots(1, len(paths)))
    lines = panels[0]
    numeric = along.dtype.kind != "U"
    order = np.argsort(along) if numeric else np.arange(len(along))
    positions = along[order] if numeric else order
    style = ("o-" if len(along) <= 40 else "-") if numeric else "o"
    columns = values.reshape(len(along), -1)
    for column in np.unique(np.linspace(0, columns.shape[1] - 1, _MAX_LINES).round().astype(int)):
        name = _tick(axes.coordinate(paths[1])[column]) if len(paths) == 2 else None
        lines.plot(positions, columns[order, column], style, markersize=4, label=name)
    if not numeric:
        _label_ticks(lines.xaxis, along)
    lines.set(xlabel=paths[0], ylabel=label, yscale=_scale(values))
    if len(paths) == 2:
        lines.legend(title=paths[1], title_fontsize="x-small", fontsize="x-small")
        _heat_map(panels[1], along[order], axes.coordinate(paths[1]), values[order], paths, label)


def _heat_map(panel: "Axes", across: Array, up: Array, values: Array, paths: list[str], label: str) -> None:
    image: Any = panel.imshow(
        values.T, origin="lower", aspect="auto", norm=_scale(values), interpolation="nearest"
    )
    _label_ticks(panel.xaxis, across)
    _label_ticks(panel.yaxis, up)
    panel.set(xlabel=paths[0], ylabel=paths[1])
    panel.grid(False)
    if len(across) <= 7 and len(up) <= 7:
        for column, row in product(range(len(across)), range(len(up))):
            value = values[column, row]
            colour = "white" if np.isfinite(value) and image.norm(value) < 0.6 else "black"
            panel.text(
                column, row, show(value, 3), ha="center", va="center", color=colour, fontsize="x-small"
            )
    panel.figure.colorbar(image, label=label)


def _scatter(axes: SweepAxes, paths: list[str], label: str, values: Array, figure: "Figure") -> None:
    columns = min(3, len(paths))
    shown = np.random.default_rng(0).permutation(values.size)[:5000]
    for number, path in enumerate(paths, start=1):
        panel = figure.add_subplot(math.ceil(len(paths) / columns), columns, number)
        along = axes.by_case(path)[shown]
        if along.dtype == object:
            names, along = np.unique(along, return_inverse=True)
            _label_ticks(panel.xaxis, names)
            panel.tick_params("x", labelsize="x-small", labelrotation=15)
        panel.plot(along, values.ravel()[shown], ".", markersize=5, alpha=0.6)
        panel.set(xlabel=path, ylabel=label, yscale=_scale(values))


def _label_ticks(axis: Any, labels: Array) -> None:
    ticks = range(0, len(labels), math.ceil(len(labels) / 7))
    axis.set_ticks(ticks, [_tick(labels[tick]) for tick in ticks])


def _tick(label: Any) -> str:
    text = show(label)
    return text if len(text) <= 24 else f"{text[:10]}…{text[-13:]}"


def _scale(values: Array) -> str:
    low, high = np.nanmin(values), np.nanmax(values)
    return "log" if low > 0 and high > 100 * low else "linear"
