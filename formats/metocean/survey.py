"""A description of metocean files, even where a study would have to ask for a key."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ...configs.metocean import MetoceanFile
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.metocean.conversions import peak_over_zero_crossing, wind_from_components
from ..files.ambiguity import AmbiguityError
from ..files.description import Description, statistics
from ..tabular.table import Table
from .columns import meanings_of
from .names import UNITS
from .netcdf import grid_values
from .reader import assemble
from .series import Series, check_named_columns, open_table, read_series, source_files

T = TypeVar("T")


def _iso(moment: np.datetime64) -> str:
    return str(moment.astype("datetime64[s]"))


def _origin(series: Series, name: str) -> str:
    reading = series.readings[name]
    unit = f"in {reading.unit}" if reading.unit else "no unit stated" * (name != "probability")
    return ", ".join(
        filter(None, [reading.column, unit, f"at {reading.height:g} m" if reading.height else ""])
    )


@dataclass
class Survey:
    """Reads on with the likeliest answer to each question, and keeps the questions as warnings."""

    source: MetoceanFile
    questions: list[str] = field(default_factory=list)
    guessed: set[str] = field(default_factory=set)

    def _insist(self, attempt: Callable[[MetoceanFile], T]) -> T:
        while True:
            try:
                return attempt(self.source)
            except AmbiguityError as doubt:
                given = self.source.model_dump(exclude_defaults=True)
                likely = {
                    key: given.get(key, {}) | value if isinstance(value, dict) else value
                    for key, value in doubt.likely.items()
                }
                if given | likely == given or str(doubt) in self.questions:
                    raise
                self.source = MetoceanFile.model_validate(given | likely)
                self.questions.append(str(doubt))
                self.guessed |= likely.keys()

    def table(self, path: Path) -> Table:
        return self._insist(partial(open_table, path))

    def is_metocean(self, table: Table) -> bool:
        """Whether a table holds waves, or wind in time: a power curve has wind speeds too."""
        variables = {meaning.variable for meaning in meanings_of(table).values()}
        if self.source.columns or "hs" in variables:
            return True
        if not variables & {"wind_speed", "wind_u", "wind_v"}:
            return bool(variables & {"wave_direction", "tp", "tz"})
        series = self._series(table)
        return series.time is not None or "probability" in series.readings

    def _series(self, table: Table) -> Series:
        return self._insist(lambda source: read_series(table, source, UNITS, None))

    def _variables(self, series: Series) -> dict[str, tuple[Array, str]]:
        """Each variable's values as the file has them, and where they come from."""
        found = {name: (reading.values, _origin(series, name)) for name, reading in series.readings.items()}
        if "position" in self.guessed and series.format == "NetCDF":
            for name, reading in series.readings.items():
                if (values := grid_values(Path(series.source), reading.column)) is not None:
                    found[name] = values * reading.scale, f"{found[name][1]}, all cells"
        if {"wind_u", "wind_v"} <= found.keys() and len(found["wind_u"][0]) == len(found["wind_v"][0]):
            speed, direction = wind_from_components(found.pop("wind_u")[0], found.pop("wind_v")[0])
            origin = f"{series.readings['wind_u'].column} and {_origin(series, 'wind_v')}"
            found = {"wind_speed": (speed, origin), "wind_direction": (direction, origin)} | found
        if "tz" in found and "tp" not in found:
            ratio = peak_over_zero_crossing(self.source.peak_enhancement)
            found["tp"] = ratio * found["tz"][0], f"{ratio:.3f} × tz"
        return found

    def _columns(self, files: list[Series]) -> dict[str, dict[str, Any]]:
        by_file = [self._variables(series) for series in files]
        pooled = {
            name: (np.concatenate([values for values, _ in parts]), parts[-1][1])
            for name in UNITS
            if (parts := [own[name] for own in by_file if name in own])
        }
        columns = {name: statistics(values, UNITS[name], origin) for name, (values, origin) in pooled.items()}
        for name, (values, _) in pooled.items():
            known = ~np.isnan(values)
            weights = (
                np.nan_to_num(pooled["probability"][0][known])
                if "probability" in pooled and len(files) == 1
                else np.ones(known.sum())
            )
            if name == "probability":
                columns[name]["sum"] = float(np.nansum(values))
            elif weights.sum() > 0:
                mean = float(np.average(values[known], weights=weights))
                spread = float(np.sqrt(np.average((values[known] - mean) ** 2, weights=weights)))
                columns[name] |= {"mean": mean, "std": spread}
                if UNITS[name] == "deg":
                    resultant = np.sum(weights * np.exp(1j * np.radians(values[known])))
                    columns[name]["circular_mean"] = float(np.degrees(np.angle(resultant)) % 360)
        return columns

    def _block(self, shown_path: str, asks_height: bool) -> str:
        keys = self.source.model_dump(mode="json", exclude_defaults=True) | {"file": shown_path}
        lines = ["site:", "  water_depth: 30  # an example: put your site's depth here (m)", "  metocean:"]
        for key, value in sorted(keys.items(), key=lambda item: item[0] != "file"):
            remark = "  # a guess: confirm it" if key in self.guessed else ""
            lines.append(f"    {key}: {json.dumps(value, ensure_ascii=False)}{remark}")
        if asks_height:
            lines.append("    wind_height:  # the file does not state it: fill it in (m)")
        return "\n".join(lines)

    def describe(self, first: Table, shown_path: str) -> Description:
        """Of all the source's files, whose first has been opened."""
        files = [self._series(first)] + [
            self._series(self.table(path)) for path in source_files(self.source)[1:]
        ]
        check_named_columns(files)
        columns = self._columns(files)
        filled = {name for name, column in columns.items() if column["valid"]}
        filled |= {"wind_speed"} if {"wind_u", "wind_v"} <= filled else set()
        needs = [name for name in ("wind_speed", "hs", "tp") if name in filled | self.source.derive.keys()]
        if not needs:
            assemble(
                files, self.source, ["hs" if "hs" in columns else "wind_speed"], None
            )  # explains why not
        lacking = [name for name in ("wind_speed", "hs", "tp") if name not in needs]
        needs += ["wind_direction", "wave_direction"] * (
            len(lacking) == 0 or {"wind_direction", "wave_direction"} <= filled
        )
        try:
            record = self._insist(lambda source: assemble(files, source, needs, None))
            notes, warnings, height = list(record.notes), list(record.warnings), record.wind_height
        except InputError as refusal:
            notes, warnings, height = [], [str(refusal)], self.source.wind_height or np.nan
        asks_height = "wind_speed" in filled and height is None
        if asks_height:
            warnings.append("The height of the wind is not stated. A study of a turbine needs `wind_height`.")
        warnings += [f"The column for {name} is empty." for name in columns if name not in filled]
        if lacking:
            notes.append(
                f"There is no {' or '.join(lacking)}. A study that needs it takes a further file, "
                "`columns` or `derive`."
            )
        times = np.concatenate(
            [series.time[~np.isnat(series.time)] for series in files if series.time is not None]
            or [np.array([], "datetime64[s]")]
        )
        used = {*files[0].time_columns, *(reading.number - 1 for reading in files[0].readings.values())}
        return Description(
            format=", ".join(dict.fromkeys(series.format for series in files)),
            rows=sum(map(len, files)),
            start=_iso(times.min()) if len(times) else None,
            end=_iso(times.max()) if len(times) else None,
            columns=columns,
            other_columns=[name for index, name in enumerate(files[0].names) if name and index not in used],
            notes=[f"{len(files)} files are joined."] * (len(files) > 1)
            + [note for note in notes if not note.startswith("Read ")],
            warnings=self.questions + warnings,
            block=self._block(shown_path, asks_height),
        )
