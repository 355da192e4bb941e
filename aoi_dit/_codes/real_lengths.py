"""The results of the relaxed problems: real lengths, with their certificate."""

from dataclasses import dataclass, replace
from typing import TypeVar

from aoi_dit._base.plain import ReadOnlyDict
from aoi_dit._base.printing import Column, Table, chances
from aoi_dit._base.types import Distribution, Floats, Outcome
from aoi_dit._model.assignment import Assignment
from aoi_dit._model.link import Link
from aoi_dit._model.source import Source
from aoi_dit._objectives.base import Objective


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RealLengths(Assignment):
    _source: Source
    _log_tilted: Floats
    _log_witness: Floats
    _name: str
    _value: float
    lengths: Floats
    z: float
    gap: float

    @property
    def tilted(self) -> Distribution:
        """P*, whose Shannon lengths are ``lengths``, as a new dit Distribution.

        With ``crvs`` it is the conditional law P*(x | y).

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_lengths([9, 1]).tilted.pmf.round(3).tolist()
        [0.728, 0.272]
        """
        if side := self._source.side:
            given = side.givens.dims
            return self._space.distribution(self._cells, self._log_tilted, given=given)
        return self._source.reweighted(self._log_tilted)

    @property
    def witness(self) -> Distribution:
        """Q*, the optimal Q of the max-min problem, as a new dit Distribution.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_lengths([9, 1]).witness.pmf.round(3).tolist()
        [0.347, 0.653]
        """
        return self._source.reweighted(self._log_witness)

    def _facts(self) -> list[str]:
        return [f"{self._name} {self._value:.6g}", f"z {self.z:.6g}"]

    def _table(self, rows: slice) -> Table:
        shown = self.lengths.argsort(kind="stable")[rows]
        columns = {
            "outcome": Column(self._space.outcomes(self._cells[shown])),
            "p": chances(self._source.p[shown]),
            "length": Column(self.lengths[shown], "{:.4f}".format),
        }
        return Table(columns, len(self.lengths))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgeLengths(RealLengths):
    """The real lengths of least age, as :func:`optimal_age_lengths` returns them.

    They come with the saddle point of :prf:ref:`thm-minmax`. For a
    :class:`GroupedSource`, ``lengths`` has one symbol's length for each class, while
    ``tilted`` and ``witness`` have each class's total mass. With ``crvs`` an outcome lists
    the variables of ``rvs`` and then those of ``crvs`` (:prf:ref:`thm-side-minmax`). It
    records the :ref:`options <recorded-options>` that it was designed for.

    Attributes
    ----------
    lengths : numpy.ndarray
        The optimal real lengths, aligned with ``outcomes``.
    z : float
        The optimal z of the max-min problem.
    gap : float
        The cost less the max-min value at ``(z, witness)``. No lengths gain more.
    radix : int
        The number of different digits.
    transmit : dict or None
        The chance θ that each outcome is sent, or None if all are.
    min_interval : float
        The best real threshold, if it comes from a waiting code. Otherwise 1.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.optimal_age_lengths({"calm": 0.9, "storm": 0.1})
    AgeLengths: age 0.551326, z 1.22788
    outcome  p    length
    'calm'   0.9  0.4571
    'storm'  0.1  1.8808
    """

    @property
    def age(self) -> float:
        """The average age of these lengths, which no code can beat.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_lengths([1, 1, 1, 1]).age
        2.5
        """
        return self._value


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DelayLengths(RealLengths):
    """The real lengths of least delay, as :func:`optimal_delay_lengths` returns them.

    They come with the saddle point of :prf:ref:`thm-delay-minmax`, in the same form as
    :class:`AgeLengths`.

    Attributes
    ----------
    lengths : numpy.ndarray
        The optimal real lengths, aligned with ``outcomes``.
    z : float
        The optimal z of the max-min problem.
    gap : float
        The cost less the max-min value at ``(z, witness)``. No lengths gain more.
    radix : int
        The number of different digits.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.optimal_delay_lengths([1, 1, 1, 1], 0.25).delay
    3.0
    """

    @property
    def delay(self) -> float:
        """The average delay of these lengths, which no code can beat.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_delay_lengths([1, 1], 0.5).delay
        1.5
        """
        return self._value


_Lengths = TypeVar("_Lengths", bound=RealLengths)


def real_lengths(
    kind: type[_Lengths],
    objective: Objective,
    words: Source,
    link: Link,
    transmit: ReadOnlyDict[Outcome, float] | None = None,
) -> _Lengths:
    """Solve the relaxed problem, and wrap the answer."""
    relaxed, value, _, min_interval = objective.relax(words, link)
    return kind(
        _space=words.space,
        _cells=words.cells,
        _source=words,
        _log_tilted=relaxed.log_tilted,
        _log_witness=relaxed.log_witness,
        _name=objective.name,
        _value=value,
        lengths=relaxed.lengths,
        radix=link.radix,
        transmit=transmit,
        z=relaxed.z,
        gap=relaxed.gap,
        min_interval=min_interval,
        **replace(link, max_length=None).options(),
    )


def lengths_named(
    objective: Objective,
    words: Source,
    link: Link,
    transmit: ReadOnlyDict[Outcome, float] | None = None,
) -> AgeLengths | DelayLengths:
    """Return the real lengths under the class that goes with the objective's name."""
    if objective.name == "age":
        return real_lengths(AgeLengths, objective, words, link, transmit)
    return real_lengths(DelayLengths, objective, words, link, transmit)
