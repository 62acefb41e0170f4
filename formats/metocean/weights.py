"""The time that each row stands for, and what the reader of a report should know about it."""

import numpy as np

from ...configs.metocean import MetoceanFile
from ...core.arrays import Array
from ...core.metocean.coverage import SEASONS, coverage
from ...core.metocean.record import HOURS_PER_YEAR, hours_represented
from ..files.ambiguity import AmbiguityError
from .join import Joined


def _by_season(shares: Array) -> str:
    return ", ".join(f"{name} {share:.1%}" for name, share in zip(SEASONS, shares, strict=True))


def _describe_coverage(time: Array, hours: Array, joined: Joined) -> None:
    found = coverage(time, hours)
    first, last = (str(moment.astype("datetime64[m]")).replace("T", " ") for moment in (time[0], time[-1]))
    joined.notes.append(
        f"{len(time):,} rows from {first} to {last} UTC cover {found.share:.1%} of that period. "
        "Each counts for the time that it stands for; gaps count for nothing."
    )
    if found.gaps:
        longest = found.longest_gap_hours
        length = f"{longest / 24:.1f} days" if longest > 48 else f"{longest:.3g} h"
        in_gaps = found.gap_hours / np.maximum(found.covered_hours + found.gap_hours, 1e-9)
        joined.warnings.append(
            f"Coverage is {found.share:.1%}, with {found.gaps:,} gap{'s' * (found.gaps > 1)} of up to "
            f"{length}. Time in gaps by season: {_by_season(in_gaps)}."
        )
    if np.median(hours) > 31 * 24:
        return  # annual values have no seasons
    total = found.covered_hours.sum()
    if total < 0.95 * HOURS_PER_YEAR:
        joined.warnings.append(f"The record covers only {total / 24:.3g} days, too few for a site's climate.")
    elif np.abs(found.covered_hours / total - 0.25).max() > 0.03:
        joined.warnings.append(
            f"The seasons are unevenly covered ({_by_season(found.covered_hours / total)}), which biases "
            "long-term figures."
        )


def _from_probabilities(shares: Array, joined: Joined) -> Array:
    total = float(shares.sum())
    are_counts = not (shares % 1).any()
    is_whole = any(abs(total / whole - 1) < 0.01 for whole in (1, 100, 1000, HOURS_PER_YEAR))
    remarks = joined.notes if are_counts or is_whole else joined.warnings
    remarks.append(f"The scatter table adds up to {total:.6g}, and is scaled to one year.")
    return shares / total * HOURS_PER_YEAR


def weigh(joined: Joined, source: MetoceanFile) -> Array:
    """Hours for each row. Rows without times share one year."""
    if joined.time is not None:
        hours = hours_represented(joined.time)
        _describe_coverage(joined.time, hours, joined)
        return hours
    if "probability" in joined.values:
        return _from_probabilities(joined.values["probability"], joined)
    if source.columns.get("time", "") is not None:
        raise AmbiguityError(
            f"{joined.sources[0]} has no column known as time or probability. Name one in `columns.time` or "
            "`columns.probability`, or set `columns: {time: null}` if its rows are equally likely.",
            {"columns": {"time": None}},
        )
    joined.notes.append("The rows have no times and are taken as equally likely.")
    return np.full(len(joined), HOURS_PER_YEAR / len(joined))
