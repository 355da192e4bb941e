"""What the manual promises of every fitted tracking code, on what its recording lacked."""

import json
import warnings
from functools import cache

import numpy as np
import pytest
from scipy.signal import lfilter

from aoi_dit import AoIWarning, fit_tracking_code, replay_error
from aoi_dit._fitting.tracking import tryout
from aoi_dit._fitting.tracking.signal import signal_of
from aoi_dit._fitting.tracking.trial import Trial
from aoi_dit._model.guard import frame_words
from aoi_dit._model.link import Link
from tests.codes.predictors import load
from tests.fitting.test_tracking import LATER, LINKS, TRAINING, errors, fitted, rms, weather
from tests.trackers import restarted, shown_errors


@pytest.mark.parametrize("link", LINKS, ids=str)
class TestOnEachLink:
    @pytest.mark.parametrize("ranges", [10, -1000])
    def test_a_step_is_shown_and_ends_with_the_signal(self, link, ranges):
        code = fitted(**link)
        size = ranges * np.ptp(TRAINING)
        words = 8 if len(code.sender().send(0)) >= 4 else 40
        readings = weather(400 * code.period, 1)
        readings[100 * code.period : 250 * code.period] += size
        by_word = errors(readings, code, loss=0).reshape(400, -1) / size
        assert np.abs(by_word[100 + words : 250]).max() < 0.1
        assert np.abs(by_word[250 + words :]).max() < 0.1

    @pytest.mark.parametrize("sign", [1, -1])
    def test_a_trend_goes_a_whole_range_beyond_and_comes_back(self, link, sign):
        code = fitted(**link)
        times = np.arange(5000 * code.period) / code.period
        drift = np.interp(times, [0, 1000, 2000, 3000], [0, 1, 1, 0]) * np.ptp(TRAINING)
        found = errors(weather(len(times), 3) + sign * drift, code)
        usual = rms(errors(LATER, code))
        assert rms(found[(times > 1000) & (times < 2000)]) < 3 * usual
        assert rms(found[times > 3500]) < 1.4 * usual

    @pytest.mark.parametrize("upset", ["sender", "receiver", "twice"])
    def test_it_recovers_from_a_restart_in_500_words(self, link, upset):
        code = fitted(**link)
        readings = weather(1300 * code.period, 2)
        late = slice(1003 * code.period, None)
        usual = restarted(code, readings, None, 503)[late]
        assert rms(restarted(code, readings, upset, 503)[late]) < 1.4 * rms(usual)

    def test_the_estimate_does_not_run_away_while_the_link_is_down(self, link):
        code = fitted(**link)
        lost = np.arange(3000) > 200
        found = shown_errors(code, weather(3000 * code.period, 2), lost)
        assert np.abs(found).max() < 2 * np.ptp(TRAINING)

    def test_one_wild_reading_costs_only_a_few_words(self, link):
        code = fitted(**link)
        readings = weather(300 * code.period, 2)
        usual = rms(errors(readings, code))
        readings[200 * code.period] = -9999
        assert rms(errors(readings, code)[208 * code.period :]) < 1.4 * usual


@pytest.mark.parametrize("loss", [0.7, 0.9])
def test_with_most_words_lost_it_still_beats_a_constant(loss):
    readings = np.sin(np.arange(2000) / 20) + np.random.default_rng(0).normal(0, 0.05, 2000)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "This code may not follow")
        code = fit_tracking_code(readings, loss=loss)
    assert rms(errors(readings, code)) < readings.std()


def test_the_worst_restart_covers_a_tone_that_a_repeat_turns_over():
    signal = signal_of(np.cos(np.arange(240) * np.pi))
    features = Trial(signal, period=1, season=1, link=Link()).restart.features()
    swings = np.ldexp(features[:8].ravel(), signal.exponent)
    assert np.abs(swings) == pytest.approx([2] * 8)


def test_a_sag_in_the_mains_is_not_hidden():
    volts = (
        230 + np.sin(np.arange(2000) / 100) + np.random.default_rng(0).normal(0, 0.05, 2000)
    )
    code = fit_tracking_code(volts, rate=4, loss=0.1)
    volts[1000:1010] -= 46
    shown = replay_error(volts, code, loss=0).estimates
    assert shown[1000:1012].min() == pytest.approx(volts[1005], abs=4.6)
    assert shown[1030:] == pytest.approx(volts[1030:], abs=1)


@cache
def trending(name):
    rng = np.random.default_rng(7)
    if name == "counter":
        return np.cumsum(rng.gamma(4, 2.5, 3000))
    turning = 0.2 + lfilter([0.01], [1, -0.9], rng.normal(size=3000))
    return -np.unwrap(np.cumsum(turning) % (2 * np.pi))


@pytest.mark.parametrize(("name", "rate"), [("counter", 4), ("counter", 1), ("angle", 4)])
def test_a_trending_signal_is_followed_with_losses(name, rate):
    readings = trending(name)
    code = fit_tracking_code(readings[:1000], rate=rate, loss=0.05)
    found = errors(readings, code)
    # The ends start at the recording's mean, which is half a range from its first reading.
    assert rms(found[1000:2000]) < 3 * rms(found[500:1000])
    # Further out, frames send the value. With these losses two frames' time is ample.
    frame = 2 * frame_words(len(code.sender().send(0))) * code.period
    assert rms(found[2300:]) < rms(readings[frame:] - readings[:-frame])


def test_with_no_loss_the_predictor_keeps_a_counter_for_as_long_as_that_pays():
    readings = trending("counter")
    code = fit_tracking_code(readings[:500], rate=4)
    eager = load(json.loads(code.to_json()) | {"leap": 0, "checksum": None})
    beyond = slice(1100, None)
    assert rms(errors(readings, code)[beyond]) < rms(errors(readings, eager)[beyond])


@pytest.mark.parametrize(
    "rows",
    [slice(400, 403), slice(7, None, 80), slice(3, None, 20), slice(500, 600)],
    ids=str,
)
def test_sentinels_hardly_spoil_the_fit_and_are_named(rows):
    spoilt = TRAINING.copy()
    spoilt[rows] = -9999
    with pytest.warns(AoIWarning, match=f"position {rows.start}: -9999. They are far"):
        code = fit_tracking_code(spoilt)
    assert rms(errors(LATER, code)) < 1.2 * rms(errors(LATER, fitted(rate=1)))


def test_sentinels_of_several_sizes_are_all_found():
    spoilt = TRAINING.copy()
    spoilt[[5, 6, 7, 100, 200, 300]] = [-99.9, -99.9, -99.9, 999, 1e300, -1e300]
    with pytest.warns(AoIWarning, match=r"out 6 of .*: -99.9, -1e\+300, 999, others"):
        signal = signal_of(spoilt)
    assert np.flatnonzero(np.isnan(signal.values)).tolist() == [5, 6, 7, 100, 200, 300]


@pytest.mark.parametrize(
    "readings",
    [
        np.random.default_rng(0).random(1000) < 0.02,
        np.random.default_rng(0).poisson(0.1, 1000),
        np.random.default_rng(0).exponential(size=1000).round(1)
        * (np.arange(1000) % 15 == 0),
        np.tile([0, 0.1, 100], 300),
        np.tile([0, 0.1, 0, 0.1, 0.1, 0, 0, 100], 100) + np.linspace(0, 50, 800),
    ],
    ids=["an alarm", "counts", "rain", "two levels", "pulses"],
)
def test_ordinary_peaks_are_no_sentinels(readings):
    assert not np.isnan(signal_of(readings.astype(float)).values).any()


def test_gaps_in_step_with_the_words_spoil_no_score_and_bring_a_warning():
    readings = np.sin(np.arange(1000) / 30)
    readings[::2] = np.nan
    code = fit_tracking_code(readings, rate=0.5)
    assert code.period % 2 == 0
    with pytest.warns(AoIWarning, match="100% are missing, against 50% of all"):
        replay_error(readings, code)
    [score] = code.scores.held_out_rms[code.scores.chosen]
    # The score is for the last third, by when the ends have left their start behind.
    assert score == pytest.approx(rms(errors(readings[1:], code)[666:]), rel=0.5)


def test_a_promise_that_cannot_be_kept_brings_a_warning(monkeypatch):
    monkeypatch.setattr(tryout, "_TREND", 0.5)  # Less error far away than within the range.
    with pytest.warns(AoIWarning, match="may not follow a trend"):
        fit_tracking_code(TRAINING[:100], overhead=3)
