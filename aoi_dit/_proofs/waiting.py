"""The tree of lem-waiting-range, whose cases also hold a range of the backlog.

At each end of the range, each code asks that the probe's slope be at least, or at most,
some number. If two codes ask for too much even at one backlog, a split parts them.
Otherwise the range is too wide, and is cut.
"""

from fractions import Fraction
from typing import NamedTuple

from aoi_dit import check_proof as checker
from aoi_dit._proofs.probes import Code
from aoi_dit._proofs.search import ProofSearch, split_between, walk
from aoi_dit.check_proof import HALF, Cut, Limits, Probe, Step


class _Case(NamedTuple):
    limits: Limits
    low: Fraction
    high: Fraction
    known: list[Code]  # Some codes within the limits.


class _Demand(NamedTuple):
    slope: Fraction
    code: Code


def _padded_mean(code: Code, interval: int, power: int = 1) -> Fraction:
    return code.mean_of(lambda time: Fraction(max(time, interval) ** power))


def _least_backlog(code: Code) -> Fraction:
    """Move the interval to the backlog while that helps (thm-waiting-threshold)."""
    backlog = code.square / (2 * code.mean)
    while True:
        interval = round(backlog)
        lower = _padded_mean(code, interval, 2) / (2 * _padded_mean(code, interval))
        if lower >= backlog:
            return backlog
        backlog = lower


class WaitingSearch(ProofSearch):
    def cost(self, code: Code) -> Fraction:
        return code.mean + _least_backlog(code) - HALF

    def steps(self) -> list[Step]:
        root = _Case(self.problem.everything, Fraction(0), self.bound + HALF, [self.best])
        return walk(root, self.step_for)

    def room(self, code: Code) -> Fraction:
        """Return the backlog with which a code would just reach the bound."""
        return self.bound + HALF - code.mean

    def demands(
        self, codes: list[Code], backlogs: list[Fraction]
    ) -> tuple[_Demand | None, _Demand | None]:
        """Return the least and the greatest slope that these codes allow."""
        floors: list[_Demand] = []
        ceilings: list[_Demand] = []
        for code in codes:
            for backlog in backlogs:
                if excess := backlog - self.room(code):
                    level = code.mean_of(checker.waiting_cost(backlog, Fraction(0)))
                    (floors if excess > 0 else ceilings).append(
                        _Demand(-level / excess, code)
                    )
        return (
            max(floors, key=lambda demand: demand.slope, default=None),
            min(ceilings, key=lambda demand: demand.slope, default=None),
        )

    def step_for(self, case: _Case) -> tuple[Step, list[_Case]]:
        ends = [case.low, case.high]
        slope = 2 * _padded_mean(self.best, round(_least_backlog(self.best)))
        depth = self.depth
        while True:
            floor, ceiling = self.demands(case.known, ends)
            if floor and ceiling and floor.slope > ceiling.slope:
                return self.divide(case, floor.code, ceiling.code)
            slope = max(slope, floor.slope) if floor else slope
            slope = min(slope, ceiling.slope) if ceiling else slope
            codes, depth = self.objectors(case, slope, depth)
            if not codes:
                return Probe(slope, depth), []
            case = case._replace(known=case.known + codes)

    def objectors(self, case: _Case, slope: Fraction, depth: int) -> tuple[list[Code], int]:
        """Return the cheapest code at an end of the range, if it is below the line."""
        for backlog in case.low, case.high:
            cost = checker.waiting_cost(backlog, slope)
            code, depth = self.probe(cost, case.limits, depth)
            if code and code.mean_of(cost) < slope * (self.bound + HALF - backlog):
                return [code], depth
        return [], depth

    def divide(self, case: _Case, long: Code, short: Code) -> tuple[Step, list[_Case]]:
        start, end = self.room(long), self.room(short)
        middle = (max(start, case.low) + min(end, case.high)) / 2
        floor, ceiling = self.demands([long, short], [middle])
        if floor and ceiling and floor.slope > ceiling.slope:
            split = split_between(long, short, (middle - start) / (end - start))
            return split, [
                case._replace(limits=half, known=[c for c in case.known if c.obeys(half)])
                for half in checker.halves(self.problem, case.limits, split, True)
            ]
        cut = self.room(self.best)  # The best code leaves no slack, so it needs an end.
        if not case.low < cut < case.high:
            cut = (case.low + case.high) / 2
        return Cut(cut), [case._replace(high=cut), case._replace(low=cut)]
