"""What a policy costs in the long run, and what it is worth to start in each context.

The *gain* is the mean cost of a slot. The *bias* of a context is the cost, beyond the
gain, that piles up from there until the policy next enters a common context, the root.

The certificate holds for any gain and bias at all (thm-context-certificate), so they can
be adjusted to guard it against rounding. One context may cost 10²⁰ times the gain, and be
rounded in proportion. So the policy is priced as if each cycle cost a little less, by a
*margin* in proportion to the next few cycles' costs (lem-context-margins).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from aoi_dit._base.types import Floats
from aoi_dit._chains.long_run import LongRun, early_visits, stopped_at
from aoi_dit._search.contexts.problem import ContextPolicy, ContextProblem, PolicySteps

USUAL_MARGIN = 1e-11
_HORIZON = 5  # Cycles. In the mean, the margins come to this many times one cycle's.
_SLOWEST = 1e11  # Steps. A longer way to the root would leave the bias too few digits.
_MANY_CONTEXTS = 1500  # From here on, iterating is quicker than eliminating.
_SOME_CONTEXTS = 300  # From here on too, if the chain soon forgets where it started.
_KRYLOV_STEPS = 400
_KRYLOV_ERROR = 1e-13  # In each equation, beside the size of its terms.


class Worth(NamedTuple):
    """A policy's true `cost`, and the `gain` and `bias` to improve it by.

    At those prices its own choice in each context comes to `current`. That is above the
    bias by `margins`, and its terms without their signs come to `sizes`.
    """

    cost: float
    gain: float
    bias: Floats
    current: Floats
    margins: Floats
    sizes: Floats


class _Values(NamedTuple):
    """The true cost, and the gain and bias when every cycle is lowered by its margin."""

    cost: float
    gain: float
    bias: Floats
    leak: float = 0.0  # The chance of a jump to the root that each step was given.


def appraise(
    problem: ContextProblem,
    policy: ContextPolicy,
    cycle_costs: Floats,
    margin: float = USUAL_MARGIN,
) -> Worth:
    steps = problem.steps(policy, cycle_costs)
    ahead = steps.sizes
    for _ in range(_HORIZON - 1):
        ahead = steps.sizes + steps.moves @ ahead

    # Contexts that are never entered stay out of the equations, and are filled in after.
    start = np.zeros(len(ahead))
    np.add.at(start, problem.following(policy.initial), problem.laws.stationary)
    inflow = problem.possible @ steps.moves
    is_entered = (start > 0) | (inflow > 0)
    inner = steps.among(is_entered)
    values = _iterate(inner, ahead[is_entered], margin)
    if values is None:
        values = _eliminate(inner, start[is_entered], margin * ahead[is_entered])
    bias = np.zeros(len(ahead))
    bias[is_entered] = values.bias

    # The gain is lowered as well, so that a context that costs nothing has a margin too.
    discount = margin * abs(values.gain)
    gain = values.gain - discount
    margins = margin * ahead + discount * steps.spans
    current = steps.costs - gain * steps.spans + steps.moves @ bias
    # These leak like the rest, which leaves room for the rounding of a huge bias.
    bias[~is_entered] = (current - margins)[~is_entered] / (1 + values.leak)
    sizes = steps.sizes + abs(gain) * steps.spans + steps.moves @ abs(bias)
    return Worth(values.cost, gain, bias, current, margins, sizes)


def _is_worth_iterating(steps: PolicySteps) -> bool:
    if len(steps.costs) < min(_SOME_CONTEXTS, _MANY_CONTEXTS) or steps.sizes.max() > 1e100:
        return False
    if len(steps.costs) >= _MANY_CONTEXTS:
        return True
    later_costs = steps.costs
    for _ in range(8):
        later_costs = steps.moves @ later_costs
    return bool(np.ptp(later_costs) < 0.01 * np.ptp(steps.costs))


def _iterate(steps: PolicySteps, ahead: Floats, margin: float) -> _Values | None:
    """Solve by GMRES, or return None if that is slower or less exact than it must be."""
    if not _is_worth_iterating(steps):
        return None
    lowered = _gain_and_bias(steps, steps.costs - margin * ahead, ahead)
    if lowered is None:
        return None
    gain, bias = lowered
    sign = math.copysign(1, gain)
    if np.array_equal(steps.costs, sign * steps.sizes):  # The margins took a known share.
        return _Values(gain / (1 - sign * _HORIZON * margin), gain, bias)
    true = _gain_and_bias(steps, steps.costs, ahead)
    return None if true is None else _Values(true[0], gain, bias)


def _gain_and_bias(
    steps: PolicySteps, costs: Floats, ahead: Floats
) -> tuple[float, Floats] | None:
    root = early_visits(steps.moves).argmax()

    def left_side(unknowns: Floats) -> Floats:
        bias = unknowns.copy()
        bias[root] = 0  # That leaves its place free for the gain.
        return np.asarray(unknowns[root] * steps.spans + bias - steps.moves @ bias)

    system = LinearOperator(steps.moves.shape, left_side, dtype=np.float64)
    unknowns = np.zeros(len(costs))
    errors = costs
    for _ in range(2):  # The second pass removes the rounding of the first.
        unknowns += gmres(system, errors, rtol=1e-8, restart=_KRYLOV_STEPS, maxiter=1)[0]
        errors = costs - left_side(unknowns)
    gain = float(unknowns[root])
    unknowns[root] = 0
    allowed = _KRYLOV_ERROR * (ahead + abs(gain) * steps.spans)
    return (gain, unknowns) if (abs(errors) <= allowed).all() else None


def _eliminate(steps: PolicySteps, start: Floats, margins: Floats) -> _Values:
    moves, spans, costs, _ = steps
    run = LongRun(moves, start)
    gains = run.means(costs) / run.means(spans)
    root = run.roots[gains.argmin()]
    stopped = run.stopped
    leak = 0.0
    if len(gains) > 1 or run.slowest_return() > _SLOWEST:
        # Let every step jump to the root with a tiny chance. The bias is then finite,
        # and so large in a worse class that the next policy leaves it if it can.
        leak = 1 / _SLOWEST
        stopped = stopped_at(moves, np.array([root]), leak)
    gain = float(stopped.totals(costs - margins)[root] / stopped.totals(spans)[root])
    excess = costs - margins - gain * spans
    bias = np.zeros(len(costs))
    for _ in range(3):  # Each pass removes the rounding of the last.
        bias += stopped.totals(excess + moves @ bias - (1 + leak) * bias)
        bias[root] = 0
    return _Values(float(run.chances @ gains), gain, bias, leak)
