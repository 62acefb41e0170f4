"""The load of a contour study from the time-domain model, simulated on a grid around the contours."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...configs.studies.contour import ContourStudy, Simulation
from ...configs.turbine import Turbine
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.extremes.contours import state_probability
from ...core.extremes.joint import JointModel
from ...core.extremes.sea_grid import grid_axis, grid_states
from ...core.extremes.surfaces import LoadSurface, TableSurface
from ...core.loads.time_domain import Case
from ...reports.extremes.contour_findings import simulation_note
from ...tasks.engine import gather
from ...tasks.extremes.contour import find_load_with_scatter
from ...tasks.loads.simulation import largest_loads, storm_warnings, turbine_model

_LONGEST = 3 * 3600.0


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
    speeds = turbine.rotor.cut_in, turbine.rotor.rated, turbine.rotor.cut_out
    axes = {name: grid_axis(name, values, *speeds) for name, values in zip(variables, contours, strict=True)}
    states = grid_states(axes, {"wind_speed": plan.wind_speed, "tp": plan.tp})
    duration = plan.duration or min(3600 * hours, _LONGEST)
    model = turbine_model(turbine, study.site, study.loads, None if plan.height is None else [plan.height])
    maxima = gather(
        largest_loads.job(model, cases, study.seed, plan.seeds, plan.load == "shear")
        for cases in _cases(study, plan, states, duration)
    )

    surface = partial(TableSurface, *axes.values())
    load = surface(np.quantile(maxima, plan.fractile, axis=2))
    mean, std = surface(np.mean(maxima, axis=2)), surface(np.std(maxima, axis=2, ddof=1))
    probability = state_probability(duration / 3600, study.return_period)
    with_scatter = find_load_with_scatter(joint, mean, std, probability)

    warnings = storm_warnings(turbine, study.site, study.loads, contours[variables.index("hs")].max())
    note = simulation_note(study, plan, variables, model.heights[0], duration, load.values)
    unit = "N m" if plan.load == "moment" else "N"
    return LoadSurface(load, unit, tuple(warnings), (note,), with_scatter)


def _cases(
    study: ContourStudy, plan: Simulation, states: dict[str, Array], duration: float
) -> list[list[Case]]:
    steady = Case(
        misalignment=plan.misalignment, yaw_error=plan.yaw_error, current=plan.current, duration=duration
    )
    wind = states["wind_speed"]
    grid = np.stack([wind, study.site.turbulence.std(wind), states["hs"], states["tp"]], axis=-1)
    return [
        [replace(steady, wind_speed=speed, wind_std=std, hs=hs, tp=tp) for speed, std, hs, tp in row]
        for row in grid.tolist()
    ]
