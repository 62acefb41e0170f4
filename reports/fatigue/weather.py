"""The rules for wakes and seas, as every study of fatigue states them."""

import numpy as np

from ...configs.site import Site
from ...core.fatigue.load_cases import FatigueModel
from ...core.loads.wakes import HALF_SECTOR, REACH
from ...core.metocean.record import MetoceanRecord


def wake_assumptions(site: Site, model: FatigueModel, record: MetoceanRecord) -> list[str]:
    if model.loads.rotor is None:
        return []
    ambient = f"Turbulence: {site.turbulence.describe()}"
    if model.wakes is None:
        return [f"{ambient}, without wakes."]
    distances, shares = model.wakes.shares()
    share = shares[np.isfinite(distances)].sum()
    if not record.wind_direction_assumed:
        share = np.average(np.isfinite(model.wakes.upwind(record["wind_direction"])), weights=record.hours)
    return [
        f"{ambient}, and Frandsen's wakes (IEC 61400-1, Annex E) while the wind is within {HALF_SECTOR}° of "
        f"a neighbour, which is {share:.0%} of the time. Neighbours within {REACH:g} rotor diameters: "
        f"{len(model.wakes.distances)}, the nearest at {model.wakes.distances.min():.1f}.",
        "Each neighbour has this turbine's rotor, and produces from cut-in to cut-out. Only the strongest "
        "wake counts, and it leaves the mean wind as it is. The ambient turbulence is taken as given: it is "
        "not raised to a quantile, nor for the depth of a large farm.",
    ]


def weather_warnings(model: FatigueModel, record: MetoceanRecord) -> list[str]:
    warnings = []
    if model.wakes and record.wind_direction_assumed:
        warnings.append(
            "The site's record has no wind direction, so each neighbour's wake is taken to act for "
            f"{HALF_SECTOR / 180:.0%} of the time. One in the prevailing wind does more damage than that."
        )
    return warnings
