"""Units as file headers spell them."""

import math
import re
import unicodedata

_FOOT = 0.3048
_GRAVITY = 9.80665

# Each quantity's spellings, in the form that `_spelling` gives, by their size in SI.
_QUANTITIES: dict[str, dict[float, str]] = {
    "length": {
        1: "m meter meters metre metres",
        0.01: "cm centimeter centimeters centimetre centimetres",
        0.001: "mm millimeter millimeters millimetre millimetres",
        0.1: "dm",
        1000: "km",
        _FOOT: "ft foot feet",
        _FOOT / 12: "in inch inches",
    },
    "speed": {
        1: "m/s mps m/sec meter/second meters/second metre/second metres/second meter/s meters/s",
        0.01: "cm/s cm/sec",
        0.001: "mm/s",
        1 / 3.6: "km/h km/hr kmh kph kmph km/hour kilometers/hour kilometres/hour",
        1852 / 3600: "kt kts knot knots",
        1609.344 / 3600: "mph mi/h miles/hour",
        _FOOT: "ft/s fps ft/sec feet/second",
    },
    "time": {
        1: "s sec secs second seconds",
        60: "min mins minute minutes",
        3600: "h hr hrs hour hours",
        86400: "d day days",
        365.25 * 86400: "yr yrs year years",
    },
    "angle": {
        1: "° °n °t °true deg degs degt degn degree degrees degtrue degreetrue degreestrue degreest grad",
        180 / math.pi: "rad radian radians",
    },
    "force": {1: "n", 1e3: "kn", 1e6: "mn"},
    "moment": {1: "nm", 1e3: "knm", 1e6: "mnm", 1e9: "gnm", 1e-3: "nmm"},
    "stress": {
        1: "pa n/m2",
        100: "hpa mbar mb",
        1e3: "kpa kn/m2",
        1e6: "mpa n/mm2 mn/m2",
        1e9: "gpa",
    },
    "acceleration": {1: "m/s2 m/s/s m/sec2", 0.01: "cm/s2 cm/s/s cm/sec2 gal", _GRAVITY: "g"},
    "mass": {1: "kg", 1e3: "t tonne tonnes"},
    "power": {1: "w", 1e3: "kw", 1e6: "mw"},
    "frequency": {1: "hz 1/s", 1 / 60: "rpm", 1 / (2 * math.pi): "rad/s"},
    "ratio": {1: "- 1", 0.01: "% percent pct"},
}
_SIZES = {
    quantity: {spelling: size for size, spellings in sizes.items() for spelling in spellings.split()}
    for quantity, sizes in _QUANTITIES.items()
}
# `kn` is a knot or a kilonewton, and `ms` may be m/s: the quantity asked for settles it.
_SECOND_MEANINGS = {"speed": {"kn": 1852 / 3600, "ms": 1.0}, "time": {"ms": 1e-3}}
_OTHER_UNITS = {"degc", "°c", "k", "nmi", "mi", "utc", "gmt", "mo", "dy", "ts", "rn", "v", "kg/m3", "ms"}


def _spelling(unit: str) -> str:
    """One form for `m s**-1`, `m s$^{-1}$` and `(m/s)`, and one for `kN·m`, `kN-m` and `kN*m`."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).lower().replace("−", "-").strip("()[] ")
    text = re.sub(r"[\s*^${}·⋅._\ufffdâ]", "", re.sub(r"[ _]per[ _]", "/", text))
    text = re.sub(r"(s|sec|h|hr)-([12])$", lambda match: f"/{match[1]}{match[2].strip('1')}", text)
    return text if text == "-" else text.replace("-", "")


def conversion(unit: str, target: str) -> float | None:
    """The factor from `unit` to `target`, or None if `unit` is unknown or of another quantity."""
    given, wanted = _spelling(unit), _spelling(target)
    for quantity, sizes in _SIZES.items():
        if wanted in sizes:
            size = sizes.get(given) or _SECOND_MEANINGS.get(quantity, {}).get(given)
            return size / sizes[wanted] if size else None
    return 1.0 if given == wanted else None


def is_unit(text: str) -> bool:
    """Whether a header cell is a unit or a date pattern rather than a name."""
    spelling = _spelling(text)
    return (
        spelling in _OTHER_UNITS
        or any(spelling in sizes for sizes in _SIZES.values())
        or re.fullmatch(
            r"[(\[].*[)\]]|(yyyy|dd|mm|hh)[-/.:].*|deg(rees?)?[ _.].*|[a-z]{1,3}/[a-z]{1,2}\^?\d?",
            text.strip(),
            re.IGNORECASE,
        )
        is not None
    )


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit in `Hs (m)` or `WS_[m/s]`. The unit is empty if there is none."""
    match = re.fullmatch(r"(.*\S)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])", heading) if len(heading) < 300 else None
    if match is None:
        return heading, ""
    return match[1].rstrip("_, ") or heading, (match[2] or match[3] or "").strip()
