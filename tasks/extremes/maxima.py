"""The maxima of loads: of simulations, or of the user's runs."""

from dataclasses import dataclass

import numpy as np

from ...configs.runs import RunFiles
from ...core.extremes.load_rows import resultants
from ...core.extremes.maxima import Extracts, extract, joined, stacked
from ...core.loads.time_domain import Case, Model, simulate
from ..engine import task


@dataclass(frozen=True)
class RunExtracts:
    rows: list[Extracts]
    channels: list[tuple[str, str]]
    warnings: list[str]


@task("simulate {case.wind_speed:.1f} m/s, Hs {case.hs:.1f} m")
def simulate_state(
    models: list[Model],
    case: Case,
    seeds: list[list[int]],
    lever: float,
    block_length: float,
    peaks_per_hour: float,
) -> Extracts:
    """The maxima of `resultants`, with the same wind and waves on the model of each water level."""
    parts = []
    for seed in seeds:
        series = [simulate(model, case, seed) for model in models]
        found = [
            extract(each.time, resultants(each.moment, each.shear, lever), block_length, peaks_per_hour)
            for each in series
        ]
        parts.append(stacked(found))
    return joined(parts)


@task("read the maxima of runs", reads_files=True)
def read_extracts(batch: RunFiles, block_length: float, peaks_per_hour: float) -> RunExtracts:
    from ...formats.simulator.moments import read_moments

    rows, channels, warnings = [], [], []
    for path in batch.files:
        runs = read_moments(path, batch)
        resultants = (np.hypot(run.values[:, 0], run.values[:, 1]) for run in runs)
        pairs = zip(runs, resultants, strict=True)
        rows.append(joined([extract(run.time, loads, block_length, peaks_per_hour) for run, loads in pairs]))
        channels += [pair for run in runs for pair in run.channels]
        warnings += [warning for run in runs for warning in run.warnings]
    return RunExtracts(rows, list(dict.fromkeys(channels)), list(dict.fromkeys(warnings)))
