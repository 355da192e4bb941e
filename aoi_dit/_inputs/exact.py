"""A source's weights as the user gave them, with nothing rounded.

Counts, Fractions and Decimals stand as they are. A float stands for the decimal that it
prints as, so 0.1 is one tenth.
"""

import math
import numbers
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction

import dit
import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._base.types import Distribution
from aoi_dit._inputs.keyed import is_keyed, read_keyed
from aoi_dit._inputs.reals import as_vector
from aoi_dit._inputs.scipy_laws import is_scipy_law
from aoi_dit._model.source import Source
from aoi_dit._model.space import Space

MOST_DIGITS = 1000
_TOO_LONG = (
    f"As whole numbers in proportion, the weights need over {MOST_DIGITS:,} digits. Round "
    "them to floats, or leave out the rarest outcomes."
)


def _ratio(value: object) -> tuple[int, int]:
    if type(value) is float:  # Far quicker than the general tests.
        return Decimal(repr(value)).as_integer_ratio()
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    if isinstance(value, np.floating):
        value = Decimal(str(value))
    if not isinstance(value, Decimal):
        return _ratio(float(value))  # type: ignore[arg-type]
    if value and abs(value.adjusted()) > MOST_DIGITS:
        raise AoIError(_TOO_LONG)
    return value.as_integer_ratio()


def exact(value: object) -> Fraction:
    return Fraction(*_ratio(value))


def in_proportion(values: Iterable[object]) -> list[int]:
    """Return the values times their least common denominator."""
    if isinstance(values, np.ndarray) and values.dtype == np.float64:
        values = values.tolist()
    ratios = list(map(_ratio, values))
    too_long = 10**MOST_DIGITS
    unit = 1
    for denominator in {denominator for _, denominator in ratios}:
        unit = math.lcm(unit, denominator)
        if unit >= too_long:
            raise AoIError(_TOO_LONG)
    return [numerator * (unit // denominator) for numerator, denominator in ratios]


def as_given(values: np.ndarray | Iterable[object]) -> np.ndarray:
    """Return an array that converts nothing."""
    return values if isinstance(values, np.ndarray) else np.fromiter(values, dtype=object)


def given_weights(dist: object, source: Source) -> np.ndarray:
    """Return the weights of the support of `source`, which was read from `dist`."""
    if isinstance(dist, dit.Distribution):
        weights = None if dist.is_log() else _marginal(dist, source.space)
    elif is_keyed(dist):
        weights = _merged(dist, source.space)
    elif is_scipy_law(dist):
        weights = None
    else:
        is_list = isinstance(dist, list | tuple)
        weights = as_given(dist if is_list else as_vector(dist, "dist", "weights"))  # type: ignore[arg-type]
    return _from_logs(source) if weights is None else weights[source.cells]


def _from_logs(source: Source) -> np.ndarray:
    """Such a law has only floats, some of which may have underflowed."""
    if source.log_p.min() < -MOST_DIGITS * math.log(10):
        raise AoIError(_TOO_LONG)
    weights = source.p.astype(object)
    for index in np.flatnonzero(source.p < 1e-300):
        weights[index] = Context(prec=17).exp(Decimal(source.log_p[index]))
    return weights


def _marginal(dist: Distribution, space: Space) -> np.ndarray:
    table = dist.data
    if dropped := [dim for dim in table.dims if dim not in space.dims]:
        cells = table.values.ravel()
        counts = np.zeros(len(cells), dtype=object)
        counts[cells != 0] = in_proportion(cells[cells != 0])
        table = table.copy(data=counts.reshape(table.shape)).reduce(np.sum, dropped)
    return np.ravel(table.transpose(*space.dims).values)


def _merged(keyed: object, space: Space) -> np.ndarray:
    """Every NaN is a key of its own to a Counter, but all are one outcome."""
    labels, values = read_keyed(keyed, "dist")
    if len(labels) == space.size:
        return as_given(values)
    totals = dict.fromkeys(space.axes[0], 0)
    for label, count in zip(Space((labels,)).axes[0], in_proportion(values), strict=True):
        totals[label] += count
    return as_given(totals.values())
