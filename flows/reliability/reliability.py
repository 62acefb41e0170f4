"""`study: reliability`."""

from functools import partial

from ...configs.studies.reliability import ReliabilityStudy
from ...core.verdict import Verdict, reliable
from ...reports.model import Result
from ...reports.reliability.reliability import reliability_report
from ...tasks.reliability.expression import analyse, section_through


def reliability(study: ReliabilityStudy) -> Result:
    problem = study.problem()
    analysis = analyse(problem, study.method, study.settings, study.seed)
    found = analysis.assessment
    results = found.results() | {
        "cov": found.estimate.cov,
        "design_points": len(found.estimate.design_points),
    }
    results["sensitivity"] |= analysis.constants
    if analysis.parts:
        results["parts"] = {name: {"beta": beta} for name, beta in analysis.parts.items()}
    headline = {"β": "beta", "Probability of failure": "pf", "Calls of the limit state": "calls"}
    view = partial(section_through, problem, found.estimate)
    report = partial(reliability_report, study, found, analysis.parts, analysis.constants, view)
    checks = [] if study.target_beta is None else [reliable("beta", found.estimate.beta, study.target_beta)]
    return Result(results, found.warnings, headline, report, Verdict(checks))
