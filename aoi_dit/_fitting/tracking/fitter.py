"""Tune the classical methods and a predictor, and choose among them on held-out samples.

Each is tuned on the first two thirds of the recording, and replayed in whole numbers. A
classical method wins if it clearly beats the predictor on the last third, and keeps the
promises of `tryout`. The winner is then tuned further on the whole recording.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from aoi_dit._base.errors import AoIError, brief, warn
from aoi_dit._base.progress import Progress, progress
from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking import families
from aoi_dit._fitting.tracking.forecasts import from_exact
from aoi_dit._fitting.tracking.rounding import guarded, pcm, predictor_of
from aoi_dit._fitting.tracking.scoring import Errors, replayed, rms
from aoi_dit._fitting.tracking.search import Search
from aoi_dit._fitting.tracking.signal import Signal, signal_of
from aoi_dit._fitting.tracking.trial import Shape, Trial
from aoi_dit._model.guard import Guard
from aoi_dit._model.link import Link
from aoi_dit._model.predictor import MAX_WORD_LENGTH, Predictor
from aoi_dit._model.rate import digits_in, exact_rate

METHODS = ("PCM", "DPCM", "adaptive DPCM", "predictor")
LEAST_READINGS = 100
LEAST_WORDS = 20

_FIRST_ROUNDS = 2
_ROUNDS = {"DPCM": 2, "adaptive DPCM": 4, "predictor": 8}
_LAST_ROUNDS = 8
_EXTRA_TRIES = 3
_LUCK = 1.02
_LEAD = 1.03  # Of a classical method. A smaller one seldom lasts.
_LONGER = 1.02  # What a longer period must gain, since two rounds tell little.
_MARGIN = 1.15  # A strain that is within the margins of the promises.
_REPLAYED_SAMPLES = 2**15  # On each side of the split, unless that is too few words.


class Fit(NamedTuple):
    tracker: Guard
    scores: dict[str, dict[str, float]]  # By column, then by method.


def fit_predictor(readings: Floats, link: Link) -> Fit:
    shapes = _shapes(readings, link)
    signal = signal_of(readings)
    known = np.flatnonzero(~np.isnan(signal.values))
    split = int(known[2 * len(known) // 3])
    training = signal.part(0, split)
    if training.is_constant:
        shapes = shapes[:1]
    reach = max(_REPLAYED_SAMPLES, LEAST_WORDS * shapes[-1].period)
    first = max(split - reach, 0)
    window = signal.part(first, split + reach)
    replay = partial(replayed, signal=window, split=split - first, loss=link.loss)

    steps = sum(_ROUNDS.values()) + len(METHODS) + _LAST_ROUNDS
    with progress("Fitting", total=steps) as bar:
        searches = _searches(training, shapes, link, bar)
        predictors = {"PCM": _best_pcm(training, shapes, link)}
        predictors |= {name: predictor_of(search) for name, search in searches.items()}
        errors = {}
        for name in METHODS:
            errors[name] = replay(guarded(predictors[name], training, link.loss))
            bar.update()
        chosen = "adaptive DPCM" if signal.is_constant else _choose(searches, errors)

        search = searches[chosen]
        search.move_to(Trial(signal, search.trial.period, search.trial.season, link))
        was_strained = _is_strained(search)
        _go_on(search, _LAST_ROUNDS, bar)
        _keep_promises(search, bar)
        winner = guarded(predictor_of(search), signal, link.loss)
        # The search sees only stretches, so check its last word on the real ends.
        if not was_strained and replay(winner).overall > _LUCK * errors[chosen].overall:
            winner = guarded(predictors[chosen], signal, link.loss)
    return Fit(winner, _scores(predictors, errors, chosen, signal))


def _choose(searches: dict[str, Search], errors: dict[str, Errors]) -> str:
    """Return the method of least held-out error. PCM could never follow a trend."""
    to_beat = errors["predictor"].held_out / _LEAD
    rivals = sorted((errors[name].held_out, name) for name in ("DPCM", "adaptive DPCM"))
    for error, name in rivals:
        if error < to_beat and not _is_strained(searches[name]):
            return name
    return "predictor"


def _is_strained(search: Search, margin: float = 1) -> bool:
    return not search.trial.signal.is_constant and search.try_best().strain[0] > margin


def _keep_promises(search: Search, bar: Progress) -> None:
    """Search on while a promise is broken, and warn if it stays so."""
    for _ in range(_EXTRA_TRIES):
        if not _is_strained(search, _MARGIN):
            return
        search.widen()
        _go_on(search, _LAST_ROUNDS, bar, counted=False)
    if _is_strained(search, _MARGIN):
        warn(
            "This code may not follow a trend far out of the recording's range, or may not "
            "recover from a restart in 500 words, and no better one was found. Replay such "
            "cases before you rely on it."
        )


def _scores(
    predictors: dict[str, Predictor], errors: dict[str, Errors], chosen: str, signal: Signal
) -> dict[str, dict[str, float]]:
    unit = math.ldexp(1, signal.exponent)
    return {
        "period": {name: each.period for name, each in predictors.items()},
        "word_length": {name: each.word_length for name, each in predictors.items()},
        "training_rms": {name: unit * each.training for name, each in errors.items()},
        "held_out_rms": {name: unit * each.held_out for name, each in errors.items()},
        "chosen": {name: name == chosen for name in predictors},
    }


def _shapes(readings: Floats, link: Link) -> list[Shape]:
    """Return the shortest period for each word length, of those with enough words."""
    known = np.flatnonzero(~np.isnan(readings))
    if len(known) < LEAST_READINGS:
        raise AoIError(
            f"The recording is too short to fit: it has {len(known)} readings, and needs "
            f"{LEAST_READINGS}. Record for longer."
        )
    periods = sorted(
        {
            math.ceil((length + link.overhead) / exact_rate(link.rate))
            for length in range(1, MAX_WORD_LENGTH + 1)
        }
    )
    span = max(int(known[-1] - known[0]) + 1 - (link.lag or 0), 0)
    after_lag = f" after a lag of {link.lag:,}" if link.lag else ""
    if span < LEAST_WORDS * periods[0]:
        raise AoIError(
            "The recording is too short to fit: this link takes "
            f"{brief(periods[0])} samples for a word, and {LEAST_WORDS} words are needed, "
            f"but it spans only {span:,}{after_lag}. Record for longer, or check that rate "
            "is in digits for each sample."
        )
    return [
        Shape(period, min(digits_in(link.rate, period) - link.overhead, MAX_WORD_LENGTH))
        for period in periods
        if span >= LEAST_WORDS * period
    ]


def _searches(
    signal: Signal, shapes: list[Shape], link: Link, bar: Progress
) -> dict[str, Search]:
    trial_of = cache(partial(Trial, signal, link=link))
    seasons = [1, *signal.seasons()]
    adaptive = families.UNINFORMED if signal.is_constant else families.JAYANT

    def classical(family: families.Family, shape: Shape) -> Search:
        return Search(family, shape, trial_of(shape.period, 1))

    def predictive(shape: Shape) -> Search:
        trial, weights = _best_season([trial_of(shape.period, each) for each in seasons])
        roughness = signal.change(shape.period) / signal.extent
        family = families.predictive(2 ** (shape.word_length - 1), link.loss, roughness)
        return Search(family, shape, trial, weights)

    starts: dict[str, Callable[[Shape], Search]] = {
        "DPCM": partial(classical, families.DPCM),
        "adaptive DPCM": partial(classical, adaptive),
        "predictor": predictive,
    }
    searches = {}
    for name, start in starts.items():
        searches[name] = _best_shape(start, shapes, bar)
        _go_on(searches[name], _ROUNDS[name], bar)
    return searches


def _best_shape(
    start: Callable[[Shape], Search], shapes: list[Shape], bar: Progress
) -> Search:
    """Try each shape briefly, up to twice the period of the best so far.

    Up to three times, if the best has far to go: a smooth signal needs long words.
    """
    best = None
    for shape in shapes:
        if best is not None:
            times = 3 if best.best.cost > _MARGIN * best.prospect else 2
            if shape.period > times * best.shape.period:
                break
        search = start(shape)
        _go_on(search, _FIRST_ROUNDS, bar, counted=False)
        if best is None or _LONGER * search.prospect < best.prospect:
            best = search
    assert best is not None
    return best


def _go_on(search: Search, rounds: int, bar: Progress, counted: bool = True) -> None:
    for _ in range(rounds):
        search.step()
        bar.update(int(counted))


def _best_season(trials: list[Trial]) -> tuple[Trial, Floats]:
    """Return the trial in which exact samples forecast best, and the weights that do it.

    The first has no season, and stays unless another gains a little.
    """
    found = []
    for trial in trials:
        error, weights = from_exact(trial)
        found.append((error * (1.005 if trial.season > 1 else 1), trial, weights))
    return min(found, key=lambda each: each[0])[1:]


def _best_pcm(signal: Signal, shapes: list[Shape], link: Link) -> Predictor:
    """Choose the shape by the error of holding the nearest level."""

    def error(predictor: Predictor) -> float:
        middle = math.ldexp(predictor.centre - signal.centre, -signal.exponent)
        levels = middle + np.array(predictor.levels)
        held = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, signal.values)]
        held[np.isnan(signal.values)] = np.nan
        lag = predictor.lag + (predictor.period - 1) / 2
        lags = (math.floor(lag), math.ceil(lag))
        errors = np.concatenate(
            [signal.values[k:] - held[: max(len(held) - k, 0)] for k in lags]
        )
        return rms(errors)

    return min(
        (pcm(signal, shape, link.lag_at(shape.period)) for shape in shapes), key=error
    )
