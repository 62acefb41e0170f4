"""The one reader of users' tables: delimited text, Excel and Parquet, as people save them."""

from pathlib import Path

from ...configs.table import TableOptions
from .table import Table


def read_table(path: Path, options: TableOptions | None = None) -> Table:
    """The table in a file. The format, encoding, separator and header are found from the content."""
    from .load import load_table  # pyarrow is slow to import, and a stored result never needs it

    return load_table(path, options or TableOptions())
