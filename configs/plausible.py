"""The usual range of a physical input, stated once in its schema: `Annotated[float, Usual(5e3, 1e6)]`."""

from dataclasses import dataclass
from typing import Any, Literal

from pydantic import GetJsonSchemaHandler
from pydantic_core import CoreSchema


@dataclass(frozen=True)
class Usual:
    """Outside it a study runs, with a warning that names the key and the likely slip of unit.

    It holds for each number of a list or a pair. The unit is that in the field's title.
    """

    low: float
    high: float
    or_zero: bool = False
    """Zero switches the effect off, and is no slip."""
    slip: str = ""
    """A likely cause that no power of ten explains, as a question: "Is it the total weight?"."""
    side: Literal["above", "below", "either"] = "either"
    """Of the range, on which `slip` puts a value."""
    unless: str = ""
    """The key of a switch beside the input, which lifts the range when it is on."""

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high or (self.or_zero and value == 0)

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return {**handler(schema), "usual": [self.low, self.high]}


TARGET_BETA = Usual(1, 7, slip="Is it a probability of failure?", side="below")
