"""What the searches for one codebook share: the best cost, the budget and the splits.

A search walks the very tree that the checker will walk. If it meets a better code, the
bound moves and it walks again. If the budget runs out, it tries a slightly lower bound,
which needs fewer steps.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from aoi_dit._proofs.probes import Code, cheapest
from aoi_dit.check_proof import DEEPEST, Cost, Limits, Problem, Split, Step, work

Case = TypeVar("Case")

_SLACKS = [Fraction(0), *(Fraction(1, 10**places) for places in (13, 10, 9, 7, 5, 3, 2, 1))]
_DEFAULT_WORK = 10**7  # Some seconds for each tree.
_FEWEST_PROBES = 30
_MOST_PROBES = 3000


def first_depth(lengths: list[int]) -> int:
    """Stand-ins are cheap, so they must lie a level below the words to be left alone."""
    return min(max(lengths) + 1, DEEPEST)


class _BudgetSpentError(Exception):
    pass


class ProofSearch(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.best = Code(problem, problem.lengths)
        self.least_cost = self.cost(self.best)
        self.slack = Fraction(0)
        self.probes_left: float = 0

    @abstractmethod
    def cost(self, code: Code) -> Fraction: ...

    @abstractmethod
    def steps(self) -> list[Step]:
        """Return steps that prove `bound`, provided that it has not moved meanwhile."""

    @property
    def bound(self) -> Fraction:
        return self.least_cost * (1 - self.slack)

    @property
    def depth(self) -> int:
        return first_depth(self.best.lengths)

    def run(self, budget: int | None) -> tuple[Fraction, list[Step]]:
        """Return the highest bound whose tree takes at most `budget` probes."""
        if budget is None:
            coins = len(self.problem.weights) * self.depth
            affordable = _DEFAULT_WORK // work(coins, sum(self.problem.weights))
            budget = min(max(affordable, _FEWEST_PROBES), _MOST_PROBES)
        for slack in _SLACKS:
            self.slack = slack
            if steps := self._settled_steps(budget):
                return self.bound, steps
        self.slack = Fraction(1, 2)  # Any sensible line proves so little.
        steps = self._settled_steps(float("inf"))
        return self.bound, steps

    def _settled_steps(self, budget: float) -> list[Step]:
        while True:
            bound = self.bound
            self.probes_left = budget
            try:
                steps = self.steps()
            except _BudgetSpentError:
                steps = []
            if self.bound == bound:
                return steps

    def probe(self, cost: Cost, limits: Limits, depth: int) -> tuple[Code | None, int]:
        if self.probes_left <= 0:
            raise _BudgetSpentError
        self.probes_left -= 1
        code, depth = cheapest(self.problem, cost, limits, depth)
        if code is not None and self.is_better(code):
            self.best, self.least_cost = code, self.cost(code)
        return code, depth

    def is_better(self, code: Code) -> bool:
        return self.cost(code) < self.least_cost


def walk(root: Case, step_for: Callable[[Case], tuple[Step, list[Case]]]) -> list[Step]:
    """List the steps in the checker's order, where a split's first half comes next."""
    steps = []
    cases = [root]
    while cases:
        step, halves = step_for(cases.pop())
        steps.append(step)
        cases += reversed(halves)
    return steps


def split_between(first: Code, second: Code, part: Fraction) -> Split:
    """Part two codes near the mixture that is `part` of the way to the second.

    The shortest length at which they differ has the fewest words, so it allows the fewest
    codes in between.
    """
    pairs = list(zip(first.lengths, second.lengths, strict=True))
    weights = first.problem.weights
    length = min(min(pair) for pair in pairs if pair[0] != pair[1])
    by_row = [
        [x for x in row if min(pairs[x]) == length < max(pairs[x])]
        for row in first.problem.rows
    ]
    symbols = max(filter(None, by_row), key=lambda row: weights[row[0]])
    if first.lengths[symbols[0]] == length:
        part = 1 - part
    return Split(symbols[min(int(part * len(symbols)), len(symbols) - 1)], length)
