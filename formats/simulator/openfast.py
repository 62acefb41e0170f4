"""OpenFAST and FAST output: text (.out) and binary (.outb, file ids 1 to 4)."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ..files.text import decode, read_bytes, read_text
from .channels import Channels, text_numbers, truncated

_PACKED_TIME, _EVEN_TIME, _UNPACKED, _LONG_NAMES = 1, 2, 3, 4
_HEADER_LINES = 100


def read_out(path: Path) -> Channels:
    lines = read_text(path).split("\n")
    for number, (first, second) in enumerate(pairwise(lines[:_HEADER_LINES]), 1):
        names = first.split()
        if names and names[0].lower() == "time" and second.lstrip().startswith("("):
            units = re.findall(r"\((?:[^()]|\([^()]*\))*\)|\S+", second)
            if len(units) != len(names):
                raise truncated(path, f"line {number + 1} has {len(units)} units for {len(names)} channels")
            rows = lines[number + 1 :]
            # The files of single modules end with "This output file was closed on …".
            rows[-3:] = ["" if row.lstrip().startswith("This ") else row for row in rows[-3:]]
            values = text_numbers(rows, len(names), path, first_line=number + 2)
            return Channels(str(path), "OpenFAST text", tuple(names), tuple(map(_bare, units)), values)
    raise truncated(path, "it has no line of channel names that starts with Time, above a line of units")


def read_outb(path: Path) -> Channels:
    stream = _Stream(path, read_bytes(path))
    file_id = int(stream.take("<i2", 1)[0])
    if file_id not in (_PACKED_TIME, _EVEN_TIME, _UNPACKED, _LONG_NAMES):
        raise InputError(f"{path} has file id {file_id}, where OpenFAST writes 1 to 4. Export it as text.")
    name_length = int(stream.take("<i2", 1)[0]) if file_id == _LONG_NAMES else 10
    count, steps = stream.take("<i4", 2).tolist()
    if min(count, steps, name_length) < 1:
        raise truncated(path, f"its header gives {count} channels and {steps} steps")
    clock = stream.take("<f8", 2)
    scales, offsets = (1.0, 0.0) if file_id == _UNPACKED else stream.take("<f4", 2 * count).reshape(2, -1)
    stream.take("u1", int(stream.take("<i4", 1)[0]))  # the description
    names, units = (stream.words(name_length, count + 1) for _ in range(2))
    ticks = stream.take("<i4", steps) if file_id == _PACKED_TIME else None
    packed = stream.take("<f8" if file_id == _UNPACKED else "<i2", steps * count).reshape(steps, count)
    # A damaged scale gives NaN, which is refused where the channel is used.
    with np.errstate(all="ignore"):
        time = clock[0] + clock[1] * np.arange(steps) if ticks is None else (ticks - clock[1]) / clock[0]
        values = np.column_stack([time, (packed.astype(float) - offsets) / scales])
    spare = len(stream.data) - stream.position
    warnings = (f"{path} has {spare:,} bytes after its last step, which were not read.",) if spare else ()
    kind = f"OpenFAST binary (file id {file_id})"
    return Channels(str(path), kind, names, tuple(map(_bare, units)), values, warnings)


def _bare(unit: str) -> str:
    return unit[1:].removesuffix(")") if unit.startswith("(") else unit


@dataclass
class _Stream:
    path: Path
    data: bytes
    position: int = 0

    def take(self, dtype: str, count: int) -> Array:
        start, self.position = self.position, self.position + count * np.dtype(dtype).itemsize
        if not start <= self.position <= len(self.data):
            raise truncated(self.path, f"it ends after {len(self.data):,} bytes, before its last step")
        return np.frombuffer(self.data, dtype, count, start)

    def words(self, length: int, count: int) -> tuple[str, ...]:
        fields = self.take(f"S{length}", count)
        return tuple(decode(field, str(self.path)).strip() for field in fields.tolist())
