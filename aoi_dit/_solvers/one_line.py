"""The short way to the code of least age, which is enough for most small sources.

Guess a slope β, and let package-merge find the code of least E[L² + βL]. No code lies below
the line through it, and that bounds the age of them all (lem-line-bound). If the bound
meets the code's own age, we are done. If not, try the slope at which that code's curve of
equal age passes through it.

One line can't prove a code that lies behind the hull of the others. Then `branching` must
split the codes into sets, each with its own line.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from aoi_dit._base.types import Floats, Ints
from aoi_dit._model.link import Link
from aoi_dit._solvers.best_first import TIGHT
from aoi_dit._solvers.branching import ConvexCost
from aoi_dit._solvers.limits import UNLIMITED
from aoi_dit._solvers.textbook import words_reaching

MOST_SYMBOLS = 200  # From about here on, the windowed package-merge is quicker.
_LEAST_CHANCE = 1e-100  # The textbook's prices are not logs, so they could underflow.
_MOST_PROBES = 6
_SPARE_LEVELS = 3  # Stand-ins are cheap, so they must lie well below the longest word.


class Proved(NamedTuple):
    lengths: Ints
    mean: float
    square: float
    bound: float


def least_by_one_line(p: Floats, cost: ConvexCost, link: Link) -> Proved | None:
    """Return the best code, or None if this way can't show which it is."""
    order = (-p).argsort(kind="stable")[::-1]  # Of equals, the last gets the longest word.
    rising = p[order].tolist()
    if rising[0] < _LEAST_CHANCE:
        return None
    mass_of_rarest = [0.0, *accumulate(rising)]

    # Start from Shannon's lengths, but the best code has no words as long as his can be.
    longest = min(math.log(1 / rising[0], link.radix), math.log(32 * len(p), link.radix))
    shannon = np.log(p) / -math.log(link.radix)
    durations = np.maximum(shannon, 1) + link.overhead
    slope = cost.slope(float(p.dot(durations)), float(p.dot(durations * durations)))

    tried: list[float] = []
    while slope not in tried and len(tried) < _MOST_PROBES:
        tried.append(slope)
        counts = _probe(rising, slope, link, math.ceil(longest) + _SPARE_LEVELS)
        mean, square = _moments([mass_of_rarest[count] for count in counts], link.overhead)
        bound = cost.bound(slope, square + slope * mean)
        if bound >= cost.value(mean, square) * (1 - TIGHT):
            return Proved(_lengths(counts, order), mean, square, bound)
        slope = cost.slope(mean, square)
        longest = len(counts)
    return None


def _probe(rising: list[float], slope: float, link: Link, depth: int) -> list[int]:
    """Count the words that reach each level, in the code of least E[L² + slope·L]."""
    cap = link.max_length or UNLIMITED
    while True:
        depth = min(depth, cap)
        times = range(link.overhead + 1, link.overhead + depth + 1)
        steps = [2 * time - 1 + slope for time in times]
        counts = words_reaching(rising, steps, link.radix, capped=depth == cap)
        if counts is not None:
            return counts
        depth += 1 + depth // 2


def _moments(chances: list[float], overhead: int) -> tuple[float, float]:
    """Return E[L] and E[L²], given the chance that a word reaches each level."""
    mean, square = float(overhead), float(overhead**2)
    for time, chance in enumerate(chances, overhead + 1):
        mean += chance
        square += chance * (2 * time - 1)
    return mean, square


def _lengths(counts: list[int], order: Ints) -> Ints:
    lengths = np.empty(len(order), dtype=np.int64)
    for level, count in enumerate(counts, 1):
        lengths[order[:count]] = level
    return lengths
