"""A random variable, as every study spells it."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from ..core.errors import InputError
from ..core.expressions import Expression
from ..core.reliability.distributions import Distribution
from ..core.reliability.families import check_parameter_names, distribution
from ..core.reliability.joint import Conditional, JointDistribution
from .base import Block
from .validation import suggestion


def _number_or_expression(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("should be a number, or an expression in quotes")
    try:
        number = float(value)
    except OverflowError:
        number = float("inf")
    except ValueError:
        expression = Expression(str(value))
        if expression.names:
            return value
        number = float(expression({}))
    if not abs(number) < float("inf"):
        raise ValueError("should be a finite number")
    return number


def _formula(value: Any) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = repr(value)
    return Expression(value).text if isinstance(value, str) else value


Formula = Annotated[str, BeforeValidator(_formula)]
"""The text of an expression, whose syntax has been checked."""
Parameter = Annotated[float | str, BeforeValidator(_number_or_expression)]
_PARAMETERS = (
    "mean",
    "std",
    "cov",
    "location",
    "scale",
    "shape",
    "exponent",
    "log_mean",
    "log_std",
    "lower",
    "upper",
)


class RandomVariable(Block):
    """A distribution by its mean and spread, or by its native parameters, in the unit of the variable.

    A parameter may be an expression of other variables, which makes the variable conditional on them.
    """

    distribution: str = Field(
        default="normal",
        title="Distribution",
        description="normal, lognormal, gumbel (largest values), weibull, gev, uniform, exponential, "
        "exponentiated-weibull, or the name of a continuous distribution of scipy.stats.",
    )
    mean: Parameter | None = Field(
        default=None,
        title="Mean",
        description="Of the variable itself, also for a lognormal. In `uncertain` it defaults to the "
        "study's own value.",
    )
    std: Parameter | None = Field(
        default=None, title="Standard deviation", description="0 fixes the variable."
    )
    cov: Parameter | None = Field(
        default=None, title="Coefficient of variation", description="In place of `std`."
    )
    location: Parameter | None = Field(
        default=None,
        title="Location",
        description="Of a gumbel or gev; where a weibull, lognormal or exponential starts.",
    )
    scale: Parameter | None = Field(
        default=None, title="Scale", description="Of a gumbel, gev, weibull or exponential."
    )
    shape: Parameter | None = Field(
        default=None,
        title="Shape",
        description="Of a weibull, or of a gev, where a positive shape is a heavy tail.",
    )
    exponent: Parameter | None = Field(default=None, title="Exponent of an exponentiated-weibull")
    log_mean: Parameter | None = Field(default=None, title="Mean of the natural logarithm of a lognormal")
    log_std: Parameter | None = Field(
        default=None, title="Standard deviation of the natural logarithm of a lognormal"
    )
    lower: Parameter | None = Field(
        default=None,
        title="Lower bound",
        description="The ends of a uniform, or of a beta given by moments. Any other distribution is "
        "truncated at its bounds; its other parameters are those before truncation.",
    )
    upper: Parameter | None = Field(default=None, title="Upper bound")
    parameters: dict[str, Parameter] = Field(
        default={},
        title="Parameters of a scipy distribution",
        description="By scipy's names, as in {a: 2, scale: 3}.",
    )
    correlation: dict[str, Annotated[float, Field(gt=-1, lt=1)]] = Field(
        default={},
        title="Correlation with other variables, by name",
        description="Pearson's coefficient; give each pair once.",
    )
    characteristic: float | None = Field(
        default=None, title="Characteristic value", description="What the partial safety factor refers to."
    )
    characteristic_quantile: float | None = Field(
        default=None,
        gt=0,
        lt=1,
        title="Characteristic value, as a probability of not being exceeded",
        description="In place of `characteristic`. With neither, the factor refers to the mean.",
    )

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        if self.characteristic is not None and self.characteristic_quantile is not None:
            raise ValueError("give `characteristic` or `characteristic_quantile`, not both")
        if twice := [
            name for name in _PARAMETERS if name in self.parameters and getattr(self, name) is not None
        ]:
            raise ValueError(f"`{twice[0]}` is given twice; remove it from `parameters`")
        given = self.given()
        if self.lacks_mean():
            check_parameter_names(self.distribution, [*given, "mean"])
            if any(isinstance(spread := given.get(name), float) and spread < 0 for name in ("std", "cov")):
                raise ValueError("`std` and `cov` must not be negative")
        elif self.depends_on():
            check_parameter_names(self.distribution, given)
        else:
            self.build()
        return self

    def lacks_mean(self) -> bool:
        """Whether it is given by moments, with the mean left to the study."""
        given = self.given().keys()
        by_moments = given & {"std", "cov"} or (self.distribution == "exponential" and "scale" not in given)
        return bool(by_moments) and "mean" not in given

    def depends_on(self) -> frozenset[str]:
        """The names that its parameters read."""
        texts = (value for value in self.given().values() if isinstance(value, str))
        return frozenset(name for text in texts for name in Expression(text).names)

    def about(self, mean: float) -> Self:
        """A copy with this mean, if it lacks one."""
        return self.model_copy(update={"mean": float(mean)}) if self.lacks_mean() else self

    def with_parameter(self, name: str, value: float | str) -> Self:
        """A copy with one of its given parameters changed."""
        change = {"parameters": self.parameters | {name: value}} if name in self.parameters else {name: value}
        return self.model_copy(update=change)

    def build(self, values: Mapping[str, Any] | None = None) -> Distribution:
        """The distribution, given the `values` of whatever its parameters read."""
        parameters = {
            name: Expression(value)(values or {})[()] if isinstance(value, str) else value
            for name, value in self.given().items()
        }
        return distribution(self.distribution, **parameters)

    def given(self) -> dict[str, float | str]:
        """The parameters of the distribution that were given, by name."""
        named = {name: value for name in _PARAMETERS if (value := getattr(self, name)) is not None}
        return named | self.parameters

    def within(
        self, variables: Mapping[str, Any], constants: Mapping[str, float]
    ) -> Distribution | Conditional:
        """The distribution among other `variables`: conditional on those that its parameters read."""
        for value in self.given().values():
            if isinstance(value, str):
                Expression(value).check_names([*variables, *constants])
        if parents := tuple(sorted(self.depends_on() & variables.keys())):
            return Conditional(parents, lambda values: self.build({**constants, **values}))
        return self.build(constants)


def joint_distribution(
    variables: Mapping[str, RandomVariable], constants: Mapping[str, float] | None = None
) -> JointDistribution:
    """The variables together. Raises `InputError`, naming the variable, if they do not fit each other."""
    built: dict[str, Distribution | Conditional] = {}
    pairs: dict[tuple[str, str], float] = {}
    for name, variable in variables.items():
        try:
            built[name] = variable.within(variables, constants or {})
            for other, coefficient in variable.correlation.items():
                if other == name or other not in variables:
                    others = suggestion(other, variables.keys() - {name})
                    raise InputError(f"`correlation` names `{other}`, which is no other variable. {others}")
                if pairs.get((other, name), coefficient) != coefficient:
                    raise InputError(f"its correlation with `{other}` has another value there; give it once")
                pairs[name, other] = coefficient
        except InputError as error:
            raise InputError(f"the variable `{name}`: {error}") from None
    return JointDistribution(built, pairs)


def number_is_fixed(given: Any) -> Any:
    is_number = isinstance(given, int | float | str) and not isinstance(given, bool)
    return {"mean": given, "std": 0} if is_number else given
