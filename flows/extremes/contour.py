"""Environmental contours of a site, and the design load on them and by full integration."""

from functools import partial
from typing import Any

import numpy as np

from ...configs.site import SyntheticMetocean
from ...configs.studies.contour import FITTED_PAIRS, ContourStudy, ResponseTable, SimulatedResponse
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.expressions import Expression
from ...core.extremes.design_load import DesignLoad, crossings
from ...core.extremes.surfaces import ExpressionSurface, LoadSurface, TableSurface
from ...core.metocean.record import HOURS_PER_YEAR, MetoceanRecord
from ...core.reliability.estimates import reliability_index
from ...reports.extremes.contour import Findings, Fitted, contour_report, label
from ...reports.model import Result
from ...tasks.extremes.contour import draw_contours, find_design_load, fit_model, judge_fit, read_surface
from ...tasks.metocean.record import read_metocean
from ...tasks.metocean.sea_states import generate_record

_LARGEST_PROBABILITY = 0.1


def contour(study: ContourStudy) -> Result:
    if study.model and isinstance(study.site.metocean, SyntheticMetocean):
        model, hours, fitted, warnings = study.model.build(), study.model.state_hours, None, []
        load = _given_load(study, model.variables)
        probability = _probability(study, hours)
    else:
        record, variables, warnings = _record(study)
        load = _given_load(study, variables)
        hours = study.fit.state_hours or float(np.median(record.hours))
        probability = _probability(study, hours)
        data = np.array([record[name] for name in variables])
        fit = fit_model(variables, data, record.hours, study.fit.family)
        model, quality = fit.model, judge_fit(fit.model, data, record.hours, probability, study.return_period)
        fitted = Fitted(record, fit, quality)
        warnings += [*fit.warnings, *quality.warnings]

    contours = draw_contours(model, probability)
    if isinstance(study.response, SimulatedResponse) and study.turbine:
        from .contour_surface import simulated_surface  # only this response needs the load model

        points = np.hstack(list(contours.values()))
        load = simulated_surface(study, study.turbine, study.response.simulate, model, points, hours)
    design = None
    if load:
        design = find_design_load(
            model, load.surface, contours[study.method], probability, study.cut_out_speed()
        )

    found = Findings(model, hours, probability, contours, fitted, load, design)
    results = _results(study, found)
    headline = {f"Largest {label(name)}": f"max.{name}" for name in sorted(model.variables)} | {"β": "beta"}
    if load and design:
        warnings += [*load.warnings, *_design_warnings(study, found, load, design)]
        methods = {
            "with_scatter": "Load with scatter",
            "integration": "Load by integration",
            "contour": "On the contour",
        }
        headline = {
            text: f"design_load.{key}" for key, text in methods.items() if key in results["design_load"]
        } | headline
    return Result(results, warnings, headline, partial(contour_report, study, found, results))


def _probability(study: ContourStudy, hours: float) -> float:
    probability = hours / (study.return_period * HOURS_PER_YEAR)
    if probability > _LARGEST_PROBABILITY:
        raise InputError(
            f"`return_period` should span at least ten sea states of {hours:g} h. It is in years."
        )
    return probability


def _record(study: ContourStudy) -> tuple[MetoceanRecord, tuple[str, str], list[str]]:
    """The record to fit, and the first pair of variables that both it and the response have."""
    source, used = (
        study.site.metocean,
        Expression(study.response).names if isinstance(study.response, str) else set(),
    )
    pairs = [pair for pair in FITTED_PAIRS if study.fit.variables in (None, list(pair))]
    pairs = [pair for pair in pairs if used - {"pi", "e"} <= set(pair)] or pairs
    if isinstance(source, SyntheticMetocean):
        if "tz" in pairs[0]:
            raise InputError("The synthetic record has no tz: use tp, or give `site.metocean.file`.")
        record = generate_record(source.synthetic)
        return record, pairs[0], list(record.warnings)

    source = source.with_site_shear(study.site.shear_exponent)
    warnings = ["`model` is not used: the joint model is fitted to `site.metocean`."] if study.model else []
    hub, pair = study.turbine.rotor.hub_height if study.turbine else None, pairs[0]
    try:
        record = read_metocean(source, pair, hub)
    except InputError as error:
        if len(pairs) < 3:
            raise
        try:
            record = read_metocean(source, pair := pairs[1])
        except InputError:
            raise error from None
        warnings.append(f"The model is of hs and tp, since the wind could not be read: {error}")
    if record.time is None:
        raise InputError(
            "A scatter table rounds away the storms that set a contour. Give a time series, or `model`."
        )
    return record, pair, [*record.warnings, *warnings]


def _given_load(study: ContourStudy, variables: tuple[str, str]) -> LoadSurface | None:
    if isinstance(study.response, ResponseTable):
        return read_surface(study.response, variables)
    if not isinstance(study.response, str):
        return None
    try:
        Expression(study.response).check_names(variables)
    except InputError as error:
        raise InputError(f"`response`: {error}") from None
    return LoadSurface(
        ExpressionSurface(variables, study.response), notes=(f"The load is {study.response}.",)
    )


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


def _results(study: ContourStudy, found: Findings) -> dict[str, Any]:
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
