"""`study: turbulence`: design turbulence from 10-minute statistics of the wind."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from ...core.metocean.turbulence import WeibullBins
from ..base import Block
from ..metocean import MetoceanFile
from ..plausible import Usual
from ..study import Study


class WeibullBin(Block):
    """The distribution of the wind's standard deviation at one mean wind speed."""

    wind_speed: Annotated[float, Usual(0.5, 50)] = Field(gt=0, le=120, title="Centre of the bin (m/s)")
    shape: float = Field(ge=0.5, le=50, title="Weibull shape (-)")
    scale: Annotated[float, Usual(0.02, 5)] = Field(gt=0, le=30, title="Weibull scale (m/s)")
    location: Annotated[float, Usual(0, 5)] = Field(0, ge=0, le=30, title="Weibull location (m/s)")


class FittedBins(Block):
    """Distributions that someone has already fitted, in place of measurements."""

    bins: list[WeibullBin] = Field(min_length=1, max_length=200, title="Bins of the mean wind")

    @model_validator(mode="after")
    def _increase(self) -> Self:
        if (np.diff([each.wind_speed for each in self.bins]) <= 0).any():
            raise ValueError("`bins` must be in order of increasing `wind_speed`")
        return self

    def build(self) -> WeibullBins:
        return WeibullBins(
            **{key: np.array([getattr(each, key) for each in self.bins]) for key in WeibullBin.model_fields}
        )


def _kind_of_data(value: Any) -> str:
    is_fitted = isinstance(value, FittedBins) or (isinstance(value, dict) and "bins" in value)
    return "FittedBins" if is_fitted else "MetoceanFile"


class TurbulenceStudy(Study):
    """The scatter of the wind's standard deviation, and the one value that does the same fatigue damage."""

    study: Literal["turbulence"] = "turbulence"
    data: Annotated[
        Annotated[MetoceanFile, Tag("MetoceanFile")] | Annotated[FittedBins, Tag("FittedBins")],
        Discriminator(_kind_of_data),
    ] = Field(
        title="Measurements",
        description="A file of 10-minute means and standard deviations, or `bins` that are already fitted.",
    )
    terrain: Literal["offshore", "onshore"] = Field(
        "offshore",
        title="Terrain",
        description="The mean standard deviation is a power law offshore and linear onshore.",
    )
    woehler_exponent: Annotated[float, Usual(3, 15)] = Field(
        12,
        ge=1,
        le=30,
        title="Wöhler exponent (-)",
        description="3 to 5 for welded steel; 12, for blades, is on the safe side.",
    )
    hub_height: Annotated[float | None, Usual(10, 250)] = Field(
        None,
        gt=0,
        le=500,
        title="Hub height (m)",
        description="The file's mean wind is scaled to it, with the standard deviation unchanged. "
        "By default it is not scaled.",
    )
    bin_width: float = Field(2, ge=0.25, le=10, title="Width of the wind bins (m/s)")
    first_bin: float = Field(3, gt=0, le=50, title="Centre of the lowest bin (m/s)")
    min_records: int = Field(30, ge=10, title="Fewest records in a bin that is fitted")

    @field_validator("data", mode="before")
    @classmethod
    def _prefer_file(cls, given: Any) -> Any:
        # So that `--set data.file=…` is enough on the example.
        if isinstance(given, dict) and "file" in given:
            return {key: value for key, value in given.items() if key != "bins"}
        return {"file": given} if isinstance(given, str) else given
