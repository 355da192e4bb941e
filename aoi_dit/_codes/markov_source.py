"""A source with memory."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aoi_dit._base.errors import AoIError
from aoi_dit._base.printing import Column, Table, chances
from aoi_dit._base.types import (
    Distribution,
    DitDistribution,
    Floats,
    Ints,
    Outcome,
    Seed,
    Variables,
)
from aoi_dit._chains.laws import TINY, Chain, draw_path
from aoi_dit._chains.long_run import stationary_law
from aoi_dit._inputs.options import read_seed, read_whole
from aoi_dit._inputs.transitions import read_transitions
from aoi_dit._inputs.weights import normalise_linear
from aoi_dit._model.source import OwnSource, Source

_MAX_DRAWS = 10**8


@dataclass(frozen=True, init=False, eq=False, repr=False)
class MarkovSource(OwnSource):
    """A stationary first-order Markov chain that steps once a slot.

    :func:`optimal_context_code` designs for it. :func:`average_age`, :func:`peak_age`,
    :func:`age_distribution`, :func:`simulate_age` and :func:`compare_age_codes` take it
    as ``dist``, and all but the simulator are exact (:prf:ref:`thm-markov-age`).

    Parameters
    ----------
    transitions : numpy.ndarray or pandas.DataFrame or mapping or dit.Distribution
        The weight of each move, for up to 2,048 states. Rows are "from" and columns are
        "to". Each row is read as a ``dist`` is, so counts work. In a DataFrame or a
        mapping of mappings the columns match the rows by label, and a move that is left
        out has weight 0. A Distribution has two variables, a value and the next, and is
        joint or conditional. Zeros, periodic chains and sparse matrices are fine. A row
        and a column of totals, as from ``crosstab(..., margins=True)``, are left out.

    Raises
    ------
    AoIError
        If the table is not square, a row is not a law, only the columns sum to 1, or
        some state can't be reached from another.

    Warns
    -----
    AoIWarning
        If the table may be meant by columns, or a state may be a total.

    Examples
    --------
    >>> import aoi_dit
    >>> weather = aoi_dit.MarkovSource(
    ...     {"dry": {"dry": 9, "wet": 1}, "wet": {"dry": 3, "wet": 7}}
    ... )
    >>> weather
    MarkovSource: 2 states, entropy rate 0.572069 bits
    outcome  stationary  likeliest next
    'dry'    0.75        'dry' (0.9)
    'wet'    0.25        'wet' (0.7)
    """

    _source: Source  # The stationary law. Its cells are all the states, in order.
    _matrix: Floats
    _given: np.ndarray | None = None  # Lacking in a large chain, or a pickle before 0.4.

    def __init__(self, transitions: Iterable[object] | DitDistribution) -> None:
        space, matrix, given = read_transitions(transitions)
        p = np.maximum(stationary_law(matrix), TINY)
        source = Source(space, np.arange(len(p)), p, np.log(p))
        self._set_fields(_source=source, _matrix=matrix, _given=given)

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        """The states, in the order of the rows.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.MarkovSource({"on": {"off": 1}, "off": {"on": 1}}).outcomes
        ('on', 'off')
        """
        return tuple(self._source.outcomes())

    @property
    def transitions(self) -> pd.DataFrame:
        """A new DataFrame of the chance of each move, from a row to a column.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.MarkovSource([[9, 1], [3, 7]]).transitions.loc[1].tolist()
        [0.3, 0.7]
        """
        labels = pd.Index(list(self.outcomes), tupleize_cols=False)
        return pd.DataFrame(self._matrix.copy(), labels.rename("from"), labels.rename("to"))

    @property
    def stationary(self) -> Distribution:
        """The law of any one value, as a new dit Distribution.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.MarkovSource([[9, 1], [3, 7]]).stationary.pmf.round(3).tolist()
        [0.75, 0.25]
        """
        return self._source.distribution()

    @property
    def entropy_rate(self) -> float:
        """The entropy of a value given the one before, in bits.

        Examples
        --------
        >>> import aoi_dit
        >>> round(aoi_dit.MarkovSource([[9, 1], [1, 9]]).entropy_rate, 3)
        0.469
        """
        # These logs keep their digits even for a chance that has rounded to 1.
        entropies = [-p @ log_p for _, p, log_p in map(normalise_linear, self._matrix)]
        return abs(float(self._source.p @ entropies)) / math.log(2)

    def rand(self, size: int, *, seed: Seed = None) -> list[Outcome]:
        """Return the values of successive slots. The first has the stationary law.

        Parameters
        ----------
        size : int
            The number of slots, up to 100 million.
        seed : int or numpy.random.Generator, optional
            What makes the draws repeatable.

        Returns
        -------
        list of outcome
            One value for each slot.

        Raises
        ------
        AoIError
            If the size is out of range, or the seed can't seed a generator.

        Examples
        --------
        >>> import aoi_dit
        >>> blinker = aoi_dit.MarkovSource({"on": {"off": 1}, "off": {"on": 1}})
        >>> blinker.rand(6, seed=1).count("on")
        3
        """
        path = self._path(read_whole("size", size, 0, _MAX_DRAWS), read_seed(seed))
        return self._source.space.outcomes(path)

    def _path(self, size: int, rng: np.random.Generator, after: int | None = None) -> Ints:
        """Return a path of indices. It continues one that ended on `after`, if given."""
        first = self._source.p if after is None else self._matrix[after]
        return draw_path(self._matrix, first, size, rng)

    @property
    def _laws(self) -> Chain:
        """A new Chain each time, as it hoards the powers that it has needed."""
        return Chain(self._matrix, self._source.p)

    def _as_source(self, *, grouped: bool) -> Source:
        raise AoIError(
            "This function is for independent samples, and a MarkovSource has memory. "
            "Use optimal_context_code to design for the chain, or pass its .stationary "
            "to ignore the memory."
        )

    def _facts(self) -> list[str]:
        size = self._source.size
        states = f"{size:,} state{'s' * (size > 1)}"
        return [states, f"entropy rate {self.entropy_rate:.6g} bits"]

    def _table(self, rows: slice) -> Table:
        name = self._source.name

        def likeliest(row: Floats) -> str:
            return f"{name(int(row.argmax()))} ({row.max():.4g})"

        columns = {
            "outcome": Column(range(self._source.size)[rows], name),
            "stationary": chances(self._source.p[rows]),
            "likeliest next": Column(self._matrix[rows], likeliest),
        }
        return Table(columns, self._source.size)


def as_chain(dist: object, rvs: Variables) -> MarkovSource | None:
    """Return `dist` if it is a chain. With `rvs` it is left for `read_source` to refuse."""
    return dist if isinstance(dist, MarkovSource) and rvs is None else None
