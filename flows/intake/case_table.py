"""`sweep: {cases: {file: ...}}`: the table's headers as inputs of a kind of study."""

from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...configs.overrides import holds
from ...configs.sweep import TABLE
from ...configs.table import TableFile
from ...configs.validation import field_at, title_at, unit_of, validate
from ...core.errors import InputError
from ...formats.tabular.cases import Input, read_cases


def table_of_cases(
    schema: type[BaseModel], data: dict[str, Any], source: TableFile
) -> tuple[dict[str, list[Any]], list[str]]:
    """The table's columns by path, and its warnings."""
    return read_cases(source, partial(_input, schema, data))


def listed_columns(schema: type[BaseModel], data: dict[str, Any], folder: Path) -> dict[str, list[Any]]:
    """Of a study that is not yet validated. Empty where it has no table."""
    given = sweep.get(TABLE) if isinstance(sweep := data.get("sweep"), dict) else None
    if not (isinstance(given, dict) and "file" in given):
        return {}
    try:
        source = validate(TableFile, given, folder)
    except InputError as error:
        raise InputError(f"`sweep.{TABLE}`: {error}") from None
    return table_of_cases(schema, data, source)[0]


def _input(schema: type[BaseModel], data: dict[str, Any], header: str) -> Input:
    """A header in capitals is the path in small letters, unless the study has it as it is written."""
    path, small = header, header.lower()
    if not holds(data, path) and (holds(data, small) or title_at(schema, small) != title_at(schema, path)):
        path = small
    field = field_at(schema, path)
    return Input(
        path, unit_of(title_at(schema, path)), field is not None and field.annotation in (str, str | None)
    )
