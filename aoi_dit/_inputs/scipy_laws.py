"""SciPy's laws as sources."""

import contextlib
import math
from typing import Any

import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._base.sums import log_or_minus_inf
from aoi_dit._base.types import Floats
from aoi_dit._inputs.weights import Weights, check_linear, refuse_too_many

_LOG_FADED = math.log(1e-12)
_LOG_LEAST_FLOAT = math.log(math.ulp(0))
# These can fall to 0 in one step, although all of their support is possible.
_WITHOUT_ZEROS = ("boltzmann", "nchypergeom_fisher", "nchypergeom_wallenius", "zipfian")
_NOT_DISCRETE = (
    "This SciPy law is not discrete. Quantise it: for the edges of your bins, take "
    "p = np.diff(law.cdf(edges)), and pass p / p.sum()."
)


def is_scipy_law(dist: object) -> bool:
    """Tell a law by its methods, since importing scipy.stats is slow."""
    return callable(getattr(dist, "support", None)) and hasattr(dist, "cdf")


def read_scipy_law(law: Any) -> tuple[np.ndarray, Weights]:
    """Return the outcomes of a frozen discrete law, and their weights."""
    if not hasattr(law, "pmf"):
        raise AoIError(_NOT_DISCRETE)
    with contextlib.suppress(OverflowError):  # SciPy's own, on a point past 64 bits.
        _support(law)  # Its check of the parameters comes first.
    # SciPy's newer classes all have both a pmf and a pdf.
    if hasattr(law, "pdf") and not law.pmf(law.median()):
        raise AoIError(_NOT_DISCRETE)
    law, shift = _unshifted(law)
    family = getattr(law, "dist", law)
    is_listed = hasattr(family, "xk")  # From rv_discrete(values=...).
    points = np.asarray(family.xk) if is_listed else _every_point(law)
    p = np.array(family.pk if is_listed else law.pmf(points), dtype=np.float64)
    outcomes = _shifted(points, shift)
    check_linear(p, lambda index: f"The SciPy law's pmf at {outcomes[index]}")
    vanishing = p < 1e-300
    if is_listed or not vanishing.any():
        return outcomes, Weights(p, are_logs=False)
    logs = log_or_minus_inf(p)
    with np.errstate(divide="ignore"):
        logs[vanishing] = law.logpmf(points[vanishing])
    return outcomes, Weights(_with_lost_tails(logs, family), are_logs=True)


def _with_lost_tails(logs: Floats, family: Any) -> Floats:
    """Keep the outcomes whose pmf SciPy rounds to 0, if it has no true logpmf for them.

    A law may also have true zeros. But once it has faded that far, words for them cost
    next to nothing, while a possible outcome without a word can't be sent.
    """
    is_zero = logs == -math.inf
    least = logs[~is_zero].min()
    if least > _LOG_FADED and getattr(family, "name", None) not in _WITHOUT_ZEROS:
        return logs
    return np.where(is_zero, min(least, _LOG_LEAST_FLOAT), logs)


def _support(law: Any) -> list[float]:
    """Return the two ends, as integers if SciPy has them so."""
    try:
        ends = [np.asarray(end).item() for end in law.support()]
    except (TypeError, ValueError):
        ends = [math.nan]
    if math.isnan(ends[0]):
        raise AoIError(
            "Freeze the SciPy law with one valid value for each parameter, as in "
            "scipy.stats.binom(10, 0.3)."
        )
    return ends


def _unshifted(law: Any) -> tuple[Any, float]:
    """Take ``loc`` out. SciPy subtracts it from a point, and rounding then misses it."""
    if not hasattr(law, "kwds"):
        return law, 0
    named = dict(law.kwds)
    shapes = law.args[: law.dist.numargs]
    shift = law.args[-1] if len(law.args) > len(shapes) else named.pop("loc", 0)
    return (law.dist(*shapes, **named), np.asarray(shift).item()) if shift else (law, 0)


def _every_point(law: Any) -> np.ndarray:
    low, high = _support(law)
    if math.isinf(high - low):
        raise AoIError(
            "This SciPy law has infinitely many outcomes, and a code has finitely many "
            "words. Truncate it: take p = law.pmf(values), and pass "
            "dict(zip(values, p / p.sum()))."
        )
    size = round(high - low) + 1
    refuse_too_many(size)
    return low + np.arange(size, dtype=np.int64)


def _shifted(points: np.ndarray, shift: float) -> np.ndarray:
    """Add exactly if all the numbers are whole, and give integers then."""
    if shift % 1 or (points % 1).any():
        outcomes: np.ndarray = points + shift
        if (outcomes[1:] == outcomes[:-1]).any():
            raise AoIError(f"With loc={shift}, floats can't tell the law's outcomes apart.")
        return outcomes
    if max(abs(int(points[0])), abs(int(points[-1]))) + abs(shift) < 2**62:
        return points.astype(np.int64) + int(shift)
    return np.array([int(point) + int(shift) for point in points], dtype=object)
