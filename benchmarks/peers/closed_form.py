"""A stand-in for `study: reliability` that costs a tenth as much, with as many results as FORM gives.

Importing it puts it in that study's place, in the coordinator and in each worker.
"""

import importlib
import math
from typing import Literal

from mudline.configs.base import Block
from mudline.configs.study import Study
from mudline.reports.model import Report, Result


class Normal(Block):
    mean: float
    std: float


class ClosedForm(Study):
    study: Literal["reliability"]
    variables: dict[str, Normal]
    limit_state: Literal["r - s"]
    method: str
    target_beta: float


def closed_form(study: ClosedForm) -> Result:
    r, s = study.variables["r"], study.variables["s"]
    spread = math.hypot(r.std, s.std)
    beta, alpha = (r.mean - s.mean) / spread, {"r": -r.std / spread, "s": s.std / spread}
    results = {
        "beta": beta,
        "pf": math.erfc(beta / math.sqrt(2)) / 2,
        "method": "closed form",
        "calls": 0,
        "alpha": alpha,
        "importance": {name: each**2 for name, each in alpha.items()},
        "design_point": {
            name: each.mean + alpha[name] * beta * each.std for name, each in study.variables.items()
        },
        "sensitivity": {
            name: {"mean": -alpha[name] / each.std, "std": -beta * each.std / spread**2}
            for name, each in study.variables.items()
        },
    }
    verdict = [Verdict([reliable("beta", beta, study.target_beta)])] if Verdict else []
    return Result(results, [], {"β": "beta", "Probability of failure": "pf"}, lambda: Report(""), *verdict)


try:
    from mudline.core.verdict import Verdict, reliable

    importlib.import_module("mudline.flows.reliability.reliability").reliability = closed_form
except ImportError:  # the release
    Verdict = None
    importlib.import_module("mudline.flows.reliability").reliability = closed_form
