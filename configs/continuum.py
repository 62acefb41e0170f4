"""The `continuum` block of a pile study: its mesh, its boundaries and the contact with the wall."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Block
from .plausible import Usual


class Continuum(Block):
    """Options of the models `continuum`, `line` and `thin_layer`."""

    mesh: Literal["coarse", "medium", "fine"] = Field(
        default="medium", title="Mesh", description="Each is checked against the next coarser."
    )
    nonlinear: bool = Field(
        default=True, title="Sand and clay yield", description="If not, all soil is elastic and bonded."
    )
    radius: Annotated[float | None, Usual(1, 5000)] = Field(
        default=None,
        gt=0,
        le=1e5,
        title="Radius of the soil (m)",
        description="By default 10 L, or 20 D if more.",
    )
    depth: Annotated[float | None, Usual(2, 2000)] = Field(
        default=None,
        gt=0,
        le=1e4,
        title="Depth of the rigid base (m)",
        description="By default 3 L, or L + 5 D if more. The last layer continues down to it.",
    )
    friction: Annotated[float, Usual(0, 1.2)] = Field(
        default=0.67, ge=0, le=2, title="Coefficient of friction on the wall (-)"
    )
    adhesion: Annotated[float | None, Usual(0.1, 1, or_zero=True)] = Field(
        default=None,
        ge=0,
        le=1,
        title="Adhesion on the wall in clay, over su (-)",
        description="In place of friction.",
    )
    gap: bool = Field(default=True, title="A gap may open behind the pile")
    axial_load: Annotated[float, Usual(-200e6, 200e6)] = Field(
        default=0, ge=-1e10, le=1e10, title="Axial load, downward (N)"
    )
    steps: int = Field(default=6, ge=1, le=50, title="Load steps up to the full load")
    overload: float = Field(
        default=1.5,
        ge=1,
        le=20,
        title="Largest factor on the load",
        description="How far the search for collapse, and the calibrated curves, reach.",
    )
