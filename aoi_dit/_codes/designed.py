"""The results of the exact designers: whole lengths, with their bound."""

from dataclasses import dataclass
from functools import cached_property

from aoi_dit._base.errors import AoIError
from aoi_dit._base.printing import Column, Table
from aoi_dit._base.verdict import Judged, Verdict
from aoi_dit._codes.prefix_code import PrefixCode
from aoi_dit._codes.real_lengths import (
    AgeLengths,
    DelayLengths,
    lengths_named,
    real_lengths,
)
from aoi_dit._model.assignment import ClassLengths
from aoi_dit._model.link import Link
from aoi_dit._model.source import Source
from aoi_dit._objectives.base import Objective


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DesignedCode(PrefixCode, Judged):
    """A code for any objective. A public subclass gives its value a name."""

    _source: Source
    _objective: Objective
    _verdict: Verdict

    def _facts(self) -> list[str]:
        return [*self._verdict.facts(self._objective.name), *super()._facts()]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AgeCode(DesignedCode):
    """A :class:`PrefixCode` designed for age, with the bound of :prf:ref:`thm-certificate`.

    It records the :ref:`options <recorded-options>` that it was designed for.

    Examples
    --------
    >>> import aoi_dit
    >>> code = aoi_dit.optimal_age_code([4, 2, 2, 1, 1])
    >>> round(code.age, 4), code.certified, round(code.relaxed.age, 4)
    (2.8364, True, 2.7735)
    """

    @property
    def age(self) -> float:
        """The average age, under the options that the code was designed for.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_code([1, 1], overhead=2).age
        4.0
        """
        return self._verdict.value

    @cached_property
    def relaxed(self) -> AgeLengths:
        """The :class:`AgeLengths` for this problem, with no ``max_length``.

        Examples
        --------
        >>> import aoi_dit
        >>> round(aoi_dit.optimal_age_code([9, 1]).relaxed.age, 3)
        0.551
        """
        link = Link.of(self, self.radix)
        return real_lengths(AgeLengths, self._objective, self._source, link, self.transmit)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DelayCode(DesignedCode):
    """A :class:`PrefixCode` designed for delay, with the bound of :prf:ref:`thm-larmore`.

    It records the :ref:`options <recorded-options>` that it was designed for.

    Examples
    --------
    >>> import aoi_dit
    >>> code = aoi_dit.optimal_delay_code([2, 1, 1], 0.5)
    >>> code.delay, code.certified
    (4.0, True)
    """

    @property
    def delay(self) -> float:
        """The average delay, under the options that the code was designed for.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_delay_code([1, 1], 0.5).delay
        1.5
        """
        return self._verdict.value

    @cached_property
    def relaxed(self) -> DelayLengths:
        """The :class:`DelayLengths` for this problem, with no ``max_length``.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_delay_code([1, 1], 0.5).relaxed.delay
        1.5
        """
        link = Link.of(self, self.radix)
        return real_lengths(DelayLengths, self._objective, self._source, link)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GroupedDesign(ClassLengths, Judged):
    """The lengths of a code for a :class:`GroupedSource`, which may split a class.

    It has ``age`` or ``delay``, whichever it was designed for, with the bound of
    :prf:ref:`thm-certificate` or :prf:ref:`thm-larmore`. It records the
    :ref:`options <recorded-options>` of that design. The evaluators take it as ``code``.

    Attributes
    ----------
    runs : tuple of tuple
        ``(class, length, count)``: so many symbols of that class have that length.

    Examples
    --------
    >>> import aoi_dit
    >>> design = aoi_dit.optimal_age_code(aoi_dit.GroupedSource([1, 1], [1, 3]))
    >>> design.runs
    ((0, 1, 1), (1, 2, 1), (1, 3, 2))
    """

    _name: str
    _verdict: Verdict
    # Release 0.1 kept neither of these.
    _source: Source | None = None
    _objective: Objective | None = None

    def _value_named(self, name: str) -> float:
        if name != self._name:
            raise AttributeError(f"This design is for {self._name}, so it has no {name}.")
        return self._verdict.value

    @property
    def age(self) -> float:
        """The average age, if that is what it was designed for.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_code(aoi_dit.GroupedSource([1], [2**10])).age
        14.5
        """
        return self._value_named("age")

    @property
    def delay(self) -> float:
        """The average delay, if that is what it was designed for.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_delay_code(aoi_dit.GroupedSource([1], [2**10]), 0.05).delay
        15.0
        """
        return self._value_named("delay")

    @cached_property
    def relaxed(self) -> AgeLengths | DelayLengths:
        """The best real lengths for this problem, by class, with no ``max_length``.

        Examples
        --------
        >>> import aoi_dit
        >>> design = aoi_dit.optimal_age_code(aoi_dit.GroupedSource([1, 1], [1, 3]))
        >>> design.relaxed.lengths.round(2).tolist()
        [1.31, 2.33]
        """
        if self._source is None or self._objective is None or self._radix is None:
            raise AoIError("Release 0.1 did not save the source. Design the code again.")
        link = Link.of(self, self._radix)
        return lengths_named(self._objective, self._source, link, self._transmit)

    def _facts(self) -> list[str]:
        return self._verdict.facts(self._name)

    def _table(self, rows: slice) -> Table:
        classes, lengths, counts = map(Column, zip(*self.runs[rows], strict=True))
        return Table({"class": classes, "length": lengths, "count": counts}, len(self.runs))
