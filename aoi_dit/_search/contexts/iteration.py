"""The code of least cost among all that look at the words sent so far.

Start with Huffman's code in each context, or with one codebook if that is better. Work
out what each context is worth under the present policy, and give every context the
codebook and wait that are cheapest at those prices. That is a round of policy iteration.
The same round proves a bound: if no context can beat its bias by more than δ a slot, no
code beats the gain by more than δ (thm-context-certificate). Rounds go on until the
bound meets the cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aoi_dit._base.audit import Audit
from aoi_dit._base.progress import Progress
from aoi_dit._base.types import Floats, Ints
from aoi_dit._search.contexts.books import COINS_AT_ONCE, BookSearch, Prices
from aoi_dit._search.contexts.problem import ContextPolicy, ContextProblem
from aoi_dit._search.contexts.worth import USUAL_MARGIN, Worth, appraise

_GAP_IN_MARGINS = 50  # How near the bound must come. The margins themselves take 6.
_ROUNDING = 1e-14
# Branching is charged to the budget by its coins. A round of a small problem counts as
# this many, and an ordinary round may spend so many rounds' worth on branching.
_LEAST_ROUND = 2**21
_USUAL_ALLOWANCE = 2


class Solution(NamedTuple):
    """A policy, its cost, and a bound on the cost of every code."""

    policy: ContextPolicy
    cost: float
    bound: float
    is_cut_short: bool = True  # Or else more budget would not help.
    has_cancelled: bool = False  # The gap is tiny, but so is the cost beside the penalty.

    def is_settled(self, margin: float = USUAL_MARGIN) -> bool:
        return self.cost - self.bound <= _GAP_IN_MARGINS * margin * abs(self.cost)


class _Improvement(NamedTuple):
    policy: ContextPolicy
    bound: float
    is_complete: bool  # Whether every context had all the branching that it wanted.


def _batches(problem: ContextProblem, contexts: Ints) -> list[Ints]:
    step = 1 + COINS_AT_ONCE // (problem.size * problem.longest)
    return [contexts[at : at + step] for at in range(0, len(contexts), step)]


def huffman_policy(problem: ContextProblem) -> ContextPolicy:
    """Return the policy that never waits, and has the least mean length in each context."""
    prices = Prices(np.arange(float(problem.longest))[None, None], problem.link.radix)

    def huffman(chances: Floats) -> Ints:
        tables = np.zeros(len(chances), dtype=np.int64)
        return BookSearch(chances, prices, tables).first.lengths

    batches = _batches(problem, problem.contexts)
    return ContextPolicy(
        initial=huffman(problem.laws.stationary[None])[0],
        books=np.concatenate([huffman(problem.chances(batch, 0)) for batch in batches]),
        waits=np.zeros_like(problem.contexts),
    )


def one_codebook_policy(problem: ContextProblem, lengths: Ints) -> ContextPolicy:
    can_follow = problem.chances(problem.contexts, 0) > 0
    return ContextPolicy(lengths, lengths * can_follow, np.zeros_like(problem.contexts))


class PolicyIteration:
    """Searches on one problem, which share a budget of `rounds`."""

    def __init__(self, problem: ContextProblem, rounds: float, bar: Progress) -> None:
        self.problem = problem
        self._rounds_left = rounds
        self._bar = bar
        self.audit = Audit()
        self._branches_a_round = max(
            len(problem.contexts) * (problem.max_wait + 1),
            _LEAST_ROUND / (problem.size * problem.longest),
        )

    @property
    def is_spent(self) -> bool:
        return self._rounds_left < 1

    def least_cost(
        self,
        penalties: Floats,
        starts: Sequence[ContextPolicy],
        margin: float = USUAL_MARGIN,
    ) -> Solution:
        """Minimise the mean of the penalties of the problem's ages, from the best start."""
        costs = self.problem.cycle_costs(penalties)
        appraised = (
            (start, appraise(self.problem, start, costs, margin)) for start in starts
        )
        policy, worth = min(appraised, key=lambda pair: pair[1].cost)
        best = Solution(policy, worth.cost, float(penalties.min()))
        is_stuck = False
        before = policy  # Beside a trap that ties with a class, two policies can alternate.
        while not self.is_spent and not best.is_settled(margin):
            step = self._improve(policy, worth, costs, self._start_round(is_stuck))
            best = best._replace(bound=max(best.bound, step.bound))
            if best.is_settled(margin):
                break
            if not step.policy.acts_like(policy) and not step.policy.acts_like(before):
                before = policy
                policy = step.policy
                worth = appraise(self.problem, policy, costs, margin)
                if worth.cost <= best.cost + margin / 10 * abs(best.cost):
                    best = Solution(policy, worth.cost, best.bound)
            elif step.is_complete or is_stuck:
                return best._replace(is_cut_short=not step.is_complete)
            else:
                is_stuck = True  # Only more branching can help.
        return best

    def _start_round(self, is_stuck: bool) -> float:
        """Charge the budget for a round, and return how many branches it may take."""
        self._bar.update()
        self._rounds_left -= 1
        rounds = max(_USUAL_ALLOWANCE, self._rounds_left / 2 if is_stuck else 0)
        return min(rounds, self._rounds_left) * self._branches_a_round

    def _improve(
        self, policy: ContextPolicy, worth: Worth, costs: Floats, allowance: float
    ) -> _Improvement:
        """Find the best choice in every context that any code can reach."""
        problem = self.problem
        books = policy.books.copy()
        waits = policy.waits.copy()
        # A choice stays unless another wins by more than rounding, so ties can't cycle.
        slack = worth.margins / 2 + _ROUNDING * np.abs(worth.current)
        wanted = worth.current - slack
        bounds = worth.current.copy()
        bias = worth.bias.reshape(problem.places, problem.longest)
        branches = 0
        for wait in range(problem.max_wait + 1):
            excess = costs[:, wait] - worth.gain * problem.spans[wait]
            prices = Prices(excess[:, None] + bias, problem.link.radix)
            for batch in _batches(problem, np.flatnonzero(problem.possible)):
                chances = problem.chances(batch, wait)
                search = BookSearch(chances, prices, batch % problem.longest, self.audit)
                found = search.finish(wanted[batch], slack[batch], allowance - branches)
                branches += search.branches
                # At its own wait, a context's present book is among those bounded.
                own = np.where(policy.waits[batch] == wait, worth.current[batch], np.inf)
                self.audit.check_all(found.bounds, own, worth.sizes[batch])
                bounds[batch] = np.minimum(bounds[batch], found.bounds)
                is_better = found.costs < wanted[batch]
                changed = batch[is_better]
                books[changed] = found.lengths[is_better]
                waits[changed] = wait
                wanted[changed] = found.costs[is_better] - slack[changed]
        self._rounds_left -= branches / self._branches_a_round
        bound = _bound(problem, worth, costs, bounds)
        return _Improvement(
            ContextPolicy(policy.initial, books, waits), bound, branches < allowance
        )


def _bound(
    problem: ContextProblem, worth: Worth, costs: Floats, least_prices: Floats
) -> float:
    """Bound the cost of every code, given the least price in each context."""
    shortfall = (worth.bias - least_prices)[problem.possible].max(initial=0)
    from_any_start = worth.gain - shortfall / problem.spans.min()
    # In a trap every word has the greatest length, whatever the code (thm-context-enough).
    in_trap = costs[-1, 0, -1] / problem.spans[0, -1]
    share = problem.trapped_share
    return float(share * in_trap + (1 - share) * from_any_start)
