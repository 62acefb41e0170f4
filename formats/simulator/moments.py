"""The bending moments of a user's runs, start-up cut off, in N m."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...configs.runs import RunFiles
from ...core.arrays import Array
from ...core.errors import InputError
from ..files.paths import companions, data_files
from .channels import Channels
from .read import read_channels

_MUDLINE = ("-reactmyss", "reactmyss", "fore_aft", "mudline_moment")
# OpenFAST's moments about y, whose partners about x differ by that letter.
_ABOUT_Y = re.compile(r"(-?ReactM|TwrBsM|YawBrM|TwHt\dML|M\dN\dM[KM])y(ss|t|p|e)", re.IGNORECASE)
_LEAST_STEPS = 10


@dataclass(frozen=True)
class Moments:
    time: Array
    values: Array
    """Shape (sections, 2, steps): fore-aft and side-side, which is zero where the file has none."""
    channels: tuple[tuple[str, str], ...]
    """The names that were read for each section; empty for no side-side channel."""
    warnings: tuple[str, ...]

    @property
    def seconds(self) -> float:
        return float(self.time[-1] - self.time[0])


def read_moments(path: str, options: RunFiles) -> list[Moments]:
    """One for each run of a file, glob or folder."""
    runs: list[Path] = []
    for file in data_files(path):
        if not any(other in runs for other in companions(file)):
            runs.append(file)
    return [_moments(read_channels(file, options), options) for file in runs]


def _moments(run: Channels, options: RunFiles) -> Moments:
    time, start_up = run.time, options.start_up or 0.0
    kept = time - time[0] >= start_up - 1e-6
    if len(np.unique(time[kept])) < _LEAST_STEPS:
        raise InputError(
            f"{run.source} lasts {time[-1] - time[0]:g} s, which leaves under {_LEAST_STEPS} steps after a "
            f"`start_up` of {start_up:g} s. Shorten that, or simulate for longer."
        )
    pairs = [_channels(run, *wanted) for wanted in options.channels]
    values = np.zeros((len(pairs), 2, kept.sum()))
    for section, pair in zip(values, pairs, strict=True):
        for row, name in zip(section, pair, strict=True):
            if name:
                row[:] = run.channel(name, "N m", options.moment_unit)[kept]

    warnings = list(run.warnings)
    if options.start_up is None and time[0] < 1:
        warnings.append("The runs begin at time 0, and their start-up counts as load. Set `runs.start_up`.")
    steps = np.diff(time[kept])
    if steps.max() > 5 * np.median(steps[steps > 0]):
        warnings.append(
            f"{run.source} has a gap of {steps.max():g} s, which counts as time without load cycles."
        )
    warnings += [
        f"{run.source}: `{pair[0]}` never changes."
        for section, pair in zip(values, pairs, strict=True)
        if not np.ptp(section[0])
    ]
    warnings += [
        f"No side-side moment goes with `{fore_aft}`, so it is taken as zero. Set `side_side` in `runs`."
        for fore_aft, side_side in pairs
        if not side_side
    ]
    return Moments(time[kept], values, tuple(pairs), tuple(warnings))


def _channels(run: Channels, fore_aft: str | int | None, side_side: str | int | None) -> tuple[str, str]:
    known = {name.lower(): name for name in run.labels}
    fore_aft = fore_aft or next((known[name] for name in _MUDLINE if name in known), None)
    if fore_aft is None:
        choices = ", ".join((run.names_in("N m") or run.labels)[-20:])
        raise InputError(
            f"{run.source} has no known mudline moment. Set `runs.fore_aft` to one of: {choices}."
        )
    fore_aft = run.label(fore_aft)
    if side_side is None:
        match = _ABOUT_Y.fullmatch(fore_aft)
        partner = f"{match[1]}x{match[2]}" if match else fore_aft.lower().replace("fore_aft", "side_side")
        found = known.get(partner.lower(), "")
        return fore_aft, found if found not in ("", fore_aft) and run.is_computed(found) else ""
    if run.label(side_side) == fore_aft:
        raise InputError(f"`runs`: `fore_aft` and `side_side` are both `{fore_aft}`. Change one.")
    return fore_aft, run.label(side_side)
