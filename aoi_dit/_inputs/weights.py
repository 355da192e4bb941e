"""From weights, linear or logarithmic, to a checked probability law."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple, NoReturn

import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._base.sums import log_or_minus_inf, log_sum, normalise_logs
from aoi_dit._base.types import Floats, Ints
from aoi_dit._inputs.reals import Describe, as_floats, refuse_unless
from aoi_dit._model.source import MAX_OUTCOMES

SUM_TOLERANCE = 1e-6
LEAST_LOG = -1e15
MOST_OFF = 0.02  # However many entries were rounded.
HALF = np.finfo(np.float16)
_MOST_DIGITS = 12
_LEAST_FULL_FLOAT = 1e-300  # Near and below this, floats lose digits and then vanish.
RULE = "weights must be finite and non-negative"
UNLISTED_LOGS = (
    "In a log base dit gives each unlisted outcome log 0, which is probability 1: list it "
    "with -inf, or build in linear and call set_base."
)
_NO_MASS = "The source has no positive weight."


class Weights(NamedTuple):
    """Checked weights, not yet normalised."""

    values: Floats
    are_logs: bool

    def summed(self, gather: Callable[[Floats], Floats]) -> "Weights":
        """Add up each row of the table that `gather` makes of the values."""
        add = np.logaddexp if self.are_logs else np.add
        return self._replace(values=add.reduce(gather(self.values), axis=1))

    def merged(self, groups: Ints) -> "Weights":
        """Add up the weights that have the same group number."""
        add = np.logaddexp if self.are_logs else np.add
        totals = np.full(groups.max() + 1, add.identity, dtype=np.float64)
        add.at(totals, groups, self.values)
        return self._replace(values=totals)

    def law(self) -> tuple[Ints, Floats, Floats]:
        """Return the support, its probabilities and their natural logs."""
        return (normalise_logs if self.are_logs else normalise_linear)(self.values)


def refuse_too_many(outcomes: int) -> None:
    if outcomes > MAX_OUTCOMES:
        raise AoIError(
            f"The source has {outcomes:,} outcomes, past the limit of "
            f"{MAX_OUTCOMES:,}. A GroupedSource can hold more."
        )


def read_linear(given: np.ndarray | list[Any], describe: Describe) -> Weights:
    """Check counts, probabilities or percentages. Keep any that no float can hold."""
    floats = as_floats(given, describe)
    checked = check_linear(floats, describe)
    lost = underflows(given, floats, describe)
    if not lost:
        return Weights(checked, are_logs=False)
    logs = log_or_minus_inf(floats)
    logs[lost] = [_exact_log(given[index]) for index in lost]
    _refuse_past_least_log(logs, describe)
    return Weights(logs, are_logs=True)


def underflows(
    given: np.ndarray | list[Any], floats: Floats, describe: Describe
) -> list[int]:
    """Return the places of the weights that are too small for their floats."""
    is_narrow = isinstance(given, np.ndarray) and np.can_cast(given.dtype, np.float64)
    small = [] if is_narrow else np.flatnonzero(floats < _LEAST_FULL_FLOAT).tolist()
    lost = [index for index in small if given[index] != floats[index]]
    for index in lost:
        if given[index] < 0:
            raise AoIError(f"{describe(index)} is negative: {RULE}.")
    return lost


def _exact_log(value: object) -> float:
    if not value:
        return -math.inf
    if isinstance(value, numbers.Rational):
        return math.log(int(value.numerator)) - math.log(int(value.denominator))
    return float(Decimal(str(value)).ln())


def _refuse_sum(total: float, remedy: str) -> NoReturn:
    raise AoIError(f"The weights sum to {total:.10g}, not 1. {remedy}")


def check_linear(weights: Floats, describe: Describe) -> Floats:
    """Return the weights, scaled if their sum could overflow."""
    top = weights.max(initial=0)
    if not (weights.min(initial=0) >= 0 and top < math.inf):
        refuse_unless((weights >= 0) & (weights < math.inf), weights, describe, RULE)
    if top == 0:
        raise AoIError(_NO_MASS)
    scaled = np.ldexp(weights, -64) if top > 1e280 else weights
    total = float(scaled.sum())
    if abs(total - 1) <= SUM_TOLERANCE or (weights == np.floor(weights)).all():
        return scaled
    if not _is_rounded_table(weights, total) and not _is_half_table(weights, total):
        _refuse_sum(
            total,
            "Give probabilities, percentages or whole counts. If the weights are only "
            "in proportion, divide them by their sum.",
        )
    return scaled


def _is_rounded_table(weights: Floats, total: float) -> bool:
    """Return whether rounding explains why the sum is not exactly 1 or 100."""
    whole = 1 if total < 10 else 100
    off = abs(total - whole)
    if off <= SUM_TOLERANCE * whole:
        return True
    if off > MOST_OFF * whole * (1 + 1e-5):
        return False
    # A probability typed as 0.5 is taken to mean 0.50.
    to_places = len(weights) * _last_unit(weights, 2 if whole == 1 else 1)
    # Rounding to significant figures is rounding to places in scientific notation.
    positive = weights[weights > _LEAST_FULL_FLOAT]
    scales = 10 ** np.floor(np.log10(positive) + 1e-7)
    to_figures = float(scales.sum()) * _last_unit(positive / scales, 1)
    return off <= max(to_places, to_figures) / 2 * (1 + 1e-5)


def _is_half_table(weights: Floats, total: float) -> bool:
    """Return whether the weights are a table that was stored in half precision."""
    if not is_half_precision(weights):
        return False
    whole = 1 if total < 10 else 100
    # The least weights are subnormal, and so are off by a fixed amount each.
    slack = HALF.eps.item() * whole + len(weights) * HALF.smallest_subnormal.item() / 2
    if abs(total - whole) <= min(slack, MOST_OFF * whole):
        return True
    as_typed = weights.astype(np.float16).astype(str).astype(np.float64)
    return _is_rounded_table(as_typed, float(as_typed.sum()))


def is_half_precision(weights: Floats) -> bool:
    """Tell by the values, since a list or a dict of them has no dtype."""
    return bool(weights.max() <= 100 and (weights.astype(np.float16) == weights).all())


def _last_unit(weights: Floats, fewest_places: int) -> float:
    """Return the unit of the last decimal place that any weight uses, or 0 if none."""
    for places in range(fewest_places, _MOST_DIGITS):
        # Loose enough for decimals that were stored in single precision.
        if np.allclose(weights.round(places), weights, rtol=1.2e-7, atol=0):
            return 10.0**-places
    return 0


def _refuse_past_least_log(logs: Floats, describe: Describe) -> None:
    in_range = (logs >= LEAST_LOG) | (logs == -math.inf)
    refuse_unless(in_range, logs, describe, f"the limit on logs is {LEAST_LOG:g}")


def read_logs(logs: Floats, describe: Describe) -> Weights:
    """Check natural logs of probabilities."""
    refuse_unless(logs < math.inf, logs, describe, RULE)
    _refuse_past_least_log(logs, describe)
    log_total = log_sum(logs)
    if log_total == -math.inf:
        raise AoIError(_NO_MASS)
    total = math.exp(log_total) if log_total < 700 else math.inf
    if abs(total - 1) > SUM_TOLERANCE:
        _refuse_sum(total, UNLISTED_LOGS)
    return Weights(logs, are_logs=True)


def normalise_linear(weights: Floats) -> tuple[Ints, Floats, Floats]:
    """Return the support, its probabilities and their natural logs."""
    cells = np.arange(len(weights)) if weights.all() else np.flatnonzero(weights)
    positive = weights if len(cells) == len(weights) else weights[cells]
    p = positive / positive.sum()
    log_p = np.log(p)
    head = p.argmax()
    if p[head] > 0.99:  # Its log is then decided by the others, which it has rounded off.
        log_p[head] = math.log1p(-float(p[:head].sum() + p[head + 1 :].sum()))
    return cells, p, log_p
