"""A receiver under improvement, with its best sender and what its states are worth.

`worth[s, x]` is the regret to come if the value x has just led to the state s. Only
differences between states matter, so each value's best state is worth 0. The best sender
picks the successor of less worth. `mass[s, x]` is the share of slots spent in that pair.
Both are rough, and each sweep refines them. No figure that users see rests on them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from aoi_dit._base.types import Flags, Floats, Ints
from aoi_dit._search.tracking.problem import TrackingProblem, Wiring, gathered

_DAMPING = 0.1  # Without it, the sweeps on a periodic chain would go round in circles.
_LLOYD_STEPS = 2


def damped(old: Floats, new: Floats) -> Floats:
    return _DAMPING * old + (1 - _DAMPING) * new


def graph_of(successors: Ints) -> sparse.csr_matrix:
    count = len(successors)
    entries = (np.ones(2 * count), successors.ravel(), 2 * np.arange(count + 1))
    return sparse.csr_matrix(entries, shape=(count, count))


@dataclass(frozen=True, eq=False)
class Draft:
    """State 0 is the start. Edge 2s + j is the digit j in the state s."""

    problem: TrackingProblem
    estimates: Ints
    successors: Ints
    worth: Floats
    mass: Floats

    @classmethod
    def of(cls, problem: TrackingProblem, estimates: Ints, successors: Ints) -> "Draft":
        mass = np.zeros((len(estimates), problem.size))
        mass[0] = problem.stationary
        return cls(problem, estimates, successors, np.zeros(mass.shape), mass)

    @property
    def count(self) -> int:
        return len(self.estimates)

    @cached_property
    def digits(self) -> Flags:
        return self.worth[self.successors[:, 1]] < self.worth[self.successors[:, 0]]

    @cached_property
    def flows(self) -> Floats:
        """The mass of each value on each edge."""
        return self.parts(self.mass, self.digits)

    @cached_property
    def regret(self) -> float:
        """The mean regret, roughly. It is right if either the worth or the mass is."""
        ahead = self.worth_of(self.estimates, self.successors)
        return float(np.vdot(self.mass, ahead - self.worth))

    def parts(self, laws: Floats, digits: Flags) -> Floats:
        """Step each law on by a slot, and split it into two rows by its digits."""
        ahead = laws @ self.problem.transitions
        ones = ahead * digits
        return np.hstack([ahead - ones, ones]).reshape(2 * len(laws), -1)

    def worth_of(self, estimates: Ints, successors: Ints) -> Floats:
        """Return the worth of such states, which need not be among the present ones."""
        cheaper = np.minimum(self.worth[successors[:, 0]], self.worth[successors[:, 1]])
        return self.problem.regret.T[estimates] + cheaper @ self.problem.transitions.T

    def swept(self) -> "Draft":
        """Let the worth look one slot further ahead."""
        fresh = self.worth_of(self.estimates, self.successors)
        return replace(self, worth=damped(self.worth, fresh - fresh.min(axis=0)))

    def settled(self, sweeps: int) -> "Draft":
        """Return the same receiver, with its worth and its mass brought up to date."""
        draft = self
        for _ in range(sweeps):
            draft = draft.swept()
        mass = self.mass
        for _ in range(sweeps):
            flows = self.parts(mass, draft.digits)
            mass = damped(mass, gathered(flows, self.successors.ravel(), self.count))
        return replace(draft, mass=mass)

    def extended(self, estimates: Ints, successors: Ints, worth: Floats) -> "Draft":
        """Add states, to which nothing leads yet."""
        return Draft(
            self.problem,
            np.concatenate([self.estimates, estimates]),
            np.vstack([self.successors, successors]),
            np.vstack([self.worth, worth]),
            np.vstack([self.mass, np.zeros(worth.shape)]),
        )

    def with_copies(self, states: Ints) -> "Draft":
        return self.extended(
            self.estimates[states], self.successors[states], self.worth[states]
        )

    def only(self, kept: Ints, numbers: Ints) -> "Draft":
        """Keep some states. Each old state passes its edges and mass to its new number."""
        successors = numbers[self.successors[kept]]
        mass = gathered(self.mass, numbers, len(kept))
        return Draft(self.problem, self.estimates[kept], successors, self.worth[kept], mass)

    def from_state(self, start: int) -> "Draft":
        """Return the part that `start` leads to, numbered from there."""
        graph = graph_of(self.successors)
        kept = breadth_first_order(graph, start, return_predecessors=False)
        numbers = np.zeros(self.count, dtype=np.int64)
        numbers[kept] = np.arange(len(kept))
        return self.only(kept, numbers)

    def best_successors(self, laws: Floats, hint: Flags, rng: np.random.Generator) -> Ints:
        """Return two good successors for each law, from a split and from a random one."""
        ahead = laws @ self.problem.transitions
        pairs, costs = self._lloyd(ahead, hint)
        others, other_costs = self._lloyd(ahead, self._random_splits(ahead, rng))
        return np.where((other_costs < costs)[:, None], others, pairs)

    def _lloyd(self, laws: Floats, ones: Flags) -> tuple[Ints, Floats]:
        """In turn, give each part its best state, and each value its better part."""
        # Single precision is twice as fast, and enough to pick a state.
        rough_laws = laws.astype(np.float32)
        rough_worth = self.worth.T.astype(np.float32)
        for _ in range(_LLOYD_STEPS):
            part = rough_laws * ones
            first = ((rough_laws - part) @ rough_worth).argmin(axis=1)
            second = (part @ rough_worth).argmin(axis=1)
            ones = self.worth[second] < self.worth[first]
        costs = (laws * np.minimum(self.worth[first], self.worth[second])).sum(axis=1)
        return np.column_stack([first, second]), costs

    def _random_splits(self, laws: Floats, rng: np.random.Generator) -> Flags:
        """Toss a coin for each value, or split between the best states of two values."""
        drawn = np.argsort(-np.sqrt(laws) / rng.exponential(size=laws.shape), axis=1)
        homes = self.worth.argmin(axis=0)
        between = self.worth[homes[drawn[:, 0]]] < self.worth[homes[drawn[:, 1]]]
        tossed = rng.random(laws.shape) < 0.5
        return np.where(rng.random((len(laws), 1)) < 0.5, tossed, between)

    def wiring(self) -> Wiring:
        """Return the machine, with the digits named so that 0 is each state's likelier."""
        shares = self.flows.sum(axis=1).reshape(-1, 2)
        is_swapped = shares[:, 1:] > shares[:, :1]
        successors = np.where(is_swapped, self.successors[:, ::-1], self.successors)
        return Wiring(self.estimates, successors, self.digits ^ is_swapped)
