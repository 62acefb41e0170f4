"""Cutting work into batches, so that each task is worth its overhead."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def in_batches(items: Sequence[T], size: int) -> list[list[T]]:
    """In order. The last may be shorter."""
    return [list(items[start : start + size]) for start in range(0, len(items), size)]
