"""What the receiver should show: least squares, from its features to later samples."""

import math

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking.loops import HOLD
from aoi_dit._fitting.tracking.trial import Seen, Trial
from aoi_dit._model.predictor import FEATURES, MAX_ROWS, row_spacing

MANY_TIMES = 16  # Of the period, at which the rows of forecasts are fitted.
# For each feature, in samples' worth of the error that remains. Old taps seldom matter.
_RIDGES = np.array([4, 16, 50, *[100] * 5, 4, 4, 4, 4])
_SHIFT = 2.0  # The mean square of a shift to be ready for, in variances of the signal.


def fit_weights(trial: Trial, seen: Seen, ahead: int) -> Floats:
    """Return each candidate's weights for the sample `ahead` after the next coded one."""
    return _regress(*_examples(trial, seen, ahead), trial)


def fit_rows(trial: Trial, seen: Seen) -> Floats:
    """Return one candidate's forecasts. The receiver interpolates, so all fit together."""
    count = min(trial.period, MAX_ROWS)
    spacing = row_spacing(trial.period, count)
    aheads = trial.aheads(MANY_TIMES)
    blocks = []
    targets = []
    for ahead in aheads:
        [features], later = _examples(trial, seen, ahead)
        place = (ahead - aheads[0]) / spacing
        shares = np.maximum(1 - np.abs(place - np.arange(count)), 0)
        blocks.append(np.kron(shares[:, None], features))
        targets.append(later)
    design = np.concatenate(blocks, axis=1)
    weights = _regress(design[None], np.concatenate(targets), trial, len(aheads) / count)
    return weights.reshape(count, -1)


def forecast_errors(trial: Trial, seen: Seen, weights: dict[int, Floats]) -> Floats:
    """Return the errors by candidate, stretch, word and time ahead. A gap gives NaN."""
    errors = []
    for ahead, rows in weights.items():
        shown = np.einsum("cf,cfsw->csw", rows, seen.aimed_at(ahead))
        shown[:, trial.plain] = shown[:, trial.plain].clip(*trial.limits)
        errors.append(shown - trial.later(ahead))
    return np.stack(errors, axis=-1)


def row_means(values: Floats) -> Floats:
    """Return each candidate's mean of the entries that are not NaN, or 0 of none."""
    rows = values.reshape(len(values), -1)
    is_known = ~np.isnan(rows[0])
    means: Floats = rows.sum(axis=1, where=is_known) / max(is_known.sum(), 1)
    return means


def from_exact(trial: Trial) -> tuple[float, Floats]:
    """Return the error of forecasts from exact samples, and the next sample's weights.

    They are for the period after the next coded sample, whatever the lag.
    """
    aheads = [ahead + trial.period - trial.lag for ahead in trial.aheads(MANY_TIMES)]
    seen = trial.run_exact(aheads)
    weights = {ahead: fit_weights(trial, seen, ahead) for ahead in aheads}
    [square] = row_means(forecast_errors(trial, seen, weights)[:, trial.plain] ** 2)
    return math.sqrt(square), weights[0][0]


def _examples(trial: Trial, seen: Seen, ahead: int) -> tuple[Floats, Floats]:
    """Return each candidate's features on the plain stretches, and the known targets."""
    features = seen.aimed_at(ahead)[:, :, trial.plain]
    features = features.reshape(len(features), FEATURES, -1)
    targets = trial.later(ahead)[trial.plain].ravel()
    is_known = ~np.isnan(targets)
    if is_known.all():  # Spare a copy.
        return features, targets
    return features[..., is_known], targets[is_known]


def _regress(features: Floats, targets: Floats, trial: Trial, reuse: float = 1) -> Floats:
    """Return ridge weights, drawn towards holding the last rebuilt sample.

    A shift of the whole signal moves only the baseline. So fitting on shifted copies too
    comes to a penalty on that one weight's distance from 1. Each word's features appear
    `reuse` times for each row.
    """
    rows = features.shape[1] // FEATURES
    count = max(len(targets), 1)
    hold = np.tile(HOLD, rows)
    changes = targets - hold @ features
    gram = features @ features.transpose(0, 2, 1)
    moments = features @ changes[..., None]
    baselines = np.arange(FEATURES - 1, rows * FEATURES, FEATURES)
    gram[:, baselines, baselines] += _SHIFT * count / rows * trial.signal.spread**2
    floor = 1 + 1e-9 * np.trace(gram, axis1=1, axis2=2)
    identity = np.eye(len(hold))

    plain = np.linalg.solve(gram + floor[:, None, None] * identity, moments)
    remaining = (changes**2).sum(axis=1) - (plain * moments).sum(axis=(1, 2))
    noise = trial.overlap * reuse * np.maximum(remaining, 0) / count
    ridges = floor[:, None] + noise[:, None] * np.tile(_RIDGES, rows)
    weights: Floats = np.linalg.solve(gram + ridges[:, None] * identity, moments)
    return hold + weights[..., 0]
