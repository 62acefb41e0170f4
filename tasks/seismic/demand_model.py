"""Fitting a demand model to runs: the user's table, selection of terms and the posterior."""

import numpy as np

from ...configs.studies.demand_model import Selection
from ...configs.table import TableFile
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.seismic.demand import CONSTANT, DAY_TO_DAY_TERMS, MOTION_TERMS, DemandModel, evaluate, names_in
from ...core.seismic.regression import fit
from ...core.seismic.runs import Fitted, Runs
from ...core.seismic.selection import MOST_SUBSET_TERMS, best_subsets, choose_subset, stepwise
from ...formats.files.paths import one_file
from ..engine import task

_NAMED_TERMS = {CONSTANT: "1"} | DAY_TO_DAY_TERMS | MOTION_TERMS
_FEW_SPARE_RUNS = 10
_TRUTHS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


def formulas_of(terms: list[str]) -> dict[str, str]:
    """The constant and these terms, each a name of Mardfekri's or its own formula."""
    return {term: _NAMED_TERMS.get(term, term) for term in (CONSTANT, *terms)}


@task("read runs", reads_files=True)
def read_runs(
    source: TableFile, response: str, terms: dict[str, str], lower_bound: str | None, simple: str | None
) -> Runs:
    from ...formats.tabular.read import read_table

    table = read_table(one_file(source.file), source)

    def is_column(formula: str) -> bool:
        # The table's own matching drops punctuation, which would take `a*b` for a column `ab`.
        return formula in table.names or (names_in(formula) == {formula} and table.has(formula))

    def values_of(formula: str, quantities: dict[str, Array]) -> Array:
        for name in [formula] if is_column(formula) else sorted(names_in(formula, table.names)):
            if name not in quantities:
                quantities[name] = table.column(name)
        values = evaluate(formula, quantities) + np.zeros(len(table))
        if not np.isfinite(values).all():
            row = int(np.isfinite(values).argmin())
            raise InputError(
                f"{table.where(row)}: `{formula}` has no finite value. Correct or remove the row."
            )
        return values

    quantities = {"simple": values_of(simple, {})} if simple else {}
    own = {
        name for name in terms if name not in (CONSTANT, "simple") and terms[name] == _NAMED_TERMS.get(name)
    }
    terms = {name: name if name in own and is_column(name) else formula for name, formula in terms.items()}
    for name, formula in terms.items():
        if name != CONSTANT:
            values_of(formula, quantities)

    bounded = np.zeros(len(table))
    if lower_bound:
        words = [_TRUTHS.get(word.strip().lower()) for word in map(str, table.text(lower_bound))]
        bounded = table.column(lower_bound) if None in words else np.array(words)
        if (odd := (bounded != 0) & (bounded != 1)).any():
            raise InputError(
                f"{table.where(int(odd.argmax()))}: `{lower_bound}` should be 1 for a lower bound and 0 "
                "otherwise."
            )
    return Runs(terms, quantities, values_of(response, {}), bounded == 1, bool(simple), list(table.warnings))


@task("fit {demand}")
def fit_model(
    demand: str,
    runs: Runs,
    prior: DemandModel | None,
    method: str,
    selection: Selection,
    draws: int,
    seed: int,
) -> Fitted:
    data = runs.observations()
    steps, stop, subsets, warnings = [], 0, [], list(runs.warnings)
    if prior is None:
        steps, stop = stepwise(data, seed, selection.largest_variation, selection.sigma_growth)
        if len(data.terms) <= MOST_SUBSET_TERMS:
            subsets = best_subsets(data)
        elif method not in ("none", "stepwise"):
            raise InputError(f"All subsets are searched for at most {MOST_SUBSET_TERMS} terms. Use stepwise.")
        if method != "none":
            data = data.keeping(
                (steps[stop] if method == "stepwise" else choose_subset(subsets, method)).terms
            )
    posterior = fit(data, np.random.default_rng(seed), prior.posterior if prior else None, draws)

    if (check := posterior.convergence) and not check.passed:
        warnings.append(
            f"The posterior of {demand} has not converged (R-hat {check.rhat:.3f}, "
            f"{check.effective_samples:.0f} effective draws). Raise `draws`, or add runs."
        )
    if prior is None and (exact := int((~data.bounded).sum())) < len(data.terms) + _FEW_SPARE_RUNS:
        warnings.append(f"Only {exact} exact runs fit the {len(data.terms)} terms of {demand}. Add runs.")
    ranges = {name: (float(values.min()), float(values.max())) for name, values in runs.quantities.items()}
    for name, (low, high) in prior.ranges.items() if prior else ():
        own = ranges.get(name, (low, high))
        ranges[name] = (min(low, own[0]), max(high, own[1]))
    terms = {name: runs.terms[name] for name in data.terms}
    model = DemandModel("fitted", terms, posterior, runs.corrects_simple, ranges)
    return Fitted(model, steps, stop, subsets, warnings)
