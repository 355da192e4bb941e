"""Thinning keeps a chain's long-run mean, as other ways of finding it show."""

from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from aoi_dit._chains import thinning
from aoi_dit._chains.thinning import RewardChain, thinned
from tests.chains.plain import normalised
from tests.search.tracking.plain import limit_of


@pytest.fixture(autouse=True)
def thin_small_chains_too(monkeypatch):
    monkeypatch.setattr(thinning, "_FEW_STATES", 4)


def rewarded(moves, start, rewards):
    return RewardChain(sparse.csr_array(moves), start, np.ones(len(start)), rewards)


def band(size, rng):
    is_near = np.abs(np.subtract.outer(np.arange(size), np.arange(size))) <= 2
    return normalised(is_near * rng.random((size, size)))


def two_ends(size, rng):
    """A walk that is caught for good in its first ten states, or in its last ten."""
    moves = band(size, rng)
    moves[:10, 10:] = 0
    moves[-10:, :-10] = 0
    return normalised(moves)


def one_end(size, rng):
    moves = band(size, rng)
    moves[-40:, :-40] = 0
    return normalised(moves)


CHAINS = {
    "a band": band,
    "a cycle": lambda size, rng: np.roll(np.eye(size), 1, axis=1),
    "period 2": lambda size, rng: normalised(np.eye(size, k=1) + np.eye(size, k=-1)),
    "sticky": lambda size, rng: normalised(np.eye(size) + 1e-9 * band(size, rng)),
    "one end": one_end,
    "two ends": two_ends,
}


@pytest.mark.parametrize("name", CHAINS)
@pytest.mark.parametrize("seed", range(3))
def test_the_mean_is_what_powers_of_the_chain_give(name, seed):
    rng = np.random.default_rng(seed)
    moves = CHAINS[name](100, rng)
    start = rng.dirichlet(np.ones(100))
    rewards = rng.random(100)
    chain = thinned(rewarded(moves, start, rewards))
    assert chain.size < 25
    assert chain.mean() == approx(start @ limit_of(moves) @ rewards, rel=1e-10)


def test_a_reward_in_a_very_rare_state_keeps_its_digits():
    # By detailed balance, each state is a ninth as common as the one before.
    moves = 0.1 * np.eye(200, k=1) + 0.9 * np.eye(200, k=-1)
    moves[0, 0], moves[-1, -1] = 0.9, 0.1
    first, *_, last = np.eye(200)
    weights = [Fraction(1, 9) ** state for state in range(200)]
    mean = thinned(rewarded(moves, first, last)).mean()
    assert mean == approx(float(weights[-1] / sum(weights)), rel=1e-11, abs=0)


def test_a_way_out_is_not_lost_to_underflow():
    # From state 1 the walk climbs to its top in the end, but once in 10^980 tries.
    moves = 1e-10 * np.eye(100, k=1) + np.eye(100, k=-1)
    moves[1, :2] = 0, 1
    moves[[0, -1]] = np.eye(100)[[0, -1]]
    chain = thinned(rewarded(normalised(moves), np.eye(100)[1], np.ones(100)))
    assert ((chain.moves.toarray() > 0).sum(axis=1) == 1).sum() == 2  # Just the two traps.
