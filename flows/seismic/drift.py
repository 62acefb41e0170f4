"""`study: drift`: corrected drift, the time above its limits and the energy lost (Mardfekri, chapter 6)."""

from functools import partial
from typing import Any

import numpy as np

from ...configs.studies.drift import DriftStudy
from ...core.arrays import Array
from ...core.metocean.record import HOURS_PER_YEAR
from ...core.seismic.demand import demand_warnings, model_names, range_warnings
from ...core.seismic.drift import counted_above, generic_power, share_above
from ...reports.model import Result
from ...reports.seismic.drift import drift_report
from ...tasks.engine import gather
from ...tasks.metocean.sea_states import site_record
from ...tasks.seismic.drift import classify_weather, drift_moments
from ...tasks.seismic.fixed_base import WEATHER, cases_of, fixed_base, weather_quantities
from ...tasks.seismic.inputs import usable_models

_MOMENTS = ("drift_mean", "drift_std")
_CASES_IN_A_TASK = 32
_NOTABLE_MISS = 0.01  # of a wind bin's time


def drift(study: DriftStudy) -> Result:
    rotor, base = study.turbine.rotor, fixed_base(study.turbine, study.site, study.loads)
    soil = study.soil.means(base.stiffness_ratio)
    known = ["simple", *WEATHER, *base.quantities, *soil]
    models, warnings = usable_models(study.models, "models", _MOMENTS, "drift", known)
    record = site_record(study.site, rotor.hub_height, study.loads)

    edges = np.linspace(rotor.cut_in, rotor.cut_out, int(np.ceil(rotor.cut_out - rotor.cut_in)) + 1)
    classes = classify_weather(record, edges)
    weather = weather_quantities(study.site, classes.wind_speed, classes.hs, classes.tp)
    cases, bins = cases_of(weather, study.duration), classes.bin.tolist()
    parts = (slice(start, start + _CASES_IN_A_TASK) for start in range(0, len(cases), _CASES_IN_A_TASK))
    simulated = np.vstack(
        gather(drift_moments.job(base.model, cases[part], bins[part], study.seed) for part in parts)
    )
    simple = simulated[:, :2].T

    quantities = {**weather, **base.quantities, **soil}
    corrected = [
        np.exp(models[name].median(quantities | {"simple": np.log(np.maximum(values, 1e-12))}))
        for name, values in zip(_MOMENTS, simple, strict=True)
    ]
    if (ratio := classes.share @ corrected[0] / (classes.share @ simple[0])) < 0.95:
        warnings.append(
            f"The models put the mean drift at {ratio:.0%} of that on a fixed base, though soil can only "
            "add to it, so they may be on the unsafe side. Compare the fixed-base figures, or fit your "
            "own models."
        )
    warnings += demand_warnings(models, dict(zip(_MOMENTS, np.log(np.maximum(simple, 1e-12)), strict=True)))
    limits = np.union1d(study.limits, study.limit)
    energy = HOURS_PER_YEAR * classes.share * _power(study, classes.wind_speed) / 1e6

    def consequences(mean: Array, std: Array, above: Array | None = None) -> dict[str, Any]:
        above = share_above(limits, mean[:, None], std[:, None]) if above is None else above
        by_limit = [
            {
                "limit": limit,
                "unavailability": float(classes.share @ shares),
                "unavailable_hours": HOURS_PER_YEAR * float(classes.share @ shares),
                "lost_energy_mwh": float(energy @ shares),
                "lost_energy_share": float(energy @ shares / max(energy.sum(), 1e-300)),
            }
            for limit, shares in zip(limits.tolist(), above.T, strict=True)
        ]
        columns = {"wind_speed": classes.wind_speed, "mean": mean, "std": std, "share_above": above}
        by_wind = {name: classes.by_bin(values).tolist() for name, values in columns.items()}
        return {**by_limit[limits.tolist().index(study.limit)], "limits": by_limit, "by_wind_speed": by_wind}

    gaussian = consequences(*simple)
    counted = consequences(
        simple[0], simple[1], np.array([counted_above(limits, row[2:]) for row in simulated])
    )
    warnings += _gaussian_warnings(gaussian, counted)
    results = consequences(*corrected) | {
        "fixed_base": gaussian,
        "fixed_base_counted": counted,
        "gross_energy_mwh": float(energy.sum()),
        "period": base.period,
        "soil": soil,
        "steel_mass": base.model.structure.steel_mass,
    }
    return Result(
        results=results,
        warnings=[*record.warnings, *warnings, *base.warnings, *range_warnings(models.values(), quantities)],
        headline={
            "Unavailability": "unavailability",
            "Hours a year": "unavailable_hours",
            "Energy lost (MWh a year)": "lost_energy_mwh",
        },
        report=partial(drift_report, study, results, model_names(models.values()), record.notes),
    )


def _gaussian_warnings(gaussian: dict[str, Any], counted: dict[str, Any]) -> list[str]:
    miss = np.abs(np.subtract(*(each["by_wind_speed"]["share_above"] for each in (gaussian, counted))))
    if miss.max() < _NOTABLE_MISS:
        return []
    wind, limit = np.unravel_index(miss.argmax(), miss.shape)
    return [
        f"The drift is not quite Gaussian. On the fixed base, Eq. 6-5 misses the counted time by up to "
        f"{miss.max():.3f} of the time (above {gaussian['limits'][limit]['limit']:.2%} at "
        f"{gaussian['by_wind_speed']['wind_speed'][wind]:.1f} m/s), and gives "
        f"{gaussian['unavailable_hours']:,.1f} unavailable hours a year where "
        f"{counted['unavailable_hours']:,.1f} are counted."
    ]


def _power(study: DriftStudy, wind_speed: Array) -> Array:
    rotor, curve = study.turbine.rotor, study.power_curve
    if curve is None:
        return generic_power(wind_speed, rotor.diameter, rotor.rated, study.loads.air_density)
    return np.interp(
        wind_speed, [point.wind_speed for point in curve], [point.power for point in curve], left=0
    )
