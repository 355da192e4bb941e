"""SciPy's laws give their own outcomes and probabilities, exactly."""

import math
from decimal import Decimal

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from aoi_dit import AoIError, optimal_age_code, shannon_lengths


def law_of(dist):
    return {outcome: 2.0**-length for outcome, length in shannon_lengths(dist).items()}


def listed(points, p):
    return stats.rv_discrete(values=(points, p))


@pytest.mark.parametrize("loc", [0.1, -0.7, 3, 3.0, 2**60 + 1, 1e19])
def test_a_shift_loses_no_outcome(loc):
    exact = int(loc) if loc == int(loc) else loc
    binomial = {k + exact: math.comb(10, k) * 0.3**k * 0.7 ** (10 - k) for k in range(11)}
    for law in (stats.binom(10, 0.3, loc), stats.binom(10, p=0.3, loc=loc)):
        assert law_of(law) == approx(binomial, rel=1e-12)
    rare = listed([0, 1, 4], [0.5, 0.5 - 1e-7, 1e-7])
    for law in (rare(loc=loc), rare(loc)):
        assert law_of(law)[4 + exact] == approx(1e-7, rel=1e-12)


@pytest.mark.parametrize(
    "points",
    [
        [0, 2**60 + 1],
        [2**60, 2**60 + 1],
        [0, 1e19],
        [0, 10**30],
        [-1e300, 1e300],
        [0, 2**64 - 1],
        [0.1, 7],
    ],
)
def test_large_points_are_kept(points):
    held = np.array(points, dtype=np.uint64) if points[1] == 2**64 - 1 else points
    assert law_of(listed(held, [0.25, 0.75])) == approx(
        dict(zip(points, [0.25, 0.75], strict=True))
    )


def test_a_range_of_large_integers():
    low = 2**60 + 1
    assert law_of(stats.randint(low, low + 3)) == approx({low + k: 1 / 3 for k in range(3)})


@pytest.mark.parametrize(
    ("name", "shapes"),
    [
        ("bernoulli", (0.3,)),
        ("betabinom", (5, 2.3, 0.6)),
        ("boltzmann", (1.4, 19)),
        ("hypergeom", (30, 12, 6)),
        ("nchypergeom_fisher", (140, 80, 60, 0.5)),
        ("nchypergeom_wallenius", (20, 8, 6, 0.5)),
        ("nhypergeom", (20, 7, 1)),
        ("poisson_binom", ([0.1, 0.6, 0.7],)),
        ("zipfian", (1.25, 10)),
    ],
)
def test_the_finite_families(name, shapes):
    if not hasattr(stats, name):
        pytest.skip("This SciPy is older than the family.")
    family = getattr(stats, name)
    low, high = family(*shapes).support()
    expected = {k + 0.1: family(*shapes).pmf(k) for k in range(int(low), int(high) + 1)}
    assert law_of(family(*shapes, loc=0.1)) == approx(expected)


class Bell(stats.rv_discrete):
    def _pmf(self, k):
        return np.exp(-(k**2.0)) / np.exp(-(np.arange(9.0) ** 2)).sum()


class Evens(stats.rv_discrete):
    def _pmf(self, k):
        return (k % 2 == 0) / 3


@pytest.mark.parametrize(
    ("law", "possible"),
    [
        (stats.boltzmann(2, 1000), range(1000)),
        (stats.boltzmann(800, 5, loc=3), range(3, 8)),
        (stats.zipfian(200.0, 100), range(1, 101)),
        (stats.nchypergeom_wallenius(140, 80, 60, 0.5), range(61)),
        (stats.nchypergeom_wallenius(20, 8, 6, 1e-9), range(7)),
        (stats.nchypergeom_fisher(400, 200, 200, 1e-3), range(201)),
        (stats.binom(3000, 0.3), range(3001)),
        (Bell(b=50)(), range(51)),
        (Evens(b=4)(), [0, 2, 4]),
        (stats.binom(5, 1), [5]),
        (stats.nhypergeom(20, 7, 0), [0]),
    ],
)
def test_every_possible_outcome_gets_a_word(law, possible):
    assert optimal_age_code(law).outcomes == tuple(possible)


def test_a_tail_that_scipy_loses_changes_no_age():
    exact = [Decimal(-2 * k).exp() for k in range(1000)]
    total = sum(exact)
    age = optimal_age_code([weight / total for weight in exact]).age
    assert optimal_age_code(stats.boltzmann(2, 1000)).age == approx(age, rel=1e-12)


def test_rounded_probabilities_are_normalised():
    assert law_of(listed([1, 2, 3], [0.33333] * 3)) == approx(
        dict.fromkeys([1, 2, 3], 1 / 3)
    )


def test_outcomes_that_a_shift_merges_are_refused():
    with pytest.raises(AoIError, match="can't tell the law's outcomes apart"):
        law_of(listed([0, 1e-20], [0.5, 0.5])(loc=1))


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="New in SciPy 1.15.")
def test_the_newer_classes():
    for law in (stats.Normal(), stats.Uniform(a=0, b=3), 2 * stats.Normal() + 1):
        with pytest.raises(AoIError, match=r"not discrete.*cdf"):
            law_of(law)
    if hasattr(stats, "Binomial"):
        assert law_of(stats.Binomial(n=2, p=0.5)) == approx({0: 0.25, 1: 0.5, 2: 0.25})
