"""What is said of SCADA and strain files while they are read."""

from collections.abc import Sequence

import numpy as np

SYNTHETIC = "The SCADA is synthetic and describes no real turbine. Give your own with scada.file."

_MOST_SHOWN = 4


def day(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[D]"))


def listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_SHOWN + 1:
        return f"{', '.join(names[:_MOST_SHOWN])} and {len(names) - _MOST_SHOWN} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def of_files(warnings: Sequence[Sequence[str]]) -> list[str]:
    """The first few of those that differ."""
    distinct = list(dict.fromkeys(text for each in warnings for text in each))
    if len(distinct) <= _MOST_SHOWN + 1:
        return distinct
    more = f"The files give {len(distinct) - _MOST_SHOWN:,} more warnings, which `mudline check` lists."
    return [*distinct[:_MOST_SHOWN], more]


def unmatched_logs(names: Sequence[str]) -> list[str]:
    if not names:
        return []
    return [
        f"The logs of {listed(names)} are not used: no ten-minute rows have such a turbine. Check the names."
    ]


def dead_gauge(windows: int, first: int) -> str:
    return (
        f"The gauge shows next to nothing in {windows:,} of its hours, the first on {day(first)}. Those are "
        "left out: check whether it failed."
    )


def floored_cov(least: float) -> str:
    return (
        f"`measured.cov` is raised to {least:g}: no gauge or campaign is known better, however long it runs."
    )
