"""Tracking a chain with one digit a slot, on plain arrays.

The digit about a value is shown `lag` slots later, so an estimate is charged its mean
distortion against the value of that time. Some of that no estimate can avoid. The searches
see only the rest, the *regret*, which is never negative and so sums without cancellation.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from aoi_dit._base.types import Flags, Floats, Ints
from aoi_dit._chains.laws import Chain
from aoi_dit._model.context_tables import distinct_rows
from aoi_dit._model.machine import Witness

MAX_VALUES = 512
MAX_STATES = 2**14
# A bound gives up this share of each sum. Rounding adds under a tenth of that to a few
# nested sums of MAX_VALUES terms with one sign.
ROUNDING = 1e-11
_LEAST_SURPRISE = 1e-3


class Wiring(NamedTuple):
    """A machine, which starts in state 0. Values and estimates are indices.

    State s shows `estimates[s]`. There the sender's digit for the value x is
    `digits[s, x]`, and the digit j leads to `successors[s, j]`.
    """

    estimates: Ints
    successors: Ints
    digits: Flags


@dataclass(frozen=True, eq=False)
class TrackingProblem:
    """A chain, and the mean distortion as `least[x] + unit * regret[x, estimate]`."""

    transitions: Floats
    stationary: Floats
    regret: Floats
    least: Floats
    unit: float
    doubt: Floats  # More than rounding can have added to `least`.

    @classmethod
    def of(
        cls, transitions: Floats, stationary: Floats, distortion: Floats, lag: int = 1
    ) -> Self:
        values = np.arange(len(stationary))
        later = np.eye(len(values))
        if lag:
            later = Chain(transitions, stationary).after(values, np.full_like(values, lag))
        lowest = distortion.min(axis=1)
        ahead = later @ (distortion - lowest[:, None])
        unavoidable = ahead.min(axis=1)
        regret = ahead - unavoidable[:, None]
        unit = math.ldexp(1, math.frexp(regret.max())[1])  # A power of 2 divides exactly.
        return cls(
            transitions=transitions,
            stationary=stationary,
            regret=regret / unit,
            least=later @ lowest + unavoidable,
            unit=unit,
            doubt=ROUNDING * (later @ np.abs(lowest) + unavoidable),
        )

    @property
    def size(self) -> int:
        return len(self.stationary)

    @property
    def changes(self) -> Floats:
        """The transitions, without those that repeat the value."""
        return np.asarray(self.transitions * (1 - np.eye(self.size)))

    def eased(self, jumps: float = 0) -> Self:
        """Return a like problem in which a few sweeps show all that matters.

        A *surprise* is any move but the likeliest. If all surprises are very rare, they are
        made more common. Stray jumps to anywhere are added, `jumps` for each surprise.
        """
        usual = np.eye(self.size)[self.transitions.argmax(axis=1)]
        surprises = self.transitions * (1 - usual)
        chances = surprises.sum(axis=1, keepdims=True)
        if 0 < chances.max() < _LEAST_SURPRISE:
            surprises = surprises / chances.max() * _LEAST_SURPRISE
        elif not jumps:
            return self
        strays = jumps * max(chances.max(), _LEAST_SURPRISE) * self.stationary
        moves = usual * (1 - surprises.sum(axis=1, keepdims=True)) + surprises + strays
        return replace(self, transitions=normalised(moves))

    def best_estimates(self, laws: Floats) -> Ints:
        return np.asarray((laws @ self.regret).argmin(axis=1))

    def distortion(self, mean_regret: float) -> float:
        return float(self.stationary @ self.least) + self.unit * mean_regret

    def bound(self, witness: Witness) -> float:
        return float(self.stationary @ witness.floors)

    def in_distortion(self, witness: Witness) -> Witness:
        """Turn a witness about the regret into one about the distortion."""
        least = self.least - self.doubt
        floors = self.unit * witness.floors
        for weight in witness.window or (1,):
            least = self.transitions @ least
            floors += weight * least
        return Witness(witness.laws, self.unit * witness.values, floors, witness.window)


def gathered(rows: Floats, targets: Ints, count: int) -> Floats:
    """Return, for each of `count` places, the sum of the rows whose target it is."""
    entries = (np.ones(len(targets)), targets, np.arange(len(targets) + 1))
    return np.asarray(sparse.csc_array(entries, shape=(count, len(targets))) @ rows)


def normalised(parts: Floats) -> Floats:
    """Scale each row to sum to 1, unless it is all zeros."""
    sums = parts.sum(axis=-1, keepdims=True)
    return np.asarray(parts / np.where(sums > 0, sums, 1))


def novel_rows(candidates: Floats, scores: Floats, known: Floats, most: int) -> Ints:
    """Pick the candidates of best positive score that repeat no row, to four places."""
    ranked = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0)]
    rows = np.vstack([known, candidates[ranked]])
    firsts, _ = distinct_rows(np.rint(1e4 * rows).astype(np.int64))
    return ranked[firsts[firsts >= len(known)][:most] - len(known)]
