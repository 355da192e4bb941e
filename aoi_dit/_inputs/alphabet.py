"""The one reader of ``alphabet``: the values that a fitted code must cover."""

from collections.abc import Iterable, KeysView, Set
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from aoi_dit._base.errors import AoIError, brief, warn
from aoi_dit._base.types import Ints, Outcome
from aoi_dit._inputs.samples import (
    Series,
    is_gap,
    missing_sample,
    only_column,
    read_samples,
    read_symbols,
)
from aoi_dit._inputs.timeline import warn_if_irregular
from aoi_dit._model.outcomes import (
    NOT_FOUND,
    as_labels,
    find_key,
    first_not_found,
    gather,
    near_value,
)

MAX_FITTED_VALUES = 2**18
# Arithmetic on readings errs by a few units in the last place of the *readings*, which
# can be far larger than its result.
_DOUBLE_NOISE = 1e-9
_SINGLE_NOISE = 1e-4


class AlphabetLimit(NamedTuple):
    """The most values that a fitter takes, and what to tell someone who has more."""

    values: int
    advice: str


class RankedValues(NamedTuple):
    """The values to code, the rank of each, and the rank of each sample.

    If the values are `ordered`, they are levels, and their ranks rise with them. A gap
    ranks above all, where a fitter expects a rail that the series can jump to.
    """

    values: list[Outcome]
    ranks: Ints
    series: Ints
    ordered: bool


def read_alphabet(alphabet: object, samples: object, limit: AlphabetLimit) -> RankedValues:
    """Read a recording, and the values that its code must cover."""
    series = read_samples(samples, gaps=alphabet is not None)
    warn_if_irregular(samples)
    if alphabet is None:
        _refuse_unquantised(series)
        _warn_of_near_values(series.values)
    values = _listed(series.values if alphabet is None else alphabet, limit)
    if isinstance(alphabet, Set):  # A set's own order changes from run to run.
        values.sort(key=repr)
    rising = _rising(values, _declared_order(alphabet, only_column(samples)))
    if alphabet is None or isinstance(alphabet, Set):
        is_text = all(isinstance(value, str) for value in values)
        values = rising or (sorted(values) if is_text else values)
    rank_of = {value: rank for rank, value in enumerate(rising or values)}
    ranks = np.array([rank_of[value] for value in values])
    return RankedValues(values, ranks, _ranked(series, rank_of), ordered=rising is not None)


def read_listed(alphabet: object, limit: AlphabetLimit) -> list[Outcome]:
    """Read an alphabet that comes with no recording. A set is sorted."""
    values = _listed(alphabet, limit)
    if not values:
        raise AoIError("The alphabet is empty. List every possible value.")
    if not isinstance(alphabet, Set) or isinstance(alphabet, KeysView):
        return values
    try:
        return sorted(values)
    except TypeError:
        return sorted(values, key=repr)


def _listed(alphabet: object, limit: AlphabetLimit) -> list[Outcome]:
    """Return the distinct values, in the order given."""
    if not isinstance(alphabet, Iterable):
        raise AoIError(f"alphabet must list the possible values, not be {brief(alphabet)}.")
    if hasattr(alphabet, "__array__") and getattr(alphabet, "ndim", 1) == 1:
        alphabet = read_symbols(np.asarray(alphabet)[: MAX_FITTED_VALUES + 1])
    listed = as_labels(islice(alphabet, MAX_FITTED_VALUES + 1))
    try:
        values = list(dict.fromkeys(listed))
    except TypeError as error:
        raise AoIError(f"The values in alphabet must be hashable: {error}.") from None
    if len(values) > limit.values or len(listed) > MAX_FITTED_VALUES:
        raise AoIError(
            f"The alphabet is past the limit of {limit.values:,} values {limit.advice}"
        )
    return values


def _declared_order(*holders: object) -> list[Outcome]:
    """Return the categories of the first ordered categorical, if there is one."""
    for holder in holders:
        dtype = getattr(holder, "dtype", None)
        if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
            return list(as_labels(dtype.categories))
    return []


def _rising(values: list[Outcome], declared: list[Outcome]) -> list[Outcome] | None:
    """Return levels in rising order, with any gaps last. Return None for categories."""
    levels = [value for value in values if not is_gap(value)]
    gaps = [value for value in values if is_gap(value)]
    heights = [_height(level) for level in levels]
    if declared:
        height_of = {category: height for height, category in enumerate(declared)}
        if None not in (found := gather(height_of, levels, None)):
            heights = found
    try:
        order = sorted(range(len(levels)), key=heights.__getitem__)
        # Some things sort without an error although neither of two is the lesser.
        is_chain = all(heights[low] < heights[high] for low, high in pairwise(order))
    except (TypeError, ValueError):
        return None
    return [levels[place] for place in order] + gaps if is_chain else None


def _height(value: Outcome) -> Outcome:
    """Return what a value sorts by, or None if its order says nothing of nearness."""
    if isinstance(value, tuple) and len(value) == 1:  # As dit writes one variable.
        return _height(value[0])
    return None if isinstance(value, str | bytes | tuple) else value


def _ranked(series: Series, rank_of: dict[Outcome, int]) -> Ints:
    keys = [find_key(rank_of, value) for value in series.values]
    if (stray := first_not_found(keys)) is not None:
        value = series.values[stray]
        position = series.first_position(stray)
        if is_gap(value):
            raise missing_sample(position)
        _refuse_unquantised(series)
        raise AoIError(
            f"The value {brief(value)} at position {position} is not in alphabet. "
            + _remedy(value, list(rank_of))
        )
    return np.array([rank_of[key] for key in keys])[series.indices]


def _refuse_unquantised(series: Series) -> None:
    distinct = len(series.values)
    count = len(series.indices)
    is_real = (isinstance(value, float) and value % 1 for value in series.values)
    if count >= 16 and distinct > 0.8 * count and any(is_real):
        raise AoIError(
            f"The samples look unquantised: {distinct:,} of {count:,} are distinct. "
            "Quantise them, as with np.rint(samples / step).astype(int). If they are "
            "quantised already, list the possible values in alphabet."
        )


def _warn_of_near_values(values: list[Outcome]) -> None:
    """Warn if two values are far closer than the steps between the others."""
    floats = np.sort([v for v in values if isinstance(v, float) and abs(v) < 1e30])
    if len(floats) < 2 or (floats == np.floor(floats)).all():
        return
    gaps = np.diff(floats)
    closest = int(gaps.argmin())
    is_single = (floats.astype(np.float32) == floats).all()
    noise = _SINGLE_NOISE if is_single else _DOUBLE_NOISE
    is_dwarfed = len(gaps) == 1 or gaps[closest] < 1e-3 * gaps.max()
    if is_dwarfed and gaps[closest] < noise * np.median(abs(floats)):
        low, high = floats[closest : closest + 2].tolist()
        warn(
            f"The samples {low!r} and {high!r} differ only by rounding, yet get a word "
            "each, which makes the code slower. Use whole numbers of steps, as with "
            "np.rint(samples / step).astype(int)."
        )


def _remedy(value: Outcome, alphabet: list[Outcome]) -> str:
    near = near_value(value, alphabet)
    if near is NOT_FOUND:
        return "Widen the alphabet, or clip the samples to it."
    return (
        f"It differs from {near!r} only by rounding. Use whole numbers of steps for "
        "both, or round both alike with np.round."
    )
