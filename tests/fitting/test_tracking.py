"""fit_tracking_code, as its users meet it."""

import json
import sys
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

import aoi_dit
from aoi_dit import AoIError, fit_tracking_code, replay_error
from aoi_dit._base import progress
from aoi_dit._fitting.tracking import families, fitter, rounding, scoring
from aoi_dit._fitting.tracking.loops import HOLD
from aoi_dit._fitting.tracking.search import Search
from aoi_dit._fitting.tracking.signal import signal_of
from aoi_dit._fitting.tracking.trial import Shape, Trial
from aoi_dit._model.link import Link
from aoi_dit._model.predictor import State
from tests.benchmarks import rivals
from tests.trackers import shown_errors

CLASSICAL = ["PCM", "DPCM", "adaptive DPCM"]


def weather(count, seed):
    """Return a daily cycle on a wandering level. Its standard deviation is about 3."""
    noise = np.random.default_rng(seed).normal(size=count)
    return (
        15 + 3 * np.sin(np.arange(count) * np.pi / 12) + lfilter([0.5], [1, -0.97], noise)
    )


TRAINING = weather(1000, 0)
LATER = weather(3000, 1)
LINKS = [{"rate": 1}, {"rate": 4}, {"loss": 0.05}, {"rate": 2, "overhead": 8}]


@cache
def fitted(**link):
    return fit_tracking_code(TRAINING, **link)


def errors(samples, code, **link):
    return np.asarray(replay_error(samples, code, seed=0, **link).estimates) - samples


def rms(values):
    return np.sqrt(np.nanmean(values**2))


@pytest.mark.parametrize("link", LINKS, ids=str)
class TestOnEachLink:
    def test_it_beats_the_tuned_classical_methods_on_later_samples(self, link):
        rival = rivals.best_classical(TRAINING, LATER, **link)
        assert rms(errors(LATER, fitted(**link))) < 0.9 * rival

    def test_its_classical_rows_are_about_as_good_as_independent_ones(self, link):
        rival = rivals.best_classical(TRAINING[:666], TRAINING[:666], **link)
        assert fitted(**link).scores.training_rms[CLASSICAL].min() == approx(
            rival, rel=0.12
        )

    def test_the_held_out_score_foretells_the_error(self, link):
        scores = fitted(**link).scores
        assert list(scores.index) == [*CLASSICAL, "predictor"]
        assert list(scores.chosen) == [False, False, False, True]
        later = rms(errors(LATER, fitted(**link)))
        assert scores.held_out_rms["predictor"] == approx(later, rel=0.25)

    def test_a_word_and_its_header_fit_the_link(self, link):
        code = fitted(**link)
        assert len(code.sender().send(15)) + code.overhead <= code.rate * code.period
        assert aoi_dit.TrackingCode.from_json(code.to_json()) == code

    @pytest.mark.parametrize(
        ("length", "value"), [(1, 1e300), (40, -9999), (300, 17), (300, np.nan)]
    )
    def test_it_recovers_from_outliers_a_flat_stretch_and_a_gap(self, link, length, value):
        code = fitted(**link)
        usual = weather(1600 * code.period, 2)
        upset = usual.copy()
        upset[100 * code.period : (100 + length) * code.period] = value
        late = slice((600 + length) * code.period, None)
        assert rms(errors(upset, code)[late]) < 1.2 * rms(errors(usual, code)[late])

    def test_it_does_not_hunt_on_a_flat_stretch(self, link):
        code = fitted(**link)
        flat = np.r_[LATER[:500], np.full(1000 * code.period, 17)]
        # A constant is easier to follow than any signal that moves.
        assert rms(errors(flat, code)[-300:]) < rms(errors(LATER, code))


@pytest.mark.parametrize("link", [{"loss": 0.05}, {"rate": 1}], ids=str)
def test_the_ends_agree_again_after_lost_words(link):
    code = fitted(**link)
    sender, whole, lossy = code.sender(), code.receiver(), code.receiver()
    apart = []
    for count, reading in enumerate(LATER[:: code.period]):
        word = sender.send(reading)
        heard = None if 200 <= count < 210 else word
        apart.append(abs(whole.receive(word)[0] - lossy.receive(heard)[0]))
    assert max(apart[-100:]) < (0.01 if code.loss else 0.3) * max(apart)


def test_a_prediction_that_would_drive_the_ends_apart_is_damped():
    # The sender's words correct its own errors, so with no loss this looks harmless.
    trial = Trial(signal_of(TRAINING), period=1, season=1, link=Link())
    search = Search(families.predictive(1, 0, 0), Shape(1, 1), trial, HOLD)
    loop = search.loop
    loop.prediction[0, 0] = 1.1  # The weight of the last sample.
    found = SimpleNamespace(trial=trial, loop=loop, holds=False, best=search.best)
    predictor = rounding.predictor_of(found)

    sender = predictor.start()
    receiver = predictor.advance(sender, None)
    sender = predictor.advance(sender, 1)
    apart = []
    for reading in LATER[:2000]:
        word, sender = predictor.send(sender, reading)
        receiver = predictor.advance(receiver, word)
        apart.append(abs(State.of(sender).history[0] - State.of(receiver).history[0]))
    assert max(apart[-100:]) < 0.5 * max(apart[:100])


def test_a_fill_that_would_run_away_while_the_link_is_down_is_damped():
    trial = Trial(signal_of(TRAINING), period=1, season=1, link=Link())
    search = Search(families.predictive(1, 0, 0), Shape(1, 1), trial, HOLD * 1.2)
    code = aoi_dit.TrackingCode(_tracker=rounding.predictor_of(search))
    found = shown_errors(code, LATER, lost=np.arange(len(LATER)) > 100)
    assert np.abs(found).max() < 2 * np.ptp(TRAINING)


def test_no_method_is_tuned_on_the_held_out_third():
    # Backwards, that third has the same mean and spread, so the unit stays the same.
    readings = TRAINING[:300]
    changed = np.r_[readings[:200], readings[200:][::-1]]
    before, after = (fit_tracking_code(each).scores for each in (readings, changed))
    assert list(after.training_rms) == approx(list(before.training_rms))
    assert (after.held_out_rms != before.held_out_rms).all()


def test_a_code_fitted_for_losses_does_better_under_them():
    assert rms(errors(LATER, fitted(loss=0.05))) < rms(
        errors(LATER, fitted(rate=1), loss=0.05)
    )


def test_it_finds_the_season():
    assert json.loads(fitted(rate=1).to_json())["season"] == 24


def test_a_time_index_with_holes_gives_the_code_of_the_same_gaps():
    gappy = pd.Series(weather(200, 0), pd.date_range("2020", periods=200, freq="h"))
    gappy.iloc[[*range(50, 70), *range(3, 190, 11)]] = np.nan
    code = fit_tracking_code(gappy.to_list())
    assert fit_tracking_code(gappy.dropna()) == code
    assert rms(errors(LATER, code)) < 1.3


@pytest.mark.parametrize("value", [0, 21.5])
def test_a_constant_is_held_and_a_later_move_is_followed(value):
    code = fit_tracking_code([value] * 100)
    found = errors(np.repeat([value, value + 5.0], 300), code)
    assert np.nanmax(np.abs(found[:300])) < 1e-3
    assert rms(found[500:]) < 0.5


def test_a_ramp_is_followed_a_whole_range_past_its_end():
    code = fit_tracking_code(np.arange(1000), loss=0.05)
    found = errors(np.arange(2000.0), code)
    assert rms(found[1000:]) < 3 * rms(found[500:1000])


@pytest.mark.parametrize(("unit", "offset"), [(1e-200, 0), (1e200, 0), (1, 1e12)])
def test_the_unit_and_the_offset_hardly_matter(unit, offset):
    code = fit_tracking_code(TRAINING[:150] * unit + offset)
    assert rms(errors(LATER * unit + offset, code) / unit) < 1.2


def test_estimates_keep_to_a_natural_floor_until_the_signal_leaves_it():
    code = fit_tracking_code(np.maximum(TRAINING[:400] - 15, 0))
    sunlight = np.maximum(LATER - 15, 0)
    assert np.nanmin(errors(sunlight, code) + sunlight) == approx(0, abs=1e-3)
    assert rms(errors(sunlight - 10, code)[1000:]) < 2


@pytest.mark.parametrize(
    ("error", "strain", "chosen"),
    [(0.9, 1, "DPCM"), (0.99, 1, "predictor"), (0.5, 1.1, "predictor")],
)
def test_a_classical_method_needs_a_lead_and_must_keep_the_promises(error, strain, chosen):
    trial = SimpleNamespace(signal=signal_of(TRAINING))
    search = SimpleNamespace(trial=trial, try_best=lambda: SimpleNamespace(strain=[strain]))
    held_out = {"PCM": 0, "DPCM": error, "adaptive DPCM": 2, "predictor": 1}
    scores = {name: scoring.Errors(0, each, 0) for name, each in held_out.items()}
    assert fitter._choose({"DPCM": search}, scores) == chosen


def test_pcm_has_the_lloyd_max_levels_for_a_gaussian():
    pcm = rounding.pcm(
        signal_of(np.random.default_rng(0).normal(size=10**5)), Shape(1, 2), 1
    )
    levels = pcm.centre + np.ldexp(pcm.levels, pcm.exponent)
    assert levels == approx([-1.510, -0.4528, 0.4528, 1.510], abs=0.02)


@pytest.mark.parametrize("shape", [Shape(1, 1), Shape(5, 3)])
def test_the_search_runs_the_same_loop_as_the_real_ends(shape):
    """Rounding parts the two in the end, so compare only the first words."""
    readings = weather(400, 4)
    readings[10 * shape.period] = np.nan
    signal = signal_of(readings)
    trial = Trial(signal, shape.period, 24, Link())
    trial.lost[:, [5, 12]] = True
    family = families.predictive(2 ** (shape.word_length - 1), 0, 0)
    search = Search(family, shape, trial, HOLD * 0.9 + 0.02)
    predictor = rounding._rounded(trial, search.loop)
    seen = trial.run(search.loop, HOLD, [0]).features[0, :, 0].T

    first = round(signal.values[0])
    sender = receiver = (0, first, 0, 0, 0, 0, 0, *[first] * 8, *[0] * 24)
    for count, reading in enumerate(readings[:: shape.period][:30]):
        features = predictor._features(State.of(receiver), 0)
        assert features == approx(seen[count], abs=0.02 * signal.spread)
        word, sender = predictor.send(sender, reading)
        receiver = predictor.advance(receiver, None if trial.lost[0, count] else word)


def test_a_long_fit_shows_a_bar_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    fit_tracking_code(TRAINING[:100], overhead=4)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    fit_tracking_code(TRAINING[:100], overhead=4)
    assert "Fitting:" in capsys.readouterr().err


@pytest.mark.parametrize(("lag", "rate"), [(0, 4), (0, 0.5), (7, 2)])
def test_the_replay_and_the_score_use_the_lag(lag, rate):
    code = fitted(rate=rate, lag=lag)
    by_hand = shown_errors(code, LATER, lost=np.zeros(len(LATER)))
    found = errors(LATER, code)
    assert code.lag == lag
    assert np.isnan(found[:lag]).all()
    assert found[lag:].tolist() == by_hand.tolist()
    assert code.scores.held_out_rms["predictor"] == approx(rms(found), rel=0.25)
    assert rms(found) < rivals.best_classical(TRAINING, LATER, rate=rate, lag=lag)
    assert f"lag={lag}" in repr(aoi_dit.TrackingCode.from_json(code.to_json()))


def test_with_no_lag_only_the_rounding_is_left():
    # What is new in each sample has the deviation 0.5, which no forecast can remove.
    assert rms(errors(LATER, fitted(rate=4))) > 0.5
    # Lloyd and Max's four digits would leave a tenth of that, if the step were known.
    assert rms(errors(LATER, fitted(rate=4, lag=0))[50:]) < 0.1


def test_a_slow_link_has_a_long_period():
    code = fit_tracking_code(np.sin(np.arange(2000) / 300), rate=1 / 30)
    assert code.period % 30 == 0
    assert len(code.receiver().receive(None)) == code.period


@pytest.mark.parametrize(
    ("samples", "link", "message"),
    [
        (TRAINING[:99], {}, "99 readings, and needs 100. Record for longer"),
        ([1.0, None] * 99, {}, "99 readings"),
        (TRAINING, {"overhead": 64}, "65 samples for a word"),
        (TRAINING, {"rate": 1e-320}, "too short"),
        (TRAINING, {"overhead": 10**6}, "too short"),
        (TRAINING * 1e300, {}, "another unit"),
        ([*TRAINING, np.inf], {}, "NaN"),
        (["sun", "rain"] * 100, {}, "not a real number"),
        (TRAINING, {"loss": 1}, "loss"),
        (TRAINING, {"rate": 0}, "rate"),
        (TRAINING, {"lag": -1}, "lag must be a whole number"),
        (TRAINING, {"lag": 0.5}, "lag must be a whole number"),
        (TRAINING, {"lag": 990}, "only 10 after a lag of 990"),
    ],
)
def test_what_cannot_be_fitted_is_refused(samples, link, message):
    with pytest.raises(AoIError, match=message):
        fit_tracking_code(samples, **link)
