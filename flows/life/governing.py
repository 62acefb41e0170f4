"""The weld that governs a `fatigue` or a `life` study, for a crack to grow in."""

from dataclasses import replace

import numpy as np

from ...configs.studies.fatigue import FatigueStudy
from ...configs.studies.life import Future, LifeStudy
from ...configs.validation import suggestion
from ...configs.variables import joint_distribution
from ...core.errors import InputError
from ...core.life.crack import lognormal_product
from ...core.life.remaining import betas_at
from ...core.life.weld import GoverningWeld
from ...core.reliability.distributions import Normal
from ...reports.fatigue.warnings import fatigue_warnings
from ...reports.life.warnings import life_warnings
from ..blocks.uncertain import random_variables
from ..fatigue.fatigue import fatigue_findings
from .gauge import factor_moments
from .life import life_findings


def governing_weld(study: FatigueStudy | LifeStudy, turbine: str | None, years: int) -> GoverningWeld:
    """With its S-N β for each of `years`, over which a wall corrodes too."""
    if study.corrosion:
        study = study.model_copy(update={"years": max(study.years, years)})
    found = _of_a_life(study, turbine, years) if isinstance(study, LifeStudy) else _of_a_design(study, years)
    if not len(found.fitted):
        raise InputError("`loading.study`: its welds have no finite β, so there is no crack to plan for.")
    return found


def _of_a_design(study: FatigueStudy, years: int) -> GoverningWeld:
    if study.runs:
        raise InputError(
            "`loading.study` has `runs`, which give no weld. Give its range in `loading.stress_range`."
        )
    found, ages = fatigue_findings(study), np.arange(1.0, years + 1)
    checked, index = found.checked, found.checked.weakest
    joint = joint_distribution(random_variables(study, study.own_variables()))
    return GoverningWeld(
        weld=checked.welds[index],
        cycles=checked.cycles,
        bearing=float(checked.bearing[index]),
        ln_factor=_ln_factor(study, None),
        exposure=ages,
        beta=betas_at(checked.limit.take([index]), joint, ages)[0],
        warnings=(*found.record.warnings, *fatigue_warnings(found)),
    )


def _of_a_life(study: LifeStudy, name: str | None, years: int) -> GoverningWeld:
    future = Future.model_validate(study.future.model_dump() | {"until": years})
    found, ages = life_findings(study.model_copy(update={"future": future})), np.arange(1.0, years + 1)
    turbines = {each.name: each for each in found.turbines}
    if name is not None and name not in turbines:
        raise InputError(
            f"`loading.turbine_name`: there is no turbine `{name}`. {suggestion(name, turbines)}"
        )
    turbine = turbines[name] if name else found.ranked[0]
    service, life = turbine.service, turbine.life
    if service.age >= years:
        raise InputError(
            f"`years`: `{turbine.name}` is already {service.age:.1f} years old. Look beyond that."
        )
    index = int(life.prospect.weld[life.prospect.at(float(years))])
    return GoverningWeld(
        weld=found.welds[index],
        cycles=replace(service.past, counts=service.past.counts * service.long_cycles),
        bearing=float(life.bearing[index]),
        ln_factor=_ln_factor(study, turbine.load_factor),
        exposure=np.minimum(ages, service.age) + life.future_ratio[index] * np.maximum(ages - service.age, 0),
        beta=turbine.by_year(years)[0],
        age=service.age,
        data_end=turbine.data_end,
        warnings=tuple(life_warnings(found)),
    )


def _ln_factor(study: FatigueStudy | LifeStudy, load: tuple[float, float] | None) -> Normal:
    variables = random_variables(study, study.own_variables())
    means, covs = zip(
        load or factor_moments(variables), factor_moments(variables, "concentration_factor"), strict=True
    )
    return lognormal_product(list(covs), float(np.prod(means)))
