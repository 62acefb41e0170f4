"""The section of a blade's root that meets a target, and its safety factors (Larsen et al., section 3.5)."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..errors import ComputationError
from ..reliability import Assessment, Distribution, failure_probability, reliability_index
from .blade import Exceedance

Nested = Callable[[float], Assessment]
"""Nested FORM, with the section modulus times this scale."""

_AGREEMENT = 0.1  # in β, between nested FORM and direct integration
_TOLERANCE = 1e-4  # in β
_USUAL_SLOPE = 5.0  # of β against ln(scale)
_MOST_STEPS, _FURTHEST_LOG_SCALE = 40, 20


@dataclass(frozen=True)
class Integration:
    """Direct integration over the strength. A figure is None where it has no finite value."""

    beta: float | None = None
    pf: float | None = None
    section_modulus: float | None = None
    """That meets the target."""


def integrate(
    curve: Exceedance, strength: Distribution, section_modulus: float, periods: float, target_beta: float
) -> Integration:
    pf = curve.failure_probability(strength, section_modulus, periods)
    return Integration(
        beta=reliability_index(pf) if 0 < pf < 1 - 1e-9 else None,
        pf=pf,
        section_modulus=curve.section_modulus(strength, failure_probability(target_beta), periods),
    )


def scale_for_target(
    nested: Nested, strength: Distribution, target_beta: float, guess: float
) -> tuple[float, Assessment]:
    """Secant steps on ln(scale), kept inside the bracket once there is one."""
    if (most := float(-strength.to_standard(0.0))) <= target_beta:
        raise ComputationError(
            f"the strength is below zero at β = {most:.2f}, whatever the section. Make it lognormal."
        )
    low, high, here, slope = -np.inf, np.inf, float(np.log(guess)), _USUAL_SLOPE
    found = nested(guess)
    for _ in range(_MOST_STEPS):
        miss = found.estimate.beta - target_beta
        if abs(miss) < _TOLERANCE:
            return float(np.exp(here)), found
        low, high = (here, high) if miss < 0 else (low, here)
        step = float(np.clip(-miss / slope, -1, 1))
        if not low < here + step < high:
            step = (low + high) / 2 - here
        here += step
        if abs(here) > _FURTHEST_LOG_SCALE:
            break
        found = nested(float(np.exp(here)))
        rise = (found.estimate.beta - target_beta - miss) / step
        if 0 < rise < np.inf:
            slope = rise
    raise ComputationError(f"the search ended at β = {found.estimate.beta:.2f}.")


def safety_factors(
    section_modulus: float, moment: float, strength: float, design_strength: float
) -> dict[str, float]:
    """Eq. 3.30 to 3.32, for a characteristic `moment` and `strength`."""
    product, material = strength * section_modulus / moment, strength / design_strength
    return {"factor_product": product, "material_factor": material, "load_factor": product / material}


@dataclass(frozen=True)
class CrossCheck:
    """Nested FORM against direct integration, both without the inputs in `uncertain`."""

    exact: Integration
    differing_beta: float | None
    """Nested FORM's, where it differs from the exact one."""
    section_too_small: bool
    """Whether nested FORM calibrates a smaller section than the target needs."""


def cross_check(
    nested: Nested, exact: Integration, section_modulus: float, target_beta: float, calibrated: bool
) -> CrossCheck:
    differing, too_small = None, False
    if exact.beta is not None and abs((beta := nested(1.0).estimate.beta) - exact.beta) > _AGREEMENT:
        differing = beta
    if exact.section_modulus and calibrated:
        with suppress(ComputationError):
            beta = nested(exact.section_modulus / section_modulus).estimate.beta
            too_small = beta > target_beta + _AGREEMENT
    return CrossCheck(exact, differing, too_small)


@dataclass(frozen=True)
class Safer:
    """Each figure by nested FORM or by direct integration, whichever is the safer."""

    beta: float | None
    pf: float | None
    outcome: str
    method: str
    section_modulus: float | None


def safer(nested: Assessment, section_modulus: float | None, check: CrossCheck, like_for_like: bool) -> Safer:
    """Where `nested` has more variables than the integration, the latter counts only if `check` has a gap."""
    exact, estimate = check.exact, nested.estimate
    if section_modulus and exact.section_modulus and (like_for_like or check.section_too_small):
        section_modulus = max(section_modulus, exact.section_modulus)
    if exact.beta is not None and exact.beta < estimate.beta:
        overstated = check.differing_beta is not None and check.differing_beta > exact.beta
        if like_for_like or overstated:
            return Safer(exact.beta, exact.pf, "estimated", "direct integration", section_modulus)
    return Safer(nested.beta, estimate.pf, estimate.outcome, "nested FORM", section_modulus)
