"""From what the search found, in floats, to a `Predictor` in whole numbers."""

from dataclasses import replace

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking.forecasts import MANY_TIMES, fit_rows
from aoi_dit._fitting.tracking.loops import HOLD, Loops, Memory, parted, unbiased
from aoi_dit._fitting.tracking.search import Search
from aoi_dit._fitting.tracking.signal import Signal
from aoi_dit._fitting.tracking.trial import Shape, Trial
from aoi_dit._model.guard import Guard, frame_words
from aoi_dit._model.predictor import (
    FEATURES,
    GROWTH_BITS,
    MAX_SCALE,
    MAX_VALUE,
    MAX_WEIGHT,
    OCTAVE_BITS,
    SIGNS,
    TAPS,
    WEIGHT_BITS,
    Predictor,
    slot_count,
)

_DAMPINGS = np.array([1, 0.995, 0.99, 0.98, 0.96, 0.93, 0.9, 0.8, 0.6, 0.3, 0])
_SETTLING_WORDS = 1024
_MARGIN = 1.1  # In ranges. A trend is promised for 1.


def predictor_of(search: Search) -> Predictor:
    trial = search.trial
    loop = search.loop
    if search.holds:
        return _rounded(trial, loop)

    loop = loop._replace(prediction=_damped(loop.prediction, loop, trial, dies=True))
    # The forecasts must be fitted with the very fill that the receiver will use.
    fill = _damped(unbiased(search.best.setting.weights)[None], loop, trial, dies=False)
    seen = trial.run(loop, fill[0], trial.aheads(MANY_TIMES))
    return replace(
        _rounded(trial, loop),
        forecasts=tuple(map(_weights, fit_rows(trial, seen))),
        fill=_weights(fill),
        limits=trial.limits,
        slack=round(trial.signal.spread / 2),
        reach=min(round(trial.signal.extent + trial.signal.spread), MAX_VALUE),
    )


def guarded(predictor: Predictor, signal: Signal, loss: float) -> Guard:
    """Leave a trend to the predictor for as long as it does better than frames would.

    With losses the sender can't tell that, so frames start where the promise ends.
    """
    low, high = signal.range
    margin = _MARGIN * signal.extent
    frames_error = signal.change(frame_words(predictor.word_length) * predictor.period)
    leap = 0 if loss else min(2 * frames_error, signal.extent)
    return Guard(predictor, (round(low - margin), round(high + margin)), round(leap))


def pcm(signal: Signal, shape: Shape, lag: int) -> Predictor:
    """Return PCM with Lloyd's levels: each is the mean of the values nearest to it."""
    values = np.sort(signal.values[~np.isnan(signal.values)])
    sums = np.concatenate([[0], values.cumsum()])
    count = 2**shape.word_length
    middles = (np.arange(count) + 0.5) / count
    evenly = values[0] + middles * (values[-1] - values[0])
    levels = (evenly + np.quantile(values, middles)) / 2
    for _ in range(100):
        edges = np.r_[0, values.searchsorted((levels[1:] + levels[:-1]) / 2), len(values)]
        members = np.diff(edges)
        levels = np.where(members, np.diff(sums[edges]) / members.clip(1), levels)

    middle = (levels[count // 2 - 1] + levels[count // 2]) / 2  # Where the sign changes.
    return Predictor(
        period=shape.period,
        lag=lag,
        centre=signal.centre + float(np.ldexp(middle, signal.exponent)),
        exponent=signal.exponent,
        levels=_whole(levels - middle),
        growth=(0,) * (count // 2),
        sign_growth=(0,) * SIGNS,
        retention=0,
        first_scale=0,
        run_growth=0,
        baseline_gain=0,
        season=1,
        season_gain=0,
        prediction=(0,) * FEATURES,
        forecasts=_holding(shape.period),
        fill=_weights(HOLD),
        limits=(-MAX_VALUE, MAX_VALUE),
        slack=0,
        reach=MAX_VALUE,
    )


def _whole(values: Floats, bits: int = 0, most: int = MAX_VALUE) -> tuple[int, ...]:
    return tuple(map(int, np.ldexp(values, bits).round().clip(-most, most).ravel()))


def _weights(row: Floats) -> tuple[int, ...]:
    return _whole(row, WEIGHT_BITS, MAX_WEIGHT)


def _holding(period: int) -> tuple[tuple[int, ...], ...]:
    return (_weights(HOLD),) * min(period, 2)


def _rounded(trial: Trial, loop: Loops) -> Predictor:
    """Return the loop with a receiver that holds the last rebuilt sample."""
    # The first reading may be anywhere in the range, so a step that adapts starts large.
    octaves = np.log2(trial.signal.spread / 2 / loop.levels[:, -1]) * (loop.run_growth > 0)
    return Predictor(
        period=trial.period,
        lag=trial.lag,
        centre=trial.signal.centre,
        exponent=trial.signal.exponent,
        levels=_whole(np.r_[-loop.levels[0, ::-1], loop.levels[0]]),
        growth=_whole(loop.growth, GROWTH_BITS),
        sign_growth=_whole(loop.sign_growth, GROWTH_BITS),
        retention=_whole(loop.retention, WEIGHT_BITS)[0],
        run_growth=_whole(loop.run_growth, GROWTH_BITS)[0],
        first_scale=_whole(octaves.clip(0), OCTAVE_BITS, MAX_SCALE)[0],
        baseline_gain=_whole(loop.baseline_gain, WEIGHT_BITS)[0],
        season=trial.season,
        season_gain=_whole(loop.season_gain * (trial.season > 1), WEIGHT_BITS)[0],
        prediction=_weights(loop.prediction),
        forecasts=_holding(trial.period),
        fill=_weights(HOLD),
        limits=(-MAX_VALUE, MAX_VALUE),
        slack=0,
        reach=MAX_VALUE,
    )


def _damped(weights: Floats, loop: Loops, trial: Trial, *, dies: bool) -> Floats:
    """Damp weights that feed on their own results, as little as keeps those from growing.

    A prediction does so in the ends' difference, which must also die away, and a fill does
    while the link is down. The search's stretches are too short to show a slow growth.
    """
    powers = np.r_[1 : TAPS + 1, 4, 4, 4, 0]
    damped = weights * _DAMPINGS[:, None] ** powers
    one_wrong_sample = Memory(
        history=np.zeros((TAPS, 1, 1, 1)),
        baseline=np.zeros((1, 1, 1)),
        profile=np.zeros((slot_count(trial.season), 1, 1, 1)),
        period=trial.period,
        season=trial.season,
    )
    one_wrong_sample.remember(np.ones((1, 1, 1)), loop.baseline_gain, loop.season_gain)
    features = parted(loop._replace(prediction=damped), one_wrong_sample, _SETTLING_WORDS)
    differences = np.einsum("f,wfc->wc", HOLD, features)
    quarters = np.abs(differences).reshape(4, -1, len(damped)).max(axis=1)
    if dies:
        settles = (quarters[3] <= quarters[2]) & (quarters[3] < 0.5)
    else:
        # A fast growth has stopped by then too, at the greatest value.
        settles = (quarters[3] <= 1.01 * quarters[1]) & (quarters[3] < 1000)
    chosen: Floats = damped[[settles.argmax()]]
    return chosen
