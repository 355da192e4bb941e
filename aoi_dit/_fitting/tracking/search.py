"""The cross-entropy method: draw candidates, and move the draw towards the best of them."""

import math
from dataclasses import dataclass

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._fitting.tracking.families import Family, Setting
from aoi_dit._fitting.tracking.loops import HOLD, Loops
from aoi_dit._fitting.tracking.trial import Shape, Trial
from aoi_dit._fitting.tracking.tryout import Tryout

_CANDIDATES = 40
_KEPT = 8
_STRICTNESS = 1.2  # Above 1, or to break a promise could cost less than to keep it.
_CAUTION = 0.05
_DOUBT = 30.0  # Straying one width must gain this many parts in the number of words.


@dataclass(frozen=True)
class Found:
    cost: float
    point: Floats
    setting: Setting


class Search:
    """One family at one shape. It can go on with another trial, of the same period."""

    def __init__(
        self, family: Family, shape: Shape, trial: Trial, weights: Floats | None = None
    ) -> None:
        """Without first `weights` for a forecast, the receiver holds its last value."""
        self.family = family
        self.shape = shape
        self.trial = trial
        self.holds = weights is None
        # Until it is chosen, a classical method is tuned as a user would tune it.
        self._is_strict = not self.holds
        self._guess, self._width = np.array(list(family.coordinates.values())).T
        self._mean = self._guess
        self._deviation = self._width
        self._rng = np.random.default_rng(0)
        self._setting = Setting(
            sizes=2 ** (shape.word_length - 1),
            change=trial.signal.change(shape.period),
            extent=trial.signal.extent,
            weights=HOLD if weights is None else weights,
        )
        self.best = Found(math.inf, self._guess, self._setting)
        self.prospect = math.inf  # A guess at the cost after more rounds.

    @property
    def loop(self) -> Loops:
        """The best candidate so far."""
        return self.family.loops(self.best.point[None], self.best.setting)

    def try_best(self) -> Tryout:
        fill = None if self.holds else self.best.setting.weights
        return Tryout(self.trial, self.loop, fill)

    def move_to(self, trial: Trial) -> None:
        self.trial = trial
        self._is_strict = True
        self._deviation = np.maximum(self._deviation, self._width / 3)
        self.best = Found(math.inf, self.best.point, self.best.setting)

    def widen(self) -> None:
        self._deviation = self._width

    def step(self) -> None:
        noise = self._rng.normal(size=(_CANDIDATES // 2, len(self._mean)))
        points = self._mean + self._deviation * np.concatenate([noise, -noise])
        points[0] = self._mean
        points[-1] = self.best.point
        loops = self.family.loops(points, self._setting)
        tryout = Tryout(self.trial, loops, None if self.holds else self._setting.weights)
        costs = self._costs(points, tryout) if self._is_strict else tryout.error
        # Later rounds remove much of the markup.
        self.prospect = min(self.prospect, np.min(tryout.error**0.75 * costs**0.25))

        order = costs.argsort(kind="stable")
        if costs[order[0]] < self.best.cost:
            self.best = Found(costs[order[0]], points[order[0]], self._setting)
        kept = points[order[:_KEPT]]
        shares = np.log(_KEPT + 0.5) - np.log(np.arange(_KEPT) + 1)
        # Measured from the old mean, the draw stays wide for as long as it is on the move.
        variance = np.average((kept - self._mean) ** 2, axis=0, weights=shares)
        self._deviation = np.sqrt((self._deviation**2 + variance) / 2) * 0.92
        self._mean = np.average(kept, axis=0, weights=shares)
        blended = (self._setting.weights + tryout.fill[order[0]]) / 2
        self._setting = self._setting._replace(weights=blended)

    def _costs(self, points: Floats, tryout: Tryout) -> Floats:
        """Return the errors, marked up for what could go wrong on later samples."""
        markup = tryout.strain**_STRICTNESS
        unrecovered = np.maximum(tryout.shock_error / self.trial.signal.spread, 1)
        markup *= 1 + _CAUTION * np.log(unrecovered)
        # A coordinate on which the recording is silent stays near its guess.
        strayed = (points - self._guess) / np.where(self._width, self._width, 1)
        markup *= 1 + _DOUBT * (strayed**2).mean(axis=1) / self.trial.words
        costs: Floats = tryout.error * markup
        return costs
