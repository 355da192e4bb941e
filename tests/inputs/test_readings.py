import itertools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import aoi_dit
from aoi_dit import AoIError
from aoi_dit._inputs import readings
from aoi_dit._inputs.readings import read_readings

NAN = float("nan")
GAPPY = [3, NAN, -2, 7]
MASKED = np.ma.masked_equal([3, -999, -2, 7], -999)
HOURS = pd.date_range("2021-03-28", periods=4, freq="h")


@pytest.mark.parametrize(
    "samples",
    [
        GAPPY,
        (3, None, -2, 7),
        iter([3.0, NAN, -2.0, 7.0]),
        [Decimal(3), Decimal("sNaN"), Fraction(-2), np.uint8(7)],
        [np.array(3), pd.NA, np.float32(-2), xr.DataArray(7)],
        np.array(GAPPY, ">f4"),
        np.array(GAPPY, np.longdouble),
        np.array(GAPPY)[:, None],
        MASKED,
        MASKED[:, None],
        list(MASKED),
        np.ma.masked_invalid([3, np.inf, -2, 7]),
        pd.Series(GAPPY, dtype="Int8"),
        pd.Series(GAPPY, dtype="Float32"),
        pd.Series(GAPPY, dtype="Sparse[float]"),
        pd.Series(GAPPY, index=[9, 2, 2, 40]),
        pd.Index(GAPPY),
        pd.DataFrame({"t": GAPPY}, HOURS),
        pd.DataFrame({"t": GAPPY}, HOURS).dropna(),
        xr.DataArray(GAPPY),
        xr.DataArray([GAPPY], {"site": ["a"], "time": HOURS}).dropna("time"),
    ],
)
def test_one_recording_in_every_form(samples):
    values = read_readings(samples).values
    assert values.dtype == np.float64
    assert_array_equal(values, GAPPY)


def test_the_input_is_copied():
    given = np.array([1.0, 2.0])
    assert not np.shares_memory(read_readings(given).values, given)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ([1.0, np.inf], "position 1 is inf.*Replace it by NaN"),
        (np.array([1, 2, -np.inf]), "position 2 is -inf"),
        ([1, 10**400], "position 1 .* too large"),
        ([Decimal("1e999")], "too large"),
        ([1, "2,5"], "position 1 is '2,5'.*to_numeric"),
        (pd.Series(["1.5", "2", "#DIV/0!"]), "position 2 is '#DIV/0!'"),
        (["1.5", "2"], "position 0 is '1.5'.*to_numeric"),
        ("abab", "fit_context_code"),
        (pd.Series([1, 2], dtype="category"), r"categories.*astype\(float\)"),
        (np.array([1j]), "not a real number"),
        (HOURS, "not a real number"),
        (np.array([1, 2], "m8[ns]"), "not a real number"),
        (np.array([1, 2], "m8[M]"), "not a real number"),
        ([[1, 2], [3, 4]], "one column"),
        (pd.DataFrame({"time": HOURS, "t": GAPPY}), r"\['time', 't'\].*Pick one"),
        (np.ones((5, 2)), "Pick one column"),
        ({1: 2.0}, "not a dict"),
        ({1.0, 2.0}, "not a set"),
        (21.3, "not a float"),
        ([], "empty"),
        ([None, NAN], "Every sample is missing"),
        (range(10**30), "limit"),
        (np.broadcast_to(np.int8(1), 10**9), "limit"),
    ],
)
def test_bad_recordings(samples, cause):
    with pytest.raises(AoIError, match=cause):
        read_readings(samples)


def test_an_endless_stream_is_refused(monkeypatch):
    monkeypatch.setattr(readings, "MAX_READINGS", 1000)
    with pytest.raises(AoIError, match="limit of 1,000"):
        read_readings(itertools.count())


@pytest.mark.parametrize("held", [list, np.array, pd.Series])
def test_integers_that_floats_merge_get_a_warning(held):
    samples = held([2**60, 2**60 + 1, 2**60])
    for function in (read_readings, lambda s: aoi_dit.replay_error(s, dict.fromkeys(s, 1))):
        with pytest.warns(aoi_dit.AoIWarning, match=rf"{2**60 + 1} is rounded.*offset"):
            function(samples)
    assert read_readings(held([0, 2**60])).values.tolist() == [0, 2**60]
