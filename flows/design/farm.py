"""A farm's designs: one for each position, or a few that are each checked wherever they stand."""

from dataclasses import dataclass, replace

import numpy as np

from ...configs.design import DesignRules
from ...configs.studies.design import DesignStudy
from ...core.design.cans import Cans
from ...core.design.clusters import groupings, in_soil, leading
from ...core.design.result import Design
from ...core.errors import ComputationError
from ...core.metocean.sets import SeaStates
from ...core.verdict import Verdict, at_most, combined
from ...reports.design.farm import HEADLINE, farm_report
from ...reports.design.findings import Farm, FarmPosition, Sited
from ...reports.design.warnings import climate_warnings, farm_warnings
from ...reports.fatigue.weather import sea_assumptions, weather_warnings
from ...reports.model import Report, Result
from ...tasks.design.confirm import confirm_apart
from ...tasks.design.places import Place, Weather
from ...tasks.design.search import Candidate, Refused, search_apart
from ...tasks.engine import gather
from ...tasks.metocean.sea_states import site_record
from .positions import farm_layout
from .stages import design_files, site_weather, whole_record

# The table of savings goes so many designs beyond those that were asked for.
_FURTHER_DESIGNS = 4


@dataclass(frozen=True)
class _Group:
    """The positions that one design serves, and that design as the search left it."""

    name: str
    members: list[str]
    cans: Cans | Refused


def farm(study: DesignStudy) -> Result:
    rules, layout = study.rules(), farm_layout(study)
    places = {name: each.place for name, each in layout.located.items()}
    record = site_record(study.site, study.turbine.rotor.hub_height, study.loads)
    weather, whole = site_weather(study, record), whole_record(record)
    own = dict(zip(places, _searched(rules, [[place] for place in places.values()], weather), strict=True))
    groups, estimates = _clustered(rules, study.clusters, places, own, weather)
    shared = [
        each for each in _confirmed(rules, groups, places, weather, whole) if isinstance(each[1], Design)
    ]
    # A position that no shared design serves keeps its own, so that it spoils no other's.
    served = {name for group, _ in shared for name in group.members}
    alone = [_Group(name, [name], _cans_of(each)) for name, each in own.items() if name not in served]

    positions = {
        row.name: FarmPosition(row.name, row.x, row.y, error=layout.errors.get(row.name, ""))
        for row in layout.rows
    }
    for group, design in (*shared, *_confirmed(rules, alone, places, weather, whole)):
        for index, name in enumerate(group.members):
            if isinstance(design, Design):
                at = layout.located[name]
                sited = Sited(study, at.site, at.soil, design, index, at.place.turbine(rules, design.cans))
                positions[name] = replace(positions[name], sited=sited, design=group.name)
            else:
                positions[name] = replace(positions[name], error=design.reason)
    found = Farm(study, weather.climate, list(positions.values()), estimates)
    if not found.designed:
        raise ComputationError(f"No position could be designed. {found.positions[0].error}")

    model = max((place.model for place in places.values()), key=lambda each: each.wakes is not None)

    def report() -> Report:
        files = [design_files(each.sited, f"-{each.name[:62]}") for each in found.positions if each.sited]
        return farm_report(
            found,
            [*sea_assumptions(model, record), *record.notes],
            {name: text for own in files for name, text in own.items()},
        )

    warnings = [*farm_warnings(found), *layout.warnings]
    warnings += [*climate_warnings(study, record, weather.climate), *weather_warnings(model, record)]
    return Result(found.results(), list(dict.fromkeys(warnings)), HEADLINE, report, _verdict(found))


def _searched(rules: DesignRules, groups: list[list[Place]], weather: Weather) -> list[Candidate | Refused]:
    return gather(search_apart.job(rules, places, weather) for places in groups)


def _confirmed(
    rules: DesignRules, groups: list[_Group], places: dict[str, Place], weather: Weather, whole: SeaStates
) -> list[tuple[_Group, Design | Refused]]:
    designs = iter(
        gather(
            confirm_apart.job(rules, [places[name] for name in group.members], weather, whole, group.cans)
            for group in groups
            if isinstance(group.cans, Cans)
        )
    )
    return [(group, next(designs) if isinstance(group.cans, Cans) else group.cans) for group in groups]


def _clustered(
    rules: DesignRules,
    clusters: int | None,
    places: dict[str, Place],
    own: dict[str, Candidate | Refused],
    weather: Weather,
) -> tuple[list[_Group], dict[int, float]]:
    """Without the positions that no design suits, and those whose soil ends above their cluster's toe."""
    passing = {name: each.cans for name, each in own.items() if isinstance(each, Candidate) and each.passes}
    if not (clusters and passing):
        return [], {}
    names, cans = list(passing), list(passing.values())
    depths = np.array([places[name].water_depth for name in names])
    lowest_toes = np.array([places[name].lowest_toe(rules) for name in names])
    options = groupings(cans, lowest_toes, clusters + _FURTHER_DESIGNS)
    soil_ends = -depths - [places[name].soil_depth for name in names]
    chosen = [in_soil(members, cans, soil_ends) for members in options[:clusters][-1][1]]
    leaders = [
        [places[names[members[i]]] for i in leading([cans[i] for i in members], depths[members].tolist())]
        for members in chosen
    ]
    groups = [
        _Group(f"type {number}", [names[index] for index in members], _cans_of(found))
        for number, (members, found) in enumerate(
            zip(chosen, _searched(rules, leaders, weather), strict=True), 1
        )
    ]
    estimates = {count: mass for count, (mass, _) in enumerate(options, 1)}
    estimates[len(cans)] = sum(each.mass for each in cans)
    return groups, estimates


def _cans_of(found: Candidate | Refused) -> Cans | Refused:
    return found.cans if isinstance(found, Candidate) else found


def _verdict(found: Farm) -> Verdict:
    """The worst of each check, with its position; and the number of designs, where there are too many."""
    worst = combined(
        Verdict(
            [replace(check, place=", ".join(filter(None, [each.name, check.place]))) for check in own.checks],
            own.unchecked,
        )
        for each in found.positions
        for own in [each.verdict]
    )
    count, most = len(found.designs), found.study.clusters
    if worst.passed and most and count > most:
        return replace(worst, checks=[*worst.checks, at_most("clusters", count, most)])
    return worst
