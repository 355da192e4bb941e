"""Sums of numbers held as natural logs, running sums, and sums in groups."""

import math
from functools import reduce

import numpy as np

from aoi_dit._base.types import Floats, Ints

_DRIFTS_ABOVE = 32  # Fewer terms stay within a few units of the last place.


def log_or_minus_inf(values: Floats) -> Floats:
    """Take logs of non-negative values, with no warning at zero."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def log_sum(logs: Floats) -> float:
    """Return log Σ exp(logs).

    SciPy's logsumexp spends longer on dispatch than a small solve takes in all.
    """
    if not len(logs):
        return -math.inf
    index = logs.argmax()
    top = float(logs[index])
    if not math.isfinite(top):
        return top
    others = np.exp(logs - top)
    others[index] = 0  # Kept apart, so that a tiny remainder is not lost.
    return top + math.log1p(others.sum())


def exponential_mean(log_p: Floats, values: Floats, rate: float) -> float:
    """Return log(E[exp(rate · values)]) / rate, for any rate in [-inf, inf].

    The limits are the least value, the mean (at 0) and the greatest value.
    Values may be infinite on the side where their exponential vanishes.
    """
    if rate == 0:
        return float(np.exp(log_p) @ values)
    extreme = float(values.max() if rate > 0 else values.min())
    if math.isinf(rate) or math.isinf(extreme):
        return extreme
    with np.errstate(over="ignore"):
        log_mean = log_sum(log_p + rate * (values - extreme))
        mean = extreme + log_mean / rate
        if abs(rate) >= 0.5 or abs(rate * mean) > 0.5:
            return mean
    # Dividing by a small rate would magnify the rounding of a sum that is near 1.
    return small_exponential_mean(log_p, values, rate)


def small_exponential_mean(log_p: Floats, values: Floats, rate: float) -> float:
    """Return `exponential_mean` to its last digits, if rate times it is near 0."""
    return math.log1p(_scaled_expm1(log_p, rate * values).sum()) / rate


def _scaled_expm1(log_p: Floats, x: Floats) -> Floats:
    """Return p·(exp(x) - 1), even where p underflows and exp(x) overflows."""
    p = np.exp(log_p)
    return np.where(x > 1, np.exp(log_p + x) - p, p * np.expm1(np.minimum(x, 1)))


def tangent_gap(log_p: Floats, x: Floats) -> Floats:
    """Return p·(exp(x) - 1 - x), which is never negative, with no cancellation."""
    p = np.exp(log_p)
    far = np.flatnonzero(abs(x) > 1e-3)
    near = x.copy()
    near[far] = 0
    gaps = p * near * near * (1 / 2 + near * (1 / 6 + near * (1 / 24 + near / 120)))
    if len(far):
        gaps[far] = _scaled_expm1(log_p[far], x[far]) - p[far] * x[far]
    return gaps


def powered(logs: Floats, power: float) -> Floats:
    """Return power · logs, shifted so that the greatest is 0. `power` may be infinite."""
    shifted: Floats = logs - (logs.max() if power > 0 else logs.min())
    with np.errstate(over="ignore"):
        return np.multiply(shifted, power, out=shifted, where=shifted != 0)


def log_shares(logs: Floats) -> Floats:
    """Return the log of each weight's share of their sum."""
    shifted: Floats = logs - logs.max()  # First, or a tiny remainder would be lost.
    return shifted - log_sum(shifted)


def normalise_logs(logs: Floats) -> tuple[Ints, Floats, Floats]:
    """Return the support, its probabilities and their logs, from the logs of weights."""
    cells = np.flatnonzero(logs > -math.inf)
    log_p = log_shares(logs[cells])
    return cells, np.exp(log_p), log_p


def running_sum(terms: Floats) -> Floats:
    """Return the cumulative sums, each within a few units of its last place.

    A plain running sum of a million equal terms drifts by 1e-11. The error of each
    addition can be recovered exactly, as in Knuth's two-sum, and added back.
    """
    sums = terms.cumsum()
    if len(terms) <= _DRIFTS_ABOVE:
        return sums
    before = sums[:-1]
    after = sums[1:]
    really_added = after - before
    errors = before - (after - really_added)
    errors += np.subtract(terms[1:], really_added, out=really_added)
    after += errors.cumsum(out=errors)
    return sums


def log_running_sum(logs: Floats) -> Floats:
    """Return the logs of the cumulative sums, given the logs of probabilities."""
    if logs.min() > -700:  # No term underflows, and plain sums are far quicker.
        return np.log(running_sum(np.exp(logs)))
    return np.logaddexp.accumulate(logs)


def group_sums(items: Floats, size: int) -> Floats:
    """Add up each row in groups of `size`, and drop any items left over."""
    stop = items.shape[1] // size * size
    # Much quicker than a sum along an axis that is so short.
    return reduce(np.add, (items[:, member:stop:size] for member in range(size)))
