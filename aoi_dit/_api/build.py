"""From a solver's answer to a result, for any objective."""

from collections.abc import Iterable
from typing import TypeVar

from aoi_dit._api.shannon import rounded_up
from aoi_dit._base.types import Ints
from aoi_dit._base.verdict import Verdict
from aoi_dit._codes.conditional import ConditionalCode, conditional_code
from aoi_dit._codes.designed import DesignedCode, GroupedDesign
from aoi_dit._codes.real_lengths import RealLengths, real_lengths
from aoi_dit._objectives.arrivals import AnyAgeCost
from aoi_dit._objectives.base import MomentObjective, Objective
from aoi_dit._search.problem import DesignProblem
from aoi_dit._solvers import one_line
from aoi_dit._solvers.plane import Optimum
from aoi_dit._solvers.ranking import Ranking

_Code = TypeVar("_Code", bound=DesignedCode)
_Lengths = TypeVar("_Lengths", bound=RealLengths)


def listed_design(
    kind: type[_Code],
    problem: DesignProblem[Objective],
    lengths: Ints,
    verdict: Verdict,
    min_interval: int = 1,
) -> _Code:
    return kind(
        _space=problem.words.space,
        _cells=problem.words.cells,
        _source=problem.words,
        _objective=problem.objective,
        _verdict=verdict,
        lengths=lengths,
        radix=problem.link.radix,
        transmit=problem.traffic.transmit(),
        min_interval=min_interval,
        **problem.link.options(),
    )


def _whole_design(
    kind: type[_Code], problem: DesignProblem[Objective], lengths: Ints, verdict: Verdict
) -> _Code | ConditionalCode:
    if problem.words.side is None:
        return listed_design(kind, problem, lengths, verdict)
    return conditional_code(
        problem.words, lengths, problem.link, problem.objective, verdict
    )


def grouped_design(
    problem: DesignProblem[Objective],
    runs: Iterable[tuple[int, int, int]],
    verdict: Verdict,
    min_interval: int = 1,
) -> GroupedDesign:
    """Each of the `runs` is the index of a class, a length and a count."""
    classes = problem.words.outcomes()
    return GroupedDesign(
        runs=tuple((classes[index], length, count) for index, length, count in runs),
        _name=problem.objective.name,
        _source=problem.words,
        _objective=problem.objective,
        _verdict=verdict,
        _radix=problem.link.radix,
        _transmit=problem.traffic.transmit(),
        min_interval=min_interval,
        **problem.link.options(),
    )


def real_design(kind: type[_Lengths], problem: DesignProblem[Objective]) -> _Lengths:
    transmit = problem.traffic.transmit()
    return real_lengths(kind, problem.objective, problem.words, problem.link, transmit)


def exact_design(
    kind: type[_Code],
    problem: DesignProblem[MomentObjective],
    ranking: Ranking,
    optimum: Optimum,
) -> _Code | GroupedDesign | ConditionalCode:
    """Wrap what a search of the plane found."""
    objective = problem.objective
    mean, square, runs = optimum.point
    bound = optimum.bound * (1 - objective.rounding(mean)) - objective.shift
    if problem.words.counts is not None:
        verdict = Verdict(objective.reported(mean, square), bound)
        return grouped_design(problem, ranking.by_class(runs), verdict)
    lengths = ranking.lengths(runs)
    value = objective.reported(*problem.moments(lengths))
    return _whole_design(kind, problem, lengths, Verdict(value, bound))


def quick_design(kind: type[_Code], problem: DesignProblem[AnyAgeCost]) -> _Code | None:
    """Return the best code for a small source, if a single line proves it best."""
    words, objective = problem.words, problem.objective
    is_plain = words.counts is None and words.side is None
    if not is_plain or words.size > one_line.MOST_SYMBOLS:
        return None
    found = one_line.least_by_one_line(words.p, objective, problem.link)
    if found is None:
        return None
    value = objective.reported(found.mean, found.square)
    verdict = Verdict(value, found.bound - objective.shift)
    return listed_design(kind, problem, found.lengths, verdict)


def rounded_design(
    kind: type[_Code], problem: DesignProblem[MomentObjective]
) -> _Code | GroupedDesign | ConditionalCode:
    """Return the paper's code, the Shannon code for P*."""
    objective = problem.objective
    counts = problem.words.counts
    real = problem.relax()
    lengths = rounded_up(real.relaxed.lengths, problem.words, problem.link.radix)
    shortest = 1.0 + problem.link.overhead
    bound = max(real.bound, objective.reported(shortest, shortest**2))
    verdict = Verdict(objective.reported(*problem.moments(lengths)), bound)
    if counts is None:
        return _whole_design(kind, problem, lengths, verdict)
    runs = zip(range(len(counts)), lengths.tolist(), counts, strict=True)
    return grouped_design(problem, runs, verdict)
