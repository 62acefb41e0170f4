"""Which of a table's columns to read for each variable."""

import math
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...configs.metocean import MetoceanFile
from ..files.ambiguity import AmbiguityError
from ..tabular.table import Table, plain_name
from .clock import chosen_column
from .names import Meaning, height_in, recognise
from .vocabulary import CONTRADICTIONS, FURTHER_SWELL, OTHER_PERIODS, PARTS, PROVIDERS, Provider

_PERIODS = ("tp", "tz", "te", "tm01")
_USUAL_HUB = 100.0  # m; picks among a file's heights when no turbine does

_DESCRIPTION_END = re.compile(r"[,;(\[]| (?:in|over|during) ")
_LIKE_WIND = re.compile(
    r"(?i)(?=.*(wind|ws|spd|speed))(?!.*(dir|gust|max|min|st?d|vert|flag|qc|current|avail))\D*(\d\d\d?)"
)

Candidates = dict[int, Meaning]


def provider_of(table: Table) -> Provider:
    names, title = set(map(plain_name, table.names)), " ".join(table.preamble)
    return next(
        provider
        for provider in PROVIDERS
        if re.search(provider.title, title, re.IGNORECASE)
        and all(names.intersection(choices.split("|")) for choices in provider.columns)
    )


def format_name(table: Table) -> str:
    """The family of files that a table belongs to, by its columns and title."""
    return provider_of(table).name.format(format=table.format)


def meaning_of(
    table: Table, index: int, variable: str | None = None, provider: Provider | None = None
) -> Meaning | None:
    """By the column's standard name, name, long name or legend, in that order, with the height from any."""
    provider, name = provider or provider_of(table), table.names[index]
    if headings := provider.headings.get(plain_name(name)):
        name = "".join(headings[table.names[:index].count(name) :][:1])
    standard, long = table.descriptions[index] if table.descriptions else ("", "")
    names = [text for text in (standard, name, long) if text] or [""]
    found = [meaning for text in names if (meaning := recognise(text, table.units[index], variable))]
    if not found:
        described = recognise(_DESCRIPTION_END.split(table.legend(index))[0], table.units[index])
        return described and replace(described, rank=described.rank + 10)
    is_part = found[0].variable in PARTS
    if not (variable or is_part) and re.search("swell_wave|wind_wave|gust", f"{standard} {long}".lower()):
        return None
    height = next((meaning.height for meaning in found if meaning.height), None)
    # H1/3 and Hm0 share a standard name, and only their own names say which to prefer.
    rank = max(meaning.rank for meaning in found[:2] if meaning.variable == found[0].variable)
    unit = provider.whole_units.get(plain_name(table.names[index]))
    if not unit or np.nansum(table.cells[index].numbers()[0] % 1):
        unit = found[0].implied_unit
    return replace(found[0], rank=rank, height=height, implied_unit=unit)


def meanings_of(table: Table) -> Candidates:
    provider = provider_of(table)
    found = {i: meaning for i in range(len(table.names)) if (meaning := meaning_of(table, i, None, provider))}
    if any(re.search(FURTHER_SWELL, plain_name(name)) for name in table.names):  # two parts are not the whole
        found = {index: meaning for index, meaning in found.items() if meaning.variable not in PARTS}
    # `u10` is a wind speed, unless `v10` stands beside it.
    sensors = {(meaning.sensor, meaning.height) for meaning in found.values()}
    for index, meaning in found.items():
        paired = {("u", meaning.height), ("v", meaning.height)} <= sensors or (
            table.format == "NetCDF" and "component" in table.descriptions[index][1]
        )
        if meaning.variable == "wind_speed" and meaning.sensor in ("u", "v") and paired:
            found[index] = replace(meaning, variable=f"wind_{meaning.sensor}")
    return found


def _nearest(candidates: Candidates, height: float | None) -> Candidates:
    """Those at the stated height nearest to `height`; failing that, those of unstated height."""
    stated = {meaning.height for meaning in candidates.values() if meaning.height}
    unstated = {index: meaning for index, meaning in candidates.items() if meaning.height is None}
    if not stated or (height is None and unstated):
        return unstated
    best = min(stated, key=lambda own: (abs(math.log(own / (height or _USUAL_HUB))), -own))
    return {index: meaning for index, meaning in candidates.items() if meaning.height == best}


def _wind_level(
    table: Table, winds: Candidates, given: float | None, hub: float | None, warnings: list[str]
) -> Candidates:
    """The speeds and components at the one height that is read."""
    unstated = {index: meaning for index, meaning in winds.items() if meaning.height is None}
    level = _nearest(winds, given or hub or _USUAL_HUB)
    height = next((meaning.height for meaning in level.values()), None)
    if given and height and not math.isclose(height, given, rel_tol=0.01):
        if unstated:
            return unstated
        heights = ", ".join(f"{own:g}" for own in sorted({m.height or 0 for m in winds.values()}))
        raise AmbiguityError(
            f"{table.source} has wind at {heights} m, but `wind_height` is {given:g}. That key is the "
            "height of the file's wind, not of the hub: correct it or leave it out, or name the column in "
            "`columns.wind_speed`."
        )
    if height and unstated and not given:
        warnings.append(
            f"`{table.label(next(iter(unstated)))}` states no height, so the wind at {height:g} m is read. "
            "To read it instead, give its height as `wind_height`."
        )
    return level


def _single(table: Table, variable: str, candidates: Candidates, warnings: list[str]) -> int:
    if len(candidates) == 1:
        return next(iter(candidates))
    values = {index: table.cells[index].numbers(largest=999)[0] for index in candidates}
    filled = [index for index in candidates if not np.isnan(values[index]).all()] or list(candidates)
    best = [i for i in filled if candidates[i].rank == min(candidates[j].rank for j in filled)]
    exact = [index for index in best if plain_name(table.names[index]) == plain_name(variable)]
    best = exact or best
    if all(np.array_equal(values[best[0]], values[i], equal_nan=True) for i in best):
        return best[0]
    listed = " and ".join(f"`{table.label(index)}` (column {index + 1})" for index in best[:4])
    if len({candidates[index].sensor for index in best} - {""}) == len(best):
        working = max(best, key=lambda index: np.count_nonzero(values[index] > 0))
        warnings.append(
            f"{listed} are sensors at one height. `{table.label(working)}` has the most readings and "
            f"is read; `columns.{variable}` picks another."
        )
        return working
    raise AmbiguityError(
        f"{table.source}: {listed} could each be {variable}. Set `columns.{variable}` to a name or number.",
        {"columns": {variable: best[0] + 1}},
    )


def _unnamed_direction(table: Table, variable: str) -> int | None:
    """A column such as `Dir`, which belongs to the wind or the waves that it follows."""
    meanings = meanings_of(table)
    owners = ("wind_speed", "wind_std") if variable == "wind_direction" else ("hs", *_PERIODS)
    for index, name in enumerate(table.names):
        words = re.fullmatch(
            r"(wind|wave)?(mean)?(dir(n|ection)?|theta|heading|angle|deg|dp|dm)(deg)?", plain_name(name)
        )
        if not words or index in meanings or not variable.startswith(words[1] or ""):
            continue
        if words[1] or (index - 1 in meanings and meanings[index - 1].variable in owners):
            return index
    return None


def _described_height(table: Table, index: int) -> float | None:
    """Of a wind whose heading gives none: by its legend, or by the title."""
    key = provider_of(table).height_key
    facts = [
        f"{text} m" if text[-1].isdigit() else text
        for name, text in table.facts.items()
        if re.fullmatch(key, name)
    ]
    prose = re.findall(r"(?i)\bwinds?(?: speeds?)?(?: \w+){0,3} (at \d[\d.]* ?\w+)", " ".join(table.title))
    legend = re.findall(r"(?i)(?:^|\bat |[@;] ?|height\W*(?:of )?)(\d[\d.]* ?[a-z/]+)", table.legend(index))
    for texts in (legend, facts, prose):
        if heights := {height_in(text.lower())[0] for text in texts} - {None}:
            return heights.pop() if len(heights) == 1 else None
    return None


def _doubt_other_winds(table: Table, read: Meaning, hub: float | None, warnings: list[str]) -> None:
    """Name the columns that are not recognised, but look like wind nearer the hub than that which is read."""
    known, aim = meanings_of(table), hub or _USUAL_HUB
    nearer = [
        f"`{name}`"
        for index, name in enumerate(table.names)
        if index not in known
        and (match := _LIKE_WIND.match(name[:200]))
        and int(match[3]) > 10
        and abs(int(match[3]) - aim) < abs((read.height or 10) - aim)
    ]
    if nearer:
        warnings.append(
            f"{', '.join(nearer[:8])} may be wind nearer the hub than that which is read. To read one, "
            "name it in `columns.wind_speed`."
        )


def _refuse_contradiction(table: Table, index: int, variable: str) -> None:
    legend = table.descriptions[index][1] if table.descriptions else table.legend(index)
    if variable in CONTRADICTIONS and re.search(CONTRADICTIONS[variable], legend[:200].lower()):
        raise AmbiguityError(
            f"{table.source}: `{table.label(index)}` is {variable} by its name, but is described as "
            f'"{legend[:80]}". '
            f"Set `columns.{variable}` to the right column, or name this one as what it is.",
            {"columns": {variable: None}},
        )


def _doubt_period(table: Table, index: int) -> list[str]:
    """A title that speaks of another kind of period, where the table has no column of that kind."""
    lines = (line[:200].strip() for line in table.title if re.search(r"(?i)period", line))
    other = [line for line in lines if re.search(OTHER_PERIODS, line) and not re.search(r"(?i)peak", line)]
    meanings = (meaning_of(table, column) for column in range(len(table.names))) if other else ()
    if not other or any(each and each.variable in {*_PERIODS} - {"tp"} for each in meanings):
        return []
    return [
        f'`{table.label(index)}` is read as the peak period, though the file says "{other[0][:100]}". '
        "If it is a mean period, name it under `columns` as tz, tm01 or te."
    ]


def _named(table: Table, variable: str, choice: str | int, warnings: list[str]) -> tuple[int, Meaning]:
    index = chosen_column(table, variable, choice)
    own = meaning_of(table, index)
    if own and own.variable != variable and {own.variable, variable} <= {*_PERIODS, *PARTS, "hs"}:
        warnings.append(
            f"`{table.label(index)}` is {own.variable} by its name, and is read as {variable} because "
            f"`columns.{variable}` says so."
        )
    return index, meaning_of(table, index, variable) or Meaning(variable)


def choose_columns(
    table: Table, source: MetoceanFile, wanted: Collection[str], hub_height: float | None, warnings: list[str]
) -> dict[str, tuple[int, Meaning]]:
    """The column and meaning of each wanted variable that the table has."""
    chosen: dict[str, tuple[int, Meaning]] = {
        variable: _named(table, variable, choice, warnings)
        for variable, choice in source.columns.items()
        if variable != "time" and choice is not None
    }
    taken = {index for index, _ in chosen.values()}
    free = {
        index: meaning
        for index, meaning in meanings_of(table).items()
        if meaning.variable in wanted and meaning.variable not in source.columns and index not in taken
    }

    def of(pool: Candidates, *variables: str) -> Candidates:
        return {index: meaning for index, meaning in pool.items() if meaning.variable in variables}

    def take(variable: str, candidates: Candidates) -> None:
        if candidates:
            index = _single(table, variable, candidates, warnings)
            _refuse_contradiction(table, index, variable)
            warnings.extend(_doubt_period(table, index) if variable == "tp" else ())
            chosen[variable] = index, candidates[index]

    if not chosen.keys() & {"wind_speed", "wind_u"}:
        winds = of(free, "wind_speed", "wind_u", "wind_v")
        level = _wind_level(table, winds, source.wind_height, hub_height, warnings)
        for variable in ("wind_speed",) if of(level, "wind_speed") else ("wind_u", "wind_v"):
            take(variable, of(level, variable))
        if level and not source.wind_height:
            _doubt_other_winds(table, next(iter(level.values())), hub_height, warnings)
    for variable in chosen.keys() & {"wind_speed", "wind_u", "wind_v"}:
        index, meaning = chosen[variable]
        chosen[variable] = index, replace(meaning, height=meaning.height or _described_height(table, index))
    wind = next((chosen[name][1] for name in ("wind_speed", "wind_u") if name in chosen), Meaning(""))
    if wind.height and source.wind_height and not math.isclose(wind.height, source.wind_height, rel_tol=0.01):
        warnings.append(
            f"The wind's column says {wind.height:g} m, but it is taken to be at `wind_height`, "
            f"{source.wind_height:g} m."
        )
    if "wind_u" not in chosen:
        directions = of(free, "wind_direction") or {}
        take("wind_direction", _nearest(directions, wind.height))
        if not directions and "wind_direction" in wanted and "wind_direction" not in chosen:
            for variable in ("wind_u", "wind_v"):
                take(variable, _nearest(of(free, variable), wind.height))
    for variable in ("wind_std", "turbulence_intensity"):
        own = {
            i: m for i, m in of(free, variable).items() if (m.height, m.sensor) == (wind.height, wind.sensor)
        }
        if not chosen.keys() & {"wind_std", "turbulence_intensity"}:
            take(variable, own or {i: m for i, m in of(free, variable).items() if m.height is None})
    for variable in ("hs", "tp", "tz", "wave_direction", "probability", *PARTS):
        take(variable, of(free, variable))
    for variable in ("te", "tm01"):
        if not chosen.keys() & {*_PERIODS}:
            take(variable, of(free, variable))
    for variable in ("wind_direction", "wave_direction"):
        has_components = variable == "wind_direction" and "wind_u" in chosen
        if variable not in wanted or variable in {*chosen, *source.columns} or has_components:
            continue
        if (index := _unnamed_direction(table, variable)) is not None and index not in taken:
            chosen[variable] = index, meaning_of(table, index, variable) or Meaning(variable)
            warnings.append(
                f"`{table.label(index)}` is taken for {variable}. Confirm that in `columns.{variable}`."
            )
    return {variable: found for variable, found in chosen.items() if variable in wanted}
