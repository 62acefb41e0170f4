"""The `site` block: water depth, the record of wind and waves, turbulence and neighbours."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Discriminator, Field, Tag, field_validator

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.loads.wakes import CLOSEST, REACH, Wakes, wakes_of
from ..core.loads.wind import REFERENCE_INTENSITY, normal_turbulence
from .base import Block
from .metocean import MetoceanFile
from .plausible import Usual
from .turbulence_models import LarsenTurbulence, TabulatedTurbulence


class SyntheticClimate(Block):
    """By default the North Sea site of Peeringa & Bedon."""

    years: int = Field(default=20, ge=1, le=500, title="Length of the record (years)")
    seed: int = Field(default=0, ge=0, title="Random seed of the record")
    weibull_scale: Annotated[float, Usual(5, 15)] = Field(
        default=10.57, ge=1, le=20, title="Weibull scale of the wind at the hub (m/s)"
    )
    weibull_shape: Annotated[float, Usual(1.5, 3.5)] = Field(
        default=2.15, ge=1.2, le=5, title="Weibull shape of the wind (-)"
    )


class SyntheticMetocean(Block):
    """A generated three-hourly record, for trying Mudline out. It describes no real site."""

    synthetic: SyntheticClimate = Field(default_factory=SyntheticClimate, title="Climate")


class IecTurbulence(Block):
    """The normal turbulence model of IEC 61400-1."""

    model: Literal["iec"] = "iec"
    category: Literal["A+", "A", "B", "C"] = Field(default="B", title="Turbulence class")

    def std(self, wind_speed: Array) -> Array:
        """Standard deviation of the wind in m/s."""
        return np.asarray(normal_turbulence(wind_speed, REFERENCE_INTENSITY[self.category]))

    def describe(self) -> str:
        return f"IEC 61400-1 normal turbulence, class {self.category}"


class ConstantTurbulence(Block):
    """The same turbulence intensity at every wind speed."""

    model: Literal["constant"] = "constant"
    intensity: Annotated[float, Usual(0.02, 0.3, or_zero=True)] = Field(
        ge=0, le=1, title="Turbulence intensity (-)"
    )

    def std(self, wind_speed: Array) -> Array:
        """Standard deviation of the wind in m/s."""
        return self.intensity * wind_speed

    def describe(self) -> str:
        return f"a constant turbulence intensity of {self.intensity:.1%}"


Turbulence = Annotated[
    IecTurbulence | ConstantTurbulence | LarsenTurbulence | TabulatedTurbulence, Field(discriminator="model")
]


def _source(value: Any) -> str:
    generated = isinstance(value, SyntheticMetocean) or (isinstance(value, dict) and "synthetic" in value)
    return "SyntheticMetocean" if generated else "MetoceanFile"


class WaterLevels(Block):
    """The extreme still water levels, tide and surge together. Fatigue is taken at mean sea level."""

    low: Annotated[float, Usual(-8, 0)] = Field(
        default=0, ge=-20, le=0, title="Lowest, above mean sea level (m)"
    )
    high: Annotated[float, Usual(0, 10)] = Field(
        default=0, ge=0, le=20, title="Highest, above mean sea level (m)"
    )


class Site(Block):
    """Where the turbine stands."""

    water_depth: Annotated[float, Usual(3, 80, slip="Is it in feet?", side="above")] = Field(
        gt=0, le=200, title="Water depth (m)"
    )
    water_levels: WaterLevels = Field(default_factory=WaterLevels, title="Water levels for extreme loads")
    metocean: Annotated[
        Annotated[MetoceanFile, Tag("MetoceanFile")] | Annotated[SyntheticMetocean, Tag("SyntheticMetocean")],
        Discriminator(_source),
    ] = Field(
        default_factory=lambda: {"synthetic": {}},  # pyright: ignore[reportAssignmentType]
        title="Wind and waves",
        description="Your own files, or by default a synthetic record.",
    )
    turbulence: Turbulence = Field(
        default_factory=IecTurbulence,
        title="Turbulence",
        description="An IEC class such as B, a constant intensity such as 0.1, `larsen`, or a block.",
    )
    shear_exponent: Annotated[float, Usual(0.03, 0.3, or_zero=True)] = Field(
        default=0.14,
        ge=0,
        le=0.5,
        title="Wind shear exponent (-)",
        description="Scales a file's wind to the hub, and the wind on the tower.",
    )
    neighbours: list[tuple[float, float]] = Field(
        default=[],
        max_length=1000,
        title="Neighbouring turbines, east and north of this one (m)",
        description="Their wakes add turbulence to the fatigue loads, by the wind's direction.",
    )

    def wakes(self, rotor_diameter: float) -> Wakes | None:
        wakes = wakes_of(np.array(self.neighbours), rotor_diameter)
        if wakes and wakes.distances.min() < 1:
            east, north = min(self.neighbours, key=lambda place: np.hypot(*place))
            raise InputError(
                f"`site.neighbours`: at [{east:g}, {north:g}] two rotors of {rotor_diameter:g} m would "
                "touch. Give metres east and north of this turbine, and leave the turbine itself out."
            )
        return wakes

    def neighbour_slips(self, rotor_diameter: float) -> list[str]:
        wakes = wakes_of(np.array(self.neighbours), rotor_diameter)
        if self.neighbours and wakes is None:
            return [
                f"No wake acts: none of `site.neighbours` is within {REACH:g} rotor diameters. They are "
                "metres east and north of this turbine, not a map's coordinates."
            ]
        if wakes and wakes.distances.min() < CLOSEST:
            return [
                f"One of `site.neighbours` is only {wakes.distances.min():.1f} rotor diameters away. "
                f"Frandsen's model of its wake is meant for {CLOSEST:g} or more."
            ]
        return []

    @field_validator("metocean", mode="before")
    @classmethod
    def _prefer_file(cls, given: Any) -> Any:
        # So that `--set site.metocean.file=…` is enough on a study with a synthetic record.
        if isinstance(given, dict) and "file" in given:
            return {key: value for key, value in given.items() if key != "synthetic"}
        if isinstance(given, str):
            return {"synthetic": {}} if given == "synthetic" else {"file": given}
        return given

    @field_validator("turbulence", mode="before")
    @classmethod
    def _expand_turbulence(cls, given: Any) -> Any:
        if isinstance(given, str) and given[:1].isalpha():
            return {"model": "larsen"} if given == "larsen" else {"model": "iec", "category": given.upper()}
        if isinstance(given, int | float | str) and not isinstance(given, bool):
            return {"model": "constant", "intensity": given}
        return given
