"""The update scheme and the queue of codewords, run on a random source."""

import math

import numpy as np
import pandas as pd

from aoi_dit._api.adaptive import AdaptiveCode
from aoi_dit._api.recording import SeriesOnLink, sent_and_kept
from aoi_dit._api.schemes import (
    AnyCode,
    AnySource,
    IndependentSource,
    WithContexts,
    draw,
    read_scheme,
)
from aoi_dit._base.errors import AoIError, warn
from aoi_dit._base.types import Seed, Transmit, Variables
from aoi_dit._codes.markov_source import MarkovSource, as_chain
from aoi_dit._inputs.code import whole_durations
from aoi_dit._inputs.coded import read_queued
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.options import read_link, read_seed, read_whole
from aoi_dit._inputs.samples import Series
from aoi_dit._inputs.timeline import Timeline
from aoi_dit._inputs.variables import names_any
from aoi_dit._model.link import Link
from aoi_dit._model.source import Source
from aoi_dit._objectives.delay import DelayCost
from aoi_dit._simulation.deliveries import receive
from aoi_dit._simulation.independent import queue_delays
from aoi_dit._simulation.traces import MAX_PATH, AgeTrace, DelayTrace, batch_interval
from aoi_dit.accessor import operation

_MAX_DRAWN = 10**7


@operation
def simulate_age(
    dist: AnySource,
    code: AnyCode | AdaptiveCode,
    steps: int,
    *,
    rate: float = 1,
    transmit: Transmit = None,
    erasure: float = 0,
    loss: float = 0,
    overhead: int = 0,
    min_interval: int | None = None,
    arrival_rate: float | None = None,
    seed: Seed = None,
    radix: int | None = None,
    rvs: Variables = None,
    crvs: Variables = None,
) -> AgeTrace:
    """Run the update scheme on random symbols.

    It draws the samples, the erasures and the losses, and uses none of the closed forms.
    So it is a check on :prf:ref:`thm-average-age` and the other formulas of
    :func:`average_age`. With one codebook it takes every mix of options, also where no
    formula is known. They combine like this:

    - A word holds the line until all its digits are through. Only then may it be lost.
    - ``min_interval`` runs from the start of one word to the start of the next, even if
      the word is a skip word or is lost. Slots spent on repeats count towards it.
    - With ``arrival_rate``, a sample is dropped if it comes during a word or a pause. One
      that is skipped sends nothing, and starts no pause.
    - A :class:`MarkovSource` moves once in every slot, whatever the line is doing. An
      arrival carries the value of the slot in which it falls, whereas with independent
      samples every arrival is a new draw.

    Of these options a :class:`ContextCode` takes only ``erasure``. Its context is still
    the word's length without repeats, and its pause starts when the word is through.

    With another ``rate``, or an :class:`AdaptiveCode`, the samples are drawn first and run
    as in :func:`replay_age`. That takes no ``transmit``, ``erasure`` or ``arrival_rate``.

    Parameters
    ----------
    dist : distribution or GroupedSource or MarkovSource
        The source; see :ref:`inputs`.
    code : code or GroupedDesign or ContextCode or AdaptiveCode
        The code. Lengths must be whole.
    steps : int
        The number of samples, at most :math:`10^8`, or :math:`10^7` if drawn first.
    rate : float
        The digits that the link carries for each sample. The age is counted in samples.
    transmit : float or set or mapping or sequence, optional
        The chance θ(x) that x is sent; see :ref:`skipping-option`. By default, the
        code's own.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be repeated.
    loss : float
        The chance, in [0, 1), that a whole word is lost, and the sender is never told.
    overhead : int
        Header digits on every word.
    min_interval : int, optional
        The fewest slots from one sample to the next. By default, the code's own.
    arrival_rate : float, optional
        If given, samples arrive as a Poisson process of this rate, and time is
        continuous; see :prf:ref:`thm-arrivals-age`.
    seed : int or numpy.random.Generator, optional
        Anything that ``numpy.random.default_rng`` takes.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`. By default, those
        that the code was designed for.

    Returns
    -------
    AgeTrace
        The age in every slot, with its mean and a confidence interval.

    Raises
    ------
    AoIError
        If an argument is invalid, a value that is sampled has no word, or a
        :class:`ContextCode` is given an option that it does not take.

    Examples
    --------
    >>> import aoi_dit
    >>> trace = aoi_dit.simulate_age([1, 1], [1, 1], 10**6, erasure=0.5, seed=1)
    >>> round(trace.age, 1)
    3.0

    No formula covers a chain with erasures and lost words:

    >>> chain = aoi_dit.MarkovSource([[8, 1, 1], [1, 8, 1], [1, 1, 8]])
    >>> trace = aoi_dit.simulate_age(chain, [1, 2, 2], 10**5, erasure=0.2, loss=0.1, seed=1)
    >>> round(trace.age)
    3
    """
    link = read_link(
        rate=rate, overhead=overhead, loss=loss, erasure=erasure, arrival_rate=arrival_rate
    )
    is_replayed = link.rate != 1 or isinstance(code, AdaptiveCode)
    steps = read_whole("steps", steps, 1, _MAX_DRAWN if is_replayed else MAX_PATH)
    rng = read_seed(seed)
    if isinstance(code, AdaptiveCode):
        _check_for_replay(link, transmit=transmit is not None, crvs=names_any(crvs))
        chain = as_chain(dist, rvs)
        source = chain._source if chain else read_source(dist, rvs)
        recording = _drawn(source, chain, link, steps, rng)
        return recording.delivered(code, min_interval, radix).trace(steps)

    scheme = read_scheme(
        dist, rvs, crvs, code, radix, link, transmit=transmit, min_interval=min_interval
    )
    if not is_replayed:
        return receive(scheme.run(steps, rng), link, steps, rng)
    _check_for_replay(link, transmit=scheme.skips)
    if isinstance(scheme, WithContexts):
        source = scheme.source.in_order_of(scheme.code._space.variables)
        recording = _drawn(source, scheme.chain, link, steps, rng)
        return recording.delivered(code, min_interval, radix).trace(steps)
    coded = scheme.coded
    digits = whole_durations(coded.durations)[draw(coded.p, scheme.chain, steps, rng)]
    return sent_and_kept(digits, coded.min_interval, link, rng).trace(steps)


def _check_for_replay(link: Link, **given: object) -> None:
    given.update(erasure=link.erasure, arrival_rate=link.arrival_rate)
    for name, is_given in given.items():
        if is_given:
            raise AoIError(f"{name} can't be combined with an AdaptiveCode, or with rate.")


def _drawn(
    source: Source,
    chain: MarkovSource | None,
    link: Link,
    steps: int,
    rng: np.random.Generator,
) -> SeriesOnLink:
    indices, seen = pd.factorize(draw(source.p, chain, steps, rng))
    series = Series(source.space.outcomes(source.cells[seen]), indices.astype(np.int64))
    return SeriesOnLink(series, Timeline(np.arange(steps), None), link, rng)


@operation
def simulate_delay(
    dist: IndependentSource,
    code: AnyCode,
    arrival_rate: float,
    arrivals: int,
    *,
    erasure: float = 0,
    overhead: int = 0,
    seed: Seed = None,
    radix: int | None = None,
    rvs: Variables = None,
    crvs: Variables = None,
) -> DelayTrace:
    """Run the queue, from empty, on Poisson arrivals.

    It uses no closed form, so it is a check on :prf:ref:`thm-delay`. The interval is
    sound once ``arrivals`` is well above 1000 / (1 − load)².

    Parameters
    ----------
    dist : distribution or GroupedSource
        The source; see :ref:`inputs`.
    code : code or GroupedDesign
        The code. Lengths may be real, unless there are erasures.
    arrival_rate : float
        The rate λ, in symbols per digit time.
    arrivals : int
        The number of symbols, at most :math:`10^8`.
    erasure : float
        The chance, in [0, 1), that a digit is lost and must be repeated.
    overhead : int
        Header digits on every word.
    seed : int or numpy.random.Generator, optional
        Anything that ``numpy.random.default_rng`` takes.
    radix : int, optional
        The number of different digits. By default the code's own, or else 2.
    rvs : sequence, optional
        The variables of a dit Distribution to use, by name or index. By default, all.
    crvs : sequence, optional
        The variables that both ends see; see :ref:`side-information`. By default, those
        that the code was designed for.

    Returns
    -------
    DelayTrace
        Every symbol's delay, with the mean and a confidence interval.

    Raises
    ------
    AoIError
        If an argument is invalid, an outcome has no word, or the code skips or waits.

    Warns
    -----
    AoIWarning
        If the queue is unstable. It is simulated all the same, and the interval ends
        at ``inf``.

    Examples
    --------
    >>> import aoi_dit
    >>> trace = aoi_dit.simulate_delay([2, 1, 1], [1, 2, 2], 0.5, 10**6, seed=1)
    >>> round(trace.delay)
    4
    """
    arrivals = read_whole("arrivals", arrivals, 1, MAX_PATH)
    link = read_link(overhead=overhead, erasure=erasure, arrival_rate=arrival_rate)
    queue = DelayCost.on(link)
    coded = read_queued(dist, rvs, crvs, code, radix, link)
    delays = queue_delays(coded, link, arrivals, read_seed(seed))
    mean = float(delays.mean())
    interval = batch_interval(delays, mean, arrivals)
    if (load := queue.arrival_rate * coded.moments()[0] / (1 - link.erasure)) >= 1:
        warn(f"The queue is unstable at load {load:.4g}: its delays grow without bound.")
        interval = interval[0], math.inf
    return DelayTrace(delays=delays, delay=mean, interval=interval)
