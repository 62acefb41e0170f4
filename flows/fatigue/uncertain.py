"""A fatigue study's welds again, for other values of its uncertain inputs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...configs.overrides import variant
from ...configs.studies.fatigue import FatigueStudy
from ...configs.variables import RandomVariable, joint_distribution
from ...core.arrays import Array
from ...core.errors import ComputationError, InputError
from ...core.fatigue.damage import weld_damage, weld_loading
from ...core.fatigue.effects import MEDIAN, InputEffects, fitted_effect, trial_values
from ...core.fatigue.heights import MomentCycles, moment_cycles
from ...core.fatigue.load_cases import FatigueModel
from ...core.fatigue.loading import Loading
from ...core.fatigue.welds import Weld, counterparts
from ...core.metocean.sets import SeaStates
from ...tasks.engine import gather
from ...tasks.fatigue.cycles import fixed_sample, trial_cycles
from .stages import fatigue_model, structure_welds
from .weather import sea_state_sets, study_record


class Recomputation:
    """Copies of the study that have the same loads share one task."""

    def __init__(self, study: FatigueStudy, model: FatigueModel) -> None:
        self.study, self.model = study, model
        self._sets: dict[tuple[str, str, float, float], SeaStates] = {}

    def loadings(self, weld: Weld, own: Loading, name: str, studies: list[FatigueStudy]) -> list[Loading]:
        """Of one weld on the set `name`, for the points of a search. `own` is that in the study itself.

        It sets the level, and spectra at the weld's own height give the change from it: counted cycles are
        too noisy to differentiate.
        """
        nominal, *found = (
            weld_loading(welds, cycles, weld_damage(welds, cycles, each.years).bearing)
            for each, welds, cycles in self._cases([weld], name, [self.study, *studies])
        )
        wanted, computed = (each.in_service(self.study.years).item() for each in (own, nominal))
        return [each.scaled(wanted / computed if computed else 1.0) for each in found]

    def effects(
        self, welds: list[Weld], loading: Loading, variables: dict[str, RandomVariable]
    ) -> InputEffects:
        """Each uncertain input's effect on every weld, from five of its values with the others at their
        medians. The scatter's cells stand in for the hindcast's rows, if they have one spectrum."""
        study, joint = self.study, joint_distribution(variables)
        name = "scatter" if study.main_set == "hindcast" and not study.seas.two_spectra else study.main_set
        trials = {path: trial_values(joint, path) for path in study.uncertain_inputs}
        plain = study.model_copy(update={"uncertain": {}, "sweep": {}, "solve": None})
        centre = variant(plain, {path: float(values[MEDIAN]) for path, values in trials.items()})
        nominal, own = self._in_service(welds, name, study), loading.in_service(study.years)

        def factors(changed: FatigueStudy) -> Array:
            ratio = self._in_service(welds, name, changed) / np.maximum(nominal, 1e-300)
            return loading.factor_for(own * ratio, study.years)

        at_centre, effects = factors(centre), []
        for path, values in trials.items():
            found = {}
            for value in np.unique(values).tolist():
                with suppress(InputError, ComputationError):  # beyond what the study accepts, or can stand
                    found[value] = factors(variant(centre, {path: value})) / at_centre
            if len(found) > 1:
                logarithmic = variables[path].distribution == "lognormal" and min(found) > 0
                effects.append(fitted_effect(path, list(found), np.array(list(found.values())), logarithmic))
        pile_top = study.installation[0].structure.pile_top
        return InputEffects(at_centre, effects, np.array([weld.z < pile_top for weld in welds]))

    def _in_service(self, welds: list[Weld], name: str, study: FatigueStudy) -> Array:
        ((_, moved, cycles),) = self._cases(welds, name, [study])
        return weld_damage([replace(weld, driving_damage=0) for weld in moved], cycles, study.years).damage

    def _cases(
        self, welds: list[Weld], name: str, studies: list[FatigueStudy]
    ) -> Iterator[tuple[FatigueStudy, list[Weld], MomentCycles]]:
        """Each study, with its own versions of the `welds` and their cycles."""
        cases = []
        for study in studies:
            turbine, site = study.installation
            model = fatigue_model(study, turbine, site)
            moved = counterparts(welds, structure_welds(study, turbine, model.loads.structure))
            cases.append(
                (study, moved, model if moved[1:] else replace(model, sections=np.array([moved[0].z])))
            )
        cycles = gather(
            trial_cycles.job(model, self._states(study, name), study.estimator) for study, _, model in cases
        )
        for (study, moved, model), each in zip(cases, cycles, strict=True):
            yield study, moved, moment_cycles(model, each)

    def _states(self, study: FatigueStudy, name: str) -> SeaStates:
        """Derived with the study's own turbine, so that they do not jump as a search moves."""
        turbine, site = study.installation
        key = name, site.metocean.model_dump_json(), site.shear_exponent, turbine.rotor.hub_height
        if key not in self._sets:
            states = sea_state_sets(self.study, self.model, study_record(study), [name])[name]
            self._sets[key] = fixed_sample(self.model, states, self.study.estimator)
        return self._sets[key]
