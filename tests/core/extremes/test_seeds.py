import numpy as np
import pytest

from mudline.core.extremes.extrapolation import LongTerm, long_term
from mudline.core.extremes.maxima import Maxima
from mudline.core.extremes.seeds import possible_rises, states_to_double

# A calm state, three of which any may seem to govern, and a rare storm.
TRUTH = LongTerm(
    np.array([40e6, 99e6, 97e6, 91e6, 92e6]),
    np.array([2e6, 1.3e6, 4.6e6, 5.6e6, 8e6]),
    np.array([0.7, 0.23, 0.065, 0.005, 2e-5]),
)


def refined(seed, importance=1.0, most=1280):
    pool = np.random.default_rng(seed).gumbel(TRUTH.location, TRUTH.scale, (most, 5)).T
    seeds = np.full(5, 10)
    while True:
        maxima = [Maxima(each[None, :count], 3600 * count) for each, count in zip(pool, seeds, strict=True)]
        rises = possible_rises(maxima, TRUTH.probability, 50)
        doubled = states_to_double(rises, np.array([importance]), 0.03, seeds, most)
        if not doubled.any():
            return long_term(maxima, TRUTH.probability).return_level(50)[0], seeds
        seeds = np.where(doubled, 2 * seeds, seeds)


def test_the_level_comes_within_its_precision_of_the_truth_without_bias():
    levels, seeds = zip(*map(refined, range(60)), strict=True)
    errors = np.array(levels) / TRUTH.return_level(50) - 1
    assert np.mean(np.abs(errors) < 0.03) >= 0.9
    assert errors.mean() == pytest.approx(0, abs=0.005)
    assert np.max(seeds, axis=0)[0] == 10


def test_a_load_far_from_governing_gets_no_seeds():
    assert refined(0, importance=0.4)[1].tolist() == [10] * 5


def test_the_limit_on_seeds_ends_the_search():
    assert refined(0, most=40)[1].max() == 40
