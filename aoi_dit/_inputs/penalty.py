"""Reading a penalty on the age, which is any function of one whole number."""

import math
import textwrap
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import SupportsFloat, cast

import numpy as np

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.types import Floats
from aoi_dit._inputs.exact import exact

_LARGEST = 1e250  # It leaves room for the sums that are formed from a penalty.


def read_penalty(penalty: object, ages: Iterable[int]) -> Floats:
    """Call `penalty` once for each of `ages`, as a Python int, and check what it gives."""
    return np.array([float(v) for v in _values(penalty, ages)], dtype=np.float64)


def read_exact_penalty(penalty: object, ages: Iterable[int]) -> list[Fraction]:
    return list(map(exact, _values(penalty, ages)))


def _values(penalty: object, ages: Iterable[int]) -> list[SupportsFloat]:
    if not callable(penalty):
        raise AoIError(
            "penalty must be a function of the age, such as lambda age: age > 10, not "
            f"{brief(penalty)}."
        )
    with np.errstate(all="ignore"):  # The checks on each value say more.
        return [_penalty_at(penalty, int(age)) for age in ages]


def _penalty_at(penalty: Callable[[int], object], age: int) -> SupportsFloat:
    try:
        value = penalty(age)
    except OverflowError:
        value = math.inf
    except Exception as error:
        raise AoIError(_explained(error, age)) from error
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    number = _as_float(value)
    if math.isnan(number):
        raise AoIError(f"penalty gave {brief(value)} at age {age}. It must give a number.")
    if abs(number) > _LARGEST:
        raise AoIError(
            f"penalty overflows at age {age}: it passes the limit of {_LARGEST:g}. Scale "
            "it down, or cap it."
        )
    return cast(SupportsFloat, value)


def _explained(error: Exception, age: int) -> str:
    reason = textwrap.shorten(str(error), 300).rstrip(".") or "no reason given"
    message = f"penalty raised {type(error).__name__} at age {age}: {reason}."
    if isinstance(error, TypeError):
        message += " It is called with one argument, the age, as an int."
    return message


def _as_float(value: object) -> float:
    """Return NaN for anything but a real number."""
    if not isinstance(value, SupportsFloat) or isinstance(value, np.ndarray):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        return math.nan
