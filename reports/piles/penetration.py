"""The conclusion of a sweep of the penetration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...configs.studies.pile import PileStudy
from ..blocks.cases import Case
from ..frame.numbers import show
from ..model import Plot, Report, Section, Table
from .pile import LIMIT_NAMES, assumptions, sampling_sentence, variable_labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


PENETRATION = "pile.penetration"


@dataclass(frozen=True)
class Series:
    """The cases that share these other inputs, shortest first."""

    inputs: dict[str, Any]
    cases: list[Case]

    def solved(self) -> tuple[list[float], list[dict[str, Any]]]:
        cases = [case for case in self.cases if "results" in case]
        return [case["inputs"][PENETRATION] for case in cases], [case.get("results", {}) for case in cases]


def penetration_report(
    study: PileStudy,
    shown: PileStudy,
    results: Mapping[str, Any],
    chosen: Series,
    shortest: Sequence[tuple[dict[str, Any], float, float]],
) -> Report:
    """`shown` is the case whose assumptions are listed.

    `shortest` has, for each combination of other inputs that can pass, its penetration and mass.
    """
    where = "".join(f", with {path} = {show(value)}" for path, value in chosen.inputs.items())
    by_limit = results["shortest_by_limit"]
    uncertain = any("beta" in found for found in chosen.solved()[1])
    caption = "β of each limit and of their system" if uncertain else "The use of each limit"
    parts: list[str | Table | Plot] = [
        Plot(f"{caption}{where}.", partial(_draw_limits, study, results, chosen, uncertain)),
        Table(
            "shortest_by_limit",
            {
                "Limit state": [LIMIT_NAMES[name] for name in by_limit],
                "Shortest pile that meets it (m)": [length or "none swept" for length in by_limit.values()],
                "In the system": [name in study.system() for name in by_limit],
            },
        ),
    ]
    if check := results.get("importance_sampling"):
        parts.append(f"The check at {results['shortest_penetration']:g} m. {sampling_sentence(check)}")
    if chosen.inputs and shortest:
        columns = {path: [inputs[path] for inputs, _, _ in shortest] for path in chosen.inputs}
        columns["Shortest pile (m)"] = [length for _, length, _ in shortest]
        columns["Steel (t)"] = [mass / 1e3 for _, _, mass in shortest]
        parts.append(Table("shortest_piles", columns, "Combinations in which no pile passes are left out."))
    sections = [Section("How short can the pile be?", parts)]
    if uncertain:
        caption = f"Each variable's share of the variance (α²) in the weakest limit of the system{where}."
        sections.append(Section("What drives it", [Plot(caption, partial(_draw_importance, study, chosen))]))
    return Report(_summary(study, results, where, uncertain), sections, assumptions(shown))


def _summary(study: PileStudy, results: Mapping[str, Any], where: str, uncertain: bool) -> str:
    target = f"β = {study.target_beta:.2f} and the other checks" if uncertain else "every check"
    length, saved = results["shortest_penetration"], results["steel_saved_tonnes"]
    if length is None:
        return f"The longest pile of the sweep does not meet {target}, so no saving is claimed."
    change = f"saves {saved:,.1f} t of steel" if saved >= 0 else f"takes {-saved:,.1f} t more steel"
    text = (
        f"The shortest pile of the sweep that meets {target} is {length:g} m{where}. "
        f"It {change} against the study's {study.pile.penetration:g} m."
    )
    for name, needed in results["shortest_by_limit"].items():
        if name not in study.system() and (needed is None or needed > length):
            need = f"needs {needed:g} m" if needed else "is met by no pile of the sweep"
            text += f" The limit on {LIMIT_NAMES[name].lower()}, left out of the system, {need}."
    return text


def _draw_limits(
    study: PileStudy, results: Mapping[str, Any], series: Series, uncertain: bool, figure: "Figure"
) -> None:
    axes, (lengths, found) = figure.subplots(), series.solved()
    for name in results["shortest_by_limit"]:
        values = [case["limit_states"][name].get("beta" if uncertain else "utilisation") for case in found]
        style = "o-" if name in study.system() else "o:"
        axes.plot(lengths, np.array(values, float), style, markersize=3.5, label=LIMIT_NAMES[name].lower())
    if uncertain:
        system = np.array([case.get("beta") for case in found], float)
        axes.plot(lengths, system, color="0.2", lw=6, alpha=0.25, label="system")
    if uncertain and len(study.system()) < len(results["shortest_by_limit"]):
        of_all = np.array([case.get("beta_all_limits") for case in found], float)
        axes.plot(lengths, of_all, color="C3", lw=6, alpha=0.15, label="system of all limits")
    axes.axhline(study.target_beta if uncertain else 1, color="0.3", linestyle="--", label="target")
    if check := results.get("importance_sampling"):
        axes.plot(results["shortest_penetration"], check["beta"], "k*", markersize=11, label="sampled")
    axes.set(xlabel="Penetration (m)", ylabel="β" if uncertain else "Value / limit")
    axes.set_yscale("linear" if uncertain else "log")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _draw_importance(study: PileStudy, series: Series, figure: "Figure") -> None:
    axes, (lengths, found), labels = figure.subplots(), series.solved(), variable_labels(study)
    width, below = 0.8 * min(np.diff(np.unique(lengths)), default=1), np.zeros(len(lengths))
    for path in dict.fromkeys(path for case in found for path in case.get("importance", {})):
        share = np.array([case.get("importance", {}).get(path, 0) for case in found])
        axes.bar(lengths, share, width, below, label=labels.get(path, path))
        below = below + share
    axes.set(xlabel="Penetration (m)", ylabel="α²", ylim=(0, 1))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
