"""The refusal of a file that can be read in more than one way."""

from typing import Any

from ...core.errors import InputError


class AmbiguityError(InputError):
    """The message names the key that settles it. `likely` holds the likeliest value of that key.

    A study never acts on `likely`; `mudline inspect` does, and says so.
    """

    def __init__(self, message: str, likely: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.likely = likely or {}
