"""tracking_code, as users call it."""

import json
import math
import pickle
from pathlib import Path

import dit
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, MarkovSource, TrackingCode, tracking_code
from aoi_dit._base import progress
from aoi_dit._search.tracking import design
from tests.chains import families
from tests.chains.plain import normalised
from tests.codes.test_pickles import classes_named
from tests.search.tracking import plain

SAVED = Path(__file__).parents[1] / "codes" / "saved"
BAND = normalised(79 * np.eye(5) + 8 * np.eye(5, k=1) + 8 * np.eye(5, k=-1) + 1)
SKY = MarkovSource(
    {
        "sun": {"sun": 16, "cloud": 3, "rain": 1},
        "cloud": {"sun": 3, "cloud": 15, "rain": 2},
        "rain": {"sun": 2, "cloud": 1, "rain": 17},
    }
)
LOSSES = [[0, 3, 4], [2, 0, 3], [5, 4, 0]]


@pytest.fixture(scope="module")
def sky_code():
    return tracking_code(SKY, distortion=LOSSES, budget=4)


def designed(transitions, distortion="hamming", **options):
    return tracking_code(MarkovSource(transitions), distortion=distortion, **options)


def shown_for(code, values):
    sender = code.sender()
    receiver = code.receiver()
    return [receiver.receive(sender.send(value))[0] for value in values]


# The costs and bounds of a solver that was written apart from this one.
@pytest.mark.parametrize(
    ("transitions", "distortion", "cost", "bound"),
    [
        (normalised(96 * np.eye(4) + 1), "hamming", 0.0492 + 1e-12, 0.0492 - 1e-11),
        (BAND, "hamming", 0.2472, 0.2439),
        (normalised(32 * np.eye(8) + 1), "hamming", 0.3616, 0.2984),
        (plain.equal_cells(8, 0.9), "squared", 0.5897, 0.5733),
        (plain.equal_cells(16, 0.95), "squared", 1.2062, 1.0799),
        (plain.equal_cells(64, 0.99), "squared", 3.6367, 3.2322),
    ],
)
def test_the_reference_values_are_bettered(transitions, distortion, cost, bound):
    code = designed(transitions, distortion)
    assert bound <= code._verdict.bound <= code.cost <= cost
    assert code.lower_bound > 0.975 * code.cost


@pytest.mark.parametrize(
    ("transitions", "distortion"),
    [(BAND, "hamming"), (plain.equal_cells(40, 0.97), "squared")],
)
def test_the_cost_is_that_of_a_run_through_the_saved_code(transitions, distortion):
    chain = MarkovSource(transitions)
    code = tracking_code(chain, distortion=distortion, budget=3)
    values = chain.rand(100_001, seed=1)
    sender = code.sender()
    receiver = TrackingCode.from_json(code.to_json()).receiver()
    shown = [receiver.receive(sender.send(value))[0] for value in values[:-1]]
    errors = plain.table_of(distortion, len(transitions))[values[1:], shown]
    batches = errors.reshape(50, -1).mean(axis=1)
    assert abs(batches.mean() - code.cost) < 4 * batches.std() / np.sqrt(50)
    trace = aoi_dit.replay_error(values, code)
    replayed = trace.mismatch if distortion == "hamming" else trace.rms**2
    assert replayed == approx(errors.mean())


HARD = {
    "a cycle": np.roll(np.eye(6), 1, axis=1),
    "a walk of period 2": normalised(np.eye(7, k=1) + np.eye(7, k=-1)),
    "period 3": normalised(np.kron(np.roll(np.eye(3), 1, 1), [[3, 1], [1, 2]])),
    "sparse": families.sparse_random(6, np.random.default_rng(3)),
    "very sticky": (1 - 1e-12) * np.eye(4) + 0.25e-12,
    "two far parts": normalised(np.kron(np.eye(2), plain.equal_cells(6, 0.8)) + 1e-15),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_chains_get_an_exact_cost_near_the_bound(name):
    transitions = HARD[name]
    code = designed(transitions, "squared", budget=4)
    table = plain.table_of("squared", len(transitions))
    expected = plain.machine_cost(transitions, table, plain.saved_states(code))
    assert code.cost == approx(expected, rel=1e-8, abs=1e-18)
    assert 0.9 * code.cost <= code._verdict.bound <= code.cost


def test_a_large_machine_is_not_left_in_one_part_of_the_chain():
    # A machine that never crosses over would cost about 100, in the very long run.
    transitions = normalised(np.kron(np.eye(2), plain.equal_cells(24, 0.97)) + 1e-30)
    code = designed(transitions, "squared", budget=5)
    assert code.cost < 1.2 * code.lower_bound
    values = [12] * 50 + [36] * 200
    assert abs(shown_for(code, values)[-1] - 36) <= 3


def test_the_cost_of_a_sticky_chain_is_in_proportion_to_its_moves():
    rare, rarer = (
        designed((1 - chance) * np.eye(4) + chance / 4, "squared", budget=3).cost / chance
        for chance in (1e-8, 1e-80)
    )
    assert rarer == approx(rare)


@pytest.mark.parametrize("seed", range(8))
def test_even_with_no_budget_it_beats_holding_a_context_code(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(3, 9))
    transitions = normalised(rng.dirichlet(np.full(size, 0.3), size) + 30 * np.eye(size))
    table = plain.table_of(("hamming", "squared")[seed % 2], size)
    context_code = aoi_dit.optimal_context_code(MarkovSource(transitions))
    held = plain.holding_cost(transitions, table, context_code)
    assert designed(transitions, table, budget=0).cost <= held * (1 + 1e-9)


def test_the_context_code_alone_keeps_that_promise(monkeypatch):
    for other_way in ("find_machine", "match_steppers"):
        monkeypatch.setattr(design._Search, other_way, lambda *_: None)
    for transitions in (BAND, HARD["sparse"], HARD["a walk of period 2"]):
        table = plain.table_of("hamming", len(transitions))
        context_code = aoi_dit.optimal_context_code(MarkovSource(transitions))
        held = plain.holding_cost(transitions, table, context_code)
        assert designed(transitions, budget=0).cost <= held * (1 + 1e-9)


@pytest.mark.parametrize("budget", [0, 1, 2])
def test_the_witness_proves_the_bound_whatever_the_budget(budget):
    code = tracking_code(SKY, distortion=LOSSES, budget=budget)
    transitions = SKY.transitions.to_numpy()
    assert plain.least_slack(transitions, np.array(LOSSES), code.witness) > -1e-9
    assert plain.limit_of(transitions)[0] @ code.witness.floors == approx(code.lower_bound)
    with pytest.raises(ValueError, match="read-only"):
        code.witness.floors[0] = 9


def test_a_late_wrong_turn_of_the_search_is_not_kept():
    # The last redesign of this chain falls back to two states, which cost 14% more.
    rng = np.random.default_rng(188)
    code = designed(families.any_chain(int(rng.integers(3, 9)), rng), "absolute")
    assert code.cost < 1.01 * code.lower_bound


def test_max_states_is_kept_to():
    transitions = plain.equal_cells(12, 0.9)
    table = plain.table_of("squared", 12)
    costs = []
    for most in (1, 2, 5, 16):
        code = designed(transitions, "squared", max_states=most, budget=4)
        states = plain.saved_states(code)
        assert len(states) <= most
        assert code.cost == approx(plain.machine_cost(transitions, table, states))
        costs.append(code.cost)
    assert (np.diff(costs) < 0).all()


def test_a_chain_with_no_memory_gets_one_state():
    for transitions in ([[0.2, 0.3, 0.5]] * 3, [[1]]):
        code = designed(transitions)
        assert code.certified
        assert code.cost == approx(1 - max(transitions[0]))
        assert len(plain.saved_states(code)) == 1


def test_every_form_of_a_distortion_gives_the_same_code(sky_code):
    frame = pd.DataFrame(LOSSES, SKY.outcomes, SKY.outcomes)
    for form in (
        np.array(LOSSES),
        frame.iloc[::-1, [1, 0, 2]],
        frame.to_dict("index"),
        lambda value, estimate: frame.loc[value, estimate],
    ):
        assert tracking_code(SKY, distortion=form, budget=4) == sky_code


def test_named_distortions_use_the_outcomes_and_not_their_places():
    levels = [10.0, -2.5, 0.5]
    chain = MarkovSource(pd.DataFrame(SKY.transitions.to_numpy(), levels, levels))
    errors = np.subtract.outer(levels, levels)
    for name, table in (("squared", errors**2), ("absolute", np.abs(errors))):
        named = tracking_code(chain, distortion=name, budget=1)
        assert named.cost == tracking_code(chain, distortion=table, budget=1).cost


@pytest.mark.parametrize(("scale", "shift"), [(2.0**900, 0), (2.0**-900, 0), (1, -1000)])
def test_the_cost_follows_the_unit_of_the_distortion(sky_code, scale, shift):
    code = tracking_code(SKY, distortion=np.array(LOSSES) * scale + shift, budget=4)
    assert (code.cost - shift) / scale == approx(sky_code.cost)
    assert (code.lower_bound - shift) / scale == approx(sky_code.lower_bound)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distortion": "squared"}, "needs outcomes that are numbers, but one is 'sun'"),
        ({"distortion": "mse"}, "must be 'hamming', 'squared'"),
        ({"distortion": 3}, "must be 'hamming', 'squared'"),
        ({"distortion": lambda x, a: x - a}, r"\('sun', 'sun'\) raised TypeError"),
        ({"distortion": lambda x, a: None}, "is None, not a real number"),
        ({"distortion": lambda x, a: math.inf}, "for the value 'sun' is infinite"),
        ({"distortion": [[0, 1, math.nan]] * 3}, "at outcome 'rain' is NaN"),
        ({"distortion": [[0, 1, 1e308]] * 3}, r"at most 1e\+300"),
        ({"distortion": np.ones((2, 3))}, "has 2 rows, but the chain has 3 values"),
        ({"distortion": np.ones((3, 2))}, "Row 'sun' of distortion has 2 entries"),
        ({"distortion": [1, 2, 3]}, "Row 'sun' of distortion must be"),
        ({"distortion": pd.DataFrame(LOSSES)}, "no row for the outcome 'sun'"),
        ({"max_states": 0}, "max_states must be a whole number from 1 to 16,384"),
        ({"budget": -1}, "budget must be"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(AoIError, match=message):
        tracking_code(SKY, **options)


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_with_a_lag_the_cost_is_that_of_a_replay_and_above_the_bound(lag):
    chain = MarkovSource(BAND)
    code = tracking_code(chain, lag=lag, budget=3)
    loaded = TrackingCode.from_json(code.to_json())
    trace = aoi_dit.replay_error(chain.rand(100_000, seed=1), loaded)
    assert loaded.lag == lag
    assert trace.mismatch == approx(code.cost, abs=0.01)
    assert 0.9 * code.cost < code._verdict.bound <= code.cost


@pytest.mark.parametrize("lag", [0, 2, 50, 10_000])
def test_with_two_values_only_the_lag_costs_anything(lag):
    code = designed([[9, 1], [1, 9]], lag=lag)
    assert code.cost == approx((1 - 0.8**lag) / 2)
    assert code.certified


@pytest.mark.parametrize("seed", range(5))
def test_with_no_lag_independent_samples_get_the_best_pair_of_estimates(seed):
    rng = np.random.default_rng(seed)
    p, table = rng.dirichlet(np.ones(6)), rng.random((6, 6))
    best = min(p @ np.minimum(first, second) for first in table.T for second in table.T)
    code = tracking_code(dit.Distribution(p), distortion=table, lag=0)
    assert (code.cost, code.certified) == (approx(best), True)


def test_independent_samples_and_huge_chains_are_refused():
    with pytest.raises(AoIError, match=r"^With independent samples nothing sent can help"):
        dit.Distribution([0.5, 0.25, 0.25]).aoi.tracking_code()
    with pytest.raises(AoIError, match=r"not a list\. For a table of moves"):
        tracking_code([[9, 1], [1, 9]])
    with pytest.raises(AoIError, match="513 values, past the limit of 512"):
        designed(np.full((513, 513), 1 / 513))


def test_a_gap_and_a_lost_word_count_as_the_likelier_digit(sky_code):
    sender = sky_code.sender()
    sure = sky_code.receiver()
    guessing = sky_code.receiver()
    for value in SKY.rand(50, seed=0):
        word = sender.send(value)
        assert guessing.receive(None if word == "0" else word) == sure.receive(word)
        assert sender.send(math.nan) == "0"
        assert guessing.receive(None) == sure.receive("0")

    states = plain.saved_states(sky_code)
    counts = np.zeros((len(states), 2))
    state = 0
    sender.reset()
    for value in SKY.rand(20_000, seed=0):
        digit = int(sender.send(value))
        counts[state, digit] += 1
        state = states[state][1 + digit]
    assert (counts[:, 1] - counts[:, 0] <= 4 * np.sqrt(counts.sum(axis=1))).all()


def test_nan_can_be_one_of_the_values():
    labels = [1.0, math.nan]
    code = tracking_code(MarkovSource(pd.DataFrame([[9, 1], [1, 9]], labels, labels)))
    for copy in (pickle.loads(pickle.dumps(code)), TrackingCode.from_json(code.to_json())):
        assert copy == code
        assert shown_for(copy, [1.0, math.nan, 1]) == approx([1, math.nan, 1], nan_ok=True)


def test_it_prints_its_gap():
    code = designed(BAND, budget=0)
    gap = 100 * (1 - code.lower_bound / code.cost)
    assert repr(code).splitlines()[0].endswith(f"{code.lower_bound:.6g}, gap {gap:.3g}%")


def test_a_long_design_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    tracking_code(SKY, budget=1)
    assert "Designing" in capsys.readouterr().err


def test_a_pickle_keeps_everything_and_names_nothing_private(sky_code):
    data = pickle.dumps(sky_code)
    copy = pickle.loads(data)
    assert copy == sky_code
    assert repr(copy) == repr(sky_code)
    assert np.array_equal(copy.witness.laws, sky_code.witness.laws)
    assert [name for name in classes_named(data) if "aoi_dit._" in name] == []


def test_the_samples_saved_by_release_0_3_open():
    saved = pickle.loads((SAVED / "machine_0_3.pickle").read_bytes())
    text = saved["json"]
    code = saved["code"]
    assert TrackingCode.from_json(text) == code
    assert json.loads(code.to_json()) == json.loads(text)
    assert (code.cost, code.lower_bound) == saved["figures"]
    assert plain.least_slack(SKY.transitions.to_numpy(), LOSSES, code.witness) > -1e-9
    assert shown_for(code, saved["values"]) == saved["shown"]
    # The two ends were saved halfway through those values.
    sender, receiver = saved["ends"]
    later = [receiver.receive(sender.send(value))[0] for value in saved["values"][20:]]
    assert later == saved["shown"][20:]


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("states", [], "not empty"),
        ("states", [[0, 0, 0]], "two successors"),
        ("states", [[3, 0, 0, "010"]], "saved estimate must be"),
        ("states", [[0, 0, 1, "010"]], "saved successor must be"),
        ("states", [[0, 0, 0, "020"]], "one binary digit for each outcome"),
        ("states", [[0, 0, 0, "01"]], "one binary digit for each outcome"),
        ("states", [[0, 0, 0, "010"]], "checksum"),
        ("outcomes", ["sun", "sun", "rain"], "repeated"),
    ],
)
def test_a_damaged_file_is_refused(sky_code, field, value, message):
    document = json.loads(sky_code.to_json()) | {field: value}
    with pytest.raises(AoIError, match=message):
        TrackingCode.from_json(json.dumps(document))
