"""The one reader of a recording's time index: is it in order, and where are its holes?"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from aoi_dit._base.errors import AoIError, brief, warn
from aoi_dit._base.types import Floats, Ints
from aoi_dit._inputs.holes import missing_rows
from aoi_dit._inputs.samples import only_column

MAX_READINGS = 2**24

_IN_ORDER_ALREADY = "If the rows are in order and evenly spaced, pass samples.to_numpy()."


class Timeline(NamedTuple):
    """The place of each of the user's rows on a regular grid, and the rows' labels."""

    places: Ints
    labels: pd.Index | None

    def spread(self, values: np.ndarray, gap: float) -> np.ndarray:
        """Return the rows' values on the grid, with `gap` in the holes."""
        on_grid = np.full(self.places[-1] + 1, gap, dtype=values.dtype)
        on_grid[self.places] = values
        return on_grid


def read_timeline(samples: object, count: int) -> Timeline:
    """Place `count` rows on a grid. Without times, they follow one another."""
    labels = _labels(samples)
    times = _times(labels)
    if labels is None or times is None:
        return Timeline(np.arange(count), labels)
    if disorder := _disorder(times, labels):
        raise AoIError(f"{disorder} {_IN_ORDER_ALREADY}")
    missing = missing_rows(times)
    if count + missing.sum() > MAX_READINGS:
        raise AoIError(
            f"With its holes, the recording is past the limit of {MAX_READINGS:,} samples. "
            f"The longest has {_hole(missing, int(missing.argmax()), labels)}. Correct the "
            "times, or keep the rows on one side of it."
        )
    has_many_holes = np.count_nonzero(missing) > count / 4
    if missing.sum() > (count if has_many_holes else 10 * count):
        warn(
            f"The times are so uneven that {missing.sum():,.0f} samples count as missing, "
            f"beside {count:,} rows. The first hole has "
            f"{_hole(missing, np.flatnonzero(missing)[0], labels)}. Check the times, "
            "or choose the step, as with samples.resample(step).mean()."
        )
    return Timeline(np.append(0, np.cumsum(1 + missing.astype(np.int64))), labels)


def warn_if_irregular(samples: object) -> None:
    """Warn, for a function that takes the rows as they come, if their times disagree."""
    labels = _labels(samples)
    times = _times(labels)
    if labels is None or times is None:
        return
    if disorder := _disorder(times, labels):
        warn(f"The rows are taken as they come. {disorder} {_IN_ORDER_ALREADY}")
        return
    missing = missing_rows(times)
    if len(holes := np.flatnonzero(missing)):
        which = "a hole, of" if len(holes) == 1 else f"{len(holes):,} holes, the first of"
        warn(
            f"The time index has {which} {_hole(missing, holes[0], labels)}. The rows are "
            "taken as if they were evenly spaced. Fill the holes, as with "
            "samples.resample(step).ffill(), or pass samples.to_numpy() to ignore them."
        )


def _labels(samples: object) -> pd.Index | None:
    column = only_column(samples)
    if isinstance(column, xr.DataArray):
        return column.indexes.get(column.dims[0])
    return column.index if isinstance(column, pd.Series) else None


def read_iso_times(texts: pd.Index) -> pd.Index:
    """Return text as times, with NaT for all that is not ISO 8601."""
    return pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")


def _times(labels: pd.Index | None) -> pd.Index | None:
    """Return the labels as pandas' own times, or None. Warn unless they are numbers."""
    if labels is None or len(labels) < 2:
        return None
    typed = labels.to_flat_index().infer_objects()
    if isinstance(typed, pd.DatetimeIndex | pd.TimedeltaIndex | pd.PeriodIndex):
        return typed
    if pd.api.types.is_numeric_dtype(typed):
        return None
    if typed.inferred_type == "string":
        times = read_iso_times(typed)
        if pd.notna(times[0]):
            return times
    warn(
        f"The index is ignored, as labels such as {brief(labels[0])} are neither pandas' "
        "own times nor ISO 8601 text. The rows are taken as evenly spaced and in order. To "
        "have that checked, make the index with pd.to_datetime (mind dayfirst) or "
        f"pd.to_timedelta. {_IN_ORDER_ALREADY}"
    )
    return None


def _disorder(times: pd.Index, labels: pd.Index) -> str | None:
    """Describe the first row that does not come after the one before, with the remedy."""
    if times.hasnans:
        row = int(times.isna().argmax())
        return (
            f"The time at position {row} is missing or unreadable: {brief(labels[row])}. "
            "Correct it, or drop that row."
        )
    ticks = times.asi8
    is_later = ticks[1:] > ticks[:-1]
    if is_later.all():
        return None
    row = int(is_later.argmin()) + 1
    if (ticks[:row] == ticks[row]).any():
        return (
            f"The time {labels[row]} is repeated at position {row}. Keep one row for each "
            "time, as with samples.groupby(level=0).last(), or give the times their zone "
            "if the clocks went back."
        )
    return (
        f"The times are out of order at position {row}, where {labels[row]} follows "
        f"{labels[row - 1]}. Sort them with samples.sort_index()."
    )


def _hole(missing: Floats, row: int, labels: pd.Index) -> str:
    count = f"{missing[row]:,.0f} sample{'s' * int(missing[row] > 1)}"
    return f"{count} between {labels[row]} and {labels[row + 1]}, at position {row + 1}"
