"""How many rows are missing between a recording's times.

Loggers stamp their rows a little early or late, so a long step alone is no proof of a hole.
After a late row the next ones are on time again. After a hole they all stay late.

Two regular clocks have long steps that stay late, and are set apart first: one that rests
at weekends, and one whose stamps are rounded to nearly its own step.
"""

import numpy as np
import pandas as pd

from aoi_dit._base.types import Flags, Floats, Ints

_NEARBY_ROWS = 4
_STAMP_UNITS = pd.to_timedelta(["1min", "1s", "100ms", "10ms", "1ms"])
# Variances of a count of long steps, if those fell at random.
_LEAST_CHANCE_VARIANCE = 2
_MOST_CHANCE_VARIANCE = 8


def missing_rows(times: pd.Index) -> Floats:
    """Return how many rows are missing after each row but the last. The times rise."""
    # Unsigned, since the step between two far times can overflow.
    intervals = np.diff(times.asi8.view(np.uint64)).astype(np.float64)
    is_period = isinstance(times, pd.PeriodIndex)  # Its freq is there even with holes.
    if (intervals == intervals[0]).all() or (times.freq is not None and not is_period):
        return np.zeros(len(intervals))
    if (workdays := _in_workdays(times)) is not None:
        return _after_late_rows(workdays)
    if not is_period and (step := _step_of_rounded_stamps(intervals, times.unit)):
        is_hole = intervals > 2 * intervals.min()
        return np.where(is_hole, np.rint(intervals / step) - 1, 0.0)
    return _after_late_rows(intervals)


def _after_late_rows(intervals: Floats) -> Floats:
    excess = intervals / _usual_step(intervals) - 1
    lateness = pd.Series(np.append(0, np.cumsum(excess)))
    most_before = lateness.rolling(_NEARBY_ROWS, min_periods=1).max().to_numpy()
    least_after = lateness[::-1].rolling(_NEARBY_ROWS, min_periods=1).min().to_numpy()[::-1]
    stays_late = least_after[1:] - most_before[:-1] > 0.25
    return np.where(stays_late, np.rint(excess), 0.0)


def _usual_step(intervals: Floats) -> float:
    """Return the mean of the intervals that span no hole."""
    # Not the median, since most intervals may span holes.
    step = float(np.quantile(intervals, 0.25, method="lower"))
    for _ in range(4):
        step = float(intervals[abs(intervals - step) <= step / 2].mean())
    return step


def _in_workdays(times: pd.Index) -> Floats | None:
    """Return the intervals without weekends, if the rows are daily and none is on one."""
    if isinstance(times, pd.DatetimeIndex):
        days = times.tz_localize(None).to_numpy().astype("M8[D]")
    elif times.dtype == pd.PeriodDtype("D"):
        days = times.asi8.astype("M8[D]")
    else:
        return None
    is_daily = np.diff(days).min() == np.timedelta64(1, "D")
    if not is_daily or not np.is_busday(days).all():
        return None
    return np.asarray(np.busday_count(days[:-1], days[1:]), np.float64)


def _step_of_rounded_stamps(intervals: Floats, unit: str) -> float | None:
    """Return the true step, if it lies between one and two of the stamps' last unit.

    A step of 1.5 s in whole seconds gives intervals of 1 and 2, and so does a step of 1 s
    with lost rows. But rounding spreads the 2s evenly, and losses fall at random.
    """
    tick = intervals.min()
    is_unit = (_STAMP_UNITS / pd.Timedelta(1, unit) == tick).any()
    if not is_unit or (intervals % tick).any():
        return None
    is_long = intervals[intervals <= 2 * tick] > tick
    return float(tick * (1 + is_long.mean())) if _is_even(is_long) else None


def _is_even(marks: Flags) -> bool:
    """Return whether the count of marks in a window varies far less than by chance."""
    chance_variance = min(len(marks) // 5 * marks.var(), _MOST_CHANCE_VARIANCE)
    if chance_variance < _LEAST_CHANCE_VARIANCE:  # Too few marks to tell.
        return False
    window = round(chance_variance / marks.var())
    totals = np.cumsum(marks)
    counts: Ints = totals[window:] - totals[:-window]
    # Rounding gives one of two counts, so a variance of at most 1/4.
    return bool(counts.var() <= chance_variance / _LEAST_CHANCE_VARIANCE / 4)
