"""Reading SCADA and strain, a file to a task: a file that has not changed is not read again."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...configs.operation import ScadaReading, StrainReading
from ...core.life.pieces import FileRows, TurbineRows, file_rows
from ...core.life.windows import Windows, count_windows
from ..engine import task


@dataclass(frozen=True)
class Contents:
    """What a file holds, without its rows."""

    turbines: list[TurbineRows]
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class Counted:
    windows: Windows
    warnings: list[str]


@task("read SCADA", reads_files=True)
def read_scada_file(source: ScadaReading) -> tuple[FileRows, Contents]:
    from ...formats.scada.reader import read_scada, scada_tables  # a stored file needs no Arrow

    tables = [read_scada(table, source) for table in scada_tables(Path(str(source.file)), source)]
    rows = file_rows([piece for table in tables for piece in table.by_turbine()])
    notes = list(dict.fromkeys(note for table in tables for note in table.notes))
    return rows, Contents(rows.turbines, notes, [warning for table in tables for warning in table.warnings])


@task("survey SCADA", reads_files=True)
def survey_scada_file(source: ScadaReading) -> Contents:
    return read_scada_file(source)[1]


@task("count strain", reads_files=True)
def count_strain_file(source: StrainReading, youngs_modulus: float) -> Counted:
    from ...formats.scada.strain import read_stress

    series = read_stress(Path(str(source.file)), source, youngs_modulus)
    return Counted(count_windows(np.asarray(series.time), series.stress), series.warnings)
