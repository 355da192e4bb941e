"""The textbook's package-merge, and the short way that is built on it."""

import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit._model.link import Link
from aoi_dit._objectives.age import AgeCost
from aoi_dit._solvers.limits import whole_alphabet
from aoi_dit._solvers.one_line import MOST_SYMBOLS, least_by_one_line
from aoi_dit._solvers.textbook import words_reaching
from tests import reference
from tests.solvers.test_package_merge import as_singles, solve


def textbook(p, slope, radix, depth, *, capped):
    steps = [2 * level - 1 + slope for level in range(1, depth + 1)]
    counts = words_reaching(p.tolist(), steps, radix, capped=capped)
    return counts and (np.arange(len(p))[:, None] < counts).sum(axis=1)


@pytest.mark.parametrize("radix", [2, 3, 5])
def test_it_matches_enumeration_at_any_depth(rng, radix):
    answers = 0
    for size in rng.integers(1, 6, 400).tolist():
        p, slope = np.sort(reference.random_source(rng, size)), rng.uniform(-9, 6)
        depth, capped = int(rng.integers(3, 8)), rng.random() < 0.5
        vectors = reference.all_lengths(size, radix, depth if capped else 9)
        lengths = textbook(p, slope, radix, depth, capped=capped)
        if capped or lengths is not None:
            answers += not capped
            assert (vectors == lengths).all(axis=1).any()
            least = (vectors * (vectors + slope) @ p).min()
            assert lengths * (lengths + slope) @ p == approx(least, abs=1e-12)
    assert answers


@pytest.mark.parametrize("radix", [2, 3, 10, 36])
def test_the_windowed_one_agrees(rng, radix):
    for size in rng.integers(6, 300, 40).tolist():
        p, slope = np.sort(reference.random_source(rng, size)), rng.uniform(-6, 30)
        cap = int(rng.choice([9, 12, 60]))
        ours = textbook(p, slope, radix, cap, capped=True)
        theirs = solve(as_singles(p), radix, slope, whole_alphabet(size, cap), 0.1)
        assert ours * (ours + slope) @ p == approx(theirs * (theirs + slope) @ p, abs=1e-12)


def test_the_short_way_agrees_with_the_full_search_at_every_size(rng):
    for size in range(1, MOST_SYMBOLS + 2):
        p = reference.random_source(rng, size)
        options = {
            "radix": rng.choice([2, 2, 3, 7]),
            "overhead": rng.choice([0, 0, 5, 10**6]),
            "max_length": rng.choice([None, None, 9]),
            "loss": rng.choice([0, 0.3]),
            "arrival_rate": rng.choice([None, None, 0.01, 3]),
            "transmit": rng.choice([None, None, 0.6]),
        }
        short = aoi_dit.optimal_age_code(p, **options)
        full = aoi_dit.optimal_age_code(p, budget=10**4, **options)
        assert short.certified
        assert short.age == approx(full.age, rel=1e-12)
        assert reference.kraft_sum(short.lengths, short.radix) <= 1


def test_a_code_behind_the_hull_is_left_to_the_full_search():
    hidden = reference.normalised(np.array([51, 23, 9, 5, 5, 4, 3]))
    assert least_by_one_line(hidden, AgeCost(), Link()) is None
    assert aoi_dit.optimal_age_code(hidden).age == approx(2641 / 860, rel=1e-15)
