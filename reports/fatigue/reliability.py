"""The verdict of a fatigue study and its sections on reliability, wherever its cycles come from."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...configs.studies.fatigue import FatigueStudy
from ...core.fatigue.limit_state import FatigueReliability, History
from ..frame.numbers import show
from ..model import Labelled, Plot, Section, Table
from ..reliability.design_point import design_point_section, reliability_phrase

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_LABELS = {
    "log_c1": "log C1 (S-N curve, large ranges)",
    "log_c2": "log C2 (S-N curve, small ranges)",
    "miner_limit": "Δ (Miner sum at failure)",
    "stress_factor": "Stress model factor",
}


def summary(study: FatigueStudy, damage: float, found: FatigueReliability, place: str) -> str:
    text = (
        f"{place} has {reliability_phrase(found.assessment)} over {study.years:g} years. "
        f"Its fatigue damage on the design curve is {show(damage, 3)}"
    )
    if (factor := study.design_fatigue_factor) > 1:
        text += f", or {show(damage * factor, 3)} with the design fatigue factor of {factor:g}"
    return f"{text}."


def reliability_sections(study: FatigueStudy, found: FatigueReliability) -> list[Section]:
    sections = [design_point_section(found.assessment, labels=_LABELS)]
    if history := found.history:
        columns = {
            "Year": history.years.astype(int),
            "Cumulative β": history.cumulative,
            "Annual β": history.annual,
        }
        caption = "Cumulative β is for failure up to a year; annual β for failure within it, if not before."
        parts = [
            _crossing(study, history),
            Plot(caption, partial(_draw_history, history, study.target_beta)),
            Table("beta_by_year", columns, shown=False),
        ]
        sections.insert(0, Section("Reliability over the years", parts))
    return sections


def reliability_assumptions(study: FatigueStudy) -> list[str]:
    stress = f"a coefficient of variation of {study.stress_uncertainty:g}"
    notes = [
        f"S-N curve: {study.sn_curve.describe()}. Stress concentration factor "
        f"{study.stress_concentration:g}.",
        "Failure is a Miner sum above Δ at the worst point. The S-N constants scatter independently about "
        "the mean curve, and each cycle keeps the branch that the design curve gives it.",
    ]
    if study.stress_uncertainty:
        notes.append(f"The stresses are uncertain, with {stress}.")
    elif "stress_factor" not in study.uncertain:
        notes.append(
            "β takes the model of the stresses as exact. `stress_uncertainty` adds its error, and lowers β."
        )
    if study.uncertain.keys() - study.own_variables().keys():
        notes.append(
            "Damage is given at the study's own inputs, and β with the uncertain ones random. "
            "β by year follows the tangent plane at the design point."
        )
    return notes


def history_arrays(found: FatigueReliability) -> dict[str, Labelled]:
    if not (history := found.history):
        return {}
    return {
        "year": Labelled("year", history.years, "year"),
        "beta_cumulative": Labelled("year", history.cumulative, "1"),
        "beta_annual": Labelled("year", history.annual, "1"),
    }


def _crossing(study: FatigueStudy, history: History) -> str:
    target, year = f"the target of {study.target_beta:g}", history.target_year
    if year is None:
        above = history.cumulative[-1] > study.target_beta
        return f"The cumulative β {'stays above' if above else 'is from the start below'} {target}."
    when = (
        "within" if year < 0.999 * study.years else "beyond" if year > 1.001 * study.years else "the end of"
    )
    return f"The cumulative β falls to {target} after {show(year, 3)} years, {when} the design life."


def _draw_history(history: History, target: float, figure: "Figure") -> None:
    axes = figure.subplots()
    marker = "." if len(history.years) <= 60 else None
    axes.plot(history.years, history.cumulative, marker=marker, label="cumulative")
    axes.plot(
        history.years,
        np.where(np.isfinite(history.annual), history.annual, np.nan),
        marker=marker,
        label="annual",
    )
    axes.axhline(target, color="C3", linestyle="--", linewidth=1, label="target, cumulative")
    axes.set(xlabel="Years in service", ylabel="Reliability index β", xlim=(0, history.years[-1] + 0.5))
    axes.locator_params(axis="x", integer=True)
    axes.legend()
