"""The designer of codes that track a Markov chain with little distortion."""

import dit
import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._codes.markov_source import MarkovSource
from aoi_dit._codes.tracking.designed import DesignedTrackingCode
from aoi_dit._inputs.distortion import Distortion, read_distortion
from aoi_dit._inputs.options import read_budget, read_link, read_whole
from aoi_dit._model.context_tables import SharedTables, compact
from aoi_dit._model.machine import Machine
from aoi_dit._search.contexts.request import ContextRequest
from aoi_dit._search.tracking.design import DEFAULT_BUDGET, MOST_ROUNDS, least_distortion
from aoi_dit._search.tracking.problem import MAX_STATES, MAX_VALUES, TrackingProblem
from aoi_dit.accessor import operation

_NO_MEMORY = (
    "With independent samples nothing sent can help: a digit arrives a slot late, when it "
    "says nothing about the value, so one fixed estimate is best."
)


@operation
def tracking_code(
    dist: MarkovSource,
    *,
    distortion: Distortion = "hamming",
    max_states: int = 4096,
    budget: int | None = None,
) -> DesignedTrackingCode:
    """Return a machine that tracks a chain closely, and a bound on every possible scheme.

    In each slot the sender sees the chain's value and sends one binary digit. A slot later
    the receiver has it, and shows an estimate of the value of that moment. The ``cost`` is
    the long-run mean distortion of those estimates, and is exact. The machine comes from a
    local search, but no causal scheme of any kind costs less than ``lower_bound``
    (:prf:ref:`thm-tracking-bound` and :prf:ref:`thm-tracking-window`). A gap between cost
    and bound is usual, so it is printed, without a warning.

    The machine is never worse than holding the values of :func:`optimal_context_code`, if
    that code's receiver fits in ``max_states``. The same input gives the same code.

    Parameters
    ----------
    dist : MarkovSource
        The chain, with up to 512 values. The bound is tightest for up to 10.
    distortion : str or callable or array_like, optional
        What a wrong estimate costs: ``"hamming"`` (1 for any error), ``"squared"``,
        ``"absolute"``, a function of ``(value, estimate)``, or a square table with a row
        for each true value. A DataFrame, a DataArray or a mapping of mappings is matched by
        label, and an axis named ``"estimate"`` holds the estimates. They are among the
        chain's outcomes.
    max_states : int, optional
        The most states of the machine, up to 16,384. It usually takes far fewer.
    budget : int, optional
        The rounds of each search, 10 by default. More take longer, and tend to narrow the
        gap, but any past 256 are not used. The cost is exact and the bound is true whatever
        the budget.

    Returns
    -------
    DesignedTrackingCode
        The code, with its ``cost``, ``lower_bound``, ``certified`` and ``witness``.

    Raises
    ------
    AoIError
        If ``dist`` is no chain, since nothing sent can help with independent samples. Also
        if ``distortion`` raises, is not finite, has the wrong shape or needs numbers that
        the outcomes are not, or if a size is past its limit.

    Examples
    --------
    Four values, each kept with the chance 0.97. No scheme is wrong less often than this:

    >>> import numpy as np, aoi_dit
    >>> chain = aoi_dit.MarkovSource(0.96 * np.eye(4) + 0.01)
    >>> code = aoi_dit.tracking_code(chain)
    >>> round(code.cost, 4), code.certified
    (0.0492, True)
    >>> sender, receiver = code.sender(), code.receiver()
    >>> [receiver.receive(sender.send(value)) for value in (2, 2, 2, 2)][-1]
    [2]

    Here an estimate that is too low costs ten times as much as one that is too high:

    >>> careful = aoi_dit.tracking_code(
    ...     chain, distortion=lambda value, shown: max(10 * (value - shown), shown - value)
    ... )
    >>> round(careful.cost, 3), round(careful.lower_bound, 3)
    (0.313, 0.313)
    """
    chain = _read_chain(dist)
    most_states = read_whole("max_states", max_states, 1, MAX_STATES)
    rounds = read_budget(budget)
    table = read_distortion(distortion, chain._source)
    wiring, verdict, witness = least_distortion(
        TrackingProblem.of(chain._matrix, chain._source.p, table),
        most_states,
        DEFAULT_BUDGET if rounds is None else min(rounds, MOST_ROUNDS),
        context_code=lambda: _context_tables(chain),
    )
    machine = Machine(
        outcomes=chain.outcomes,
        shown=tuple(wiring.estimates.tolist()),
        successors=tuple(map(tuple, wiring.successors.tolist())),
        digits=tuple(map("".join, np.where(wiring.digits, "1", "0").tolist())),
    )
    return DesignedTrackingCode(_tracker=machine, _verdict=verdict, witness=witness)


def _read_chain(dist: object) -> MarkovSource:
    if isinstance(dist, dit.Distribution):
        raise AoIError(
            f"{_NO_MEMORY} If this is the joint law of a value and the next, pass "
            "MarkovSource(dist)."
        )
    if not isinstance(dist, MarkovSource):
        raise AoIError(
            f"tracking_code needs a MarkovSource, not a {type(dist).__name__}. For a table "
            "of moves, pass MarkovSource(table). For a recording, use fit_tracking_code. "
            f"{_NO_MEMORY}"
        )
    if dist._source.size > MAX_VALUES:
        raise AoIError(
            f"The chain has {dist._source.size:,} values, past the limit of {MAX_VALUES} "
            "for tracking_code. Merge values, or use fit_tracking_code on a series from "
            "its rand method."
        )
    return dist


def _context_tables(chain: MarkovSource) -> SharedTables:
    """Return the tables of `optimal_context_code`, without its warning about a gap."""
    problem, solution = ContextRequest(chain._source, chain._laws, read_link()).search()
    return compact(solution.policy.tables(problem.longest))
