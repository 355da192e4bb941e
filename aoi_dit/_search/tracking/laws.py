"""A lower bound for few values, from finitely many laws (``cor-tracking-laws``).

A law's value says how much worse off the receiver is with it than if it knew the chain's
value. A slot later the law splits into two *parts*, and a part's value is interpolated
from below, by packing known laws into it. With any packings and any values the corollary
gives a true bound, so this search only makes it tighter. A round adds the parts that the
cheapest splits lead to, packs those splits afresh, and sweeps the values.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from aoi_dit._base.types import Floats, Ints
from aoi_dit._chains.laws import TINY
from aoi_dit._model.machine import Witness
from aoi_dit._search.tracking.draft import damped
from aoi_dit._search.tracking.packing import packed
from aoi_dit._search.tracking.problem import (
    ROUNDING,
    TrackingProblem,
    normalised,
    novel_rows,
)

MOST_VALUES = 10
_MOST_PARTS = 2**19
_MOST_LAWS = 2048
_NEW_LAWS = 32
_WAVES = (1, 4, 16, 128)  # How many of each law's cheapest splits are packed, in turn.
_FOLLOWED_SPLITS = 8
_NEAR_TIE = 0.02  # A split that costs this share more is followed 1/e as often.
_VISIT_STEPS = 30
_RARE = 1e-4  # A law drops values this rare among its less likely ones, to pack better.


class _Followed(NamedTuple):
    """Where the followed splits lead, with a row for each of their parts."""

    origins: Ints  # The law that is split.
    chances: Floats  # How often that law takes this split.
    parts: Floats
    packings: sparse.csr_array  # The weight of each known law in the part.
    leftovers: Floats  # What the packing leaves of the part, which goes to the corners.


class LawBound:
    """The laws so far, the corners first, and the best witness that they have given.

    Part number `law * 2**size + subset` is packed with the laws in its row of `_chosen`.
    A split is numbered by its subset that lacks the last value.
    """

    def __init__(self, problem: TrackingProblem) -> None:
        size = problem.size
        self.problem = problem
        self.laws = np.empty((0, size))
        self.values = np.empty(0)
        self._subsets = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
        self._ahead = np.empty((0, size))
        self._regrets = np.empty((0, 2**size))
        self._chosen = np.empty((0, size), dtype=np.int32)
        self._weights = np.empty((0, size))
        self._add(np.eye(size), np.zeros(size))
        self.witness = Witness(self.laws, self.values, floors=np.zeros(size))

    def sweep(self, sweeps: int) -> None:
        """Update the values. Each set of them gives a bound, whether or not it is final."""
        size = self.problem.size
        for _ in range(sweeps):
            cheapest = self._split_costs().min(axis=1) * (1 - ROUNDING)
            floors = cheapest[:size]
            allowed = cheapest - self.laws @ floors
            # A law of value 0 adds nothing to the corners, so it needs no check.
            is_kept = self.values > 0
            shortfall = (self.values - allowed)[is_kept].max(initial=0)
            is_kept[:size] = True
            witness = Witness(self.laws[is_kept], self.values[is_kept], floors - shortfall)
            self.witness = max(self.witness, witness, key=self.problem.bound)
            self.values = damped(self.values, np.maximum(allowed, 0))
            self.values[:size] = 0

    def repack(self) -> None:
        """Pack the cheapest splits afresh, until one of those is each law's cheapest."""
        is_fresh = np.zeros((len(self.laws), len(self._subsets) // 2), dtype=bool)
        for wave in _WAVES:
            costs = self._split_costs()
            to_beat = np.where(is_fresh, costs, np.inf).min(axis=1, keepdims=True)
            cheapest = np.argsort(costs, axis=1)[:, :wave]
            laws, places = np.nonzero(np.take_along_axis(costs, cheapest, 1) < to_beat)
            if not len(laws):
                return
            splits = cheapest[laws, places]
            is_fresh[laws, splits] = True
            numbers = self._both_parts(laws, splits)
            chosen, weights = packed(self._parts(numbers), self.laws, self.values)
            self._chosen[numbers] = chosen
            self._weights[numbers] = weights

    def grow(self) -> None:
        """Add the parts that are visited most, and are least like their packings."""
        branches = self._branches()
        scores = self._traffic(branches) * self._misfits(branches)
        candidates = _without_rare_values(normalised(branches.parts))
        # A law packs only if it is close in ratio, even at its rarest values.
        candidate_logs = np.log(candidates + TINY)
        known_logs = np.log(self.laws + TINY)
        new = novel_rows(candidate_logs, scores, known_logs, self._most_new_laws())

        # A new law starts at the value that its packing gave it.
        packed_values = branches.packings @ self.values
        masses = branches.parts.sum(axis=1)
        self._add(candidates[new], packed_values[new] / masses[new])

    def _branches(self) -> _Followed:
        splits, chances = self._followed_splits()
        origins = np.arange(len(self.laws)).repeat(splits.shape[1])
        numbers = self._both_parts(origins, splits.ravel())
        parts = self._parts(numbers)
        packings = self._packings()[numbers]
        return _Followed(
            origins=np.tile(origins, 2),
            chances=np.tile(chances.ravel(), 2),
            parts=parts,
            packings=packings,
            leftovers=np.maximum(parts - packings @ self.laws, 0),
        )

    def _traffic(self, branches: _Followed) -> Floats:
        """Return how often each branch's split is made, in a run from a known value.

        The run stays among the known laws, as each part passes its mass to its packing.
        """
        corners = slice(self.problem.size)
        visits = np.zeros(len(self.laws))
        visits[corners] = self.problem.stationary
        for _ in range(_VISIT_STEPS):
            traffic = visits[branches.origins] * branches.chances
            arrivals = branches.packings.T @ traffic
            arrivals[corners] += traffic @ branches.leftovers
            visits = damped(visits, arrivals)
        return np.asarray(traffic)

    def _misfits(self, branches: _Followed) -> Floats:
        """Return each part's mean squared Hellinger distance to its packing's laws."""
        # A corner is its own square root.
        packed_roots = branches.packings @ np.sqrt(self.laws) + branches.leftovers
        own_roots = np.sqrt(normalised(branches.parts))
        overlaps = (packed_roots * own_roots).sum(axis=1)
        return np.asarray(branches.parts.sum(axis=1) - overlaps)

    def _most_new_laws(self) -> int:
        count = len(self.laws)
        room = min(_MOST_PARTS // len(self._subsets), _MOST_LAWS) - count
        return min(_NEW_LAWS + count // 8, room)

    def _followed_splits(self) -> tuple[Ints, Floats]:
        """Return each law's cheapest splits, and how often to follow each."""
        size = self.problem.size
        costs = self._split_costs()
        # Among ties, leave the likeliest value in a small part, which packs into more.
        subsets = self._subsets[: costs.shape[1]]
        members = subsets.sum(axis=1)
        crowds = np.where(subsets.T[self._ahead.argmax(axis=1)], members, size - members)
        splits = np.argsort(costs * (1 + 1e-9 * crowds), axis=1)[:, :_FOLLOWED_SPLITS]

        followed = np.take_along_axis(costs, splits, axis=1)
        extra = followed - followed.min(axis=1, keepdims=True)
        typical = self.problem.stationary @ followed[:size, 0]
        return splits, normalised(np.exp(-extra / max(_NEAR_TIE * typical, 1e-100)))

    def _add(self, laws: Floats, values: Floats) -> None:
        ahead = laws @ self.problem.transitions
        regrets = (ahead[:, None, :] * self._subsets) @ self.problem.regret
        unpacked = np.zeros((len(laws) * len(self._subsets), self.problem.size))
        self.laws = np.vstack([self.laws, laws])
        self.values = np.concatenate([self.values, values])
        self._ahead = np.vstack([self._ahead, ahead])
        self._regrets = np.vstack([self._regrets, regrets.min(axis=2)])
        self._chosen = np.vstack([self._chosen, unpacked.astype(np.int32)])
        self._weights = np.vstack([self._weights, unpacked])

    def _parts(self, numbers: Ints) -> Floats:
        laws, subsets = np.divmod(numbers, len(self._subsets))
        return np.asarray(self._ahead[laws] * self._subsets[subsets])

    def _both_parts(self, laws: Ints, splits: Ints) -> Ints:
        width = len(self._subsets)
        return np.concatenate([laws * width + splits, (laws + 1) * width - 1 - splits])

    def _packings(self) -> sparse.csr_array:
        """Return the weight of each law in each part."""
        offsets = np.arange(len(self._weights) + 1, dtype=np.int32) * self.problem.size
        entries = (self._weights.ravel(), self._chosen.ravel(), offsets)
        return sparse.csr_array(entries, shape=(len(self._weights), len(self.laws)))

    def _split_costs(self) -> Floats:
        """Return a cost for each law and split. A subset's complement is its mirror."""
        onward = self._packings() @ self.values
        costs = self._regrets + onward.reshape(self._regrets.shape)
        half = len(self._subsets) // 2
        return np.asarray(costs[:, :half] + costs[:, : half - 1 : -1])


def _without_rare_values(laws: Floats) -> Floats:
    doubts = 1 - laws.max(axis=1, keepdims=True)
    is_rare = laws < _RARE * doubts
    return normalised(np.where(is_rare, 0, laws))
