"""A NetCDF file as a table: the time series at one place, with a column for each variable and height."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ...configs.metocean import Position
from ...core.arrays import Array
from ...core.errors import InputError
from ..files.ambiguity import AmbiguityError
from ..files.text import first_bytes, read_bytes
from ..tabular.cells import Cells
from ..tabular.rows import MAX_CELLS, check_size
from ..tabular.table import Table
from .names import recognise

_EARTH_RADIUS = 6371.0  # km
_BAD_FLAGS = (3, 4, 9)  # Copernicus in situ and OceanSITES: probably bad, bad, missing
_MAX_GRID = 20_000_000


def is_netcdf(path: Path) -> bool:
    return first_bytes(path, 8).startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import netCDF4
    import xarray as xr
    from xarray.backends import NetCDF4DataStore

    start = first_bytes(path, 4)
    with path.open("rb") as stream:
        content = read_bytes(path) if stream.read(2) == b"\x1f\x8b" or start == b"CDF\x05" else None
    options: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # From disk, the NetCDF library reads the lost end of a classic file as zeros. SciPy's reader
            # notices, and so does the library when it reads from memory.
            if start in (b"CDF\x01", b"CDF\x02"):
                dataset = xr.open_dataset(io.BytesIO(content) if content else path, engine="scipy", **options)
            else:
                dataset = xr.open_dataset(NetCDF4DataStore(netCDF4.Dataset(path, memory=content)), **options)
            with dataset:
                for variable in dataset.variables.values() if start == b"CDF\x05" else ():
                    variable[(slice(-1, None),) * variable.ndim].load()
                yield dataset
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        TypeError,
        LookupError,
        RuntimeError,
        OverflowError,
        MemoryError,
    ) as error:
        reason = str(getattr(error, "strerror", None) or error).partition("\n")[0][:100]
        raise InputError(f"{path} is a truncated or damaged NetCDF file ({reason}). Copy it again.") from None


def _attribute(variable: Any, name: str) -> str:
    return str(variable.attrs.get(name, "")).strip()


def _coordinate(dataset: Any, *names: str) -> Any:
    """The first variable with one of `names` as its name or its standard name."""
    for name in names:
        for key, variable in dataset.variables.items():
            if name in (str(key).lower(), _attribute(variable, "standard_name")):
                return variable
    return None


def _times(dataset: Any, path: Path) -> tuple[str, Array]:
    import xarray as xr

    clocks = {
        str(key): variable
        for key, variable in dataset.variables.items()
        if " since " in _attribute(variable, "units") and variable.ndim == 1
    }
    if not clocks:
        raise InputError(f"{path} has no time axis with units such as `hours since 1900-01-01`.")
    clock = clocks[
        max(clocks, key=lambda key: (clocks[key].size, key.lower() == "valid_time", key.lower() == "time"))
    ]
    check_size(clock.size, 1, str(path))
    if not clock.size:
        raise InputError(f"{path} has no time steps. Export it again.")
    try:
        time = xr.decode_cf(xr.Dataset({"moments": clock}))["moments"].to_numpy()
        exact = np.array(
            [moment.isoformat() for moment in time] if time.dtype == object else time, "datetime64[ms]"
        )
    except (ValueError, OverflowError):
        raise InputError(
            f"{path}: its times ({_attribute(clock, 'units')}, calendar "
            f"{_attribute(clock, 'calendar') or 'standard'}) are no real dates. "
            "Convert them to the standard calendar."
        ) from None
    return clock.dims[0], exact


def _variable_meant(name: str, variable: Any) -> str:
    headings = (_attribute(variable, "standard_name"), name, _attribute(variable, "long_name"))
    return next(
        (m.variable for text in headings if (m := recognise(text, _attribute(variable, "units")))), ""
    )


def _distance(latitude: Array, longitude: Array, to_latitude: float, to_longitude: float) -> Array:
    """Great-circle distance in km."""
    north, east = np.radians(latitude - to_latitude), np.radians(longitude - to_longitude)
    chord = (
        np.sin(north / 2) ** 2
        + np.cos(np.radians(latitude)) * np.cos(np.radians(to_latitude)) * np.sin(east / 2) ** 2
    )
    return np.nan_to_num(2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(chord, 0, 1))), nan=np.inf)


def _cell(
    dataset: Any, series: dict[str, Any], time: str, position: Position | None, path: Path
) -> tuple[dict[str, int], list[str], list[str]]:
    """The indices of the nearest cell that has data, with notes and warnings about it."""
    import xarray as xr

    north, east = _coordinate(dataset, "latitude", "lat"), _coordinate(dataset, "longitude", "lon")
    # Waves are undefined on land and wind is not, so waves decide which cells are wet.
    lead = max(
        series,
        key=lambda name: (
            (meant := _variable_meant(name, series[name])) == "hs",
            bool(meant),
            series[name].ndim,
        ),
    )
    if north is None or east is None:
        return {}, [], []
    space = [dim for dim in series[lead].dims if dim != time and dim in (*north.dims, *east.dims)]
    if not space:
        return {}, [], []
    cells = int(np.prod([dataset.sizes[dim] for dim in space]))
    if not 0 < cells <= _MAX_GRID:
        raise InputError(
            f"{path}: its grid is empty or beyond the limit of {_MAX_GRID:,} cells. Cut out your region."
        )
    grids = xr.broadcast(
        *(xr.DataArray(axis.isel({time: 0}, missing_dims="ignore")) for axis in (north, east))
    )
    latitude, longitude = (grid.transpose(*space).to_numpy().astype(float).ravel() for grid in grids)
    wet = np.zeros(cells, dtype=bool)
    for step in np.unique(np.linspace(0, dataset.sizes[time] - 1, 13).astype(int)):
        wet |= (
            series[lead]
            .isel({time: step})
            .notnull()
            .transpose(..., *space)
            .to_numpy()
            .reshape(-1, cells)
            .any(axis=0)
        )
    if not wet.any():
        wet[:] = True  # the column is then reported as empty
    extent = (
        f"latitude {np.nanmin(latitude):g} to {np.nanmax(latitude):g}, "
        f"longitude {np.nanmin(longitude):g} to {np.nanmax(longitude):g}"
    )
    aim = (
        (position.latitude, position.longitude) if position else (np.nanmean(latitude), np.nanmean(longitude))
    )
    distance = _distance(latitude, longitude, *map(float, aim))
    nearest, best = int(distance.argmin()), int(np.where(wet, distance, np.inf).argmin())
    place = {"latitude": round(float(latitude[best]), 4), "longitude": round(float(longitude[best]), 4)}
    if position is None and cells > 1:
        raise AmbiguityError(
            f"{path} is a grid of {cells:,} cells ({extent}). Set `position: {{latitude: …, longitude: …}}`.",
            {"position": place},
        )
    spacings = _distance(latitude, longitude, latitude[nearest], longitude[nearest])
    spacing = spacings[spacings > 0].min(initial=np.inf)
    if distance[nearest] > max(50.0, 2 * spacing if cells > 1 else 0):
        raise InputError(
            f"{path}: `position` is {distance[nearest]:.0f} km outside the grid ({extent}). Correct it."
        )
    note = f"The cell at latitude {place['latitude']:g}, longitude {place['longitude']:g} is read"
    note += f", {distance[best]:.1f} km from the position." if position else "."
    indices = np.unravel_index(best, [dataset.sizes[dim] for dim in space])
    return (
        dict(zip(space, map(int, indices), strict=True)),
        [note],
        [] if wet[nearest] else [f"The cell at `position` has no data. {note}"],
    )


def _heights(dataset: Any, variable: Any, level: str | None) -> Array:
    """Metres above the sea of each level of a variable, NaN where the file does not say."""
    count = variable.sizes[level] if level else 1
    attached = str(variable.encoding.get("coordinates", "")).split()
    for key, axis in dataset.variables.items():
        name, standard = str(key).lower(), _attribute(axis, "standard_name")
        upward = standard in ("height", "altitude") or name.startswith(("height", "altitude")) or name == "z"
        downward = standard == "depth" or name in ("deph", "depth")
        belongs = level in axis.dims if level else axis.ndim == 0 and key in attached
        if (upward or downward) and belongs and _attribute(axis, "units").lower().startswith("m"):
            levels = axis.transpose(..., level) if level else axis
            values = np.nanmedian(levels.to_numpy().astype(float).reshape(-1, count), axis=0)
            return -values if downward or _attribute(axis, "positive") == "down" else values
    return np.full(count, np.nan)


def _columns(dataset: Any, name: str, time: str, flagged: list[str]) -> Iterator[tuple[str, Array]]:
    """The suffix and values of each column that a variable gives at one place."""
    variable = dataset.variables[name]
    levels = [dim for dim in variable.dims if dim != time]
    level = max(
        levels,
        key=lambda dim: (variable.sizes[dim], not np.isnan(_heights(dataset, variable, dim)).all()),
        default=None,
    )
    count = variable.sizes[level] if level else 1
    if variable.size != count * variable.sizes[time] or not 0 < count <= 200:
        return  # a spectrum or the like
    check_size(variable.sizes[time], count, name)
    values = variable.transpose(time, ...).to_numpy().astype(float).reshape(-1, count)
    flags = dataset.variables.get(f"{name}_QC")
    if flags is not None and flags.shape == variable.shape:
        bad = np.isin(flags.transpose(time, ...).to_numpy().reshape(-1, count), _BAD_FLAGS) & ~np.isnan(
            values
        )
        values[bad] = np.nan
        flagged += [f"{bad.sum():,} of {name}"] if bad.any() and _variable_meant(name, variable) else []
    heights = _heights(dataset, variable, level)
    filled = np.flatnonzero(~np.isnan(values).all(axis=0))
    if _variable_meant(name, variable).startswith("wind") and len(filled) and (heights[filled] > 0).all():
        yield from ((f"_{heights[index]:g}m", values[:, index]) for index in filled)
    elif (~np.isnan(values)).sum(axis=1).max() <= 1:
        # Levels that never overlap are one series: a buoy's depths, or ERA5 and its preliminary months.
        yield "", np.fmax.reduce(values, axis=1)
    else:
        yield from ((f"_{level}_{index + 1}", values[:, index]) for index in filled)


def read_netcdf(path: Path, position: Position | None) -> Table:
    with _opened(path) as dataset:
        time, moments = _times(dataset, path)
        series = {
            str(name): variable.variable
            for name, variable in dataset.data_vars.items()
            if time in variable.dims
            and variable.dtype.kind in "fiu"
            and not str(name).endswith(("_QC", "_DM"))
        }
        if not series:
            raise InputError(f"{path} has no variable that varies in time.")
        cell, notes, cautions = _cell(dataset, series, time, position, path)
        point = dataset.isel(cell)
        if "TIME_QC" in point.variables and point["TIME_QC"].shape == moments.shape:
            moments[np.isin(point["TIME_QC"].to_numpy(), _BAD_FLAGS)] = np.datetime64("NaT")
        names, units, descriptions, cells = (
            ["time"],
            ["UTC"],
            [("", "")],
            [Cells(pa.array(moments).cast(pa.timestamp("ms", "UTC")))],
        )
        flagged: list[str] = []
        for name, variable in series.items():
            for suffix, values in _columns(point, name, time, flagged):
                standard, long = (_attribute(variable, key) for key in ("standard_name", "long_name"))
                names.append(name + suffix)
                units.append(_attribute(variable, "units"))
                descriptions.append((standard and standard + suffix, long and long + suffix))
                cells.append(Cells(pa.array(values)))
                check_size(len(moments), len(cells), str(path))
    if flagged:
        cautions.append(f"{path}: values that its quality flags call bad are left out: {', '.join(flagged)}.")
    if any(standard.startswith("x_wind") for standard, _ in descriptions):
        cautions.append("The wind's components lie along the grid, whose y axis is taken for north.")
    return Table(
        source=str(path),
        format="NetCDF",
        names=names,
        units=units,
        cells=cells,
        lines=np.arange(1, len(moments) + 1),
        ragged=np.zeros(len(moments), dtype=bool),
        descriptions=descriptions,
        preamble=notes,
        warnings=cautions,
    )


def grid_values(path: Path, name: str) -> Array | None:
    """Every value of a variable, in all cells; None if there is no such variable or it is too large."""
    with _opened(path) as dataset:
        variable = dataset.variables.get(name)
        if variable is None or variable.size > MAX_CELLS / 5:
            return None
        return variable.to_numpy().astype(float).ravel()
