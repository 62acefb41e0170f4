from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.core.design.cans import Shape, lay_out
from mudline.core.design.clusters import groupings, neighbours_of
from mudline.core.design.search import first_that_passes, search_diameters
from mudline.core.design.walls import WallRange, least_walls, stiffened
from mudline.core.structure.masses import masses_of

TOWER = np.array([[12, 7, 0.05], [40, 7, 0.04], [40, 7, 0.035], [100, 5, 0.02]])


@settings(max_examples=25)
@given(st.lists(st.floats(18, 27), min_size=4, max_size=4), st.integers(1, 6), st.integers(20, 30))
def test_the_least_walls_are_those_of_trying_them_all(needs, step, guess):
    def used(walls):
        around = np.pad(walls, [(0, 0)] * (walls.ndim - 1) + [(1, 1)], mode="edge")
        thicker = np.maximum(np.maximum(around[..., :-2], around[..., 2:]) - walls, 0)
        return (np.array(needs) / walls * (1 + thicker / walls)) ** 4

    every = np.array(list(product(range(20, 31), repeat=4)))
    passing = every[(used(every) <= 1).all(axis=1) & (np.abs(np.diff(every)) <= step).all(axis=1)]
    found = least_walls(np.full(4, guess), WallRange(np.full(4, 20), np.full(4, 30), step), used)
    assert found.sum() == passing.sum(axis=1).min()


def test_stiffening_meets_the_closed_form_of_the_lightest_cantilever():
    moment, allowed = np.linspace(1, 0.3, 30), WallRange(np.full(30, 10), np.full(30, 200), 50)
    walls = stiffened(allowed.least, allowed, moment, lambda walls: (moment**2 / walls).sum() / 0.2)
    assert (moment**2 / walls).sum() <= 0.2
    assert walls.sum() == pytest.approx(moment.sum() ** 2 / 0.2, rel=0.002)


def test_stiffening_finds_walls_that_pass_where_the_thickest_fail():
    allowed = WallRange(np.full(3, 20), np.full(3, 150), 50)
    walls = stiffened(allowed.least, allowed, np.ones(3), lambda walls: 40 / walls[0] + walls[0] / 180)
    assert walls.tolist() == [60] * 3


@given(st.integers(1, 40), st.integers(0, 45), st.integers(0, 39))
def test_the_first_index_that_passes_is_found_from_any_guess(count, first, guess):
    assert first_that_passes(lambda index: index >= first, count, guess % count) == min(first, count - 1)


@dataclass
class Tried:
    diameter: float
    rank: tuple[bool, float]


@given(st.floats(7.5, 12.5), st.floats(8.3, 13))
def test_the_diameter_is_found_within_a_percent_of_the_least_mass(best, widest):
    def mass(diameter):
        return 1 + 2 * np.log(diameter / best) ** 2

    def size(diameters, _):
        return [Tried(d, (d > widest, mass(d) * (1 + 10 * max(np.log(d / widest), 0)))) for d in diameters]

    found = min(search_diameters(size, 8, 12, 10), key=lambda each: each.rank)
    assert found.diameter <= widest
    assert mass(found.diameter) <= 1.012 * mass(np.clip(best, 8, min(widest, 12)))


@settings(max_examples=30)
@given(st.floats(5, 9), st.floats(5, 50), st.floats(5, 60), st.floats(1.5, 5), st.booleans())
def test_cans_are_stacked_without_a_gap_and_weigh_what_the_tube_does(size, length, depth, height, sized):
    cans = lay_out(Shape(size, length, -depth / 2), -depth, TOWER, height, sized)
    assert cans.z[[0, cans.in_pile, -1], [0, 0, 1]] == pytest.approx([-depth - length, 12, 100])
    assert (cans.z[1:, 0] == cans.z[:-1, 1]).all()
    assert cans.diameter[1:, 0] == pytest.approx(cans.diameter[:-1, 1])
    assert np.ptp(cans.z[: cans.sized], axis=1).max() <= height + 1.001e-3
    tube = masses_of(cans.stations, 12, 7850, 0)
    assert (cans.pile_mass, cans.tower_mass) == pytest.approx((tube.pile, tube.tower))
    assert sized or tube.tower == pytest.approx(masses_of(TOWER, 12, 7850, 0).tower, rel=1e-5)


def test_groups_are_the_best_cuts_of_the_ranking():
    plain = lay_out(Shape(7, 30, 12), -20, TOWER, 3, True)
    own = [plain.with_walls(np.full(len(plain), wall)) for wall in (61, 40, 90, 42, 60, 41, 75)]
    masses = sorted(each.mass for each in own)
    found = groupings(own, np.full(7, -100), 3)
    cuts = (pairwise([0, a, b, 7]) for a in range(1, 7) for b in range(a + 1, 7))
    assert found[2][0] == pytest.approx(min(sum((b - a) * masses[b - 1] for a, b in each) for each in cuts))
    assert sorted(found[2][1][0]) == [1, 3, 5]
    assert found[0][0] == pytest.approx(7 * masses[-1])


def test_neighbours_are_east_and_north_of_each_position():
    found = neighbours_of(np.array([0, 900, 0, np.nan]), np.array([0, 0, 5000, 0]), 2000)
    assert found == [[[900, 0]], [[-900, 0]], [], []]
