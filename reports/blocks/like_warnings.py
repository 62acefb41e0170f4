"""The warnings of a sweep's cases: those that differ only in their numbers are said once, with the range."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

_MOST_SHOWN = 12
# A `key` is passed over, and so are the digits of a name, a path or a date.
_KEY_OR_NUMBER = re.compile(
    r"`[^`]*`|(?<![\w.,/\\:-])(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)(?![\w/\\]|[-.,:]\w)"
)
_SLOT = "\0"


class _Like(NamedTuple):
    cases: int
    of_input: bool
    lowest: list[str]
    highest: list[str]


@dataclass(frozen=True)
class LikeWarnings:
    """What it says does not depend on the order in which cases, or other tallies, are added."""

    by_wording: dict[str, _Like] = field(default_factory=dict)

    def add_case(self, of_inputs: Iterable[str], of_results: Iterable[str]) -> None:
        own = LikeWarnings()
        for of_input, texts in ((True, of_inputs), (False, of_results)):
            for text in texts:
                wording, numbers = _split(text)
                own._add(wording, _Like(1, of_input, numbers, numbers))
        for wording, like in own.by_wording.items():
            self._add(wording, like._replace(cases=1))

    def add(self, other: "LikeWarnings") -> None:
        for wording, like in other.by_wording.items():
            self._add(wording, like)

    def sentences(self, total: int, with_result: int) -> list[str]:
        """Those of inputs first, then the commonest."""
        ranked = sorted(self.by_wording.items(), key=lambda item: (-item[1][1], -item[1][0], item[0]))
        sentences = []
        for wording, like in ranked[:_MOST_SHOWN]:
            is_of_all = like.cases >= with_result and like.lowest == like.highest
            opening = "" if is_of_all else f"In {like.cases:,} of {total:,} cases: "
            sentences.append(opening + _filled(wording, like))
        if (further := len(ranked) - _MOST_SHOWN) > 0:
            sentences.append(f"{further:,} further warnings: run a case alone to see its own.")
        return sentences

    def _add(self, wording: str, like: _Like) -> None:
        if known := self.by_wording.get(wording):
            like = _Like(
                known.cases + like.cases,
                known.of_input or like.of_input,
                [min(pair, key=_size) for pair in zip(known.lowest, like.lowest, strict=True)],
                [max(pair, key=_size) for pair in zip(known.highest, like.highest, strict=True)],
            )
        self.by_wording[wording] = like


def _split(text: str) -> tuple[str, list[str]]:
    numbers: list[str] = []

    def slot(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        numbers.append(found[1])
        return _SLOT

    return _KEY_OR_NUMBER.sub(slot, text.replace(_SLOT, "")), numbers


def _size(number: str) -> tuple[float, str]:
    return float(number.replace(",", "")), number


def _filled(wording: str, like: _Like) -> str:
    text, *pieces = wording.split(_SLOT)
    for low, high, after in zip(like.lowest, like.highest, pieces, strict=True):
        is_in_a_range = text.endswith(" to ") or after.startswith(" to ")
        text += low if low == high else f"({low} to {high})" if is_in_a_range else f"{low} to {high}"
        text += after
    return text
