"""A column of cells, and the numbers in it."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute

from ...core.arrays import Array
from ..files.ambiguity import AmbiguityError
from .units import conversion

compute: Any = pyarrow.compute  # its functions are made at import, so type checkers cannot see them

_MISSING = (
    r"(?i)^(|[-–—?*./]+|[-+]?nan|nat|n/?a|n\.a\.|null|none|nil|missing|mm|nodata|no data|#[a-z/0]+[!?]?)$"
)
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_VALUE = re.compile(
    r"[-+−]?(?:\d[\d.,]*|[.,]\d+)(?:[ed][-+]?\d+)? ?%?|[-+]?inf(?:inity)?"
    rf"|(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d\d?[-/ ]?{_MONTH}[-/ ]?\d{{2,4}}"
    rf"|{_MONTH} \d\d?,? \d{{4}}|\d{{8}}|[12]\d{{3}} [01]\d [0-3]\d(?: [0-5]\d){{0,2}})"
    r"(?:,?[-T _]+\d[\d:.]*(?: ?[ap]m)?)? ?[a-z]{0,4}(?:[-+]\d\d?:?\d*)?"
    r"|\d\d?:\d\d(?::[\d.]+)?(?: ?[ap]m)?(?:z|[-+]\d\d:?\d*)?",
    re.IGNORECASE,
)


def is_missing(cell: str) -> bool:
    return re.match(_MISSING, cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time of day."""
    return len(cell) < 60 and _VALUE.fullmatch(cell) is not None


def matches(texts: Any, pattern: str) -> Array:
    return compute.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def _grouped(mark: str) -> str:
    """The pattern of a number whose thousands are grouped by `mark`."""
    return rf"^[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{',' if mark == '.' else '.'}]\d*)?$"


def shows_decimal_comma(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?", cell)) and not re.match(_grouped(","), cell)


def shows_decimal_point(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d,]*\.\d+([eE][-+]?\d+)?", cell)) and not re.match(_grouped("."), cell)


@dataclass(frozen=True)
class Cells:
    """One column as an Arrow array: trimmed text, or typed values from a binary format."""

    values: Any
    label: str = ""  # file and column, for messages
    decimal: str | None = None  # the user's word
    comma_nearby: bool = False  # some cell of the table has a decimal comma
    comma_possible: bool = False  # the separator is that of such tables, and no cell has a decimal point

    @property
    def is_time(self) -> bool:
        return pa.types.is_timestamp(self.values.type) or pa.types.is_date(self.values.type)

    @property
    def strings(self) -> Any:
        return compute.fill_null(compute.cast(self.values, pa.large_string()), "")

    def text(self, row: int) -> str:
        value = self.values[int(row)].as_py()
        return "" if value is None else str(value)[:60]

    def numbers(self, largest: float = np.inf, unit: str = "") -> tuple[Array, Array]:
        """The values, NaN where there is none, and which cells hold something other than a finite number.

        `largest` is the most that the quantity can be, which may settle what `1,234` means. `5%` is 0.05,
        unless the caller will convert from a `unit` that is itself percent.
        """
        try:
            numbers = compute.cast(self.values, pa.float64(), safe=False)
            unreadable = False
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            numbers, unreadable = self._parse(largest, unit)
        else:
            if self.decimal == "comma" and pa.types.is_large_string(self.values.type):
                numbers = self._parse(largest, unit)[0]
        values = np.array(numbers.to_numpy(zero_copy_only=False), dtype=float)
        if (self.comma_nearby or self.comma_possible) and self.decimal is None:
            self._decimal_mark(self.strings, largest)
        infinite = np.isinf(values)
        values[infinite] = np.nan
        return values, infinite | unreadable

    def _parse(self, largest: float, unit: str) -> tuple[Any, Array]:
        texts = self.strings
        if not compute.all(compute.string_is_ascii(texts)).as_py():
            texts = compute.replace_substring(compute.utf8_normalize(texts, "NFKC"), "−", "-")
        missing = matches(texts, _MISSING)
        percent = matches(texts, "%$") & (conversion(unit, "%") != 1)
        texts = compute.replace_substring_regex(texts, r" ?%$", "")
        texts = compute.replace_substring_regex(texts, r"(\d)[dD]([-+]?\d+)$", r"\1e\2")
        mark = self._decimal_mark(texts, largest)
        for grouping in (".", " '") if mark == "comma" else (",", " '"):
            grouped = matches(texts, _grouped(grouping).replace("([.]\\d*)", "([.,]\\d*)"))
            if grouped.any() and mark != "either":
                texts = compute.if_else(
                    grouped, compute.replace_substring_regex(texts, f"[{grouping}]", ""), texts
                )
        if mark != "point":
            texts = compute.replace_substring(texts, ",", ".")
        valid = matches(texts, _NUMBER)
        numbers = compute.cast(compute.if_else(valid, texts, None), pa.float64())
        return compute.divide(numbers, np.where(percent, 100.0, 1.0)), ~(valid | missing)

    def _decimal_mark(self, texts: Any, largest: float) -> str:
        """`point`, `comma`, or `either` for a column in which neither groups thousands."""
        if self.decimal:
            return self.decimal
        numeric = matches(texts, r"^[-+]?[\d.,' ]+([eE][-+]?\d+)?$")
        commas, points = numeric & matches(texts, ","), numeric & matches(texts, r"\.")
        comma_groups, point_groups = matches(texts, _grouped(",")), matches(texts, _grouped("."))
        comma_is_decimal = (commas & ~comma_groups).any()
        point_is_decimal = (points & ~point_groups).any()
        if comma_is_decimal and (point_is_decimal or not points.any()):
            return "either" if points.any() else "comma"
        if comma_is_decimal and (commas & points).any():
            return "comma"
        # Thousands are mostly round, or stand among smaller whole numbers.
        like_thousands = matches(texts, r"0$|\..*\.")[points].all() or (numeric & ~points).any()
        points_may_group = self.comma_nearby or (self.comma_possible and like_thousands)
        if not commas.any() and (point_is_decimal or not points.any() or not points_may_group):
            return "point"
        if not comma_is_decimal and (commas & (points | matches(texts, ",.*,"))).any():
            return "point"
        if self.comma_nearby and not points.any():
            return "comma"
        doubtful = comma_groups if commas.any() and not comma_is_decimal else point_groups
        example = self.text(int(doubtful.argmax()))
        digits = compute.replace_substring_regex(texts.filter(doubtful), r"\D", "")
        if doubtful.any() and np.median(compute.cast(digits, pa.float64())) > largest:
            return "either"
        raise AmbiguityError(
            f"{self.label}: the mark in `{example}` could be a decimal mark or group thousands. "
            "Set `decimal: comma` or `decimal: point`.",
            {"decimal": "comma"},
        )
