"""A memoryless source, as every part of the package sees it."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aoi_dit._base.errors import brief
from aoi_dit._base.plain import stored_as
from aoi_dit._base.result import Result
from aoi_dit._base.sums import normalise_logs
from aoi_dit._base.types import Distribution, Floats, Ints, Outcome
from aoi_dit._model.side_information import SideInformation
from aoi_dit._model.space import Space

MAX_OUTCOMES = 2**24


@stored_as("source")
@dataclass(frozen=True, eq=False)
class Source:
    """A probability law on its support. It shares no memory with the user's input."""

    space: Space
    cells: Ints
    p: Floats  # May underflow to zero.
    log_p: Floats  # Natural logs, all finite.
    counts: tuple[int, ...] | None = None  # Class sizes, when `p` holds class masses.
    side: SideInformation | None = None  # If the outcomes are pairs (x, y).

    @property
    def size(self) -> int:
        """The number of symbols that need a word."""
        return len(self.cells) if self.counts is None else sum(self.counts)

    @property
    def widest(self) -> int:
        """The most words that one codebook needs."""
        return self.size if self.side is None else int(self.side.sizes.max())

    @property
    def log_counts(self) -> Floats:
        if self.counts is None:
            return np.zeros(len(self.cells))
        return np.array([math.log(count) for count in self.counts])

    @cached_property
    def log_symbol_p(self) -> Floats:
        """The log-probability of one symbol of each class, given any side information."""
        if self.side is not None:
            return self.side.log_shares(self.log_p)
        return self.log_p if self.counts is None else self.log_p - self.log_counts

    def entropy(self, radix: int) -> float:
        return abs(float((self.p * self.log_symbol_p).sum())) / math.log(radix)

    def row(self, row: int) -> "Source":
        """Return the law of the value, given the y of one row of the side information."""
        assert self.side is not None
        pairs = self.side.members[row]
        log_p = self.log_symbol_p[pairs]
        return Source(self.side.values, self.side.value_cells[pairs], np.exp(log_p), log_p)

    def marginal(self) -> "Source":
        """Return the law of the value, whatever the side information."""
        assert self.side is not None
        logs = np.full(self.side.values.size, -math.inf)
        np.logaddexp.at(logs, self.side.value_cells, self.log_p)
        return Source(self.side.values, *normalise_logs(logs))

    def by_row(self, lengths_for: Callable[["Source"], Ints]) -> Ints:
        """Return the lengths of codebooks that can each be chosen alone."""
        if self.side is None:
            return lengths_for(self)
        rows = map(self.row, range(len(self.side.sizes)))
        return self.side.joined(map(lengths_for, rows))

    def outcomes(self) -> list[Outcome]:
        return self.space.outcomes(self.cells)

    def in_order_of(self, variables: tuple[Hashable, ...]) -> "Source":
        """Return the same law, with each outcome's parts in the order of `variables`."""
        space, cells = self.space.in_order_of(variables, self.cells)
        return replace(self, space=space, cells=cells)

    def name(self, index: int) -> str:
        """Return the outcome at `index` of the support, for a message."""
        return brief(self.space.outcome(self.cells[index]))

    def distribution(self) -> Distribution:
        return self.space.distribution(self.cells, self.log_p, self.p)

    def reweighted(self, log_weights: Floats) -> Distribution:
        """Return the Distribution on these outcomes in proportion to the weights."""
        kept, p, log_p = normalise_logs(log_weights)
        return self.space.distribution(self.cells[kept], log_p, p)


class OwnSource(Result):
    """A public class of ours that users pass as ``dist``."""

    def _as_source(self, *, grouped: bool) -> Source:
        """Return the law for a function of i.i.d. sources, or say why there is none.

        `grouped` tells whether that function can work on classes of symbols.
        """
        raise NotImplementedError
