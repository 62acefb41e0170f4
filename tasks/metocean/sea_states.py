"""A site's record of wind and waves, and the sets of sea states that are derived from it."""

from dataclasses import replace

import numpy as np

from ...configs.loads import Loads
from ...configs.site import Site, SyntheticClimate, SyntheticMetocean
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.metocean.record import SEA_STATE, MetoceanRecord
from ...core.metocean.sets import SeaStates, lumped, scatter
from ...core.metocean.synthetic import synthetic_record
from ..engine import task
from .record import read_metocean


@task("generate a synthetic record")
def generate_record(climate: SyntheticClimate) -> MetoceanRecord:
    return synthetic_record(climate.years, climate.seed, climate.weibull_scale, climate.weibull_shape)


def site_record(site: Site, hub_height: float, loads: Loads | None = None) -> MetoceanRecord:
    """Every variable of a sea state, the wind at the hub. What `loads` switches off may be absent."""
    source = site.metocean
    if isinstance(source, SyntheticMetocean):
        return generate_record(source.synthetic)
    source = source.with_site_shear(site.shear_exponent)
    try:
        record = read_metocean(source, SEA_STATE, hub_height)
    except InputError:
        if loads is None or loads.wind == loads.waves:
            raise
        record = read_metocean(source, SEA_STATE[:2] if loads.wind else SEA_STATE[2:], hub_height)
        calm, direction = np.zeros(len(record)), record["wind_direction" if loads.wind else "wave_direction"]
        absent = {"hs": calm, "tp": calm} if loads.wind else {"wind_speed": calm}
        warnings = (
            *record.warnings,
            "Only what `loads` needs could be read, so the rotor is taken to face it.",
        )
        record = replace(
            record, wind_direction=direction, wave_direction=direction, warnings=warnings, **absent
        )
    return replace(record.select(record.hours > 0), warnings=record.warnings, notes=record.notes)


@task("bin the sea states")
def bin_sea_states(record: MetoceanRecord, operating: Array) -> dict[str, SeaStates]:
    return {"scatter": scatter(record, operating), "lumped": lumped(record)}
