"""The best code for a quasi-concave cost such as the delay, by Larmore's search.

Such a cost is least at a vertex of the hull (thm-larmore). Between two known vertices,
the hull lies in the triangle under their chord and above their supporting lines. There
the cost is least at a corner, so the apex bounds every code still unseen (lem-triangle).
"""

from typing import NamedTuple, Protocol

from aoi_dit._base.audit import Audit
from aoi_dit._solvers.best_first import TIGHT, Incumbent, best_first
from aoi_dit._solvers.penalties import HUFFMAN_SLOPE
from aoi_dit._solvers.plane import (
    Optimum,
    Plane,
    PlaneCost,
    Point,
    Support,
    chord_slope,
    is_edge,
)


class ConcaveCost(PlaneCost, Protocol):
    """A quasi-concave cost that rises with both moments. Huffman's must be finite."""

    def rounding(self, mean: float) -> float:
        """Return the relative error that the cost adds by magnifying the mean's own."""

    def slope_range(self, least_mean: float, cost: float) -> tuple[float, float]:
        """Bracket the optimum's own slope, given the `cost` of any code."""


class _Triangle(NamedTuple):
    bound: float  # The cost at the apex.
    steep: Support
    flat: Support
    next_slope: float


def _apex(steep: Support, flat: Support) -> tuple[float, float]:
    """Return the moments at which the two supporting lines cross."""
    width = flat.point.mean - steep.point.mean
    part = (chord_slope(steep, flat) - flat.slope) / (steep.slope - flat.slope)
    mean = steep.point.mean + part * width
    square = flat.point.square + flat.slope * (1 - part) * width
    return mean, square


class _HullSearch:
    def __init__(self, plane: Plane, cost: ConcaveCost) -> None:
        self.plane = plane
        self.cost = cost
        huffman = plane.huffman()
        self.best = Incumbent(huffman, huffman.cost(cost))
        self.audit = Audit()

    def target(self) -> float:
        return self.best.cost * (1 - TIGHT)

    def solve(self) -> Optimum:
        huffman = Support(HUFFMAN_SLOPE, self.best.found)
        lowest, highest = self.cost.slope_range(huffman.point.mean, self.best.cost)
        steepest = huffman if highest <= HUFFMAN_SLOPE else self.probe(highest)
        roots = self.between(steepest, self.probe(lowest), use_chord=False)
        unseen = best_first(roots, self.explore, self.target)
        bound = min(self.best.cost, unseen)  # The triangles leave out the codes seen.
        return Optimum(self.best.found, self.audit.final(bound))

    def probe(self, slope: float) -> Support:
        point = self.plane.lowest(slope)
        self.best.offer(point, point.cost(self.cost))
        return Support(slope, point)

    def between(self, steep: Support, flat: Support, *, use_chord: bool) -> list[_Triangle]:
        """Return the triangle between two vertices, unless they are neighbours."""
        if is_edge(steep, flat):
            return []
        apex = _apex(steep, flat)
        # The cost's own slope closes in far faster than the chord, but only the
        # chord can prove that two vertices are neighbours.
        slope = self.cost.slope(*apex)
        if use_chord or not flat.slope < slope < steep.slope:
            slope = chord_slope(steep, flat)
        return [_Triangle(self.cost.value(*apex), steep, flat, slope)]

    def explore(self, triangle: _Triangle) -> list[_Triangle]:
        _, steep, flat, slope = triangle
        middle = self.probe(slope)
        self.check(triangle, middle.point)
        is_new = steep.point.mean < middle.point.mean < flat.point.mean
        if not is_new and slope == chord_slope(steep, flat):
            return []  # Nothing lies under the chord.
        return [
            *self.between(steep, middle, use_chord=not is_new),
            *self.between(middle, flat, use_chord=not is_new),
        ]

    def check(self, triangle: _Triangle, inside: Point) -> None:
        """No code in a triangle costs less than all three of its corners."""
        ends = triangle.steep.point, triangle.flat.point
        bound = min(triangle.bound, *(end.cost(self.cost) for end in ends))
        cost = inside.cost(self.cost)
        if cost < bound:  # So it is finite, and the queue is stable.
            self.audit.check(bound * (1 - self.cost.rounding(inside.mean)), cost)


def least_on_hull(plane: Plane, cost: ConcaveCost) -> Optimum:
    """Find the best code. The hull has few vertices in range, so no budget is needed."""
    return _HullSearch(plane, cost).solve()
