"""A study's verdict: its checks, and the one rule by which each meets its limit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# A search ends within rounding of its target, on either side. This is 0.0004 in a β of 3.7.
_FULL_USE = 1 + 1e-4
# A probability below 1e-300 or as near to 1 tells no more.
_LARGEST_BETA = 40.0
BETA = "β"
"""The `unit` of a reliability index."""


def within_limit(utilisation: float | None) -> bool:
    """What could not be determined, None or NaN, is not within its limit."""
    return utilisation is not None and bool(utilisation <= _FULL_USE)


@dataclass(frozen=True, kw_only=True)
class Check:
    """Made by `at_most`, `at_least` or `reliable`."""

    name: str
    """As results are named, such as `buckling` or `beta_annual`."""
    value: float | None
    limit: float
    utilisation: float | None
    """1 at the limit and more beyond it, continuous in the value. None where there is no finite one."""
    is_upper_limit: bool
    unit: str = ""
    z: float | None = None
    """The height of the worst place in m, from mean sea level."""
    place: str = ""
    """What the height does not say, such as a weld's side or a turbine's name."""

    @property
    def passed(self) -> bool:
        return within_limit(self.utilisation)

    def as_results(self) -> dict[str, Any]:
        found = {"name": self.name, "z": self.z, "value": self.value, "limit": self.limit}
        found |= {"utilisation": self.utilisation, "passed": self.passed}
        found |= {"bound": "upper" if self.is_upper_limit else "lower"}
        return found | {key: text for key, text in (("unit", self.unit), ("place", self.place)) if text}

    @classmethod
    def from_results(cls, found: Mapping[str, Any]) -> "Check":
        given = {key: value for key, value in found.items() if key not in ("passed", "bound")}
        return cls(is_upper_limit=found["bound"] == "upper", **given)


def at_most(
    name: str, value: float | None, limit: float, *, unit: str = "", z: float | None = None, place: str = ""
) -> Check:
    """A size, such as a deflection's or a damage, against a positive limit."""
    size = finite(value)
    used = None if size is None else abs(size) / limit
    return Check(
        name=name,
        value=size,
        limit=float(limit),
        utilisation=used,
        is_upper_limit=True,
        unit=unit,
        z=finite(z),
        place=place,
    )


def at_least(
    name: str, value: float | None, limit: float, *, unit: str = "", z: float | None = None, place: str = ""
) -> Check:
    """A positive quantity, such as a frequency or a capacity, against the least that it may be."""
    used = finite(limit / value) if value is not None and value > 0 else None
    return Check(
        name=name,
        value=finite(value),
        limit=float(limit),
        utilisation=used,
        is_upper_limit=False,
        unit=unit,
        z=finite(z),
        place=place,
    )


def reliable(
    name: str, beta: float | None, target: float, *, z: float | None = None, place: str = ""
) -> Check:
    """A reliability index against its target. An infinite one is a failure that is impossible, or certain.

    The utilisation is exp((target − β) / target). Near the target that is target / β, and unlike that ratio
    it stays positive and continuous as β passes zero.
    """
    used = None
    if beta is not None and not math.isnan(beta):
        shortfall = target - min(max(float(beta), -_LARGEST_BETA), _LARGEST_BETA)
        used = math.exp(shortfall / max(abs(target), 1))
    return Check(
        name=name,
        value=finite(beta),
        limit=float(target),
        utilisation=used,
        is_upper_limit=False,
        unit=BETA,
        z=finite(z),
        place=place,
    )


def finite(value: float | None) -> float | None:
    """The number, or None for NaN and infinity, which JSON cannot hold."""
    return float(value) if value is not None and math.isfinite(value) else None


def worst(checks: Iterable[Check]) -> Check:
    """The most used. One without a utilisation comes before all others."""
    return max(checks, key=lambda check: math.inf if check.utilisation is None else check.utilisation)


@dataclass(frozen=True)
class Verdict:
    """Made once by a study's flow. Whatever shows or compares it reads it, and never works it out again."""

    checks: Sequence[Check] = ()
    unchecked: Sequence[str] = ()
    """What a reader might take for checked and is not, each in a few words: "the buried pile"."""
    failed_cases: int | None = None
    """Of a sweep, whose checks are each the worst of its name. A case without a result has failed."""

    @property
    def passed(self) -> bool | None:
        """None for a study without a target."""
        if not self.checks:
            return None
        return all(check.passed for check in self.checks) and not self.failed_cases

    @property
    def governing(self) -> Check | None:
        return worst(self.checks) if self.checks else None

    def as_results(self) -> dict[str, Any]:
        """`results.verdict`."""
        governing = self.governing
        return {
            "passed": self.passed,
            "utilisation": governing.utilisation if governing else None,
            "governing": governing.name if governing else None,
            "checks": [check.as_results() for check in self.checks],
            **({"unchecked": list(self.unchecked)} if self.unchecked else {}),
            **({} if self.failed_cases is None else {"failed_cases": self.failed_cases}),
        }

    @classmethod
    def from_results(cls, found: Mapping[str, Any]) -> "Verdict":
        checks = [Check.from_results(check) for check in found["checks"]]
        return cls(checks, found.get("unchecked", ()), found.get("failed_cases"))


def combined(verdicts: Iterable[Verdict]) -> Verdict:
    """The worst check of each name, all that any leaves unchecked, and the sum of their failed cases."""
    checks: dict[str, Check] = {}
    unchecked: dict[str, None] = {}
    failed = None
    for verdict in verdicts:
        for check in verdict.checks:
            checks[check.name] = worst([checks.get(check.name, check), check])
        unchecked |= dict.fromkeys(verdict.unchecked)
        if verdict.failed_cases is not None:
            failed = (failed or 0) + verdict.failed_cases
    return Verdict(list(checks.values()), list(unchecked), failed)
