"""The file of fitted demand models: JSON that `demand-model` writes and later studies read."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...configs.base import Block
from ...configs.validation import validate
from ...core.errors import InputError
from ...core.seismic.demand import DemandModel
from ...core.seismic.regression import Posterior
from ..files.text import read_text

MODEL_FILE = "demand-model.json"
_FORMAT, _VERSION = "mudline-demand-model", 1
_MAX_BYTES = 2**22


class _Parameter(Block):
    mean: float
    std: float = Field(gt=0)


class _Term(_Parameter):
    formula: str = Field(max_length=2000)


class _Model(Block):
    corrects_simple: bool
    terms: dict[str, _Term] = Field(min_length=1, max_length=100)
    sigma: _Parameter
    correlation: list[list[float]]
    ranges: dict[str, tuple[float, float]] = Field({})

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = len(self.terms) + 1
        if [len(row) for row in self.correlation] != [size] * size:
            raise ValueError(f"`correlation` should have {size} rows and columns: the terms, then sigma")
        matrix = np.array(self.correlation)
        regular = np.allclose(matrix, matrix.T) and np.allclose(matrix.diagonal(), 1)
        if not regular or np.linalg.eigvalsh(matrix)[0] <= 0:
            raise ValueError(
                "`correlation` should be symmetric and positive definite, with a diagonal of ones"
            )
        if self.sigma.mean <= 0:
            raise ValueError("the mean of `sigma` should be above zero")
        return self

    def build(self, name: str) -> DemandModel:
        mean, std = np.array([(each.mean, each.std) for each in (*self.terms.values(), self.sigma)]).T
        posterior = Posterior(mean, np.array(self.correlation) * np.outer(std, std))
        terms = {name: term.formula for name, term in self.terms.items()}
        return DemandModel(name, terms, posterior, self.corrects_simple, self.ranges)


class _File(Block):
    format: str
    version: Literal[1]
    models: dict[str, _Model] = Field(min_length=1)


def models_text(models: Mapping[str, DemandModel]) -> str:
    """The file's content, for models by demand."""
    described = {}
    for demand, model in models.items():
        posterior = model.posterior
        *thetas, sigma = posterior.moments()
        described[demand] = {
            "corrects_simple": model.corrects_simple,
            "terms": {
                name: {"formula": formula, **theta}
                for (name, formula), theta in zip(model.terms.items(), thetas, strict=True)
            },
            "sigma": sigma,
            "correlation": posterior.correlation.tolist(),
            "ranges": model.ranges,
        }
    return json.dumps({"format": _FORMAT, "version": _VERSION, "models": described}, indent=1) + "\n"


def read_models(path: Path) -> dict[str, DemandModel]:
    """The file's models by demand."""
    text = read_text(path, _MAX_BYTES)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or data.get("format") != _FORMAT:
        raise InputError(
            f"{path} is not a demand model. Use the {MODEL_FILE} that a demand-model study wrote."
        )
    if data.get("version") != _VERSION:
        raise InputError(
            f"{path} has version {str(data.get('version'))[:20]} of the format, and this Mudline reads "
            f"version {_VERSION}. Upgrade Mudline, or fit the model again."
        )
    try:
        content = validate(_File, data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return {demand: model.build("fitted") for demand, model in content.models.items()}
