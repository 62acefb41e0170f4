"""What vendors and operators call the columns of a SCADA table."""

import re

from ...configs.operation import ScadaReading
from ..metocean.clock import chosen_column
from ..tabular.table import Table, plain_name
from ..tabular.units import conversion

_MEAN = "(avg|mean|average|ave|10min|10m)?"
_STD = "(std|sd|stdev|stddev|standarddeviation|sigma)"
_WIND = "(windspeed|ws|wspd|windspd|nacellewindspeed|ambwindspeed|wmethorwdspd|wtcacwindsp)"

# Patterns for a name without case or punctuation, the likeliest first. `wtc` is Siemens's prefix, `amb` and
# `grd` are Vestas's, and `wmet` and `wtur` are those of IEC 61400-25.
_NAMES: dict[str, tuple[str, ...]] = {
    "turbine": (
        "(wind)?turbine(name|id|no|number)?",
        "(wtg|wt|wec|asset|station)(name|id|no|number)?|turbid|unit(name|id)|device(name|id)",
    ),
    "wind_speed": (
        f"{_MEAN}windspeed{_MEAN}(ms)?",
        f"{_MEAN}{_WIND}{_MEAN}",
        f"wind{_MEAN}|windgeschwindigkeit",
    ),
    "wind_std": (f"wind{_STD}|{_WIND}{_STD}(ms)?|{_STD}{_WIND}",),
    "turbulence_intensity": ("turbulenceintensity|ti",),
    "wind_direction": (
        f"{_MEAN}(winddirection|winddir|wd|ambwinddirabs|wmethorwddir){_MEAN}(deg)?|waavg|windrichtung",
        f"{_MEAN}(nacelle|yaw|nac)(position|pos|direction|dir|angle|heading){_MEAN}|wtcnacelposmean|yaavg",
    ),
    "power": (
        f"{_MEAN}(active)?power{_MEAN}(kw|mw|w)?",
        f"(wtcactpower|grdprodpwr|wturw|lvactivepower|gridpower|poweroutput|p|patv){_MEAN}|kw|mw|leistung",
    ),
    "running": (
        "wtcscinopertimeon|running|producing|(running|run|operating|production)(time|seconds|duration)",
    ),
    "stopped": ("(shutdown|stop|stopped|down)(duration|time|seconds)|stopped",),
    "status": ("(turbine|operating|operational)?(status|state)(code|text)?",),
    "end": ("(timestamp|time|date|datetime|event)?(end|stop|to|off)|(end|to)(timestamp|time|date|datetime)",),
}
_START = re.compile(r"(timestamp|time|date|datetime|event|period)?(start|begin|from|on)(format|time|date)?")
_NACELLE = re.compile(_NAMES["wind_direction"][1])


def scada_columns(table: Table, source: ScadaReading) -> dict[str, int]:
    """The position of each column that is known, under its plain name."""
    names = [plain_name(name) for name in table.names]
    found = {}
    for key, patterns in _NAMES.items():
        for pattern in patterns:
            if matching := [index for index, name in enumerate(names) if re.fullmatch(pattern, name)]:
                # By its name, so that two columns of one name are refused.
                found[key] = table.index(table.names[matching[0]])
                break
    # Alone and without a unit of power, P is the air's pressure.
    if (power := found.get("power")) is not None and re.fullmatch(f"p{_MEAN}", names[power]):
        is_power = conversion(table.units[power], "W") if table.units[power] else "turbine" in found
        found = found if is_power else {key: index for key, index in found.items() if key != "power"}
    # A logger may write its own stamp beside the one that the rows were aligned to.
    if starts := [index for index, name in enumerate(names) if _START.fullmatch(name)]:
        found["time"] = starts[0]
    for key, choice in source.columns.items():
        found.pop(key, None)
        # A status table lacks the readings' columns, and they lack its own.
        if choice is not None and (
            isinstance(choice, int) or table.has(choice) or not _is_other_kind(found, key)
        ):
            found[key] = chosen_column(table, key, choice)
    return found


def _is_other_kind(found: dict[str, int], key: str) -> bool:
    """Whether a table that lacks the column `key` is of a kind that need not have it."""
    of_status = {"status", "end", "running", "stopped"}
    if key in of_status:
        return bool(found.keys() & {"wind_speed", "power"})
    return bool(found.keys() & of_status) and not found.keys() & {"wind_speed", "power"}


def is_nacelle(name: str) -> bool:
    return bool(_NACELLE.fullmatch(plain_name(name)))


def stated_stamps(table: Table, time: int) -> str | None:
    """`start` or `end`, where the time's header or the vendor says which a time marks."""
    name = plain_name(f"{table.names[time]} {table.units[time]}")
    if re.search("start|begin|from", name) or any("greenbyte" in line.lower() for line in table.preamble):
        return "start"
    is_siemens = any(each.startswith("wtc_") for each in table.names)
    return "end" if "end" in name or is_siemens else None


def stated_turbine(table: Table) -> str:
    """The name in a line such as `# Turbine: Kelmarsh 2` above the header."""
    named = (
        re.fullmatch(r"(?i)\W*turbine(?: name)?\s*[:=]\s*(.*?)[\s,;\"]*", line) for line in table.preamble
    )
    return next((match[1] for match in named if match), "")
