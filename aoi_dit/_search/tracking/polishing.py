"""The second stage of the search: fitting a machine to the laws that it really meets.

Each edge carries its own law of the value. A round gives some edges their own copies of
their states, designs better states for those laws, and moves edges to the states that
suit them best. Then states that behave alike merge, and those that are hardly missed go.
Many moves at once can do harm, so a round that fails is undone, and the next is smaller.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aoi_dit._base.types import Floats, Ints
from aoi_dit._model.context_tables import distinct_rows
from aoi_dit._search.tracking.draft import Draft
from aoi_dit._search.tracking.problem import gathered

_SWEEPS = 10
_COPIED_EDGES = 128
_TRIED_EDGES = 256
_SMALL = 640  # Rewiring takes time in proportion to the square of the states.
_MOST_GROWN = 2048
_STATE_PRICE = 2e-6  # The share of the regret that a state must save.


class Polish:
    """The best draft so far, which has at most `most_states` states."""

    def __init__(self, draft: Draft, most_states: int, rng: np.random.Generator) -> None:
        self.draft = _merged(draft.from_state(0)).settled(4 * _SWEEPS)
        while self.draft.count > most_states:
            excess = min(self.draft.count - most_states, 1 + self.draft.count // 5)
            self.draft = _pruned(_best_shown(self.draft), excess).settled(_SWEEPS)
        self._most_states = min(most_states, max(_MOST_GROWN, self.draft.count))
        self._rng = rng
        self._share = 1.0

    def improve(self, confirm: Callable[[Draft], bool] | None = None) -> None:
        """Run a round. A trial that looks better must also pass `confirm`, if given."""
        trial = self.draft
        if trial.count > 0.9 * self._most_states:
            trial = _pruned(trial, math.ceil(self._share * trial.count / 6))
        trial = self._unrolled(self._unrolled(trial))
        for _ in range(2 if trial.count <= _SMALL else 1):
            trial = self._rewired(_best_shown(trial)).settled(_SWEEPS // 2)
        trial = _pruned(_merged(trial), 0).settled(_SWEEPS)
        if _score(trial) <= _score(self.draft) and (confirm is None or confirm(trial)):
            self.draft = trial
            self._share = min(1.5 * self._share, 1)
        else:
            self.draft = self.draft.settled(_SWEEPS)
            self._share = max(self._share / 2, 1 / self.draft.count)

    def _drawn_edges(self, draft: Draft, count: int) -> Ints:
        """Favour the busy edges, but give the others a turn too."""
        weights = np.sqrt(draft.flows.sum(axis=1))
        return np.argsort(-weights / self._rng.exponential(size=len(weights)))[:count]

    def _unrolled(self, draft: Draft) -> Draft:
        """Give some edges a copy of their state, which changes nothing yet."""
        room = self._most_states - draft.count
        edges = self._drawn_edges(draft, min(_COPIED_EDGES, room // 3))
        targets = draft.successors.ravel()
        edges = edges[np.bincount(targets)[targets[edges]] > 1]
        copies = draft.count + np.arange(len(edges))
        return _moved(draft.with_copies(targets[edges]), draft.flows, edges, copies)

    def _rewired(self, draft: Draft) -> Draft:
        """Lead a share of the edges to their best states, old or new."""
        grown = self._grown(draft, draft.flows[self._drawn_edges(draft, _TRIED_EDGES)])
        edges = np.flatnonzero(self._rng.random(2 * draft.count) < self._share)
        costs = draft.flows[edges] @ grown.worth.T
        present = costs[np.arange(len(edges)), draft.successors.ravel()[edges]]
        gains = costs.min(axis=1) < present - 1e-9 * np.abs(present)
        moved = _moved(grown, draft.flows, edges[gains], costs[gains].argmin(axis=1))
        return _restarted(moved, np.arange(grown.count))

    def _grown(self, draft: Draft, laws: Floats) -> Draft:
        """Add the states that would serve these laws better."""
        # Old and new states are compared after the same one slot more.
        old_worth = draft.worth_of(draft.estimates, draft.successors)
        present = laws @ old_worth.T
        pairs = draft.best_successors(laws, draft.digits[present.argmin(axis=1)], self._rng)
        designs = np.column_stack([draft.problem.best_estimates(laws), np.sort(pairs)])
        firsts, design_of = distinct_rows(designs)
        estimates = designs[firsts, 0]
        successors = designs[firsts, 1:]
        worth = draft.worth_of(estimates, successors)

        savings = present.min(axis=1) - (laws * worth[design_of]).sum(axis=1)
        gains = np.bincount(design_of, np.maximum(savings, 0))
        added = np.argsort(-gains)[: self._most_states - draft.count]
        added = added[gains[added] > 2 * _STATE_PRICE * draft.regret]
        older = replace(draft, worth=old_worth)
        return older.extended(estimates[added], successors[added], worth[added])


def _score(draft: Draft) -> float:
    return draft.regret * (1 + _STATE_PRICE * draft.count)


def _best_shown(draft: Draft) -> Draft:
    """Give each state that is used the best estimate for its mass."""
    is_used = draft.mass.any(axis=1)
    best = np.where(is_used, draft.problem.best_estimates(draft.mass), draft.estimates)
    regrets = draft.problem.regret.T
    worth = draft.worth + regrets[best] - regrets[draft.estimates]
    return replace(draft, estimates=best, worth=worth)


def _moved(draft: Draft, flows: Floats, edges: Ints, states: Ints) -> Draft:
    """Lead these edges to these states, and let the `flows` follow them."""
    targets = draft.successors.flatten()
    targets[edges] = states
    mass = gathered(flows, targets[: len(flows)], draft.count)
    return replace(draft, successors=targets.reshape(-1, 2), mass=mass)


def _restarted(draft: Draft, allowed: Ints) -> Draft:
    """Start in the state that best suits a receiver who knows nothing."""
    costs = draft.worth[allowed] @ draft.problem.stationary
    return draft.from_state(int(allowed[costs.argmin()]))


def _merged(draft: Draft) -> Draft:
    """Merge the states that the sender can make show just the same estimates."""
    groups = draft.estimates
    count = 0
    while True:
        rows = np.column_stack([groups, np.sort(groups[draft.successors])])
        keys = np.ravel_multi_index(tuple(rows.T), [groups.max() + 1] * 3)
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        if len(firsts) == count:
            return draft.only(firsts, groups).from_state(groups[0])
        count = len(firsts)


def _pruned(draft: Draft, excess: int) -> Draft:
    """Drop the states that are hardly missed, and up to `excess` of the least missed."""
    if draft.count == 1:
        return draft
    targets = draft.successors.ravel()
    edges = np.arange(len(targets))
    costs = draft.flows @ draft.worth.T
    present = costs[edges, targets]
    costs[edges, targets] = np.inf
    stand_ins = costs.argmin(axis=1)
    losses = np.bincount(targets, costs[edges, stand_ins] - present, draft.count)

    ranks = np.argsort(np.argsort(losses, kind="stable"))
    is_spare = (losses < _STATE_PRICE * draft.regret) | (ranks < excess)
    # Of two states that stand in for each other, only the less missed one goes.
    is_needed = is_spare[stand_ins] & (ranks[stand_ins] < ranks[targets])
    is_spare[targets[is_needed & draft.flows.any(axis=1)]] = False
    is_spare[ranks.argmax()] = False

    costs[:, is_spare] = np.inf
    cut = np.flatnonzero(is_spare[targets])
    moved = _moved(draft, draft.flows, cut, costs[cut].argmin(axis=1))
    return _restarted(moved, np.flatnonzero(~is_spare))
