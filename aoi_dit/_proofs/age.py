"""The tree of thm-certificate, with exact slopes.

In each case we look along the hull of the codes' moments for its cheapest point. A line
there closes the case, unless the point lies between two codes. A split then parts them.
"""

from fractions import Fraction

from aoi_dit import check_proof as checker
from aoi_dit._proofs.probes import Code
from aoi_dit._proofs.search import ProofSearch, split_between, walk
from aoi_dit.check_proof import Limits, Probe, Problem, Step


def own_slope(problem: Problem, mean: Fraction, square: Fraction) -> Fraction:
    """Return the slope of the line that touches the curve of equal age at these moments."""
    cycle = mean + checker.idle_and_offset(problem)[0]
    return 2 * cycle / problem.success - square / cycle


class AgeSearch(ProofSearch):
    def cost(self, code: Code) -> Fraction:
        return checker.age(self.problem, code.mean, code.square)

    def steps(self) -> list[Step]:
        self.spreads_from = checker.shortest_spreading_split(self.problem, self.bound)
        return walk(self.problem.everything, self.step_for)

    def slope_at(self, code: Code) -> Fraction:
        return own_slope(self.problem, code.mean, code.square)

    def closes(self, code: Code, slope: Fraction) -> bool:
        needed = checker.level_needed(self.problem, self.bound, slope)
        return code.square + slope * code.mean >= needed

    def step_for(self, limits: Limits) -> tuple[Step, list[Limits]]:
        left = right = None  # Codes on either side of the hull's cheapest point.
        slope, depth = self.slope_at(self.best), self.depth
        tried = set()
        while slope not in tried:
            tried.add(slope)
            code, depth = self.probe(line(slope), limits, depth)
            if code is None or self.closes(code, slope):
                return Probe(slope, depth), []
            if self.slope_at(code) < slope:
                left = code
            else:
                right = code
            slope = self.slope_at(code)
            if left and right:
                chord = (left.square - right.square) / (right.mean - left.mean)
                low, high = self.slope_at(left), self.slope_at(right)
                slope = min(max(chord, low), high)
        assert left is not None
        assert right is not None
        split = split_between(left, right, (slope - low) / (high - low))
        spreads = split.length >= self.spreads_from
        return split, checker.halves(self.problem, limits, split, spreads)


def line(slope: Fraction) -> checker.Cost:
    return lambda time: time * (time + slope)
