"""A farm's positions from a windIO plant file, of version 2 or older.

Such a file includes others. Each is read on its own, so that a change in any of them is noticed.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ..design.positions import PositionRow, PositionRows, as_depths, require_count
from ..files.text import read_text
from ..files.yaml_file import MAX_YAML_BYTES, parse_yaml
from .node import Node

_INCLUDE = "!include"
_DEEPEST = 5
_MOST_SOUNDINGS = 25_000_000
_DEPTH_NAMES = ("depth", "water_depth", "bathymetry", "elevation", "z")

Reader = Callable[[Path], Any]


def read_part(file: Path) -> Any:
    """One file's data. What it includes stands as {"!include": name}, and NetCDF as its arrays."""
    if file.suffix.lower() in (".nc", ".nc4"):
        return _soundings_in(file)
    return parse_yaml(read_text(file, MAX_YAML_BYTES), str(file), lambda name: {_INCLUDE: name})


def plant_positions(file: Path, read: Reader, layout: int, water_depth: float) -> PositionRows:
    """`read` is `read_part`. Without a bathymetry, every position has this `water_depth`."""
    root = _followed(Node(read(file), str(file)), read)
    farm = _inside(root, read, "wind_farm") or root
    chosen = _layout(_inside(farm, read, "layouts"), read, layout)
    coordinates = _inside(chosen, read, "coordinates")
    x, y = (coordinates.at(axis).numbers() for axis in "xy")
    given = chosen.at("turbine_identifiers")
    names = (
        [str(each.value)[:80] for each in given.entries()]
        if given
        else [f"T{n + 1:02}" for n in range(len(x))]
    )
    if not len(x) == len(y) == len(names):
        raise chosen.fault("needs as many `x` as `y`, and as many `turbine_identifiers` if it has any")
    require_count(len(x), str(file))

    warnings, types = [], chosen.at("turbine_types")
    if types and len({str(each.value) for each in types.entries()}) > 1:
        warnings.append(f"{file}: the layout has several turbine types, and all are taken as `turbine`.")
    if bathymetry := _inside(_inside(root, read, "site"), read, "bathymetry", "Bathymetry"):
        depths = _nearest_depths(bathymetry, read, x, y)
    else:
        depths = np.full(len(x), water_depth)
        warnings.append(f"{file} has no bathymetry: every position is taken in {water_depth:g} m of water.")
    rows = [
        PositionRow(
            name, *numbers, fault=f"{file}: the bathymetry has no depth here." if np.isnan(numbers[2]) else ""
        )
        for name, numbers in zip(names, np.column_stack([x, y, depths]).tolist(), strict=True)
    ]
    return as_depths(PositionRows(rows, warnings), str(file))


def _inside(node: Node, read: Reader, *keys: str) -> Node:
    return _followed(node.at(*keys), read)


def _followed(node: Node, read: Reader) -> Node:
    for _ in range(_DEEPEST):
        if not (isinstance(node.value, dict) and _INCLUDE in node.value):
            return node
        file = Path(node.source).parent / str(node.value[_INCLUDE])
        node = Node(read(file), str(file))
    raise InputError(f"{node.source}: `!include` leads in a circle, or over {_DEEPEST} files deep.")


def _layout(layouts: Node, read: Reader, index: int) -> Node:
    if not layouts:
        raise layouts.fault("")
    if isinstance(layouts.value, list):
        found = layouts.entries()
    elif isinstance(layouts.value, dict) and "coordinates" not in layouts.value:
        found = [layouts.at(str(name)) for name in layouts.value]
    else:
        found = [layouts]
    if index >= len(found):
        raise layouts.fault(f"has {len(found)} layouts, so `positions.layout` cannot be {index}")
    return _followed(found[index], read)


def _nearest_depths(bathymetry: Node, read: Reader, x: Array, y: Array) -> Array:
    """Of a grid or of scattered soundings. NaN beyond them."""
    from scipy.spatial import KDTree

    coordinates = _inside(bathymetry, read, "coordinates") or bathymetry
    east, north = (_array(coordinates.at(axis)) for axis in "xy")
    given = _inside(bathymetry, read, *_DEPTH_NAMES)
    depth = _array(given.at("data") or given)
    if depth.ndim == 2 and east.ndim == 1:
        dims = given.at("dims").value
        if not dims and len(east) == len(north):
            raise given.fault("is a square grid: give it as `data` with `dims: [x, y]` or `[y, x]`")
        is_by_x = dims[0] == "x" if isinstance(dims, list) else len(depth) == len(east)
        east, north = np.meshgrid(east, north, indexing="ij" if is_by_x else "xy")
    if not east.shape == north.shape == depth.shape:
        raise bathymetry.fault("needs one depth for each point of its `x` and `y`")
    points = np.column_stack([east.ravel(), north.ravel()])
    if not np.isfinite(points).all():
        raise bathymetry.fault("has coordinates that are no numbers")
    tree = KDTree(points)
    distance, nearest = tree.query(np.column_stack([x, y]))
    spacing = tree.query(points[nearest], k=min(4, len(points)))[0].reshape(len(x), -1)[:, -1]
    return np.where((distance <= 2 * spacing) | (len(points) == 1), depth.ravel()[nearest], np.nan)


def _array(node: Node) -> Array:
    try:
        if (values := np.asarray(node.value, float)).ndim and values.size:
            return values
    except (TypeError, ValueError):
        pass
    raise node.fault("should be a list of numbers")


def _soundings_in(file: Path) -> dict[str, Any]:
    import xarray

    try:
        with xarray.open_dataset(file, decode_times=False) as data:
            names = {str(name).lower(): name for name in data.variables}
            depth = next((names[name] for name in _DEPTH_NAMES if name in names), None)
            if depth is None or not {"x", "y"} <= names.keys():
                raise InputError(f"{file} should have the variables x, y and depth.")
            if data[depth].size > _MOST_SOUNDINGS:
                raise InputError(f"{file} has over {_MOST_SOUNDINGS:,} depths. Cut it to the farm.")
            grids = xarray.broadcast(*(data[name] for name in (depth, names["x"], names["y"])))
            return {
                key: each.values.astype(float) for key, each in zip(("depth", "x", "y"), grids, strict=True)
            }
    except InputError:
        raise
    except (OSError, ValueError):
        raise InputError(f"{file} cannot be read as NetCDF.") from None
