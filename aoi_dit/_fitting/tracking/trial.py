"""Stretches of a recording, on which candidate predictors are tried side by side.

Nothing in a recording rewards a code for coping with what the recording lacks. So after the
*plain* stretches come altered copies: some *shifted* a whole range up or down, as by a
trend, and a *shock*, with a wild burst and then a lasting step.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aoi_dit._base.types import Floats, Ints
from aoi_dit._fitting.tracking.loops import (
    HOLD,
    RECEIVER,
    SENDER,
    Loops,
    Memory,
    Quantiser,
    unbiased,
    weighed,
)
from aoi_dit._fitting.tracking.signal import Signal
from aoi_dit._model.link import Link
from aoi_dit._model.predictor import FEATURES, TAPS, slot_count, slot_of

BASELINE_GAIN = 1 / 32
SEASON_GAIN = 1 / 8
SHIFTED = slice(-5, -1)  # Two stretches up, and the same two down.
ORIGINALS = [0, -1, 0, -1]  # Their places among the plain ones.
SHOCK = -1

_STRETCH_WORDS = 256
_MOST_STRETCHES = 40
_LOSSY_STRETCHES = 16  # At least, or the search would learn which words are lost.
_WARM_WORDS = 1024
_TREND_WORDS = 1000  # A shifted stretch goes on, by a range in so many words.
_BURST = slice(8, 32)
_STEP = 3  # In standard deviations.


class Shape(NamedTuple):
    period: int
    word_length: int


class Seen(NamedTuple):
    """What each candidate's receiver knew before each word."""

    features: Floats  # By candidate, feature, stretch and word.
    seasonal: dict[int, Floats]  # The profile at each time ahead, without the second axis.

    @classmethod
    def of(cls, features: Floats, seasonal: Floats, aheads: list[int]) -> "Seen":
        """Rearrange arrays that were filled word by word."""
        by_ahead = dict(zip(aheads, seasonal.transpose(1, 2, 3, 0), strict=True))
        return cls(np.ascontiguousarray(features.transpose(2, 1, 3, 0)), by_ahead)

    def aimed_at(self, ahead: int) -> Floats:
        """Return the features for the sample so long after the one about to be coded."""
        self.features[:, TAPS] = self.seasonal[ahead]
        return self.features


class Trial:
    """Stretches spread over the recording, each with the words that the link will lose."""

    def __init__(self, signal: Signal, period: int, season: int, link: Link) -> None:
        self.signal = signal
        self.period = period
        self.season = season
        self.link = link
        self.lag = link.lag_at(period)
        self.limits = signal.limits()

        times = _word_times(signal.values, period, _LOSSY_STRETCHES if link.loss else 1)
        self.plain = slice(len(times))
        self.overlap = max(times.size * period / len(signal.values), 1)
        self.words = times.size / self.overlap  # Those that are different.
        lost = np.random.default_rng(0).random(times.shape) < link.loss
        copied = [*range(len(times)), *ORIGINALS, 0]
        self._times = times[copied]
        self.lost = lost[copied]
        self._offsets = self._alterations()
        self.samples = self.later(0)
        self.start = self._warm_memory()

    def aheads(self, count: int) -> list[int]:
        """Return up to so many times, spread over those for which an estimate is shown.

        They count from the sample about to be coded, so a short lag makes some negative.
        """
        phases = np.linspace(0, self.period - 1, min(self.period, count))
        return [round(phase) + self.lag - self.period for phase in phases]

    def later(self, ahead: int) -> Floats:
        """Return the samples so long after those that are coded, by stretch and word."""
        values = self.signal.values
        times = self._times + ahead
        is_inside = (times >= 0) & (times < len(values))
        return np.where(is_inside, values.take(times, mode="clip"), np.nan) + self._offsets

    def run(self, loops: Loops, fill: Floats, aheads: list[int]) -> Seen:
        """Run both ends. The receiver guesses a lost sample by the weights `fill`."""
        fill = unbiased(fill)
        memory = self.start.copies(2 if self.lost.any() else 1, len(loops.levels))
        quantiser = Quantiser(loops, memory.baseline.shape)
        observer = _Observer(memory, self.samples.shape[1], aheads)
        for word, (samples, lost) in enumerate(
            zip(self.samples.T, self.lost.T, strict=True)
        ):
            features = observer.note(word)
            missed = lost.nonzero()[0]
            rebuilt = weighed(loops.prediction, features)
            rebuilt += quantiser.code(samples - rebuilt[SENDER], missed)
            if len(missed):
                guesses = np.einsum("f,fcs", fill, features[:, RECEIVER][..., missed])
                rebuilt[RECEIVER][:, missed] = guesses
            memory.remember(rebuilt, loops.baseline_gain, loops.season_gain)
        return observer.seen()

    def run_exact(self, aheads: list[int]) -> Seen:
        """Return what one receiver would know, if the words gave the samples exactly."""
        memory = self.start.copies(1, 1)
        observer = _Observer(memory, self.samples.shape[1], aheads)
        for word, samples in enumerate(self.samples.T):
            held = weighed(HOLD[None], observer.note(word))
            rebuilt = np.where(np.isnan(samples), held, samples)
            memory.remember(rebuilt, np.array([BASELINE_GAIN]), np.array([SEASON_GAIN]))
        return observer.seen()

    @cached_property
    def restart(self) -> Memory:
        """The greatest difference that a restart, or a repeat, makes between the ends."""
        level = np.abs(self.start.baseline).max()  # That of a shifted stretch.
        # Stretches that all start early have learnt no profile, so add the recording's.
        profiles = [self.signal.profile(self.season), *self.start.profile[:, 0, 0].T]
        # A word that comes twice puts the receiver's season a period ahead.
        slip = slot_of(self.period, self.season)
        profiles += [profile - np.roll(profile, slip) for profile in profiles]
        fullest = max(profiles, key=lambda profile: profile @ profile)
        # The history can ring too, at twice its size if a repeat turns it over.
        words = TAPS * max(self.samples.shape[1] // TAPS, 1)
        places = np.arange(words).reshape(-1, TAPS)[:, ::-1]
        windows = self.samples[self.plain].take(places, 1, mode="clip").reshape(-1, TAPS)
        swings = np.nan_to_num(windows - windows.mean(axis=1, keepdims=True))
        swing = swings[np.square(swings).sum(axis=1).argmax()]
        return Memory(
            history=(level + 2 * swing).reshape(-1, 1, 1, 1),
            baseline=np.full((1, 1, 1), level),
            profile=fullest.reshape(-1, 1, 1, 1),
            period=self.period,
            season=self.season,
        )

    def _alterations(self) -> Floats:
        """Return what is added to the recording, by stretch and word."""
        signal = self.signal
        low, high = signal.range
        originals = signal.values[self._times[SHIFTED]]
        up = high + signal.extent - np.nanmax(originals[:2], axis=1)
        down = low - signal.extent - np.nanmin(originals[2:], axis=1)
        last_shifts = np.r_[up, down][:, None]
        to_go = np.arange(self._times.shape[1])[::-1] * signal.extent / _TREND_WORDS
        offsets = np.zeros(self._times.shape)
        offsets[SHIFTED] = last_shifts - np.sign(last_shifts) * to_go
        offsets[SHOCK, _BURST] = signal.extent
        offsets[SHOCK, _BURST.stop :] = _STEP * signal.spread
        return offsets

    def _warm_memory(self) -> Memory:
        """Start each stretch with about what the samples before it would have left."""
        starts = zip(self._times[:, 0], self._offsets[:, 0], strict=True)
        parts = zip(*(self._remembered(*start) for start in starts), strict=True)
        # The axes for the end and the candidate have one entry.
        history, baseline, profile = (np.array(p).T[..., None, None, :] for p in parts)
        return Memory(history, baseline, profile, self.period, self.season)

    def _remembered(self, start: int, shift: float) -> tuple[Floats, float, Floats]:
        """Return the history, baseline and profile that exact words would leave."""
        values = self.signal.values
        history = [values[start]] * TAPS
        baseline = float(values[start])
        profile = [0.0] * slot_count(self.season)
        first = start - self.period * min(_WARM_WORDS, start // self.period)
        for count, value in enumerate(values[first : start : self.period].tolist()):
            if math.isnan(value):
                continue
            if len(history) == TAPS:
                baseline = value
            slot = slot_of(first + count * self.period - start, self.season)
            profile[slot] += SEASON_GAIN * (value - baseline - profile[slot])
            baseline += BASELINE_GAIN * (value - baseline)
            history.append(value)
        newest_first = np.array(history[: -TAPS - 1 : -1])
        return newest_first + shift, baseline + shift, np.array(profile)


class _Observer:
    """Collects what the receiver knows, word by word."""

    def __init__(self, memory: Memory, words: int, aheads: list[int]) -> None:
        self._memory = memory
        self._aheads = sorted({0, *aheads})  # The first is for a word that is lost.
        shape = memory.baseline[RECEIVER].shape
        self._features = np.empty((words, FEATURES, *shape))
        self._seasonal = np.empty((words, len(self._aheads), *shape))

    def note(self, word: int) -> Floats:
        """Return the features of both ends."""
        features = self._memory.features()
        self._features[word] = features[:, RECEIVER]
        for row, ahead in enumerate(self._aheads):
            self._seasonal[word, row] = self._memory.seasonal(ahead)[RECEIVER]
        return features

    def seen(self) -> Seen:
        return Seen.of(self._features, self._seasonal, self._aheads)


def _word_times(values: Floats, period: int, least: int) -> Ints:
    """Return the times of the coded samples, by stretch and word.

    With a long period the stretches overlap, each on other samples of the period.
    """
    known = np.flatnonzero(~np.isnan(values))
    words = max(min(_STRETCH_WORDS, (len(values) - known[0]) // period - 1), 1)
    count = min(max(math.ceil(len(known) / words), least), _MOST_STRETCHES)
    latest = max(len(values) - words * period, known[0])
    starts = known[known <= latest]
    chosen = np.unique(np.linspace(0, len(starts) - 1, count).round().astype(int))
    times: Ints = starts[chosen, None] + period * np.arange(words)
    return times
