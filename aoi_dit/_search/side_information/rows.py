"""The pairs (x, y) as the exact solver sees them, and the probe over all their codebooks.

The rows lie end to end, each in order of rising probability, so one list of runs is a
code for every y. A probe splits into one package-merge for each row (lem-side-probe).
Few are really run: rows of one *shape*, which is a sorted law of x given y, share their
answers, and a code that wins at two slopes wins at every slope between them.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np

from aoi_dit._base.types import Floats
from aoi_dit._model.context_tables import distinct_rows
from aoi_dit._model.link import Link
from aoi_dit._model.side_information import SideInformation
from aoi_dit._model.source import Source
from aoi_dit._search.side_information.batch import WIDEST, BatchMerge
from aoi_dit._solvers.alphabet import Run
from aoi_dit._solvers.limits import UNLIMITED, Limit, whole_alphabet
from aoi_dit._solvers.package_merge import PackageMerge
from aoi_dit._solvers.penalties import Penalty, Quadratic
from aoi_dit._solvers.ranking import Ranking
from aoi_dit._solvers.singles import Singles

RowLimits = tuple[Limit, ...]  # With positions counted from the start of the row.
_ROUNDING = 5e-14  # In a log-probability.
_NEGLIGIBLE = 2.0**-64  # Of a row's mass (lem-lifting).
_ROW_WORK = 150


def _snapped(logs: Floats) -> Floats:
    """Make equal the numbers that differ only by rounding."""
    distinct, places = np.unique(logs, return_inverse=True)
    is_new = np.diff(distinct, prepend=-np.inf) > _ROUNDING
    firsts = distinct[is_new][is_new.cumsum() - 1]
    return np.where(distinct - firsts <= 2 * _ROUNDING, firsts, distinct)[places]


class RankedRows(Ranking):
    """Row r is at the positions from ``edges[r]`` on, and has the shape ``shape_of[r]``."""

    def __init__(self, words: Source, side: SideInformation) -> None:
        floors = np.log(_NEGLIGIBLE / side.sizes)[side.rows]
        log_p = _snapped(np.maximum(words.log_symbol_p, floors))
        self._order = np.lexsort((-words.log_symbol_p, -side.rows))[::-1]
        self.p = words.p[self._order]
        self.alphabet = Singles(words.log_symbol_p[self._order], self.p)
        self.edges: list[int] = [0, *side.sizes.cumsum().tolist()]
        self.masses = np.exp(_snapped(side.log_sums(words.log_p)))

        laws = np.split(np.exp(log_p[self._order]), self.edges[1:-1])
        firsts, numbers = distinct_rows(laws)
        self.shape_of: list[int] = numbers.tolist()
        self.shapes = [laws[row] for row in firsts]

    def law(self, row: int) -> Floats:
        law: Floats = self.shapes[self.shape_of[row]]
        return law

    def means(self, values: np.ndarray) -> Floats:
        """Return each row's part of the mean of one value for each position."""
        return np.add.reduceat(self.p * values, self.edges[:-1])

    def by_row(self, limits: Sequence[Limit]) -> list[RowLimits]:
        """Divide limits among the rows. None of them may span two rows."""
        starts = [limit.start for limit in limits]
        firsts = [bisect_left(starts, edge) for edge in self.edges]
        return [
            tuple(_moved(limit, -edge) for limit in limits[first:stop])
            for edge, (first, stop) in zip(self.edges, pairwise(firsts), strict=False)
        ]

    def joined(self, by_row: Sequence[Iterable[Limit]]) -> list[Limit]:
        """Undo `by_row`."""
        rows = zip(self.edges, by_row, strict=False)
        return [_moved(limit, edge) for edge, limits in rows for limit in limits]


def _moved(limit: Limit, offset: int) -> Limit:
    return Limit(limit.start + offset, limit.stop + offset, limit.shortest, limit.longest)


class _Winners:
    """The codes that have won the probes of one shape within some limits, by slope."""

    def __init__(self) -> None:
        self._slopes: list[float] = []
        self._codes: list[list[Run]] = []

    def at(self, slope: float) -> list[Run] | None:
        above = bisect_left(self._slopes, slope)
        if above == len(self._slopes):
            return None
        code = self._codes[above]
        is_known = self._slopes[above] == slope or (
            above and self._codes[above - 1] == code
        )
        return code if is_known else None

    def add(self, slope: float, code: list[Run]) -> list[Run]:
        place = bisect_left(self._slopes, slope)
        self._slopes.insert(place, slope)
        self._codes.insert(place, code)
        return code


class RowMerge:
    """Implements `Merger`, for the penalties of the plane's probes."""

    def __init__(self, rows: RankedRows, link: Link) -> None:
        self._rows = rows
        self._link = link
        self._batch = BatchMerge(link.radix, min(link.max_length or UNLIMITED, UNLIMITED))
        self._alone: dict[int, PackageMerge] = {}
        self._winners: dict[tuple[int, RowLimits], _Winners] = {}
        self._placed: dict[int, tuple[list[Run], list[Run]]] = {}
        self.work = 0

    def solve(self, penalty: Penalty, limits: Sequence[Limit]) -> list[Run]:
        assert isinstance(penalty, Quadratic)
        problems = list(zip(self._rows.shape_of, self._rows.by_row(limits), strict=True))
        codes: dict[tuple[int, RowLimits], list[Run]] = {}
        together = []
        for problem in dict.fromkeys(problems):
            winners = self._winners.setdefault(problem, _Winners())
            if known := winners.at(penalty.slope):
                codes[problem] = known
            elif self._suits_a_batch(*problem):
                together.append(problem)
            else:
                codes[problem] = winners.add(penalty.slope, self._one(*problem, penalty))

        laws = [self._rows.shapes[shape] for shape, _ in together]
        for problem, code in zip(together, self._batch.solve(laws, penalty), strict=True):
            codes[problem] = self._winners[problem].add(penalty.slope, code)
        self.work += _ROW_WORK * len(problems) + self._batch.work
        self._batch.work = 0
        placed = (self._place(row, codes[problem]) for row, problem in enumerate(problems))
        return list(chain.from_iterable(placed))

    def _place(self, row: int, code: list[Run]) -> list[Run]:
        """Move a row's runs to its positions. Mostly the last probe has done so."""
        if row not in self._placed or self._placed[row][0] is not code:
            edge = self._rows.edges[row]
            runs = [Run(edge + start, edge + stop, length) for start, stop, length in code]
            self._placed[row] = code, runs
        return self._placed[row][1]

    def _suits_a_batch(self, shape: int, limits: RowLimits) -> bool:
        size = len(self._rows.shapes[shape])
        return size <= WIDEST and list(limits) == whole_alphabet(
            size, self._link.max_length
        )

    def _one(self, shape: int, limits: RowLimits, penalty: Penalty) -> list[Run]:
        if shape not in self._alone:
            p = self._rows.shapes[shape]
            self._alone[shape] = PackageMerge(Singles(np.log(p), p), self._link.radix)
        solver = self._alone[shape]
        solver.work = 0
        code = solver.solve(penalty, limits)
        self.work += solver.work
        return code
