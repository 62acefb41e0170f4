"""Turbulence models that come from measurements, for `site.turbulence`."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.arrays import Array
from ..core.metocean.turbulence_models import offshore_design_std, tabulated_std
from .base import Block
from .plausible import Usual


class LarsenTurbulence(Block):
    """The design turbulence for shallow water of Larsen et al., from two Danish sites."""

    model: Literal["larsen"] = "larsen"

    def std(self, wind_speed: Array) -> Array:
        """Standard deviation of the wind in m/s."""
        return offshore_design_std(wind_speed)

    def describe(self) -> str:
        return (
            "the offshore design turbulence of Larsen et al. (shallow water, Wöhler exponent 12), "
            "measured from 2 to 22 m/s and extrapolated beyond"
        )


class TabulatedTurbulence(Block):
    """The wind's standard deviation against its mean, as `study: turbulence` writes it."""

    model: Literal["table"] = "table"
    wind_speed: Annotated[list[Annotated[float, Field(gt=0, le=120)]], Usual(0.5, 70)] = Field(
        min_length=1, title="Mean wind speeds at the hub (m/s)"
    )
    wind_std: Annotated[
        list[Annotated[float, Field(ge=0, le=30)]],
        Usual(0.2, 8, or_zero=True, slip="Is it an intensity?", side="below"),
    ] = Field(title="Standard deviations (m/s)")

    @model_validator(mode="after")
    def _is_table(self) -> Self:
        if len(self.wind_speed) != len(self.wind_std) or (np.diff(self.wind_speed) <= 0).any():
            raise ValueError("needs increasing `wind_speed` values, and one `wind_std` for each")
        return self

    def std(self, wind_speed: Array) -> Array:
        """Standard deviation of the wind in m/s."""
        return tabulated_std(wind_speed, np.array(self.wind_speed), np.array(self.wind_std))

    def describe(self) -> str:
        return (
            f"tabulated turbulence from {self.wind_speed[0]:g} to {self.wind_speed[-1]:g} m/s, and an "
            f"intensity of {self.wind_std[-1] / self.wind_speed[-1]:.1%} above that"
        )
