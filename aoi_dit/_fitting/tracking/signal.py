"""A recording in the predictor's own units, with what can be read off it directly."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aoi_dit._base.errors import AoIError, warn
from aoi_dit._base.types import Floats
from aoi_dit._model.predictor import MAX_EXPONENT, MAX_VALUE, slot_count, slot_of

_FAR = 1.5  # A reading is far if it lies this many ranges beyond the others.
_MOST_FAR = 0.2  # A greater share of the readings is no fault of the sensor.
_NO_RANGE = 2**16  # Stands in for a constant's range. It is a sixteenth of its size or so.
_LONGEST_SEASON = 4096
_LAPS = 6  # The fewest seasons in which one can be seen.


@dataclass(frozen=True)
class Signal:
    """A reading is ``centre + value * 2**exponent``. A gap is NaN."""

    values: Floats
    centre: float
    exponent: int
    spread: float  # The standard deviation of the values, or a stand-in if that is 0.

    @property
    def is_constant(self) -> bool:
        return bool(np.nanmin(self.values) == np.nanmax(self.values))

    @cached_property
    def range(self) -> tuple[float, float]:
        if self.is_constant:
            middle = np.nanmin(self.values)
            return middle - _NO_RANGE / 2, middle + _NO_RANGE / 2
        return np.nanmin(self.values), np.nanmax(self.values)

    @property
    def extent(self) -> float:
        return self.range[1] - self.range[0]

    def part(self, start: int, stop: int) -> "Signal":
        return replace(self, values=self.values[start:stop])

    def readings(self) -> Floats:
        return self.centre + np.ldexp(self.values, self.exponent)

    def change(self, lag: int) -> float:
        """Return the RMS change from one known value to the one `lag` later."""
        known = self.values[~np.isnan(self.values)]
        changes = known[lag:] - known[:-lag]
        return max(math.sqrt(changes @ changes / max(len(changes), 1)), 64)

    def limits(self) -> tuple[int, int]:
        """Return a floor and a ceiling that the values keep coming back to, if any.

        Sunlight is never below zero, nor humidity above 100.
        """
        known = self.values[~np.isnan(self.values)]
        limits = []
        for extreme, unlimited in ((known.min(), -MAX_VALUE), (known.max(), MAX_VALUE)):
            is_there = known == extreme
            visits = np.count_nonzero(is_there[1:] & ~is_there[:-1])
            is_natural = visits >= 5 and is_there.mean() >= 0.02
            limits.append(round(extreme) if is_natural else unlimited)
        return limits[0], limits[1]

    def profile(self, season: int) -> Floats:
        """Return the mean of each slot of a season, less the mean of them all."""
        times = np.flatnonzero(~np.isnan(self.values))
        slots = np.array([slot_of(time, season) for time in range(season)])[times % season]
        deviations = self.values[times] - self.values[times].mean()
        sums = np.bincount(slots, deviations, slot_count(season))
        means: Floats = sums / np.bincount(slots, minlength=len(sums)).clip(1)
        return means

    def seasons(self) -> list[int]:
        """Return the lags at which the changes are most alike, as guesses at a season."""
        from scipy.ndimage import maximum_filter1d
        from scipy.signal import fftconvolve

        changes = np.nan_to_num(np.diff(self.values))
        changes = changes.clip(
            -2 * changes.std(), 2 * changes.std()
        )  # Spikes pair by luck.
        alike = fftconvolve(changes, changes[::-1])[len(changes) - 1 :]
        lags = np.arange(2, min(len(changes) // _LAPS, _LONGEST_SEASON))
        # The profile is a mean over several seasons, so a lag is judged by its multiples.
        scores = alike[lags[:, None] * np.arange(1, _LAPS + 1)].mean(axis=1)
        luck = alike[0] / math.sqrt(_LAPS * len(changes))
        if not len(lags) or scores.max() <= 3 * luck:
            return []
        # A season's multiples score about as high as itself, and take longer to learn.
        is_peak = scores >= maximum_filter1d(scores, 3)
        best = scores.max()
        return sorted({int(lags[is_peak & (scores >= s * best)][0]) for s in (0.4, 0.7, 1)})


def signal_of(readings: Floats) -> Signal:
    """Choose a unit far below the usual change, which leaves room for 1,000 ranges."""
    readings = _without_faults(readings)
    known = readings[~np.isnan(readings)]
    size = float(np.abs(known).max()) or 1.0
    if abs(math.log2(size)) > MAX_EXPONENT - 100:
        raise AoIError(
            f"The readings reach {size:.3g}, and only sizes from 1e-240 to 1e240 can be "
            "fitted. Give them in another unit."
        )
    shrunk = known / size  # So that squares stay finite.
    spread = size * float(shrunk.std())
    if np.ptp(shrunk):
        centre = size * float(shrunk.mean())
        change = size * math.sqrt(np.mean(np.diff(shrunk) ** 2))
        unit = max(change / 2**12, size * float(np.ptp(shrunk)) / 2**19)
    else:
        centre = float(known[0])
        unit = size / 2**20
    exponent = math.floor(math.log2(unit))
    values = np.ldexp(readings - centre, -exponent)
    return Signal(values, centre, exponent, max(math.ldexp(spread, -exponent), 64))


def _without_faults(readings: Floats) -> Floats:
    """Turn far readings into gaps, or their squares would decide the whole fit."""
    low, high = _usual_range(readings[~np.isnan(readings)])
    is_far = (readings < low) | (readings > high)
    if not is_far.any():
        return readings
    values, counts = np.unique(readings[is_far], return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[:3]
    named = [f"{value:g}" for value in values[commonest]] + ["others"] * (len(values) > 3)
    warn(
        f"The fit leaves out {counts.sum():,} of the readings, the first at position "
        f"{is_far.argmax():,}: {', '.join(named)}. They are far from the rest, which lie "
        f"from {low:g} to {high:g}. The code will send such readings, but slowly. If they "
        "stand for missing ones, replace them by NaN."
    )
    return np.where(is_far, np.nan, readings)


def _usual_range(known: Floats) -> tuple[float, float]:
    """Grow a range from the middle of the readings, until the next on each side is far."""
    ordered = np.sort(known)
    shrunk = ordered / 8  # So that nothing below overflows.
    first = int(_MOST_FAR * len(ordered))
    last = len(ordered) - 1 - first
    if ordered[first] == ordered[last]:
        # A signal that mostly rests has no range yet, so take in its nearest other value.
        below = np.searchsorted(ordered, ordered[first]) - 1
        above = np.searchsorted(ordered, ordered[last], side="right")
        others = [place for place in (below, above) if 0 <= place < len(ordered)]
        nearest = min(others, key=lambda k: abs(shrunk[k] - shrunk[first]), default=first)
        first, last = min(first, nearest), max(last, nearest)
    while True:
        margin = _FAR * (shrunk[last] - shrunk[first])
        lower = np.searchsorted(shrunk, shrunk[first] - margin)
        upper = np.searchsorted(shrunk, shrunk[last] + margin, side="right") - 1
        if (lower, upper) == (first, last):
            return ordered[first], ordered[last]
        first, last = lower, upper
