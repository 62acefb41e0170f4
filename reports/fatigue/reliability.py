"""A report's words and sections on a weld's reliability, wherever its cycles come from."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...configs.fatigue import TargetedStudy, WeldedStudy
from ...core.fatigue.limit_state import FatigueReliability, History
from ...core.fatigue.sn_curves import STANDARD_CURVES, SNCurve
from ...core.verdict import BETA
from ..frame.numbers import quantity, show
from ..model import Labelled, Plot, Section, Table
from ..reliability.design_point import design_point_section

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_LABELS = {
    "log_c1": "log C1 (S-N curve, large ranges)",
    "log_c2": "log C2 (S-N curve, small ranges)",
    "log_c3": "log C3 (S-N curve, smallest ranges)",
    "miner_limit": "Δ (Miner sum at failure)",
    "stress_factor": "Stress model factor",
    "concentration_factor": "Stress concentration's factor",
}


def standing(study: WeldedStudy, damage: float, beta: float, annual: float) -> str:
    """Such as "a damage of 0.21, a lifetime β of 2.90 over 25 years and an annual β of 3.41 in the last"."""
    if np.isinf(beta):
        return (
            f"a damage of {show(float(damage), 3)}, and {'cannot fail' if beta > 0 else 'is certain to fail'}"
        )
    return (
        f"a damage of {show(float(damage), 3)}, a lifetime β of {quantity(beta, BETA)} over {study.years:g} "
        f"years and an annual β of {quantity(annual, BETA)} in the last"
    )


def reliability_sections(study: TargetedStudy, places: Mapping[str, FatigueReliability]) -> list[Section]:
    """`places` are named as in a sentence. The first has the plain names for its tables."""
    sections, parts = [], []
    for index, (place, found) in enumerate(places.items()):
        suffix = "_weakest" if index else ""
        title = f"Design point and partial safety factors of the lifetime β: {place}"
        sections.insert(0, design_point_section(found.assessment, title, f"design_point{suffix}", _LABELS))
        if history := found.history:
            columns = {
                "Year": history.years.astype(int),
                "Cumulative β": history.cumulative,
                "Annual β": history.annual,
            }
            parts.append(Table(f"beta_by_year{suffix}", columns, shown=False))
    if histories := {place: found.history for place, found in places.items() if found.history}:
        caption = "Cumulative β is for failure up to a year; annual β for failure within it, if not before."
        plot = Plot(caption, partial(_draw_histories, study, histories))
        crossing = _crossing(study, *list(histories.items())[-1])
        sections.insert(0, Section("Reliability over the years", [crossing, plot, *parts]))
    return sections


def curve_name(curve: SNCurve) -> str:
    """Its name if it is a standard one, or else its constants."""
    for name, standard in STANDARD_CURVES.items():
        if standard == curve:
            return name
    return "; ".join(f"log a {a:g}, m {m:g}" for a, m in zip(curve.log_a, curve.m, strict=True))


def reliability_assumptions(study: WeldedStudy) -> list[str]:
    curve, name = study.sn_curve.build(), curve_name(study.sn_curve.build())
    source = " of DNV-RP-C203, April 2016" if name in STANDARD_CURVES else ""
    scatter = "The S-N constant scatters about the mean curve."
    if len(curve.m) > 1:
        tie = f"a correlation of {study.sn_curve.correlation:g}"
        scatter = (
            "The S-N constants scatter about the mean curve, with "
            f"{tie if study.correlates_constants else 'only the correlation that `uncertain` gives them'}, "
            "and each cycle keeps the branch that the design curve gives it."
        )
    notes = [
        f"S-N curve: {name}{source}, with a thickness exponent of {curve.thickness_exponent:g} above "
        f"{quantity(curve.reference_thickness, 'm')}. A stress concentration factor of "
        f"{study.stress_concentration:g} multiplies every stress.",
        f"Failure is a Miner sum above Δ at the worst point. {scatter} Damage is on the design curve.",
    ]
    if study.stress_uncertainty or study.stress_concentration_uncertainty:
        notes.append(
            f"The stresses have a coefficient of variation of {study.stress_uncertainty:g} from the loads, "
            f"and of {study.stress_concentration_uncertainty:g} from their concentration at each weld."
        )
    if study.uncertain_inputs:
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


def _crossing(study: TargetedStudy, place: str, history: History) -> str:
    if (annual := study.target_beta_annual) is not None:
        below = history.years[history.annual < annual - 5e-3]
        course = (
            f"is first below {annual:g} in year {below[0]:g}"
            if len(below)
            else f"keeps to {annual:g} or more"
        )
        return f"At {place} the annual β {course}."
    target, year = f"the target of {study.target_beta:g}", history.target_year
    if year is None:
        above = history.cumulative[-1] > study.target_beta
        return (
            f"At {place} the cumulative β {'stays above' if above else 'is from the start below'} {target}."
        )
    when = (
        "within" if year < 0.999 * study.years else "beyond" if year > 1.001 * study.years else "the end of"
    )
    return (
        f"At {place} the cumulative β falls to {target} after {show(year, 3)} years, {when} the design life."
    )


def _draw_histories(study: TargetedStudy, histories: Mapping[str, History], figure: "Figure") -> None:
    axes = figure.subplots()
    for index, (place, history) in enumerate(histories.items()):
        for kind, beta, style in (("cumulative", history.cumulative, "-"), ("annual", history.annual, ":")):
            shown, marker = np.where(np.isfinite(beta), beta, np.nan), "." if len(beta) <= 60 else None
            axes.plot(history.years, shown, f"C{index}{style}", marker=marker, label=f"{kind}, {place}")
    annual = study.target_beta_annual
    target, kind = (study.target_beta, "cumulative") if annual is None else (annual, "annual")
    axes.axhline(target, color="C3", linestyle="--", linewidth=1, label=f"target, {kind}")
    axes.set(xlabel="Years in service", ylabel="Reliability index β", xlim=(0, np.ceil(study.years) + 0.5))
    axes.locator_params(axis="x", integer=True)
    axes.legend()
