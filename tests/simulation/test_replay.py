"""The replays, against a line that moves one digit at a time and a receiver that reads."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import dit
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, AoIWarning, replay_age, replay_error
from tests.codes.stepper import stepper_code
from tests.codes.test_pickles import SAVED, classes_named

WORDS = {0: "0", 1: "10", 2: "110", 3: "1110", 9: "1111"}
RATES = [Fraction(text) for text in ["1", "1/10", "1/3", "7/10", "3/2", "7/3", "4", "50"]]


def recording(count, gaps=0.0):
    rng = np.random.default_rng(count)
    values = rng.choice(list(WORDS), count)
    values = values.repeat(rng.integers(1, 9, count).tolist())[:count]
    return [None if rng.random() < gaps else value for value in values.tolist()]


def digit_by_digit(samples, speak, rate, loss=0, seed=0):
    """Return, at each sample, the time of the sample that the receiver holds, or None.

    `speak(value)` gives what goes on the line: digits, then "." for each idle slot. A word
    that holds "x" brings nothing. The clock has a tick for every moment that can matter.
    """
    rng = np.random.default_rng(seed)
    line = []
    ticks_left = 0
    waiting = on_line = held = None
    history = []
    for tick in range(len(samples) * rate.numerator):
        time, phase = divmod(tick, rate.numerator)
        if line and not ticks_left:
            line.pop(0)
            ticks_left = rate.denominator
            if on_line is not None and set(line) <= {"."}:
                held, on_line = on_line, None
        if not phase:
            history.append(held)
            waiting = waiting if samples[time] is None else time
        if not line and waiting is not None:
            line = list(speak(samples[waiting]))
            is_lost = rng.random() < loss
            on_line = None if is_lost or "x" in line else waiting
            waiting = None
            ticks_left = rate.denominator
        ticks_left -= 1
    return history


def ages_of(history):
    return [time - (-1 if held is None else held) for time, held in enumerate(history)]


def check(trace, samples, shown):
    """Work out each figure from its definition."""
    expected = [math.nan if value is None else value for value in shown]
    assert_array_equal(trace.estimates, expected)
    pairs = [pair for pair in zip(samples, shown, strict=True) if None not in pair]
    ages = [0]
    for sample, estimate in pairs:
        ages.append(0 if sample == estimate else ages[-1] + 1)
    assert trace.rms == approx(math.sqrt(sum((x - y) ** 2 for x, y in pairs) / len(pairs)))
    assert trace.mismatch == approx(sum(x != y for x, y in pairs) / len(pairs))
    assert trace.incorrect_age == approx(sum(ages) / len(pairs))


def check_held(trace, samples, history):
    check(trace, samples, [None if held is None else samples[held] for held in history])


@pytest.mark.parametrize("rate", RATES, ids=str)
@pytest.mark.parametrize(("overhead", "loss"), [(0, 0), (2, 0.3)])
def test_one_codebook(rate, overhead, loss):
    link = {"rate": float(rate), "overhead": overhead, "loss": loss, "seed": 0}
    samples = recording(500)
    for interval in (1, 4):
        history = digit_by_digit(
            samples,
            lambda x, k=interval: ("h" * overhead + WORDS[x]).ljust(k, "."),
            rate,
            loss,
        )
        trace = replay_age(samples, WORDS, min_interval=interval, **link)
        assert trace.ages.tolist() == ages_of(history)
    for samples in (recording(500), recording(500, gaps=0.3)):
        history = digit_by_digit(samples, lambda x: "h" * overhead + WORDS[x], rate, loss)
        check_held(replay_error(samples, WORDS, **link), samples, history)


@pytest.fixture(scope="module")
def context_codes():
    """One code that pauses, and one whose books turn around a ring."""
    chain = aoi_dit.MarkovSource(
        pd.DataFrame(np.diag([300, 9, 5, 3, 2]) + 1, [*WORDS], [*WORDS])
    )
    pausing = aoi_dit.optimal_context_code(chain, overhead=1, max_wait=3)
    turning = aoi_dit.fit_context_code(recording(600), alphabet=range(600))
    assert len(turning._shared.layout.ring)
    # No chain this small gains by a pause, so give the tables some.
    waits = pausing._shared.waits
    waits[:] = np.arange(waits.size).reshape(waits.shape) % 3
    return pausing, turning


@pytest.mark.parametrize("rate", RATES, ids=str)
def test_codes_with_a_context(rate, context_codes):
    for code in context_codes:
        sender = code.sender()

        def speak(value, sender=sender):
            return "h" + sender.send(value) + "." * sender.idle

        link = {"rate": float(rate), "overhead": 1}
        history = digit_by_digit(recording(400), speak, rate)
        assert replay_age(recording(400), code, **link).ages.tolist() == ages_of(history)
        sender.reset()
        gappy = recording(400, gaps=0.3)
        history = digit_by_digit(gappy, speak, rate)
        check_held(replay_error(gappy, code, **link), gappy, history)


@pytest.mark.parametrize("rate", RATES[:5], ids=str)
def test_a_skip_word_and_a_word_for_gaps_take_time_and_bring_nothing(rate):
    samples = recording(300)
    code = aoi_dit.optimal_age_code(dict.fromkeys(WORDS, 1), transmit={0, 1, 2})
    words = code.codebook
    skip = "x" * len(words[aoi_dit.SKIP])
    history = digit_by_digit(samples, lambda x: words.get(x, skip), rate, 0.2)
    trace = replay_age(samples, code, rate=rate, loss=0.2, seed=0)
    assert trace.ages.tolist() == ages_of(history)

    history = digit_by_digit(samples, lambda x: "xxxx" if x == 9 else WORDS[x], rate)
    gappy = [None if value == 9 else value for value in samples]
    code = {math.nan if value == 9 else value: word for value, word in WORDS.items()}
    check_held(replay_error(gappy, code, rate=rate), gappy, history)


def test_the_age_with_lost_words_meets_its_formula():
    samples = np.random.default_rng(1).choice(3, 200_000, p=[0.5, 0.25, 0.25])
    mean, square = 1.5, 2.5
    expected = mean / (1 - 0.3) + square / (2 * mean) - 0.5
    assert replay_age(samples, [1, 2, 2], loss=0.3, seed=1).age == approx(
        expected, rel=0.01
    )


def test_extreme_rates():
    assert replay_age([0, 1, 0], [1, 1], rate=1e300).ages.tolist() == [1, 1, 1]
    assert replay_age([0, 1, 0], [1, 1], rate=5e-324).ages.tolist() == [1, 2, 3]
    assert replay_age([0] * 12, [1, 1], rate=Decimal("0.1")).ages[9:].tolist() == [
        10,
        10,
        11,
    ]


def run_both_ends(samples, code, loss, seed):
    rng = np.random.default_rng(seed)
    sender = code.sender()
    receiver = code.receiver()
    shown = [None] * code.period
    has_heard = False
    for value in samples[:: code.period]:
        word = sender.send(value)
        is_lost = rng.random() < loss
        has_heard = has_heard or not is_lost
        estimates = receiver.receive(None if is_lost else word)
        shown += estimates if has_heard else [None] * code.period
    return shown[: len(samples)]


@pytest.mark.parametrize("period", [1, 2, 7])
@pytest.mark.parametrize("count", [98, 99, 100])
def test_a_tracking_code_does_what_its_two_ends_do(period, count):
    samples = recording(count, gaps=0.1)
    code = stepper_code(period, rate=3, overhead=1, loss=0.4)
    for seed in range(4):
        check(
            replay_error(samples, code, seed=seed),
            samples,
            run_both_ends(samples, code, 0.4, seed),
        )
    check(replay_error(samples, code, loss=0), samples, run_both_ends(samples, code, 0, 0))


def test_a_code_for_a_chain_does_what_its_two_ends_do():
    table = pd.DataFrame(20 * np.eye(5) + 1, [*WORDS], [*WORDS])
    code = aoi_dit.tracking_code(aoi_dit.MarkovSource(table), max_states=16, budget=1)
    samples = recording(300, gaps=0.1)
    for loss in (0, 0.3):
        trace = replay_error(np.array(samples, float), code, loss=loss, seed=2)
        check(trace, samples, run_both_ends(samples, code, loss, 2))
    assert code.sender().send(np.ma.masked) == code.sender().send(None)
    with pytest.raises(AoIError, match=r"value 7 at position 2 is not among"):
        replay_error([0, 0, 7], code)
    with pytest.raises(AoIError, match="differs from 3 only by rounding"):
        code.sender().send(0.1 * 3 * 10)


def test_a_tracking_code_on_another_link():
    samples = recording(200)
    code = stepper_code(49, rate=2 / 49)
    assert (
        replay_error(samples, code, rate=5, overhead=8).rms
        == replay_error(samples, code).rms
    )
    with pytest.raises(AoIError, match=r"too slow.*at least 3/49"):
        replay_error(samples, code, overhead=1)
    with pytest.raises(AoIError, match=r"too slow.*at least 2/49, not 0.04"):
        replay_error(samples, code, rate=0.04)


@pytest.mark.parametrize(
    "code", [WORDS, {math.nan: 5} | dict.fromkeys(WORDS, 3), stepper_code()]
)
def test_a_hole_is_missing_samples_and_the_estimates_keep_the_index(code):
    times = pd.date_range("2021-10-30", periods=200, freq="h", tz="Europe/Paris", name="t")
    whole = pd.Series(recording(200, gaps=0.2), times, dtype="Int64")
    holed = whole.dropna()
    expected = replay_error(whole[holed.index[0] :], code)
    for form in (holed, holed.to_frame()):
        trace = replay_error(form, code)
        pd.testing.assert_series_equal(trace.estimates, expected.estimates[holed.index])
        assert (trace.rms, trace.incorrect_age) == (expected.rms, expected.incorrect_age)
    with pytest.raises(AoIError, match="sort_index"):
        replay_error(holed[::-1], code)


def test_categories_have_no_rms():
    trace = replay_error(["on", "on", None, ("off", 1), "on"], {"on": 1, ("off", 1): 1})
    assert trace.estimates[1:].tolist() == ["on", "on", "on", ("off", 1)]
    assert not hasattr(trace, "rms")
    assert repr(trace) == "ErrorTrace: mismatch 0.666667, incorrect age 1, 3 of 5 samples"


def test_numbers_of_any_kind_and_size():
    def swing(low, high):
        return replay_error([low, high, low], {low: 1, high: 1})

    assert swing(Decimal("0.1"), Fraction(3, 5)).rms == approx(0.5)
    assert repr(swing(0.5, 2.5)) == "ErrorTrace: rms 2, 2 of 3 samples"
    assert swing(-1e300, 1e300).rms == approx(2e300)
    assert swing(0, 1e-300).rms == approx(1e-300, abs=0)
    assert swing(0, math.inf).rms == math.inf
    with pytest.warns(AoIWarning, match="rounded to a float"):
        assert swing(2**60, 2**60 + 1).mismatch == 1
    assert swing(0, 10**400).mismatch == 1


@pytest.mark.parametrize("code", [WORDS, stepper_code(5)])
@pytest.mark.parametrize(("samples", "loss"), [([9, 9], 0), ([9] * 30, 1 - 1e-12)])
def test_with_no_delivery_the_figures_are_nan(code, samples, loss):
    with pytest.warns(AoIWarning, match="first delivery"):
        trace = replay_error(samples, code, loss=loss, seed=0)
    assert np.isnan(
        [trace.rms, trace.mismatch, trace.incorrect_age, *trace.estimates]
    ).all()


def test_refusals(context_codes):
    for replay in (replay_age, replay_error):
        with pytest.raises(AoIError, match="fit_tracking_code"):
            replay([0, 1], context_codes[0], loss=0.1)
        with pytest.raises(AoIError, match="value 7 at position 1"):
            replay([0, 7], WORDS, rate=2)
        for name, value in [("rate", 0), ("rate", math.inf), ("loss", 1), ("seed", "x")]:
            with pytest.raises(AoIError, match=name):
                replay([0, 1], WORDS, **{name: value})
    with pytest.raises(AoIError, match="replay_error"):
        replay_age([0, 1], stepper_code())


def test_a_move_that_the_chain_lacks_is_named_by_its_row():
    code = aoi_dit.optimal_context_code(aoi_dit.MarkovSource(np.roll(np.eye(3), 1, axis=1)))
    samples = pd.Series([0, 1, 2, 0, 0], pd.to_timedelta([0, 1, 2, 6, 7], "s"))
    with pytest.raises(AoIError, match="value 0 at position 4"):
        replay_error(samples, code)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(4),
        pd.Index(list("abcd"), name="letter"),
        pd.date_range("2021-10-31", periods=4, freq="h", tz="Europe/Paris"),
        pd.period_range("2021", periods=4, freq="M"),
        pd.MultiIndex.from_product([["a", "b"], [1, 2]], names=["x", "y"]),
        pd.MultiIndex.from_product([[1, 2, 3, 4]], names=["x"]),
    ],
)
@pytest.mark.filterwarnings("ignore:The index is ignored")
def test_a_trace_is_immutable_and_pickles_with_its_index(index):
    trace = replay_error(pd.Series([0, 0, 1, 1], index), WORDS)
    estimates = trace.estimates
    estimates.iloc[1] = 5
    data = pickle.dumps(trace)
    assert [name for name in classes_named(data) if "pandas.core" in name] == []
    loaded = pickle.loads(data).estimates.index
    assert loaded.equals(index)
    assert (loaded.dtype, loaded.names) == (index.dtype, index.names)
    assert pickle.loads(data).estimates.iloc[1] == 0
    assert not replay_error([0, 0], WORDS).estimates.flags.writeable


def test_the_traces_that_release_0_3_pickled_open():
    data = (SAVED / "error_traces_0_3.pickle").read_bytes()
    assert [name for name in classes_named(data) if "aoi_dit._" in name] == []
    numbers, words = pickle.loads(data)
    check(numbers, [5, 5, 5, 5, 8, None, 8], [None, None, 5, 5, 5, 5, 8])
    times = pd.date_range("2021-10-31", periods=7, freq="h", tz="Europe/Paris")
    assert list(map(str, numbers.estimates.index)) == list(map(str, times))
    assert words.estimates[1:].tolist() == ["a", "b", "b"]
    assert (
        repr(words)
        == "ErrorTrace: mismatch 0.666667, incorrect age 0.666667, 3 of 4 samples"
    )


def test_a_data_array_lends_its_coordinate():
    trace = replay_error(xr.DataArray([0, 0, 1], {"step": [7, 8, 9]}), WORDS)
    assert trace.estimates.index.tolist() == [7, 8, 9]


def test_the_plot_draws_the_samples_and_the_estimates():
    from matplotlib.figure import Figure

    samples = pd.Series(recording(999), pd.date_range("2021", periods=999, tz="Asia/Tokyo"))
    trace = replay_error(samples, WORDS)
    drawn, shown = trace.plot(ax=Figure().subplots()).lines
    assert_array_equal(drawn.get_ydata(), samples[:300])
    assert_array_equal(shown.get_ydata(), trace.estimates[:300])

    ax = replay_error(["$b^$", None, "a", "a"], {"a": 1, "$b^$": 1}).plot(
        ax=Figure().subplots()
    )
    ax.figure.draw_without_rendering()
    assert [name.get_text() for name in ax.get_yticklabels()] == ["$b^$", "a"]
    assert_array_equal(ax.lines[1].get_ydata(), [math.nan, 0, 0, 1])


@pytest.mark.parametrize(
    "code", [stepper_code(period=1, rate=2), {0: "0", 1: "1"}], ids=str
)
def test_the_plot_shades_a_long_gap_and_no_short_one(code):
    from matplotlib.figure import Figure

    samples = np.arange(200.0) % 2
    samples[[20, 21, *range(50, 120)]] = np.nan
    ax = replay_error(samples, code).plot(ax=Figure().subplots())
    [shaded] = ax.patches
    corners = shaded.get_patch_transform().transform(shaded.get_path().vertices)
    # The third word with no reading is due at 53, and the next reading arrives at 121.
    assert (corners[:, 0].min(), corners[:, 0].max()) == (53, 121)
    assert "stale" in [text.get_text() for text in ax.get_legend().texts]


def side_code():
    table = np.array([[8, 1], [4, 1], [2, 2], [1, 4], [1, 8]])
    pairs = [(x, y) for x in WORDS for y in "uv"]
    joint = dit.Distribution(pairs, table.ravel() / table.sum(), rv_names=["X", "Y"])
    return aoi_dit.optimal_age_code(joint, crvs=["Y"])


@pytest.mark.parametrize("rate", RATES, ids=str)
def test_side_information_picks_each_codebook(rate):
    code = side_code()
    samples = recording(300)
    given = np.random.default_rng(0).choice(["u", "v"], 300)
    history = digit_by_digit(
        list(zip(samples, given, strict=True)),
        lambda pair: ("h" + code.encode(pair[:1], pair[1:])).ljust(3, "."),
        rate,
        0.2,
    )
    link = {"rate": rate, "overhead": 1, "min_interval": 3, "loss": 0.2, "seed": 0}
    for form in (given, "".join(given), iter(given), pd.DataFrame({"Y": given})):
        trace = replay_age(pd.Series(samples), code, given=form, **link)
        assert trace.ages.tolist() == ages_of(history)


@pytest.mark.parametrize(
    ("samples", "given", "words"),
    [
        ([0, 1], None, "needs replay_age, with given"),
        ([0, 1], "u", "2 values, but given has 1"),
        ([0, 1], "uw", "'w' at position 1 has no codebook"),
        ([0, 5], "uv", "5 at position 1 has no codeword"),
        (pd.Series([0, 1]), pd.Series(["u", "v"], [1, 0]), "different indexes"),
    ],
)
def test_faulty_side_information(samples, given, words):
    with pytest.raises(AoIError, match=words):
        replay_age(samples, side_code(), given=given)
    with pytest.raises(AoIError, match="given is for a ConditionalCode"):
        replay_age(samples, WORDS, given="uv")
