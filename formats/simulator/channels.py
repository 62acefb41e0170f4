"""A simulator run as named channels, and the parsing that its formats share."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ..files.paths import companions
from ..tabular.truncation import is_cut
from ..tabular.units import conversion, is_unit

TIME_NAMES = ("time", "t", "seconds", "timestamp", "datetime")
# Fortran drops the E of an exponent of three digits, and prints stars for a number that does not fit.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3}$)")


@dataclass(frozen=True)
class Channels:
    """The channels of one run in the file's own units, shape (steps, channels)."""

    source: str
    format: str
    names: tuple[str, ...]
    units: tuple[str, ...]
    values: Array
    warnings: tuple[str, ...] = ()

    @property
    def labels(self) -> list[str]:
        """The names, made distinct by the channel's number where they repeat."""
        repeats = Counter(self.names)
        return [name if repeats[name] == 1 else f"{name} #{n}" for n, name in enumerate(self.names, 1)]

    @property
    def time(self) -> Array:
        """Seconds, increasing."""
        named = [n for own in TIME_NAMES for n, name in enumerate(self.names, 1) if name.lower() == own]
        if not named:
            raise InputError(f"{self.source} has no channel `Time`. Add one, in seconds.")
        time = self.channel(named[0], "s", stated=self.units[named[0] - 1] or "s")
        back = np.flatnonzero(np.diff(time) < 0)
        if back.size:
            raise InputError(
                f"{self.source}: time runs backwards after {time[back[0]]:g} s. Give one run a file."
            )
        if time[-1] == time[0]:
            raise InputError(f"{self.source} holds a single time. Run the simulation again.")
        return time

    def channel(self, key: str | int, unit: str, stated: str | None = None) -> Array:
        """A channel, by name or by number from 1, in `unit`. `stated` serves if the file has no known one."""
        index = self._index(key)
        name, written = self.labels[index], self.units[index]
        if not self.is_computed(key):
            raise InputError(
                f"{self.source}: OpenFAST did not compute `{name}`, and marks it INVALID. Switch on its "
                f"module and run again, or choose another channel. {self._choices(unit)}"
            )
        own = written if is_unit(written) else stated
        if not own:
            given = f"the unknown unit `{written}`" if written else "no unit"
            raise InputError(
                f"{self.source} gives {given} for `{name}`. Write it in the header, as `{name} [{unit}]`, "
                "or set `runs.moment_unit`."
            )
        factor = conversion(own, unit)
        if factor is None:
            raise InputError(
                f"{self.source}: channel `{name}` is in `{own}`, which does not convert to {unit}. "
                f"{self._choices(unit)}"
            )
        values = self.values[:, index] * factor
        bad = np.flatnonzero(~np.isfinite(values))
        if bad.size == len(values):
            raise InputError(f"{self.source}: channel `{name}` holds no numbers. Give it in {unit}.")
        if bad.size:
            raise InputError(
                f"{self.source}: channel `{name}` is not a number at step {bad[0] + 1}. "
                "The simulation may have diverged: run it again."
            )
        return values

    def is_computed(self, key: str | int) -> bool:
        return self.units[self._index(key)].upper() != "INVALID"

    def label(self, key: str | int) -> str:
        """The distinct name of a channel that is given in any letter case, or by number."""
        return self.labels[self._index(key)]

    def names_in(self, unit: str) -> list[str]:
        """The channels whose unit converts to `unit`."""
        return [name for name, own in zip(self.labels, self.units, strict=True) if conversion(own, unit)]

    def _index(self, key: str | int) -> int:
        if isinstance(key, int):
            if not 1 <= key <= len(self.names):
                raise InputError(f"{self.source} has channels 1 to {len(self.names)}, and no {key}.")
            return key - 1
        labels = self.labels
        for names, wanted in ((labels, key), ([name.lower() for name in self.names], key.lower())):
            found = [index for index, name in enumerate(names) if name == wanted]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = ", ".join(str(index + 1) for index in found[:30])
                raise InputError(f"{self.source}: `{key}` names channels {numbers}. Give the number of one.")
        near = " or ".join(f"`{name}`" for name in difflib.get_close_matches(key, labels))
        hint = f"Did you mean {near}?" if near else "`mudline inspect` lists its channels."
        raise InputError(f"{self.source} has no channel `{key}`. {hint}")

    def _choices(self, unit: str) -> str:
        names = self.names_in(unit)
        return f"Channels that do: {', '.join(names[-12:])}." if names else "Choose another channel."


def truncated(source: Path | str, evidence: str) -> InputError:
    return InputError(f"{source} is truncated or damaged: {evidence}. Copy or simulate it again.")


def other_half(path: Path, role: str) -> Path:
    """The header of a data file, or the data of a header."""
    found = companions(path)
    if not found:
        raise InputError(f"{path} needs its {role} beside it, under the same name. Copy both.")
    return found[0]


def binary_numbers(data: bytes, dtype: str, count: int, source: Path) -> Array:
    """The whole of `data`, which must be exactly `count` numbers."""
    expected = count * np.dtype(dtype).itemsize
    if len(data) != expected:
        raise truncated(source, f"it has {len(data):,} bytes where its header gives {expected:,}")
    with np.errstate(invalid="ignore"):
        return np.frombuffer(data, dtype).astype(float)


def text_numbers(lines: list[str], width: int, source: Path, first_line: int = 1) -> Array:
    """Rows of `width` numbers from text split at its line ends."""
    if not any(line.strip() for line in lines):
        raise truncated(source, "it has no rows of data")
    # A number cut short still parses, but has fewer digits than those above it, and no line end.
    *above, end = [line.split()[-1] for line in lines[-250:] if line.strip()] or [""]
    if lines[-1].strip() and is_cut(end, above):
        raise truncated(source, f"line {first_line + len(lines) - 1} stops short")
    try:
        values = np.loadtxt(lines, ndmin=2, comments=None)
        if values.shape[1] == width:
            return values
    except ValueError:
        pass
    rows = [_row(line, width, source, n) for n, line in enumerate(lines, first_line) if line.strip()]
    return np.array(rows)


def _row(line: str, width: int, source: Path, number: int) -> list[float]:
    fields = line.split()
    if len(fields) != width:
        raise truncated(source, f"line {number} has {len(fields)} values for {width} channels")
    try:
        return [np.nan if "**" in field else float(_BARE_EXPONENT.sub("E", field)) for field in fields]
    except ValueError:
        raise truncated(source, f"line {number} holds text where numbers belong") from None
