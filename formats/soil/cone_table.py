"""A cone test as a table with named columns: fixed-width text, or anything that the table reader reads."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.errors import InputError
from ..tabular.table import Table, plain_name
from ..tabular.units import conversion, split_unit
from .sounding import UNITS, Column, Sounding, chosen_location, numbers, sounding, truncated

# Of plain names, the likeliest first.
_NAMES = {
    "depth": r"(corrected|test|scpt)?(depth|dpth)(below\w+|bsf|bml|bgl)?|z|diepte|penetration(length|depth)?",
    "cone_resistance": r"qc|cone(tip)?(resistance)?(qc)?|tip(resistance)?(qc)?|scptres|conusweerstand",
    "sleeve_friction": r"fs|(sleeve|local)?friction(fs|resistance)?|sleeve(resistance)?(fs)?|scptfres",
    "pore_pressure": r"u2?|pore(water)?(pressure)?(u?2)?|pwp2?|scptpwp2",
    "corrected_resistance": r"qt|(corrected|total)(cone|tip)?resistance(qt)?|scptqt",
    "area_ratio": r"(net|cone)?arearatio|scpgcar",
    "location": r"loca(tion)?(id)?|(cpt|test|borehole|sounding)(id|name)?|position",
}
_UNIT_AT_END = re.compile(r"(?i)(.+?)[ _,]+(?:in )?([kmg]?pa|[km]n/m[2²]|bar|[cm]?m|ft)")
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_ROW_OF_NUMBERS = re.compile(rf" *{_NUMBER}(?: +{_NUMBER})* *")
_LONGEST_LINE, _MAX_ROWS = 1000, 50_000


def _meaning(label: str, unit: str) -> tuple[str | None, str]:
    """The quantity that a header names, and its unit, which may end the name: `qc_MPa`."""
    if not unit and (match := _UNIT_AT_END.fullmatch(label[:200])):
        label, unit = match[1], match[2]
    name = plain_name(label)
    return next((key for key, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None), unit


def _places(labels: list[str], units: list[str], source: str) -> dict[str, tuple[int, str]]:
    found: dict[str, tuple[int, str]] = {}
    for index, (key, unit) in enumerate(map(_meaning, labels, units)):
        if key in found and key not in ("depth", "location"):
            raise InputError(
                f"{source}: `{labels[found[key][0]]}` and `{labels[index]}` are both the "
                f"{key.replace('_', ' ')}. Keep one."
            )
        if key and (key not in found or "depth" in labels[index].lower()):
            found[key] = index, unit
    return found


def names_a_cone(labels: list[str], units: list[str]) -> bool:
    """`QC` beside `depth` may be a buoy's quality control, so a friction or a unit must confirm it."""
    found = dict(map(_meaning, labels, units))
    resistances = [found[key] for key in ("cone_resistance", "corrected_resistance") if key in found]
    is_confirmed = "sleeve_friction" in found or any(conversion(unit, "Pa") for unit in resistances)
    return "depth" in found and bool(resistances) and is_confirmed


def _stated_ratio(preamble: list[str]) -> float:
    match = re.search(r"(?i)area\W+ratio[^\d\n]{0,40}(0[.,]\d+)", "\n".join(preamble))
    return float(match[1].replace(",", ".")) if match else np.nan


def cone_from_table(table: Table, location: str | None) -> Sounding:
    places, source = _places(table.names, table.units, table.source), table.source
    names = table.text(places.pop("location")[0]) if "location" in places else [""] * len(table)
    for row in range(1, len(names)):  # A sheet may name each location in its first row alone.
        names[row] = names[row] or names[row - 1]
    name = chosen_location(names, location, source)
    own = np.array(names) == name
    columns = {
        key: Column(
            table.label(index),
            table.unit(index, UNITS.get(key, "-"), unit),
            table.column(index, allow_missing=True)[own],
        )
        for key, (index, unit) in places.items()
    }
    ratio = columns.pop("area_ratio").values if "area_ratio" in columns else _stated_ratio(table.preamble)
    found = sounding(source, f"cone test ({table.format})", columns, ratio, location=name)
    return replace(found, warnings=[*table.warnings, *found.warnings])


def fixed_width_cone(text: str, location: str | None, source: str) -> Sounding | None:
    """None unless the numbers stand in columns, where a missing one is blank."""
    lines = text.split("\n")
    is_row = [len(x) < _LONGEST_LINE and _ROW_OF_NUMBERS.fullmatch(x) is not None for x in lines]
    first = next(
        (n for n in range(len(lines) - 2) if all(is_row[n : n + 3]) and len(lines[n].split()) > 1), 0
    )
    places = [n for n in range(first, len(lines)) if is_row[n]]
    if not first:
        return None
    rows = [lines[n] for n in places]
    if len(rows) > _MAX_ROWS:
        raise InputError(f"{source} has more than {_MAX_ROWS:,} rows, too many for one cone test. Split it.")
    used = (np.array(rows).view(np.uint32).reshape(len(rows), -1) > ord(" ")).any(axis=0)
    spans = np.flatnonzero(np.diff(used, prepend=False, append=False)).reshape(-1, 2)
    cells = [[row[start:stop] for row in rows] for start, stop in spans]
    header = _header([line for line in lines[:first] if line.strip(" -_=")][-3:], spans)
    if header is None or any(" " in cell.strip() for column in cells for cell in column):
        return None
    stray = next((n for n in range(first, places[-1]) if lines[n].strip() and not is_row[n]), None)
    if stray is not None:
        raise InputError(f"{source}, line {stray + 1}: this is no row of numbers. Correct or remove it.")
    # Without a final line end, the last row must be as long as those before it.
    is_unended = places[-1] >= len(lines) - 2 and len(lines[-1]) > lines[-1].isspace()
    if is_unended and len(lines[-1]) < min(map(len, rows[-21:-1])):
        raise truncated(f"{source}, line {len(lines)}", "it ends in the middle of a row")
    labels, units = header
    numbered = [n + 1 for n in places]
    columns = {
        key: Column(labels[index], unit, numbers(cells[index], numbered, labels[index], source))
        for key, (index, unit) in _places(labels, units, source).items()
        if key != "location"
    }
    ratio = columns.pop("area_ratio").values if "area_ratio" in columns else _stated_ratio(lines[:first])
    named = re.search(r"(?im)^ *location *: *(\S+)", "\n".join(lines[:first]))
    name = chosen_location([named[1] if named else ""], location, source)
    return sounding(source, "cone test (fixed-width text)", columns, ratio, location=name)


def _header(above: list[str], spans: np.ndarray) -> tuple[list[str], list[str]] | None:
    """The names, and the units in brackets after them or on the line below."""
    headings = [_over(line, spans) for line in above]
    for cells, below in zip(headings, [*headings[1:], [""] * len(spans)], strict=False):
        labels, own = zip(*map(split_unit, cells), strict=True)
        units = [first or second.strip("()[] ") for first, second in zip(own, below, strict=True)]
        if names_a_cone(list(labels), units):
            return list(labels), units
    return None


def _over(line: str, spans: np.ndarray) -> list[str]:
    """The words of a line, by the column that each stands over. One over an empty column is left out."""
    words: list[list[str]] = [[] for _ in spans]
    found = list(re.finditer(r"[^\s#]+", line[:_LONGEST_LINE]))
    overlaps = [np.minimum(spans[:, 1], x.end()) - np.maximum(spans[:, 0], x.start()) for x in found]
    for index, (word, overlap) in enumerate(zip(found, overlaps, strict=True)):
        column = int(overlap.argmax())
        is_joined = any(
            abs(a.end() - b.start()) == 1 for a, b in pairwise(found[max(index - 1, 0) : index + 2])
        )
        if overlap[column] > 0 or is_joined:
            words[column].append(word[0])
    return [" ".join(each) for each in words]
