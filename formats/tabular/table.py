"""A user's table, whose columns are found by name and read in the unit that is asked for."""

import difflib
import re
import unicodedata
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from .units import conversion, is_unit

if TYPE_CHECKING:
    from .cells import Cells


def plain_name(name: str) -> str:
    """A name without its letter case, spaces and punctuation: `Wind Speed` and `wind_speed` are one."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True, kw_only=True)
class Table:
    """Columns are found by name or alias in any letter case, or by position from 0."""

    source: str
    format: str
    names: list[str]  # without their units; empty strings if there is no header
    units: list[str]
    cells: list["Cells"]
    lines: Array
    ragged: Array  # rows with the wrong number of cells, which read as empty
    descriptions: list[tuple[str, str]] = field(default_factory=list)  # NetCDF's standard and long names
    preamble: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def has_header(self) -> bool:
        return any(self.names)

    def where(self, row: int) -> str:
        """The file and line of a row, to begin a message with."""
        return f"{self.source}, {'line' if self.format == 'delimited text' else 'row'} {self.lines[row]}"

    def label(self, index: int) -> str:
        return self.names[index] or f"column {index + 1}"

    def _matching(self, names: tuple[str | int, ...]) -> list[int]:
        for name in names:
            if isinstance(name, int):
                found = [name] if 0 <= name < len(self.names) else []
            else:
                whole = [f"{own} {unit}" for own, unit in zip(self.names, self.units, strict=True)]
                found = (
                    [index for index, own in enumerate(self.names) if own == name]
                    or [i for i, own in enumerate(self.names) if own and plain_name(own) == plain_name(name)]
                    or [i for i, own in enumerate(whole) if plain_name(own) == plain_name(name) != ""]
                )
            if found:
                return found
        return []

    def has(self, *names: str | int) -> bool:
        return bool(self._matching(names))

    def index(self, *names: str | int) -> int:
        """The position of the first of `names` that the table has."""
        found = self._matching(names)
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " and ".join(str(index + 1) for index in found[:5])
            raise InputError(f"{self.source}: columns {numbers} are both `{self.names[found[0]]}`. Keep one.")
        name = names[0]
        if isinstance(name, int):
            raise InputError(
                f"{self.source} has {len(self.names)} columns, so there is no column {name + 1}."
            )
        if not self.has_header:
            raise InputError(
                f"{self.source} has no column `{name}`. Add a header with a name for each column."
            )
        nearest = difflib.get_close_matches(name, self.names, 1)
        raise InputError(
            f"{self.source} has no column `{name}`. {f'Did you mean `{nearest[0]}`? ' if nearest else ''}"
            f"Its columns are: {', '.join(filter(None, self.names[:60]))}."
        )

    def refuse_ragged(self) -> None:
        if self.ragged.any():
            raise InputError(
                f"{self.where(int(self.ragged.argmax()))}: this row does not have the table's "
                f"{len(self.names)} cells. Complete it, or check its separators and decimal marks."
            )

    def column(self, *names: str | int, unit: str | None = None, allow_missing: bool = False) -> Array:
        """A column of finite numbers, converted to `unit` if the header states one.

        With `allow_missing`, an empty cell or a mark such as `n/a` is NaN instead of an error.
        """
        index = self.index(*names)
        self.refuse_ragged()
        label, stated = self.label(index), self.units[index]
        values, unreadable = self.cells[index].numbers(unit=stated if unit else "")
        faulty = unreadable if allow_missing else np.isnan(values)
        if faulty.any():
            row = int(faulty.argmax())
            if faulty.all() and not unreadable.any():
                raise InputError(f"{self.source}: the column `{label}` is empty. Fill it in.")
            text = self.cells[index].text(row)
            problem = f"is `{text}`, which is not a finite number" if text else "is empty"
            raise InputError(f"{self.where(row)}: `{label}` {problem}. Correct it or remove the row.")
        if unit is None or stated in ("", "-"):
            return values
        factor = conversion(stated, unit)
        if factor is None:
            problem = "cannot be converted to" if is_unit(stated) else "is not a known unit, such as"
            raise InputError(
                f"{self.source}: `{stated}` in the header of `{label}` {problem} {unit}. Correct it."
            )
        return values * factor

    def text(self, *names: str | int) -> list[str]:
        index = self.index(*names)
        self.refuse_ragged()
        return self.cells[index].strings.to_pylist()
