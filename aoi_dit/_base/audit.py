"""A search's check on its own bounds.

A search returns the least of many bounds, and one that is too high would simply drop out
of that minimum, with all the codes that it wrongly ruled out. Nor is a bound above the
best cost a sign of error, since that is what rules a set of codes out. So each bound is
held against a code *of the set that it covers*, whenever such a code is at hand.
"""

import math

import numpy as np

from aoi_dit._base.types import Floats

ROUNDING = 1e-11  # How far a bound may pass a cost, beside the size of their terms.


class Audit:
    def __init__(self) -> None:
        self.has_failed = False

    def check(self, bound: float, cost: float, size: float | None = None) -> None:
        """`bound` covers a code of this `cost`. Give the `size` if larger terms cancel."""
        allowed = ROUNDING * abs(cost if size is None else size)
        if not bound <= cost + allowed:  # So NaN fails too.
            self.has_failed = True

    def check_all(self, bounds: Floats, costs: Floats, sizes: Floats) -> None:
        if not np.all(bounds <= costs + ROUNDING * sizes):
            self.has_failed = True

    def final(self, bound: float) -> float:
        """Return the search's bound, or after a failure one that every check refuses."""
        return math.inf if self.has_failed else bound
