"""Seismic hazard curves: the JSON of the USGS hazard services, or a table."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...configs.table import TableOptions
from ...core.errors import InputError
from ...core.seismic.hazard import HazardCurve, hazard_curve
from ..files.text import first_bytes, read_text
from ..tabular.read import read_table
from .hazard_table import curve_in

_MAX_BYTES = 16 * 2**20


def is_usgs_hazard(start: str) -> bool:
    """Whether a file that begins with this text is the answer of a USGS service."""
    return start.lstrip().startswith("{") and any(f'"{key}"' in start for key in ("response", "request"))


def read_hazard_curves(
    path: Path, options: TableOptions | None = None, years: float | None = None, column: str | None = None
) -> list[HazardCurve]:
    """The file's curves of PGA and spectral acceleration. `years` and `column` are as in `curve_in`."""
    if first_bytes(path).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        return _usgs(path)
    return [curve_in(read_table(path, options), years, column)]


def _usgs(path: Path) -> list[HazardCurve]:
    try:
        found = [
            (name, period, np.array(levels, dtype=float, ndmin=1), np.array(rates, dtype=float, ndmin=1))
            for name, levels, rates in _usgs_series(json.loads(read_text(path, _MAX_BYTES))["response"])
            if (period := _period(name)) is not None
        ]
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}. Save the JSON again.") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        found = []
    if not found or any(levels.ndim > 1 or rates.ndim > 1 for *_, levels, rates in found):
        raise InputError(
            f"{path} holds no USGS hazard curve for one site. Save the hazard tool's JSON answer whole, or "
            "give two columns: spectral acceleration in g, and annual rate of exceedance."
        )
    if len({period for _, period, *_ in found}) < len(found):
        raise InputError(f"{path} holds several curves for one period. Ask for one site and one site class.")
    return [hazard_curve(levels, rates, f"{path} ({name})", period) for name, period, levels, rates in found]


def _usgs_series(response: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(response, dict):
        for curve in response["hazardCurves"]:
            values = _total(curve["data"])["values"]
            yield curve["imt"]["value"], values["xs"], values["ys"]
        return
    for curve in response:
        about, data = curve["metadata"], _total(curve["data"])
        # The static service says `xvals`, and the dynamic one `xvalues`.
        suffix = "vals" if "xvals" in about else "values"
        yield about["imt"]["value"], about[f"x{suffix}"], data[f"y{suffix}"]


def _total(components: list[dict[str, Any]]) -> dict[str, Any]:
    (total,) = (part for part in components if part.get("component", "Total") == "Total")
    return total


def _period(measure: str) -> float | None:
    if match := re.fullmatch(r"SA(\d+)P(\d+)", measure):
        return float(f"{match[1]}.{match[2]}")
    return 0.0 if measure == "PGA" else None
