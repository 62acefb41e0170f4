"""The results of a sweep's cases. They arrive in parts, and their text is kept on disk."""

import hashlib
import json
import math
import tempfile
import weakref
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NotRequired, TypedDict, overload

import numpy as np

from ...core.arrays import Array


class Case(TypedDict):
    inputs: dict[str, Any]
    results: NotRequired[dict[str, Any]]
    error: NotRequired[str]


@dataclass(frozen=True)
class Part:
    """Some cases in the form in which they are written, so that joining them takes no work for each."""

    indices: Array
    lines: bytes
    """Each case as a line of JSON."""
    number_paths: list[str]
    wordings: dict[str, list[str]]
    """By path of a result that is text, its distinct values. The first is empty."""
    table: Array
    """A column for each case. Its rows: a digest of the results, the numbers, and positions in `wordings`."""
    notable: list[int]
    """The cases that are the first to have a result or a check, or are the worst at a check."""


def part_of(cases: Mapping[int, Case]) -> Part:
    indices = sorted(cases)
    digests = np.full(len(indices), np.nan)
    numbers: dict[str, Array] = {}
    texts: dict[str, tuple[dict[str, int], Array]] = {}
    notable: dict[tuple[str, str], int] = {}
    most_used: dict[str, float] = {}
    for place, index in enumerate(indices):
        case = cases[index]
        for path, value in leaves(case):
            if isinstance(value, str):
                if path not in texts:
                    texts[path], notable["text", path] = ({"": 0}, np.zeros(len(indices))), index
                known, positions = texts[path]
                positions[place] = known.setdefault(value, len(known))
            else:
                if path not in numbers:
                    numbers[path], notable["number", path] = np.full(len(indices), np.nan), index
                numbers[path][place] = value
        if "results" not in case:
            continue
        digests[place] = int.from_bytes(hashlib.sha256(json.dumps(case["results"]).encode()).digest()[:6])
        verdict = case["results"]["verdict"]
        for left_out in verdict.get("unchecked", ()):
            notable.setdefault(("unchecked", left_out), index)
        for check in verdict["checks"]:
            name, used = check["name"], math.inf if check["utilisation"] is None else check["utilisation"]
            notable.setdefault(("check", name), index)
            if used > most_used.get(name, -math.inf):
                most_used[name], notable["worst", name] = used, index
    return Part(
        np.array(indices),
        "".join(json.dumps(cases[index], allow_nan=False) + "\n" for index in indices).encode(),
        list(numbers),
        {path: list(known) for path, (known, _) in texts.items()},
        np.array([digests, *numbers.values(), *(positions for _, positions in texts.values())]),
        sorted(set(notable.values())),
    )


class Cases(Sequence[Case]):
    """A list of fixed length, filled in any order. What it holds then does not depend on that order."""

    def __init__(self, count: int) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115  (closed with this object)
        weakref.finalize(self, self._file.close)
        self._offsets = np.full(count, -1, dtype=np.int64)
        self._numbers: dict[str, Array] = {}
        self._texts: dict[str, Array] = {}
        self._notable: set[int] = set()
        self.digests = np.full(count, np.nan)
        """Equal for cases with equal results, and NaN for a case without any."""

    def __len__(self) -> int:
        return len(self._offsets)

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

    def add(self, part: Part) -> None:
        ends = np.flatnonzero(np.frombuffer(part.lines, np.uint8) == ord("\n")) + 1
        self._offsets[part.indices] = self._file.seek(0, 2) + np.r_[0, ends[:-1]]
        self._file.write(part.lines)
        rows = iter(part.table)
        self.digests[part.indices] = next(rows)
        for path in part.number_paths:
            if path not in self._numbers:
                self._numbers[path] = np.full(len(self), np.nan)
            self._numbers[path][part.indices] = next(rows)
        for path, wordings in part.wordings.items():
            if path not in self._texts:
                self._texts[path] = np.full(len(self), "", dtype=object)
            self._texts[path][part.indices] = np.array(wordings, dtype=object)[next(rows).astype(int)]
        self._notable.update(part.notable)

    def filled(self) -> Array:
        return self._offsets >= 0

    def errors(self) -> Array:
        """Which cases ended in an error."""
        return self.filled() & np.isnan(self.digests)

    def misses(self) -> Array:
        """Which cases have a result, and fail their verdict."""
        return self._numbers.get("verdict.passed", np.ones(len(self))) == 0

    def notable(self) -> Iterator[tuple[int, Case]]:
        """In order, the few from which the sweep's verdict and the order of its columns follow."""
        return ((index, self[index]) for index in sorted(self._notable))

    def columns(self) -> tuple[dict[str, Array], dict[str, Array]]:
        """The numbers and the texts by path, in the order in which the cases first have them."""
        numbers, texts = {}, {}
        for _, case in self.notable():
            for path, value in leaves(case):
                found, source = (texts, self._texts) if isinstance(value, str) else (numbers, self._numbers)
                found[path] = source[path]
        return numbers, texts

    def lines(self) -> Iterator[str]:
        """Each case as JSON."""
        for offset in self._offsets:
            self._file.seek(int(offset))
            yield self._file.readline()[:-1].decode()


def plain(value: Any) -> Any:
    """`value` in the types of strict JSON, which has no NaN or infinity: those become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def leaves(case: Case) -> Iterator[tuple[str, Any]]:
    """A case's cells in the table of cases, by path."""
    return _flattened(case["results"] if "results" in case else {"error": case.get("error")}, "")


def _flattened(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    """Lists longer than a dozen stay in summary.json, as do those of a verdict."""
    if isinstance(value, list):
        is_kept = len(value) <= 12 and not path.endswith(("verdict.checks", "verdict.unchecked"))
        value = dict(enumerate(value)) if is_kept else {}
    for key, item in value.items():
        inner = f"{path}.{key}" if path else str(key)
        if isinstance(item, dict | list):
            yield from _flattened(item, inner)
        elif item is not None:
            yield inner, item
