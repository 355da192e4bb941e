"""The frames of a fitted code, at every length of word, around a plain DPCM."""

import json
import math

import numpy as np
import pytest

from tests.codes.predictors import load, random_fields

LENGTHS = range(1, 7)
HOLD = [2**14, *[0] * 10, 2**14]


def dpcm(length, period=1, lag=1, leap=0):
    """Return a code for readings from 0 to 1. Those beyond -1.5 and 2.5 are far."""
    half = 2 ** (length - 1)
    fields = {
        "period": period,
        "lag": lag,
        "centre": 0.5,
        "exponent": -16,
        "levels": [(2 * k + 1) * 2**11 // half for k in range(-half, half)],
        "growth": [0] * half,
        "sign_growth": [0] * 3,
        "run_growth": 0,
        "first_scale": 0,
        "baseline_gain": 0,
        "prediction": [16000, *[0] * 11],
        "fill": HOLD,
        "forecasts": [HOLD] * min(period, 2),
        "limits": [-(2**29), 2**29],
        "bounds": [-(2**17), 2**17],
        "leap": leap,
    }
    return load(random_fields(0, version=2) | fields)


def deadline(length):
    return 8 if length >= 4 else 40


def usual(count):
    return 0.5 + 0.3 * np.sin(np.arange(count) / 40)


def run(code, readings, lost=None):
    """Return the receiver's first estimate, and its age, after each word."""
    sender, receiver = code.sender(), code.receiver()
    rows = []
    for count, reading in enumerate(readings):
        word = sender.send(reading)
        heard = None if lost is not None and lost[count] else word
        rows.append((receiver.receive(heard)[0], receiver.age))
    return np.array(rows).T


@pytest.mark.parametrize("length", LENGTHS)
def test_a_great_step_is_shown_in_time_stays_and_ends_with_the_signal(length):
    rng = np.random.default_rng(length)
    late = deadline(length) - 1
    for size in [10, -10, 1000, -1000, *10 ** rng.uniform(1, 3, 30)]:
        start = rng.integers(20, 60)
        stop = start + rng.integers(100, 150)
        readings = usual(260)
        readings[start:stop] += size
        shown, _ = run(dpcm(length), readings)
        errors = np.abs(shown - readings) / abs(size)
        assert errors[start + late : stop].max() < 0.1
        assert errors[stop + late :].max() < 0.1


@pytest.mark.parametrize("length", LENGTHS)
def test_a_far_reading_is_soon_known_to_a_part_in_a_thousand(length):
    for far in (-2.0, 2.6, 77.7, -16000.0):
        shown, _ = run(dpcm(length), [far] * 50)
        assert shown[-1] - 0.5 == pytest.approx(far - 0.5, rel=1e-3)


@pytest.mark.parametrize("burst", [1, 12])
@pytest.mark.parametrize("length", LENGTHS)
def test_losses_delay_a_step_but_never_make_up_a_value(length, burst):
    for seed in range(10):
        lost = (np.random.default_rng(seed).random(1200) < 0.05).repeat(burst)[:1200]
        readings = usual(1200)
        readings[50:900] += 100
        shown, _ = run(dpcm(length), readings, lost)
        is_new = np.abs(shown - 100.5) < 10
        assert (is_new | (np.abs(shown - 0.5) < 2)).all()
        assert is_new[is_new.argmax() : 900].all()
        assert is_new[800]
        assert not is_new[1000:].any()


@pytest.mark.parametrize("length", LENGTHS)
def test_a_burst_in_place_of_a_marker_does_not_turn_words_into_a_payload(length):
    for stop in range(100, 145):
        readings = np.random.default_rng(stop).normal(0.5, 0.005, 260)
        readings[:stop] += 100
        lost = (np.arange(260) >= stop) & (np.arange(260) < stop + 12 // length)
        shown, ages = run(dpcm(length), readings, lost)
        is_old = np.abs(shown - 100.5) < 10
        assert (is_old | (np.abs(shown - 0.5) < 2))[stop:].all()
        assert ages[-1] == 1


@pytest.mark.parametrize("length", LENGTHS)
def test_ordinary_readings_and_lone_wild_ones_start_no_frame(length):
    # Noise as large as the levels makes every run of words, and so would make the marker.
    readings = 0.5 + np.random.default_rng(0).uniform(-0.03, 0.03, 20_000)
    readings[::50] = 1e9
    readings[25::50] = np.nan
    _, ages = run(dpcm(length), readings)
    assert (ages == 1).all()


@pytest.mark.parametrize(("period", "lag"), [(1, 1), (3, 0)])
@pytest.mark.parametrize("length", LENGTHS)
def test_the_age_shows_a_dead_sensor_and_its_return(length, period, lag):
    readings = usual(400)
    readings[100:300] = np.nan
    shown, ages = run(dpcm(length, period, lag), readings)
    truth = lag + period * np.arange(1, 201)
    late = deadline(length) - 1
    assert (ages[:100] == lag).all()
    assert (ages[100:300] <= truth).all()
    assert (ages[100 + late : 300] == truth[late:]).all()
    assert np.ptp(shown[100 + late : 300]) == 0  # No plausible cycle.
    assert (ages[300 + late :] == lag).all()


@pytest.mark.parametrize("length", LENGTHS)
def test_losses_do_not_make_a_dead_sensor_seem_alive_again(length):
    readings = np.r_[usual(50), np.full(1000, np.nan)]
    _, ages = run(dpcm(length), readings, np.random.default_rng(0).random(1050) < 0.1)
    assert (np.diff(ages[500:]) == 1).all()


@pytest.mark.parametrize("length", LENGTHS)
def test_the_age_of_a_far_reading_is_that_of_its_frame(length):
    readings = 10 * 1.2 ** (np.arange(200) % 39)  # Each differs from those near it.
    shown, ages = run(dpcm(length), readings)
    times = np.arange(50, 200)
    sources = readings[times + 1 - ages[times].astype(int)]
    assert shown[times] == pytest.approx(sources, rel=0.08)


@pytest.mark.parametrize("length", LENGTHS)
def test_a_receiver_that_starts_late_learns_of_a_step(length):
    code = dpcm(length)
    sender = code.sender()
    words = [sender.send(50.0) for _ in range(200)]
    for first in range(50, 100):
        receiver = code.receiver()
        shown = [receiver.receive(word)[0] for word in words[first:]]
        assert shown[-1] == pytest.approx(50, rel=0.01)


def test_a_reading_out_of_bounds_is_left_to_a_predictor_that_keeps_up():
    code = dpcm(4, leap=2**14)
    fields = json.loads(code.to_json()) | {"prediction": HOLD, "checksum": None}
    readings = np.r_[np.linspace(0.5, 6, 600), [7] * 20]
    shown, ages = run(load(fields), readings)
    assert (ages[:600] == 1).all()
    assert ages[-1] > 1
    assert shown[[599, -1]] == pytest.approx([6, 7], abs=0.01)


def test_the_age_counts_lost_words_for_a_code_with_no_guard():
    receiver = load(random_fields(0) | {"period": 1}).receiver()
    ages = [receiver.age]
    for word in (None, "1", None, None, "0"):
        receiver.receive(word)
        ages.append(receiver.age)
    assert ages == [math.inf, math.inf, 1, 2, 3, 1]
