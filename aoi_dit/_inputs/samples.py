"""The one reader of a recorded series, and of any other sequence of symbols or digits."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from bitarray import bitarray

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.kraft import DIGITS
from aoi_dit._base.types import Ints, Outcome
from aoi_dit._model.outcomes import NAN, as_labels, in_native_order, native

_FORMS = "a list, a string, a 1-D array or a pandas Series, in order of time"


class Series(NamedTuple):
    """The distinct values, in order of first appearance, and each sample's index."""

    values: list[Outcome]
    indices: Ints

    def first_position(self, index: int) -> int:
        return int((self.indices == index).argmax())


def read_symbols(
    symbols: object, variables: tuple[Hashable, ...] = ()
) -> Sequence[Outcome]:
    """Return what is to be encoded as a sequence. Its items need not be native.

    Columns that are named as the `variables` are put in their order.
    """
    if not isinstance(symbols, Iterable) or getattr(symbols, "ndim", 1) == 0:
        raise AoIError(f"Expected a sequence of symbols, not {brief(symbols)}.")
    if (table := _named_columns(symbols)) is not None:
        is_named = table.columns.is_unique and set(table.columns) == set(variables)
        ordered = table[list(variables)] if is_named else table
        return list(ordered.itertuples(index=False, name=None))
    if isinstance(symbols, xr.DataArray):
        symbols = symbols.to_numpy()
    if isinstance(symbols, np.ndarray) and symbols.dtype.kind in "mM":
        return list(symbols)  # Its tolist() can give integers.
    if hasattr(symbols, "tolist"):
        return list(symbols.tolist())
    return symbols if isinstance(symbols, list | tuple | str) else list(symbols)


def _named_columns(symbols: Any) -> pd.DataFrame | None:
    """Return symbols whose parts can have names as a table, with a row for each."""
    if isinstance(symbols, pd.MultiIndex):
        return symbols.to_frame(index=False, allow_duplicates=True)
    if isinstance(symbols, xr.DataArray) and symbols.ndim == 2:
        return symbols.to_pandas()
    if isinstance(symbols, np.ndarray) and symbols.dtype.names and symbols.ndim == 1:
        return pd.DataFrame(symbols.tolist(), columns=symbols.dtype.names, dtype=object)
    return symbols if isinstance(symbols, pd.DataFrame) else None


def is_gap(value: Outcome) -> bool:
    return value is NAN or value is None


def stands_for_gap(value: object) -> bool:
    """Return whether a value, as a user gave it, is None, NaN, NA, NaT or masked."""
    return value is np.ma.masked or is_gap(native(value))


def missing_sample(position: int) -> AoIError:
    return AoIError(
        f"The sample at position {position} is missing (NaN or None). Drop such "
        "samples, fill them with the last reading, or give them a word of their own by "
        "listing NaN in the fitter's alphabet."
    )


def only_column(samples: Any) -> Any:
    """Return the one series in a table or an array, with its index. Leave all else."""
    shape = tuple(getattr(samples, "shape", [0]))
    if len(shape) == 1:
        return samples
    if isinstance(samples, pd.DataFrame):
        if shape[1] == 1:
            return samples.iloc[:, 0]
        raise AoIError(
            f"samples has {shape[1]} columns, {brief(samples.columns.tolist())}. Pick one, "
            "as in samples[name]. If another holds the times, make that the index first."
        )
    if sum(length != 1 for length in shape) != 1:
        raise AoIError(
            f"samples must be {_FORMS}, not {len(shape)}-dimensional, of shape {shape}. "
            "Pick one column, as in samples[:, 0]."
        )
    if isinstance(samples, xr.DataArray | np.ma.MaskedArray):
        return samples.squeeze()
    return np.asarray(samples).reshape(-1)


def read_samples(samples: object, *, gaps: bool = False) -> Series:
    """Read a series. A missing sample is refused, unless `gaps` count as values."""
    if isinstance(samples, Mapping | Set) or not isinstance(samples, Iterable):
        raise AoIError(f"samples must be {_FORMS}, not a {type(samples).__name__}.")
    series = _numbered(only_column(samples))
    if not len(series.indices):
        raise AoIError("The series is empty. Give at least one sample.")
    for index, value in enumerate([] if gaps else series.values):
        if is_gap(value):
            raise missing_sample(series.first_position(index))
    return series


def _numbered(samples: Iterable[object]) -> Series:
    dtype = getattr(samples, "dtype", None)
    if (
        isinstance(dtype, np.dtype)
        and dtype.kind in "biufmM"
        and not np.ma.is_masked(samples)
    ):
        column = in_native_order(np.asarray(samples))
        indices, distinct = pd.factorize(column, use_na_sentinel=False)
        return Series(as_labels(distinct).tolist(), np.asarray(indices, np.int64))
    # pandas would be faster on objects too, but can take two strings for one.
    symbols = read_symbols(samples)
    try:
        spellings = list(dict.fromkeys(symbols))
    except TypeError as error:
        raise AoIError(f"Samples must be hashable, such as tuples: {error}.") from None
    index_of_value: dict[Outcome, int] = {}
    index_of = {
        spelling: index_of_value.setdefault(value, len(index_of_value))
        for spelling, value in zip(spellings, as_labels(spellings), strict=True)
    }
    numbers = np.fromiter(map(index_of.__getitem__, symbols), np.int64, len(symbols))
    return Series(list(index_of_value), numbers)


def read_digits(encoded: object, radix: int) -> str:
    """Take a string, a bitarray, or a sequence of strings or of digits as numbers."""
    if isinstance(encoded, str):
        return encoded
    if isinstance(encoded, bitarray):
        return encoded.to01()
    is_scalar = not isinstance(encoded, Iterable) or getattr(encoded, "ndim", 1) == 0
    if is_scalar or isinstance(encoded, bytes):
        raise AoIError(f"decode takes a string of digits, not {brief(encoded)}.")
    digit_of: dict[object, str] = dict(enumerate(DIGITS[:radix]))
    pieces = []
    for position, item in enumerate(read_symbols(encoded)):
        try:
            pieces.append(item if isinstance(item, str) else digit_of[item])
        except (KeyError, TypeError):
            raise AoIError(
                f"{brief(item)}, at position {position}, is no digit of radix {radix}."
            ) from None
    return "".join(pieces)
