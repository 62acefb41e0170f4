"""The `uncertain` block: a reliability analysis in which inputs of the study itself are random."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from ...configs.overrides import value_at, variant
from ...configs.study import Study
from ...configs.variables import RandomVariable, joint_distribution
from ...core.arrays import Array
from ...core.errors import ComputationError, InputError
from ...core.reliability.design_points import STEP
from ...core.reliability.measures import Assessment
from ...tasks.reliability.assessment import assess_limit_state

S = TypeVar("S", bound=Study)
Margins = Callable[[list[S], Mapping[str, Array]], Sequence[float] | Array]

# In standard deviations: wide enough to step over the noise of a mesh or an iterative solver.
_MODEL_STEP = 5e-3


def assess(
    study: S,
    margins: Margins[S],
    own: Mapping[str, RandomVariable] | None = None,
    *,
    second_order: bool = True,
    look_around: bool = True,
    step: float | None = None,
    start: Mapping[str, float] | None = None,
) -> Assessment:
    """FORM and SORM over the inputs in `study.uncertain` and the limit state's `own` variables.

    `margins(studies, values)` gets all the points of a gradient at once: for each a copy of the study with
    its inputs changed (the same object where they are equal), and arrays of every variable's values. It
    returns a margin for each point: 0 or less is failure, and −inf a collapse. The options are those of
    `assess_limit_state`; by default `step` allows for numerical noise if inputs of the study are random.
    """
    variables = random_variables(study, own)
    medians = joint_distribution(variables)
    centre = medians.from_standard(np.zeros((1, medians.dimension)))
    paths = [path for path in study.uncertain if path not in (own or {})]
    model = _Model(study, margins, {path: float(centre[path][0]) for path in paths})
    step = step or (_MODEL_STEP if paths else STEP)
    found = assess_limit_state(
        model, variables, second_order=second_order, look_around=look_around, step=step, start=start
    )
    warnings = [*found.warnings, *model.problems[:1]]
    if point := found.estimate.design_point:
        warnings += [
            f"`uncertain`: `{path}` has no effect on the limit state at the design point."
            for path in paths
            if point.beta_per_unit.get(path) == 0
        ]
        try:
            model.study_at(tuple(point.values[path] for path in paths))
        except InputError as error:
            warnings.append(
                f"The design point lies outside what the study accepts ({error}). The limit state was "
                "continued in a straight line past that bound: give the variable a lognormal distribution, "
                "or `lower` and `upper`."
            )
    return replace(found, warnings=tuple(warnings))


def random_variables(
    study: Study, own: Mapping[str, RandomVariable] | None = None
) -> dict[str, RandomVariable]:
    """The `own` variables and those of `uncertain`, with their means filled in.

    A key of `uncertain` that names one of `own` replaces it, but keeps its correlations.
    """
    variables, inputs = dict(own or {}), study.model_dump(mode="json")
    for path, variable in study.uncertain.items():
        try:
            value = variables[path].build().moments()[0] if path in variables else value_at(inputs, path)
        except InputError as error:
            others = f" The limit state's own variables are {', '.join(own)}." if own else ""
            raise InputError(f"`uncertain`: {error}{others}") from None
        if value is None and variable.lacks_mean():
            raise InputError(
                f"`uncertain`: the study gives `{path}` no value, so the variable needs a `mean`"
            )
        if value is not None and not isinstance(value, float):
            raise InputError(f"`uncertain`: `{path}` cannot be random, since it is not a continuous quantity")
        if path in variables and (ties := variables[path].correlation):
            variable = variable.model_copy(update={"correlation": ties | variable.correlation})
        variables[path] = variable if value is None else variable.about(value)
    return variables


@dataclass(frozen=True)
class _Sample(Generic[S]):
    """An evaluation of the model that counts with `weight` toward the margin at the point `row`."""

    row: int
    weight: float
    study: S


class _Model(Generic[S]):
    """A study's margins as a limit state that has a value wherever the search may go."""

    def __init__(self, study: S, margins: Margins[S], centre: dict[str, float]) -> None:
        self.margins, self.paths, self.centre = margins, list(centre), np.array(list(centre.values()))
        self.plain = study.model_copy(update={"uncertain": {}, "sweep": {}, "solve": None})
        self.studies: dict[tuple[float, ...], S] = {(): self.plain}
        self.problems: list[str] = []
        self.started = False
        try:
            self.study_at(tuple(centre.values()))
        except InputError as error:
            raise InputError(f"`uncertain`: with each variable at its median, {error}") from None
        for index, path in enumerate(self.paths):
            self._require_free(index, path)

    def _require_free(self, index: int, path: str) -> None:
        """An input that the schema pins, as one depth must equal another, has no gradient to follow."""
        refusal = None
        for sign in (1, -1):
            moved = self.centre.copy()
            moved[index] += sign * 1e-4 * (abs(moved[index]) or 1.0)
            try:
                self.study_at(tuple(moved.tolist()))
                return
            except InputError as error:
                refusal = error
        raise InputError(f"`uncertain`: `{path}` cannot be random, since it cannot move alone: {refusal}")

    def study_at(self, inputs: tuple[float, ...]) -> S:
        if inputs not in self.studies:
            self.studies[inputs] = variant(self.plain, dict(zip(self.paths, inputs, strict=True)))
        return self.studies[inputs]

    def __call__(self, values: Mapping[str, Array]) -> Array:
        count = len(next(iter(values.values()), [0]))
        points = np.array([values[path] for path in self.paths]).reshape(-1, count).T
        samples = [sample for row, point in enumerate(points) for sample in self._samples(row, point)]
        rows = np.array([sample.row for sample in samples])
        found = self._evaluate([sample.study for sample in samples], {k: v[rows] for k, v in values.items()})
        weights = np.array([sample.weight for sample in samples])
        # A collapse on the way to a point is a collapse at it.
        return np.bincount(rows, np.where(np.isinf(found), found, weights * found), count)

    def _samples(self, row: int, point: Array) -> list[_Sample[S]]:
        """The point itself; or, past a bound of the schema, two inside it to extrapolate from."""

        def study_on_the_way(share: float) -> S | None:
            inputs = point if share == 1 else self.centre + share * (point - self.centre)
            try:
                return self.study_at(tuple(inputs.tolist()))
            except InputError:
                return None

        if study := study_on_the_way(1.0):
            return [_Sample(row, 1.0, study)]
        edge = 0.0
        for halving in range(1, 31):
            edge += 0.5**halving * (study_on_the_way(edge + 0.5**halving) is not None)
        back = min(1 - edge, edge)
        if (outer := study_on_the_way(edge)) and (inner := study_on_the_way(edge - back)) and back:
            return [_Sample(row, 1 + (1 - edge) / back, outer), _Sample(row, -(1 - edge) / back, inner)]
        return [_Sample(row, np.nan, self.plain)]

    def _evaluate(self, studies: list[S], values: Mapping[str, Array]) -> Array:
        """A point at which the model fails has no margin; but a failure at the start is the study's own."""
        try:
            found = np.asarray(self.margins(studies, values), dtype=float)
        except (ComputationError, InputError) as error:
            if not self.started:
                raise
            if len(studies) == 1:
                self.problems.append(f"The model had no answer at some points that the search tried: {error}")
                return np.array([np.nan])
            singly = [
                ([study], {k: v[[row]] for k, v in values.items()}) for row, study in enumerate(studies)
            ]
            return np.concatenate([self._evaluate(*point) for point in singly])
        self.started = True
        return found
