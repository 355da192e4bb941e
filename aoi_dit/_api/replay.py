"""A code, run on a recorded series: how old the receiver's value is, and how wrong."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from aoi_dit._api.schemes import check_for_contexts
from aoi_dit._base.errors import AoIError
from aoi_dit._base.types import CodeLike, Ints, Outcome, Seed
from aoi_dit._codes.canonical import no_codeword
from aoi_dit._codes.contexts.code import ContextCode
from aoi_dit._codes.tracking.code import TrackingCode
from aoi_dit._inputs.code import LengthTable, agreed_radix, read_table, whole_durations
from aoi_dit._inputs.options import read_interval_or, read_link, read_seed
from aoi_dit._inputs.readings import read_column, read_readings, warn_if_rounded
from aoi_dit._inputs.samples import Series, is_gap, missing_sample, read_samples
from aoi_dit._inputs.timeline import Timeline, read_timeline, warn_if_irregular
from aoi_dit._model.context_tables import Context
from aoi_dit._model.link import Link
from aoi_dit._model.outcomes import NAN, NOT_FOUND, SKIP, as_labels, find_key
from aoi_dit._model.rate import digits_in, exact_rate
from aoi_dit._simulation.deliveries import ages_from_stamps, lost_words
from aoi_dit._simulation.error_trace import ErrorTrace, trace_of_numbers, trace_of_outcomes
from aoi_dit._simulation.replay import (
    ABSENT,
    Words,
    codebook_words,
    context_words,
    tracked_estimates,
)
from aoi_dit._simulation.traces import AgeTrace, age_trace


def replay_age(
    samples: Iterable[Hashable],
    code: CodeLike,
    *,
    rate: float = 1,
    overhead: int = 0,
    loss: float = 0,
    min_interval: int | None = None,
    seed: Seed = None,
    radix: int | None = None,
) -> AgeTrace:
    """Run the update scheme over a recorded series, and give the age at each sample.

    When the line frees, the sender takes the newest sample, or waits for the next if it
    has sent that one. A word counts from the first sample time at or after its last digit.
    The first sample has the time 1, and the receiver's stamp is 0 until the first
    delivery. Unlike :prf:ref:`thm-average-age`, this assumes nothing of the source.

    Parameters
    ----------
    samples : sequence of outcome
        The values in order of time, evenly spaced: a list, a string, an array or a
        Series. The code must know each, even one that is dropped while the line is busy.
    code : code or ContextCode
        The code. Lengths must be whole. If it skips, each θ must be 0 or 1.
    rate : float
        The digits that the link carries for each sample. A float such as 0.1 or 1/3 is
        taken as that exact fraction.
    overhead : int
        Header digits on every word.
    loss : float
        The chance, in [0, 1), that a whole word is lost. The sender is never told.
    min_interval : int, optional
        The fewest slots from the start of one word to the next. By default, the code's
        own. A slot is the time of one digit, here and in a ContextCode's pauses.
    seed : int or numpy.random.Generator, optional
        For the losses. Anything that ``numpy.random.default_rng`` takes.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.

    Returns
    -------
    AgeTrace
        The age at every sample, counted in samples, with its mean.

    Raises
    ------
    AoIError
        If a sample has no word, the code skips at random or is a tracking code, or a
        ContextCode is given a ``loss``.

    Warns
    -----
    AoIWarning
        If the samples' time index has a hole or is out of order, or their index is
        neither times nor numbers.

    Examples
    --------
    >>> import aoi_dit
    >>> code = {"a": 2, "b": 1, "c": 3}
    >>> aoi_dit.replay_age("abbcaab", code).ages.tolist()
    [1, 2, 2, 1, 2, 3, 3]
    >>> aoi_dit.replay_age("abbcaab", code, rate=2).ages.tolist()
    [1, 1, 1, 1, 2, 2, 2]
    """
    if isinstance(code, TrackingCode):
        raise AoIError(
            "A tracking code delivers estimates, and no sample exactly, so it has no age. "
            "Use replay_error, whose trace has the rms error and the incorrect_age."
        )
    series = read_samples(samples, gaps=True)
    count = len(series.indices)
    link = read_link(rate=rate, overhead=overhead, loss=loss)
    replay = _Replay(series, Timeline(np.arange(count), None), link, read_seed(seed))
    warn_if_irregular(samples)
    words = replay.delivered(code, min_interval, radix)
    return age_trace(ages_from_stamps(words.stamps(count)))


def replay_error(
    samples: Iterable[object],
    code: TrackingCode | CodeLike,
    *,
    rate: float | None = None,
    overhead: int | None = None,
    loss: float | None = None,
    seed: Seed = None,
) -> ErrorTrace:
    """Run a code over a recorded series, and compare what the receiver shows with it.

    A tracking code sends a word at the first sample, and then once a ``period``. It keeps
    that period on any link, so a faster link than its own gains nothing. Any other code
    runs as in :func:`replay_age`, and its receiver shows the last value delivered.

    Parameters
    ----------
    samples : sequence
        The values in order of time: a list, an array, a Series, a DataArray or a frame of
        one column. NaN or None is a missing sample, and so is each step of a hole in a
        time index. A prefix code's sender passes over missing samples, unless it has a
        word for them. That word leaves the receiver's value as it was.
    code : TrackingCode or code or ContextCode
        A tracking code, or any code that :func:`replay_age` takes.
    rate : float, optional
        The digits that the link carries for each sample. By default a tracking code's own
        figure, or else 1.
    overhead : int, optional
        Header digits on every word. By default a tracking code's own figure, or else 0.
    loss : float, optional
        The chance, in [0, 1), that a whole word is lost. By default a tracking code's own
        figure, or else 0.
    seed : int or numpy.random.Generator, optional
        For the losses. Anything that ``numpy.random.default_rng`` takes.

    Returns
    -------
    ErrorTrace
        The estimate at every sample, with the measures of its error.

    Raises
    ------
    AoIError
        If the code can't send a sample, the times are out of order, the link is too slow
        for a tracking code's words, or :func:`replay_age` refuses the code.

    Warns
    -----
    AoIWarning
        If no sample comes after the first delivery, an integer is too large for a float to
        hold, the times are very uneven, or the index is neither times nor numbers.

    Examples
    --------
    >>> import aoi_dit
    >>> code = {20: "0", 21: "10", 22: "11"}
    >>> trace = aoi_dit.replay_error([20, 20, 21, 22, None, 22], code)
    >>> trace.estimates.tolist(), trace.mismatch
    ([nan, 20.0, 20.0, 20.0, 21.0, 21.0], 0.75)
    """
    own = code if isinstance(code, TrackingCode) else Link()
    link = read_link(
        rate=own.rate if rate is None else rate,
        overhead=own.overhead if overhead is None else overhead,
        loss=own.loss if loss is None else loss,
    )
    rng = read_seed(seed)
    if isinstance(code, TrackingCode):
        _check_room(code, link)
        if code._tracker.outcomes is None:
            values, (rows, labels) = read_readings(samples)
            estimates = tracked_estimates(code._tracker, values, link.loss, rng)
            shown = _padded(estimates, len(values), NAN)
            return trace_of_numbers(values[rows], shown[rows], labels)
    column = read_column(samples)
    series = read_samples(column, gaps=True)
    warn_if_rounded(series.values)
    timeline = read_timeline(column, len(series.indices))
    replay = _Replay(series, timeline, link, rng, allows_gaps=True)
    return replay.tracked(code) if isinstance(code, TrackingCode) else replay.held(code)


def _check_room(code: TrackingCode, link: Link) -> None:
    needed = code._tracker.word_length + link.overhead
    if needed > digits_in(link.rate, code.period):
        raise AoIError(
            f"The link is too slow for this code. With overhead={link.overhead} its words "
            f"need a rate of at least {Fraction(needed, code.period)}, not {link.rate}. "
            "Make a code for this link, by giving fit_tracking_code its rate and overhead."
        )


def _padded(shown: Sequence[float], count: int, blank: float) -> np.ndarray:
    """Put `blank` at each time before the first delivery."""
    padded = np.full(count, blank)
    padded[count - len(shown) :] = shown
    return padded


class _Replay(NamedTuple):
    """A series of outcomes on a link. Times are places on the timeline's grid.

    A hole has the index -1, so each table by value ends with an entry for holes.
    """

    series: Series
    timeline: Timeline
    link: Link
    rng: np.random.Generator
    allows_gaps: bool = False

    def tracked(self, code: TrackingCode) -> ErrorTrace:
        """Measure the error of a tracking code that has outcomes."""
        first_rows = np.unique(self.series.indices, return_index=True)[1].tolist()
        values = as_labels([*map(code._read_value, self.series.values, first_rows), NAN])
        sent = values[self._indices()]
        estimates = tracked_estimates(code._tracker, sent, self.link.loss, self.rng)
        outcomes = code._tracker.outcomes or ()
        place_of = {outcome: place for place, outcome in enumerate(outcomes)}
        places = np.array([-1 if is_gap(value) else place_of[value] for value in values])
        shown = _padded([place_of[value] for value in estimates], len(sent), -1)
        rows, labels = self.timeline
        return trace_of_outcomes(outcomes, places[self.series.indices], shown[rows], labels)

    def held(self, code: CodeLike) -> ErrorTrace:
        """Measure the error of a receiver that holds the last reading delivered."""
        is_missing = np.array([*map(is_gap, self.series.values), True])
        indices = self._indices()
        indices[is_missing[indices]] = -1
        words = self.delivered(code, min_interval=None, radix=None)
        stamps = words.only(indices[words.sampled] >= 0).stamps(len(indices))
        shown = np.append(-1, indices)[np.maximum.accumulate(stamps)]
        rows, labels = self.timeline
        return trace_of_outcomes(self.series.values, indices[rows], shown[rows], labels)

    def delivered(self, code: CodeLike, min_interval: object, radix: object) -> Words:
        """Return the words that bring the receiver a sample."""
        if not isinstance(code, ContextCode):
            table = read_table(code, radix)
            interval = int(read_interval_or(table.min_interval, min_interval))
            return self._with_codebook(table, interval)
        agreed_radix(code.radix, radix)
        check_for_contexts(self.link, None, min_interval)
        return self._with_contexts(code)

    def _with_codebook(self, table: LengthTable, min_interval: int) -> Words:
        place_of = _word_of_each_outcome(table)
        places = self._places(place_of)
        used = np.flatnonzero(np.bincount(places[places != ABSENT]))
        durations = np.zeros(len(table.lengths), dtype=np.int64)
        durations[used] = whole_durations(table.lengths[used] + self.link.overhead)
        words = codebook_words(places, durations, min_interval, exact_rate(self.link.rate))
        is_skip = places[words.sampled] == place_of.get(SKIP, ABSENT)
        is_lost = lost_words(len(words.sampled), self.link.loss, self.rng)
        return words.only(~is_skip & ~is_lost)

    def _with_contexts(self, code: ContextCode) -> Words:
        places = self._places({value: place for place, value in enumerate(code.outcomes)})

        def no_word(time: int, context: Context | None) -> AoIError:
            row = int(np.searchsorted(self.timeline.places, time))
            return code._no_word(code.outcomes[places[time]], context, row)

        rate = exact_rate(self.link.rate)
        return context_words(places, code._shared, self.link.overhead, rate, no_word)

    def _indices(self) -> Ints:
        return self.timeline.spread(self.series.indices, -1)

    def _places(self, place_of: dict[Outcome, int]) -> Ints:
        """Look up the sample of each time. A gap that has no word is ABSENT."""
        keys = [find_key(place_of, value) for value in self.series.values]
        for index, value in enumerate(self.series.values):
            if keys[index] is NOT_FOUND and not (self.allows_gaps and is_gap(value)):
                row = self.series.first_position(index)
                raise (
                    missing_sample(row)
                    if is_gap(value)
                    else no_codeword(value, row, place_of)
                )
        keys.append(find_key(place_of, NAN))
        return np.array([place_of.get(key, ABSENT) for key in keys])[self._indices()]


def _word_of_each_outcome(table: LengthTable) -> dict[Outcome, int]:
    """Return places in the table. An outcome that is never sent has the skip word's."""
    if table.by_class:
        raise AoIError("These lengths go by class, so they fit no recorded series.")
    outcomes = table.space.outcomes(table.cells)
    place_of = {outcome: place for place, outcome in enumerate(outcomes)}
    if not table.skips:
        return place_of
    if table.transmit is None:
        raise AoIError(
            "This skipping code has a skip word, but does not say which values it skips. "
            "Pass a code that was designed with transmit."
        )
    if SKIP not in place_of:
        raise AoIError(
            "This code was designed with arrival_rate, so it has no skip word and does "
            "not run in slots. Use simulate_age."
        )
    if any(0 < theta < 1 for theta in table.transmit.values()):
        raise AoIError(
            "This skipping code skips at random, so a replay has no single answer. "
            "Each value of its transmit must be 0 or 1."
        )
    return dict.fromkeys(table.transmit, place_of[SKIP]) | place_of
