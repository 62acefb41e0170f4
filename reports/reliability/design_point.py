"""Any report's section on a design point: what drives failure, and the partial safety factors."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from ...core.reliability.estimates import DesignPoint
from ...core.reliability.measures import Assessment
from ..frame.numbers import show
from ..model import Labelled, Plot, Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MOST_BARS = 12


def reliability_phrase(assessment: Assessment) -> str:
    """Such as "β = 3.84 (probability of failure 6.25e-5)", or what stands for it when there is no β."""
    estimate = assessment.estimate
    if estimate.outcome == "estimated":
        return f"β = {estimate.beta:.2f} (probability of failure {show(estimate.pf, 3)})"
    return "no failure found" if estimate.outcome == "impossible" else "failure is certain"


def design_point_section(
    assessment: Assessment,
    title: str = "Design point and partial safety factors",
    name: str = "design_point",
    labels: Mapping[str, str] | None = None,
) -> Section:
    """`name` is that of its CSV files, and `labels` are the variables' names for the reader."""
    shown = {key: (labels or {}).get(key, key) for key in assessment.variables}
    variables = assessment.variables.values()
    inputs = Table(
        f"{name}_variables",
        {
            "Variable": list(shown.values()),
            "Distribution": [
                variable.distribution if variable.std != 0 else "fixed" for variable in variables
            ],
            "Mean": [variable.mean for variable in variables],
            "Standard deviation": [variable.std for variable in variables],
            "Change of β per unit of each parameter": [
                ", ".join(f"{key} {show(rate, 3)}" for key, rate in variable.sensitivity.items()) or None
                for variable in variables
            ],
        },
        "The random variables, and the sensitivity of FORM's β to their parameters.",
    )
    if (point := assessment.estimate.design_point) is None:
        return Section(title, [f"There is no design point: {reliability_phrase(assessment)}.", inputs])
    order = sorted(shown, key=lambda key: -abs(point.gamma[key]))
    factors = assessment.partial_factors
    table = Table(
        name,
        {
            "Variable": [shown[key] for key in order],
            "Acts as": [_role(point.gamma[key]) for key in order],
            "Importance α²": [round(point.gamma[key] ** 2, 4) for key in order],
            "Design value": [point.values[key] for key in order],
            "Characteristic value": [assessment.variables[key].characteristic for key in order],
            "Which is": [assessment.variables[key].characteristic_basis for key in order],
            "Partial factor": [factors[key] for key in order],
        },
        "A partial factor is design over characteristic value for a load, and the inverse for a resistance "
        f"(Peeringa & Bedon, chapter 7). These factors belong to this design's β of {point.beta:.2f}, not "
        "to a target.",
    )
    bars = [(shown[key], point.gamma[key]) for key in order[:_MOST_BARS]]
    caption = "Each variable's share of the variance of the limit state at the design point."
    plot = Plot(caption, partial(_draw_importance, bars), height=0.9 + 0.3 * len(bars))
    return Section(title, [_summary(assessment, point, shown[order[0]], order[0]), plot, table, inputs])


def design_point_arrays(assessment: Assessment) -> dict[str, Labelled]:
    """For results.zarr, along the dimension `variable`."""
    estimate, names = assessment.estimate, list(assessment.variables)
    arrays = {"pf": Labelled((), estimate.pf, "1"), "beta": Labelled((), estimate.beta, "1")}
    if point := estimate.design_point:
        arrays["variable"] = Labelled("variable", names)
        arrays["design_point"] = Labelled(
            "variable", [point.values[name] for name in names], "that of the variable"
        )
        arrays["importance"] = Labelled("variable", [point.gamma[name] ** 2 for name in names], "1")
    return arrays


def _summary(assessment: Assessment, point: DesignPoint, label: str, key: str) -> str:
    second = assessment.results()["beta_sorm"]
    curved = "" if second is None else f" ({second:.3f} by SORM, which allows for the surface's curvature)"
    return (
        "The design point is the likeliest combination of values on the verge of failure. FORM puts it at "
        f"β = {point.beta:.3f}{curved}. {label} matters most, with {point.importance[key]:.0%} of the "
        "variance."
    )


def _role(gamma: float) -> str:
    return "load" if gamma > 0 else "resistance" if gamma < 0 else "no effect"


def _draw_importance(bars: list[tuple[str, float]], figure: "Figure") -> None:
    axes = figure.subplots()
    for role, colour in (("resistance", "C0"), ("load", "C1")):
        if rows := [row for row, (_, gamma) in enumerate(bars) if _role(gamma) == role]:
            drawn = axes.barh(rows, [bars[row][1] ** 2 for row in rows], 0.65, color=colour, label=role)
            axes.bar_label(drawn, fmt="%.3f", padding=3)
    axes.set_yticks(range(len(bars)), [label for label, _ in bars])
    axes.set(xlabel="Importance factor α²", xlim=(0, 1.12 * bars[0][1] ** 2), ylim=(len(bars) - 0.5, -0.5))
    axes.grid(False, axis="y")
    figure.legend(loc="outside right upper")
