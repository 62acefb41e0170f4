"""The annual loss of a turbine or a farm (Wilkie & Galasso)."""

from functools import partial

import numpy as np

from ...configs.studies.fragility import REFERENCE_ROTOR
from ...configs.studies.loss import Farm, LossStudy, Repair
from ...core.arrays import Array
from ...core.risk.farm import Storms, lognormal_with_probability, storm_cells
from ...core.risk.loss import Exposure, annual_probability, tower_cost
from ...core.risk.loss_analysis import FarmAnalysis, LossAnalysis, StormRate
from ...reports.model import Result
from ...reports.risk.loss import loss_report
from ...tasks.engine import gather
from ...tasks.risk.loss import RETURN_PERIODS, count_farm_failures, farm_losses, turbine_losses
from .storm_rates import storm_rates

# Above this rate, one failure a year at most understates the number of failures by over a tenth.
_FREQUENT = 0.22


def loss(study: LossStudy) -> Result:
    blades, tower, confidence, warnings = storm_rates(study)
    exposure = _exposure(study)
    equipment = annual_probability(np.array([part.rate for part in study.equipment.values()]))
    curves = turbine_losses(exposure, equipment, blades.probability, tower.probability)
    names = [*study.equipment, "blades", "tower"]
    turbine = LossAnalysis(
        names, exposure, equipment, blades, tower, study.dependency, confidence, curves, RETURN_PERIODS
    )
    results, warnings = turbine.results(), [*warnings, *_warnings(study, turbine), *turbine.warnings()]
    headline = {"Expected loss a year (€)": f"expected_loss.{study.dependency}"}
    if study.farm is None:
        headline |= {"1-in-200-year loss (€)": "loss_200_years", "Chance of a loss": "probability_of_loss"}
        return Result(results, warnings, headline, partial(loss_report, study, turbine, None, results))

    farm = _farm(study.farm, turbine)
    results = farm.results() | {"turbine": results}
    headline |= {
        "1-in-200-year loss (€)": "loss_200_years",
        "Turbines lost, 1 in 200 years": "turbines_lost.by_return_period.200",
    }
    return Result(
        results, warnings + farm.warnings(), headline, partial(loss_report, study, turbine, farm, results)
    )


def _exposure(study: LossStudy) -> Exposure:
    daily_revenue = 24 * study.rated_power / 1e6 * study.capacity_factor * study.energy_price
    # To the nearest 1,000 €, as the paper has it.
    tower = round(tower_cost(study.rated_power), -3) if study.tower.cost is None else study.tower.cost
    material = np.array([*(part.cost for part in study.equipment.values()), study.blades.cost, tower])
    parts: list[Repair] = [*study.equipment.values(), study.blades, study.tower]
    vessel, days = np.array([[part.vessel_cost, part.downtime_days] for part in parts]).T
    costs = material + vessel + days * daily_revenue
    # A collapse replaces every part, but in one campaign and one outage.
    collapse = material.sum() + vessel.max() + days.max() * daily_revenue
    return Exposure(costs[:-2], float(costs[-2]), float(costs[-1]), float(collapse))


def _farm(farm: Farm, turbine: LossAnalysis) -> FarmAnalysis:
    blades, tower = turbine.blades, turbine.tower
    if farm.same_storm:
        periods, weights = storm_cells(1)

        def fragility(part: StormRate) -> Array:
            if part.component and part.rate > 0:
                return part.component.estimate.in_storms(periods)
            return lognormal_with_probability(part.probability, part.dispersion, periods, weights)

        storms = Storms(weights, fragility(tower), fragility(blades))
    else:
        storms = Storms(np.ones(1), np.array([tower.probability]), np.array([blades.probability]))
    failures = count_farm_failures(storms, farm.turbines, farm.correlation)
    rates = [(blades.rate, tower.rate)]
    if turbine.is_uncertain:
        rates += zip(blades.interval(), tower.interval(), strict=True)
    central, *ends = gather(
        farm_losses.job(turbine.exposure, turbine.equipment, of_blades, of_tower, failures, turbine.case)
        for of_blades, of_tower in annual_probability(np.array(rates))
    )
    return FarmAnalysis(turbine, central, ends)


def _warnings(study: LossStudy, turbine: LossAnalysis) -> list[str]:
    found = []
    if study.tower.cost is None and not 2e6 <= study.rated_power <= 5e6:
        found.append("The tower's cost comes from a formula fitted to 2 to 5 MW. Give `tower.cost`.")
    rotor = study.fragility.turbine.rotor.diameter if study.fragility else None
    if rotor not in (None, REFERENCE_ROTOR) and study.tower.cost is None and study.rated_power == 5e6:
        found.append(
            f"The fragility study's rotor is {rotor:g} m, but the tower is priced for 5 MW. Set "
            "`rated_power`, `tower.cost`, `blades.cost` and `equipment` for this turbine."
        )
    rates = {name: part.rate for name, part in study.equipment.items()}
    rates |= {"blades": turbine.blades.rate, "tower": turbine.tower.rate}
    if frequent := [name for name, rate in rates.items() if rate > _FREQUENT]:
        found.append(
            f"A component counts at most once a year, which understates by over 10% the loss from: "
            f"{', '.join(frequent)}."
        )
    return found
