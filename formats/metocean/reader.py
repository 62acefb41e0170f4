"""A `site.metocean` block as the record that a study needs."""

from collections.abc import Collection, Sequence

import numpy as np

from ...configs.metocean import MetoceanFile
from ...core.errors import InputError
from ...core.metocean.record import SEA_STATE, MetoceanRecord
from ..files.ambiguity import AmbiguityError
from .derived import VARIABLES, shared_expressions
from .exclusions import Period, read_periods
from .join import Joined, Variables, join
from .meaning import derive, fill_directions, kept_parts, study_values, wind_height_of, with_wind_speed
from .physics import check_convention, doubt_record
from .series import Series, check_named_columns, read_series
from .sources import open_tables, source_files
from .vocabulary import PARTS
from .weights import weigh

_DIRECTIONS = {"wind_direction", "wave_direction"}
_CALM_PERIOD = 5.0  # s; a sea without height loads nothing, whatever its period
# What else is read to work out, or to check, a variable.
_ALSO_READ = {
    "wind_speed": {"wind_u", "wind_v"},
    "wind_std": {"turbulence_intensity", "wind_speed"},
    "wind_direction": {"wind_speed", "wind_u", "wind_v", "wave_direction"},
    "wave_direction": {"wind_speed", "wind_u", "wind_v", "wind_direction"},
    "tp": {"tz", "te", "tm01"},
    "tz": {"tp", "te", "tm01"},
}

Files = Sequence[tuple[Series, Variables]]


def _required(source: MetoceanFile, needs: Collection[str]) -> set[str]:
    """The variables that must be in the files."""
    derived = {name: each for name, each in shared_expressions(source).items() if name in needs}
    inputs = {name for expression in derived.values() for name in expression.names} & VARIABLES
    return (set(needs) - _DIRECTIONS - derived.keys()) | inputs


def _stand_in(files: Files, name: str) -> str:
    """The name under which the files hold a variable. One of which they have no value is refused."""
    has_components = name == "wind_speed" and any({"wind_u", "wind_v"} & own.keys() for _, own in files)
    parts = ("wind_u", "wind_v") if has_components else (name,)
    for part in parts:
        having = [series for series, own in files if part in own]
        if any(not np.isnan(own[part]).all() for _, own in files if part in own):
            continue
        if having:
            column = having[0].readings[part].column if part in having[0].readings else part
            raise InputError(
                f"{having[0].source}: the column `{column}` is empty or holds no usable value, and this "
                f"study needs {name}. Fill it in, or name another in `columns.{part}`."
            )
        series = files[0][0]
        found = ", ".join(filter(None, series.names[:40]))
        if not found:
            raise InputError(
                f"{series.source} has no header with one name for each of its {len(series.names)} columns. "
                f"Add one, or give the columns by number from 1, as in `columns.{part}`."
            )
        derivable = part in ("wind_speed", "hs", "tp")
        remedy = f", or give an expression in `derive.{name}`" if derivable else ""
        if part in ("tp", "tz"):
            remedy += ". A mean period named as `columns.tz`, `columns.tm01` or `columns.te` is converted"
        raise InputError(
            f"{series.source} has no column known as {part}, which this study needs. Name it in "
            f"`columns.{part}`, or add a file that has it{remedy}. Its columns are: {found}."
        )
    return parts[0]


def _refuse_blank_directions(files: Sequence[Series], source: MetoceanFile) -> None:
    """A column with nothing in it is a failed export, unlike one that a buoy fills with missing codes."""
    for name in sorted(_DIRECTIONS - {key for key, choice in source.columns.items() if choice is None}):
        having = [series for series in files if name in series.readings]
        if having and all(series.readings[name].is_blank for series in having):
            raise AmbiguityError(
                f"{having[0].source}: the column `{having[0].readings[name].column}` is empty. Fill it in, "
                f"or set `columns: {{{name}: null}}` to take wind and waves as aligned.",
                {"columns": {name: None}},
            )


def _join_files(files: Files, required: Collection[str]) -> Joined:
    order = [name for name in ("hs", "wind_speed", "tp", "tz", "wind_std", *_DIRECTIONS) if name in required]
    held = [_stand_in(files, name) for name in order] or [name for _, own in files for name in own]
    if not held:
        raise InputError(f"{files[0][0].source} has no column known as wind or waves. Set `columns`.")
    joined = join([(series, own) for series, own in files if own], held[0])
    joined.values = with_wind_speed(joined.values)
    joined.warnings += [
        f"{series.source} has no column that this study needs, and is left out."
        for series, own in files
        if not own
    ]
    return joined


def _drop_incomplete(joined: Joined, needs: Collection[str]) -> None:
    if "probability" in joined.values:
        joined.keep(joined.values["probability"] != 0)
    for name in ("probability", "hs", "wind_speed", "tp", "tz", "wind_std"):
        if name not in (*needs, "probability") or name not in joined.values:
            continue
        if name in ("tp", "tz"):
            period = np.where(joined.values[name] > 0, joined.values[name], np.nan)
            calm = np.isnan(period) & (joined.values.get("hs", 1) == 0)
            joined.values[name] = np.where(calm, _CALM_PERIOD, period)
            if calm.any():
                joined.notes.append(f"{calm.sum():,} rows with Hs = 0 and no period are kept as calm seas.")
        joined.drop(np.isnan(joined.values[name]), f"without {name}")
    account = "; ".join(f"{count:,} {reason}" for count, reason in joined.dropped)
    if not len(joined):
        raise InputError(f"{joined.sources[0]}: no row can be used. Left out: {account or 'all, as zero'}.")
    if joined.dropped:
        count = sum(count for count, _ in joined.dropped)
        joined.warnings.append(f"{count:,} of {joined.total:,} rows are dropped: {account}.")


def _provenance(files: Sequence[Series], needs: Collection[str]) -> list[str]:
    """Which columns were read, where their names or units are not the plain ones."""
    columns = {
        f"{name} from `{reading.column}`": f" in {reading.unit}" if reading.scale != 1 else ""
        for series in files
        for name, reading in series.readings.items()
        if (reading.column != name or reading.scale != 1)
        and (name not in PARTS or "hs" not in series.readings)
        and (name in needs or not {"tp", "tz"} <= series.readings.keys() or name not in ("tp", "tz"))
    }
    return [f"Read {', '.join(column + unit for column, unit in columns.items())}."] if columns else []


def _to_work_out(series: Series, files: Sequence[Series], wanted: set[str]) -> set[str]:
    """The wanted variables that no other file has measured at this one's times."""
    lacking = wanted - series.readings.keys()
    return wanted - {
        name for other in files for name in lacking & other.readings.keys() if series.overlaps(other)
    }


def assemble(
    files: Sequence[Series], source: MetoceanFile, needs: Collection[str], hub_height: float | None
) -> MetoceanRecord:
    """The record of some files that have been read."""
    check_named_columns(files)
    warnings = [warning for series in files for warning in series.warnings]
    notes = _provenance(files, needs) + [note for series in files for note in series.notes]
    required = _required(source, needs)
    heights = (wind_height_of(series) for series in files)
    height = (hub_height or next(filter(None, heights), None)) if "wind_speed" in required else None
    wanted = required | (_DIRECTIONS & set(needs))
    valued = [
        (series, study_values(series, _to_work_out(series, files, wanted), height, notes, warnings))
        for series in files
    ]
    joined = _join_files(valued, required)
    derive(joined, source, needs)
    _drop_incomplete(joined, needs)
    undirected = bool(np.isnan(joined.values.get("wind_direction", np.nan)).all())
    if _DIRECTIONS & set(needs):
        _refuse_blank_directions(files, source)
        check_convention(joined, files)
        fill_directions(joined)
    doubt_record(joined, files, needs, height)
    is_derived = any("hs" in keys.derive for keys in (source, *(series.keys for series in files)))
    parts = kept_parts(joined, is_derived) if {"hs", "tp"} <= {*needs} else {}
    hours = weigh(joined, files[0].keys)
    return MetoceanRecord(
        hours=hours,
        time=joined.time,
        wind_height=(height or hub_height) if "wind_speed" in needs else None,
        wind_direction_assumed=undirected and "wind_direction" in needs,
        warnings=tuple(dict.fromkeys(warnings + joined.warnings)),
        notes=tuple(dict.fromkeys(notes + joined.notes)),
        **{name: joined.values[name] for name in needs},
        **parts,
    )


def read_record(
    source: MetoceanFile, needs: Collection[str] = SEA_STATE, hub_height: float | None = None
) -> MetoceanRecord:
    """The rows that have every variable in `needs`, with the wind scaled to `hub_height` if that is given."""
    wanted = _required(source, needs) | (set(needs) & _DIRECTIONS)
    wanted = wanted.union(*(_ALSO_READ.get(name, ()) for name in wanted))
    files: list[Series] = []
    periods: dict[int, list[Period]] = {}  # files of one entry share their keys, and so their exclusions
    for path, keys in source_files(source).items():
        if id(keys) not in periods:
            periods[id(keys)] = read_periods(keys)
        files += [
            read_series(table, keys, wanted, hub_height, periods[id(keys)])
            for table in open_tables(path, keys)
        ]
    return assemble(files, source, needs, hub_height)
