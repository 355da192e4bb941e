"""The best code for a quasi-convex cost such as the age, by slope search and branching.

Over the convex hull of a set of codes, the least cost is found by probing slopes, and
each probe proves a lower bound. If that least cost lies at a code, the set is solved.
If it lies between two codes, the set is split so that neither half holds both.
The whole is proved in thm-certificate.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

from aoi_dit._base.audit import Audit
from aoi_dit._solvers.best_first import (
    TIGHT,
    Budget,
    Closed,
    Incumbent,
    best_first,
    tolerance,
)
from aoi_dit._solvers.limits import Limit, obeys
from aoi_dit._solvers.plane import Blend, Optimum, Plane, PlaneCost, Point


class ConvexCost(PlaneCost, Protocol):
    """A quasi-convex cost that rises with the square, and along square = mean²."""

    @property
    def shift(self) -> float:
        """A constant that is left out of the cost, but not out of its rounding."""

    def best_mean_on_line(self, slope: float, level: float) -> float:
        """Return the mean of least cost on the line square + slope·mean = level."""

    def bound(self, slope: float, level: float) -> float:
        """Return the least cost of any point on or above that line."""

    def inversion_limit(self, cost: float, least_mean: float) -> float:
        """Bound the summed durations of two words that an optimum leaves unsorted.

        `cost` is that of any code, and no code's mean is below `least_mean`.
        """


class _CodeSet(NamedTuple):
    """The codes within some limits, and the slope at which to probe them next."""

    bound: float
    limits: list[Limit]
    slope: float
    known: Point | None  # A code within the limits.


def best_blend(cost: ConvexCost, first: Point, second: Point) -> Blend:
    mean_change = second.mean - first.mean
    square_change = second.square - first.square
    if mean_change:
        slope = -square_change / mean_change
        best_mean = cost.best_mean_on_line(slope, first.level(slope))
        part = min(1.0, max(0.0, (best_mean - first.mean) / mean_change))
    else:
        part = float(square_change < 0)
    mean = first.mean + part * mean_change
    square = first.square + part * square_change
    return Blend(cost.value(mean, square), mean, square, part, first, second)


class _BranchSearch:
    def __init__(
        self, plane: Plane, cost: ConvexCost, budget: Budget, cutoff: float
    ) -> None:
        self.plane = plane
        self.cost = cost
        self.budget = budget
        self.cutoff = cutoff
        fixed = plane.fixed()
        self.best = Incumbent(fixed, fixed.cost(cost))
        self.audit = Audit()
        self.probes = 0
        self.least_mean, self.shannon_square = plane.shannon_moments()

    def target(self) -> float:
        """Return the bound at which a set of codes is given up."""
        return min(self.best.cost, self.cutoff) * (1 - tolerance(self.probes))

    def offer(self, point: Point) -> None:
        self.best.offer(point, point.cost(self.cost))

    def first_slope(self) -> float:
        if self.plane.guess:
            return self.cost.slope(*self.plane.guess)
        slope = self.cost.slope(self.least_mean, self.shannon_square)
        # Very long rare words make the Shannon slope far too negative.
        return max(slope, -2 * math.sqrt(self.shannon_square))

    def solve(self) -> Optimum:
        first_bound = self.cost.value(self.least_mean, self.least_mean**2)  # By Jensen.
        root = _CodeSet(first_bound, self.plane.everything, self.first_slope(), None)
        bound = best_first([root], self.explore, self.target, self.budget)
        self.check(first_bound, self.best.found)
        bound = min(bound, self.best.cost)  # A split may have dropped the best code.
        if bound < min(self.best.cost, self.cutoff) * (1 - TIGHT):
            # Cut short, the search still promises to be no worse than Huffman's code.
            self.offer(self.plane.huffman())
        return Optimum(self.best.found, self.audit.final(bound))

    def check(self, bound: float, covered: Point) -> None:
        cost = covered.cost(self.cost)
        self.audit.check(bound, cost, size=cost + abs(self.cost.shift))

    def probe(self, lowest: Callable[[float], Point], slope: float) -> Point:
        work_before = self.plane.solver.work
        point = lowest(slope)
        self.budget.charge(self.plane.solver.work - work_before)
        self.probes += 1
        self.offer(point)
        return point

    def explore(self, node: _CodeSet) -> list[_CodeSet] | Closed:
        node, blend = self.tighten(node, partial(self.plane.lowest, limits=node.limits))
        return Closed(node.bound) if blend is None else self.branch(node, blend)

    def tighten(
        self, node: _CodeSet, lowest: Callable[[float], Point]
    ) -> tuple[_CodeSet, Blend | None]:
        """Probe a set of codes until it can be closed, or must be split at a blend."""
        bound = node.bound
        slope = node.slope
        ends = [node.known] if node.known else []  # Of the best blend so far.
        last_cost = math.inf
        while not self.budget.spent:
            point = self.probe(lowest, slope)
            bound = max(bound, self.cost.bound(slope, point.level(slope)))  # lem-line-bound
            for covered in (point, *ends):
                self.check(bound, covered)
            if bound >= self.target():
                break
            blend = self.improved_blend(point, ends)
            slope = self.cost.slope(blend.mean, blend.square)
            has_stalled = blend.cost >= last_cost
            # Once the hull is known to dip well below the target, probing can't help.
            is_settled = blend.cost - bound <= 0.1 * (self.target() - bound)
            if 0 < blend.part < 1 and (has_stalled or is_settled):
                return node._replace(bound=bound, slope=slope), blend
            if has_stalled:
                break
            ends = [blend.first, blend.second]
            last_cost = blend.cost
        return node._replace(bound=bound), None

    def improved_blend(self, point: Point, ends: list[Point]) -> Blend:
        """Return the best blend of any two among a new code and the old `ends`."""
        blends = [best_blend(self.cost, point, other) for other in ends or [point]]
        if len(ends) == 2:
            blends.append(best_blend(self.cost, *ends))
        return min(blends, key=lambda blend: blend.cost)

    def branch(self, node: _CodeSet, blend: Blend) -> list[_CodeSet]:
        limit = self.cost.inversion_limit(self.best.cost, self.least_mean)
        limit += 1e-9 * self.best.cost
        split = self.plane.split(node.limits, blend, limit)
        tried = [self.tighten(node._replace(known=None), proxy) for proxy in split.proxies]
        bound = node.bound
        if split.are_bounds:
            weakest, stuck_at = min(tried, key=lambda result: result[0].bound)
            bound = weakest.bound
            if stuck_at is not None:  # The tie is dealt with, so part what still differs.
                blend = stuck_at
                split = self.plane.split(node.limits, blend, limit)
        children = []
        for half in split.halves:
            own = blend.first if half.is_short == split.cut.first_is_short else blend.second
            known = own if obeys(own.runs, half.limits) else None
            children.append(_CodeSet(bound, half.limits, node.slope, known))
        return children


def least_by_branching(
    plane: Plane, cost: ConvexCost, budget: Budget, cutoff: float = math.inf
) -> Optimum:
    """Find the best code, or prove that none costs less than `cutoff`."""
    return _BranchSearch(plane, cost, budget, cutoff).solve()
