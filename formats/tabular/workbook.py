"""The sheets of an Excel workbook as rows of cells."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from ...core.errors import InputError
from ..files.text import MAX_BYTES
from .rows import Rows, check_size, rows_from_lists


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, datetime.datetime):
        # A spreadsheet keeps time as a fraction of a day, so 03:00 may come back as 02:59:59.997.
        return (value + datetime.timedelta(seconds=0.5)).isoformat(timespec="seconds")
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
    return " ".join(str(value).split())


def _as_text(rows: Iterable[Iterable[Any]], source: str) -> Iterator[list[str]]:
    for count, row in enumerate(rows, start=1):
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        check_size(count, len(cells), source)
        yield cells


def _xlsx_sheets(data: bytes, source: str) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{source} is a zip archive but no Excel workbook. Unpack it, or save it as .xlsx."
            )
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError(
                f"{source} decompresses to more than the limit of {MAX_BYTES // 2**20} MB. Save it as CSV."
            )
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets: list[Any] = book.worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table short
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls_sheets(data: bytes) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def read_sheets(data: bytes, source: str, wanted: str | None) -> dict[str, Rows]:
    """Every sheet of an .xlsx or .xls file by name, or only the one wanted."""
    names, sheets = [], {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            for name, rows in _xlsx_sheets(data, source) if data.startswith(b"PK") else _xls_sheets(data):
                names.append(name)
                if wanted is None or wanted.strip().casefold() == name.strip().casefold():
                    sheets[name] = rows_from_lists(_as_text(rows, source))
    except InputError:
        raise
    except Exception as error:  # the libraries raise a dozen kinds for a damaged file
        raise InputError(
            f"{source} is a truncated, damaged or password-protected Excel file ({error}). Save it again."
        ) from None
    if not sheets:
        raise InputError(f"{source} has no sheet `{wanted}`. Set `sheet` to one of: {', '.join(names)}.")
    return sheets
