"""The plane of the codes with side information, and how a set of them is split.

A symmetric channel has many like rows, which all change their code at about one slope. A
cut in one row would only hand the tie to the next. So the cut is also made in the like
rows, and what is split is how many of them, or how much of their mass, takes the short
word (lem-side-pool).
"""

from bisect import bisect_left
from collections.abc import Iterable
from functools import partial
from itertools import pairwise

import numpy as np

from aoi_dit._base.kraft import fixed_length
from aoi_dit._base.types import Floats, Ints
from aoi_dit._model.link import Link
from aoi_dit._model.traffic import moments
from aoi_dit._search.side_information.rows import RankedRows, RowMerge
from aoi_dit._search.side_information.subsets import (
    cheapest_cover,
    nearest_subsets,
    whole_units,
)
from aoi_dit._solvers.alphabet import Run
from aoi_dit._solvers.limits import Half, Limit, choose_cut, halves, whole_alphabet
from aoi_dit._solvers.plane import Blend, Plane, Point, Split

_ALIKE = 0.03  # The mass by which two like laws may differ. No bound rests on it.


class RowPlane(Plane):
    def __init__(self, rows: RankedRows, link: Link) -> None:
        super().__init__(rows.alphabet, link, RowMerge(rows, link))
        self.rows = rows
        sizes = np.diff(rows.edges).tolist()
        self.everything = rows.joined([whole_alphabet(n, link.max_length) for n in sizes])

    def point(self, runs: list[Run]) -> Point:
        # Added up one by one, the runs of many rows would drift by more than a bound may.
        starts = [run.start for run in runs]
        durations = np.array([run.length for run in runs]) + float(self.overhead)
        masses = np.add.reduceat(self.rows.p, starts)
        return Point(*moments(masses, durations), runs)

    def fixed(self) -> Point:
        spans = pairwise(self.rows.edges)
        return self.point([Run(a, b, fixed_length(b - a, self.radix)) for a, b in spans])

    def split(self, limits: list[Limit], blend: Blend, longest_inversion: float) -> Split:
        return _RowCut(self, limits, blend, longest_inversion).split()


def _lengths(code: Point) -> Ints:
    starts, stops, lengths = np.array(code.runs).T
    return np.repeat(lengths, (stops - starts).astype(np.intp))


def _most_changed_row(rows: RankedRows, first: Ints, second: Ints) -> int:
    # A row whose mass has underflowed can differ too, so pick among those that do.
    differs = np.logical_or.reduceat(first != second, rows.edges[:-1])
    candidates = np.flatnonzero(differs)
    changes = rows.means(abs(first - second))
    return int(candidates[changes[candidates].argmax()])


class _RowCut:
    """A cut in the row that a blend changes most, and at the same rank in the others.

    A row is *short* if its value of that rank has at most the cut's length.
    """

    def __init__(
        self, plane: RowPlane, limits: list[Limit], blend: Blend, longest_inversion: float
    ) -> None:
        self._plane = plane
        self._rows = rows = plane.rows
        self._limits = limits
        self._by_row = rows.by_row(limits)
        self._halves: dict[int, dict[bool, list[Limit]]] = {}

        first = _lengths(blend.first)
        second = _lengths(blend.second)
        self._row = _most_changed_row(rows, first, second)
        own_runs = self._runs(blend.first), self._runs(blend.second)
        self._cut = choose_cut(*own_runs, blend.part)
        self._is_sorted = plane.keeps_order(self._cut, longest_inversion)
        self._rank = len(rows.law(self._row)) - self._cut.position  # 1 for the likeliest.

        # From here on, an entry for each row. One with too few values is never pooled.
        row_stops = np.array(rows.edges[1:])
        places = np.maximum(row_stops - self._rank, 0)
        in_first = first[places] <= self._cut.length
        in_second = second[places] <= self._cut.length
        self._shortness: Floats = (1 - blend.part) * in_first + blend.part * in_second
        self._is_changed = in_first != in_second
        self._chances = rows.p[places]  # The cut moves the mean about in proportion.

    def split(self) -> Split:
        """Split the row's twins by count, and probe the rest of the pool by weight."""
        pool = self._like_rows()
        same = self._of_own_shape(pool)
        masses = self._rows.masses
        twins = same[masses[same] == masses[self._row]]
        real = self._by_count(twins)

        has_others = len(pool) > len(twins)
        has_weights = self._chances[pool].all()
        if not (has_others and has_weights and len(real) == 2):
            return Split(self._cut, real)
        if len(same) == len(pool):
            return self._by_mass(real, pool, is_one_shape=True)
        if weighed := self._in_whole_units(pool):
            return self._by_units(real, *weighed)
        return self._by_mass(real, pool, is_one_shape=False)

    def _of_own_shape(self, pool: Ints) -> Ints:
        """Return the rows that have just the law and the limits of the cut's own."""
        shape_of = self._rows.shape_of
        own = shape_of[self._row], self._by_row[self._row]
        return np.array([row for row in pool if (shape_of[row], self._by_row[row]) == own])

    def _by_count(self, twins: Ints) -> list[Half]:
        """Twins can trade codebooks, so let the short ones be the first."""
        count = self._past_blend(twins, np.ones_like(twins))
        held = {True: twins[:count], False: twins[count - 1 :]}
        return [
            Half(self._imposed(held[is_short], is_short), is_short)
            for is_short in self._halves_of(self._row)
        ]

    def _in_whole_units(self, pool: Ints) -> tuple[Ints, Ints] | None:
        """Return most of the pool, with whole weights about in proportion to chances."""
        ratios = self._chances[pool] / np.median(self._chances[pool])
        usual = pool[abs(ratios - 1) < _ALIKE]
        for members in (pool, usual):  # A few odd rows can be left out.
            if 2 * len(members) > len(pool):
                units = whole_units(self._chances[members])
                if units is not None:
                    return members, units
        return None

    def _by_units(self, real: list[Half], pool: Ints, units: Ints) -> Split:
        needed = self._past_blend(pool, units)
        short = partial(self._lowest_with, pool, units, needed, True)
        long = partial(self._lowest_with, pool, units, int(units.sum()) - needed + 1, False)
        return Split(self._cut, real, [short, long], are_bounds=True)

    def _by_mass(self, real: list[Half], pool: Ints, *, is_one_shape: bool) -> Split:
        masses = self._rows.masses[pool]
        short_mass = float(masses @ self._shortness[pool])
        below, above, is_exact = nearest_subsets(masses, short_mass)
        short = partial(self._plane.lowest, limits=self._imposed(pool[above], True))
        long = partial(self._plane.lowest, limits=self._imposed(pool[~below], False))
        return Split(self._cut, real, [short, long], are_bounds=is_exact and is_one_shape)

    def _lowest_with(
        self, pool: Ints, units: Ints, needed: int, is_short: bool, slope: float
    ) -> Point:
        """Probe the codes whose rows in one half have at least so many units."""
        plane = self._plane

        def levels(limits: list[Limit]) -> Floats:
            durations = _lengths(plane.lowest(slope, limits)) + float(plane.overhead)
            return self._rows.means(durations * (durations + slope))[pool]

        regrets = levels(self._imposed(pool, is_short)) - levels(self._limits)
        chosen = cheapest_cover(units, np.maximum(regrets, 0), needed)
        return plane.lowest(slope, self._imposed(pool[chosen], is_short))

    def _past_blend(self, pool: Ints, units: Ints) -> int:
        """Return the first whole number of short units that is past the blend's."""
        return min(int(units @ self._shortness[pool]) + 1, int(units.sum()))

    def _like_rows(self) -> Ints:
        """Return the rows that the cut divides, and that are like its own or change too."""
        rows = self._rows
        law = rows.law(self._row)

        def is_alike(other: Floats) -> bool:
            size = min(len(law), len(other))
            overlap = np.minimum(law[-size:], other[-size:]).sum()
            return bool(overlap >= 1 - _ALIKE)

        is_like_shape = np.array([is_alike(shape) for shape in rows.shapes])
        is_like = is_like_shape[rows.shape_of] | self._is_changed
        has_rank = np.diff(rows.edges) >= self._rank
        alike = np.flatnonzero(is_like & has_rank)
        divided = [row for row in alike.tolist() if len(self._halves_of(row)) == 2]
        return np.array(divided if self._row in divided else [self._row])

    def _halves_of(self, row: int) -> dict[bool, list[Limit]]:
        """Return the row's limits in each half that has a code, by whether it is short."""
        if row not in self._halves:
            law = self._rows.law(row)
            cut = self._cut._replace(position=len(law) - self._rank)
            equals = np.flatnonzero(law == law[cut.position]).tolist()
            in_order = (0, len(law)) if self._is_sorted else (equals[0], equals[-1] + 1)
            found = halves(self._by_row[row], cut, in_order, self._plane.radix)
            self._halves[row] = {half.is_short: half.limits for half in found}
        return self._halves[row]

    def _imposed(self, bound_rows: Ints, is_short: bool) -> list[Limit]:
        limits: list[Iterable[Limit]] = list(self._by_row)
        for row in bound_rows.tolist():
            limits[row] = self._halves_of(row)[is_short]
        return self._rows.joined(limits)

    def _runs(self, code: Point) -> list[Run]:
        start, stop = self._rows.edges[self._row : self._row + 2]
        own = code.runs[bisect_left(code.runs, (start,)) : bisect_left(code.runs, (stop,))]
        return [Run(run.start - start, run.stop - start, run.length) for run in own]
