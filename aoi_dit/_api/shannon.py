"""Shannon's lengths and codes."""

import math
from collections.abc import Iterable

import numpy as np

from aoi_dit._base.kraft import fits, tally
from aoi_dit._base.types import DistLike, Floats, Ints, Outcome, Variables
from aoi_dit._codes.prefix_code import PrefixCode, code_for_source
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.options import read_radix
from aoi_dit._model.source import Source
from aoi_dit.accessor import operation


def _snapped(lengths: Floats) -> Floats:
    """Make whole the lengths that miss a whole number only by rounding error."""
    nearest = np.rint(lengths)
    return np.where(abs(lengths - nearest) <= 2e-15 * nearest, nearest, lengths)


def round_up(lengths: Floats, radix: int, counts: Iterable[int] | None = None) -> Ints:
    """Round real lengths up, to whole ones that meet Kraft's inequality exactly."""
    whole = np.maximum(np.ceil(_snapped(lengths)), 1).astype(np.int64)
    slack = 1e-14
    # In (1/2, 1/2, 1e-20) the halves are really a little less, and need two digits.
    while not fits(tally(whole, counts), radix):
        whole = np.floor(lengths * (1 + slack)).astype(np.int64) + 1
        slack *= 100
    return whole


def rounded_up(lengths: Floats, words: Source, radix: int) -> Ints:
    """Round up the lengths of a source's words, in each of its codebooks."""
    if words.side is None:
        return round_up(lengths, radix, words.counts)
    side = words.side
    return side.joined(round_up(lengths[pairs], radix) for pairs in side.members)


def information(source: Source, radix: int) -> Floats:
    return _snapped(abs(source.log_symbol_p) / math.log(radix))


@operation
def shannon_lengths(
    dist: DistLike, *, radix: int = 2, rvs: Variables = None
) -> dict[Outcome, float]:
    r"""Return a dict from each possible outcome to :math:`-\log P(x)`.

    These real lengths have the least mean, the entropy (:prf:ref:`thm-kraft`).

    Parameters
    ----------
    dist : distribution
        The source; see :ref:`inputs`.
    radix : int
        The base of the logarithm, from 2 to 36.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.

    Returns
    -------
    dict
        The real length of each possible outcome.

    Raises
    ------
    AoIError
        If an argument is invalid.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.shannon_lengths({"a": 0.5, "b": 0.25, "c": 0.25, "d": 0})
    {'a': 1.0, 'b': 2.0, 'c': 2.0}
    """
    source = read_source(dist, rvs)
    lengths = information(source, read_radix(radix)).tolist()
    return dict(zip(source.outcomes(), lengths, strict=True))


@operation
def shannon_code(dist: DistLike, *, radix: int = 2, rvs: Variables = None) -> PrefixCode:
    r"""Return the canonical code with lengths :math:`\lceil -\log P(x) \rceil`.

    No word gains or loses a digit to floating-point error, and each has at least one.
    Its age is :math:`O(\log n)`, by :prf:ref:`thm-shannon-age`, but can be far from
    the least.

    Parameters
    ----------
    dist : distribution
        The source; see :ref:`inputs`.
    radix : int
        The number of different digits, from 2 to 36.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.

    Returns
    -------
    PrefixCode
        Shannon's code.

    Raises
    ------
    AoIError
        If an argument is invalid, or a word would be past the :ref:`limits <limits>`.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.shannon_code([0.4, 0.3, 0.2, 0.1]).lengths.tolist()
    [2, 2, 3, 4]
    """
    source = read_source(dist, rvs)
    radix = read_radix(radix)
    return code_for_source(source, round_up(information(source, radix), radix), radix)
