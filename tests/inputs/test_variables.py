"""A code, a second law or a table of values meets the source's variables by name."""

import itertools
import pickle
import re
from functools import partial

import dit
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import average_age, optimal_age_code

PAIR = dit.Distribution(
    ["00", "01", "10", "11"], [0.05, 0.8, 0.05, 0.1], rv_names=["X", "Y"]
)
ROWS = pd.DataFrame([(0, 0)] + [(0, 1)] * 16 + [(1, 0)] + [(1, 1)] * 2, columns=["X", "Y"])
XY = ROWS.value_counts(["X", "Y"])
YX = ROWS.value_counts(["Y", "X"])
AGE = 1.6076923077  # Of the lengths 3, 1, 3, 2, by the formula.


def test_a_code_for_the_variables_in_another_order():
    code = optimal_age_code(PAIR, rvs=["Y", "X"])
    for copy in (code, pickle.loads(pickle.dumps(code))):
        assert average_age(PAIR, copy) == approx(AGE)
    assert average_age(PAIR, optimal_age_code(PAIR), rvs=["Y", "X"]) == approx(AGE)
    assert average_age(PAIR, dit.coding.huffman(PAIR), rvs=["Y", "X"]) == approx(AGE)
    assert aoi_dit.average_delay(PAIR, code, 0.2) == approx(
        aoi_dit.average_delay([1, 16, 1, 2], [3, 1, 3, 2], 0.2)
    )


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("names", [None, list("XYZ")])
def test_every_order_of_three_variables(rng, order, names):
    outcomes = list(itertools.product(range(2), range(3), range(4)))
    dist = dit.Distribution(outcomes, rng.dirichlet(np.full(24, 0.4)), rv_names=names)
    for design in (optimal_age_code, aoi_dit.optimal_age_lengths):
        code = design(dist, rvs=order)
        assert average_age(dist, code) == approx(code.age)


@pytest.mark.parametrize("link", [{}, {"arrival_rate": 0.5}])
def test_a_skipping_code(link):
    sent = {("1", "0"), ("1", "1")}
    code = optimal_age_code(PAIR, rvs="YX", transmit=sent, **link)
    for transmit in (None, code.transmit, {("0", "1"), ("1", "1")}):
        assert average_age(PAIR, code, transmit=transmit, **link) == approx(code.age)


def test_a_context_code():
    code = aoi_dit.optimal_context_code(PAIR, rvs="YX")
    assert average_age(PAIR, code) == approx(code.age)
    simulated = aoi_dit.simulate_age(PAIR, code, 20_000, seed=1)
    assert simulated.ages.mean() == approx(code.age, rel=0.05)


def test_other_names_go_by_position():
    renamed = PAIR.copy()
    renamed.set_rv_names("YZ")
    assert average_age(renamed, optimal_age_code(PAIR)) == approx(AGE)


def test_the_levels_of_a_multiindex_are_variables():
    code = optimal_age_code(YX)
    lengths = pd.Series(code.lengths, YX.index)
    assert average_age(XY, code) == average_age(XY, lengths) == approx(AGE)
    assert aoi_dit.renyi_divergence(XY, YX, 2) == approx(0, abs=1e-12)
    theta = pd.Series([float(y) for y, _ in YX.index], YX.index)
    assert optimal_age_code(XY, transmit=theta).outcomes == ((0, 1), (1, 1), aoi_dit.SKIP)
    assert average_age(XY.rename_axis([None, None]), code) > 3


@pytest.mark.parametrize("crvs", [[], [0]])
@pytest.mark.parametrize(
    "function",
    [
        partial(aoi_dit.compare_age_codes, codes={"a": [1, 1], "b": [1, 2]}),
        partial(aoi_dit.compare_delay_codes, arrival_rate=0.2, codes={"a": [1, 2]}),
        partial(aoi_dit.maxmin_value, z=1, witness=PAIR),
        partial(average_age, code=[1, 2]),
    ],
)
def test_variables_from_an_iterator(function, crvs):
    expected = function(PAIR, rvs=[1], crvs=crvs)
    assert np.array_equal(function(PAIR, rvs=[iter([1])], crvs=iter(crvs)), expected)


def test_an_iterator_picks_the_variables_of_both_laws():
    other = dit.Distribution(["000", "011", "101"], [0.5, 0.3, 0.2])
    divergence = aoi_dit.renyi_divergence(PAIR, other, 1, rvs=iter([1]))
    assert divergence == approx(0.1 * np.log2(0.1 / 0.7) + 0.9 * np.log2(0.9 / 0.3))


@pytest.mark.parametrize(("length", "remedy"), [(2, "dist"), (3, "dist.marginal([0, 1])")])
@pytest.mark.parametrize("series", [[0, 0, 0, 1, 1, 1, 0, 0], list("sabbaabbae")])
def test_a_law_of_successive_values_gets_a_hint(series, length, remedy):
    dist = dit.inference.distribution_from_data(series, L=length)
    with pytest.warns(aoi_dit.AoIWarning, match=re.escape(f"MarkovSource({remedy})")):
        code = aoi_dit.optimal_context_code(dist)
    assert aoi_dit.optimal_context_code(dist, rvs=range(length)) == code


def test_variables_with_values_of_their_own_get_no_hint():
    aoi_dit.optimal_context_code(dit.Distribution(["a0", "b0", "b1"], [0.5, 0.3, 0.2]))


TIMES = pd.date_range("2021", periods=50, freq="min")
LEVELS = np.arange(50) % 7 + 20


@pytest.mark.parametrize(
    "index",
    [
        TIMES,
        TIMES[::-1],
        TIMES.tz_localize("UTC"),
        TIMES.to_period("min"),
        TIMES - TIMES[0],
        TIMES.astype(str),
        pd.date_range("2021", periods=50).date,
    ],
    ids=range(7),
)
def test_a_recording_given_as_the_law(index):
    readings = pd.Series(LEVELS, index)
    for given in (readings, readings.astype("Int64"), readings.astype(float).to_xarray()):
        with pytest.warns(aoi_dit.AoIWarning, match=r"time index.*value_counts"):
            optimal_age_code(given)
    for given in (readings / 7, readings - 22, readings.astype("Int64").shift()):
        with pytest.raises(aoi_dit.AoIError, match=r"time index.*value_counts"):
            optimal_age_code(given)


def test_a_law_on_times_is_no_recording():
    counts = pd.Series(TIMES.repeat(LEVELS)).value_counts().sort_index()
    shares = pd.Series(LEVELS / LEVELS.sum(), TIMES)
    for dist in (counts, shares, 100 * shares, pd.Series(LEVELS, TIMES).to_dict()):
        assert optimal_age_code(dist).age == approx(optimal_age_code(LEVELS).age)
