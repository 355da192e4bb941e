"""A layer around a `Predictor`, for what its recording lacked: far readings, or none.

A predictor sends small corrections, so it would hide a great step, and it has no word for
"missing". For as long as either lasts, the sender loops a *frame* in place of its words: a
marker that ordinary words never make, then a payload with the reading itself. A frame rests
on no earlier word, so one that is lost costs only time. Meanwhile the predictor pauses.

The manual's ``tracking.c`` is the same in C, and saved codes depend on every rule here.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from aoi_dit._base.plain import stored_as
from aoi_dit._model.predictor import MAX_VALUE, TAPS, Predictor, State
from aoi_dit._model.tracker import TrackerState

# A payload is a small float: a 1, the sign, 4 digits of exponent, and the fraction.
_MISSING = 0
_PAYLOAD_DIGITS = 21
_SIZE_DIGITS = 19
_FRACTION_DIGITS = 15
_SENT_DIGITS = 15  # At least. They give the reading to a part in 1,000.
_ROUGH_DIGITS = 9  # These give it to a part in 16.

_MARKER_SIGNS = "+--+-++-+---"  # No payload has the last three, and they come only there.
_NO_FRAME = -1
_UNTRUSTED = -1


class Framing(NamedTuple):
    """The guard's own part of a `TrackerState`. The predictor's follows it."""

    recent: int = 0  # The digits of the last words, back to a lost one.
    place: int = _NO_FRAME  # Of the next word, in the loop of a payload and a marker.
    known: int = _UNTRUSTED  # How many of the payload's digits have come without a gap.
    digits: int = 0  # Those digits.
    held: int = 0  # What is shown during frames.
    idle: int = 0  # The words since the last that brought a reading.
    urge: int = 0  # The sender's alone: it grows while the readings are far or missing.
    payload: int = _MISSING  # Likewise: the one that it is sending.


_OWN = len(Framing._fields)
_PLACE, _HELD, _IDLE = map(Framing._fields.index, ["place", "held", "idle"])


@stored_as("guard")
@dataclass(frozen=True)
class Guard:
    """A `Tracker` that sends frames for the readings that its predictor can't."""

    predictor: Predictor
    bounds: tuple[int, int]  # A reading is far if it is outside these,
    leap: int  # and at least this far from the last rebuilt sample.

    @property
    def word_length(self) -> int:
        return self.predictor.word_length

    @property
    def period(self) -> int:
        return self.predictor.period

    @property
    def lag(self) -> int:
        return self.predictor.lag

    @property
    def outcomes(self) -> None:
        return None

    @cached_property
    def _frame(self) -> "_Frame":
        return _Frame(self.word_length)

    def start(self) -> TrackerState:
        return (*Framing(), *self.predictor.start())

    def send(self, state: TrackerState, value: float) -> tuple[int, TrackerState]:
        frame = self._frame
        inner = state[_OWN:]
        now = self._noted(Framing(*state[:_OWN]), inner, value)
        is_urgent = now.urge > len(frame.marker)
        if 0 <= now.place < frame.payload_words and (is_urgent or now.payload != _MISSING):
            word = frame.payload_word(now.payload, now.place)
        elif is_urgent:
            word = frame.next_of_marker(now)
        else:
            word, after = self.predictor.send(inner, value)
            if frame.recent(now.recent, word) == frame.marker_digits:
                word += 1  # The next level up serves almost as well.
            elif now.place == _NO_FRAME:  # The usual case, which needs no more work.
                return word, self._unframed(now, word) + after
        return word, self.advance(now + inner, word)

    def advance(self, state: TrackerState, word: int | None) -> TrackerState:
        frame = self._frame
        now = Framing(*state[:_OWN])
        inner = state[_OWN:]
        recent = frame.recent(now.recent, word)
        is_marked = recent == frame.marker_digits
        if not is_marked and not frame.expects(now, word):
            return self._unframed(now, word) + self.predictor.advance(inner, word)

        now = now._replace(recent=recent, idle=min(now.idle + 1, MAX_VALUE))
        now = self._opened(now, inner) if is_marked else frame.taken(now, word)
        return now + self.predictor.paused(inner)

    def estimates(self, state: TrackerState) -> list[float]:
        if state[_PLACE] == _NO_FRAME:
            return self.predictor.estimates(state[_OWN:])
        return [self.predictor.real(state[_HELD])] * self.period

    def idle(self, state: TrackerState) -> int:
        return state[_IDLE]

    def _noted(self, now: Framing, inner: TrackerState, value: float) -> Framing:
        """Weigh the need for a frame. One wild reading, or a short gap, is too little.

        Once the urge passes the marker's length, it counts the marker's words.
        """
        patience = len(self._frame.marker)
        reading = None if math.isnan(value) else self.predictor.whole(value)
        if reading is None:
            urge = now.urge + 1
        elif self._is_far(reading, inner):
            urge = max(now.urge + 1, patience)
        else:
            urge = 0
        payload = _payload(reading) if now.place == 0 else now.payload
        return Framing(*now[:-2], min(urge, 2 * patience), payload)

    def _is_far(self, reading: int, inner: TrackerState) -> bool:
        if self.bounds[0] <= reading <= self.bounds[1]:
            return False
        return abs(reading - State.of(inner).history[0]) >= self.leap

    def _unframed(self, now: Framing, word: int | None) -> Framing:
        idle = min(now.idle + 1, MAX_VALUE) if word is None else 0
        return Framing(self._frame.recent(now.recent, word), idle=idle, urge=now.urge)

    def _opened(self, now: Framing, inner: TrackerState) -> Framing:
        if now.place == _NO_FRAME:
            # The predictor took the marker's first words for corrections, so look back.
            words = len(self._frame.marker)
            held = State.of(inner).history[min(words, TAPS) - 1]
            now = now._replace(held=held, idle=max(now.idle, words))
        return now._replace(place=0, known=0, digits=0)


class _Frame:
    """How frames are spelled in words of one length.

    A payload uses only the inner half of the levels, and every other word is inverted. So
    it does little harm to a receiver that missed the marker. The marker ends in an outer
    level. With one digit there are none, so a payload gives each digit and then its
    inverse, and the marker ends in three alike.
    """

    def __init__(self, word_length: int) -> None:
        self.word_length = word_length
        self.carried = max(word_length - 1, 1)  # The digits in a word of the payload.
        self._ones = (1 << self.carried) - 1
        self.repeats = 2 if word_length == 1 else 1
        self.payload_words = math.ceil(_SENT_DIGITS / self.carried) * self.repeats

        self.lowest = (1 << word_length) // 4  # The lowest inner word.
        highest = (1 << word_length) - 1 - self.lowest
        signs = _MARKER_SIGNS[: len(_MARKER_SIGNS) // word_length - 1]
        self.marker = [highest if sign == "+" else self.lowest for sign in signs]
        self.marker.append(max(self.lowest - 1, 0))
        self._marker_ones = (1 << len(self.marker) * word_length) - 1
        self.marker_digits = 0
        for word in self.marker:
            self.marker_digits = self.recent(self.marker_digits, word)

    def recent(self, before: int, word: int | None) -> int:
        if word is None:
            return 0  # No marker starts with the word 0, so none can span a loss.
        return (before << self.word_length | word) & self._marker_ones

    def next_of_marker(self, now: Framing) -> int:
        if now.place == _NO_FRAME:
            return self.marker[now.urge - len(self.marker) - 1]
        return self.marker[now.place - self.payload_words]

    def payload_word(self, payload: int, place: int) -> int:
        later = _PAYLOAD_DIGITS - (place // self.repeats + 1) * self.carried
        return self.lowest + self._inverted(payload >> later & self._ones, place)

    def expects(self, now: Framing, word: int | None) -> bool:
        """Return whether the frames go on. A word that can't be theirs ends them."""
        if now.place == _NO_FRAME:
            return False
        if word is None:
            return True
        if now.place >= self.payload_words:
            return word == self.next_of_marker(now)
        is_repeat = now.known > now.place // self.repeats * self.carried
        if is_repeat or (now.known > 0 and now.digits == _MISSING):
            payload = now.digits << _PAYLOAD_DIGITS - now.known
            return word == self.payload_word(payload, now.place)
        return 0 <= word - self.lowest <= self._ones

    def taken(self, now: Framing, word: int | None) -> Framing:
        """Take a word that the frames expect, and show what the payload has said so far."""
        place = now.place
        now = now._replace(place=(place + 1) % (self.payload_words + len(self.marker)))
        if place >= self.payload_words:
            return now._replace(known=_UNTRUSTED)  # Until a whole marker has come.
        if word is None or now.known != place // self.repeats * self.carried:
            return now

        digits = now.digits << self.carried | self._inverted(word - self.lowest, place)
        now = now._replace(known=now.known + self.carried, digits=digits)
        if digits >> now.known - 1 == _MISSING:
            # The sender waited for as many words as a marker has, before it sent one.
            return now._replace(idle=max(now.idle, 2 * len(self.marker) + place + 1))
        if now.known < _ROUGH_DIGITS:
            return now
        low, high = _span(digits, now.known)
        held = min(max(now.held, low), high)
        if abs(held - now.held) > high - low:  # The last value is no guide to this one.
            held = low + (high - low) // 2
        return now._replace(held=held, idle=place)

    def _inverted(self, digits: int, place: int) -> int:
        return digits ^ self._ones if place % 2 else digits


def frame_words(word_length: int) -> int:
    frame = _Frame(word_length)
    return len(frame.marker) + frame.payload_words


def _payload(reading: int | None) -> int:
    if reading is None:
        return _MISSING
    exponent = max(abs(reading).bit_length() - _FRACTION_DIGITS - 1, 0)
    size = (exponent << _FRACTION_DIGITS) + (abs(reading) >> exponent)
    return (0b11 if reading < 0 else 0b10) << _SIZE_DIGITS | size


def _reading(payload: int) -> int:
    size = payload % (1 << _SIZE_DIGITS)
    exponent = max((size >> _FRACTION_DIGITS) - 1, 0)
    size = size - (exponent << _FRACTION_DIGITS) << exponent
    return -size if payload >> _SIZE_DIGITS & 1 else size


def _span(digits: int, known: int) -> list[int]:
    """Return the least and the greatest reading whose payload starts with these digits."""
    unknown = _PAYLOAD_DIGITS - known
    return sorted([_reading(digits << unknown), _reading((digits + 1 << unknown) - 1)])
