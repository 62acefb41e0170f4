"""The table of a user's runs, and its rows in batches that are each keyed by their files' content."""

import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...configs.runs import RunFiles, Runs
from ...configs.table import TableFile
from ...configs.validation import validate
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.metocean.record import HOURS_PER_YEAR
from ...formats.files.paths import data_files
from ...formats.tabular.read import read_table
from ...formats.tabular.table import Table
from ..engine import task

_ROWS_A_BATCH = 32
_FILE = ("file", "filename", "path", "run")
_ROUNDING = 0.005


@dataclass(frozen=True)
class RunTable:
    files: list[str]
    """As the table spells them."""
    probability: Array
    wind_speed: Array | None
    cases: list[int]
    """For each row, the first row of its load case: rows are seeds of one if only file and seed differ."""
    warnings: list[str]


def run_table(runs: Runs) -> RunTable:
    return read_run_table(TableFile(**runs.model_dump(include=set(TableFile.model_fields))))


def run_batches(runs: Runs, table: RunTable) -> list[RunFiles]:
    """The rows in order. A batch ends by a row's name, so that a new row leaves the other batches cached."""
    batches: list[list[str]] = [[]]
    for name in table.files:
        batches[-1].append(name.replace("\\", "/"))
        if zlib.crc32(name.encode()) % _ROWS_A_BATCH == 0:
            batches.append([])
    options = runs.model_dump(include={"decimal", "start_up", "moment_unit"})
    options["channels"] = [(section.fore_aft, section.side_side) for section in runs.sections]
    folder = data_files(runs.file)[0].parent
    return [validate(RunFiles, {"files": files, **options}, folder) for files in batches if files]


@task("read the table of runs", reads_files=True)
def read_run_table(source: TableFile) -> RunTable:
    path = _one_table(source.file)
    table = read_table(path, source)
    files = [name.strip() for name in table.text(*_FILE)]
    if "" in files:
        raise InputError(f"{table.where(files.index(''))}: `file` is empty. Name the run, or remove the row.")
    probability, warnings = _probability(table), list(table.warnings)
    if (total := probability.sum()) < 1 - _ROUNDING:
        warnings.append(
            f"{path}: the runs stand for {total:.1%} of the time. The rest is taken as free of load."
        )
    if repeats := len(files) - len(set(files)):
        warnings.append(f"{path}: {repeats} of its rows repeat the file of another, and each one counts.")
    names = ("wind_speed", "wind", "ws")
    wind_speed = table.column(*names, unit="m/s") if table.has(*names) else None
    return RunTable(files, probability, wind_speed, _cases(table, wind_speed is not None), warnings)


def _cases(table: Table, has_wind_speed: bool) -> list[int]:
    if table.has("case"):
        keys = [(name,) for name in table.text("case")]
    elif has_wind_speed:
        own = {table.index(*_FILE)} | {i for i, name in enumerate(table.names) if "seed" in name.lower()}
        keys = list(zip(*(table.text(i) for i in range(len(table.names)) if i not in own), strict=True))
    else:
        return list(range(len(table)))
    first: dict[tuple[str, ...], int] = {}
    return [first.setdefault(key, row) for row, key in enumerate(keys)]


def _one_table(path: str) -> Path:
    from ...formats.simulator.read import is_simulator_output

    files = data_files(path)
    if len(files) > 1 or is_simulator_output(files[0]):
        raise InputError(
            f"{path} is not a table of runs. `runs.file` names one table with the columns `file` and "
            "`probability`, whose rows name the simulator's files."
        )
    return files[0]


def _probability(table: Table) -> Array:
    names = ("probability", "prob", "weight")
    if not table.has(*names) and table.has("hours_per_year"):
        probability = table.column("hours_per_year") / HOURS_PER_YEAR
    else:
        probability = table.column(*names, unit="-")
    if (probability < 0).any():
        raise InputError(
            f"{table.where(int(np.argmin(probability)))}: a probability is negative. Correct it."
        )
    total = probability.sum()
    if not 0 < total <= 1 + _ROUNDING:
        raise InputError(
            f"{table.source}: the probabilities add up to {total:.4g}, where 1 is the whole lifetime. Divide "
            "a case's probability among its seeds; for percentages, head the column `probability [%]`."
        )
    return probability
