"""What a contour study found: its results, key figures and warnings."""

from dataclasses import dataclass
from typing import Any

from ...configs.studies.contour import ContourStudy, ResponseTable, Simulation
from ...core.arrays import Array
from ...core.extremes.design_load import DesignLoad, crossings
from ...core.extremes.fit_quality import FitQuality
from ...core.extremes.joint import JointModel
from ...core.extremes.joint_fit import JointFit
from ...core.extremes.surfaces import LoadSurface, TableSurface
from ...core.metocean.record import MetoceanRecord
from ...core.reliability.estimates import reliability_index
from ..frame.numbers import quantity

NAMES = {"wind_speed": "wind speed", "hs": "Hs", "tp": "Tp", "tz": "Tz"}
UNITS = {"wind_speed": "m/s", "hs": "m", "tp": "s", "tz": "s"}
_LOADS = {
    "with_scatter": "Load with scatter",
    "integration": "Load by integration",
    "contour": "On the contour",
}


@dataclass(frozen=True)
class Fitted:
    record: MetoceanRecord
    fit: JointFit
    quality: FitQuality


@dataclass(frozen=True)
class Findings:
    model: JointModel
    state_hours: float
    probability: float
    contours: dict[str, Array]
    fitted: Fitted | None
    load: LoadSurface | None
    design: DesignLoad | None

    @property
    def windy(self) -> bool:
        return "wind_speed" in self.model.variables

    @property
    def unit(self) -> str:
        return self.load.unit if self.load else ""

    def amount(self, value: float) -> str:
        """A load with its unit."""
        return quantity(value, self.unit, 4)

    @property
    def load_label(self) -> str:
        return f"Load ({self.unit})" if self.unit else "Load"


def label(name: str) -> str:
    return f"{NAMES[name]} ({UNITS[name]})"


def contour_results(study: ContourStudy, found: Findings) -> dict[str, Any]:
    variables, windy = found.model.variables, found.windy

    def by_name(values: Array) -> dict[str, float]:
        return dict(zip(variables, values.tolist(), strict=True))

    def by_state(probability: Array) -> dict[str, float]:
        states = {"operating": float(probability[0]), "parked": float(probability[1])} if windy else {}
        return {"total": float(probability.sum()), **states}

    maxima = {
        name.replace("-", "_"): {"max": by_name(line.max(axis=1))} for name, line in found.contours.items()
    }
    results: dict[str, Any] = {
        "beta": reliability_index(found.probability),
        "probability": found.probability,
        "state_hours": found.state_hours,
        **maxima[study.method.replace("-", "_")],
        "contours": maxima,
        "model": {
            law.variable: {"distribution": law.family, **law.parameters}
            for law in (found.model.first, found.model.second)
        },
    }
    if windy:
        points = crossings(found.contours[study.method], variables.index("wind_speed"), study.cut_out_speed())
        results["at_cut_out"] = by_name(points.max(axis=1)) if points.size else dict.fromkeys(variables)
    if found.fitted:
        quality = found.fitted.quality
        results["fit"] = {
            "rows": len(found.fitted.record),
            "years": quality.years,
            "tail_error": by_name(quality.tail_error),
            "outside": quality.outside,
            "expected_outside": quality.expected_outside,
        }
    if design := found.design:
        results["design_load"] = {
            "contour": design.contour,
            "integration": design.integration,
            "point": by_name(design.point),
        }
        if found.load and found.load.with_scatter:
            results["design_load"]["with_scatter"] = found.load.with_scatter
        results["failure_probability"] = {
            "contour": by_state(design.contour_probability),
            "integration": by_state(design.integration_probability),
        }
    return results


def contour_headline(found: Findings, results: dict[str, Any]) -> dict[str, str]:
    unit = f" ({found.unit})" if found.unit else ""
    loads = {
        text + unit: f"design_load.{key}"
        for key, text in _LOADS.items()
        if key in results.get("design_load", ())
    }
    largest = {f"Largest {label(name)}": f"max.{name}" for name in sorted(found.model.variables)}
    return loads | largest | {"β of a sea state": "beta"}


def contour_warnings(study: ContourStudy, found: Findings) -> list[str]:
    warnings = [*found.fitted.fit.warnings, *found.fitted.quality.warnings] if found.fitted else []
    if found.load and found.design:
        warnings += [*found.load.warnings, *_design_warnings(study, found, found.load, found.design)]
    return warnings


def _design_warnings(
    study: ContourStudy, found: Findings, load: LoadSurface, design: DesignLoad
) -> list[str]:
    warnings = []
    if not design.converged:
        warnings.append("The response is too rough for full integration to reach its tolerance.")
    if load.with_scatter and load.with_scatter > 1.05 * design.integration:
        warnings.append(
            "The contour and full integration leave out the scatter of maxima between like sea states, so "
            "they are too low here. `design_load.with_scatter` is "
            f"{load.with_scatter / design.integration - 1:.0%} higher; its Gumbel tail errs high where pitch "
            "caps the thrust, and less so with a longer `duration`."
        )
    elif (ratio := design.contour_probability.sum() / found.probability) > 1.25:
        warnings.append(
            f"The contour's load is exceeded {ratio:.2g} times as often as the return period allows. "
            "Design for the load by full integration."
        )
    if isinstance(surface := load.surface, TableSurface) and isinstance(study.response, ResponseTable):
        axes, highest = (surface.first, surface.second), found.contours[study.method].max(axis=1)
        warnings += [
            f"The response table covers {name} from {axis[0]:g} to {axis[-1]:g}, and is extrapolated "
            f"linearly beyond. The contour reaches {top:.3g}, and its load lies at {at:.3g}."
            for name, axis, at, top in zip(found.model.variables, axes, design.point, highest, strict=True)
            if top > axis[-1] or at < axis[0]
        ]
    return warnings


def simulation_note(
    study: ContourStudy, plan: Simulation, variables: tuple[str, str], z: float, duration: float, grid: Array
) -> str:
    derived = f"wind speed {plan.wind_speed}" if "tp" in variables else f"Tp = {plan.tp}"
    return (
        f"The load is the resultant {plan.load} at z = {z:g} m: the {plan.fractile:.0%} fractile of the "
        f"maxima of {plan.seeds} simulations of {duration / 60:g} minutes, with {derived} and "
        f"{study.site.turbulence.describe()}, interpolated between {len(grid)} × {len(grid[0])} sea states."
    )
