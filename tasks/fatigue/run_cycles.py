"""Fatigue from a user's runs: the cycles of each row of the table, then their damage."""

from dataclasses import dataclass

import numpy as np

from ...configs.runs import RunFiles
from ...core.arrays import Array
from ...core.fatigue.histograms import branch_damage
from ...core.fatigue.section_cycles import FORE_AFT, SIDE_SIDE, RunDamage, SectionCycles, count_around
from ...core.fatigue.sn_curves import SNCurve
from ..engine import task


@dataclass(frozen=True)
class RunCycles:
    cycles: SectionCycles
    """Shape (rows, sections, angles, bins)."""
    seconds: Array
    runs: int
    channels: list[tuple[str, str]]
    warnings: list[str]


@task("count the cycles of runs", reads_files=True)
def count_runs(batch: RunFiles) -> RunCycles:
    from ...formats.simulator.moments import read_moments

    counted, seconds, channels, warnings, count = [], [], [], [], 0
    for path in batch.files:
        runs = read_moments(path, batch)
        counted.append(
            [count_around([run.values[index] for run in runs]) for index in range(len(batch.channels))]
        )
        seconds.append(sum(run.seconds for run in runs))
        channels += [pair for run in runs for pair in run.channels]
        warnings += [warning for run in runs for warning in run.warnings]
        count += len(runs)
    cycles = SectionCycles(
        np.array([[section.ranges for section in row] for row in counted]),
        np.array([[section.counts for section in row] for row in counted]),
    )
    return RunCycles(
        cycles, np.array(seconds), count, list(dict.fromkeys(channels)), list(dict.fromkeys(warnings))
    )


@task("damage of runs")
def run_damage(
    cycles: SectionCycles,
    repeats: Array,
    section_moduli: Array,
    stress_factors: Array,
    curve: SNCurve,
    slopes: list[float],
) -> RunDamage:
    """`repeats` is how many times each row's simulated time occurs in the design life."""
    histograms = repeats[:, None, None, None] * cycles.stress_histogram(section_moduli[:, None, None])
    damage = np.einsum("rsak,sk->rsa", histograms, branch_damage(curve, stress_factors).sum(axis=-1))
    sums = np.stack([cycles.range_sum(slope)[..., [FORE_AFT, SIDE_SIDE]] for slope in slopes], axis=-1)
    return RunDamage(histograms.sum(axis=0), damage, sums)
