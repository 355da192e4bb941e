import numpy as np
import pandas as pd
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, AoIWarning
from aoi_dit._inputs.timeline import read_timeline

KEPT = [0, 1, 2, 3, 6, 7, 8, 10, 11]
DAYS = pd.date_range("2021-03-24", periods=12)[KEPT]


def places(index):
    return read_timeline(pd.Series(0, index), len(index)).places.tolist()


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS.as_unit("s"),
        DAYS.tz_localize("Europe/London"),  # One of these days has 23 hours.
        DAYS - DAYS[0],
        pd.Index((DAYS - DAYS[0]).to_pytimedelta(), dtype=object),
        pd.Index(DAYS.to_pydatetime(), dtype=object),
        pd.Index(DAYS.tz_localize("Europe/London").astype(str)),
        pd.Index(DAYS.strftime("%Y-%m-%d")),
        pd.Index(DAYS.strftime("%Y/%m/%d %H:%M")),
        pd.Index([f"2024/3/{day + 5} 0:00" for day in KEPT]),
        pd.Index([f"1970-{month + 1:02}" for month in KEPT]),
        pd.Index(DAYS.strftime(" %Y-%m-%d"), dtype="string"),
        pd.period_range("1600", periods=12, freq="Y")[KEPT],
        pd.period_range("2021", periods=12, freq="15min")[KEPT],
        pd.bdate_range("2021-03-24", periods=12)[KEPT],
        pd.bdate_range("2021-03-24", periods=12, tz="Asia/Tokyo")[KEPT],
        pd.bdate_range("2021-03-24", periods=12).to_period("D")[KEPT],
        pd.period_range("2021-01", periods=12, freq="M")[KEPT],
        pd.date_range("2021", periods=12, freq="MS")[KEPT],
        pd.date_range("2001", periods=12, freq="YS")[KEPT],
        pd.date_range("2021", periods=12, freq="ns")[KEPT],
    ],
)
def test_holes_in_every_kind_of_time(index):
    assert places(index) == KEPT
    with pytest.raises(AoIError, match="out of order"):
        places(index[::-1])


@pytest.mark.parametrize(
    "index",
    [
        pd.bdate_range("2024", periods=200),
        pd.bdate_range("2024", periods=200).astype(str),
        pd.bdate_range("2024", periods=200, freq="C", holidays=["2024-01-17"]),
        pd.date_range("2024", periods=200, freq="bh"),
        pd.date_range("2024", periods=200, freq="BMS").astype(str),
        pd.period_range("1600", periods=200, freq="Y"),
    ],
)
def test_a_regular_calendar_has_no_holes(index):
    assert places(index) == list(range(200))


@pytest.mark.parametrize("hours", [16, 64])  # As long as an office's night or weekend.
def test_one_hole_makes_no_calendar(hours):
    kept = np.r_[:8, 8 + hours : 99]
    assert places(pd.date_range("2024-01-05 9:00", periods=99, freq="h")[kept]) == [*kept]


def stamps(times, unit="s"):
    return pd.Timestamp("2024") + pd.to_timedelta(np.floor(times).astype(int), unit)


@pytest.mark.parametrize("unit", ["ms", "s", "min"])
@pytest.mark.parametrize("step", [1.05, 1.1, 1.25, 1.5, 1.7, 1.9, 2.1, 2.5, 3.5])
def test_rounded_stamps_make_no_holes(step, unit):
    for rows in (400, 3000):
        assert places(stamps(step * np.arange(rows), unit)) == list(range(rows))


@pytest.mark.parametrize("step", [1.3, 1.5, 1.8, 2.5])
def test_rounded_stamps_hide_no_holes(rng, step):
    kept = np.r_[:500, 510:900, 1000:2000]
    found = places(stamps(step * kept + rng.uniform(0, 0.1, len(kept))))
    assert np.flatnonzero(np.diff(found) > 1).tolist() == [499, 889]
    assert np.diff(found) == approx(np.diff(kept), abs=1)  # A stamp is off by up to 1 s.


@pytest.mark.filterwarnings("ignore:The times are so uneven")
@pytest.mark.parametrize("share_kept", [0.999, 0.98, 0.9, 0.5])
def test_lost_rows_are_not_taken_for_rounding(rng, share_kept):
    kept = np.flatnonzero(rng.random(2000) < share_kept)
    assert places(stamps(kept)) == (kept - kept[0]).tolist()


def test_an_hour_lost_each_day_is_not_taken_for_rounding():
    kept = np.flatnonzero(np.arange(2000) % 24 != 3)
    assert places(stamps(kept, "h")) == kept.tolist()


@pytest.mark.filterwarnings("ignore:The times are so uneven")
@pytest.mark.parametrize("share_kept", [1, 0.9, 0.4])
@pytest.mark.parametrize("jitter", [0, 0.02, 0.2])
def test_jitter_and_a_drifting_clock_neither_make_holes_nor_hide_them(share_kept, jitter):
    rng = np.random.default_rng(0)
    kept = np.flatnonzero(rng.random(3000) < share_kept)
    seconds = 60.07 * (kept + rng.uniform(-jitter, jitter, len(kept)))
    assert places(pd.to_timedelta(seconds, "s")) == (kept - kept[0]).tolist()


@pytest.mark.parametrize(
    "intervals",
    [np.random.default_rng(0).exponential(size=200), [0.01, 1] * 100, [1] * 9 + [999]],
)
def test_times_with_no_usual_step_get_a_warning(intervals):
    with pytest.warns(AoIWarning, match="so uneven.*resample"):
        places(pd.to_timedelta(np.cumsum(intervals), "s"))


def test_late_rows_that_catch_up_are_no_hole():
    seconds = np.arange(40.0)
    seconds[10] += 0.9
    seconds[20:23] = [22.01, 22.02, 22.03]  # A buffer is flushed.
    assert places(pd.to_timedelta(seconds, "s")) == list(range(40))


@pytest.mark.parametrize("dtype", [int, float, "Int64", object])
def test_numbers_are_only_labels(dtype):
    assert places(pd.Index([5, 1, 9], dtype)) == [0, 1, 2]


@pytest.mark.parametrize(
    "index",
    [
        *map(DAYS.strftime, ["%d/%m/%Y", "%m/%d/%y %H:%M", "%d %b %Y", "%Y-%m-%d %X UTC"]),
        pd.Index(DAYS.date),
        pd.Index(pd.date_range("2021", periods=12, freq="h")[KEPT].time),
        pd.CategoricalIndex(DAYS),
        pd.CategoricalIndex(DAYS.astype(str)),
        pd.IntervalIndex.from_breaks(DAYS),
        pd.MultiIndex.from_product([["site"], DAYS]),
        pd.MultiIndex.from_product([[2020, 2021], [1, 2, 4]]),
        pd.Index(["b", "a", "c"]),
        pd.Index(["7", "1000", "8"]),
        pd.Index(["2024-01-01 run"] * 3),
        pd.Index(["2024-01-01", 7, None]),
    ],
)
def test_any_other_index_is_ignored_with_a_warning(index):
    for labels in (index, index[::-1]):
        with pytest.warns(AoIWarning, match="index is ignored.*to_datetime.*to_numpy"):
            assert places(labels) == list(range(len(labels)))


@pytest.mark.parametrize(
    "function",
    [
        aoi_dit.fit_age_code,
        aoi_dit.fit_context_code,
        lambda samples: aoi_dit.fit_tracking_code(samples, rate=1),
        lambda samples: aoi_dit.replay_age(samples, [1, 1]),
        lambda samples: aoi_dit.replay_error(samples, [1, 1]),
    ],
)
def test_each_function_warns_once_of_an_ignored_index(function):
    index = pd.date_range("2021", periods=128).strftime("%d/%m/%Y")
    with pytest.warns(AoIWarning, match="index is ignored") as caught:
        function(pd.Series(np.arange(128) // 8 % 2, index))
    assert [warning.filename for warning in caught] == [__file__]


DISORDERS = [
    (DAYS[[0, 2, 1, 3]], "position 2, where 2021-03-25.* follows 2021-03-26.*sort_index"),
    (DAYS[::-1], "position 1.*sort_index"),
    (DAYS[[0, 1, 1, 2]], "2021-03-25 00:00:00 is repeated at position 2"),
    (DAYS.insert(3, pd.NaT), "position 3 is missing"),
    (pd.Index([*DAYS.astype(str), "Total"]), "position 9 .*unreadable: 'Total'"),
]


@pytest.mark.parametrize(("index", "cause"), DISORDERS)
def test_disorder_is_refused(index, cause):
    with pytest.raises(AoIError, match=cause):
        places(index)


def test_a_clock_that_was_reset_is_refused_at_once():
    index = pd.date_range("2021", periods=9, freq="s").insert(0, pd.Timestamp("1700"))
    with pytest.raises(AoIError, match=r"limit.*between 1700-01-01"):
        places(index.as_unit("ns"))


@pytest.mark.parametrize(
    "function",
    [
        aoi_dit.fit_age_code,
        aoi_dit.fit_context_code,
        lambda samples: aoi_dit.replay_age(samples, [1, 1]),
    ],
)
@pytest.mark.parametrize(
    ("index", "cause"),
    [(DAYS, "2 holes, the first of 2 samples between 2021-03-27.*position 4"), *DISORDERS],
)
def test_exact_codes_take_the_rows_as_they_come_and_warn(function, index, cause):
    samples = pd.Series(np.arange(len(index)) % 2, index.rename("time"))
    for form in (samples, samples.to_frame(), samples.to_xarray()):
        with pytest.warns(AoIWarning, match=cause) as caught:
            result = function(form)
        assert [warning.filename for warning in caught] == [__file__]
        assert repr(result) == repr(function(samples.to_numpy()))
