"""Reading a farm's positions."""

from pathlib import Path
from typing import Any

from ...configs.studies.design import PositionsFile
from ...configs.table import TableFile
from ...formats.design.positions import PositionRows, read_positions
from ...formats.files.paths import one_file
from ...formats.tabular.read import read_table
from ...formats.windio.plant import plant_positions, read_part
from ..engine import task


def positions_in(source: PositionsFile, water_depth: float) -> PositionRows:
    """`water_depth` serves a plant file that has no bathymetry."""
    file = Path(source.file)
    if file.suffix.lower() not in (".yaml", ".yml"):
        return read_position_table(source)
    return plant_positions(
        file, lambda part: read_plant_part(TableFile(file=str(part))), source.layout, water_depth
    )


@task("read the positions", reads_files=True)
def read_position_table(source: PositionsFile) -> PositionRows:
    return read_positions(read_table(one_file(source.file, "positions.file"), source))


@task("read the plant", reads_files=True)
def read_plant_part(source: TableFile) -> Any:
    return read_part(one_file(source.file, "positions.file"))
