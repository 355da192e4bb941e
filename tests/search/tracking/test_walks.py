"""Chains that move in small steps, on which a machine can be left behind."""

import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit._search.contexts.request import ContextRequest
from aoi_dit._search.tracking.holding import holder, might_fit
from tests.chains import families
from tests.search.tracking import plain, walks
from tests.search.tracking.test_cost import problem_of


def designed(transitions, **options):
    chain = aoi_dit.MarkovSource(transitions)
    return aoi_dit.tracking_code(chain, distortion="squared", **options)


@pytest.mark.parametrize("family", walks.FAMILIES)
def test_the_rival_is_delta_modulation(family):
    size = 7
    transitions = walks.FAMILIES[family](size, 3)
    is_ring = family == "ring"

    def state(shown, tie):
        leads = np.arange(size) - shown
        leads = (leads + 3) % size - 3 if is_ring else leads
        steps = np.array([shown - 1, shown + 1])
        successors = steps % size if is_ring else steps.clip(0, size - 1)
        digits = "".join("01"[int((lead or tie) > 0)] for lead in leads)
        return [shown, *successors, digits]

    table = plain.table_of("squared", size)
    machines = [[state(shown, tie) for shown in range(size)] for tie in (1, -1)]
    least = min(plain.machine_cost(transitions, table, states) for states in machines)
    assert walks.delta_modulation(transitions) == approx(least)


@pytest.mark.parametrize(("size", "stickiness"), [(64, 1000), (160, 8), (200, 8)])
def test_a_long_walk_comes_near_its_bound(size, stickiness, monkeypatch):
    if size > 64:  # The context code takes most of the time here, and never fits.
        monkeypatch.setattr("aoi_dit._search.tracking.design.might_fit", lambda *_: False)
    transitions = walks.walk(size, stickiness)
    code = designed(transitions)
    assert code.lower_bound <= code.cost <= 1.5 * code.lower_bound
    assert code.cost <= walks.delta_modulation(transitions)
    assert code.cost == approx(
        walks.cost_of(transitions, plain.saved_states(code)), rel=1e-6
    )


@pytest.mark.parametrize("stickiness", [1, 10**4])
@pytest.mark.parametrize("family", walks.FAMILIES)
def test_even_with_no_budget_nothing_is_worse_than_delta_modulation(family, stickiness):
    transitions = walks.FAMILIES[family](48, stickiness)
    code = designed(transitions, budget=0)
    assert code.cost <= walks.delta_modulation(transitions)
    assert code.cost <= 1.5 * code.lower_bound


def test_a_walk_is_followed_in_whatever_order_its_values_are_listed():
    order = np.random.default_rng(0).permutation(48)
    shuffled = np.ix_(order, order)
    chain = aoi_dit.MarkovSource(walks.walk(48, 1000)[shuffled])
    table = plain.table_of("squared", 48)[shuffled]
    code = aoi_dit.tracking_code(chain, distortion=table, budget=0)
    assert code.cost <= 1.5 * code.lower_bound


def test_a_receiver_that_fits_is_never_ruled_out():
    rng = np.random.default_rng(0)
    chains = [families.any_chain(size, rng) for size in range(2, 14)]
    chains += [family(20, 8) for family in walks.FAMILIES.values()]
    chains += [np.roll(np.eye(size), 1, axis=1) for size in (2, 5, 16)]
    for transitions in chains:
        problem = problem_of(transitions, 1 - np.eye(len(transitions)))
        code = aoi_dit.optimal_context_code(aoi_dit.MarkovSource(transitions))
        assert might_fit(problem, holder(problem, code._shared, 10**6).count)


def test_no_time_goes_on_a_context_code_that_cannot_fit(monkeypatch):
    # Most first words have 7 digits, after which 15 values can come: 1,800 states or so.
    monkeypatch.delattr(ContextRequest, "search")
    code = designed(walks.walk(128, 8), max_states=1000, budget=0)
    assert code.cost <= 1.5 * code.lower_bound
