"""From demands to failures, fits and the bootstrap. Nothing here simulates."""

import numpy as np

from ...configs.studies.fragility import Capacity, FragilityData
from ...configs.variables import RandomVariable
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.reliability.distributions import Distribution
from ...core.risk.analysis import OWN_SIZE
from ...core.risk.bootstrap import Resamples, resample
from ...core.risk.capacity import Sections, blade_usage, draw_variables, tube_usage, usage
from ...core.risk.curves import Counts, Form
from ...core.risk.estimate import Estimate, estimate
from ...core.risk.rates import HazardCurve
from ...core.risk.seeds import stream
from ...formats.files.paths import one_file
from ...formats.risk.fragility import Runs, runs_of
from ...formats.tabular.read import read_table
from ..engine import task


@task("read the runs", reads_files=True)
def read_runs(data: FragilityData) -> Runs:
    table = read_table(one_file(data.file, "data.file"), data)
    return runs_of(table, data.intensity, data.component, list(data.capacities))


@task("check the limit states")
def check_limit_states(
    intensity: Array,
    demands: dict[str, Array],
    sections: dict[str, Sections],
    capacity: Capacity,
    own_capacities: dict[str, RandomVariable],
    seed: int,
) -> dict[str, Array]:
    """Demand over capacity in each storm. `support` is the greater of tower and monopile."""
    variables = {name: _built(f"capacity.{name}", given) for name, given in capacity.variables().items()}
    variables |= {
        f"of {name}": _built(f"data.capacities.{name}", given) for name, given in own_capacities.items()
    }
    values = draw_variables(variables, intensity, seed)
    length = capacity.shell_length if capacity.buckling == "dnv-rp-c202" else None

    def checked(name: str, demand: Array) -> Array:
        if name in own_capacities:
            return usage(demand, values[f"of {name}"])
        if name in sections:
            return tube_usage(demand.reshape(intensity.size, -1), sections[name], values, length)
        return blade_usage(demand, values)

    found = {name: checked(name, demand) for name, demand in demands.items()}
    if {"tower", "monopile"} <= found.keys():
        found.setdefault("support", np.maximum(found["tower"], found["monopile"]))
    return found


@task("fit the curves")
def fit_curves(
    counts: dict[str, Counts], forms: dict[str, Form], hazard: HazardCurve | None, confidence: float
) -> dict[str, Estimate]:
    return {name: estimate(counts[name], forms[name], hazard, confidence) for name in counts}


@task("bootstrap, size {size}")
def bootstrap(
    estimates: dict[str, Estimate], size: int, resamples: int, confidence: float, seed: int
) -> dict[str, Resamples]:
    """Each component's resamples of `size` trials a level, on a random stream of their own."""

    def draw(each: Estimate) -> Resamples:
        own = each.counts.trials
        trials = own if size == OWN_SIZE else np.full(own.size, size)
        # Equal counts get equal resamples, whatever the component or the size is called.
        rng = stream(seed, "bootstrap", trials.sum(), *each.counts.failures)
        return resample(
            each.counts.intensity,
            trials,
            each.population(),
            each.form,
            each.hazard,
            resamples=resamples,
            confidence=confidence,
            rng=rng,
        )

    return {name: draw(each) for name, each in estimates.items() if each.has_scatter}


def _built(key: str, variable: RandomVariable) -> Distribution:
    if variable.lacks_mean():
        raise InputError(f"`{key}` needs a `mean`.")
    built = variable.build()
    if not built.quantile(0.5) > 0:
        raise InputError(f"`{key}` should be positive.")
    return built
