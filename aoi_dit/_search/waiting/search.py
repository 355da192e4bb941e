"""The code and interval of least age, by slope search and two kinds of split.

Pad each word to the time W that it keeps from the next sample. The age is then that
of the padded code, less the mean pause. So among schemes with one mean pause, a probe
proves a bound as it does with no waiting, and over a range of pauses it proves nearly
as much. A set of schemes that no probe can close is split: by its mean pause if the
range is too wide, and otherwise by a word's length. `pauses.py` chooses the probes, and
deals with ties. thm-waiting-certificate shows that the bound holds for every code and
every interval.
"""

import math
from typing import NamedTuple

from aoi_dit._base.audit import Audit
from aoi_dit._search.waiting.pauses import Chart, Mixture, Pauses, aim, bridge_bound
from aoi_dit._search.waiting.schemes import AGE, Probe, Scheme, Schemes
from aoi_dit._solvers.alphabet import Run
from aoi_dit._solvers.best_first import (
    TIGHT,
    Budget,
    Closed,
    Incumbent,
    best_first,
    tolerance,
)
from aoi_dit._solvers.limits import Limit, choose_cut, halves, obeys
from aoi_dit._solvers.plane import Plane


class WaitingGuess(NamedTuple):
    """Roughly the optimum's E[W] and threshold. A poor guess costs only time."""

    mean: float
    threshold: float


def _shannon_guess(mean: float, square: float) -> WaitingGuess:
    # No threshold is above E[W], however long the rare words are.
    norm = math.sqrt(square)
    return WaitingGuess(norm, min(norm, square / (2 * mean)))


class _WaitingNode(NamedTuple):
    """The schemes within some limits on the lengths and on the mean pause."""

    limits: list[Limit]
    pauses: Pauses
    bound: float
    probes: list[Probe]  # Those of its ancestors hold for it too.
    known: list[Scheme]  # Within the limits, but with any pause.

    def within(self, pauses: Pauses) -> "_WaitingNode":
        """Narrow the pauses, which strengthens what each probe has proved."""
        bound = max([self.bound, *map(pauses.bound, self.probes)])
        return self._replace(pauses=pauses, bound=bound)


class _WaitingSearch:
    def __init__(self, plane: Plane, budget: Budget, guess: WaitingGuess | None) -> None:
        self.plane = plane
        self.budget = budget
        self.schemes = Schemes(plane)
        fixed = self.schemes.of(plane.fixed().runs)
        self.best = Incumbent(fixed, fixed.cost)
        self.audit = Audit()
        self.least_mean, square = plane.shannon_moments()
        self.guess = guess or _shannon_guess(self.least_mean, square)

    def target(self) -> float:
        """Return the bound at which a set of schemes is given up."""
        return self.best.cost * (1 - tolerance(self.budget.probes))

    @property
    def longest_pause(self) -> float:
        """A scheme that pauses for longer can't be the best (lem-waiting-bound)."""
        return max(0.0, 2 * self.best.cost - 3 * self.least_mean)

    def solve(self) -> tuple[Scheme, float]:
        pauses = Pauses(0, self.longest_pause)
        first_bound = AGE.value(self.least_mean, self.least_mean**2)  # By Jensen.
        root = _WaitingNode(self.plane.everything, pauses, first_bound, [], [])
        bound = best_first([root], self.explore, self.target, self.budget)
        self.audit.check(first_bound, self.best.cost)
        bound = min(bound, self.best.cost)  # A split may have dropped the best scheme.
        if bound < self.best.cost * (1 - TIGHT):
            # Cut short, the search still promises to be no worse than Huffman's code.
            self.offer(self.plane.huffman().runs)
        return self.best.found, self.audit.final(bound)

    def offer(self, runs: list[Run]) -> None:
        """Try a code, with its best interval."""
        scheme = self.schemes.of(runs)
        self.best.offer(scheme, scheme.cost)

    def probe(self, node: _WaitingNode, slope: float, reward: float) -> _WaitingNode:
        work_before = self.plane.solver.work
        probe = self.schemes.probe(slope, reward, node.limits)
        self.budget.charge(self.plane.solver.work - work_before)
        self.offer(probe.lowest.runs)
        node = node._replace(
            probes=[*node.probes, probe], known=[*node.known, probe.lowest]
        )
        low, high = node.pauses
        high = max(low, min(high, self.longest_pause))
        return self.checked(node.within(Pauses(low, high)))

    def checked(self, node: _WaitingNode) -> _WaitingNode:
        """Hold the node's bound, and its last probe's, against the schemes known."""
        low, high = node.pauses
        for scheme in node.known:
            self.audit.check(node.probes[-1].bound(scheme.pause), scheme.cost)
            if low <= scheme.pause <= high:
                self.audit.check(node.bound, scheme.cost)
        return node

    def first_guess(self, node: _WaitingNode) -> tuple[float, float]:
        """Return a slope and a reward, for a node with no scheme to aim from."""
        if node.probes:
            return node.probes[-1].slope, node.probes[-1].reward
        mean = max(self.guess.mean, self.least_mean)
        return 2 * (mean - self.guess.threshold), 2 * mean

    def next_guess(self, chart: Chart, mixture: Mixture) -> tuple[float, float]:
        """Return the slope and the reward that aim at a mixture."""
        # The reward must be positive. At the optimum it is 2·E[W], well above this.
        least_slope = 2 * (self.least_mean - chart.reward(0))
        slope = max(mixture.slope, least_slope)
        return slope, chart.reward(slope)

    def explore(self, node: _WaitingNode) -> list[_WaitingNode] | Closed:
        """Probe at the cheapest mixture of the schemes known, while that gets cheaper."""
        if not node.known:
            node = self.probe(node, *self.first_guess(node))
        chart = Chart(node.pauses, self.best.cost)
        last_cost = math.inf
        floor = 0.0  # No mixture on the chart is cheaper.
        while node.bound < self.target() and not self.budget.spent:
            mixture = chart.cheapest(node.known)
            node = node._replace(known=[mixture.first, mixture.second])
            has_stalled = mixture.cost >= last_cost
            if self.is_range_too_wide(mixture):
                return self.split_pauses(self.bridge(node, mixture), mixture.pause)
            if mixture.has_two_codes and (has_stalled or self.is_near(mixture, floor)):
                return self.split_lengths(node, mixture)
            if has_stalled:
                break
            node = self.probe(node, *self.next_guess(chart, mixture))
            if chart != Chart(node.pauses, self.best.cost):
                return [node]  # Every point has moved, so start again.
            floor = max(floor, chart.floor(node.probes[-1]))
            last_cost = mixture.cost
        return Closed(node.bound)

    def is_range_too_wide(self, mixture: Mixture) -> bool:
        """Return whether a mixture beats the target mainly through the chart's error."""
        dip = self.target() - mixture.cost
        return 0 < dip < 2 * mixture.chord_error

    def is_near(self, mixture: Mixture, floor: float) -> bool:
        """Return whether a mixture is so near the floor that probing can't help."""
        dip = self.target() - mixture.cost
        return dip >= 0.9 * (self.target() - floor)

    def bridge(self, node: _WaitingNode, mixture: Mixture) -> _WaitingNode:
        """Try two probes together, if the range lies between two schemes that look tied."""
        pauses = node.pauses
        distance = abs(mixture.first.pause - mixture.second.pause)
        if mixture.part in (0, 1) or pauses.high - pauses.low > distance:
            return node
        for end in pauses:
            slope, reward = aim(mixture.first, mixture.second, end)
            if reward < self.least_mean or self.budget.spent:
                return node
            node = self.probe(node, slope, reward)
        bound = max(node.bound, bridge_bound(pauses, *node.probes[-2:]))
        return self.checked(node._replace(bound=bound))

    def split_pauses(self, node: _WaitingNode, pause: float) -> list[_WaitingNode]:
        low, high = node.pauses
        return [node.within(Pauses(low, pause)), node.within(Pauses(pause, high))]

    def split_lengths(self, node: _WaitingNode, mixture: Mixture) -> list[_WaitingNode]:
        cut = choose_cut(mixture.first.runs, mixture.second.runs, mixture.part)
        everyone = 0, self.plane.alphabet.size  # An optimum is sorted: lem-waiting-shape.
        children = []
        for half in halves(node.limits, cut, everyone, self.plane.radix):
            known = [scheme for scheme in node.known if obeys(scheme.runs, half.limits)]
            children.append(node._replace(limits=half.limits, known=known))
        return children


def least_waiting_age(
    plane: Plane, budget: Budget, guess: WaitingGuess | None = None
) -> tuple[Scheme, float]:
    """Return the best scheme found, and a cost that no scheme can beat."""
    return _WaitingSearch(plane, budget, guess).solve()
