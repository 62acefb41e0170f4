"""The `site.metocean` block: files of wind and waves, and what they leave unsaid."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, StrictInt, Tag

from .base import Block, DataPath
from .plausible import Usual
from .table import TableOptions

Variable = Literal[
    "wind_speed",
    "wind_std",
    "turbulence_intensity",
    "wind_direction",
    "wind_u",
    "wind_v",
    "hs",
    "tp",
    "tz",
    "te",
    "tm01",
    "wave_direction",
    "hs_wind_sea",
    "tp_wind_sea",
    "direction_wind_sea",
    "hs_swell",
    "tp_swell",
    "direction_swell",
]


def _spell_convention(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    words = re.sub(r"[\s-]+", "_", value.lower())
    return {"from": "coming_from", "to": "going_to", "towards": "going_to"}.get(words, words)


Convention = Annotated[Literal["coming_from", "going_to", "cartesian"], BeforeValidator(_spell_convention)]


class Position(Block):
    """A point in a gridded file. The nearest cell with data is read."""

    latitude: float = Field(ge=-90, le=90, title="Latitude (° north)")
    longitude: float = Field(ge=-180, le=360, title="Longitude (° east)")


class MetoceanKeys(TableOptions):
    """What a file of wind and waves may leave unsaid."""

    wind_height: Annotated[float, Usual(2, 300)] | None = Field(
        default=None,
        gt=0,
        le=1000,
        title="Height of the file's wind (m)",
        description="Needed unless the file states it. Of several heights, it picks one; "
        "otherwise the one nearest the hub is read.",
    )
    shear_exponent: Annotated[float, Usual(0.03, 0.3, or_zero=True)] | None = Field(
        default=None,
        ge=0,
        le=0.5,
        title="Wind shear exponent (-)",
        description="Scales the wind to the hub. By default the site's, or 0.14.",
    )
    columns: dict[Variable | Literal["time", "probability"], StrictInt | str | None] = Field(
        default={},
        title="Columns",
        description="Overrides the guess: a column's name, its number from 1, or null to leave it out.",
    )
    units: dict[Variable, str | Annotated[float, Field(gt=0)]] = Field(
        default={},
        title="Units",
        description="Overrides the file: a unit, a factor to SI or both, as in "
        "{hs: ft, wind_speed: 0.1 m/s}.",
    )
    flags: dict[str, list[int | str]] = Field(
        default={},
        title="Quality flags",
        description="For a column of flags, the values that mark bad data, as in {QC: [3, 4]}; [] for none.",
    )
    missing: dict[Variable, list[float] | float] = Field(
        default={}, title="Missing-value codes", description="Besides the usual ones, as in {hs: [0, 9.99]}."
    )
    date_order: Literal["day_first", "month_first", "year_first"] | None = Field(
        default=None, title="Date order", description="Needed when dates such as 09/01/2016 could be either."
    )
    time_zone: str | None = Field(
        default=None,
        title="Time zone",
        description="Of times that carry none, as in Europe/Oslo or UTC+01:00. By default the file's, or "
        "UTC.",
    )
    wave_convention: Convention | None = Field(
        default=None,
        title="Wave directions are",
        description="By default as the file says, or coming_from; checked against the wind in strong winds. "
        "cartesian is going to, anticlockwise from east.",
    )
    wind_convention: Convention | None = Field(
        default=None, title="Wind directions are", description="By default as the file says, or coming_from."
    )
    position: Position | None = Field(default=None, title="Position in a gridded file")
    derive: dict[Literal["wind_speed", "wind_direction", "hs", "tp", "wave_direction"], str | float] = Field(
        default={},
        title="Variables that the files lack",
        description='Expressions in the others or in the columns of a file, as in {tp: "4.5 * sqrt(hs)"}.',
    )
    exclude: DataPath | None = Field(
        default=None,
        title="Periods to leave out",
        description="A table with the columns start and stop, and optionally sensor: `all` or the first "
        "letters of the columns that the period applies to.",
    )

    def missing_codes(self, variable: str) -> list[float]:
        codes = next((codes for name, codes in self.missing.items() if name == variable), [])
        return codes if isinstance(codes, list) else [codes]


class OneFile(MetoceanKeys):
    """One of several files, with keys that hold for it alone. It takes the others from the block."""

    file: DataPath = Field(title="File, glob or folder")
    peak_enhancement: float | None = Field(
        default=None, ge=1, le=7, title="JONSWAP γ for converting periods (-)"
    )


# Tagged, or a list would be written out by the serializer of a single path.
Entry = Annotated[
    Annotated[DataPath, Tag("one")] | Annotated[OneFile, Tag("OneFile")],
    Discriminator(lambda value: "OneFile" if isinstance(value, dict | OneFile) else "one"),
]
Files = Annotated[
    Annotated[DataPath, Tag("one")] | Annotated[list[Entry], Field(min_length=1), Tag("several")],
    Discriminator(lambda value: "several" if isinstance(value, list | tuple) else "one"),
]


class _Files(Block):
    file: Files = Field(
        title="File, glob or folder",
        description="Or a list of them, each a path or {file: PATH} with any keys of its own. Files are "
        "joined in time; wind and waves may be in separate files.",
    )


class MetoceanFile(MetoceanKeys, _Files):
    """A hindcast, a buoy or mast record, or a scatter table. `mudline inspect FILE` writes this block."""

    peak_enhancement: float = Field(
        default=3.3,
        ge=1,
        le=7,
        title="JONSWAP γ for converting periods (-)",
        description="Sets the ratio where a file has one period and the study needs another: Tp = 1.286 "
        "Tz at 3.3.",
    )

    def entries(self) -> Iterator[tuple[str, Self, bool]]:
        """Each path of `file`, the keys that hold for it, and whether it has any of its own."""
        for entry in [self.file] if isinstance(self.file, str) else self.file:
            if isinstance(entry, str):
                yield entry, self, False
                continue
            own = {
                key: getattr(self, key) | value if isinstance(value, dict) else value
                for key, value in entry
                if value is not None
            }
            yield entry.file, self.model_copy(update=own), True

    def with_site_shear(self, exponent: float) -> Self:
        """With the site's shear exponent, unless the file has its own."""
        return self.model_copy(update={"shear_exponent": exponent}) if self.shear_exponent is None else self
