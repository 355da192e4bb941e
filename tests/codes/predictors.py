"""Saved predictors that no fit would give, to reach every corner of the arithmetic."""

import json

import numpy as np

import aoi_dit

MAX_VALUE = 2**30 - 1
EXTREMES = [1.7e308, -1.7e308, 1e30, -1e30, 0.0, 5e-324, np.nan]


def random_fields(seed, version=1):
    """Return valid fields. With an odd seed, many are at the ends of their ranges."""
    rng = np.random.default_rng(seed)

    def draw(usual, most, shape=(), signed=True):
        values = rng.integers(-usual * signed, usual + 1, shape)
        ends = rng.choice([-most * signed, most], shape)
        return np.where(rng.random(shape) < 0.5 * (seed % 2), ends, values).tolist()

    words = 2 << seed // 2 % 6
    period = int(rng.choice([1, 1, 2, 3, 6, 11]))
    fields = {
        "format": "aoi_dit.TrackingCode",
        "version": version,
        "kind": "predictor",
        "rate": 6,
        "overhead": 0,
        "loss": 0,
        "period": period,
        "centre": rng.normal(),
        "exponent": int(rng.choice([-900, 900, -12])) if seed % 2 else -12,
        "levels": sorted(draw(4000, MAX_VALUE, words)),
        "growth": draw(600, 2**15 - 1, words // 2),
        "sign_growth": draw(300, 2**15 - 1, 3),
        "run_growth": draw(900, 2**15 - 1, signed=False) * (seed % 5 > 0),
        "retention": draw(2**14, 2**14, signed=False),
        "first_scale": draw(2**17, 23 * 2**16, signed=False),
        "baseline_gain": draw(2000, 2**14, signed=False),
        "season": int(rng.choice([1, 2, 24, 64, 65, 1440, 2**24])),
        "season_gain": draw(4000, 2**14, signed=False),
        "prediction": draw(3000, 2**20, 12) if seed % 7 else [0] * 12,
        "forecasts": draw(3000, 2**20, (rng.integers(min(period, 2), 5), 12)),
        "limits": sorted(draw(2000, MAX_VALUE, 2)),
        "reach": draw(9000, MAX_VALUE, signed=False),
        "slack": draw(1000, MAX_VALUE, signed=False),
    }
    if version > 1:
        fields["lag"] = int(rng.choice([0, 1, period, 40, 2**24]))
        fields["fill"] = draw(3000, 2**20, 12)
        fields["bounds"] = [-draw(6000, MAX_VALUE, signed=False), 5000]
        fields["leap"] = draw(9000, MAX_VALUE, signed=False) * (seed % 3 > 0)
    return fields


def load(fields):
    return aoi_dit.TrackingCode.from_json(json.dumps(fields))


def rough_readings(seed=0):
    """Return a wandering signal with gaps, then extremes and steps of every size."""
    rng = np.random.default_rng(seed)
    usual = np.sin(np.arange(400) / 9) + rng.normal(size=400) / 5
    usual[rng.random(400) < 0.05] = np.nan
    sizes = rng.choice([-1, 1, np.nan], 40) * 10 ** rng.uniform(-2, 6, 40)
    steps = sizes.repeat(rng.integers(1, 50, 40))
    extremes = np.r_[rng.choice(EXTREMES, 60), np.repeat(EXTREMES, 80)]
    return np.r_[usual, extremes, steps, usual].tolist()


def run_ends(sender, receiver, readings, lost):
    """Return the words, and the estimates after each."""
    words = [sender.send(reading) for reading in readings]
    heard = [None if is_lost else word for word, is_lost in zip(words, lost, strict=True)]
    return words, [receiver.receive(word) for word in heard]
