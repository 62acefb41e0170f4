"""From the search's best to a finished design: checked on the whole record, and mended until it passes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...configs.design import DesignRules
from ...core.arrays import Array
from ...core.design.cans import Cans
from ...core.design.load_cases import Sea
from ...core.design.result import Assessed, Design, Price
from ...core.errors import MudlineError
from ...core.metocean.sets import SeaStates
from ...core.structure import bending_modes
from ...core.verdict import Check, worst
from ..engine import task
from ..loads.response import model_warnings
from .checks import Demand, WallChecks, bound_utilisations
from .installed import Installed
from .places import Place, Weather
from .search import MARGIN, Refused, demands_on, seas_at
from .sizing import Sizer

# After so many rounds the walls only grow, which ends a swing between two designs.
_FREE_ROUNDS, _MOST_ROUNDS = 4, 8
_NEAR_ENOUGH = 0.005
_WHOLE_STRUCTURE = ("frequency_low", "tilt_deg", "head_deflection")
# Limits that a design may do without, to show their price: the changes to the rules.
_EASED: dict[str, dict[str, Any]] = {
    "design_fatigue_factor": {"limits": {"design_fatigue_factor": 1}},
    "beta_annual": {"limits": {"beta_annual": None}},
    "corrosion": {"corrosion": None},
    "load_factor": {"load_factor": 1},
    "frequency": {"limits": {"frequency": (1e-3, 1e3)}},
    "movement": {"limits": {"tilt_deg": None, "head_deflection": None, "toe_deflection": None}},
    "diameter_to_thickness": {"bounds": {"diameter_to_thickness": 2000, "tower_diameter_to_thickness": None}},
    "thickness_step": {"bounds": {"thickness_step": 0.5}},
}


@dataclass(frozen=True)
class Confirmed:
    design: Design
    demands: list[Demand]


def confirm(
    rules: DesignRules, places: list[Place], weather: Weather, whole: SeaStates, cans: Cans
) -> Confirmed:
    """The checks are always those of the cans that it gives, under their own loads."""
    seas = seas_at(places, weather)
    if len(places) > 1:  # the search saw only some of them
        cans = Sizer(rules, places, demands_on(cans, rules, places, weather, seas), MARGIN).resized(cans)
    rounds = 0
    while True:
        rounds += 1
        sizer = Sizer(rules, places, demands_on(cans, rules, places, weather, seas, whole), MARGIN)
        checks, thinned = sizer.checks(cans), _governing_when_thinned(sizer, cans)
        passes = all(check.passed for each in checks for check in each)
        wanted, _ = sizer.ranked(sizer.resized(cans) if rounds <= _FREE_ROUNDS else cans)
        if rounds == _MOST_ROUNDS or _is_final(cans, wanted, passes, thinned):
            assessed = [
                _assessed(Installed(rules, place, cans), demand, own, sea, weather.sample)
                for place, demand, own, sea in zip(places, sizer.demands, checks, seas, strict=True)
            ]
            design = Design(cans, _governing(thinned, assessed, cans), assessed, rounds)
            return Confirmed(design, list(sizer.demands))
        cans = wanted


@task("check a design on the whole record")
def confirm_apart(
    rules: DesignRules, places: list[Place], weather: Weather, whole: SeaStates, cans: Cans
) -> Design | Refused:
    try:
        return confirm(rules, places, weather, whole, cans).design
    except MudlineError as error:
        return Refused(str(error))


@task("check the design on the whole record")
def confirm_and_price(
    rules: DesignRules, place: Place, weather: Weather, whole: SeaStates, cans: Cans
) -> tuple[Design, list[Price]]:
    found = confirm(rules, [place], weather, whole, cans)
    if not all(check.passed for check in found.design.places[0].checks):
        return found.design, []
    sizer, cans = Sizer(rules, [place], found.demands), found.design.cans
    mass = sizer.resized(cans).mass
    eased = {name: _changed(rules, changes) for name, changes in _EASED.items()}
    return found.design, [
        Price(name, max(mass - replace(sizer, rules=each).resized(cans).mass, 0.0))
        for name, each in eased.items()
        if each != rules
    ]


def _changed(block: Any, changes: dict[str, Any]) -> Any:
    inner = {key: _changed(getattr(block, key), v) for key, v in changes.items() if isinstance(v, dict)}
    return block.model_copy(update=changes | inner)


def _is_final(cans: Cans, wanted: Cans, passes: bool, thinned: list[str]) -> bool:
    shorter = cans.shape.penetration - wanted.shape.penetration
    if shorter == 0 and np.array_equal(cans.walls, wanted.walls):
        return True
    is_near = 0 <= shorter < 1 and cans.mass <= (1 + _NEAR_ENOUGH) * wanted.mass
    if passes:
        # A wall that none of its own checks needs may be there for stiffness, and has no steel to spare then.
        return is_near and (all(thinned[: cans.sized]) or cans.mass <= wanted.mass)
    return is_near and shorter == 0 and bool((cans.walls >= wanted.walls).all())


def _utilisations(checks: Sequence[WallChecks], cans: Cans, either_side: bool = False) -> dict[str, Array]:
    by_place = [each.utilisations(cans, either_side) for each in checks]
    worst_place = {name: np.max([each[name] for each in by_place], axis=0) for name in by_place[0]}
    return worst_place | bound_utilisations(checks[0].installed.rules, cans)


def _governing_when_thinned(sizer: Sizer, cans: Cans) -> list[str]:
    """What each can fails first with 1 mm less, or else with 2 mm; empty where none of its own checks."""
    pairs = zip(sizer.places, sizer.demands, strict=True)
    checks = [WallChecks(Installed(sizer.rules, place, cans), demand) for place, demand in pairs]
    found = [""] * len(cans)
    for less, first in ((1, 0), (1, 1), (2, 0), (2, 1)):
        chosen = [can for can in range(first, cans.sized, 2) if not found[can]]
        walls = np.maximum(cans.walls - less * np.isin(np.arange(cans.sized), chosen), 1)
        used = _utilisations(checks, cans.with_walls(walls)) if chosen else {}
        for can in chosen:
            name = max(used, key=lambda name, can=can: used[name][can])
            found[can] = name if used[name][can] > 1 + 1e-9 else ""
    return found


def _governing(thinned: list[str], places: list[Assessed], cans: Cans) -> list[str]:
    """A wall that none of its own checks needs is there for stiffness, if that is at its limit."""
    whole = worst(check for place in places for check in place.checks if check.name in _WHOLE_STRUCTURE)
    is_stiffened = whole.utilisation is None or whole.utilisation > 0.99

    def most_used(can: int) -> str:
        return max((used[can], name) for place in places for name, used in place.utilisations.items())[1]

    return [
        name or (whole.name if is_stiffened and can < cans.sized else most_used(can))
        for can, name in enumerate(thinned)
    ]


def _assessed(
    at: Installed, demand: Demand, checks: list[Check], seas: list[Sea], sample: SeaStates
) -> Assessed:
    walls, turbine, storm = WallChecks(at, demand), at.place.turbine(at.rules, at.cans), seas[-1].waves
    frequency = float(bending_modes(at.structure, count=1).frequencies[0])
    model = at.place.fatigue_model(at.structure).loads
    return Assessed(
        water_depth=at.place.water_depth,
        penetration=at.place.penetration_of(at.cans),
        checks=checks,
        frequency=frequency,
        beta_annual=walls.weakest[1],
        utilisations=_utilisations([walls], at.cans, either_side=True),
        loads=demand.extremes,
        wave_height=max((wave.height for wave in storm), default=0.0),
        wave_breaks=any(wave.breaks for wave in storm),
        warnings=model_warnings(turbine, model, frequency, sample.rows["hs"], sample.rows.hours),
    )
