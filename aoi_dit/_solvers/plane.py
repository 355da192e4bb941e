"""The codes of one source as points (E[L], E[L²]), and probes of their lower hull."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from aoi_dit._base.kraft import fixed_length
from aoi_dit._model.link import Link
from aoi_dit._solvers.alphabet import Alphabet, Run
from aoi_dit._solvers.limits import Cut, Half, Limit, choose_cut, halves, whole_alphabet
from aoi_dit._solvers.package_merge import PackageMerge
from aoi_dit._solvers.penalties import HUFFMAN_SLOPE, Penalty, Quadratic


class PlaneCost(Protocol):
    """What every search asks of a cost. `mean` is E[L] and `square` is E[L²]."""

    def value(self, mean: float, square: float) -> float: ...

    def slope(self, mean: float, square: float) -> float:
        """Return β such that the cost varies locally as square + β·mean does."""


class Point(NamedTuple):
    """A code. Its moments include the header."""

    mean: float
    square: float
    runs: list[Run]

    def level(self, slope: float) -> float:
        return self.square + slope * self.mean

    def cost(self, cost: PlaneCost) -> float:
        return cost.value(self.mean, self.square)


class Optimum(NamedTuple):
    """The best code found, and a cost that no code can beat."""

    point: Point
    bound: float


class Blend(NamedTuple):
    """The point of least cost between two codes, `part` of the way to the second."""

    cost: float
    mean: float
    square: float
    part: float
    first: Point
    second: Point


class Split(NamedTuple):
    """A set of codes in two halves, which between them keep an optimum.

    Each of the `proxies` probes some other part of the set, which may hold good codes. If
    they `are_bounds`, the lesser of what they prove holds for the set (lem-side-pool).
    """

    cut: Cut
    halves: list[Half]
    proxies: Sequence[Callable[[float], Point]] = ()
    are_bounds: bool = False


class Merger(Protocol):
    work: int  # The list entries handled so far.

    def solve(self, penalty: Penalty, limits: Sequence[Limit]) -> list[Run]:
        """Return the lengths of least mean penalty within the limits."""


class Plane:
    def __init__(
        self, alphabet: Alphabet, link: Link, solver: Merger | None = None
    ) -> None:
        self.alphabet = alphabet
        self.radix = link.radix
        self.overhead = link.overhead
        self.everything = whole_alphabet(alphabet.size, link.max_length)
        self.solver: Merger = solver or PackageMerge(alphabet, link.radix)
        self._huffman: Point | None = None
        # The moments at which a search should start, if better are known than Shannon's.
        self.guess: tuple[float, float] | None = None

    def point(self, runs: list[Run]) -> Point:
        """Return the code that has these lengths."""
        mean = square = below = 0.0
        masses = self.alphabet.masses_below([run.stop for run in runs])
        for run, total in zip(runs, masses, strict=True):
            duration = run.length + self.overhead
            mean += (total - below) * duration
            square += (total - below) * duration * duration
            below = total
        return Point(mean, square, runs)

    def lowest(self, slope: float, limits: Sequence[Limit] | None = None) -> Point:
        """Return the code of least square + slope·mean within the limits."""
        penalty = Quadratic(slope, self.overhead)
        return self.point(self.solver.solve(penalty, limits or self.everything))

    def huffman(self) -> Point:
        """Return the code of least variance among those of least mean."""
        if self._huffman is None:
            self._huffman = self.lowest(HUFFMAN_SLOPE)
        return self._huffman

    def fixed(self) -> Point:
        size = self.alphabet.size
        return self.point([Run(0, size, fixed_length(size, self.radix))])

    def split(self, limits: list[Limit], blend: Blend, longest_inversion: float) -> Split:
        """Part the blend's two codes. No optimum has an inversion of longer words."""
        cut = choose_cut(blend.first.runs, blend.second.runs, blend.part)
        in_order = 0, self.alphabet.size
        if not self.keeps_order(cut, longest_inversion):
            in_order = self.alphabet.equals_of(cut.position)  # Equals can always be sorted.
        return Split(cut, list(halves(limits, cut, in_order, self.radix)))

    def keeps_order(self, cut: Cut, longest_inversion: float) -> bool:
        """Return whether an optimum is sorted across the cut (lem-inversion)."""
        # An inversion across the cut has words of at least length + 1 and 1 digits.
        return cut.length + 2 + 2 * self.overhead > longest_inversion

    def shannon_moments(self) -> tuple[float, float]:
        """Return the moments of the lengths -log P, shifted to a mean of at least 1.

        No code has a smaller mean.
        """
        nats = math.log(self.radix)
        first, second = self.alphabet.information
        mean = max(1.0, first / nats) + self.overhead
        return mean, mean * mean + (second - first * first) / nats**2


class Support(NamedTuple):
    """A vertex, with a slope at which it is lowest."""

    slope: float
    point: Point


def chord_slope(steep: Support, flat: Support) -> float:
    """Return the slope at which two vertices tie."""
    return (steep.point.square - flat.point.square) / (flat.point.mean - steep.point.mean)


def is_edge(steep: Support, flat: Support) -> bool:
    """Return whether, within rounding, no vertex can lie between the two."""
    if flat.point.mean <= steep.point.mean:
        return True
    return not flat.slope < chord_slope(steep, flat) < steep.slope


def hull_vertices(plane: Plane, least_slope: float, probes: int) -> list[Point]:
    """Trace the hull from Huffman's code to `least_slope`, longest edges first."""
    found = [
        Support(HUFFMAN_SLOPE, plane.huffman()),
        Support(least_slope, plane.lowest(least_slope)),
    ]
    for _ in range(probes):
        gaps = [i for i in range(1, len(found)) if not is_edge(found[i - 1], found[i])]
        if not gaps:
            break
        widest = max(gaps, key=lambda i: found[i].point.mean - found[i - 1].point.mean)
        slope = chord_slope(found[widest - 1], found[widest])
        found.insert(widest, Support(slope, plane.lowest(slope)))
    return list({support.point.mean: support.point for support in found}.values())
