"""The exact cost of given machines, by each of its two methods."""

import math

import numpy as np
import pytest
from pytest import approx

from aoi_dit._chains.long_run import stationary_law
from aoi_dit._search.tracking import cost
from aoi_dit._search.tracking.problem import TrackingProblem, Wiring
from tests.chains import families
from tests.search.tracking import plain


def problem_of(transitions, table):
    return TrackingProblem.of(transitions, stationary_law(transitions), table)


def wiring_of(states):
    digits = np.array([[digit == "1" for digit in row[3]] for row in states])
    numbers = np.array([row[:3] for row in states])
    return Wiring(numbers[:, 0], numbers[:, 1:], digits)


def random_states(count, size, rng):
    def digits():
        return "".join(rng.choice(["0", "1"], size))

    return [
        [rng.integers(size), *rng.integers(count, size=2), digits()] for _ in range(count)
    ]


def both_costs(transitions, table, states):
    problem = problem_of(transitions, table)
    pairs = cost.Pairs(problem, wiring_of(states))
    regrets = (pairs.chain().mean(), pairs.iterated(pairs.start))
    return [problem.distortion(regret) for regret in regrets]


CHAINS = {
    "dense": lambda rng: rng.dirichlet(np.ones(5), 5),
    "sparse": lambda rng: families.sparse_random(7, rng),
    "a cycle": lambda rng: np.roll(np.eye(4), 1, axis=1),
    "periodic": lambda rng: np.kron([[0, 1], [1, 0]], rng.dirichlet(np.ones(3), 3)),
    "sticky": lambda rng: (1 - 1e-12) * np.eye(4) + 1e-12 * rng.dirichlet(np.ones(4), 4),
}


@pytest.mark.parametrize("name", CHAINS)
def test_random_machines_cost_what_powers_of_the_chain_give(name):
    rng = np.random.default_rng(1)
    for count in (1, 2, 3, 5, 8, 13):
        transitions = CHAINS[name](rng)
        table = rng.normal(size=transitions.shape)
        states = random_states(count, len(table), rng)
        expected = plain.machine_cost(transitions, table, states)
        assert both_costs(transitions, table, states) == approx([expected] * 2, abs=1e-10)


def test_classes_are_weighed_by_the_chance_of_ending_in_each():
    # The first value, which is 0 three times in four, is shown for ever.
    transitions = np.array([[0.9, 0.1], [0.3, 0.7]])
    states = [[0, 1, 2, "01"], [0, 1, 1, "01"], [1, 2, 2, "01"]]
    expected = 0.75 * 0.25 + 0.25 * 0.75
    assert both_costs(transitions, 1 - np.eye(2), states) == approx([expected] * 2)


def test_a_trap_too_rare_for_iteration_still_counts(monkeypatch):
    # Once the machine has seen the rare value 2, it shows that for ever.
    transitions = np.array([[0.5, 0.5, 1e-30], [0.1, 0.9, 0], [0.5, 0.5, 0]])
    states = [[0, 0, 1, "001"], [2, 1, 1, "000"]]
    problem = problem_of(transitions, 1 - np.eye(3))
    monkeypatch.setattr(cost, "_FEW_PAIRS", 0)
    monkeypatch.setattr(cost, "_FEW_MOVES", 0)
    assert problem.distortion(cost.mean_regret(problem, wiring_of(states))) == approx(1)
    monkeypatch.setattr(cost, "_MOST_ELIMINATED", 0)
    assert cost.mean_regret(problem, wiring_of(states)) == math.inf
