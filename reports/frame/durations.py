"""A time that is only estimated, with no more digits than it deserves."""

_UNITS = ((2 * 86400, 86400, "days"), (2 * 3600, 3600, "h"), (100, 60, "min"), (0, 1, "s"))


def rough_duration(seconds: float) -> str:
    size, unit = next((size, unit) for least, size, unit in _UNITS if seconds >= least)
    return f"{max(float(f'{seconds / size:.2g}'), 1):,.0f} {unit}"
