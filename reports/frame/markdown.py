"""Reports as Markdown, for Prefect's artifacts."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from .numbers import show
from .page import Page
from .verdict import HEADERS, check_rows

_MAX_PLOTS = 4


def escaped(text: object) -> str:
    """Text that stays text: no emphasis, link, tag or table cell can come of it."""
    line = " ".join(str(text).split())
    line = re.sub(r"[\\`*_\[\]|~#!$]|^[-+]|:(?=//)|(?<=www)\.|@", lambda mark: "\\" + mark[0], line)
    return line.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {escaped(line)}" for line in lines)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    first, *others = (f"| {' | '.join(map(escaped, row))} |" for row in (headers, *rows))
    return "\n".join([first, "|" + "---|" * len(headers), *others])


def study_markdown(page: Page, report_file: Path) -> str:
    parts = [f"# {escaped(page.name)}", f"**{escaped(page.opening())}**"]
    if page.verdict.checks:
        parts += [table(HEADERS, check_rows(page.verdict)), escaped(page.report.summary)]
    if page.warnings:
        parts += ["Warnings:", bullets(page.warnings)]
    if page.key_figures:
        parts.append(
            table(
                ("Key figure", "Value"), [(label, show(value)) for label, value in page.key_figures.items()]
            )
        )
    parts.append(f"Full report: {escaped(report_file)}")
    for plot in page.plots()[:_MAX_PLOTS]:
        parts += [f"![]({page.images[id(plot)]})", escaped(plot.caption)]
    return "\n\n".join(parts)
