"""The results of a sweep's cases, kept on disk so that their number does not set the memory."""

import json
import math
import tempfile
import weakref
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NotRequired, TypedDict, overload

import numpy as np


class Case(TypedDict):
    inputs: dict[str, Any]
    results: NotRequired[dict[str, Any]]
    error: NotRequired[str]


class Cases(Sequence[Case]):
    """A list of fixed length, filled in any order."""

    def __init__(self, count: int) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115  (closed with this object)
        self._offsets = np.full(count, -1, dtype=np.int64)
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return len(self._offsets)

    def __setitem__(self, index: int, case: Case) -> None:
        self._offsets[index] = self._file.seek(0, 2)
        self._file.write(json.dumps(case).encode() + b"\n")

    @overload
    def __getitem__(self, index: int) -> Case: ...
    @overload
    def __getitem__(self, index: slice) -> list[Case]: ...
    def __getitem__(self, index: int | slice) -> Case | list[Case]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        self._file.seek(self._offsets[index])
        return json.loads(self._file.readline())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def is_filled(self, index: int) -> bool:
        return bool(self._offsets[index] >= 0)


def plain(value: Any) -> Any:
    """`value` in the types of strict JSON, which has no NaN or infinity: those become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def flattened(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """The leaves of nested results by their paths. Lists longer than a dozen stay in summary.json."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value if len(value) <= 12 else ())
        for key, item in items:
            yield from flattened(item, f"{path}.{key}" if path else str(key))
    else:
        yield path, value
