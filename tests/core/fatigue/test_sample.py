from dataclasses import replace

import numpy as np
import pytest

from mudline.configs.studies.fatigue import FatigueStudy
from mudline.core.fatigue.cycles import spectral_cycles
from mudline.core.fatigue.histograms import RANGES
from mudline.core.fatigue.sample import SAMPLE_SIZE, weighted_sample
from mudline.core.loads.moments import moment_tables
from mudline.core.metocean.sets import SeaStates
from mudline.core.metocean.synthetic import synthetic_record
from mudline.flows.fatigue.stages import fatigue_model
from mudline.formats.metocean.reader import read_record

FARM = {"neighbours": [[-960, 0], [0, 1440], [900, -900]], "turbulence": 0.1}


@pytest.mark.parametrize(("site", "seas"), [({}, {}), (FARM, {"two_spectra": True, "spreading": 4})])
def test_a_sample_does_the_damage_of_every_row_at_each_height_and_bearing(shared, site, seas):
    metocean = {"file": str(shared / "data/hindcast/NORA_test.txt.gz")}
    site = {"water_depth": 35, "metocean": metocean, **site}
    study = FatigueStudy.model_validate({"turbine": "iea-15mw", "site": site, "seas": seas})
    model = fatigue_model(study, *study.installation)
    model = replace(model, sections=model.sections[[0, 2, 3, 5, 7, 9, 11]])
    record = read_record(study.site.metocean, hub_height=150)
    tables = moment_tables(model.loads, model.wind_std, model.sections, strongest_std=model.strongest_std)
    sample = weighted_sample(model, tables, record, "low-moment")
    assert len(sample) == pytest.approx(SAMPLE_SIZE, abs=5)
    assert sample.hours.min() > 0
    assert sample.years == pytest.approx(record.years)

    whole, sampled = (
        spectral_cycles(model, tables, SeaStates("", rows), "low-moment") for rows in (record, sample)
    )
    curves = RANGES[:, None] ** np.array([3, 5])
    assert sampled.by_height @ curves == pytest.approx(whole.by_height @ curves, rel=2e-3)


def test_a_record_of_one_calm_state_keeps_its_time():
    study = FatigueStudy.model_validate(
        {"turbine": "nrel-5mw", "site": {"water_depth": 20}, "loads": {"wind": False}}
    )
    record = synthetic_record(years=1)
    calm = replace(record, hs=0 * record["hs"], wind_speed=0 * record["hs"], wind_direction=0 * record["hs"])
    model = fatigue_model(study, *study.installation)
    sample = weighted_sample(
        model, moment_tables(model.loads, model.wind_std, model.sections), calm, "dirlik", 100
    )
    assert sample.hours == pytest.approx(np.full(100, record.hours.sum() / 100), rel=1e-3)
