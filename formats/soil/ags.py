"""AGS4: groups of quoted rows. A cone's readings are in SCPT, and its pushes in SCPG."""

import csv
import re
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from .sounding import Column, Sounding, chosen_location, numbers, sounding, truncated

_HEADINGS = {
    "depth": "SCPT_DPTH",
    "cone_resistance": "SCPT_RES",
    "sleeve_friction": "SCPT_FRES",
    "pore_pressure": "SCPT_PWP2",
    "corrected_resistance": "SCPT_QT",
}
_SHORTFALL = 0.5  # m


@dataclass
class Group:
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def text(self, heading: str) -> list[str]:
        """Empty where the group or a row lacks the heading."""
        at = self.headings.index(heading) if heading in self.headings else None
        return [row[at].strip() if at is not None and at < len(row) else "" for row in self.rows]

    def column(self, heading: str, source: str) -> Column:
        unit = dict(zip(self.headings, self.units, strict=False)).get(heading, "")
        return Column(heading, unit, numbers(self.text(heading), self.lines, heading, source))

    def at(self, location: str) -> "Group":
        own = [index for index, name in enumerate(self.text("LOCA_ID")) if name == location]
        return replace(self, rows=[self.rows[i] for i in own], lines=[self.lines[i] for i in own])


def is_ags(start: str) -> bool:
    return re.search(r'(?m)^\s*("?GROUP"?\s*,\s*"?[A-Z]{4}"?[\s,]*$|"\*\*[A-Z]{4}")', start) is not None


def read_groups(text: str, source: str) -> dict[str, Group]:
    """Line by line, so that a stray quote in a remark spoils no other row."""
    groups: dict[str, Group] = {}
    group, lines = Group(), text.rstrip().split("\n")
    for number, line in enumerate(lines, start=1):
        try:
            kind, *cells = next(csv.reader([line.strip()], skipinitialspace=True)) or [""]
        except csv.Error:
            raise truncated(f"{source}, line {number}", "this is no row of AGS4") from None
        if kind.startswith("**"):
            raise InputError(f"{source} is AGS 3. Export it as AGS4, or as a table of depth, qc, fs and u2.")
        if kind == "GROUP" and cells:
            group = groups.setdefault(cells[0], Group())
        elif kind == "HEADING":
            if group.rows and cells != group.headings:
                raise InputError(
                    f"{source}, line {number}: this group came before with other headings. Keep one."
                )
            group.headings = cells
        elif kind == "UNIT":
            group.units = cells
        elif kind == "DATA":
            group.rows.append(cells)
            group.lines.append(number)
        elif group is groups.get("SCPT") and kind != "TYPE" and (kind or any(cells)):
            raise truncated(f"{source}, line {number}", "this is no row of AGS4")
    last = lines[-1].strip()
    is_open = last.startswith('"') and (not last.endswith('"') or last.endswith(',"'))
    if (
        is_open
        or not group.rows
        or (group.lines[-1] == len(lines) and len(group.rows[-1]) < len(group.headings))
    ):
        raise truncated(f"{source}, line {len(lines)}", "it ends in the middle of a row or group")
    return groups


def cone_test(groups: dict[str, Group], location: str | None, source: str) -> Sounding:
    readings = groups.get("SCPT")
    if readings is None or not readings.rows:
        raise InputError(
            f"{source} holds no cone test (rows of the group SCPT), only {', '.join(list(groups)[:30])}. "
            "Name the file with the cone's readings; if this is it, it is truncated."
        )
    for row, line in zip(readings.rows, readings.lines, strict=True):
        if len(row) < len(readings.headings) or any(row[len(readings.headings) :]):
            raise truncated(
                f"{source}, line {line}", f"this row does not have {len(readings.headings)} values"
            )
    name = chosen_location(readings.text("LOCA_ID"), location, source)
    own, tests = readings.at(name), groups.get("SCPG", Group()).at(name)
    ratios = dict(zip(tests.text("SCPG_TESN"), tests.column("SCPG_CAR", source).values, strict=True))
    pushes = own.text("SCPG_TESN")
    columns = {key: own.column(each, source) for key, each in _HEADINGS.items() if each in own.headings}
    ratio = np.array([ratios.get(push, np.nan) for push in pushes])
    found = sounding(source, "AGS4 cone test", columns, ratio, np.array(pushes), name)
    if own.lines[-1] == max(line for group in groups.values() for line in group.lines[-1:]):
        _require_whole(groups, found, list(ratios), source)
    return found


def _require_whole(groups: dict[str, Group], found: Sounding, listed: list[str], source: str) -> None:
    """A file that was cut at the end of a line still lists the pushes and the final depth that it had."""
    if listed and listed[-1] not in found.pushes and found.pushes[-1] in listed:
        raise truncated(
            source, f"SCPG lists the push {listed[-1]}, and the readings end in {found.pushes[-1]}"
        )
    final: Array = groups.get("LOCA", Group()).at(found.location).column("LOCA_FDEP", source).values
    deepest = found.test.depth.max()
    # A borehole may be drilled on past its last push.
    if len(listed) == 1 and found.test.depth.min() < _SHORTFALL and np.any(final > deepest + _SHORTFALL):
        raise InputError(
            f"{source} seems truncated: its readings end at {deepest:g} m, and LOCA_FDEP is {final[0]:g} m. "
            "Copy it again, or correct LOCA_FDEP."
        )
