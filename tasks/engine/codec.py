"""A task's arguments and results as JSON and arrays. Nothing is pickled."""

import base64
import dataclasses
import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np
from pydantic import BaseModel

from ...core.arrays import Array

# Below this a zarr array's own metadata is larger than the array.
_INLINE_BYTES = 1024


@dataclass(frozen=True)
class Packed:
    tree: Any
    arrays: list[Array]
    modules: set[str] = field(default_factory=set)
    """Where the classes in the value are defined: their methods are code beneath the task."""


def pack(value: Any, describe_path: Callable[[str], str] | None = None) -> Packed:
    """`describe_path` gives what stands for each `DataPath`; by default the path itself."""
    arrays: list[Array] = []
    modules: set[str] = set()

    def class_name(item: object) -> str:
        modules.add(type(item).__module__)
        return f"{type(item).__module__}:{type(item).__qualname__}"

    def encode(item: Any) -> Any:
        if isinstance(item, Enum):
            return {"enum": class_name(item), "name": item.name}
        if isinstance(item, np.bool_ | np.integer | np.floating | np.str_):
            return item.item()
        if item is None or isinstance(item, bool | int | float | str):
            return item
        if isinstance(item, np.ndarray):
            return _encode_array(item, arrays)
        if isinstance(item, np.generic | complex):
            return {"scalar": encode(np.asarray(item))}
        if isinstance(item, list):
            return [encode(member) for member in item]
        if isinstance(item, bytes):
            return {"bytes": encode(np.frombuffer(item, np.uint8))}
        if isinstance(item, BaseModel):
            data = item.model_dump(mode="json", context={"describe_path": describe_path})
            return {"block": class_name(item), "data": data}
        if dataclasses.is_dataclass(item) and not isinstance(item, type):
            fields = {each.name: encode(getattr(item, each.name)) for each in dataclasses.fields(item)}
            return {"dataclass": class_name(item), "fields": fields}
        if isinstance(item, tuple):
            named = {"class": class_name(item)} if hasattr(item, "_fields") else {}
            return {"tuple": [encode(member) for member in item], **named}
        if isinstance(item, Mapping):
            return {"dict": [[encode(key), encode(member)] for key, member in item.items()]}
        raise TypeError(f"a task cannot take or give a {type(item).__name__}")

    packed = Packed(encode(value), list(arrays), modules)
    # `encode` refers to itself, and so would hold the arrays until the garbage collector's next round.
    arrays.clear()
    return packed


def unpack(packed: Packed) -> Any:
    arrays = list(packed.arrays)

    def decode(node: Any) -> Any:
        match node:
            case list():
                return [decode(member) for member in node]
            case {"dict": items}:
                return {decode(key): decode(member) for key, member in items}
            case {"tuple": items, "class": name}:
                return _own_class(name, tuple)(*map(decode, items))
            case {"tuple": items}:
                return tuple(map(decode, items))
            case {"array": int(index), "dtype": dtype, "shape": shape}:
                return arrays[index].view(dtype).reshape(shape)
            case {"array": str(text), "dtype": dtype, "shape": shape}:
                return np.frombuffer(bytearray(base64.b64decode(text)), dtype).reshape(shape)
            case {"scalar": array}:
                return decode(array)[()]
            case {"bytes": array}:
                return decode(array).tobytes()
            case {"enum": name, "name": member}:
                return _own_class(name, Enum)[member]
            case {"block": name, "data": data}:
                return _own_class(name, BaseModel).model_validate(data)
            case {"dataclass": name, "fields": fields}:
                instance = object.__new__(_own_class(name, object))
                for each in dataclasses.fields(instance):
                    object.__setattr__(instance, each.name, decode(fields[each.name]))
                return instance
            case _:
                return node

    value = decode(packed.tree)
    arrays.clear()  # as in `pack`
    return value


def _encode_array(array: Array, arrays: list[Array]) -> dict[str, Any]:
    if array.dtype.kind not in "biufcMmUS":
        raise TypeError(f"a task cannot take or give an array of {array.dtype}")
    description = {"dtype": array.dtype.str, "shape": list(array.shape)}
    if array.nbytes <= _INLINE_BYTES:
        return {"array": base64.b64encode(array.tobytes()).decode(), **description}
    array = np.ascontiguousarray(array)
    # zarr 3 has no settled form for times and fixed-width text.
    arrays.append(array if array.dtype.kind in "biufc" else array.reshape(-1).view(np.uint8))
    return {"array": len(arrays) - 1, **description}


def _own_class(name: str, base: type) -> Any:
    """A class by name. A store may be shared, so only Mudline's own classes are looked up."""
    module, _, qualified = name.partition(":")
    if module.startswith("mudline."):
        found = getattr(importlib.import_module(module), qualified, None)
        if isinstance(found, type) and issubclass(found, base) and found.__module__ == module:
            return found
    raise TypeError(f"{name} is not one of Mudline's data classes")
