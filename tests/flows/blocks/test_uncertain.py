"""The `uncertain` block, on a bar in tension whose answers are known in closed form."""

import json

import numpy as np
import pytest
from pydantic import Field

from mudline.configs.base import Block
from mudline.configs.study import Study
from mudline.configs.variables import RandomVariable
from mudline.core.errors import ComputationError, InputError
from mudline.flows.blocks.uncertain import assess
from mudline.reports.frame.plots import image_uri
from mudline.reports.model import Plot
from mudline.reports.reliability.design_point import design_point_section


class Part(Block):
    strength: float = Field(10.0, gt=0)
    efficiency: float = Field(0.9, gt=0, le=1)


class Bar(Study):
    study: str = "bar"
    parts: list[Part] = Field([Part()])
    load: float = 4.0
    colour: float | None = None
    bolts: int = 4
    length: float = Field(2.0, ge=2, le=2)

    def has_limit_state(self):
        return True


def lognormal(cov, **others):
    return {"distribution": "lognormal", "cov": cov, **others}


def reserve(studies, values):
    return [bar.parts[0].strength - bar.load for bar in studies]


LOGNORMALS = {"parts.0.strength": lognormal(0.1), "load": lognormal(0.25)}
S_R, S_S = np.sqrt(np.log1p([0.1**2, 0.25**2]))
LOG_MARGIN = np.log(10 / 4) - S_R**2 / 2 + S_S**2 / 2


def test_left_out_means_are_the_studys_own_values():
    found = assess(Bar(uncertain=LOGNORMALS), reserve)
    results = json.loads(json.dumps(found.results(), allow_nan=False))
    assert results["beta"] == pytest.approx(LOG_MARGIN / np.hypot(S_R, S_S), abs=1e-4)
    assert results["beta_sorm"] == pytest.approx(results["beta"], abs=1e-3)
    assert results["importance"]["load"] == pytest.approx(S_S**2 / (S_R**2 + S_S**2), abs=2e-3)
    assert results["partial_factors"]["load"] * results["partial_factors"][
        "parts.0.strength"
    ] == pytest.approx(2.5, 1e-3)
    assert not found.warnings


def test_correlated_inputs():
    uncertain = LOGNORMALS | {"load": lognormal(0.25, correlation={"parts.0.strength": 0.5})}
    spread = np.sqrt(S_R**2 + S_S**2 - 2 * np.log1p(0.5 * 0.1 * 0.25))
    assert assess(Bar(uncertain=uncertain), reserve).beta == pytest.approx(LOG_MARGIN / spread, abs=1e-3)


def test_a_gradient_comes_at_once_and_own_variables_share_their_study():
    batches = []

    def margins(studies, values):
        batches.append(studies)
        return np.array(reserve(studies, values)) - values["a"] - values["b"]

    own = {name: RandomVariable(mean=0, std=1) for name in "ab"}
    found = assess(Bar(uncertain={"load": {"std": 1}, "b": {"std": 2}}), margins, own)
    assert found.beta == pytest.approx(6 / np.sqrt(6), abs=1e-6)
    assert (len(batches[0]), len(set(map(id, batches[0])))) == (4, 2)
    assert not any(bar.uncertain for bar in batches[0])


def test_a_design_point_past_a_bound_is_found_and_said_to_be():
    def margins(studies, values):
        return [2.0 - bar.parts[0].efficiency - bar.load / 10 for bar in studies]

    found = assess(Bar(uncertain={"parts.0.efficiency": {"std": 0.1}, "load": {"std": 2}}), margins)
    assert found.beta == pytest.approx(0.7 / np.hypot(0.1, 0.2), abs=1e-3)
    assert "outside what the study accepts" in found.warnings[0]
    assert "parts.0.efficiency" in found.warnings[0]


def collapse(bar):
    return -np.inf


def refuse(bar):
    raise ComputationError("no equilibrium")


@pytest.mark.parametrize("past_capacity", [collapse, refuse])
def test_points_past_the_capacity_do_not_derail_the_search(past_capacity):
    def margins(studies, values):
        usage = [bar.load / bar.parts[0].strength for bar in studies]
        return [
            30 - x / (1 - x) if x < 1 else past_capacity(bar) for x, bar in zip(usage, studies, strict=True)
        ]

    expected = (LOG_MARGIN + np.log(30 / 31)) / np.hypot(S_R, S_S)
    assert assess(Bar(uncertain=LOGNORMALS), margins).beta == pytest.approx(expected, abs=2e-3)


def test_collapse_before_the_margin_is_used_up():
    def margins(studies, values):
        return [100 - bar.load if bar.load < bar.parts[0].strength else -np.inf for bar in studies]

    found = assess(Bar(uncertain=LOGNORMALS), margins)
    assert found.beta == pytest.approx(LOG_MARGIN / np.hypot(S_R, S_S), abs=2e-3)


def test_an_input_without_effect_is_named():
    found = assess(Bar(uncertain=LOGNORMALS | {"colour": {"mean": 1, "std": 1}}), reserve)
    assert found.warnings == ("`uncertain`: `colour` has no effect on the limit state at the design point.",)


@pytest.mark.parametrize(("load", "outcome", "pf"), [(4, "impossible", 0), (40, "certain", 1)])
@pytest.mark.parametrize("cov", [0, 0.1])
def test_an_outcome_in_place_of_an_infinite_index(load, outcome, pf, cov):
    found = assess(
        Bar(load=load, uncertain={"parts.0.strength": {"distribution": "uniform", "cov": cov}}), reserve
    )
    results = json.loads(json.dumps(found.results(), allow_nan=False))
    assert (results["outcome"], results["pf"], results["beta"]) == (outcome, pf, None)
    assert "no design point" in design_point_section(found).parts[0]


@pytest.mark.parametrize(
    ("uncertain", "message"),
    [
        ({"lod": {"cov": 0.1}}, "Did you mean `load`"),
        ({"bolts": {"cov": 0.1}}, "not a continuous"),
        ({"parts.0": {"cov": 0.1}}, "not a continuous"),
        ({"length": {"cov": 0.1}}, "cannot move alone"),
        ({"colour": {"cov": 0.1}}, "needs a `mean`"),
        ({"parts.0.efficiency": {"mean": 2, "cov": 0.1}}, "median.*parts.0.efficiency"),
        ({"load": {"cov": 0.1, "correlation": {"lad": 0.5}}}, "no other variable"),
    ],
)
def test_bad_input_is_named(uncertain, message):
    with pytest.raises(InputError, match=message):
        assess(Bar(uncertain=uncertain), reserve)


def test_the_section_ranks_the_variables():
    text, plot, table, _ = design_point_section(
        assess(Bar(uncertain=LOGNORMALS), reserve), labels={"load": "Pull"}
    ).parts
    assert "Pull matters most, with 86%" in text
    assert table.columns["Acts as"] == ["load", "resistance"]
    assert isinstance(plot, Plot)
    assert image_uri(plot).startswith("data:image/png")
