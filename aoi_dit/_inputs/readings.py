"""The one reader of a numeric recording, and of a single reading."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set, Sized
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from aoi_dit._base.errors import AoIError, brief, warn
from aoi_dit._base.types import Floats
from aoi_dit._inputs.samples import only_column, stands_for_gap
from aoi_dit._inputs.timeline import MAX_READINGS, Timeline, read_timeline
from aoi_dit._model.outcomes import native

_EXACT_INTEGERS = 2**53
_FORMS = "a list, an array or a pandas Series, in order of time"
_FOR_CATEGORIES = "For categories, use fit_context_code or tracking_code."


class Readings(NamedTuple):
    """Finite floats on a regular grid with NaN in the gaps, and where the rows fell."""

    values: Floats
    timeline: Timeline


def read_readings(samples: object) -> Readings:
    """Read a recording of numbers. At least one of them is not missing."""
    column = read_column(samples)
    values = _as_floats(column)
    if np.isnan(values).all():
        raise AoIError("Every sample is missing (NaN or None). Give at least one reading.")
    if np.nanmax(np.abs(values)) >= _EXACT_INTEGERS:
        warn_if_rounded(np.asarray(column, dtype=object).tolist())
    timeline = read_timeline(column, len(values))
    return Readings(timeline.spread(values, math.nan), timeline)


def warn_if_rounded(values: Iterable[object]) -> None:
    """Warn of an integer that changes as a float, which is how errors are measured."""
    for value in map(native, values):
        is_large = isinstance(value, int) and _EXACT_INTEGERS < abs(value) < 1e308
        if is_large and float(value) != value:
            warn(
                f"The sample {value} is rounded to a float, which can hide its error. "
                "Subtract an offset, so that the samples are below 2**53 in size."
            )
            return


def read_reading(value: Any, position: int | None = None) -> float:
    """Return one reading as a finite float, or as NaN if it is missing."""
    if type(value) is float and not math.isinf(value):
        return value
    if stands_for_gap(value):
        return math.nan
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        return read_reading(np.asanyarray(value)[()], position)
    value = native(value)
    # NumPy counts a span of months as an integer.
    if not isinstance(value, numbers.Real | Decimal) or isinstance(value, np.timedelta64):
        raise AoIError(
            f"{_name(position)} is {brief(value)}, not a real number. {_remedy(value)}"
        )
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if math.isinf(number):
        raise AoIError(
            f"{_name(position)} is {brief(value)}, which is infinite or too large for a "
            "float. Replace it by NaN, to count it as missing, or clip it."
        )
    return number


def read_column(samples: object) -> Any:
    """Return a list, or a 1-D array with any index that it had, of a bearable length."""
    if isinstance(samples, Mapping | Set | xr.Dataset) or not np.iterable(samples):
        advice = " Pick one column, or make a Series." * isinstance(samples, Mapping)
        raise AoIError(f"samples must be {_FORMS}, not a {type(samples).__name__}.{advice}")
    column = only_column(samples) if hasattr(samples, "shape") else _listed(samples)
    if len(column) > MAX_READINGS:
        raise _too_long()
    if not len(column):
        raise AoIError("The series is empty. Give at least one sample.")
    return column


def _listed(samples: Iterable[object]) -> list[object]:
    if isinstance(samples, range):  # Its len() can overflow.
        is_too_long = bool(samples[MAX_READINGS:])
    else:
        is_too_long = isinstance(samples, Sized) and len(samples) > MAX_READINGS
    if is_too_long:
        raise _too_long()
    return list(islice(samples, MAX_READINGS + 1))


def _too_long() -> AoIError:
    return AoIError(
        f"The recording is past the limit of {MAX_READINGS:,} samples. Use a part of it."
    )


def _as_floats(column: Any) -> Floats:
    if isinstance(getattr(column, "dtype", None), pd.CategoricalDtype):
        raise AoIError(
            "The samples are categories. If they stand for numbers, convert them with "
            f"samples.astype(float). {_FOR_CATEGORIES}"
        )
    if isinstance(column, list):
        is_plain = set(map(type, column)) <= {float, np.float64}
        entries = np.fromiter(column, float if is_plain else object, len(column))
    else:
        entries = column if np.ma.isMaskedArray(column) else np.asarray(column)
    if entries.dtype.kind in "biuf":
        with np.errstate(over="ignore"):  # From a wider float, which is refused below.
            values: Floats = np.ma.filled(entries.astype(np.float64), math.nan)
        if not np.isinf(values).any():
            return values
    # One bad cell makes text of a file's whole column, so that cell is the one to name.
    for row, entry in enumerate(entries):
        if isinstance(entry, str) and not _spells_number(entry):
            read_reading(entry, row)
    return np.array([read_reading(entry, row) for row, entry in enumerate(entries)])


def _spells_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _remedy(value: object) -> str:
    if isinstance(value, str):
        return f"Convert text with pd.to_numeric, and write a gap as NaN. {_FOR_CATEGORIES}"
    if isinstance(value, list | tuple | np.ndarray):
        return "A code follows one column, and takes one number at a time."
    return _FOR_CATEGORIES


def _name(position: int | None) -> str:
    return "The value" if position is None else f"The sample at position {position}"
