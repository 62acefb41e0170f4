"""Numbers as a reader wants to see them."""

import math
import re
from typing import Any

import numpy as np

from ...core.verdict import BETA

_LARGEST_IN_MM = 0.25
_TAKES_PREFIX = re.compile(r"(N|Pa|W)\b")


def show(value: Any, digits: int = 4) -> str:
    """A cell or key figure, to `digits` significant figures."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}" if abs(value) >= 10_000 else str(value)
    if not isinstance(value, float):
        return str(value)
    if 10**digits - 0.5 <= abs(value) < 1e7:
        return f"{value:,.0f}"
    if 0 < abs(value) < 1e-3:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    return f"{value + 0.0:.{digits}g}".replace("e+0", "e").replace("e+", "e")


def quantity(value: float | None, unit: str = "", digits: int = 3) -> str:
    """An SI value as an engineer writes it: "41.2 mm", "173 MN m". A β has two decimals and no unit."""
    if value is None or math.isnan(value):
        return "–"
    if unit == BETA:
        return f"{value + 0.0:.2f}"
    factor, shown = engineering_unit(unit, value)
    number = show(float(value) / factor, digits)
    return number if shown in ("", "-") else f"{number}{'' if shown in '°%' else ' '}{shown}"


def engineering_unit(unit: str, size: float) -> tuple[float, str]:
    """The multiple of an SI unit in which a value of this size reads best, and that multiple's name."""
    size = abs(size)
    if unit == "m" and 0 < size < _LARGEST_IN_MM:
        return 1e-3, "mm"
    if unit == "kg" and size >= 1e3:
        return 1e3, "t"
    if _TAKES_PREFIX.match(unit):
        for factor, prefix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
            if size >= factor * (10 if prefix == "G" else 1):
                return factor, prefix + unit
    return 1, "°" if unit in ("deg", "degrees") else unit
