"""The frequency-domain model of a study's turbine: its modes, and its response to one sea state."""

import numpy as np

from ...configs.loads import Loads
from ...configs.site import Site
from ...configs.turbine import Turbine
from ...core.arrays import Array
from ...core.loads.response import SeaState, StateResponse, respond
from ...core.loads.transfer import LoadModel
from ...core.loads.waves import BREAKING_HS
from ...core.structure import Modes
from ..engine import task


def load_model(turbine: Turbine, site: Site, loads: Loads) -> LoadModel:
    """Only what the loads depend on, so that other inputs leave the tasks' keys alone."""
    return LoadModel(
        turbine.build_structure(site.water_depth, loads),
        loads.morison(),
        turbine.rotor.build(loads.air_density) if loads.wind else None,
        loads.tower_drag_coefficient,
        site.shear_exponent,
    )


@task("modes")
def natural_modes(model: LoadModel) -> tuple[Modes, Modes]:
    """Fore-aft and side-side."""
    return model.modes()


@task("response at {state.wind_speed:g} m/s, Hs {state.hs:g} m")
def state_response(model: LoadModel, state: SeaState, sections: Array) -> StateResponse:
    return respond(model, state, sections)


def model_warnings(
    turbine: Turbine, model: LoadModel, frequency: float, hs: Array, hours: Array
) -> list[str]:
    """Where the design or the seas `hs`, which last `hours`, leave the model's range."""
    warnings = turbine.warnings(model.structure)
    if band := model.rotor and model.rotor.resonance(frequency):
        name, low, high = band
        warnings.append(
            f"The first frequency, {frequency:.3f} Hz, is in or within 10% of the rotor's {name} range of "
            f"{low:.3f} to {high:.3f} Hz. Imbalance and the blades' passing of the tower, which this model "
            "leaves out, would drive it at resonance."
        )
    limit = BREAKING_HS * model.structure.water_depth
    share = np.average(hs > limit, weights=hours)
    if share > 1e-3 and (model.morison.inertia_coefficient or model.morison.drag_coefficient):
        when = "" if share == 1 else f" for {share:.1%} of the time"
        warnings.append(
            f"Hs exceeds {limit:.1f} m{when}: in {model.structure.water_depth:g} m of water the highest "
            "waves then break, which linear waves do not describe."
        )
    return warnings
