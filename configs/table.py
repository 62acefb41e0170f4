"""A user's table: delimited text, Excel or Parquet."""

from typing import Literal

from pydantic import Field

from .base import Block, DataPath

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}


class TableOptions(Block):
    """What a table may leave ambiguous."""

    sheet: str | None = Field(
        default=None,
        title="Excel sheet",
        description="Needed when several sheets hold tables.",
        coerce_numbers_to_str=True,
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, title="Decimal mark", description="Needed when a number such as 1,234 could be either."
    )
    header_row: int | None = Field(
        default=None, ge=0, title="Line of the column names", description="Overrides the guess; 0 for none."
    )
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None = Field(
        default=None, title="Separator", description="Overrides the guess."
    )
    rows: dict[str, float | str] = Field(
        default={}, title="Rows to read", description="Those with these values, as in {station: K13}."
    )


class TableFile(TableOptions):
    """One table."""

    file: DataPath = Field(title="File", description="Delimited text (gzipped or not), Excel or Parquet.")
