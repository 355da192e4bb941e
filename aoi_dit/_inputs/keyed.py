"""Containers that go by outcome: mappings, Series and labelled DataArrays."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from aoi_dit._base.errors import AoIError, brief, warn
from aoi_dit._base.types import Outcome
from aoi_dit._inputs.timeline import read_iso_times
from aoi_dit._model.outcomes import NAN, as_axis, as_labels, in_native_order

_FOR_READINGS = "For readings, pass series.value_counts(), or use fit_age_code(series)."
_TIMES = {"date", "datetime", "datetime64", "period", "time", "timedelta", "timedelta64"}
_SHORTEST_RECORDING = 8
_NAMES_OF_TOTALS = {"all", "total", "totals", "grand total", "sum"}


class Keyed(NamedTuple):
    """Labels and their values. Once made native, only missing labels can repeat."""

    labels: np.ndarray
    values: np.ndarray | list[Any]


def is_keyed(value: object) -> bool:
    """Return whether `value` goes by outcome rather than by position."""
    if isinstance(value, xr.DataArray):
        return value.ndim == 1 and value.dims[0] in value.coords
    # A DOK matrix is a dict, but does not iterate over its keys.
    return isinstance(value, Mapping | pd.Series) and not sparse.issparse(value)


def read_keyed(keyed: object, name: str) -> Keyed:
    if isinstance(keyed, Mapping):
        return Keyed(np.fromiter(keyed, dtype=object), list(keyed.values()))
    assert isinstance(keyed, xr.DataArray | pd.Series)
    return Keyed(read_labels(_index(keyed), name), keyed.to_numpy())


def _index(keyed: xr.DataArray | pd.Series) -> pd.Index:
    return keyed.index if isinstance(keyed, pd.Series) else keyed.get_index(keyed.dims[0])


def index_names(keyed: object) -> tuple[Hashable, ...]:
    return () if isinstance(keyed, Mapping) else tuple(_index(keyed).names)


def named_levels(keyed: object) -> tuple[Hashable, ...]:
    """Return the variables of a MultiIndex, if each level has a name of its own."""
    names = index_names(keyed)
    return names if 1 < len(names) == len(set(names) - {None}) else ()


def read_labels(index: pd.Index, name: str) -> np.ndarray:
    """Copy the labels of an index. One that is repeated is refused, unless missing."""
    # As an array, pandas' own integers would become floats if one is missing.
    is_numpy = isinstance(index.dtype, np.dtype)
    labels = as_axis(np.array(index)) if is_numpy else as_labels(index.tolist())
    if labels.dtype == index.dtype != object and index.is_unique:
        return labels
    # pandas' own test for repeats can take two strings for one.
    listed = labels.tolist()
    if len(set(listed)) < len(listed):
        seen = set()
        for label in listed:
            if label in seen and not _holds_missing(label):
                raise AoIError(f"The outcome {brief(label)} is repeated in {name}.")
            seen.add(label)
    return labels


def _holds_missing(label: Outcome) -> bool:
    return any(map(_holds_missing, label)) if type(label) is tuple else label is NAN


def as_dict(keyed: object, name: str) -> dict[Outcome, Any]:
    """Copy a keyed container to a plain dict, which invents no missing values."""
    labels, values = read_keyed(keyed, name)
    listed = values if isinstance(values, list) else in_native_order(values).tolist()
    table = dict(zip(as_axis(labels).tolist(), listed, strict=True))
    if len(table) < len(listed):
        raise AoIError(
            f"An outcome is repeated in {name}: NaN, NaT and NA all count as one."
        )
    return table


def check_for_readings(dist: object) -> None:
    """Catch a Series that holds what a sensor saw, or a total, rather than weights."""
    if not isinstance(dist, xr.DataArray | pd.Series):
        return
    is_categorical = isinstance(dist.dtype, pd.CategoricalDtype)
    held = dist.dtype.categories if is_categorical else dist.to_numpy()  # type: ignore[union-attr]
    if len(held) and pd.api.types.infer_dtype(held) in ("string", "interval"):
        raise AoIError(
            f"The weight of outcome {brief(_index(dist)[:1].tolist()[0])} is "
            f"{brief(dist.to_numpy()[:1].tolist()[0])}, not a real number. {_FOR_READINGS}"
        )
    if is_categorical or pd.api.types.is_bool_dtype(dist.dtype):
        sign = "categorical" if is_categorical else "boolean"
    elif _is_recording(dist):
        sign = "on a time index"
    else:
        _check_for_total(dist)
        return
    warn(
        f"This {type(dist).__name__} is {sign}, so it seems to hold readings. It is taken "
        f"as weights, with its row labels as the outcomes. {_FOR_READINGS} For weights, "
        "pass a dict."
    )


def _is_recording(series: xr.DataArray | pd.Series) -> bool:
    """Tell readings from a law whose outcomes are times. Refuse any that are no counts."""
    index = _index(series)
    if len(index) < _SHORTEST_RECORDING or series.dtype.kind not in "iuf":
        return False
    if index.inferred_type not in _TIMES and not _starts_with_date(index):
        return False
    values = pd.Series(series.to_numpy()).to_numpy(np.float64, na_value=np.nan)
    is_counts = bool(((values >= 0) & (values == np.floor(values))).all())
    if is_counts and index.is_unique:
        is_from_value_counts = series.name == "count" and values.all()
        return not is_from_value_counts
    with np.errstate(all="ignore"):
        is_law = np.isclose(values.sum(), [1, 100], rtol=0.02).any()
    if is_law:
        return False
    raise AoIError(
        f"This {type(series).__name__} is on a time index, and is not a list of counts or "
        f"probabilities, so it seems to hold readings. {_FOR_READINGS} If they are "
        "weights in proportion, divide them by their sum."
    )


def _starts_with_date(index: pd.Index) -> bool:
    """Without parse_dates, read_csv leaves the times as text."""
    # Shorter text, such as the bits "1011", can pass for a year.
    is_long = isinstance(index[0], str) and len(index[0]) >= len("2024-03-20")
    return is_long and not read_iso_times(index[:1]).hasnans


def is_called_total(label: Outcome) -> bool:
    return isinstance(label, str) and label.strip().lower() in _NAMES_OF_TOTALS


def _check_for_total(series: xr.DataArray | pd.Series) -> None:
    values = series.to_numpy()
    if len(values) < 3 or values.dtype.kind not in "iuf":
        return
    label = _index(series)[int(values.argmax())]
    if is_called_total(label) and np.isclose(np.sum(values / 2), values.max(), atol=0):
        warn(
            f"The weight of {brief(label)} adds up all the others, as a total does, but "
            "it is taken as an outcome. Drop it, or if it is an outcome, pass a dict."
        )
