"""HAWC2 results: a .sel header beside a .dat file, ASCII or binary."""

import re
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ..files.text import read_bytes, read_text
from .channels import Channels, binary_numbers, other_half, text_numbers, truncated

_SIZES = re.compile(r"Scans +Channels.*\n *(\d{1,10}) +(\d{1,6}) +\S+ +(ASCII|BINARY)\s")
_CHANNEL = re.compile(r" *(\d{1,6}) ")
_SCALE = re.compile(r"[+-]?\d*\.\d+[Ee][+-]\d{2,3}")
# Names hold spaces, so a channel's line is cut by column.
_NAME, _UNIT = slice(12, 43), slice(43, 54)


def read_hawc2(path: Path) -> Channels:
    """The run of which `path` is either file."""
    if path.suffix.lower() == ".sel":
        header, data = path, other_half(path, ".dat file")
    else:
        header, data = other_half(path, ".sel file"), path
    text = read_text(header)
    sizes = _SIZES.search(text)
    if not sizes:
        raise truncated(header, "it gives no scans, channels and format (ASCII or BINARY)")
    steps, count, encoding = int(sizes[1]), int(sizes[2]), sizes[3]
    listing, _, factors = text[sizes.end() :].partition("Scale factors:")
    *rows, last = listing.split("\n")
    rows += [last] if len(last) > _UNIT.stop else []  # without a line end, it may be cut before its unit
    lines = [line for line in rows if _CHANNEL.match(line)]
    if len(lines) != count or not count or not steps:
        raise truncated(header, f"it lists {len(lines)} of {count} channels, of {steps} scans")
    if encoding == "BINARY":
        scales = _scales(factors.split(), count, header)
        values = binary_numbers(read_bytes(data), "<i2", steps * count, data).reshape(count, steps).T * scales
    else:
        values = text_numbers(read_text(data).split("\n"), count, data)
        if len(values) != steps:
            raise truncated(data, f"it has {len(values):,} rows where its header gives {steps:,}")
    names, units = (tuple(line[columns].strip() for line in lines) for columns in (_NAME, _UNIT))
    return Channels(str(path), f"HAWC2 {'binary' if encoding == 'BINARY' else 'text'}", names, units, values)


def _scales(words: list[str], count: int, header: Path) -> Array:
    scales = [float(word) for word in words if _SCALE.fullmatch(word)]
    if len(scales) != count:
        raise truncated(header, f"it has {len(scales)} scale factors for {count} channels")
    return np.array(scales)
