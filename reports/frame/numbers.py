"""Numbers as a reader wants to see them."""

import math
from typing import Any

import numpy as np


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
