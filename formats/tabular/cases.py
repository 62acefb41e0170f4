"""A table of a sweep's cases: a row for each, under the paths of the inputs that it sets."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...configs.sweep import as_in_json
from ...configs.table import TableFile
from ...core.errors import InputError
from ..files.paths import one_file
from ..files.yaml_file import parse_yaml
from .read import read_table
from .table import Table

_TRUTH = {"true": True, "false": False}


@dataclass(frozen=True)
class Input:
    """What a header stands for."""

    path: str
    unit: str
    is_text: bool


def read_cases(source: TableFile, input_of: Callable[[str], Input]) -> tuple[dict[str, list[Any]], list[str]]:
    """Each input's values in SI, None for an empty cell; and the reader's warnings."""
    table = read_table(one_file(source.file, "sweep.cases.file"), source)
    if not table.has_header:
        raise InputError(
            f"{table.source} has no header. Head each column with a path, such as site.water_depth."
        )
    columns: dict[str, list[Any]] = {}
    for index, name in enumerate(table.names):
        if not name:
            if any(table.text(index)):
                raise InputError(
                    f"{table.source}: column {index + 1} has no header. Give it a path, or remove it."
                )
            continue
        found = input_of(name)
        if found.path in columns:
            raise InputError(f"{table.source}: two columns are `{found.path}`. Keep one.")
        columns[found.path] = _values(table, index, found)
    return columns, table.warnings


def _values(table: Table, index: int, found: Input) -> list[Any]:
    texts, stated = table.text(index), table.units[index]
    if found.is_text:
        return [text or None for text in texts]
    if stated in ("", "-"):
        numbers = table.cells[index].numbers()[0].tolist()
    elif found.unit or stated == "%":
        converted = table.column(index, unit=found.unit or "-", allow_missing=True)
        numbers = [float(f"{number:.15g}") for number in converted]  # 41 mm is 0.041, as it would be typed
    else:
        raise InputError(
            f"{table.source}: `{found.path}` has no unit of its own to convert `{stated}` to. "
            "Remove the unit from the header, and give the values as the study file takes them."
        )
    are_whole = all(math.isnan(number) or (number.is_integer() and abs(number) < 2**53) for number in numbers)
    return [
        _word(text, table, row) if math.isnan(number) else int(number) if are_whole else number
        for row, (text, number) in enumerate(zip(texts, numbers, strict=True))
    ]


def _word(text: str, table: Table, row: int) -> Any:
    """A name, a file, a truth value, or a list or block in YAML."""
    if text.startswith(("[", "{")):
        try:
            return as_in_json(parse_yaml(text, table.where(row)))
        except ValueError as error:
            raise InputError(f"{table.where(row)}: {error}") from None
    return _TRUTH.get(text.lower(), text or None)
