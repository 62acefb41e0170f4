"""The `turbine.rotor` block."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ..core.loads.rotor import Rotor, generic_slope_coefficient, generic_thrust_coefficient, rotor_speed
from ..core.structure.tube import GRAVITY
from .base import Block

_USUAL_TIP_SPEED = 80.0


class ThrustPoint(Block):
    """A steady operating point. Both coefficients refer to the swept area A and the wind speed U."""

    wind_speed: float = Field(gt=0, le=100, title="Wind speed (m/s)")
    thrust_coefficient: float = Field(ge=0, le=2, title="Thrust coefficient (-)")
    slope_coefficient: float | None = Field(
        default=None,
        ge=0,
        le=5,
        title="Slope coefficient (-)",
        description="dT/dU at frozen pitch and rotor speed, over ½ρAU. It sets the aerodynamic damping, "
        "and by default follows from the rotor's speed.",
    )


class RotorBlock(Block):
    """A three-bladed, pitch-regulated rotor with its nacelle."""

    diameter: float = Field(gt=0, le=500, title="Rotor diameter (m)")
    hub_height: float = Field(gt=0, le=500, title="Hub height above mean sea level (m)")
    mass: float = Field(ge=0, le=1e8, title="Mass of rotor and nacelle (kg)")
    mass_offset: float = Field(
        default=0, ge=-20, le=20, title="Height of their centre of mass above the hub (m)"
    )
    overhang: float = Field(
        default=0,
        ge=-30,
        le=30,
        title="Distance of their centre of mass upwind of the tower's axis (m)",
        description="Their weight then bends the tower against the thrust, unless loads.wind is false.",
    )
    cut_in: float = Field(default=3, ge=0, le=50, title="Cut-in wind speed (m/s)")
    rated: float = Field(default=11.4, gt=0, le=50, title="Rated wind speed (m/s)")
    cut_out: float = Field(default=25, gt=0, le=60, title="Cut-out wind speed (m/s)")
    inertia: float = Field(default=0, ge=0, title="Rotary inertia of rotor and nacelle, fore-aft (kg m²)")
    inertia_side_side: float | None = Field(
        default=None, ge=0, title="Rotary inertia, side-side (kg m²)", description="By default as fore-aft."
    )
    max_rpm: float | None = Field(
        default=None,
        gt=0,
        le=200,
        title="Rated rotor speed (rpm)",
        description="By default a tip speed of 80 m/s.",
    )
    min_rpm: float | None = Field(
        default=None,
        gt=0,
        le=200,
        title="Lowest rotor speed (rpm)",
        description="By default 60% of the rated speed.",
    )
    thrust_curve: list[ThrustPoint] | None = Field(
        default=None,
        min_length=2,
        max_length=1000,
        title="Thrust curve",
        description="By default that of a generic rotor with this diameter and rated wind speed.",
    )
    controller_lag: float | None = Field(
        default=None,
        gt=0,
        le=600,
        title="Lag of pitch and speed behind the wind (s)",
        description="By default half a revolution at rated speed. The pitch loop's natural frequency is "
        "1.5 rad over this time.",
    )
    parked_thrust_coefficient: float = Field(
        default=0.015, ge=0, le=1, title="Thrust coefficient when idling, feathered (-)"
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if not self.cut_in < self.rated < self.cut_out:
            raise ValueError("the wind speeds should rise from cut_in to rated to cut_out")
        if self._rpm_range()[0] > self._rpm_range()[1]:
            raise ValueError(f"min_rpm should not exceed max_rpm, which is {self._rpm_range()[1]:.3g}")
        speeds = [point.wind_speed for point in self.thrust_curve or []]
        if any(low >= high for low, high in pairwise(speeds)):
            raise ValueError("the wind speeds of thrust_curve should increase")
        if speeds and not speeds[0] < self.rated < speeds[-1]:
            raise ValueError("thrust_curve should reach below and above the rated wind speed")
        return self

    def _rpm_range(self) -> tuple[float, float]:
        highest = self.max_rpm or 60 * _USUAL_TIP_SPEED / (np.pi * self.diameter)
        return self.min_rpm or 0.6 * highest, highest

    def build(self, air_density: float = 1.225) -> Rotor:
        lowest, highest = self._rpm_range()
        if self.thrust_curve:
            speeds = np.array([point.wind_speed for point in self.thrust_curve])
            thrust = np.array([point.thrust_coefficient for point in self.thrust_curve])
            slope = np.array([point.slope_coefficient for point in self.thrust_curve], float)
        else:
            speeds = self.rated * np.r_[np.linspace(0.05, 1.5, 59), np.linspace(1.6, 5, 35)]
            thrust, slope = generic_thrust_coefficient(speeds, self.rated), np.full(len(speeds), np.nan)
        share = rotor_speed(speeds, self.rated, lowest, highest) / highest
        slope = np.where(np.isnan(slope), generic_slope_coefficient(speeds, self.rated, share), slope)
        area = np.pi / 4 * self.diameter**2
        return Rotor(
            diameter=self.diameter,
            hub_height=self.hub_height,
            cut_in=self.cut_in,
            rated=self.rated,
            cut_out=self.cut_out,
            min_rpm=lowest,
            max_rpm=highest,
            wind_speeds=speeds,
            thrusts=0.5 * air_density * area * speeds**2 * thrust,
            slopes=0.5 * air_density * area * speeds * slope,
            controller_lag=self.controller_lag or 30 / highest,
            parked_drag_area=self.parked_thrust_coefficient * area,
            air_density=air_density,
            overhang_moment=GRAVITY * self.mass * self.overhang,
        )
