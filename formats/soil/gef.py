"""GEF, the Dutch exchange format: keywords, then rows whose columns are known by a quantity's number."""

import re
from dataclasses import replace

import numpy as np

from ...core.errors import InputError
from .sounding import Column, Sounding, chosen_location, numbers, sounding, truncated

_QUANTITIES = {
    "1": "depth",  # the length of rod
    "2": "cone_resistance",
    "3": "sleeve_friction",
    "6": "pore_pressure",
    "11": "vertical_depth",
    "13": "corrected_resistance",
}
_AREA_RATIO = "3"
_UPRIGHT = 0.01  # The share by which the rod's length may exceed the depth, and still stand for it.


def is_gef(start: str) -> bool:
    return re.match(r"\s*#\s*GEFID", start, re.IGNORECASE) is not None


def read_gef(text: str, location: str | None, source: str) -> Sounding:
    lines = text.split("\n")
    end = next((n for n, line in enumerate(lines, start=1) if re.match(r"(?i)\s*#\s*EOH", line)), None)
    if end is None:
        raise truncated(source, "its header has no end, #EOH")
    header: dict[str, list[str]] = {}
    for key, _, value in (line.partition("=") for line in lines[:end]):
        header.setdefault(key.strip("# \t").upper(), []).append(value.strip())

    def entries(key: str, least: int) -> list[list[str]]:
        split = ([part.strip() for part in value.split(",")] for value in header.get(key, []))
        return [parts for parts in split if len(parts) >= least and parts[0].isdecimal()]

    infos = entries("COLUMNINFO", 4)
    rows, places = _rows(lines, end, header, max((int(info[0]) for info in infos), default=0), source)
    if (scans := entries("LASTSCAN", 1)) and len(rows) < int(scans[0][0]):
        raise truncated(source, f"it has {len(rows):,} rows, and #LASTSCAN says {int(scans[0][0]):,}")
    voids, columns = {parts[0]: parts[1] for parts in entries("COLUMNVOID", 2)}, {}
    for number, unit, label, *_, quantity in infos:
        if quantity in _QUANTITIES and rows:
            values = numbers([row[int(number) - 1] for row in rows], places, label, source)
            values[values == numbers([voids.get(number, "")], [end], "#COLUMNVOID", source)[0]] = np.nan
            columns[_QUANTITIES[quantity]] = Column(label, re.sub(r"\s*\(.*", "", unit), values)
    if vertical := columns.pop("vertical_depth", None):
        length = np.abs(columns["depth"].values) if "depth" in columns else None
        if length is None or np.any(length - np.abs(vertical.values) > _UPRIGHT * np.fmax.reduce(length)):
            columns["depth"] = vertical
    if not rows:
        raise InputError(f"{source} has no rows of data. If it is truncated, copy it again.")
    stated = [parts[1] for parts in entries("MEASUREMENTVAR", 2) if parts[0] == _AREA_RATIO] or [""]
    ratio = numbers(stated, [end] * len(stated), "#MEASUREMENTVAR= 3", source)[0] or np.nan
    name = chosen_location(header.get("TESTID", [""])[:1], location, source)
    return replace(sounding(source, "GEF cone test", columns, ratio), location=name)


def _rows(
    lines: list[str], end: int, header: dict[str, list[str]], width: int, source: str
) -> tuple[list[list[str]], list[int]]:
    separator, closing = (header.get(key, [""])[0] for key in ("COLUMNSEPARATOR", "RECORDSEPARATOR"))
    rows, places = [], []
    for number, line in enumerate(lines[end:], start=end + 1):
        for record in filter(str.strip, line.split(closing) if closing else [line]):
            rows.append(record.strip().removesuffix(separator).split(separator or None))
            places.append(number)
            if len(rows[-1]) < width:
                raise truncated(f"{source}, line {number}", f"this row does not have {width} values")
    if closing and len(rows) > 1 and closing in lines[places[0] - 1] and closing not in lines[places[-1] - 1]:
        raise truncated(f"{source}, line {places[-1]}", f"this row does not end in `{closing}`")
    return rows, places
