"""Design turbulence from 10-minute statistics (Larsen et al., chapter 2)."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from ...configs.studies.turbulence import FittedBins, TurbulenceStudy
from ...core.loads.wind import REFERENCE_INTENSITY, normal_turbulence
from ...core.metocean.turbulence import TurbulenceFit
from ...core.metocean.turbulence_models import iec_class, offshore_design_std
from ...reports.metocean.turbulence import turbulence_report
from ...reports.model import Result
from ...tasks.metocean.record import read_metocean
from ...tasks.metocean.turbulence import fit_turbulence, summarise_turbulence


def turbulence(study: TurbulenceStudy) -> Result:
    power_law = study.terrain == "offshore"
    if isinstance(study.data, FittedBins):
        fit = summarise_turbulence(study.data.build(), study.woehler_exponent, power_law)
        height, warnings, notes = None, (), ()
    else:
        record = read_metocean(study.data, ("wind_speed", "wind_std"), study.hub_height)
        fit = fit_turbulence(
            record.select(slice(None)),
            study.first_bin,
            study.bin_width,
            study.min_records,
            study.woehler_exponent,
            power_law,
        )
        height, warnings, notes = record.wind_height, record.warnings, record.notes
    results = _results(fit) | {"height": height}
    headline = {
        "Design intensity at 15 m/s": "at_15.design_intensity",
        "Mean intensity at 15 m/s": "at_15.mean_intensity",
        "IEC class": "iec_class",
    }
    return Result(
        results, [*warnings, *fit.warnings], headline, partial(turbulence_report, study, fit, results, notes)
    )


def _results(fit: TurbulenceFit) -> dict[str, Any]:
    bins, measured = fit.bins, fit.measurements
    speeds = bins.wind_speed
    columns = asdict(bins) | {
        "mean_std": bins.mean,
        "quantile_90": bins.quantile(0.9),
        "design_std": fit.design_std,
        "design_intensity": fit.design_std / speeds,
        "design_quantile": bins.cdf(fit.design_std),
        "larsen_std": offshore_design_std(speeds),
    }
    if measured:
        columns |= {"records": measured.counts, "measured_design_std": measured.design_std}
    reaches_15 = speeds[0] <= 15 <= speeds[-1]
    return {
        "bins": {name: values.tolist() for name, values in columns.items()},
        "iec_std": {
            name: np.asarray(normal_turbulence(speeds, level)).tolist()
            for name, level in REFERENCE_INTENSITY.items()
        },
        "iec_class": iec_class(speeds, columns["quantile_90"]),
        "at_15": {
            f"{name}_intensity": float(np.interp(15, speeds, columns[f"{name}_std"])) / 15
            if reaches_15
            else None
            for name in ("mean", "design")
        },
        "mean_curve": asdict(fit.mean_curve) if fit.mean_curve else None,
        "design_polynomial": None if fit.design_polynomial is None else fit.design_polynomial.tolist(),
        "site_turbulence": {
            "model": "table",
            "wind_speed": speeds.round(4).tolist(),
            "wind_std": fit.design_std.round(4).tolist(),
        },
    }
