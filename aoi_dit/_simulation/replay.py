"""A code run over a recording: when each word is sent and arrives, at any rate.

Time is counted in samples, from 0. When the line frees, the sender takes the newest sample,
or waits for the next if it has sent that one. A word counts from the first sample time at
or after its last digit. A *slot* is the time of one digit, which is 1 / rate samples.
"""

from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._base.progress import progress
from aoi_dit._base.types import Flags, Ints, Outcome
from aoi_dit._model.context_tables import Context, SharedTables, walk
from aoi_dit._model.tracker import Tracker
from aoi_dit._simulation.deliveries import lost_words, sending_slots, stamp

ABSENT = -1  # In place of a value's index: the sender has nothing to send at this time.


class Words(NamedTuple):
    """The time of each word's sample, and the samples from then until the word counts."""

    sampled: Ints
    delays: Ints

    def only(self, is_kept: Flags) -> "Words":
        return Words(self.sampled[is_kept], self.delays[is_kept])

    def stamps(self, count: int) -> Ints:
        """Return, for each time, 1 + the time of the sample that arrives then, or 0."""
        # On a fast link two words can count from one time. The later one stands.
        is_last = np.diff(self.sampled + self.delays, append=-1) != 0
        newest = np.zeros(count, dtype=np.int64)
        stamp(newest, *self.only(is_last))
        return newest


def codebook_words(
    values: Ints, durations: Ints, min_interval: int, rate: Fraction
) -> Words:
    """Send a series of value indices, given the slots that each value's word takes."""
    intervals = np.maximum(durations, min_interval)
    if _is_in_step(values, rate):
        sampled = sending_slots(intervals[values])
        return Words(sampled, durations[values[sampled]])
    digits = durations[values].tolist()
    waits = (intervals - durations)[values].tolist()
    line = _Line(values, rate)
    time = line.first_time
    while time < len(digits):
        time = line.send(time, digits[time], waits[time])
    return line.words()


def context_words(
    values: Ints,
    tables: SharedTables,
    overhead: int,
    rate: Fraction,
    no_word: Callable[[int, Context | None], AoIError],
) -> Words:
    """Send a series of value indices. `no_word` explains a time whose value has none."""
    if _is_in_step(values, rate):
        sent = walk(values, tables, overhead)
        words = Words(sent.slots, sent.durations)
    else:
        line = _Line(values, rate)
        sent = walk(values, tables, overhead, start=line.first_time, pace=line.send)
        words = line.words()
    if sent.next_slot < len(values):
        raise no_word(sent.next_slot, sent.context)
    return words


def _is_in_step(values: Ints, rate: Fraction) -> bool:
    """Return whether each slot has a sample, as the quicker loops of the fitters assume."""
    return rate == 1 and ABSENT not in values


class _Line:
    """The clock of a line at any rate. It records the words that are sent on it."""

    def __init__(self, values: Ints, rate: Fraction) -> None:
        # It ticks so finely that samples and slots both take whole numbers of ticks.
        self._sample_ticks = rate.numerator
        self._slot_ticks = rate.denominator
        self._end = len(values)
        # The end counts as a sample, so that there is always a next one.
        self._times: list[int] = [*np.flatnonzero(values != ABSENT).tolist(), self._end]
        self.first_time = self._times[0]
        self._now = self.first_time * self._sample_ticks
        self._place = 0  # In `_times`, of the sample to send.
        self._sampled: list[int] = []
        self._delays: list[int] = []

    def send(self, time: int, digits: int, wait: int) -> int:
        """Send the word for the sample of this time. Return the next sample's time."""
        sample_ticks = self._sample_ticks
        last_digit = self._now + digits * self._slot_ticks
        arrival = -(-last_digit // sample_ticks)  # Rounded up.
        self._sampled.append(time)
        self._delays.append(min(arrival, self._end) - time)

        ready = last_digit + wait * self._slot_ticks
        unsent = self._place + 1
        self._now = max(ready, self._times[unsent] * sample_ticks)
        self._place = bisect_right(self._times, self._now // sample_ticks, unsent) - 1
        return self._times[self._place]

    def words(self) -> Words:
        return Words(np.array(self._sampled, np.int64), np.array(self._delays, np.int64))


def tracked_estimates(
    tracker: Tracker, values: np.ndarray, loss: float, rng: np.random.Generator
) -> list[Outcome]:
    """Return what the receiver shows, from the first delivery to the end of the values."""
    period = tracker.period
    sent = values[:-period:period].tolist()  # Later words would arrive after the end.
    lost = lost_words(len(sent), loss, rng).tolist()
    shown = run_ends(tracker, sent, lost)
    first_delivered = [*lost, False].index(False)
    return shown[first_delivered * period : len(values) - period]


def run_ends(tracker: Tracker, sent: list[Outcome], lost: list[bool]) -> list[Outcome]:
    """Return a period of estimates for each value sent, whether or not its word arrives."""
    shown: list[Outcome] = []
    sender = receiver = tracker.start()
    with progress("Replaying", len(sent)) as bar:
        for value, is_lost in zip(sent, lost, strict=True):
            word = tracker.word(sender, value)
            agreed = receiver == sender
            sender = tracker.advance(sender, word)
            if is_lost:
                receiver = tracker.advance(receiver, None)
            else:
                receiver = sender if agreed else tracker.advance(receiver, word)
            shown += tracker.estimates(receiver)
            bar.update()
    return shown
