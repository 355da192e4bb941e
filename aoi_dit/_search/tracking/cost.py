"""The long-run mean regret of a machine, from the chain of pairs (state, value).

A few pairs are eliminated directly. So are many, after thinning, if each has few moves, as
on a walk. Otherwise one step of their chain is still a single matrix product, so GMRES
finds their law. It adds to the first law only differences of later ones. So it ends at the
long-run mean from that start, whatever the period and the classes (``lem-machine-cost``).

GMRES can't see a passage far rarer than its tolerance, and one such could lead the machine
into a trap for good. So it is trusted only if a start from all pairs gives the same mean.
"""

import contextlib
import math
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres

from aoi_dit._base.errors import AoIError
from aoi_dit._base.types import Flags, Floats, Ints
from aoi_dit._chains.laws import TINY
from aoi_dit._chains.thinning import RewardChain, thinned
from aoi_dit._search.tracking.problem import TrackingProblem, Wiring, normalised

_FEW_PAIRS = 1500
_MOST_ELIMINATED = 5000
_FEW_MOVES = 12  # From each pair, on average.
_MOST_MOVES = 2**22
_AGREEMENT = 1e-9
_RESIDUAL = 1e-13
_RESTART = 50
_RESTARTS = 30
_FINE_RESIDUAL = 1e-16
_FINE_RESTARTS = 4
_NEGLIGIBLE = 1e-18


def mean_regret(problem: TrackingProblem, wiring: Wiring) -> float:
    """Return the mean from state 0 and a stationary value, or inf if it can't be had."""
    pairs = Pairs(problem, wiring)
    if pairs.is_sparse:
        mean = _eliminated(thinned(pairs.chain()))
        return _iterated(pairs) if math.isinf(mean) else mean
    mean = _iterated(pairs) if pairs.count > _FEW_PAIRS else math.inf
    if math.isinf(mean) and pairs.count <= _MOST_ELIMINATED:
        return _eliminated(pairs.chain())
    return mean


def _eliminated(chain: RewardChain) -> float:
    if chain.size <= _MOST_ELIMINATED:
        with contextlib.suppress(AoIError):  # Some passages are too rare even for this.
            return chain.mean()
    return math.inf


def _iterated(pairs: "Pairs") -> float:
    mean = pairs.iterated(pairs.balanced(pairs.start))
    if math.isnan(mean):
        return math.inf
    from_all = pairs.iterated(pairs.balanced(np.ones(pairs.count)))
    return mean if math.isclose(mean, from_all, rel_tol=_AGREEMENT) else math.inf


def _reached(transitions: Floats, moves: Ints) -> Flags:
    """Mark each state and value such that the value can have just led to the state."""
    is_possible = (transitions > 0).astype(np.float32)
    is_reached = np.zeros(moves.shape, dtype=bool)
    is_new = np.zeros(moves.shape, dtype=bool)
    is_new[moves[0], np.arange(len(transitions))] = True
    while is_new.any():
        is_reached |= is_new
        states = np.flatnonzero(is_new.any(axis=1))
        rows, values = np.nonzero(is_new[states] @ is_possible)
        is_new[moves[states[rows], values], values] = True
        is_new &= ~is_reached
    return is_reached


class Pairs:
    """The chain of pairs. `following[s, y]` is the pair that the value y makes from s."""

    def __init__(self, problem: TrackingProblem, wiring: Wiring) -> None:
        moves = np.where(wiring.digits, wiring.successors[:, 1:], wiring.successors[:, :1])
        self.problem = problem
        self.states, self.values = np.nonzero(_reached(problem.transitions, moves))
        self.count = len(self.states)
        numbers = np.zeros(moves.shape, dtype=np.int64)
        numbers[self.states, self.values] = np.arange(self.count)
        self.following = np.take_along_axis(numbers, moves, axis=0)
        self.regrets = problem.regret[self.values, wiring.estimates[self.states]]
        self.start = np.zeros(self.count)
        self.start[self.following[0]] = problem.stationary

    @property
    def is_sparse(self) -> bool:
        moves = np.count_nonzero(self.problem.transitions, axis=1)[self.values].sum()
        return bool(moves <= min(_FEW_MOVES * self.count, _MOST_MOVES))

    def chain(self) -> RewardChain:
        steps = sparse.csr_array(self.problem.transitions)[self.values].tocoo()
        targets = self.following[self.states[steps.row], steps.col]
        entries = (steps.data, (steps.row, targets))
        moves = sparse.csr_array(entries, shape=(self.count, self.count))
        return RewardChain(moves, self.start, np.ones(self.count), self.regrets)

    def balanced(self, weights: Floats) -> Floats:
        """Scale weights so that each value has its long-run share of the changes.

        Then GMRES need not wait for the value itself to mix, which is slow on a long walk.
        """
        entries = self.problem.stationary * self.problem.changes.sum(axis=1)
        scale = normalised(entries) / np.maximum(np.bincount(self.values, weights), TINY)
        return np.asarray(weights * scale[self.values])

    def iterated(self, start: Floats) -> float:
        """Step from one change of value to the next, so a sticky chain is no slower."""
        leaving = self.problem.changes.sum(axis=1)
        changes = normalised(self.problem.changes)
        repeats = self._repeats(leaving)

        def exits(entries: Floats) -> Floats:
            for chances, targets in repeats:
                entries = entries + np.bincount(targets, entries * chances, self.count)
            return np.asarray(entries * leaving[self.values])

        def drift(entries: Floats) -> Floats:
            table = np.zeros(self.following.shape)
            table[self.states, self.values] = exits(entries)
            arrivals = (table @ changes).ravel()
            return entries - np.bincount(self.following.ravel(), arrivals, self.count)

        operator = LinearOperator((self.count, self.count), drift, dtype=np.float64)
        solve = partial(gmres, operator, rtol=0, restart=_RESTART)
        correction, has_failed = solve(-drift(start), atol=_RESIDUAL, maxiter=_RESTARTS)
        if has_failed:
            return math.nan
        # Rare pairs far from the value can have most of the regret, so they need digits
        # that the first solution lacks. This one gains what it can, even if it stops short.
        entries = start + correction
        entries += solve(-drift(entries), atol=_FINE_RESIDUAL, maxiter=_FINE_RESTARTS)[0]
        law = np.maximum(exits(entries), 0)
        # That counts each stay once. The value's own law says how many slots they take.
        scale = self.problem.stationary / np.maximum(np.bincount(self.values, law), TINY)
        return float((law * scale[self.values]) @ self.regrets)

    def _repeats(self, leaving: Floats) -> list[tuple[Floats, Ints]]:
        """Return the chances of 1, 2, 4... repeats of the value, and where they lead."""
        with np.errstate(divide="ignore"):  # Some values never repeat.
            log_stay = np.log1p(-np.minimum(leaving, 1))
        targets = self.following[self.states, self.values]
        repeats = []
        while np.exp(log_stay.max()) > _NEGLIGIBLE:
            repeats.append((np.exp(log_stay)[self.values], targets))
            log_stay = 2 * log_stay
            targets = targets[targets]
        return repeats
