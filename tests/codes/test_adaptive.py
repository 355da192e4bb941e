"""AdaptiveCode: its two ends, its replays, and each way in which a user's part can fail."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from functools import partial

import dit
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import AdaptiveCode, AoIError, replay_age, replay_error, simulate_age
from tests.codes.test_pickles import SAVED, classes_named
from tests.simulation.test_replay import RATES, recording


class Forgetful:
    def __init__(self):
        self.counts = np.zeros(16)

    def predict(self, gap):
        return self.counts + 0.1

    def update(self, value, gap):
        self.counts *= 0.997**gap
        self.counts[value] += 1


class Sticky:
    """It expects the last value, the less so the longer the gap."""

    last = 0

    def predict(self, gap):
        return {value: 1 + 30 / gap**2 * (value == self.last) for value in range(10)}

    def update(self, value, gap):
        self.last = value


class Fixed:
    def __init__(self, weights):
        self.weights = weights

    def predict(self, gap):
        return self.weights

    def update(self, value, gap):
        pass


def fixed(weights, alphabet="abc", **options):
    return AdaptiveCode(partial(Fixed, weights), alphabet, **options)


def over_the_wire(samples, code, rate, overhead):
    """Run both ends in exact time. Return the time and value that the receiver holds."""
    sender, receiver = code.sender(), code.receiver()
    held = [(-1, math.nan)] * len(samples)
    unsent = [time for time, value in enumerate(samples) if value is not None]
    now, last, busy = 0, unsent[0] - 1, 0
    while unsent and (now := max(now, unsent[0])) < len(samples):
        time = max(t for t in unsent if t <= now)
        word = sender.send(samples[time], time - last)
        assert set(word) <= {"0", "1"}
        value = receiver.receive(word, time - last)
        end = now + (len(word) + overhead) / rate
        busy += min(end, len(samples)) - now
        held[math.ceil(end) :] = [(time, value)] * (len(samples) - math.ceil(end))
        now, last, unsent = end, time, [t for t in unsent if t > time]
    return held, busy / len(samples)


@pytest.mark.parametrize("rate", RATES, ids=str)
@pytest.mark.parametrize(
    ("model", "size", "overhead"), [(Sticky, 10, 0), (Forgetful, 16, 3)]
)
def test_the_replays_give_what_two_real_ends_do(model, size, overhead, rate):
    code = AdaptiveCode(model, range(size))
    link = {"rate": float(rate), "overhead": overhead}
    held, duty = over_the_wire(recording(200), code, rate, overhead)
    trace = replay_age(recording(200), code, **link)
    assert trace.ages.tolist() == [now - time for now, (time, _) in enumerate(held)]
    assert trace.duty == approx(duty)

    gappy = [None, None, *recording(200, gaps=0.3)]
    held, duty = over_the_wire(gappy, code, rate, overhead)
    errors = replay_error(gappy, code, **link)
    np.testing.assert_array_equal(errors.estimates, [value for _, value in held])
    assert errors.duty == approx(duty)


def test_gaps_count_from_the_sample_last_sent():
    calls = []

    class Spy:
        def predict(self, gap):
            calls.append(gap)
            return [2, 1, 1]

        def update(self, value, gap):
            calls.append((value, gap))

    replay_error([None, "b", "a", "a", None, None, "c"], AdaptiveCode(Spy, "abc"))
    assert calls == [1, ("b", 1), 2, ("a", 2), 3, ("c", 3)]


@pytest.mark.parametrize(
    "weights",
    [
        [1, 6, 2],
        np.array([1, 6, 2], "f2") / 7,
        (1e307, 1.6e308, 2e307),
        [1e-320, 6e-320, 2e-320],
        [Fraction(1, 3), 2, Fraction(2, 3)],
        {"c": 0.2, "b": 0.7},
        Counter("bbbc"),
        pd.Series({"b": 6, "c": 2, "a": 0}),
        dit.Distribution(["c", "b", "a"], [0.2, 0.7, 0.1]),
        dit.Distribution(["c", "b"], [-2, math.log2(0.75)], base=2),
    ],
    ids=lambda weights: type(weights).__name__,
)
def test_forms_of_forecast(weights):
    sender = fixed(weights).sender()
    assert [sender.send(value, 1) for value in "abc"] == ["10", "0", "11"]


@pytest.mark.parametrize("design", [None, aoi_dit.shannon_code])
def test_every_value_has_a_short_word_whatever_its_weight(design):
    code = fixed(np.append(1e-5 ** np.arange(50), [0] * 50), range(100), design=design)
    sender, receiver = code.sender(), code.receiver()
    words = [sender.send(value, 1) for value in range(100)]
    assert [receiver.receive(word, 1) for word in words] == list(range(100))
    assert max(map(len, words)) <= 41


def test_raised_weights_still_sum_to_one():
    def shannon(p):
        return np.ceil(-np.log2(list(p.values()))).astype(int)

    assert fixed([1, 1, 0], design=shannon).sender().send("a", 1) == "00"


def test_a_design_gets_probabilities_by_value_and_sets_the_radix():
    def huffman(p):
        assert p == approx({2: 0.125, 0: 0.125, 1: 0.75})
        return dit.coding.huffman(dit.Distribution([(x,) for x in p], list(p.values())))

    for design in (huffman, lambda p: [2, 2, 1], lambda p: {1: "1", 0: "00", 2: "01"}):
        sender = fixed([1, 1, 6], [2, 0, 1], design=design).sender()
        assert [sender.send(value, 1) for value in (0, 1, 2)] == ["11", "0", "10"]
    ternary = fixed([1, 1, 6], design=partial(aoi_dit.optimal_age_code, radix=3))
    assert ternary.sender().send("c", 1) == "2"
    assert ternary.receiver().receive([2], 1) == "c"
    with pytest.raises(AoIError, match="contradicts"):
        replay_age("abc", ternary, radix=2)


def test_alphabets():
    assert fixed([], {3, 10, 2}).alphabet == (2, 3, 10)
    assert fixed([], dict.fromkeys("cab").keys()).alphabet == ("c", "a", "b")
    assert fixed([1], "a").sender().send("a", 1) == "0"
    gappy = pickle.loads(pickle.dumps(fixed([1, 1], [0, math.nan])))
    assert gappy.sender().send(None, 1) == "1"


def test_a_known_law_gives_the_age_of_its_own_code():
    law = {"a": 0.6, "b": 0.25, "c": 0.1, "d": 0.05}
    code = fixed(law, law)
    exact = aoi_dit.average_age(
        law, aoi_dit.optimal_age_code(law), overhead=2, min_interval=4
    )
    trace = simulate_age(law, code, 10_000, overhead=2, min_interval=4, seed=0)
    assert trace.interval[0] < exact < trace.interval[1]


def test_a_chain_is_simulated_with_its_memory():
    class Stickier(Sticky):
        def predict(self, gap):
            return super().predict(1)

    chain = aoi_dit.MarkovSource(np.eye(10) * 2000 + 1)
    trace = simulate_age(chain, AdaptiveCode(Stickier, range(10)), 2000, rate=0.5, seed=0)
    assert trace.age < 3  # Words of one digit give 2.5, and a single codebook about 9.


def test_forgetful_counts_follow_a_change_of_law(rng):
    p = aoi_dit.example_dists.zipf(2, 16).pmf
    draws = rng.choice(16, 10_000, p=p)
    samples = np.append(draws[:5000], 15 - draws[5000:])
    own = replay_age(draws, aoi_dit.optimal_age_code(p)).age
    assert replay_age(samples, AdaptiveCode(Forgetful, range(16))).age <= 1.1 * own


WAITING = aoi_dit.optimal_waiting_code([10_000] + [1] * 500)


class Tensor:
    def __array__(self, dtype=None, copy=None):
        raise RuntimeError("detach it first")


def failing_at_third(forecast=(2, 1, 1), update=None):
    class Failing:
        sent = 0

        def predict(self, gap):
            if self.sent < 2:
                return [2, 1, 1]
            return forecast() if callable(forecast) else forecast

        def update(self, value, gap):
            self.sent += 1
            if update and self.sent > 2:
                update()

    return AdaptiveCode(Failing, "abc")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (failing_at_third(lambda: 1 / 0), "predict raised ZeroDivisionError: division"),
        (failing_at_third(update=lambda: {}["x"]), "update raised KeyError: 'x'"),
        (failing_at_third(Tensor()), "Reading the forecast raised RuntimeError: detach"),
        (failing_at_third([1, math.nan, 1]), "The weight of 'b' is NaN"),
        (failing_at_third({"c": math.inf}), "The weight of 'c' is infinite"),
        (failing_at_third([1, 1, -0.5]), "The weight of 'c' is negative"),
        (failing_at_third([0, 0, 0]), "All the weights are 0"),
        (failing_at_third({}), "All the weights are 0"),
        (failing_at_third([1, 1]), "There are 2 weights for 3 values"),
        (failing_at_third([[1, 1, 1]]), "The forecast must be .* not 2-dimensional"),
        (failing_at_third(None), "The forecast must be .* not a NoneType"),
        (failing_at_third([1, "1", 1]), "Weight 1 is '1', not a real number"),
        (failing_at_third({"z": 1}), "The value 'z' is not in the alphabet"),
        (failing_at_third({"a": 1, ("a",): 1}), "The weights name one value twice"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_faulty_predictor_is_named_with_its_sample(code, cause):
    with pytest.raises(AoIError, match=f"^At sample 4: {cause}") as caught:
        replay_age("bbbbbb", code)
    assert ("raised" in cause) == (caught.value.__cause__ is not None)
    for end, given in (code.sender().send, "b"), (code.receiver().receive, "10"):
        end(given, 1), end(given, 2)
        with pytest.raises(AoIError, match=f"^At sample 4: {cause}"):
            end(given, 2)


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        (lambda p: [1, 1, 1], "Kraft"),
        (lambda p: [1, 1], "2 lengths for 3 values"),
        (lambda p: {"a": 1, "b": 1}, "'c' has no word"),
        (lambda p: [1, 2, 2.5], "must be whole"),
        (lambda p: [1, 2, 10**9], "past the limit"),
        (lambda p: None, "not a NoneType"),
        (lambda p: p.pmf, "design raised AttributeError"),
        (partial(aoi_dit.optimal_age_code, transmit=0.5), "neither skips nor waits"),
        (lambda p: WAITING, "neither skips nor waits"),
    ],
)
def test_a_faulty_design_is_named(design, cause):
    with pytest.raises(AoIError, match=f"^At sample 0: .*{cause}"):
        replay_age("abc", fixed([2, 1, 1], design=design))


def test_a_fault_after_a_hole_names_the_row():
    times = pd.date_range("2024", periods=20, freq="h").delete([2, 3, 4])
    with pytest.raises(AoIError, match=r"^At sample 2: All"):
        replay_error(pd.Series("a", times), failing_at_third([0, 0, 0]))


def test_a_refused_value_or_word_leaves_the_ends_in_step():
    code = AdaptiveCode(Sticky, range(10))
    sender, receiver = code.sender(), code.receiver()
    for value in (3, 3, 7, 7):
        with pytest.raises(AoIError, match="The value 10 is not in the alphabet"):
            sender.send(10, 1)
        word = sender.send(value, 1)
        for wrong in (word + "0", word[:-1], "2"):
            with pytest.raises(AoIError, match="is not a word of this codebook"):
                receiver.receive(wrong, 1)
        assert receiver.receive(word, 1) == value


PLAIN = fixed([2, 1, 1])
LAW = dict.fromkeys("abc", 1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: AdaptiveCode(Sticky(), "abc"), "Pass the predictor's class"),
        (lambda: AdaptiveCode(Fixed, "abc").sender(), "model raised TypeError"),
        (lambda: AdaptiveCode(dict, "abc").sender(), "no predict method"),
        (lambda: AdaptiveCode(Sticky, ""), "alphabet is empty"),
        (lambda: AdaptiveCode(Sticky, 10), "must list the possible values"),
        (lambda: AdaptiveCode(Sticky, range(10**12)), "past the limit"),
        (lambda: AdaptiveCode(Sticky, "abc", design="huffman"), "must be a function"),
        (lambda: PLAIN.sender().send("a", 0), "gap must be"),
        (lambda: PLAIN.receiver().receive("0", 1.5), "gap must be"),
        (lambda: replay_age("abz", PLAIN), "'z' at position 2"),
        (lambda: replay_age("abc", PLAIN, loss=0.1), "can't be combined with loss"),
        (lambda: replay_error("abc", PLAIN, loss=0.1), "can't be combined with loss"),
        (lambda: simulate_age(LAW, PLAIN, 9, loss=0.1), "can't be combined with loss"),
        (lambda: simulate_age(LAW, PLAIN, 9, erasure=0.1), "erasure can't be combined"),
        (lambda: simulate_age(LAW, PLAIN, 9, transmit=0.5), "transmit can't be combined"),
        (lambda: simulate_age(LAW, PLAIN, 10**8), "steps must be"),
        (lambda: aoi_dit.average_age(LAW, PLAIN), "Measure it with simulate_age"),
        (lambda: aoi_dit.prove(LAW, PLAIN), "AdaptiveCode"),
        (lambda: replay_age("abc", Sticky), "AdaptiveCode, or of a rule"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(AoIError, match=words):
        call()


def test_pickled_ends_go_on_where_they_were():
    def ends():
        code = AdaptiveCode(Sticky, range(10))
        sender, receiver = code.sender(), code.receiver()
        receiver.receive(sender.send(7, 1), 1)
        return sender, receiver

    for data in (pickle.dumps(ends()), (SAVED / "adaptive_ends_0_4.pickle").read_bytes()):
        assert not [name for name in classes_named(data) if "aoi_dit._" in name]
        sender, receiver = pickle.loads(data)
        assert (sender.send(7, 1), receiver.receive("0", 1)) == ("0", 7)
