"""From ``distortion`` to a table, with the true value as its row."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import product
from numbers import Rational
from typing import Any, Literal, SupportsFloat, TypeAlias

import numpy as np

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.types import Floats, Numbers, Outcome
from aoi_dit._inputs.keyed import as_dict, is_keyed
from aoi_dit._inputs.per_outcome import read_values
from aoi_dit._inputs.reals import Describe, as_floats, refuse_unless
from aoi_dit._inputs.tables import is_table, split_rows, upright
from aoi_dit._model.outcomes import NOT_FOUND, first_not_found, gather
from aoi_dit._model.source import Source

Distortion: TypeAlias = (
    Literal["hamming", "squared", "absolute"]
    | Callable[[Outcome, Outcome], SupportsFloat]
    | Mapping[Outcome, Numbers]
    | Iterable[Numbers]
)

_GREATEST = 1e300  # So that differences and long sums stay finite.
_LEAST = 1 / _GREATEST
_WANTED = "'hamming', 'squared', 'absolute', a function of (value, estimate) or a table"


def read_distortion(given: object, source: Source) -> Floats:
    """Return a finite table, with a row and a column for each outcome of `source`."""

    def describe(index: int) -> str:
        value, estimate = map(source.name, divmod(index, source.size))
        return f"The distortion of the estimate {estimate} for the value {value}"

    if isinstance(given, str):
        entries = _named(given, source, describe)
    elif isinstance(given, tuple) and hasattr(given, "optimizer"):
        entries = _named(_name_in_dit(given), source, describe)
    elif callable(given):
        entries = as_floats(_called(given, source.outcomes()), describe)
    else:
        entries = np.concatenate(_rows(given, source))
    rule = f"it must be finite, and at most {_GREATEST:g} in size"
    refuse_unless(np.abs(entries) <= _GREATEST, entries, describe, rule)
    return entries.reshape(source.size, source.size)


def _name_in_dit(measure: Any) -> str:
    """Read one of ``dit.rate_distortion``'s measures, a module that is slow to import."""
    if measure.name != "Hamming":
        raise AoIError(
            f"dit's {measure.name} distortion depends on the whole joint law, so it gives "
            f"no cost to one estimate. Use {_WANTED}."
        )
    return "hamming"


def _named(name: str, source: Source, describe: Describe) -> Floats:
    if name == "hamming":
        return 1 - np.eye(source.size).ravel()
    if name not in ("squared", "absolute"):
        raise AoIError(f"distortion must be {_WANTED}, not {brief(name)}.")
    try:
        numbers = as_floats(source.outcomes(), lambda _: "one")
        refuse_unless(np.isfinite(numbers), numbers, lambda _: "one", "it has no distance")
    except AoIError as error:
        raise AoIError(
            f"distortion={name!r} needs outcomes that are numbers, but {error} Use "
            "'hamming', or give a function of (value, estimate)."
        ) from None
    with np.errstate(over="ignore"):  # The caller refuses the inf.
        errors = as_floats(_differences(source.outcomes(), numbers), describe)
        entries = errors**2 if name == "squared" else np.abs(errors)
    if source.size > 1 and entries.max() < _LEAST:
        raise AoIError(
            f"The outcomes are so close that every {name} error is below {_LEAST:g}, where "
            "floats lose their digits. Give the outcomes in a smaller unit."
        )
    return entries


def _differences(outcomes: list[Outcome], floats: Floats) -> np.ndarray:
    """Subtract before rounding, as floats can't tell 2**60 from 2**60 + 1."""
    if outcomes == floats.tolist():
        return np.subtract.outer(floats, floats).ravel()
    exact = [
        Fraction(outcome if isinstance(outcome, Rational | Decimal) else rounded)
        for outcome, rounded in zip(outcomes, floats.tolist(), strict=True)
    ]
    return np.array([value - estimate for value, estimate in product(exact, repeat=2)])


def _called(function: Callable[..., object], outcomes: list[Outcome]) -> list[object]:
    entries = []
    for value, estimate in product(outcomes, repeat=2):
        try:
            entries.append(function(value, estimate))
        except Exception as error:
            raise AoIError(
                f"distortion({brief(value)}, {brief(estimate)}) raised "
                f"{type(error).__name__}: {error}"
            ) from error
    return entries


def _rows(table: object, source: Source) -> list[Floats]:
    """Match rows and columns by label where they have labels, or else by position."""
    if is_table(table):
        # "value" is too common a name to show which way up a table is.
        table = split_rows(upright(table, "distortion", rows=[], columns=["estimate"]))
    if is_keyed(table):
        rows = gather(as_dict(table, "distortion"), source.outcomes(), NOT_FOUND)
        if (index := first_not_found(rows)) is not None:
            raise AoIError(
                f"distortion has no row for the outcome {source.name(index)}. A labelled "
                "table is matched by label, and an array by position."
            )
    elif hasattr(table, "__array__") and np.asarray(table).ndim:
        rows = list(np.asarray(table))
    elif isinstance(table, list | tuple):
        rows = list(table)
    else:
        raise AoIError(f"distortion must be {_WANTED}, not {brief(table)}.")
    if len(rows) != source.size:
        raise AoIError(
            f"distortion has {len(rows):,} rows, but the chain has {source.size:,} values. "
            "Give a square table, with a row for each true value."
        )
    return [
        read_values(source, row, f"Row {source.name(index)} of distortion")
        for index, row in enumerate(rows)
    ]
