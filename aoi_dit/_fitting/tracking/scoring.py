"""The errors of finished predictors, from their real ends."""

import math
from typing import NamedTuple

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking.signal import Signal
from aoi_dit._model.tracker import Tracker
from aoi_dit._simulation.deliveries import lost_words
from aoi_dit._simulation.tracking import run_ends

_ENOUGH_WORDS = 4096
_MOST_REPEATS = 4


class Errors(NamedTuple):
    """RMS errors in the signal's units."""

    training: float
    held_out: float
    overall: float


def replayed(tracker: Tracker, signal: Signal, split: int, loss: float) -> Errors:
    """Run the two ends through the split, so that they reach the held-out part warm.

    With few words, luck decides much. So it repeats, on other samples and other losses.
    """
    readings = signal.readings()
    period = tracker.period
    repeats = min(max(_ENOUGH_WORDS * period // len(readings), 1), _MOST_REPEATS)
    if not loss:
        repeats = min(repeats, period)
    errors = np.full((repeats, len(readings)), np.nan)
    rng = np.random.default_rng(1)  # Not the losses that the search was tuned on.
    known = np.flatnonzero(~np.isnan(readings))
    for repeat in range(repeats):
        # Start at a reading, in case the gaps fall in step with the words.
        first = known.take(known.searchsorted(repeat * period // repeats), mode="clip")
        sent = readings[first::period]
        lost = lost_words(len(sent), loss, rng)
        shown, _ = run_ends(tracker, sent.tolist(), lost.tolist())
        later = readings[first + tracker.lag :]
        errors[repeat, first + tracker.lag :] = np.array(shown[: len(later)]) - later
    errors = np.ldexp(errors, -signal.exponent)
    return Errors(rms(errors[:, :split]), rms(errors[:, split:]), rms(errors))


def rms(errors: Floats) -> float:
    known = errors[~np.isnan(errors)]
    return math.sqrt(np.mean(known**2)) if len(known) else math.inf
