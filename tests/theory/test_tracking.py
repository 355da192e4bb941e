"""The statements of the page on tracking a chain."""

import doctest
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit._model.machine import Witness
from aoi_dit._search.tracking import windows
from tests.search.tracking import plain
from tests.search.tracking.test_bounds import law_witness, tiny_case
from tests.search.tracking.test_cost import both_costs, problem_of, random_states

PAGE = Path(__file__).parents[2] / "docs" / "theory" / "tracking.rst"
RING = 0.7 * np.eye(3) + 0.1
HAMMING = 1 - np.eye(3)


def cheapest(transitions, table, charge, law):
    """Return V′ at a law."""

    def price(part):
        return (part @ transitions @ table).min() + charge(part)

    return min(price(zero) + price(one) for zero, one in plain.splits(law @ transitions))


def least_cost_of_machines(transitions, table):
    code = aoi_dit.tracking_code(
        aoi_dit.MarkovSource(transitions), distortion=table, budget=3
    )
    return plain.machine_cost(transitions, table, plain.saved_states(code))


def test_the_example_by_hand():
    ring = [[0, 0, 1, "011"], [1, 1, 2, "101"], [2, 2, 0, "110"]]
    assert plain.machine_cost(RING, HAMMING, ring) == approx(0.27)
    assert plain.best_trees(RING, RING @ HAMMING, [1]) == approx([0.27] * 3)

    code = aoi_dit.tracking_code(aoi_dit.MarkovSource(RING))
    assert (code.cost, code.lower_bound) == approx((0.27, 0.27))
    assert code.witness.floors == approx([0.27] * 3)
    states = plain.saved_states(code)
    assert sorted(row[0] for row in states) == [0, 1, 2]
    assert plain.machine_cost(RING, HAMMING, states) == approx(0.27)


def test_a_held_value_costs_a_penalty_on_its_age():
    chain = aoi_dit.MarkovSource(RING)
    fixed = aoi_dit.PrefixCode.from_lengths({0: 2, 1: 2, 2: 2})
    penalties = [2 / 3 * (1 - 0.7**age) for age in (2, 3)]
    assert np.mean(penalties) == approx(0.389)
    replay = aoi_dit.replay_error(chain.rand(100_000, seed=0), fixed)
    assert replay.mismatch == approx(0.389, abs=0.008)


def test_lem_machine_cost():
    rng = np.random.default_rng(0)
    for transitions in (RING, np.roll(np.eye(3), 1, axis=1)) * 5:
        states = random_states(4, 3, rng)
        moves = np.zeros((4, 3, 4, 3))
        first = np.zeros((4, 3))
        for state, value in product(range(4), range(3)):
            successor = states[state][1 + int(states[state][3][value])]
            moves[state, :, successor, value] = transitions[:, value]
            first[successor, value] += (state == 0) / 3
        drift = np.eye(12) - moves.reshape(12, 12)
        w = np.linalg.lstsq((drift @ drift).T, -first.ravel() @ drift, rcond=1e-10)[0]
        law = first.ravel() + w @ drift
        costs = (transitions @ HAMMING).T[[row[0] for row in states]].ravel()
        assert law @ costs == approx(plain.machine_cost(transitions, HAMMING, states))
        assert both_costs(transitions, HAMMING, states) == approx([law @ costs] * 2)


def test_thm_tracking_bound():
    # A charge in proportion to the chance that two draws differ. It is 0 at the corners.
    def charge(part):
        return part.sum() - part @ part / max(part.sum(), 1e-300)

    grid = [np.array([i, j, 12 - i - j]) / 12 for i in range(13) for j in range(13 - i)]
    for seed in range(4):
        transitions, table = tiny_case(seed)
        floor = min(cheapest(transitions, table, charge, b) - charge(b) for b in grid)
        totals = plain.least_totals(transitions, table, horizon=3)
        assert totals.min() >= 3 * floor - charge(np.ones(3) / 3)
        assert least_cost_of_machines(transitions, table) >= floor

        # No split that shares a value between the parts is cheaper than the whole ones.
        for shares in np.random.default_rng(seed).random((50, 3)):
            parts = grid[20] @ transitions * np.array([shares, 1 - shares])
            price = sum((part @ transitions @ table).min() + charge(part) for part in parts)
            assert price >= cheapest(transitions, table, charge, grid[20])


def test_cor_tracking_laws():
    rng = np.random.default_rng(1)
    transitions, table = tiny_case(2)
    laws = np.vstack([np.eye(3), rng.dirichlet(np.ones(3), 4)])
    values = np.concatenate([np.zeros(3), rng.random(4) / 5])

    def charge(part):
        return plain.envelope(part, laws, values)

    floors = np.array([cheapest(transitions, table, charge, law) for law in np.eye(3)])
    floors += plain.least_slack(transitions, table, Witness(laws, values, floors.copy()))
    for law in rng.dirichlet(np.ones(3), 15):
        assert (
            cheapest(transitions, table, charge, law) >= charge(law) + law @ floors - 1e-9
        )
    bound = plain.limit_of(transitions)[0] @ floors
    assert least_cost_of_machines(transitions, table) >= bound


def test_thm_tracking_window():
    for seed in range(3):
        transitions, table = tiny_case(seed, size=4)
        least = least_cost_of_machines(transitions, table)
        for window in ([1], [0, 1], [0.7, 0.3], [0, 0, 1], [0, 0.5, 0.5]):
            floors = plain.best_trees(transitions, transitions @ table, window)
            assert plain.limit_of(transitions)[0] @ floors <= least + 1e-12


@pytest.mark.parametrize("seed", range(20))
def test_lem_tracking_pairs(seed):
    rng = np.random.default_rng(seed)
    weights = rng.dirichlet(np.ones(6))
    branches = rng.random((40, 6))
    costs = np.minimum(branches[:, None], branches) @ weights
    prices = rng.random(6) / 2
    savings = np.maximum(prices - branches, 0) @ weights
    assert (costs >= weights @ prices - savings[:, None] - savings - 1e-15).all()

    # The package discards pairs by that rule, or gives just the bound if out of work.
    assert windows.best_pair(branches * weights, work=10**6) == approx(costs.min())
    assert windows.best_pair(branches * weights, work=0) <= costs.min() + 1e-15


@pytest.fixture(scope="module")
def proves():
    """The page's own check of a witness."""
    names = {}
    for example in doctest.DocTestParser().get_examples(PAGE.read_text(encoding="utf-8")):
        if example.source.startswith(("def ", "from ", "import ")):
            exec(example.source, names)
    return names["proves"]


def assert_only_the_true_claim_passes(proves, transitions, table, witness, too_much):
    bound = plain.limit_of(transitions)[0] @ witness.floors
    assert proves(transitions, table, witness, bound)
    assert not proves(transitions, table, witness, 1.001 * bound)
    raised = replace(witness, floors=witness.floors * (too_much / bound))
    assert not proves(transitions, table, raised, too_much)


@pytest.mark.parametrize(("unit", "pace"), [(1e-8, 1), (1e12, 1), (1, 1e-9)])
def test_the_check_of_laws_holds_in_any_unit_and_at_any_pace(proves, unit, pace):
    transitions, table = tiny_case(2)
    transitions = (1 - pace) * np.eye(3) + pace * transitions
    table = unit * np.abs(table) * HAMMING
    witness = law_witness(transitions, table, rounds=2)
    assert witness.values.max() > 0
    too_much = 1.001 * least_cost_of_machines(transitions, table)
    assert_only_the_true_claim_passes(proves, transitions, table, witness, too_much)


@pytest.mark.parametrize("window", windows.WINDOWS)
def test_the_check_of_a_window_holds_in_a_small_unit(proves, window):
    transitions, table = tiny_case(3)
    table = 1e-8 * np.abs(table)
    problem = problem_of(transitions, table)
    floors = [windows.window_floor(problem, value, window, 10**6) for value in range(3)]
    witness = problem.in_distortion(windows.at_corners(np.array(floors), window))
    too_much = 1.001 * problem.bound(witness)  # With so few trees the floors are exact.
    assert_only_the_true_claim_passes(proves, transitions, table, witness, too_much)


@pytest.mark.parametrize("lag", [0, 3])
def test_the_check_takes_a_lag(proves, lag):
    transitions, table = tiny_case(2)
    table = np.abs(table) * HAMMING
    chain = aoi_dit.MarkovSource(transitions)
    code = aoi_dit.tracking_code(chain, distortion=table, lag=lag, budget=2)
    assert proves(transitions, table, code.witness, code.lower_bound, lag)
    assert not proves(transitions, table, code.witness, 1.001 * code.lower_bound, lag)


def test_with_no_budget_the_window_is_one_slot(proves):
    transitions = plain.equal_cells(40, 0.97)
    code = aoi_dit.tracking_code(aoi_dit.MarkovSource(transitions), budget=0)
    assert code.witness.window == (1,)
    assert proves(transitions, 1 - np.eye(40), code.witness, code.lower_bound)
