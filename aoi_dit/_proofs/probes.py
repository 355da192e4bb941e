"""Package-merge on whole numbers, which finds the code as well as its level.

The checker's own needs only the level. A search must also see the code, to learn where
to probe next and where to split.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

from aoi_dit.check_proof import DEEPEST, Cost, Limits, Problem, Symbol, in_groups, require


@dataclass(frozen=True)
class Code:
    problem: Problem
    lengths: list[int]

    @cached_property
    def _weight_of_time(self) -> Counter[int]:
        weights: Counter[int] = Counter()
        for weight, length in zip(self.problem.weights, self.lengths, strict=True):
            weights[length + self.problem.overhead] += weight
        return weights

    def mean_of(self, cost: Cost) -> Fraction:
        weights = self._weight_of_time
        return Fraction(sum(w * cost(time) for time, w in weights.items()), weights.total())

    @cached_property
    def mean(self) -> Fraction:
        return self.mean_of(Fraction)

    @cached_property
    def square(self) -> Fraction:
        return self.mean_of(lambda time: Fraction(time * time))

    def obeys(self, limits: Limits) -> bool:
        pairs = zip(self.lengths, limits, strict=True)
        return all(low <= length <= high for length, (low, high) in pairs)


class _TooShallowError(Exception):
    """The cheapest code may have a word beyond this depth."""


def cheapest(
    problem: Problem, cost: Cost, limits: Limits, depth: int
) -> tuple[Code | None, int]:
    """Return the code of least mean cost, if any fits, and a depth that shows it."""
    if any(low > high for low, high in limits):
        return None, depth
    depth = max(depth, *(low for low, _ in set(limits)))
    while True:
        try:
            return _cheapest_to(depth, problem, cost, limits), depth
        except _TooShallowError:
            require(depth < DEEPEST, f"it needs words of over {DEEPEST:,} digits")
            depth = min(DEEPEST, depth + 1 + depth // 2)


def _cheapest_to(depth: int, problem: Problem, cost: Cost, limits: Limits) -> Code | None:
    exact = [cost(length + problem.overhead) for length in range(depth + 2)]
    unit = lcm(*(value.denominator for value in exact))
    costs = [int(value * unit) for value in exact]
    turn = costs.index(min(costs[1:]), 1)
    if turn > depth:
        raise _TooShallowError
    spans = {(low, high): (min(max(low, turn), high), high) for low, high in set(limits)}
    lengths = [0] * len(limits)
    for row in problem.rows:
        rising = row[::-1]  # So that of equal weights, the last gets the longest word.
        symbols = [(problem.weights[x], *spans[limits[x]]) for x in rising]
        found = _merge(symbols, costs, problem.radix)
        if found is None:
            return None
        for x, length in zip(rising, found, strict=True):
            lengths[x] = length
    return Code(problem, lengths)


def _merge(symbols: list[Symbol], costs: list[int], radix: int) -> list[int] | None:
    """Return each symbol's length, which is the number of its coins that are bought."""
    depth = len(costs) - 2
    dummies = (1 - len(symbols)) % (radix - 1)

    def coins(level: int) -> list[int]:
        rise = costs[level] - costs[level - 1]
        return [w * rise if level > low else 0 for w, low, high in symbols if level <= high]

    # The packages at each level, from the stand-ins up to the root.
    packages = [in_groups([0] * dummies + sorted(coins(depth + 1))[1:], radix - 1)]
    for level in range(depth, 0, -1):
        items = sorted([0] * dummies + coins(level) + packages[-1])
        packages.append(in_groups(items, radix))
    opened = (len(symbols) + dummies - 1) // (radix - 1)
    if len(packages.pop()) < opened:
        return None

    lengths = [0] * len(symbols)
    for level in range(1, depth + 1):
        if not opened:
            break
        prices = coins(level)
        bought = _coins_among(opened * radix - dummies, sorted(prices), packages.pop())
        opened = opened * radix - dummies - bought
        owners = [x for x, (_, _, high) in enumerate(symbols) if level <= high]
        for place in sorted(range(len(prices)), key=prices.__getitem__)[:bought]:
            lengths[owners[place]] += 1
    if opened:
        raise _TooShallowError
    return [max(length, low) for length, (_, low, _) in zip(lengths, symbols, strict=True)]


def _coins_among(count: int, coins: list[int], packages: list[int]) -> int:
    """Return how many of the cheapest `count` items are coins, which win ties."""
    dearest = sorted(coins + packages)[count - 1]
    return min(bisect_right(coins, dearest), count - bisect_left(packages, dearest))
