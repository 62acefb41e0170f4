"""The `seas` block: how the record's waves act in a study of fatigue."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..core.metocean.seas import SeaModel
from .base import Block
from .plausible import Usual


class Seas(Block):
    """By default each row is one long-crested spectrum."""

    two_spectra: bool = Field(
        default=False,
        title="Wind sea and swell act apart",
        description="Each with its own height, period and direction, which the record must have.",
    )
    spreading: Annotated[float | None, Usual(2, 20, slip="It is an exponent, not an angle.")] = Field(
        default=None,
        ge=1,
        le=1000,
        title="Exponent n of the waves' spreading by cosⁿ (-)",
        description="Of the total sea, or with `two_spectra` of the wind sea, for which 2 to 4 is usual. "
        "Without it the crests are long.",
    )
    swell_spreading: Annotated[float | None, Usual(4, 100)] = Field(
        default=None,
        ge=1,
        le=1000,
        title="The same for the swell (-)",
        description="6 or more is usual. Without it the swell's crests are long.",
    )

    @model_validator(mode="after")
    def _check_swell(self) -> Self:
        if self.swell_spreading and not self.two_spectra:
            raise ValueError("`swell_spreading` needs a swell of its own: add `two_spectra: true`")
        return self

    def build(self) -> SeaModel:
        return SeaModel(self.two_spectra, self.spreading, self.swell_spreading)
