"""Why no design passes: the checks that fail, and what keeps them from being met."""

from collections.abc import Sequence

from ..verdict import Check
from .result import Design

_AT_LIMIT = 0.98
_FOLLOWS_OTHERS = "thickness_step"


def conflicts(design: Design, checks: Sequence[Check], bounds_reached: Sequence[str]) -> list[str]:
    """The failed checks first. `bounds_reached` are the bounds that the design stands at."""
    failed = [check.name for check in checks if not check.passed]
    if not failed:
        return []
    at_limit = [check.name for check in checks if (check.utilisation or 0) >= _AT_LIMIT]
    if "frequency_high" in failed:  # whatever asks for steel makes it stiffer
        others = [name for name in design.governing[: design.cans.sized] if name != _FOLLOWS_OTHERS]
    else:
        others = [name for name in at_limit if name == "frequency_high"]
    return list(dict.fromkeys([*failed, *others, *bounds_reached]))
