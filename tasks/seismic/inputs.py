"""Ground motions and demand models: from the user's files, or made here."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...configs.seismic import (
    GroundMotions,
    ModelFile,
    ModelSource,
    MotionFile,
    SoilProperties,
    SyntheticMotions,
)
from ...core.errors import InputError
from ...core.seismic.demand import DemandModel
from ...core.seismic.motion import GroundMotion
from ...core.seismic.published import published_models
from ...core.seismic.synthetic import MotionModel, synthetic_motion
from ...formats.files.paths import data_files, one_file
from ...formats.seismic.demand_model import read_models
from ...formats.seismic.ground_motion import read_motion
from ..engine import task


@task("read ground motions", reads_files=True)
def read_records(source: GroundMotions) -> list[GroundMotion]:
    # PEER delivers velocity and displacement files beside the accelerations.
    entries = [MotionFile(file=entry) if isinstance(entry, str) else entry for entry in source.records]
    files = [
        (file, entry)
        for entry in entries
        for file in data_files(entry.file)
        if str(file) == entry.file or file.suffix.upper() not in (".VT2", ".DT2")
    ]
    if not files:
        raise InputError(f"{entries[0].file} holds no AT2 record. Name the acceleration files.")
    return [read_motion(file, entry) for file, entry in files]


@task("synthetic ground motions")
def synthetic_motions(shape: SyntheticMotions, seed: int) -> list[GroundMotion]:
    model = MotionModel(**shape.model_dump(exclude={"count"}))
    motions = (synthetic_motion(model, np.random.default_rng([seed, i])) for i in range(shape.count))
    return [replace(motion, name=f"synthetic {i + 1}") for i, motion in enumerate(motions)]


@task("read demand models", reads_files=True)
def read_model_file(source: ModelFile) -> dict[str, DemandModel]:
    return read_models(one_file(source.file))


def models_of(source: ModelSource) -> dict[str, DemandModel]:
    """By demand."""
    return read_model_file(source) if isinstance(source, ModelFile) else published_models(source)


def usable_models(
    source: ModelSource, key: str, demands: Sequence[str], fallback: ModelSource, known: Sequence[str]
) -> tuple[dict[str, DemandModel], list[str]]:
    """A model of each demand that reads only `known` quantities, and warnings. `key` names the source."""
    given = models_of(source)
    missing = [demand for demand in demands if demand not in given]
    if len(missing) == len(demands):
        raise InputError(
            f"`{key}` has models of {', '.join(given)}, but none of {' or '.join(demands)}. Choose another, "
            "or set `demand` in the study that fitted it to a table."
        )
    models = {demand: (models_of(fallback) | given)[demand] for demand in demands}
    for model in models.values():
        if unknown := sorted(model.needs.difference(known)):
            of_soil = unknown[0] in SoilProperties.model_fields
            raise InputError(
                f"`{key}`: the {model.name} model reads `{unknown[0]}`, which has no value here. "
                + (f"Give `soil.{unknown[0]}`." if of_soil else f"It may read {', '.join(known)}.")
            )
    return models, [f"`{key}` has no model of {demand}: the bundled one is used." for demand in missing]
