"""Side information: a value y that both ends see, so that each y has its own codebook."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aoi_dit._base.plain import stored_as
from aoi_dit._base.types import Floats, Ints
from aoi_dit._model.space import Space


@stored_as("side information")
@dataclass(frozen=True, eq=False)
class SideInformation:
    """The value and the y of each pair that needs a word.

    The pairs of one y form a *row*. Rows are numbered from 0 in the order of `givens`,
    and a y that has no pair has no row.
    """

    values: Space
    givens: Space
    value_cells: Ints
    given_cells: Ints

    @property
    def variables(self) -> tuple[list[str], list[str]]:
        """The `rvs` and the `crvs` that name the values and the y."""
        return list(map(str, self.values.dims)), list(map(str, self.givens.dims))

    @cached_property
    def row_cells(self) -> Ints:
        """The cell of each row's y."""
        return np.flatnonzero(np.bincount(self.given_cells))

    @cached_property
    def rows(self) -> Ints:
        """The row of each pair."""
        return self.row_cells.searchsorted(self.given_cells)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.rows)

    @cached_property
    def members(self) -> list[Ints]:
        """The pairs of each row."""
        return np.split(self.rows.argsort(kind="stable"), self.sizes.cumsum()[:-1])

    def joined(self, by_row: Iterable[Ints]) -> Ints:
        """Turn an array for the `members` of each row into one for all the pairs."""
        joined = np.empty(len(self.rows), dtype=np.int64)
        for pairs, own in zip(self.members, by_row, strict=True):
            joined[pairs] = own
        return joined

    def sums(self, terms: Floats) -> Floats:
        return np.asarray(np.bincount(self.rows, terms), dtype=np.float64)

    def maxima(self, terms: Floats) -> Floats:
        tops = np.full(len(self.sizes), -np.inf)
        np.maximum.at(tops, self.rows, terms)
        return tops

    def log_sums(self, logs: Floats) -> Floats:
        """Return log Σ exp(logs) for each row."""
        tops = self.maxima(logs)
        is_top = logs == tops[self.rows]
        # One top term is kept apart, so that a tiny remainder is not lost.
        others = self.sums(np.where(is_top, 0, np.exp(logs - tops[self.rows])))
        return tops + np.log1p(others + (self.sums(1.0 * is_top) - 1))

    def log_shares(self, logs: Floats) -> Floats:
        """Return the log of each weight's share of its row."""
        shifted = logs - self.maxima(logs)[self.rows]
        return shifted - self.log_sums(shifted)[self.rows]
