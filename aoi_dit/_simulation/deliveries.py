"""From the updates that a sender puts on the line to the receiver's age.

The sender is never told of a lost word, so no sender has to know about `loss`.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from aoi_dit._base.types import Flags, Floats, Ints
from aoi_dit._model.link import Link
from aoi_dit._simulation.traces import AgeTrace, age_trace

ALL = slice(None)
# Batches of words, in order: the time of each sample, from 0, and when its word ends.
_Batches: TypeAlias = Iterator[tuple[np.ndarray, np.ndarray]]
# The same, and which of the words are updates rather than skip words.
Deliveries: TypeAlias = Iterator[tuple[np.ndarray, np.ndarray, Flags | slice]]


def ages_from_stamps(newest: Ints) -> Ints:
    """Turn the stamp of each slot's delivery, or 0 for none, into ages, in place."""
    np.maximum.accumulate(newest, out=newest)
    return np.subtract(np.arange(1, len(newest) + 1), newest, out=newest)


def sending_slots(intervals: Ints) -> Ints:
    """Return the indices of the samples taken, given the time from each to the next."""
    slots = intervals.tolist()
    sent = []
    now = 0
    while now < len(slots):
        sent.append(now)
        now += slots[now]
    return np.array(sent)


def stamp(newest: Ints, sampled: Ints, durations: Ints) -> None:
    """Mark each delivery with the slot of its sample, given that sample's index."""
    arrivals = sampled + durations
    in_time = arrivals < len(newest)
    newest[arrivals[in_time]] = sampled[in_time] + 1


def ages_from_updates(sampled: Ints, durations: Ints, steps: int) -> Ints:
    """Return the age in each slot, given the index and the duration of each update."""
    newest = np.zeros(steps, dtype=np.int64)
    stamp(newest, sampled, durations)
    return ages_from_stamps(newest)


def replayed_ages(durations: Ints) -> Ints:
    """Return the age in each slot, given how long each slot's sample takes to send."""
    sampled = sending_slots(durations)
    return ages_from_updates(sampled, durations[sampled], len(durations))


def lost_words(count: int, loss: float, rng: np.random.Generator) -> Flags:
    """Draw whether each word is lost. A link that loses none leaves `rng` as it was."""
    return rng.random(count) < loss if loss else np.zeros(count, dtype=bool)


def busy_time(starts: np.ndarray, ends: np.ndarray, steps: int) -> float:
    """Return the time that words take, before the end of the last slot."""
    return float(np.maximum(np.minimum(ends, steps) - starts, 0).sum())


def receive(sent: Deliveries, link: Link, steps: int, rng: np.random.Generator) -> AgeTrace:
    busy = []

    def received() -> _Batches:
        for starts, ends, is_update in sent:
            busy.append(busy_time(starts, ends, steps))
            in_time = int(np.searchsorted(ends[is_update], steps))
            arrives = ~lost_words(in_time, link.loss, rng) if link.loss else ALL
            yield starts[is_update][:in_time][arrives], ends[is_update][:in_time][arrives]

    if link.arrival_rate is None:
        ages = _ages_in_slots(received(), steps)
        return age_trace(ages, sum(busy) / steps)
    mean_ages, deliveries = _mean_ages(received(), steps)
    return age_trace(mean_ages, sum(busy) / steps, deliveries)


def _ages_in_slots(received: _Batches, steps: int) -> Ints:
    newest = np.zeros(steps, dtype=np.int64)
    for sampled, ends in received:
        newest[ends] = sampled + 1
    return ages_from_stamps(newest)


def _mean_ages(received: _Batches, steps: int) -> tuple[Floats, int]:
    """Return the mean over each slot of an age in continuous time, and the deliveries."""
    # A word lasts a slot or more, so at most one is delivered in each.
    newest = np.zeros(steps)
    staleness = np.zeros(steps)  # What a slot owes to its part before the delivery.
    last_stamp = 0.0
    deliveries = 0
    for stamps, ends in received:
        within, whole = np.modf(ends)
        slots = whole.astype(np.int64)
        newest[slots] = stamps
        staleness[slots] = within * np.diff(stamps, prepend=last_stamp)
        last_stamp = stamps[-1] if len(stamps) else last_stamp
        deliveries += len(stamps)
    staleness -= np.maximum.accumulate(newest, out=newest)
    staleness += np.arange(0.5, steps)
    return staleness, deliveries
