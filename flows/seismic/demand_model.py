"""`study: demand-model`: runs, the choice of terms, and the posterior (Mardfekri, chapters 3 to 5)."""

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from ...configs.studies.demand_model import DemandModelStudy, Experiments
from ...core.errors import InputError
from ...core.seismic.demand import CONSTANT, DAY_TO_DAY_TERMS, MOTION_TERMS, DemandModel, names_in
from ...core.seismic.runs import Fitted, Runs
from ...core.seismic.selection import CRITERIA, choose_subset
from ...formats.seismic.demand_model import MODEL_FILE, models_text
from ...reports.model import Result
from ...reports.seismic.demand_model import demand_model_report
from ...tasks.seismic.demand_model import fit_model, formulas_of, read_runs
from ...tasks.seismic.inputs import models_of

if TYPE_CHECKING:
    from .experiments import Campaign


# Table 4-1's functions are not independent: these two are sums of the others.
_REDUNDANT = ("ln_pgv", "ln_pgv_pga")


def demand_model(study: DemandModelStudy) -> Result:
    campaign = None
    if study.data:
        demand = study.demand or "response"
        priors = _priors(study, [demand])
        terms = priors[demand].terms if priors else formulas_of(study.terms or [])
        runs = {demand: read_runs(study.data, study.response or "", terms, study.lower_bound, study.simple)}
    else:
        campaign, runs, priors = _experiments(study, study.experiments or Experiments())
    method = study.selection_method()
    fits = {
        demand: fit_model(demand, data, priors.get(demand), method, study.selection, study.draws, study.seed)
        for demand, data in runs.items()
    }
    models = {demand: _summary(fitted, runs[demand]) for demand, fitted in fits.items()}
    files = {MODEL_FILE: models_text({demand: fitted.model for demand, fitted in fits.items()})}
    return Result(
        results={**next(iter(models.values())), "models": models},
        warnings=[
            *(campaign.warnings if campaign else []),
            *(w for fit in fits.values() for w in fit.warnings),
        ],
        headline={"Model error σ": "sigma.mean", "Runs": "runs", "Lower bounds": "lower_bounds"},
        report=partial(
            demand_model_report, study, runs, fits, priors, campaign.table() if campaign else {}, files
        ),
    )


def _experiments(
    study: DemandModelStudy, plan: Experiments
) -> tuple["Campaign", dict[str, Runs], dict[str, DemandModel]]:
    # A fit to a table need not load the simulator.
    from .experiments import allow_simulators, run_experiments

    allow_simulators(plan)
    demands = plan.fitted_demands()
    if study.prior and not plan.demands:
        demands = [demand for demand in demands if demand in models_of(study.prior)] or demands
    priors = _priors(study, demands)
    offered = [*DAY_TO_DAY_TERMS, *(MOTION_TERMS if plan.earthquakes else ())]
    candidates = [term for term in offered if term not in _REDUNDANT] if study.terms is None else study.terms
    campaign, runs = run_experiments(plan, demands, study.seed), {}
    for demand in demands:
        terms = priors[demand].terms if priors else formulas_of(candidates)
        runs[demand] = campaign.runs(demand, terms, frozenset().union(*map(names_in, terms.values())))
    return campaign, runs, priors


def _priors(study: DemandModelStudy, demands: list[str]) -> dict[str, DemandModel]:
    if study.prior is None:
        return {}
    earlier = models_of(study.prior)
    for demand in demands:
        if demand not in earlier:
            raise InputError(
                f"`prior` has models of {', '.join(earlier)}, but not of {demand}. Name one of these."
            )
        own = [term for term in earlier[demand].terms if term != CONSTANT]
        if study.terms is not None and set(study.terms) != set(own):
            raise InputError(f"`terms` differ from those of the `prior` ({', '.join(own)}). Remove `terms`.")
        if earlier[demand].corrects_simple != bool(study.simple or not study.data):
            raise InputError(
                "The `prior` corrects a simple model and these runs do not, or the reverse. "
                "Give `simple` to both fits or to neither."
            )
    return {demand: earlier[demand] for demand in demands}


def _summary(fitted: Fitted, runs: Runs) -> dict[str, Any]:
    posterior, names = fitted.model.posterior, list(fitted.model.terms)
    *thetas, sigma = posterior.moments()
    chosen = {"stepwise": fitted.steps[fitted.stop]} if fitted.steps else {}
    chosen |= {
        criterion: choose_subset(fitted.subsets, criterion) for criterion in CRITERIA if fitted.subsets
    }
    check = posterior.convergence
    return {
        "parameters": dict(zip(names, thetas, strict=True)),
        "sigma": sigma,
        "terms": names,
        "correlation": posterior.correlation.tolist(),
        "runs": len(runs.response),
        "lower_bounds": int(runs.bounded.sum()),
        "convergence": {"converged": check.passed, **asdict(check)} if check else {"converged": True},
        "selection": {method: list(choice.terms) for method, choice in chosen.items()},
    }
