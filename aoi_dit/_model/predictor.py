"""An adaptive predictive quantiser, in whole numbers only.

Both ends predict the next sample from what the earlier words have told them. The word
names the level nearest to the surprise, in units of a step that grows while the surprises
are large or keep one sign. Prediction plus level is the sample as *rebuilt*, and is all
that either end remembers of it. A word is old when it arrives, so the receiver shows a
forecast, with weights of its own.

PCM, DPCM and Jayant's adaptive DPCM are special cases. The manual's ``tracking.c`` is the
same arithmetic in C, and saved codes depend on every rounding here.
"""

import math
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

from aoi_dit._base.plain import stored_as
from aoi_dit._model.tracker import TrackerState

# These sizes keep the parameters and the state within 1 KB.
MAX_WORD_LENGTH = 6
MAX_ROWS = 4
MAX_SLOTS = 64
TAPS = 8
SIGNS = 3
FEATURES = TAPS + 4  # Then come the season's three, and the baseline.

# These keep every product within 63 bits.
MAX_VALUE = 2**30 - 1
MAX_WEIGHT = 2**20
MAX_SPAN = 2**24  # Of a period, a lag or a season, in samples.
MAX_EXPONENT = 900  # And this keeps every estimate finite.
WEIGHT_BITS = 14  # A weight of 1 is 2**14.
OCTAVE_BITS = 16  # A scale of 2**16 doubles the step.
GROWTH_BITS = 10  # So does a growth of 2**10.
MAX_SCALE = 23 << OCTAVE_BITS
PATIENCE = 12  # So long a run of one outermost word means that the signal has got away.

_HISTORY = 4 + SIGNS
_PROFILE = _HISTORY + TAPS


class State(NamedTuple):
    """A `TrackerState`, by name."""

    clock: int  # The place of the next sample in the season.
    baseline: int  # A slow mean of the rebuilt samples.
    scale: int  # The logarithm of the step.
    run: int  # The outermost words in a row, of one sign.
    signs: tuple[int, ...]  # Of the last words, newest first; 0 for a lost one.
    history: tuple[int, ...]  # The last rebuilt samples, newest first.
    profile: tuple[int, ...]  # A slow mean, less the baseline, for each slot of the season.

    @classmethod
    def of(cls, flat: TrackerState) -> "State":
        clock, baseline, scale, run = flat[:4]
        parts = flat[4:_HISTORY], flat[_HISTORY:_PROFILE], flat[_PROFILE:]
        return cls(clock, baseline, scale, run, *parts)


@stored_as("predictor")
@dataclass(frozen=True, kw_only=True)
class Predictor:
    """A `Tracker` of real numbers. The guide to tracking describes each field."""

    period: int
    centre: float
    exponent: int  # A reading is centre + n * 2**exponent, for a whole n.
    levels: tuple[int, ...]  # For each word. The first half are for negative surprises.
    growth: tuple[int, ...]  # For each size of surprise, from the smallest.
    sign_growth: tuple[int, ...]
    run_growth: int
    retention: int
    first_scale: int
    baseline_gain: int
    season: int
    season_gain: int
    prediction: tuple[int, ...]
    forecasts: tuple[tuple[int, ...], ...]  # For evenly spaced samples of the period.
    limits: tuple[int, int]
    slack: int
    reach: int
    lag: int = -1  # Release 0.3 stored neither this nor the next.
    fill: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if not self.fill:
            object.__setattr__(self, "lag", self.period)
            object.__setattr__(self, "fill", self.forecasts[0])

    @property
    def word_length(self) -> int:
        return len(self.levels).bit_length() - 1

    @property
    def outcomes(self) -> None:
        return None

    def start(self) -> TrackerState:
        return (0, 0, self.first_scale) + (0,) * (_PROFILE - 3 + slot_count(self.season))

    def send(self, state: TrackerState, value: float) -> tuple[int, TrackerState]:
        now = State.of(state)
        predicted = _weighted(self.prediction, self._features(now, 0))
        word = self._word(now, predicted, value)
        return word, self._corrected(now, predicted, word)

    def _word(self, now: State, predicted: int, value: float) -> int:
        half = len(self.growth)
        if not math.isnan(value):
            surprise = self.whole(value) - predicted
        elif any(self.prediction):
            return half - 1 if now.signs[0] > 0 else half  # Mark time: small, by turns.
        else:
            surprise = now.history[0]  # PCM repeats itself.

        sign = 1 if surprise >= 0 else -1
        step = _step(self._signed_scale(now, sign))
        word = half if sign > 0 else half - 1
        while 0 <= word + sign < 2 * half:
            between = _shifted((self.levels[word] + self.levels[word + sign]) * step, 9)
            if sign * surprise <= sign * between:
                break
            word += sign
        return word

    def advance(self, state: TrackerState, word: int | None) -> TrackerState:
        now = State.of(state)
        features = self._features(now, 0)
        if word is None:
            rebuilt = _weighted(self.fill, features)
            return self._remember(now, rebuilt, self._relaxed(now.scale), 0, 0)
        return self._corrected(now, _weighted(self.prediction, features), word)

    def _corrected(self, now: State, predicted: int, word: int) -> TrackerState:
        half = len(self.growth)
        sign = 1 if word >= half else -1
        size = word - half if sign > 0 else half - 1 - word
        scale = self._signed_scale(now, sign)
        surprise = _shifted(self.levels[word] * _step(scale), 8)
        rebuilt = _saturated(predicted + surprise)

        continues = size == half - 1 and sign != -now.signs[0]
        run = min(now.run + 1, PATIENCE) if continues else 0
        if run == PATIENCE and self.run_growth:
            scale = _grown(max(scale, now.scale), self.run_growth)
        else:
            scale = self._relaxed(_grown(scale, self.growth[size]))
        return self._remember(now, rebuilt, scale, run, sign)

    def paused(self, state: TrackerState) -> TrackerState:
        """Return the state after a period in which only the season has moved on."""
        return ((state[0] + self.period) % self.season, *state[1:])

    def idle(self, state: TrackerState) -> int:
        return 0

    def estimates(self, state: TrackerState) -> list[float]:
        now = State.of(state)
        spacing = row_spacing(self.period, len(self.forecasts))
        low, high = self.limits
        # A baseline well outside the limits shows that they no longer hold.
        is_limited = low - self.slack <= now.baseline <= high + self.slack
        shown = []
        for phase in range(self.period):
            features = self._features(now, self.lag - self.period + phase)
            row, past_row = divmod(phase, spacing)
            estimate = _weighted(self.forecasts[row], features)
            if past_row:
                change = _weighted(self.forecasts[row + 1], features) - estimate
                estimate += change * past_row // spacing
            if is_limited:
                estimate = min(max(estimate, low), high)
            shown.append(self.real(estimate))
        return shown

    def real(self, whole: int) -> float:
        return self.centre + math.ldexp(whole, self.exponent)

    def whole(self, value: float) -> int:
        units = (value - self.centre) / math.ldexp(1, self.exponent)
        return math.floor(min(max(units, -MAX_VALUE), MAX_VALUE) + 0.5)

    def _features(self, now: State, ahead: int) -> list[int]:
        """Return what is weighed to forecast the sample `ahead` after the next one."""
        features = [rebuilt - now.baseline for rebuilt in now.history]
        for offset in (ahead, -self.period, -2 * self.period):
            features.append(now.profile[slot_of(now.clock + offset, self.season)])
        features.append(now.baseline)
        return features

    def _signed_scale(self, now: State, sign: int) -> int:
        """Return the scale for a word of this sign. It grows if the last ones agree."""
        return _grown(now.scale, sign * sum(map(mul, self.sign_growth, now.signs)))

    def _relaxed(self, scale: int) -> int:
        """Pull the scale towards its floor, so that the ends agree again after a loss."""
        return scale * self.retention >> WEIGHT_BITS

    def _remember(
        self, now: State, rebuilt: int, scale: int, run: int, sign: int
    ) -> TrackerState:
        slot = slot_of(now.clock, self.season)
        profile = list(now.profile)
        # The profile would take long to forget a wild reading, but for this limit.
        deviation = min(max(rebuilt - now.baseline, -self.reach), self.reach)
        profile[slot] = _towards(profile[slot], deviation, self.season_gain)
        return (
            (now.clock + self.period) % self.season,
            _towards(now.baseline, rebuilt, self.baseline_gain),
            scale,
            run,
            sign,
            *now.signs[:-1],
            rebuilt,
            *now.history[:-1],
            *profile,
        )


def slot_of(time: int, season: int) -> int:
    """Return a sample's slot in the profile. In a long season, neighbours share one."""
    if season <= MAX_SLOTS:
        return time % season
    width = (season + MAX_SLOTS - 1) // MAX_SLOTS
    return time % season // width


def slot_count(season: int) -> int:
    return slot_of(season - 1, season) + 1


def row_spacing(period: int, rows: int) -> int:
    """Return the samples from one row of forecasts to the next. They span the period."""
    return max(math.ceil((period - 1) / max(rows - 1, 1)), 1)


def _shifted(value: int, bits: int) -> int:
    """Divide by 2**bits, and round halves up."""
    return (value + (1 << (bits - 1))) >> bits


def _saturated(value: int) -> int:
    return value if abs(value) <= MAX_VALUE else MAX_VALUE if value > 0 else -MAX_VALUE


def _weighted(weights: tuple[int, ...], features: list[int]) -> int:
    return _saturated(_shifted(sum(map(mul, weights, features)), WEIGHT_BITS))


def _towards(mean: int, value: int, gain: int) -> int:
    return mean + _shifted((value - mean) * gain, WEIGHT_BITS)


def _grown(scale: int, growth: int) -> int:
    return min(max(scale + (growth << (OCTAVE_BITS - GROWTH_BITS)), 0), MAX_SCALE)


def _step(scale: int) -> int:
    """Return about 256 * 2**(scale / 65536). A parabola stands in within an octave."""
    octave, part = divmod(scale >> 8, 256)
    return (65536 + 168 * part + (88 * part * part >> 8)) << octave >> 8
