"""The two ends of many candidate predictors at once, in floats.

The loop is serial in time, so NumPy runs it across candidates and stretches instead. This
follows `Predictor` but for its rounding, and serves only to rank candidates. The last three
axes of a state are for the end, the candidate and the stretch.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aoi_dit._base.types import Floats, Ints
from aoi_dit._model.predictor import (
    FEATURES,
    MAX_SCALE,
    MAX_VALUE,
    OCTAVE_BITS,
    PATIENCE,
    SIGNS,
    TAPS,
    slot_of,
)

HOLD = np.zeros(FEATURES)  # The weights that give the last rebuilt sample.
HOLD[[0, -1]] = 1
SENDER = 0
RECEIVER = -1  # On a link that loses nothing, one end stands for both.

_OCTAVES = MAX_SCALE >> OCTAVE_BITS


class Loops(NamedTuple):
    """The fields of `Predictor` that both ends use, with a row for each candidate.

    Levels are those of the positive half, growths are in octaves, and weights are plain.
    """

    levels: Floats
    growth: Floats
    sign_growth: Floats
    run_growth: Floats
    retention: Floats
    baseline_gain: Floats
    season_gain: Floats
    prediction: Floats


@dataclass
class Memory:
    """What the ends remember of the rebuilt samples."""

    history: Floats
    baseline: Floats
    profile: Floats
    period: int
    season: int
    clock: int = 0

    def copies(self, ends: int, candidates: int) -> "Memory":
        history, baseline, profile = (
            np.tile(part, (ends, candidates, 1))
            for part in (self.history, self.baseline, self.profile)
        )
        return Memory(history, baseline, profile, self.period, self.season)

    def seasonal(self, ahead: int) -> Floats:
        found: Floats = self.profile[slot_of(self.clock + ahead, self.season)]
        return found

    def features(self) -> Floats:
        features = np.empty((FEATURES, *self.baseline.shape))
        np.subtract(self.history, self.baseline, out=features[:TAPS])
        for back in range(3):
            features[TAPS + back] = self.seasonal(-back * self.period)
        features[-1] = self.baseline
        return features

    def remember(self, rebuilt: Floats, baseline_gain: Floats, season_gain: Floats) -> None:
        """Take in a word's samples. Each gain has a row for each candidate."""
        rebuilt = np.minimum(np.maximum(rebuilt, -MAX_VALUE), MAX_VALUE)  # clip is slower.
        deviation = rebuilt - self.baseline
        if self.season > 1:
            slot = self.seasonal(0)
            slot += season_gain[:, None] * (deviation - slot)
        self.baseline += baseline_gain[:, None] * deviation
        self.history[1:] = self.history[:-1]
        self.history[0] = rebuilt
        self.clock += self.period


def weighed(weights: Floats, features: Floats) -> Floats:
    """Apply each candidate's weights to its features."""
    sums: Floats = np.einsum("cf,f...cs->...cs", weights, features)
    return sums


def unbiased(fill: Floats) -> Floats:
    """Return weights for lost words that keep the whole baseline, or each would leak."""
    return np.append(fill[:-1], 1)


class Quantiser:
    """The step of each end, and the levels that it scales."""

    def __init__(self, loops: Loops, shape: tuple[int, ...]) -> None:
        candidates, self._sizes = loops.levels.shape
        self._loops = loops
        self._first_cells = self._sizes * np.arange(candidates)[:, None]
        self._between = (loops.levels[:, 1:] + loops.levels[:, :-1]).T[..., None] / 2
        self._patience = np.where(loops.run_growth, PATIENCE, np.inf)[:, None]
        self._scale = np.zeros(shape)
        self._run = np.zeros(shape)
        self._signs = np.zeros((SIGNS, *shape))

    def code(self, surprise: Floats, missed: Ints) -> Floats:
        """Return the surprise as each end rebuilds it. Some stretches miss this word."""
        if (is_gap := np.isnan(surprise)).any():
            marking_time = -1e-9 * self._signs[0, SENDER]
            surprise = np.where(is_gap, marking_time, surprise)
        sign = np.empty_like(self._scale)
        sign[:] = np.copysign(1, surprise)
        sign[RECEIVER, :, missed] = 0

        agreement = sign * weighed(self._loops.sign_growth, self._signs)
        scale = np.maximum(self._scale + agreement, 0)
        step = np.exp2(np.minimum(scale, _OCTAVES))
        size = (np.abs(surprise) / step[SENDER] > self._between).sum(axis=0)
        cell = self._first_cells + size  # Its place in a flat table of all candidates.
        self._adapt(scale, sign, size == self._sizes - 1, self._loops.growth.take(cell))
        rebuilt: Floats = sign * step * self._loops.levels.take(cell)
        return rebuilt

    def _adapt(self, scale: Floats, sign: Floats, is_outer: Floats, growth: Floats) -> None:
        is_heard = sign != 0
        keeps_sign = sign * self._signs[0] >= 0
        self._run = (self._run + 1) * (is_heard & keeps_sign & is_outer)
        chasing = np.maximum(scale, self._scale) + self._loops.run_growth[:, None]
        usual = np.maximum(scale + is_heard * growth, 0) * self._loops.retention[:, None]
        self._scale = np.where(self._run >= self._patience, chasing, usual)
        self._signs[1:] = self._signs[:-1]
        self._signs[0] = sign


def parted(loops: Loops, difference: Memory, words: int) -> Floats:
    """Return the features of a difference between the ends, by word, as it dies away.

    Both ends add the same level, so their difference evolves by the prediction alone.
    """
    memory = difference.copies(1, len(loops.prediction))
    found = []
    for _ in range(words):
        found.append(memory.features())
        apart = weighed(loops.prediction, found[-1])
        memory.remember(apart, loops.baseline_gain, loops.season_gain)
    return np.array(found)[:, :, 0, :, 0]
