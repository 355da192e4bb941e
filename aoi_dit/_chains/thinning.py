"""The long-run mean reward of a large chain in which each state has few moves.

Watch the chain only while it is in some of its states. That is a smaller chain, whose steps
include the slots and the rewards of their detours through the rest. If no two dropped
states are neighbours, a detour passes through just one, so one sparse product gives them
all. As in `reduction`, nothing is subtracted, and a rare passage keeps its digits.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from aoi_dit._base.types import Flags, Floats
from aoi_dit._chains.long_run import LongRun, recurrent_classes

_FEW_STATES = 256
_LEAST_DROPPED = 0.01  # A round that drops a smaller share of the states is not worth it.
_MOST_GROWTH = 4  # In the number of moves. A chain that mixes fast soon passes this.
_LONGEST_STAY = 1e200  # So that no span overflows.
_CANDIDATES = 0.7  # The share of the states that a round looks at.
_PASSES = 3


class RewardChain(NamedTuple):
    """A chain that stores no zeros. A step from s takes `spans[s]`, for `rewards[s]`."""

    moves: sparse.csr_array
    start: Floats
    spans: Floats
    rewards: Floats

    @property
    def size(self) -> int:
        return len(self.start)

    def mean(self) -> float:
        """Return the long-run reward a slot, by dense elimination."""
        return float(LongRun(self.moves, self.start).rates(self.spans) @ self.rewards)


def thinned(chain: RewardChain) -> RewardChain:
    """Return a chain with the same mean, and as few states as can be had cheaply."""
    rng = np.random.default_rng(0)
    most_moves = _MOST_GROWTH * chain.moves.nnz
    chain = _without_transients(chain)
    last_class = recurrent_classes(chain.moves).max()
    while chain.size > _FEW_STATES and chain.moves.nnz <= most_moves:
        changes = chain.moves - sparse.diags_array(chain.moves.diagonal())
        is_brief = chain.spans < _LONGEST_STAY * changes.sum(axis=1)
        is_dropped = _apart(changes, rng) & is_brief
        if is_dropped.mean() < _LEAST_DROPPED:
            break
        smaller = _without(chain, changes, is_dropped)
        if recurrent_classes(smaller.moves).max() != last_class:
            break  # The only way out of some part has underflowed.
        chain = smaller
    return chain


def _without_transients(chain: RewardChain) -> RewardChain:
    """Keep just the recurrent class, if there is only one: then the start can't matter."""
    classes = recurrent_classes(chain.moves)
    if classes.max() > 0:
        return chain
    kept = np.flatnonzero(classes == 0)
    start = np.full(len(kept), 1 / len(kept))
    moves = chain.moves[kept][:, kept]
    return RewardChain(moves, start, chain.spans[kept], chain.rewards[kept])


def _without(
    chain: RewardChain, changes: sparse.csr_array, is_dropped: Flags
) -> RewardChain:
    """Drop states that are not neighbours. `changes` has the moves to other states."""
    kept = np.flatnonzero(~is_dropped)
    dropped = np.flatnonzero(is_dropped)
    departures = changes[dropped][:, kept]
    stays = 1 / departures.sum(axis=1)  # The mean steps in a visit to a dropped state.
    exits = sparse.diags_array(stays) @ departures
    onward = chain.moves[kept]
    entries = onward[:, dropped]
    return RewardChain(
        moves=onward[:, kept] + entries @ exits,
        start=chain.start[kept] + chain.start[dropped] @ exits,
        spans=chain.spans[kept] + entries @ (stays * chain.spans[dropped]),
        rewards=chain.rewards[kept] + entries @ (stays * chain.rewards[dropped]),
    )


def _apart(changes: sparse.csr_array, rng: np.random.Generator) -> Flags:
    """Mark states of which no two are neighbours, favouring those with few detours."""
    size = changes.shape[0]
    origins, targets = changes.nonzero()
    detours = np.bincount(origins, minlength=size) * np.bincount(targets, minlength=size)
    ranks = detours + rng.random(size)
    is_free = ranks <= np.quantile(ranks, _CANDIDATES)
    is_chosen = np.zeros(size, dtype=bool)
    for _ in range(_PASSES):
        is_contest = is_free[origins] & is_free[targets]
        origins = origins[is_contest]
        targets = targets[is_contest]
        # A free state wins if it ranks before all its free neighbours, which then drop out.
        wins = is_free.copy()
        wins[np.where(ranks[origins] > ranks[targets], origins, targets)] = False
        is_chosen |= wins
        is_free &= ~wins
        is_free[targets[wins[origins]]] = False
        is_free[origins[wins[targets]]] = False
    return is_chosen
