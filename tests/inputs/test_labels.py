"""A table means the same however its labelled axes, rows and columns are ordered."""

import itertools
from decimal import Decimal
from fractions import Fraction

import dit
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dit import rate_distortion
from numpy.testing import assert_array_equal
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, MarkovSource
from aoi_dit._inputs.distortion import read_distortion
from tests import reference

LOSSES = np.array([[0, 1, 2], [3, 0, 4], [5, 6, 0]])
MOVES = np.array([[8, 1, 1], [2, 7, 1], [1, 3, 6]])
NAMED = xr.DataArray(LOSSES, {"value": [0, 1, 2], "estimate": [0, 1, 2]})


def chain_on(outcomes):
    labels = pd.Index(outcomes, dtype=object)
    return MarkovSource(pd.DataFrame(MOVES, labels, labels))


def table_of(distortion, outcomes=(0, 1, 2)):
    return read_distortion(distortion, chain_on(outcomes)._source)


@pytest.mark.parametrize(
    "form",
    [
        NAMED[[2, 0, 1], ::-1],
        NAMED[[2, 0, 1], ::-1].T,
        NAMED[[2, 0, 1], ::-1].T.to_pandas(),
        NAMED[[2, 0, 1], ::-1].rename(value="x", estimate="value"),
        NAMED[::-1].drop_vars("estimate"),
        NAMED[:, ::-1].drop_vars("value"),
        xr.DataArray(LOSSES),
    ],
    ids=range(7),
)
def test_a_distortion_goes_by_its_labels(form):
    assert_array_equal(table_of(form), LOSSES)


def test_an_axis_without_a_coordinate_goes_by_position():
    assert_array_equal(table_of(xr.DataArray(LOSSES), [2, 0, 1]), LOSSES)
    with pytest.raises(AoIError, match="no row for the outcome 7"):
        table_of(NAMED, [0, 1, 7])


@pytest.mark.parametrize(
    "base", [2**60, -(2**63), 10**40, Fraction(10**30, 7), Decimal(10**20) + Decimal("0.1")]
)
def test_errors_are_taken_before_the_outcomes_are_rounded(base):
    outcomes = [base, base + 1, base + 3]
    errors = np.array([[0, 1, 3], [1, 0, 2], [3, 2, 0]])
    assert_array_equal(table_of("absolute", outcomes), errors)
    assert_array_equal(table_of("squared", outcomes), errors**2)


def test_near_outcomes_far_from_another():
    assert table_of("squared", [0.5, 2.0**60, 2**60 + 3])[1, 2] == 9


def test_errors_that_no_float_holds_are_refused():
    with pytest.raises(AoIError, match=r"so close.*smaller unit"):
        table_of("squared", [0, 1e-200, 2e-200])
    with pytest.raises(AoIError, match="too large for a float"):
        table_of("absolute", [0, -(10**308), 10**308])


def test_large_integers_do_not_match_their_nearest_float():
    def law(labels):
        return pd.Series([1, 1], np.array(labels))

    assert aoi_dit.renyi_divergence(law([0, 2**60 + 1]), law([0, 2.0**60]), 1) == np.inf


def test_the_distortions_of_dit():
    assert table_of(rate_distortion.hamming).tolist() == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    for measure in (rate_distortion.residual_entropy, rate_distortion.maximum_correlation):
        with pytest.raises(AoIError, match=r"whole joint law.*'hamming'"):
            table_of(measure)


def test_moves_go_from_the_axis_named_from():
    moves = xr.DataArray(MOVES, dims=["from", "to"])
    for form in (moves.T, moves.T.to_pandas()):
        assert MarkovSource(form).transitions.to_numpy() == approx(MOVES / 10)


# Every variable has the same labels, so that no mix-up could fail by itself.
P = np.random.default_rng(1).dirichlet(np.full(16, 0.5)).reshape(2, 2, 2, 2)
JOINT = dit.Distribution.from_array(P, list("ABYZ"), [[0, 1]] * 4)
BOOKS = [[1, 2, 3, 3], [3, 1, 2, 3], [2, 3, 3, 1], [2, 2, 2, 2]]
LENGTHS = xr.DataArray(np.reshape(BOOKS, P.shape), [(name, [0, 1]) for name in "YZAB"])
AGE = reference.age(P.ravel(), LENGTHS.transpose(*"ABYZ").to_numpy().ravel())


@pytest.mark.parametrize("givens", ["YZ", "ZY"])
@pytest.mark.parametrize("values", ["AB", "BA"])
def test_a_table_of_lengths_goes_by_the_names_of_its_axes(givens, values):
    array = LENGTHS.stack(given=list(givens), coded=list(values))
    frame = LENGTHS.to_series().unstack(list(values)).reorder_levels(list(givens))
    for table in (array, array.T, frame, frame.T):
        assert aoi_dit.average_age(JOINT, table, crvs="YZ") == approx(AGE)


def test_lengths_for_one_variable_given_one():
    p = P.sum(axis=(1, 3))
    lengths = xr.DataArray([[1, 2], [5, 1]], dims=["A", "Y"])
    for table in (lengths, lengths.T, lengths.to_pandas(), lengths.to_pandas().T):
        age = aoi_dit.average_age(JOINT, table, rvs="A", crvs="Y")
        assert age == approx(reference.age(p.ravel(), np.array([1, 2, 5, 1])))


def test_names_that_contradict_their_roles_are_refused():
    mixed = LENGTHS.to_series().unstack(["A", "Y"])
    with pytest.raises(AoIError, match="mixes their roles"):
        aoi_dit.average_age(JOINT, mixed, crvs="YZ")
    by_y = pd.Series([1, 2]).rename_axis("Y")
    books_by_a = pd.Series([[1, 2], [2, 1]]).rename_axis("A")
    for code in (by_y, books_by_a):
        with pytest.raises(AoIError, match="has the other role"):
            aoi_dit.average_age(JOINT, code, rvs="A", crvs="Y")


@pytest.mark.parametrize(
    "held",
    [
        pd.DataFrame,
        pd.MultiIndex.from_frame,
        xr.DataArray,
        lambda frame: frame.to_records(index=False),
    ],
)
def test_columns_to_encode_go_by_name(held):
    rows = list(itertools.product([0, 1], repeat=4))
    frame = pd.DataFrame(rows, columns=list("ABYZ"))
    values = [row[:2] for row in rows]
    givens = [row[2:] for row in rows]
    turned_values = held(frame[["B", "A"]])
    turned_givens = held(frame[["Z", "Y"]])

    books = aoi_dit.optimal_age_code(JOINT, crvs="YZ")
    digits = "".join(books[y].codebook[x] for x, y in zip(values, givens, strict=True))
    assert books.encode(turned_values, turned_givens) == digits
    assert books.decode(digits, turned_givens) == values

    for design in (aoi_dit.optimal_age_code, aoi_dit.optimal_context_code):
        code = design(JOINT, rvs="AB")
        assert code.decode(code.encode(turned_values)) == values
        assert code.unpack(code.pack(turned_values)) == values
