"""How candidates fare on the recording, and under what it lacks: a trend and a restart.

The manual promises a limit on the error after each. A *strain* is that error over its
limit, less a margin for chance. So a candidate keeps a promise if its strain is at most 1.
"""

from functools import cached_property

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking.forecasts import fit_weights, forecast_errors, row_means
from aoi_dit._fitting.tracking.loops import HOLD, Loops, parted
from aoi_dit._fitting.tracking.trial import ORIGINALS, SHIFTED, SHOCK, Trial

_TREND = 2.3  # The error a range away, over the usual one. The promise is 3.
_RESTART = 0.85  # The ends' difference, over the usual error. The promise allows 0.98.
_RESTART_WORDS = slice(480, 560)
_RECOVERY_WORDS = 160
_MOST_UNSEEN = 0.5  # Of a bias, by the middle of a stretch.
_LEAST_ERROR = 4  # In the signal's units. Rounding alone gives about this.


class Tryout:
    """One run of a trial. Each figure has an entry for each candidate."""

    def __init__(self, trial: Trial, loops: Loops, fill: Floats | None) -> None:
        """Without a `fill` for lost words, the receiver holds the last rebuilt sample."""
        self._trial = trial
        self._loops = loops
        aheads = trial.aheads(3)
        seen = trial.run(loops, HOLD if fill is None else fill, aheads)
        holding = np.tile(HOLD, (len(loops.levels), 1))
        weights = {
            ahead: holding if fill is None else fit_weights(trial, seen, ahead)
            for ahead in {0, *aheads}
        }
        self.fill = weights[0]  # What would have been best.
        self._forecast = weights[aheads[0]]
        self._errors = forecast_errors(
            trial, seen, {each: weights[each] for each in aheads}
        )
        self.error = _rms(self._errors[:, trial.plain]).clip(_LEAST_ERROR)

    @property
    def strain(self) -> Floats:
        """The greater strain of the two, or 1 if both promises are kept."""
        worse = np.maximum(self.shifted_error / _TREND, self.restart_error / _RESTART)
        strain: Floats = np.maximum(worse / self.error, 1)
        return strain

    @property
    def shifted_error(self) -> Floats:
        """The error far up or far down, whichever is worse."""
        words = self._errors.shape[2]
        settled = self._errors[:, :, words // 3 :]
        originals = settled[:, self._trial.plain][:, ORIGINALS]
        # Lost words build up a bias as slowly as a difference between the ends dies away.
        baselines = self._parted[:, -1]
        built = 1 - (baselines[2 * words // 3] / baselines[0]).clip(0, _MOST_UNSEEN)
        unseen = 1 / built**2 - 1 if self._trial.link.loss else 0

        added = np.zeros_like(self.error)
        for direction in (slice(2), slice(2, None)):
            after, before = settled[:, SHIFTED][:, direction], originals[:, direction]
            squares = row_means(after**2 - before**2)
            added = np.maximum(added, squares + unseen * row_means(after - before) ** 2)
        error: Floats = np.sqrt(self.error**2 + added)
        return error

    @property
    def restart_error(self) -> Floats:
        """How far the estimates are still apart, long after one end has lost its memory."""
        return _rms(np.einsum("cf,wfc->cw", self._forecast, self._parted[_RESTART_WORDS]))

    @property
    def shock_error(self) -> Floats:
        """The error long after the shock."""
        return _rms(self._errors[:, SHOCK, _RECOVERY_WORDS:])

    @cached_property
    def _parted(self) -> Floats:
        """The difference between the ends' features, after the worst restart."""
        return parted(self._loops, self._trial.restart, _RESTART_WORDS.stop)


def _rms(errors: Floats) -> Floats:
    return np.sqrt(row_means(errors**2))
