"""Weights as people type them, and input that once gave a wrong number silently."""

import itertools
import math
import tracemalloc
import warnings
from decimal import Decimal
from fractions import Fraction

import dit
import numpy as np
import pandas as pd
import pytest
import sympy
from pytest import approx
from scipy import stats

import aoi_dit
from aoi_dit import AoIError, AoIWarning, PrefixCode, optimal_age_code


def law(dist):
    return optimal_age_code(dist).dist.to_numpy()


@pytest.mark.parametrize(
    "weights",
    [
        [45.5, 30.2, 24.3],
        [33.3] * 3,
        [100 / 3] * 3,
        [0.333] * 3,
        [0.33] * 3,
        [0.17] * 6,
        np.float32([0.333] * 3),
        [Decimal("0.333")] * 3,
        [0.98762, 0.012346, 3.0123e-5],
    ],
)
def test_rounded_tables_are_normalised(weights):
    floats = np.array(weights, dtype=float)
    assert law(weights) == approx(floats / floats.sum())


@pytest.mark.parametrize(("whole", "places"), [(1, 2), (1, 3), (1, 4), (100, 1), (100, 2)])
def test_any_table_of_ten_within_two_percent_is_taken(rng, whole, places):
    for p in rng.dirichlet(np.ones(10), 300):
        table = (whole * p).round(places)
        if abs(table.sum() / whole - 1) < 0.0201:
            assert aoi_dit.renyi_entropy(table, 1) == approx(stats.entropy(table, base=2))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("figures", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("whole", [1, 100])
def test_any_table_in_significant_figures_is_taken(rng, whole, figures, dtype):
    for p in rng.dirichlet(np.full(6, 0.2), 100):
        table = np.array([f"{whole * x:.{figures}g}" for x in p], dtype=dtype)
        assert aoi_dit.renyi_entropy(table, 0) == approx(math.log2(np.count_nonzero(table)))


@pytest.mark.parametrize(
    "weights",
    [
        [0.5, 0.6],
        [0.98762, 0.012446, 3.0123e-5],
        [0.5, 0.48],
        [0.333, 0.333, 0.331],
        [45.5, 30.2, 24.0],
        [0.01] * 103,
        [1.5],
    ],
)
def test_more_than_rounding_is_refused(weights):
    with pytest.raises(AoIError, match="divide them by their sum"):
        optimal_age_code(weights)


def test_scipy_laws():
    assert law(stats.binom(3, 0.5)) == approx(np.array([1, 3, 3, 1]) / 8)
    assert optimal_age_code(stats.randint(-1, 2, loc=10)).outcomes == (9, 10, 11)
    listed = stats.rv_discrete(values=([0.5, 10**12], [0.25, 0.75]))
    assert aoi_dit.shannon_lengths(listed)[0.5] == 2
    assert aoi_dit.shannon_lengths(stats.binom(2000, 0.5))[0] == approx(2000)


@pytest.mark.parametrize(
    ("dist", "remedy"),
    [
        (stats.poisson(3), "infinitely many.*Truncate"),
        (stats.norm(), "not discrete.*Quantise"),
        (stats.binom, "Freeze"),
        (stats.binom(3, 1.5), "Freeze"),
        (stats.binom(10**12, 0.5), "limit"),
        (np.ones((2, 2)), "np.ravel.*MarkovSource"),
        (pd.DataFrame({"p": [1, 1]}), "set_index.*value_counts"),
        ([("a", 0.5), ("b", 0.5)], r"dict\(pairs\)"),
        ({"a": 1}.items(), r"dict\(pairs\)"),
        (pd.Series(["sun", "rain"]), "value_counts"),
        (np.array([1, 2], "timedelta64[ns]"), "not a real number"),
        ([1, Fraction(-1, 10**400)], "negative"),
    ],
    ids=range(12),
)
def test_near_misses_say_what_to_do(dist, remedy):
    with pytest.raises(AoIError, match=remedy):
        optimal_age_code(dist)


TINY = [Fraction(1, 10**400), Decimal("1e-400"), sympy.Rational(1, 10**400)]
if np.finfo(np.longdouble).minexp < -2000:
    TINY.append(np.longdouble(10) ** -400)


@pytest.mark.parametrize("tiny", TINY, ids=lambda tiny: type(tiny).__name__)
def test_a_weight_below_the_float_range_gets_a_word(tiny):
    for dist in ([1, 0, tiny], np.array([1, 0, tiny]), {0: 1, 1: 0, 2: tiny}):
        assert optimal_age_code(dist).outcomes == (0, 2)
        assert aoi_dit.shannon_lengths(dist)[2] == approx(400 * math.log2(10))
    assert len(optimal_age_code(aoi_dit.GroupedSource([1, tiny], [1, 2])).runs) == 2


@pytest.mark.parametrize(
    "readings", [pd.Series([True, False, True]), pd.Series([3, 1, 3], dtype="category")]
)
def test_readings_given_as_weights_warn(readings):
    with pytest.warns(AoIWarning, match="value_counts.*fit_age_code"):
        optimal_age_code(readings)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_values_that_differ_by_rounding_warn(rng, dtype):
    x = (20 + rng.normal(size=2000).cumsum() / 5).round(1).astype(dtype)
    with pytest.warns(AoIWarning, match=r"samples -?0\.\d+.* and .* differ only by"):
        aoi_dit.fit_age_code(np.diff(x))
    with warnings.catch_warnings(action="error"):
        code = aoi_dit.fit_age_code(np.diff(x.astype(float)).round(1))
        aoi_dit.fit_age_code(x)
        aoi_dit.fit_age_code([1.7e9, 1.7e9 + 0.5, 1.7e9 + 1] * 9)
    with pytest.raises(AoIError, match=r"differs from 0\.1 only by rounding"):
        code.encode([0.09999999999999787])


@pytest.mark.parametrize("transmit", [[1, 2, 3], [0, 1], ["a", "b", "c"]])
def test_a_list_of_outcomes_to_transmit_suggests_a_set(transmit):
    with pytest.raises(AoIError, match="pass a set"):
        optimal_age_code([1, 1, 1], transmit=transmit)


def test_nested_codebooks_and_codewords_are_not_measured():
    with pytest.raises(AoIError, match="neither a number nor a codeword"):
        aoi_dit.average_age([1, 1], {0: {0: 1, 1: 2, 2: 2}, 1: {0: 2, 1: 1, 2: 2}})
    with pytest.raises(AoIError, match="neither a number nor a codeword"):
        aoi_dit.average_age([1, 1], {0: [1, 2, 2], 1: [2, 1, 2]})
    for words in (pd.Series({"a": "1", "b": "00"}), ["1", "00"], iter("01")):
        with pytest.raises(AoIError, match="takes lengths"):
            PrefixCode.from_lengths(words)
    assert aoi_dit.average_age([1, 1], {0: (0,), 1: [True]}) == 1
    skipping = PrefixCode.from_lengths(pd.Series([1, 1], index=[aoi_dit.SKIP, "a"]))
    assert skipping.outcomes == ("a", aoi_dit.SKIP)


def test_a_number_in_a_sequence_is_one_digit():
    code = PrefixCode.from_lengths(dict.fromkeys(range(16), 1), radix=16)
    assert code.decode([10, 11]) == code.decode(["a", "b"]) == [10, 11]
    assert code.decode(np.array([True, False])) == [1, 0]
    with pytest.raises(AoIError, match="16, at position 1, is no digit"):
        code.decode([0, 16])


@pytest.mark.parametrize(
    "dist",
    [range(1, 10**9), range(10**30), np.broadcast_to(np.int8(1), 10**8)],
    ids=range(3),
)
def test_a_refusal_comes_before_the_memory_is_spent(dist):
    tracemalloc.start()
    with pytest.raises(AoIError, match="past the limit"):
        optimal_age_code(dist)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7


def test_an_endless_generator_is_refused():
    with pytest.raises(AoIError, match="past the limit"):
        optimal_age_code(itertools.repeat(1))


@pytest.mark.parametrize(("radix", "t"), [(2, 0.01), (2, 1), (3, 0.3), (5, 40)])
def test_a_deep_exponential_code_is_as_good_as_package_merges(rng, radix, t):
    logs = -np.cumsum(rng.exponential(1.2, 1500))
    logs -= np.logaddexp2.reduce(logs)
    d = dit.Distribution.from_array(rng.permutation(logs), ["X"], [range(1500)], base=2)
    code = aoi_dit.optimal_exponential_code(d, t, radix=radix)
    # A limit that binds, if only just, takes the other route.
    limit = int(code.lengths.max()) - 1
    limited = aoi_dit.optimal_exponential_code(d, t, radix=radix, max_length=limit)
    assert limited.lengths.max() == limited.max_length == limit
    costs = [aoi_dit.exponential_length(d, c, t) for c in (code, limited)]
    assert costs[0] <= costs[1] * (1 + 1e-12)
    assert costs[0] == approx(costs[1], rel=1e-9)


@pytest.mark.parametrize(
    "weights",
    [
        [1 / 3] * 3,
        [100 / 3] * 3,
        [0.33] * 3,
        [14.3] * 7,
        np.full(60_000, 1 / 60_000),
        np.random.default_rng(0).dirichlet(np.ones(50)),
    ],
)
def test_half_precision(weights):
    halves = np.array(weights, np.float16)
    expected = -np.log2(halves.astype(float) / halves.astype(float).sum())
    for form in (halves, halves.tolist(), pd.Series(halves), dict(enumerate(halves))):
        assert list(aoi_dit.shannon_lengths(form).values()) == approx(expected)


def test_half_precision_excuses_no_slip():
    for weights in ([0.5, 0.6], [0.5, 0.25, 0.125], [0.333, 0.333, 0.337]):
        with pytest.raises(aoi_dit.AoIError, match="sum to"):
            optimal_age_code(np.array(weights, np.float16))


def test_moves_in_half_precision():
    # Rows and columns both sum to 1, until rounding favours one of them.
    moves = np.array([[1, 2, 7], [3, 5, 2], [6, 3, 1]]) / 10
    for table in (moves, moves.T):
        chain = aoi_dit.MarkovSource(table.astype(np.float16))
        assert chain.transitions.to_numpy() == approx(table, rel=1e-3)
