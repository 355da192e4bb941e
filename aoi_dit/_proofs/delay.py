"""Lines under all the codes, added until no corner beats the bound (thm-larmore)."""

from fractions import Fraction
from itertools import pairwise

from aoi_dit import check_proof as checker
from aoi_dit._base.errors import UnstableQueueError
from aoi_dit._proofs.age import line
from aoi_dit._proofs.probes import Code
from aoi_dit._proofs.search import ProofSearch
from aoi_dit.check_proof import Probe, Step


class DelaySearch(ProofSearch):
    def cost(self, code: Code) -> Fraction:
        delay = checker.delay(self.problem, code.mean, code.square)
        if delay is None:
            raise UnstableQueueError(
                "On this source the code can't keep up with its arrival_rate, so it has no "
                "delay to prove."
            )
        return delay

    def is_better(self, code: Code) -> bool:
        delay = checker.delay(self.problem, code.mean, code.square)
        return delay is not None and delay < self.least_cost

    def steps(self) -> list[Step]:
        found: dict[Probe, Code] = {}
        slope: Fraction | None = Fraction(0)
        while slope is not None:
            code, depth = self.probe(line(slope), self.problem.everything, self.depth)
            assert code is not None
            found[Probe(slope, depth)] = code
            found = dict(sorted(found.items(), reverse=True))
            slope = self.next_slope([(probe.slope, code) for probe, code in found.items()])
        return list(found)

    def next_slope(self, lines: list[tuple[Fraction, Code]]) -> Fraction | None:
        """Return a slope that cuts off a corner below the bound, if one is left."""
        slope, code = lines[0]
        if self.is_below(Fraction(0), slope, code):
            return 2 * slope + 2 / self.problem.arrival_rate
        for (steep, left), (slope, right) in pairwise(lines):
            gap = left.mean_of(line(steep)) - right.mean_of(line(slope))
            if self.is_below(gap / (steep - slope), slope, right):
                return (left.square - right.square) / (right.mean - left.mean)
        return None

    def is_below(self, mean: Fraction, slope: Fraction, code: Code) -> bool:
        """Try the point with this mean, on the line of this slope through the code."""
        square = code.square + slope * (code.mean - mean)
        delay = checker.delay(self.problem, mean, square)
        return delay is not None and delay < self.bound
