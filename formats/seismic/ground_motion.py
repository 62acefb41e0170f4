"""PEER strong-motion records (AT2), with the header of the NGA databases or of their predecessor."""

import re
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.seismic.motion import STANDARD_GRAVITY, GroundMotion
from ..files.text import read_text

_HEADER_LINES = 12
_MAX_BYTES = 32 * 2**20
_LARGEST_G = 10.0
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?"
_COUNT_LINES = (
    re.compile(rf"\s*NPTS\s*=\s*(\d{{1,9}})[\s,]*DT\s*=\s*({_NUMBER})"),
    re.compile(rf"\s*(\d{{1,9}})[\s,]+({_NUMBER})\s+NPTS\s*,?\s*DT"),
)
_UNITS = {"G": STANDARD_GRAVITY, "CM/S": 0.01, "GAL": 0.01, "M/S": 1.0}


def is_at2(start: str) -> bool:
    """Whether a file that begins with this text is a PEER record."""
    return _count_line(start.splitlines()) is not None


def read_at2(path: Path) -> GroundMotion:
    lines = read_text(path, _MAX_BYTES).split("\n")
    found = _count_line(lines)
    if found is None:
        raise InputError(
            f"{path} is not a PEER AT2 record: its header lacks a line such as 'NPTS= 7995, DT= .005 SEC'."
        )
    row, count, dt = found
    if count < 2 or not 1e-5 <= dt <= 0.1:
        raise InputError(
            f"{path}, line {row + 1}: a record needs at least 2 points and a step DT from 1e-5 to 0.1 s."
        )
    factor = _unit(lines[row - 1].upper() if row else "", f"{path}, line {max(row, 1)}")
    values = [
        value for i in range(row + 1, len(lines)) for value in _numbers(lines[i], f"{path}, line {i + 1}")
    ]
    # Some old records fill their last line with zeros.
    if len(values) < count or any(values[count:]):
        raise InputError(
            f"{path} holds {len(values)} values, but line {row + 1} announces {count}. Copy the file again."
        )
    acceleration = factor * np.array(values[:count])
    if not 0 < (peak := np.abs(acceleration).max() / STANDARD_GRAVITY) < _LARGEST_G:
        raise InputError(f"{path}: a peak acceleration of {peak:.3g} g is no earthquake's. Check the unit.")
    return GroundMotion(acceleration, dt, lines[1].strip()[:100] if row > 1 else "record")


def _count_line(lines: list[str]) -> tuple[int, int, float] | None:
    for row, line in enumerate(lines[:_HEADER_LINES]):
        for pattern in _COUNT_LINES:
            if match := pattern.match(line[:200].upper()):
                return row, int(match[1]), float(match[2].replace("D", "E"))
    return None


def _unit(line: str, where: str) -> float:
    if line.lstrip().startswith(("VELOCITY", "DISPLACEMENT")):
        raise InputError(f"{where}: this is a {line.split()[0].lower()} record. Use the AT2 file beside it.")
    match = re.search(r"UNITS OF\s+(GAL|G\b|C?M/S|\S+)", line)
    unit = match[1] if match else "G"
    if unit not in _UNITS:
        raise InputError(f"{where}: the unit '{unit[:20]}' is unknown. Give the record in g, cm/s² or m/s².")
    return _UNITS[unit]


def _numbers(line: str, where: str) -> list[float]:
    # In fixed-width files a minus sign may be all that parts two values.
    fields = re.sub(r"(?<=\d)-", " -", line.upper().replace("D", "E")).split()
    try:
        return [float(field) for field in fields]
    except ValueError:
        raise InputError(f"{where}: expected numbers, found {line.strip()[:60]!r}.") from None
