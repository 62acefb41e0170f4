"""`study: reliability`: the probability that a limit state, given as an expression, fails."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, field_validator, model_validator

from ...core.errors import InputError
from ...core.expressions import Expression, is_name
from ..base import Block
from ..plausible import TARGET_BETA
from ..study import Study
from ..validation import suggestion
from ..variables import Formula, RandomVariable, joint_distribution

Method = Literal["auto", "form", "sorm", "monte_carlo", "importance_sampling", "subset_simulation"]
_MOST_VARIABLES = 1000


def _name(text: str) -> str:
    if not is_name(text):
        raise ValueError(
            "an expression could not use this name; use letters, digits and _, and start with a letter"
        )
    return text


Name = Annotated[str, AfterValidator(_name)]
Parts = Annotated[
    Annotated[dict[str, Formula], Tag("named")] | Annotated[list[Formula], Tag("listed")],
    Discriminator(lambda value: "named" if isinstance(value, dict) else "listed"),
]


class System(Block):
    """Limit states that fail together. Inside a part, `min` is a series and `max` a parallel system."""

    series: Parts | None = Field(
        default=None, title="Parts of which any may fail", description="A list, or by name."
    )
    parallel: Parts | None = Field(
        default=None, title="Parts of which all must fail", description="A list, or by name."
    )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.series is None) == (self.parallel is None) or not 1 <= len(self.parts) <= 100:
            raise ValueError("give either `series` or `parallel`, with 1 to 100 parts")
        return self

    @property
    def parts(self) -> dict[str, str]:
        parts = self.series or self.parallel or {}
        return parts if isinstance(parts, dict) else {str(index): part for index, part in enumerate(parts)}


LimitStateOrSystem = Annotated[
    Annotated[Formula, Tag("expression")] | Annotated[System, Tag("system")],
    Discriminator(lambda value: "system" if isinstance(value, dict | System) else "expression"),
]


class Settings(Block):
    """What a method may spend, and what it aims for."""

    cov: float | None = Field(
        default=None,
        ge=1e-4,
        le=0.5,
        title="Coefficient of variation at which sampling stops",
        description="By default 0.005 to 0.02 for auto, 0.03 for subset simulation, and otherwise 0.01.",
    )
    max_calls: int | None = Field(
        default=None,
        ge=1000,
        le=10**9,
        title="Calls of the limit state that sampling may spend",
        description="A limit for Monte Carlo and importance sampling, and a guide for the others.",
    )
    starts: int | None = Field(
        default=None,
        ge=1,
        le=200,
        title="Starting points of FORM",
        description="By default the medians; and up to 20 points around them for importance sampling, or "
        "where the limit state has branches (min, max, where, abs).",
    )


class Problem(Block):
    """What the probability depends on, with the `uncertain` block worked in."""

    variables: dict[str, RandomVariable]
    constants: dict[str, float]
    limit_state: str | System

    @property
    def texts(self) -> list[str]:
        """The limit state's expression, or those of its parts."""
        return [self.limit_state] if isinstance(self.limit_state, str) else [*self.limit_state.parts.values()]


class ReliabilityStudy(Study):
    study: Literal["reliability"] = "reliability"
    variables: dict[Name, RandomVariable] = Field(
        title="Random variables, by name", max_length=_MOST_VARIABLES
    )
    constants: dict[Name, float] = Field(
        default={},
        title="Constants, by name",
        description="For use in the limit state and in the variables' parameters, and to sweep or solve for.",
        max_length=_MOST_VARIABLES,
    )
    limit_state: LimitStateOrSystem = Field(
        title="Limit state", description="An expression that is 0 or less at failure, or a system of them."
    )
    method: Method = Field(
        default="auto", title="Method", description="auto checks FORM by sampling, and moves on if it fails."
    )
    settings: Settings = Field(default=Settings(), title="Settings of the method")
    target_beta: Annotated[float | None, TARGET_BETA] = Field(
        default=None, ge=-10, le=30, title="Target reliability index"
    )

    @field_validator("method", mode="before")
    @classmethod
    def _any_spelling(cls, value: Any) -> Any:
        name = value.lower().replace("-", "_").replace(" ", "_") if isinstance(value, str) else value
        return "subset_simulation" if name == "subset" else name

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if twice := self.variables.keys() & self.constants.keys():
            raise ValueError(f"`{min(twice)}` is both a variable and a constant: keep one")
        problem = self.problem()
        for text in problem.texts:
            try:
                Expression(text).check_names([*self.variables, *self.constants])
            except InputError as error:
                raise ValueError(f"`limit_state`: {error}") from None
            if Expression(text).is_condition:
                raise ValueError(
                    "`limit_state` is a margin, not a condition: for failure when a <= b, write a - b"
                )
        joint_distribution(problem.variables, problem.constants)
        return self

    def has_limit_state(self) -> bool:
        return True

    def problem(self) -> Problem:
        """Uncertain constants and parameters become variables: `variables.x.mean` as `x_mean`."""
        variables, constants = dict(self.variables), dict(self.constants)
        for path, variable in self.uncertain.items():
            block, _, rest = path.partition(".")
            owner, _, key = rest.partition(".")
            key = key.removeprefix("parameters.")
            if block == "constants" and rest in constants:
                variables[rest] = variable.about(constants.pop(rest))
            elif block == "variables" and isinstance(value := self._parameter(owner, key), float):
                if (name := f"{owner}_{key}") in variables or name in constants:
                    raise InputError(
                        f"`uncertain`: `{path}` would be called `{name}`, which is taken: rename that"
                    )
                variables[name], variables[owner] = (
                    variable.about(value),
                    variables[owner].with_parameter(key, name),
                )
            else:
                paths = [f"constants.{name}" for name in self.constants]
                paths += [
                    f"variables.{name}.{key}" for name, each in self.variables.items() for key in each.given()
                ]
                raise InputError(
                    f"`uncertain`: `{path}` is no constant or numeric parameter. {suggestion(path, paths)}"
                )
        return Problem.model_construct(variables=variables, constants=constants, limit_state=self.limit_state)

    def _parameter(self, owner: str, key: str) -> float | str | None:
        return self.variables[owner].given().get(key) if owner in self.variables else None
