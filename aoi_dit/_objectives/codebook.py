"""The age of one given codebook: its mean, its mean peak and its law.

A sender that is never told of a loss acts as it would on a perfect line. So a lost word
only leaves the receiver with an older update. On average it is δ / (1 − δ) updates behind,
and the age grows by the time between their samples (thm-loss).
"""

from dataclasses import dataclass

import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._base.types import Floats, Ints
from aoi_dit._chains.laws import Laws
from aoi_dit._chains.reduction import Reduction
from aoi_dit._inputs.code import whole_durations
from aoi_dit._model.link import Link
from aoi_dit._model.traffic import CodedSource, moments
from aoi_dit._objectives.age import with_erasures
from aoi_dit._objectives.arrivals import ArrivalAgeCost, age_cost
from aoi_dit._objectives.cycles import Cycles, cycles_of_codebook, refuse_too_many_ages
from aoi_dit._objectives.waiting import waiting_age, waiting_peak_age

_MAX_LAW_WORK = 10**9


def _updates_behind(loss: float) -> float:
    """Return the mean number of updates lost since the last one that arrived."""
    return loss / (1 - loss)


@dataclass(frozen=True)
class IndependentCycles:
    """The figures of `Cycles`, for independent samples.

    A sender that waits neither skips nor meets erasures. The law is for time in slots,
    and a sender that also skips nothing, on a perfect line.
    """

    coded: CodedSource
    link: Link

    @property
    def _waits(self) -> bool:
        # Real lengths can be below 1, but a min_interval of 1 means no pause for them too.
        return self.coded.min_interval != 1

    @property
    def _lag(self) -> float:
        """What lost words add to the age and to its peak, if no digit is erased."""
        coded = self.coded
        intervals = np.maximum(coded.durations, coded.min_interval if self._waits else 0)
        between_updates = float((coded.p * intervals).sum()) / coded.traffic.share
        return _updates_behind(self.link.loss) * between_updates

    @property
    def mean_length(self) -> float:
        return self.coded.mean_length()

    @property
    def age(self) -> float:
        coded = self.coded
        if self._waits:
            return waiting_age(coded.p, coded.durations, coded.min_interval) + self._lag
        age = age_cost(self.link, coded.traffic.share).reported(*coded.moments())
        return with_erasures(age, self.link.erasure)

    @property
    def peak_age(self) -> float:
        coded = self.coded
        if self._waits:
            peak = waiting_peak_age(coded.p, coded.durations, coded.min_interval)
            return peak + self._lag
        if self.link.arrival_rate is not None:  # thm-arrivals-peak
            mean, _ = coded.moments()
            idle = ArrivalAgeCost(self.link.arrival_rate, coded.traffic.share).idle
            return mean + (mean + idle) / (1 - self.link.loss)
        in_transit, _ = moments(coded.p * coded.is_update, coded.durations)
        between, _ = coded.moments()
        digits = (in_transit + between) / coded.traffic.share + self._lag
        return digits / (1 - self.link.erasure) - 1

    def age_law(self) -> tuple[Ints, Floats]:
        """Count the ages that each cycle passes (thm-age-law).

        They start at one word's duration, and run through its pause and the next word.
        """
        slots = whole_durations(self.coded.durations)
        durations, group = np.unique(slots, return_inverse=True)
        chances = np.bincount(group, self.coded.p)
        youngest = int(durations[0])
        longest = int(durations[-1])
        next_samples = np.maximum(durations, int(self.coded.min_interval))
        end = int(next_samples[-1]) + longest
        _refuse_large_law(end, len(durations) * longest)

        longer_than = np.cumsum(np.bincount(slots, self.coded.p)[:0:-1])[::-1]
        p = np.zeros(end)
        # The ages during a pause are all passed, and the pauses all end together.
        pausing = durations < next_samples
        in_pause = np.bincount(durations[pausing], chances[pausing], int(next_samples[0]))
        p[: len(in_pause)] = in_pause.cumsum()
        for next_sample, chance in zip(next_samples.tolist(), chances, strict=True):
            p[next_sample : next_sample + longest] += chance * longer_than
        return np.arange(youngest, end), p[youngest:] / p.sum()


def _refuse_large_law(ages: int, work: int) -> None:
    refuse_too_many_ages(ages)
    if work > _MAX_LAW_WORK:
        raise AoIError(
            "The number of different lengths, times the longest, is past the limit of "
            f"{_MAX_LAW_WORK:,} for the law of the age. The plain average age has no such "
            "limit."
        )


@dataclass(frozen=True, eq=False)
class _LossyCycles(Cycles):
    """One codebook on a chain, when each word is lost with the chance `loss`."""

    loss: float

    @property
    def age(self) -> float:
        # The time from a word's sample to the next is part of the age in the k-th cycle
        # after its own, if the k words since are all lost.
        lost_moves = self.loss * self.run.moves.toarray()
        next_if_lost = lost_moves @ self.spans
        arrives = np.full(len(lost_moves), 1 - self.loss)
        slots_behind = Reduction(lost_moves, arrives).totals(next_if_lost)
        intervals = self.durations + self.waits
        return super().age + float(self.run.rates(self.spans) @ (intervals * slots_behind))

    @property
    def peak_age(self) -> float:
        between_updates = float(self.run.shares @ self.spans)
        return super().peak_age + _updates_behind(self.loss) * between_updates


def cycles_with_loss(
    laws: Laws, lengths: Ints, link: Link, min_interval: int = 1
) -> Cycles:
    """Follow one codebook on a chain, over a link that may lose words."""
    cycles = cycles_of_codebook(laws, lengths, link, min_interval)
    if not link.loss:
        return cycles
    return _LossyCycles(cycles.run, lengths, cycles.waits, link.overhead, link.loss)
