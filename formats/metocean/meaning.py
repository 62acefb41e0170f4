"""From a file's values to a study's: wind at one height, directions "coming from", the right period."""

from collections.abc import Collection

import numpy as np

from ...configs.metocean import MetoceanFile
from ...core.errors import InputError
from ...core.expressions import Expression
from ...core.metocean.conversions import (
    opposition,
    peak_over_zero_crossing,
    shear_factor,
    wind_from_components,
)
from ...core.metocean.record import SEA_STATE
from ..files.ambiguity import AmbiguityError
from .join import Joined, Variables
from .series import Series

_OFFSHORE_SHEAR = 0.14
_SCALED = ("wind_speed", "wind_u", "wind_v")


def wind_height_of(series: Series, source: MetoceanFile) -> float | None:
    stated = next((series.readings[name].height for name in _SCALED if name in series.readings), None)
    return source.wind_height or stated


def with_wind_speed(values: Variables) -> Variables:
    """With speed and direction in place of the wind's components, where it has both."""
    if not {"wind_u", "wind_v"} <= values.keys():
        return values
    speed, direction = wind_from_components(values["wind_u"], values["wind_v"])
    others = {name: column for name, column in values.items() if name not in ("wind_u", "wind_v")}
    return {"wind_speed": speed, "wind_direction": direction} | others


def _scale_wind(series: Series, source: MetoceanFile, height: float | None, notes: list[str]) -> float:
    name = next((name for name in _SCALED if name in series.readings), None)
    if name is None or height is None:
        return 1.0
    own, reading = wind_height_of(series, source), series.readings[name]
    if own is None:
        hint = (
            " An NDBC station's page gives it: about 4 or 5 m on most buoys."
            if series.format == "NDBC"
            else ""
        )
        raise AmbiguityError(
            f"{series.source} does not state the height of `{reading.column}`. "
            f"Set `wind_height` in metres.{hint}"
        )
    exponent = _OFFSHORE_SHEAR if source.shear_exponent is None else source.shear_exponent
    factor = shear_factor(own, height, exponent)
    if own != height:
        notes.append(
            f"The wind at {own:g} m is scaled to {height:g} m by a factor of {factor:.3f} "
            f"(power law, `shear_exponent` {exponent:g})."
        )
    return factor


def study_values(
    series: Series,
    source: MetoceanFile,
    needs: Collection[str],
    height: float | None,
    notes: list[str],
    warnings: list[str],
) -> Variables:
    """A file's variables: wind at `height`, directions as "coming from", and Tp for Tz or the reverse."""
    values = {name: reading.values for name, reading in series.readings.items()}
    if "turbulence_intensity" in values and "wind_speed" in values:
        values["wind_std"] = values.pop("turbulence_intensity") * values["wind_speed"]
    factor = _scale_wind(series, source, height, notes)
    values |= {name: values[name] * factor for name in _SCALED if name in values}
    for name, convention in (
        ("wind_direction", source.wind_convention),
        ("wave_direction", source.wave_convention),
    ):
        if name in values and (convention == "going_to" if convention else series.readings[name].going_to):
            values[name] = values[name] + 180
            notes.append(f'{name} is "going to" in the file, and is turned by 180°.')
    values = with_wind_speed(values)
    ratio = peak_over_zero_crossing(source.peak_enhancement)
    for name, other, scale in (("tp", "tz", ratio), ("tz", "tp", 1 / ratio)):
        lacking = name not in values or np.isnan(values[name]).all()
        if name in needs and lacking and not np.isnan(values.get(other, np.nan)).all():
            values[name] = values[other] * scale
            warnings.append(
                f"{name.title()} is not given and is taken as {scale:.3f} × {other.title()}, as in a "
                f"JONSWAP spectrum with `peak_enhancement` {source.peak_enhancement:g}."
            )
    return values


def expressions(source: MetoceanFile, needs: Collection[str]) -> dict[str, Expression]:
    """The user's expressions for the variables that are needed."""
    found = {}
    for name, formula in source.derive.items():
        try:
            expression = Expression(str(formula))
            expression.check_names({*SEA_STATE, "tz"})
        except InputError as error:
            raise InputError(f"`derive.{name}`: {error}") from None
        if name in needs:
            found[name] = expression
    return found


def derive(joined: Joined, source: MetoceanFile, needs: Collection[str]) -> None:
    for name, expression in expressions(source, needs).items():
        values = np.broadcast_to(expression(joined.values), len(joined)).astype(float)
        joined.values[name] = np.where(np.isfinite(values) & (values >= 0), values, np.nan)
        joined.warnings.append(f"{name} is not data: it is derived as {expression.text}.")


def check_convention(joined: Joined, source: MetoceanFile) -> None:
    """Ask for `wave_convention` if waves run against strong winds, in the whole record or in one file."""
    if not {"wind_speed", "wind_direction", "wave_direction"} <= joined.values.keys():
        return
    wind_and_waves = [joined.values[name] for name in ("wind_speed", "wind_direction", "wave_direction")]
    by_file = np.split(np.argsort(joined.origin, kind="stable"), np.cumsum(np.bincount(joined.origin))[:-1])
    for rows in [np.arange(len(joined)), *(rows for rows in by_file if 2000 < len(rows) < len(joined))]:
        angle = opposition(*(values[rows] for values in wind_and_waves))
        if angle is None:
            continue
        finding = (
            f"{joined.sources[joined.origin[rows[0]]]}: in strong winds the waves run against the wind "
            f"(mean angle {angle:.0f}°)"
        )
        if source.wave_convention is None:
            raise AmbiguityError(
                f'{finding}, so their directions look like "going to". Set `wave_convention: going_to`, or '
                "`coming_from` if they are right as they are.",
                {"wave_convention": "going_to"},
            )
        joined.warnings.append(f"{finding} with `wave_convention: {source.wave_convention}`. Check that key.")
        return


def fill_directions(joined: Joined) -> None:
    """Align wind and waves where either direction is missing."""
    blank = np.full(len(joined), np.nan)
    wind, waves = (joined.values.get(name, blank) for name in ("wind_direction", "wave_direction"))
    no_wind, no_waves = np.isnan(wind), np.isnan(waves)
    wind, waves = np.where(no_wind, waves, wind), np.where(no_waves, wind, waves)
    neither = no_wind & no_waves
    if neither.all():
        wind = waves = np.zeros(len(joined))
        joined.warnings.append(
            "The data has no directions: wind and waves are assumed aligned and always from the north. That "
            "puts all damage at one point of the section, and leaves out the side-side load of "
            "misaligned waves. If it has them under other names, give those in `columns`."
        )
    else:
        latest = np.maximum.accumulate(np.where(neither, neither.argmin(), np.arange(len(joined))))
        wind, waves = np.where(neither, wind[latest], wind), np.where(neither, wind[latest], waves)
        if (lacking := no_wind | no_waves).any():
            which = (
                "wind or wave" if no_wind.any() and no_waves.any() else "wind" if no_wind.any() else "wave"
            )
            rows = "The data has" if lacking.all() else f"{lacking.sum():,} rows ({lacking.mean():.1%}) have"
            both = (
                f" The {neither.sum():,} with neither keep the last known direction." if neither.any() else ""
            )
            named = " If it has one under another name, give that in `columns`." * bool(lacking.all())
            joined.warnings.append(
                f"{rows} no {which} direction: wind and waves are assumed aligned.{both}{named}"
            )
    # Twice, since a tiny negative angle first rounds to 360.
    joined.values |= {"wind_direction": wind % 360 % 360, "wave_direction": waves % 360 % 360}
