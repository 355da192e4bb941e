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
from aoi_dit._fitting.tracking import families, rounding, scoring
from aoi_dit._fitting.tracking.search import Search
from aoi_dit._fitting.tracking.signal import signal_of
from aoi_dit._fitting.tracking.trial import HOLD, Shape, Trial
from aoi_dit._model.predictor import State
from tests.benchmarks import rivals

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
        usual = weather(3000 * code.period, 2)
        upset = usual.copy()
        upset[100 * code.period : (100 + length) * code.period] = value
        late = slice(2000 * code.period, None)
        assert rms(errors(upset, code)[late]) < 1.2 * rms(errors(usual, code)[late])

    def test_it_does_not_hunt_on_a_flat_stretch(self, link):
        code = fitted(**link)
        flat = np.r_[LATER[:500], np.full(1000 * code.period, 17)]
        assert rms(errors(flat, code)[-300:]) < rms(errors(LATER, code))

    def test_it_follows_a_trend_out_of_the_range_and_back(self, link):
        code = fitted(**link)
        drift = np.interp(np.arange(6000), [0, 2000, 3000, 4000], [0, 30, 30, 0])
        found = errors(weather(6000, 3) + drift, code)
        assert rms(found[2000:3000]) < 30 * (0.6 if code.loss else 0.15)
        assert rms(found[5000:]) < 1.3 * rms(errors(LATER, code))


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
    trial = Trial(signal_of(TRAINING), period=1, season=1, loss=0)
    search = Search(families.predictive(1, 0), Shape(1, 1), trial, HOLD)
    loop = search.loop
    loop.prediction[0, 0] = 1.1  # The weight of the last sample.
    found = SimpleNamespace(trial=trial, loop=loop, holds=False, best=search.best)
    predictor = rounding.predictor_of(found)

    sender = predictor.start()
    receiver = predictor.advance(sender, None)
    sender = predictor.advance(sender, 1)
    apart = []
    for reading in LATER[:2000]:
        word = predictor.word(sender, reading)
        sender = predictor.advance(sender, word)
        receiver = predictor.advance(receiver, word)
        apart.append(abs(State.of(sender).history[0] - State.of(receiver).history[0]))
    assert max(apart[-100:]) < 0.5 * max(apart[:100])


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


def test_a_wild_reading_does_not_spoil_the_fit():
    spoilt = TRAINING.copy()
    spoilt[[100, 900]] = [-9999, 1e300]
    code = fit_tracking_code(spoilt)
    assert rms(errors(LATER, code)) < 1.1 * rms(errors(LATER, fitted(rate=1)))


@pytest.mark.parametrize("value", [0, 21.5])
def test_a_constant_is_held_and_a_later_move_is_followed(value):
    code = fit_tracking_code([value] * 100)
    found = errors(np.repeat([value, value + 5.0], 300), code)
    assert np.nanmax(np.abs(found[:300])) < 1e-3
    assert rms(found[500:]) < 0.5


def test_a_ramp_is_followed_past_its_end():
    code = fit_tracking_code(np.arange(300))
    assert rms(errors(np.arange(300.0, 900), code)[200:]) < 0.05 * 600  # Of the distance.


@pytest.mark.parametrize(("unit", "offset"), [(1e-200, 0), (1e200, 0), (1, 1e12)])
def test_the_unit_and_the_offset_hardly_matter(unit, offset):
    code = fit_tracking_code(TRAINING[:150] * unit + offset)
    assert rms(errors(LATER * unit + offset, code) / unit) < 1.2


def test_estimates_keep_to_a_natural_floor_until_the_signal_leaves_it():
    code = fit_tracking_code(np.maximum(TRAINING[:400] - 15, 0))
    sunlight = np.maximum(LATER - 15, 0)
    assert np.nanmin(errors(sunlight, code) + sunlight) == approx(0, abs=1e-3)
    assert rms(errors(sunlight - 10, code)[1000:]) < 2


def test_a_classical_method_is_kept_where_it_is_best():
    code = fitted(rate=1)._tracker
    pcm = rounding.pcm(signal_of(TRAINING), Shape(1, 1))

    def choice(rival, rival_error, readings=TRAINING):
        scores = {"rival": (0, rival_error, 0), "predictor": (0, 1e6, 0)}
        scores = {name: scoring.Errors(*each) for name, each in scores.items()}
        both = {"rival": rival, "predictor": code}
        return scoring.choose(both, scores, signal_of(readings), 666)

    assert [choice(code, error) for error in (1e6, 1.01e6)] == ["rival", "predictor"]
    # PCM has a fixed range, so it needs a clear lead, on a signal that stays in range.
    assert [choice(pcm, error) for error in (0.94e6, 0.96e6)] == ["rival", "predictor"]
    assert choice(pcm, 0, np.arange(1000.0)) == "predictor"


def test_pcm_has_the_lloyd_max_levels_for_a_gaussian():
    pcm = rounding.pcm(signal_of(np.random.default_rng(0).normal(size=10**5)), Shape(1, 2))
    levels = pcm.centre + np.ldexp(pcm.levels, pcm.exponent)
    assert levels == approx([-1.510, -0.4528, 0.4528, 1.510], abs=0.02)


@pytest.mark.parametrize("shape", [Shape(1, 1), Shape(5, 3)])
def test_the_search_runs_the_same_loop_as_the_real_ends(shape):
    """Rounding parts the two in the end, so compare only the first words."""
    readings = weather(400, 4)
    readings[10 * shape.period] = np.nan
    signal = signal_of(readings)
    trial = Trial(signal, shape.period, 24, loss=0)
    trial.lost[[5, 12]] = True
    family = families.predictive(2 ** (shape.word_length - 1), 0)
    search = Search(family, shape, trial, HOLD * 0.9 + 0.02)
    predictor = rounding._rounded(trial, search.loop)
    seen = trial.run(search.loop, HOLD, [0])[0][:, :, 0, 0]

    first = round(signal.values[0])
    sender = receiver = (0, first, 0, 0, 0, 0, 0, *[first] * 8, *[0] * 24)
    for count, reading in enumerate(readings[:: shape.period][:30]):
        features = predictor._features(State.of(receiver), 0)
        assert features == approx(seen[count], abs=0.02 * signal.spread)
        word = predictor.word(sender, reading)
        sender = predictor.advance(sender, word)
        receiver = predictor.advance(receiver, None if trial.lost[count, 0] else word)


def test_a_long_fit_shows_a_bar_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    fit_tracking_code(TRAINING[:100], overhead=4)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    fit_tracking_code(TRAINING[:100], overhead=4)
    assert "Fitting:" in capsys.readouterr().err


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
    ],
)
def test_what_cannot_be_fitted_is_refused(samples, link, message):
    with pytest.raises(AoIError, match=message):
        fit_tracking_code(samples, **link)
