"""The fits of `study: turbulence`."""

import numpy as np

from ...core.metocean.record import MetoceanRecord
from ...core.metocean.turbulence import TurbulenceFit, WeibullBins, fit_bins, summarise
from ..engine import task


@task("fit turbulence")
def fit_turbulence(
    record: MetoceanRecord,
    first_bin: float,
    width: float,
    min_records: int,
    woehler_exponent: float,
    power_law: bool,
) -> TurbulenceFit:
    bins, measured, warnings = fit_bins(
        record["wind_speed"], record["wind_std"], first_bin, width, min_records, woehler_exponent
    )
    minutes = 60 * float(np.median(record.hours))
    if record.time is not None and abs(minutes - 10) > 0.5:
        warnings += (f"The records are {minutes:.3g} minutes apart, but are taken as 10-minute statistics.",)
    return summarise(bins, woehler_exponent, power_law, measured, warnings)


@task("design turbulence")
def summarise_turbulence(bins: WeibullBins, woehler_exponent: float, power_law: bool) -> TurbulenceFit:
    return summarise(bins, woehler_exponent, power_law)
