"""The age and the queueing delay of a given code, and bounds on the least age."""

import math
from collections.abc import Callable
from typing import SupportsFloat

import numpy as np

from aoi_dit._api.schemes import (
    AnyCode,
    AnySource,
    IndependentSource,
    read_scheme,
    refuse_with,
)
from aoi_dit._base.sums import log_or_minus_inf
from aoi_dit._base.types import DistLike, Distribution, Transmit, Variables
from aoi_dit._inputs.coded import read_queued
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.options import read_link, read_radix
from aoi_dit._inputs.penalty import read_penalty
from aoi_dit._model.space import Space
from aoi_dit._objectives.delay import DelayCost
from aoi_dit.accessor import operation


@operation
def average_age(
    dist: AnySource,
    code: AnyCode,
    *,
    penalty: Callable[[int], SupportsFloat] | None = None,
    transmit: Transmit = None,
    erasure: float = 0,
    loss: float = 0,
    overhead: int = 0,
    min_interval: float | None = None,
    arrival_rate: float | None = None,
    radix: int | None = None,
    rvs: Variables = None,
    crvs: Variables = None,
) -> float:
    r"""Return the long-run average age of the receiver's information.

    For independent samples and a sender that never rests, :prf:ref:`thm-average-age`
    gives

    .. math:: \bar A = E[L] + \frac{E[L^2]}{2 E[L]} - \frac12 .

    It is exact too with skipping (:prf:ref:`thm-skipping`), erasures
    (:prf:ref:`thm-erasure`), lost words (:prf:ref:`thm-loss`), waiting
    (:prf:ref:`thm-waiting-age`) and memory (:prf:ref:`thm-markov-age`).
    :ref:`Not all options go together <mixes>`, and for the other mixes there is
    :func:`simulate_age`. For a recorded series, use :func:`replay_age`.

    Parameters
    ----------
    dist : distribution or GroupedSource or MarkovSource
        The source; see :ref:`inputs`.
    code : code or GroupedDesign or ContextCode
        The code. Lengths may be real, except on a :class:`MarkovSource`.
    penalty : callable, optional
        The cost of one slot as a function of its whole age, as in
        :func:`optimal_context_code`. It is called once for each age that occurs, and its
        mean is returned. It needs the law of :func:`age_distribution`, so the lengths must
        be whole, and it goes with no ``transmit``, ``erasure``, ``loss`` or
        ``arrival_rate``.
    transmit : float or set or mapping or sequence, optional
        The chance θ(x) that x is sent; see :ref:`skipping-option`. By default, the
        code's own.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be repeated.
    loss : float
        The chance, in [0, 1), that a whole word is lost, and the sender is never told.
    overhead : int
        Header digits on every word.
    min_interval : int, optional
        The fewest slots from one sample to the next. By default, the code's own.
    arrival_rate : float, optional
        If given, samples arrive as a Poisson process of this rate, and time is
        continuous; see :prf:ref:`thm-arrivals-age`.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`. By default, those
        that the code was designed for.

    Returns
    -------
    float
        The age in slots, or the mean penalty. If the long run depends on the first value,
        its mean over that value.

    Raises
    ------
    AoIError
        If an argument is invalid, an outcome that can be sent has no word, or no
        formula is derived for this mix of options.

    Examples
    --------
    >>> import aoi_dit
    >>> round(aoi_dit.average_age([0.5, 0.25, 0.25], [1, 2, 2]), 4)
    1.8333
    >>> aoi_dit.average_age([0.5, 0.5], [1, 1], erasure=0.5)
    3.0
    >>> aoi_dit.average_age([0.5, 0.5], [1, 1], loss=0.5)
    2.0
    >>> aoi_dit.average_age([0.5, 0.5], [1, 1], min_interval=4)
    2.5

    The share of the time for which the age passes a deadline of 2 slots:

    >>> round(aoi_dit.average_age([2, 1, 1], [1, 2, 2], penalty=lambda age: age > 2), 4)
    0.1667
    """
    link = read_link(
        overhead=overhead, loss=loss, erasure=erasure, arrival_rate=arrival_rate
    )
    scheme = read_scheme(
        dist, rvs, crvs, code, radix, link, transmit=transmit, min_interval=min_interval
    )
    if penalty is None:
        return scheme.figures().age
    refuse_with(
        "penalty",
        transmit=scheme.skips,
        erasure=link.erasure,
        loss=link.loss,
        arrival_rate=link.arrival_rate,
    )
    ages, p = scheme.figures().age_law()
    return math.fsum(p[p > 0] * read_penalty(penalty, ages[p > 0]))


@operation
def peak_age(
    dist: AnySource,
    code: AnyCode,
    *,
    transmit: Transmit = None,
    erasure: float = 0,
    loss: float = 0,
    overhead: int = 0,
    min_interval: float | None = None,
    arrival_rate: float | None = None,
    radix: int | None = None,
    rvs: Variables = None,
    crvs: Variables = None,
) -> float:
    """Return the mean of the age in the last slot before each delivery.

    With independent samples and none of the options, it is :math:`2E[L] - 1`, by
    :prf:ref:`thm-peak-age`. So Huffman's code minimises it.

    Parameters
    ----------
    dist : distribution or GroupedSource or MarkovSource
        The source; see :ref:`inputs`.
    code : code or GroupedDesign or ContextCode
        The code. Lengths may be real, except on a :class:`MarkovSource`.
    transmit : float or set or mapping or sequence, optional
        The chance θ(x) that x is sent; see :ref:`skipping-option`. By default, the
        code's own.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be repeated.
    loss : float
        The chance, in [0, 1), that a whole word is lost, and the sender is never told.
    overhead : int
        Header digits on every word.
    min_interval : int, optional
        The fewest slots from one sample to the next. By default, the code's own.
    arrival_rate : float, optional
        If given, samples arrive as a Poisson process of this rate. Time is then
        continuous, and a peak is the age at the instant before a delivery; see
        :prf:ref:`thm-arrivals-peak`.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`. By default, those
        that the code was designed for.

    Returns
    -------
    float
        The mean peak, in slots.

    Raises
    ------
    AoIError
        If an argument is invalid, an outcome that can be sent has no word, or no
        formula is derived for this mix of options.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.peak_age([0.5, 0.25, 0.25], [1, 2, 2])
    2.0
    >>> aoi_dit.peak_age([0.5, 0.25, 0.25], [1, 2, 2], arrival_rate=0.5)
    5.0
    """
    link = read_link(
        overhead=overhead, loss=loss, erasure=erasure, arrival_rate=arrival_rate
    )
    scheme = read_scheme(
        dist, rvs, crvs, code, radix, link, transmit=transmit, min_interval=min_interval
    )
    return scheme.figures().peak_age


@operation
def age_distribution(
    dist: AnySource,
    code: AnyCode,
    *,
    overhead: int = 0,
    min_interval: int | None = None,
    radix: int | None = None,
    rvs: Variables = None,
    crvs: Variables = None,
) -> Distribution:
    """Return the share of the slots in which the receiver has each age.

    This is the law of :prf:ref:`thm-age-law`, and its mean is :func:`average_age`.

    Parameters
    ----------
    dist : distribution or GroupedSource or MarkovSource
        The source; see :ref:`inputs`.
    code : code or GroupedDesign or ContextCode
        The code. Lengths must be whole.
    overhead : int
        Header digits on every word.
    min_interval : int, optional
        The fewest slots from one sample to the next. By default, the code's own.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`. By default, those
        that the code was designed for.

    Returns
    -------
    dit.Distribution
        A law over whole slots, in the linear base, of one variable named ``age``.

    Raises
    ------
    AoIError
        If an argument is invalid, the code skips, or the law is past the
        :ref:`limits <limits>`.

    Examples
    --------
    >>> import aoi_dit
    >>> law = aoi_dit.age_distribution([0.5, 0.25, 0.25], [1, 2, 2])
    >>> law.outcomes, law.pmf.round(3).tolist()
    ((1, 2, 3), [0.333, 0.5, 0.167])
    """
    link = read_link(overhead=overhead)
    scheme = read_scheme(
        dist, rvs, crvs, code, radix, link, min_interval=min_interval, skipping=False
    )
    ages, p = scheme.figures().age_law()
    space = Space((ages,), dims=("age",), named=True)
    return space.distribution(np.arange(len(p)), log_or_minus_inf(p), p)


@operation
def age_bounds(
    dist: DistLike, *, radix: int = 2, rvs: Variables = None, crvs: Variables = None
) -> tuple[float, float]:
    r"""Return the entropy bounds on the least average age.

    By :prf:ref:`thm-entropy-bounds` they are :math:`\frac32 H - \frac12` and
    :math:`\frac32 \log n + 1`, in digits of the radix, for :math:`n` possible outcomes.

    Parameters
    ----------
    dist : distribution
        The source; see :ref:`inputs`.
    radix : int
        The number of different digits, from 2 to 36.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`.

    Returns
    -------
    tuple of float
        The lower and the upper bound, for a sender that never rests.

    Raises
    ------
    AoIError
        If an argument is invalid.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.age_bounds([1, 1, 1, 1])
    (2.5, 4.0)
    """
    source = read_source(dist, rvs, crvs)
    radix = read_radix(radix)
    return 1.5 * source.entropy(radix) - 0.5, 1.5 * math.log(source.widest, radix) + 1


@operation
def average_delay(
    dist: IndependentSource,
    code: AnyCode,
    arrival_rate: float,
    *,
    erasure: float = 0,
    overhead: int = 0,
    radix: int | None = None,
    rvs: Variables = None,
    crvs: Variables = None,
) -> float:
    r"""Return the mean time from a symbol's arrival to its last digit's delivery.

    Symbols arrive as a Poisson process and queue; none is dropped. By
    :prf:ref:`thm-delay` the delay is

    .. math:: E[L] + \frac{E[L^2]}{2(1/\lambda - E[L])}

    if :math:`\lambda E[L] < 1`, and otherwise ``inf``. :prf:ref:`thm-delay-erasure`
    extends it to a link that loses digits.

    Parameters
    ----------
    dist : distribution or GroupedSource
        The source; see :ref:`inputs`.
    code : code or GroupedDesign
        The code. Lengths may be real.
    arrival_rate : float
        The rate λ, in symbols per digit time.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be repeated.
    overhead : int
        Header digits on every word.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`. By default, those
        that the code was designed for.

    Returns
    -------
    float
        The delay in digit times, or ``inf`` if the queue is unstable.

    Raises
    ------
    AoIError
        If an argument is invalid, an outcome has no word, or the code skips or waits.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.average_delay([0.5, 0.25, 0.25], [1, 2, 2], 0.5)
    4.0
    >>> aoi_dit.average_delay([0.5, 0.25, 0.25], [1, 2, 2], 0.7)
    inf
    """
    link = read_link(overhead=overhead, erasure=erasure, arrival_rate=arrival_rate)
    coded = read_queued(dist, rvs, crvs, code, radix, link)
    return DelayCost.on(link).reported(*coded.moments())
