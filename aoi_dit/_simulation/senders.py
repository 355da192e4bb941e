"""Senders that step along a drawn path, because the source or the code has memory."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from aoi_dit._base.types import Flags, Ints, Outcome
from aoi_dit._codes.contexts.code import ContextCode
from aoi_dit._inputs.code import whole_durations
from aoi_dit._model.context_tables import Context, walk
from aoi_dit._model.link import Link
from aoi_dit._model.traffic import CodedSource
from aoi_dit._simulation.deliveries import ALL, Deliveries, sending_slots
from aoi_dit._simulation.independent import with_repeats

_CHUNK = 2**20

# Gives so many values of a source, which follow the one named.
Draw = Callable[[int, np.random.Generator, int | None], Ints]


class Updates(NamedTuple):
    """The words sent from a stretch of values, with times counted from its start."""

    sampled: np.ndarray
    durations: Ints
    next_slot: int  # The slot in which the sender is ready again.
    is_update: Flags | slice = ALL


class SeriesSender(Protocol):
    def send(self, values: Ints, start: int) -> Updates:
        """Start with the first of these values, which is at position `start`."""


def send_path(
    sender: SeriesSender, draw: Draw, steps: int, rng: np.random.Generator
) -> Deliveries:
    """The source moves on in every slot, whether or not the sender looks."""
    last_value = None
    next_slot = 0
    for start in range(0, steps, _CHUNK):
        values = draw(min(_CHUNK, steps - start), rng, last_value)
        last_value = int(values[-1])
        if next_slot < start + len(values):
            updates = sender.send(values[next_slot - start :], next_slot)
            sampled = next_slot + updates.sampled
            yield sampled, sampled + updates.durations, updates.is_update
            next_slot += updates.next_slot


def codebook_sender(
    coded: CodedSource, link: Link, rng: np.random.Generator
) -> SeriesSender:
    kind = _CodebookSender if link.arrival_rate is None else _ArrivalSender
    return kind(coded, link, rng)


class _CodebookSender:
    """It draws the fate of every slot's value, and keeps that of the slots it samples."""

    def __init__(self, coded: CodedSource, link: Link, rng: np.random.Generator) -> None:
        traffic = coded.traffic
        durations = whole_durations(coded.durations - link.overhead) + link.overhead
        self._skip_word = durations[-1]  # If there is one.
        self._durations = np.full(traffic.source.size, self._skip_word)
        self._durations[traffic.sent] = durations[coded.is_update]
        self._theta = traffic.theta
        self._min_interval = int(coded.min_interval)
        self._link = link
        self._rng = rng

    def send(self, values: Ints, start: int) -> Updates:
        digits = self._durations[values]
        is_update = None
        if self._theta is not None:
            is_update = self._rng.random(len(values)) < self._theta[values]
            digits[~is_update] = self._skip_word
        slots = with_repeats(digits, self._link.erasure, self._rng)
        sampled = sending_slots(np.maximum(slots, self._min_interval))
        next_slot = int(sampled[-1] + max(slots[sampled[-1]], self._min_interval))
        updates = ALL if is_update is None else is_update[sampled]
        return Updates(sampled, slots[sampled], next_slot, updates)


class _ArrivalSender(_CodebookSender):
    """An arrival carries the value of the slot in which it falls.

    The wait for one has no memory, so it starts afresh in each slot, at the rate of that
    slot's value. A word lasts a slot or more, so no slot needs a second draw.
    """

    _ready = 0.0  # How far into its slot the sender is ready.

    def send(self, values: Ints, start: int) -> Updates:
        assert self._link.arrival_rate is not None
        shares = 1.0 if self._theta is None else self._theta[values]
        waits = self._rng.exponential(1 / self._link.arrival_rate, len(values))
        with np.errstate(divide="ignore", over="ignore"):
            wait_in = (waits / shares).tolist()
        slots = with_repeats(self._durations[values], self._link.erasure, self._rng)
        intervals = np.maximum(slots, self._min_interval).tolist()
        sent = []
        fractions = []
        now = 0
        ready = self._ready
        while now < len(intervals):
            ready += wait_in[now]
            if ready < 1:
                sent.append(now)
                fractions.append(ready)
                now += intervals[now]
            else:
                ready = 0.0
                now += 1
        self._ready = ready
        return Updates(np.add(sent, fractions), slots[sent], now)


class ContextSender:
    """`places` has each of the `outcomes`' place among the code's own, or -1."""

    def __init__(
        self,
        code: ContextCode,
        outcomes: Sequence[Outcome],
        places: Ints,
        link: Link,
        rng: np.random.Generator,
    ) -> None:
        self._code = code
        self._outcomes = outcomes
        self._places = places
        self._link = link
        self._rng = rng
        self._context: Context | None = None

    def send(self, values: Ints, start: int) -> Updates:
        link = self._link
        durations = []

        def with_erasures(now: int, digits: int, wait: int) -> int:
            durations.append(int(with_repeats(digits, link.erasure, self._rng)))
            return now + durations[-1] + wait

        series = self._places[values]
        pace = with_erasures if link.erasure else None
        sent = walk(series, self._code._shared, link.overhead, self._context, pace=pace)
        self._context = sent.context
        if sent.next_slot < len(values):
            value = self._outcomes[values[sent.next_slot]]
            raise self._code._no_word(value, sent.context, start + sent.next_slot)
        slots = np.array(durations) if link.erasure else sent.durations
        return Updates(sent.slots, slots, sent.next_slot)
