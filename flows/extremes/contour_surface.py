"""The load of a contour study from the time-domain model, simulated on a grid around the contours."""

from dataclasses import replace

import numpy as np

from ...configs.rotor import RotorBlock
from ...configs.studies.contour import ContourStudy, Simulation
from ...configs.turbine import Turbine
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.expressions import Expression
from ...core.extremes.joint import JointModel
from ...core.extremes.surfaces import LoadSurface, TableSurface
from ...core.loads.time_domain import Case
from ...core.metocean.record import HOURS_PER_YEAR
from ...tasks.engine import gather
from ...tasks.extremes.contour import find_load_with_scatter
from ...tasks.loads.simulation import largest_loads, storm_warnings, turbine_model

_LONGEST = 3 * 3600.0
_SHORTEST_PERIOD = 2.0
_MOST_POINTS = 30


def simulated_surface(
    study: ContourStudy,
    turbine: Turbine,
    plan: Simulation,
    joint: JointModel,
    contours: Array,
    hours: float,
) -> LoadSurface:
    """`contours` holds all their points, and `hours` is a sea state's duration."""
    variables = joint.variables
    if "hs" not in variables or "tz" in variables:
        raise InputError("A simulated `response` needs a joint model of hs with wind_speed or with tp.")
    axes = [_axis(name, values, turbine.rotor) for name, values in zip(variables, contours, strict=True)]
    # The second of two equal wind speeds lies just above cut-out.
    nudged = [axis * (1 + 1e-9 * (np.diff(axis, prepend=-1) == 0)) for axis in axes]
    states = dict(zip(variables, np.meshgrid(*nudged, indexing="ij"), strict=True))
    for name, formula in (("wind_speed", plan.wind_speed), ("tp", plan.tp)):
        if name not in variables:
            states[name] = _derive(name, formula, states)

    duration = plan.duration or min(3600 * hours, _LONGEST)
    steady = Case(
        misalignment=plan.misalignment, yaw_error=plan.yaw_error, current=plan.current, duration=duration
    )
    columns = (
        states["wind_speed"],
        study.site.turbulence.std(states["wind_speed"]),
        states["hs"],
        states["tp"],
    )
    rows = [
        [
            replace(steady, wind_speed=u, wind_std=std, hs=hs, tp=max(tp, _SHORTEST_PERIOD))
            for u, std, hs, tp in row
        ]
        for row in np.stack(columns, axis=-1).tolist()
    ]
    model = turbine_model(turbine, study.site, study.loads, None if plan.height is None else [plan.height])
    maxima = gather(
        largest_loads.job(model, cases, study.seed, plan.seeds, plan.load == "shear") for cases in rows
    )

    load, mean, std = (
        TableSurface(axes[0], axes[1], values)
        for values in (
            np.quantile(maxima, plan.fractile, axis=2),
            np.mean(maxima, 2),
            np.std(maxima, 2, ddof=1),
        )
    )
    with_scatter = find_load_with_scatter(
        joint, mean, std, duration / (3600 * HOURS_PER_YEAR * study.return_period)
    )

    warnings = storm_warnings(turbine, study.site, study.loads, contours[variables.index("hs")].max())
    derived = f"wind speed {plan.wind_speed}" if "tp" in variables else f"Tp = {plan.tp}"
    note = (
        f"The load is the resultant {plan.load} at z = {model.heights[0]:g} m: the {plan.fractile:.0%} "
        f"fractile of the maxima of {plan.seeds} simulations of {duration / 60:g} minutes, with {derived} "
        f"and {study.site.turbulence.describe()}, interpolated between {len(axes[0])} × {len(axes[1])} sea "
        "states."
    )
    unit = "N m" if plan.load == "moment" else "N"
    return LoadSurface(load, unit, tuple(warnings), (note,), with_scatter)


def _axis(name: str, values: Array, rotor: RotorBlock) -> Array:
    """Round values that cover `values`, so that a small change of the contours reuses the simulations."""
    if name == "tp":
        ends = np.log(
            np.clip([values.min(), values.max()], _SHORTEST_PERIOD, 30) / _SHORTEST_PERIOD
        ) / np.log(1.25)
        return _SHORTEST_PERIOD * 1.25 ** np.arange(np.floor(ends[0]), np.floor(ends[1]) + 2)
    start, step = (0.0, 1.0 if values.max() < 6 else 2.0) if name == "hs" else (rotor.cut_out, 5.0)
    count = max(np.ceil((values.max() - start) / step), 1) + 1
    if count > _MOST_POINTS:
        raise InputError(
            f"The contours reach {name} {values.max():.3g}, too high to simulate. Check the joint model."
        )
    even = start + step * np.arange(count)
    if name == "hs":
        return even
    below = np.linspace(rotor.cut_in, rotor.rated, 3)
    return np.r_[
        below, rotor.rated + (rotor.cut_out - rotor.rated) * np.array([0.15, 0.35, 0.65]), start, even
    ]


def _derive(name: str, formula: str | None, states: dict[str, Array]) -> Array:
    if formula is None:
        raise InputError(f"`response.simulate.{name}` is missing: give a number, or an expression in hs.")
    try:
        values = Expression(formula)(states)
    except InputError as error:
        raise InputError(f"`response.simulate.{name}`: {error}") from None
    if not ((values >= 0) & (values < 200)).all():
        raise InputError(f"`response.simulate.{name}` should lie between 0 and 200 in every sea state.")
    return values
