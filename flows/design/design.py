"""`study: design`: the least steel that passes every check."""

from ...configs.studies.design import DesignStudy
from ...reports.design.design import HEADLINE, design_report
from ...reports.design.files import confirming_studies
from ...reports.design.findings import Sited, climate_results
from ...reports.design.warnings import climate_warnings, design_warnings
from ...reports.fatigue.weather import sea_assumptions, wake_assumptions, weather_warnings
from ...reports.model import Report, Result
from ...tasks.design.confirm import confirm_and_price
from ...tasks.design.search import search
from ...tasks.metocean.sea_states import site_record
from .farm import farm
from .stages import design_files, place_at, site_weather, whole_record


def design(study: DesignStudy) -> Result:
    if study.positions is not None or study.soil is None:
        return farm(study)
    rules, site = study.rules(), study.site
    record = site_record(site, study.turbine.rotor.hub_height, study.loads)
    place = place_at(study, site, study.soil)
    weather = site_weather(study, record)
    tried = search(rules, [place], weather)
    found, prices = confirm_and_price(rules, place, weather, whole_record(record), tried[0].cans)
    sited = Sited(study, site, study.soil, found, 0, place.turbine(rules, found.cans))

    def report() -> Report:
        outlines = [(each.cans, each.passes) for each in tried]
        files = design_files(sited) | confirming_studies(sited)
        notes = [*wake_assumptions(site, place.model, record), *sea_assumptions(place.model, record)]
        return design_report(sited, weather.climate, outlines, prices, [*notes, *record.notes], files)

    effort = {"reduced_sea": sum(each.evaluations for each in tried), "whole_record": found.evaluations}
    costs = {"limit_costs": {price.limit: price.saving for price in prices}, "load_evaluations": effort}
    warnings = [*design_warnings(sited), *climate_warnings(study, record, weather.climate)]
    return Result(
        sited.results() | climate_results(weather.climate) | costs,
        list(dict.fromkeys([*warnings, *weather_warnings(place.model, record)])),
        HEADLINE,
        report,
        sited.verdict,
    )
