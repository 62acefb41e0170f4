"""The `hazard` block: a site's storms by mean return period."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ..core.risk.hazard import Gev, LogLinear
from .base import Block
from .plausible import Usual
from .validation import suggestion

# Wilkie & Galasso, eq. 7 and Table 2.
SITES: dict[str, dict[str, Any]] = {
    "ijmuiden": {
        "model": "log-linear",
        "wind_speed": {"slope": 2.645, "intercept": 31.695},
        "hs": {"slope": 0.479, "intercept": 6.063},
    },
    "massachusetts": {
        "model": "gev",
        "wind_speed": {"shape": 0.092, "scale": 6.290, "location": 12.226},
        "hs": {"shape": 0.038, "scale": 2.117, "location": 2.972},
    },
}


class LogLinearLevel(Block):
    """slope × ln(return period in years) + intercept."""

    slope: Annotated[float, Usual(0, 25)] = Field(ge=0, le=100, title="Slope (m/s or m)")
    intercept: Annotated[float, Usual(0, 60)] = Field(ge=0, le=200, title="Level at one year (m/s or m)")

    def build(self) -> LogLinear:
        return LogLinear(self.slope, self.intercept)


class GevLevel(Block):
    """The distribution of the annual maximum."""

    shape: Annotated[float, Usual(-0.5, 0.5)] = Field(
        default=0, ge=-1, le=1, title="Shape (-)", description="Positive is a heavy tail; 0 is Gumbel's."
    )
    scale: Annotated[float, Usual(0.05, 15)] = Field(gt=0, le=100, title="Scale (m/s or m)")
    location: Annotated[float, Usual(0.5, 60)] = Field(ge=0, le=200, title="Location (m/s or m)")

    def build(self) -> Gev:
        return Gev(self.shape, self.scale, self.location)


class LogLinearHazard(Block):
    """Levels that grow with the logarithm of the return period."""

    model: Literal["log-linear"] = "log-linear"
    wind_speed: LogLinearLevel = Field(title="Ten-minute mean wind speed at the hub (m/s)")
    hs: LogLinearLevel = Field(title="Significant wave height (m)")


class GevHazard(Block):
    """Annual maxima of the generalised extreme value type."""

    model: Literal["gev"] = "gev"
    wind_speed: GevLevel = Field(title="Ten-minute mean wind speed at the hub (m/s)")
    hs: GevLevel = Field(title="Significant wave height (m)")


class FittedHazard(Block):
    """Fitted to the annual maxima of `site.metocean`."""

    model: Literal["annual-maxima"] = "annual-maxima"
    distribution: Literal["gumbel", "gev"] = Field(
        default="gumbel", title="Distribution", description="A gev's shape needs many decades of data."
    )
    coverage: float = Field(default=0.7, gt=0, le=1, title="Share of its days that a year needs data on (-)")
    ten_minute_factor: Annotated[float, Usual(0.8, 1.3)] = Field(
        default=1.05,
        ge=0.5,
        le=2,
        title="Largest ten-minute wind over the file's largest (-)",
        description="1.05 suits hourly values; use 1 for a record of every ten minutes.",
    )


def _expand(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    named = SITES | {"annual-maxima": {"model": "annual-maxima"}}
    if given.lower() not in named:
        raise ValueError(f"no hazard is named `{given[:60]}`. {suggestion(given, named)}")
    return named[given.lower()]


StormHazard = Annotated[
    LogLinearHazard | GevHazard | FittedHazard, Field(discriminator="model"), BeforeValidator(_expand)
]
