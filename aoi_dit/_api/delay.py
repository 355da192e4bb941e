"""The designers for queueing delay."""

import math
from typing import overload

from aoi_dit._api.build import exact_design, real_design, rounded_design
from aoi_dit._base.errors import warn
from aoi_dit._base.types import (
    DistLike,
    Distribution,
    DitDistribution,
    GivenVariables,
    Listed,
    Method,
    Variables,
)
from aoi_dit._codes.conditional import ConditionalCode
from aoi_dit._codes.designed import DelayCode, GroupedDesign
from aoi_dit._codes.grouped_source import Grouped, GroupedSource
from aoi_dit._codes.real_lengths import DelayLengths
from aoi_dit._inputs.options import read_is_exact, read_link
from aoi_dit._search.problem import delay_problem
from aoi_dit._solvers.best_first import Budget
from aoi_dit.accessor import operation


@overload
def optimal_delay_code(
    dist: Listed,
    arrival_rate: float,
    *,
    method: Method = ...,
    max_length: int | None = ...,
    erasure: float = ...,
    overhead: int = ...,
    radix: int = ...,
    rvs: Variables = ...,
    crvs: None = ...,
) -> DelayCode: ...
@overload
def optimal_delay_code(
    dist: Grouped,
    arrival_rate: float,
    *,
    method: Method = ...,
    max_length: int | None = ...,
    erasure: float = ...,
    overhead: int = ...,
    radix: int = ...,
    rvs: Variables = ...,
    crvs: None = ...,
) -> GroupedDesign: ...
@overload
def optimal_delay_code(
    dist: DitDistribution,
    arrival_rate: float,
    *,
    method: Method = ...,
    max_length: int | None = ...,
    erasure: float = ...,
    overhead: int = ...,
    radix: int = ...,
    rvs: Variables = ...,
    crvs: GivenVariables,
) -> ConditionalCode: ...
@operation
def optimal_delay_code(
    dist: DistLike | GroupedSource,
    arrival_rate: float,
    *,
    method: Method = "exact",
    max_length: int | None = None,
    erasure: float = 0.0,
    overhead: int = 0,
    radix: int = 2,
    rvs: Variables = None,
    crvs: Variables = None,
) -> DelayCode | GroupedDesign | ConditionalCode:
    """Return the prefix code of least :func:`average_delay`, with a proof that it is.

    The search is that of :prf:ref:`thm-larmore`. At a load above about 0.999998, rounding
    error prevents the certificate, and the function warns.

    Parameters
    ----------
    dist : distribution or GroupedSource
        The source; see :ref:`inputs`.
    arrival_rate : float
        The rate λ, in symbols per digit time.
    method : {"exact", "shannon"}
        ``"shannon"`` is the paper's code, the Shannon code for P*. It refuses
        ``max_length``. Rounding can make it unstable: then it warns, and its delay is
        ``inf``.
    max_length : int, optional
        The most digits in a word, not counting the header.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be sent again. The best
        lengths depend on it (:prf:ref:`thm-delay-erasure`).
    overhead : int
        Header digits on every word.
    radix : int
        The number of different digits.
    rvs : sequence, optional
        The variables of a joint distribution to encode. By default, all of them.
    crvs : sequence, optional
        The variables that both ends see in the slot of the sample. Each of their values
        gets its own codebook, and ``rvs`` defaults to the other variables. See
        :ref:`side-information`.

    Returns
    -------
    DelayCode or GroupedDesign or ConditionalCode
        The code, or for a :class:`GroupedSource` its lengths, with the delay and its
        bound. With ``crvs`` it is a :class:`ConditionalCode`.

    Raises
    ------
    UnstableQueueError
        If not even Huffman's code keeps up with the arrivals.

    Warns
    -----
    AoIWarning
        If the load is too near 1 to certify, or if rounding makes the queue unstable.

    Examples
    --------
    >>> import aoi_dit
    >>> code = aoi_dit.optimal_delay_code(aoi_dit.example_dists.zipf(1.5, 256), 0.2)
    >>> round(code.delay, 4), code.certified
    (15.7688, True)

    The fixed-length code is best here on a perfect line, but can't keep up on a lossy one.

    >>> p = [0.40, 0.24, 0.20, 0.16]
    >>> aoi_dit.optimal_delay_code(p, 0.35).lengths.tolist()
    [2, 2, 2, 2]
    >>> aoi_dit.optimal_delay_code(p, 0.35, erasure=0.3).lengths.tolist()
    [1, 2, 3, 3]
    """
    is_exact = read_is_exact(method, max_length)
    link = read_link(
        radix=radix,
        overhead=overhead,
        max_length=max_length,
        erasure=erasure,
        arrival_rate=arrival_rate,
    )
    problem = delay_problem(dist, rvs, link, crvs)
    cost = problem.objective
    ranking, plane = problem.plane()
    if is_exact:
        code = exact_design(DelayCode, problem, ranking, cost.search(plane, Budget(None)))
        if code._verdict is not None and code._verdict.has_gap:
            warn(
                "The queue is so near full load that floats can't give its delay within "
                "1e-9, so the code is not certified."
            )
        return code
    cost.require_stable(plane.huffman().mean)
    code = rounded_design(DelayCode, problem)
    if code.delay == math.inf:
        warn(
            f"Rounding makes this code unstable at arrival_rate={cost.arrival_rate:g}, "
            "so its delay is infinite. method='exact' gives a stable code."
        )
    return code


@operation
def optimal_delay_lengths(
    dist: DistLike | GroupedSource,
    arrival_rate: float,
    *,
    erasure: float = 0.0,
    overhead: int = 0,
    radix: int = 2,
    rvs: Variables = None,
    crvs: Variables = None,
) -> DelayLengths:
    """Return the real lengths of least delay, with P*, Q*, z* and the duality gap.

    This is :prf:ref:`thm-delay-minmax`. It needs only that the entropy, with the
    header, is below (1 - ``erasure``)/λ.

    Parameters
    ----------
    dist : distribution or GroupedSource
        The source; see :ref:`inputs`.
    arrival_rate : float
        The rate λ, in symbols per digit time.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be sent again. The best
        lengths depend on it (:prf:ref:`thm-delay-erasure`).
    overhead : int
        Header digits on every word.
    radix : int
        The number of different digits.
    rvs : sequence, optional
        The variables of a joint distribution to encode. By default, all of them.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`.

    Returns
    -------
    DelayLengths
        The lengths, their delay, and the certificate that no lengths do better.

    Raises
    ------
    UnstableQueueError
        If not even lengths as short as the entropy keep up with the arrivals.

    Examples
    --------
    >>> import aoi_dit
    >>> best = aoi_dit.optimal_delay_lengths(aoi_dit.example_dists.zipf(1.5, 256), 0.2)
    >>> round(best.delay, 4), best.gap < 1e-9
    (14.8094, True)
    """
    link = read_link(
        radix=radix, overhead=overhead, erasure=erasure, arrival_rate=arrival_rate
    )
    return real_design(DelayLengths, delay_problem(dist, rvs, link, crvs))


@operation
def delay_tilted_distribution(
    dist: DistLike | GroupedSource,
    arrival_rate: float,
    *,
    radix: int = 2,
    rvs: Variables = None,
    crvs: Variables = None,
) -> Distribution:
    """Return P*, the law whose Shannon lengths minimise the delay.

    It stays close to P, by :prf:ref:`thm-delay-kl`.

    Parameters
    ----------
    dist : distribution or GroupedSource
        The source; see :ref:`inputs`.
    arrival_rate : float
        The rate λ, in symbols per digit time.
    radix : int
        The number of different digits.
    rvs : sequence, optional
        The variables of a joint distribution to encode. By default, all of them.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`.

    Returns
    -------
    dit.Distribution
        P*, on the outcomes of the source. With ``crvs`` it is the conditional P*(x | y).

    Raises
    ------
    UnstableQueueError
        If not even lengths as short as the entropy keep up with the arrivals.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.delay_tilted_distribution([0.9, 0.1], 1).pmf.round(3).tolist()
    [0.794, 0.206]
    """
    return optimal_delay_lengths(dist, arrival_rate, radix=radix, rvs=rvs, crvs=crvs).tilted
