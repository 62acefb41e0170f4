"""HAWC2 results in DTU's General Time Series Data Format, which is HDF5."""

from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ..files.text import first_bytes
from .channels import Channels, truncated

_MOST_VALUES = 100_000_000


def is_hawc2_hdf5(path: Path) -> bool:
    """NetCDF is HDF5 too, and has no such blocks."""
    if first_bytes(path, 4) != b"\x89HDF":
        return False
    import h5py

    try:
        with h5py.File(path, "r") as file:
            return "block0000" in file
    except OSError:
        return path.suffix.lower() in (".hdf5", ".h5")


def _own(group: Any, name: str) -> Any:
    """A member that lies in this file: HDF5 can also point into others."""
    import h5py

    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise KeyError(name)
    member = group[name]
    if isinstance(member, h5py.Dataset) and (
        member.external or member.is_virtual or (member.size or 0) > _MOST_VALUES
    ):
        raise KeyError(name)
    return member


def _block(block: Any) -> Array:
    """Time, then the channels. Integers are packed by a gain and an offset, and their largest is NaN."""
    packed = _own(block, "data")[()]
    values = packed.astype(float)
    if packed.dtype.kind in "iu":
        values[packed == np.iinfo(packed.dtype).max] = np.nan
    gains, offsets, ticks = (
        np.ravel(_own(block, name)[()]) if name in block else default
        for name, default in (("gains", 1.0), ("offsets", 0.0), ("time", np.arange(len(values))))
    )
    step, start = (
        np.ravel(block.attrs.get(name, default))[0] for name, default in (("time_step", 1), ("time_start", 0))
    )
    return np.column_stack([ticks * float(step) + float(start), values * gains + offsets])


def read_hawc2_hdf5(path: Path) -> Channels:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            blocks = [
                _own(file, name)
                for name in sorted(map(str, file), key=lambda name: (len(name), name))
                if name.startswith("block")
            ]
            if sum(_own(block, "data").size for block in blocks) > _MOST_VALUES:
                raise InputError(
                    f"{path} has more than the limit of {_MOST_VALUES:,} values. Write fewer channels."
                )
            values = np.vstack([_block(block) for block in blocks])
            names, units = (
                [text.decode("latin-1").strip(" \0") for text in np.ravel(_own(file, key)[()])]
                for key in ("attribute_names", "attribute_units")
            )
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError, IndexError) as error:
        raise truncated(path, f"it is no whole HAWC2 result ({str(error)[:80]})") from None
    if not len(names) == len(units) == values.shape[1] - 1:
        raise truncated(path, f"it names {len(names)} of {values.shape[1] - 1} channels")
    return Channels(str(path), "HAWC2 HDF5", ("Time", *names), ("s", *units), values)
