"""The two ends of a tracking code, run over a recording."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from aoi_dit._base.errors import warn
from aoi_dit._base.progress import progress
from aoi_dit._base.types import Flags, Outcome
from aoi_dit._model.link import Link
from aoi_dit._model.rate import exact_rate
from aoi_dit._model.tracker import Tracker
from aoi_dit._simulation.deliveries import busy_time, lost_words
from aoi_dit._simulation.error_trace import STALE_WORDS, since_last

_ENOUGH_WORDS = 20  # To tell that the missing readings fall in step with the words.


class Tracked(NamedTuple):
    estimates: list[Outcome]  # From the first delivery to the end of the values.
    is_stale: Flags  # For every time.
    duty: float


def tracked(
    tracker: Tracker, values: np.ndarray, link: Link, rng: np.random.Generator
) -> Tracked:
    period = tracker.period
    due = max(len(values) - tracker.lag, 0)  # Later words would arrive after the end.
    sent = values[:due:period]
    _warn_if_blind(sent, values, period)
    lost = lost_words(len(sent), link.loss, rng)
    shown, known_idle = run_ends(tracker, sent.tolist(), lost.tolist())
    first_delivered = [*lost, False].index(False)

    # The recording shows a gap from its start, before the receiver can know of it.
    idle = np.maximum(known_idle, since_last(pd.notna(sent) & ~lost))
    is_stale = np.zeros(len(values), dtype=bool)
    is_stale[tracker.lag :] = (idle >= STALE_WORDS).repeat(period)[:due]

    starts = np.arange(0, len(values), period)
    duration = float((tracker.word_length + link.overhead) / exact_rate(link.rate))
    duty = busy_time(starts, starts + duration, len(values)) / len(values)
    return Tracked(shown[first_delivered * period : due], is_stale, min(duty, 1))


def run_ends(
    tracker: Tracker, sent: list[Outcome], lost: list[bool]
) -> tuple[list[Outcome], list[int]]:
    """Return a period of estimates for each value sent, and the receiver's `idle` words."""
    shown: list[Outcome] = []
    idle = []
    sender = receiver = tracker.start()
    with progress("Replaying", len(sent)) as bar:
        for value, is_lost in zip(sent, lost, strict=True):
            agreed = receiver == sender
            word, sender = tracker.send(sender, value)
            if is_lost:
                receiver = tracker.advance(receiver, None)
            else:
                receiver = sender if agreed else tracker.advance(receiver, word)
            shown += tracker.estimates(receiver)
            idle.append(tracker.idle(receiver))
            bar.update()
    return shown, idle


def _warn_if_blind(sent: np.ndarray, values: np.ndarray, period: int) -> None:
    if period == 1 or len(sent) < _ENOUGH_WORDS:
        return
    seen, present = pd.notna(sent).mean(), pd.notna(values).mean()
    if seen < present / 2:
        warn(
            f"The sender takes the first sample and then one in {period}. Of those "
            f"{1 - seen:.0%} are missing, against {1 - present:.0%} of all samples. Start "
            "at a reading, or give the sender the newest one, as with "
            f"samples.ffill(limit={period - 1})."
        )
