"""One output group of a Bladed run: a .%NN header beside its .$NN data, binary or ASCII."""

import math
import re
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ..files.text import read_bytes, read_text
from .channels import Channels, binary_numbers, other_half, text_numbers, truncated

_KEY = re.compile(
    r"^(FILE|ACCESS|FORM|RECL|FORMAT|HEADREC|CONTENT|CONFIG|NDIMENS|DIMENS|GENLAB|VARIAB|VARUNIT|VAROFFSET"
    r"|VARSCALE|AXISLAB|AXIUNIT|AXIMETH|AXIVAL|AXITICK|MIN|STEP|NVARS|ULOADS|MAXTIME|MINTIME|MEAN)(?=\s)",
    re.MULTILINE,
)
_WORD = re.compile(r"'([^']*)'|(\S+)")
_TYPES = {"R*4": "<f4", "R*8": "<f8", "I*4": "<i4"}
# Bladed writes SI values, and names their dimensions: force, length, time, mass, angle, power.
_UNITS = {"F": "N", "FL": "N m", "L": "m", "T": "s", "M": "kg", "A": "rad", "P": "W", "N": "-"}
_UNITS |= {"L/T": "m/s", "L/TT": "m/s^2", "A/T": "rad/s", "A/TT": "rad/s^2", "F/L": "N/m", "F/LL": "Pa"}

_Entries = list[tuple[str, list[str]]]


def read_bladed(path: Path) -> Channels:
    """The group of which `path` is either file. Outputs by station are named `VARIABLE @ STATION`."""
    if path.suffix[1] == "%":
        header, data = path, other_half(path, f".${path.suffix[2:]} file")
    else:
        header, data = other_half(path, f".%{path.suffix[2:]} file"), path
    parts = _KEY.split(read_text(header))
    entries = [
        (key, [quoted or bare for quoted, bare in _WORD.findall(text)])
        for key, text in zip(parts[1::2], parts[2::2], strict=True)
    ]
    try:
        return _group(path, entries, header, data)
    except InputError:
        raise
    except KeyError as error:
        raise truncated(header, f"{error} is missing or unknown") from None
    except (ValueError, IndexError):
        raise truncated(header, "its sizes, variables and axes do not agree") from None


def _group(path: Path, entries: _Entries, header: Path, data: Path) -> Channels:
    keys = dict(entries)
    starts = [index for index, (key, _) in enumerate(entries) if key == "AXISLAB"]
    axes = [dict(entries[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=False)]
    sizes = [int(size) for size in keys["DIMENS"]]
    variables, units = keys["VARIAB"], [_UNITS.get(unit, unit) for unit in keys["VARUNIT"]]
    if not len(variables) == len(units) == sizes[0] or len(axes) != len(sizes) - 1 or min(sizes) < 1:
        raise ValueError
    if len(axes) > 2 or axes[-1]["AXIUNIT"] != ["T"]:
        raise InputError(f"{header} is not a time series. Name a group of a time-domain run.")
    statistics = [words for key, words in entries if key == "MEAN"]
    if "ULOADS" in keys and sum(map(len, statistics)) < math.prod(sizes[:-1]):
        raise truncated(header, "its statistics stop short")

    values = _values(data, keys, sizes)
    with np.errstate(all="ignore"):
        time = np.array(_ticks(axes[-1], sizes[-1]), dtype=float)
    if len(axes) == 2:
        stations = [tick if isinstance(tick, str) else f"{tick:g}" for tick in _ticks(axes[0], sizes[1])]
        variables = [f"{variable} @ {station}" for station in stations for variable in variables]
        units *= len(stations)
    return Channels(str(path), "Bladed", ("Time", *variables), ("s", *units), np.column_stack([time, values]))


def _values(data: Path, keys: dict[str, list[str]], sizes: list[int]) -> Array:
    scaled = any(float(scale) != 1 for scale in keys.get("VARSCALE", []))
    if scaled or any(float(offset) for offset in keys.get("VAROFFSET", []) + keys.get("HEADREC", [])):
        raise InputError(
            f"{data} is stored with scales or offsets, which are not read. Export it as a table."
        )
    count = math.prod(sizes)
    if keys["ACCESS"] == ["D"]:
        values = binary_numbers(read_bytes(data), _TYPES[keys["FORMAT"][0]], count, data)
    else:
        values = text_numbers(read_text(data).split("\n"), sizes[0], data)
        if values.size != count:
            raise truncated(data, f"it has {values.size:,} values where its header gives {count:,}")
    return values.reshape(sizes[-1], -1)


def _ticks(axis: dict[str, list[str]], size: int) -> list[str] | list[float]:
    if "AXITICK" in axis:
        ticks = axis["AXITICK"]
    elif "AXIVAL" in axis:
        ticks = [float(value) for value in axis["AXIVAL"]]
    else:
        ticks = (float(axis["MIN"][0]) + float(axis["STEP"][0]) * np.arange(size)).tolist()
    if len(ticks) != size:
        raise ValueError
    return ticks
