"""One codebook on independent samples: the updates that it sends, and its queue.

The values matter only through the lengths of their words, so only those are drawn.
"""

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._inputs.code import whole_durations
from aoi_dit._model.link import Link
from aoi_dit._model.traffic import CodedSource
from aoi_dit._simulation.deliveries import ALL, Deliveries

# So many words are drawn at once. A change would alter the path of every seed.
_CHUNK = 2**18
_QUEUE_CHUNK = 2**16


class _WordDrawer:
    """Draws a label for each word sent. Words of one label are one category."""

    def __init__(self, p: Floats, labels: np.ndarray) -> None:
        self._labels, category = np.unique(labels, return_inverse=True)
        self._p = np.bincount(category, p)

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return np.asarray(rng.choice(self._labels, count, p=self._p))


def with_repeats(
    digits: np.ndarray | int, erasure: float, rng: np.random.Generator
) -> np.ndarray:
    """Return the slots that so many digits take, if each is repeated until it arrives."""
    if not erasure:
        return np.asarray(digits)
    try:
        return np.asarray(digits + rng.negative_binomial(digits, 1 - erasure))
    except ValueError:  # NumPy can't count so far, and there the law is all but a gamma.
        return np.minimum(rng.gamma(digits) / (1 - erasure), 2.0**62).astype(np.int64)


def send_independent(
    coded: CodedSource, link: Link, steps: int, rng: np.random.Generator
) -> Deliveries:
    send = _in_slots if link.arrival_rate is None else _on_arrivals
    return send(coded, link, steps, rng)


def _in_slots(
    coded: CodedSource, link: Link, steps: int, rng: np.random.Generator
) -> Deliveries:
    signed = np.minimum(whole_durations(coded.durations), steps)
    signed[~coded.is_update] *= -1  # Marks the skip word.
    drawer = _WordDrawer(coded.p, signed)
    last_slot = steps - 1
    now = 0
    while now < steps:
        words = drawer.draw(min(_CHUNK, max(last_slot - now, 1)), rng)
        slots = np.minimum(with_repeats(abs(words), link.erasure, rng), steps)
        intervals = np.maximum(slots, int(coded.min_interval))
        next_samples = now + intervals.cumsum()
        sampled = next_samples - intervals
        yield sampled, sampled + slots, words > 0 if coded.traffic.has_skip_word else ALL
        now = int(next_samples[-1])


def _on_arrivals(
    coded: CodedSource, link: Link, steps: int, rng: np.random.Generator
) -> Deliveries:
    assert link.arrival_rate is not None
    drawer = _WordDrawer(coded.p, whole_durations(coded.durations))
    # The arrivals that are worth sending form a Poisson process of their own.
    mean_idle = 1 / (link.arrival_rate * coded.traffic.share)
    now = 0.0
    while now < steps:
        slots = with_repeats(drawer.draw(min(_CHUNK, steps), rng), link.erasure, rng)
        intervals = np.maximum(slots, int(coded.min_interval))
        ready = now + (rng.exponential(mean_idle, len(slots)) + intervals).cumsum()
        ends = ready - (intervals - slots)
        yield ends - slots, ends, ALL
        now = ready[-1]


def queue_delays(
    coded: CodedSource, link: Link, arrivals: int, rng: np.random.Generator
) -> Floats:
    """Return each symbol's time from arrival to delivery, in a queue that starts empty."""
    assert link.arrival_rate is not None
    # Only whole digits can be lost.
    durations = whole_durations(coded.durations) if link.erasure else coded.durations
    drawer = _WordDrawer(coded.p, durations)
    delays = np.empty(arrivals)
    last_delay = 0.0
    for start in range(0, arrivals, _QUEUE_CHUNK):
        digits = drawer.draw(min(_QUEUE_CHUNK, arrivals - start), rng)
        service = with_repeats(digits, link.erasure, rng)
        gaps = rng.exponential(1 / link.arrival_rate, len(service))
        # Lindley's recursion, wait = max(0, last delay - gap), as a reflected walk.
        walk = (np.append(last_delay, service[:-1]) - gaps).cumsum()
        waits = walk - np.minimum(np.minimum.accumulate(walk), 0)
        delays[start : start + _QUEUE_CHUNK] = waits + service
        last_delay = waits[-1] + service[-1]
    return delays
