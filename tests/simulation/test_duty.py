"""The share of the time for which the line is busy, and simulations at any rate."""

import math
import pickle

import dit
import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, replay_age, replay_error, simulate_age
from tests.codes.stepper import stepper_code
from tests.codes.test_pickles import SAVED

P = [0.5, 0.25, 0.25]
CHAIN = aoi_dit.MarkovSource([[18, 1, 1], [2, 7, 1], [2, 1, 7]])
RESTING = aoi_dit.ContextCode.from_codebooks(
    lambda *_: [2] * 3, range(3), wait=lambda *_: 6
)


@pytest.mark.parametrize("steps", [1, 2, 7, 100])
def test_a_sender_that_never_rests_is_always_busy(steps):
    skipping = aoi_dit.optimal_age_code(P, transmit={0})
    for code in ([1, 2, 2], skipping):
        assert replay_age([0, 1, 2] * steps, code, loss=0.5, seed=0).duty == 1
        assert simulate_age(P, code, steps, loss=0.5, seed=0).duty == 1
        assert simulate_age(CHAIN, code, steps, erasure=0.5, seed=0).duty == 1


def test_pauses_headers_and_a_fast_link():
    samples = [0, 1, 2, 0] * 20
    assert replay_age(samples, [1, 2, 2], rate=10, overhead=1).duty == 0.25
    assert replay_age(samples, [2, 2, 2], min_interval=5).duty == 0.4
    assert replay_age(samples, RESTING).duty == 0.25
    assert replay_error(samples, RESTING, overhead=2, rate=0.5).duty == 0.4
    assert replay_error([0, None, None, None, 0], [2, 2, 2]).duty == 3 / 5
    assert simulate_age(CHAIN, RESTING, 80, seed=0).duty == 0.25
    assert simulate_age(P, [2, 2, 2], 80, min_interval=5, seed=0).duty == 0.4


@pytest.mark.parametrize("source", [P, CHAIN])
def test_arrivals_leave_the_line_idle(source):
    trace = simulate_age(source, [2, 2, 2], 10**5, arrival_rate=0.25, seed=0)
    assert trace.duty == approx(2 / (2 + 4), rel=0.02)


def test_a_tracker_sends_a_word_a_period():
    code = stepper_code()
    samples = np.arange(20.0 * code.period)
    digits = len(code.sender().send(0)) + 3
    trace = replay_error(samples, code, rate=50, overhead=3)
    assert trace.duty == approx(digits / 50 / code.period)
    machine = aoi_dit.tracking_code(CHAIN, distortion="hamming", budget=0)
    assert replay_error([0, 1, 2] * 4, machine, rate=4).duty == 0.25


def test_an_old_trace_has_no_duty():
    saved = pickle.loads((SAVED / "results_0_3.pickle").read_bytes()).values()
    traces = [r for r, _ in saved if isinstance(r, aoi_dit.AgeTrace | aoi_dit.ErrorTrace)]
    assert traces
    assert all(math.isnan(trace.duty) for trace in traces)
    assert pickle.loads(pickle.dumps(replay_age([0], [1], rate=2))).duty == 0.5


def test_a_simulation_at_half_the_rate_has_words_twice_as_long():
    context = aoi_dit.optimal_context_code(CHAIN)
    doubled = aoi_dit.ContextCode.from_codebooks(
        lambda value, length: 2 * context[value, length // 2].lengths,
        range(3),
        initial=2 * context.initial.lengths,
    )
    for source, code, twice, loss in (
        (P, [1, 2, 2], [2, 4, 4], 0.3),
        (CHAIN, [1, 2, 2], [2, 4, 4], 0),
        (CHAIN, context, doubled, 0),
    ):
        trace = simulate_age(source, code, 10**5, rate=0.5, loss=loss, seed=0)
        assert trace.age == approx(aoi_dit.average_age(source, twice, loss=loss), rel=0.02)


def test_another_rate_matches_variables_by_name():
    joint = dit.Distribution(["a0", "b0", "b1"], [0.8, 0.1, 0.1], rv_names=["X", "Y"])
    code = aoi_dit.optimal_context_code(joint)
    trace = simulate_age(joint, code, 10**4, rate=10, rvs=["Y", "X"], seed=0)
    assert trace.duty == approx(0.12, rel=0.02)


@pytest.mark.parametrize("option", ["transmit", "erasure", "arrival_rate"])
def test_another_rate_refuses_what_a_replay_lacks(option):
    code = [2] * (4 if option == "transmit" else 3)
    with pytest.raises(AoIError, match=f"{option} can't be combined"):
        simulate_age(P, code, 9, rate=2, **{option: 0.5})
