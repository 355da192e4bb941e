"""A tracking code designed for a chain, with its cost and a bound on all others."""

from dataclasses import dataclass

import numpy as np

from aoi_dit._base.printing import Column, Table
from aoi_dit._base.result import Tabulated
from aoi_dit._base.verdict import Verdict
from aoi_dit._codes.tracking.code import TrackingCode
from aoi_dit._model.machine import Machine, Witness


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DesignedTrackingCode(TrackingCode, Tabulated):
    """A finite machine that tracks a Markov chain, from :func:`tracking_code`.

    Each state shows one estimate, and each digit leads to another state. Both ends start
    in state 0. It prints its first states, and :meth:`to_json` lists them all.

    The digits are named so that 0 is the likelier one in every state. The sender sends 0
    for a missing reading, which keeps the ends in step. The receiver takes a lost word for
    a 0. If it was a 1, the ends may never be in step again, and the error can then be worse
    than a fixed estimate's. Where words can be lost, ``reset()`` both ends at agreed times,
    or use :func:`fit_tracking_code` with ``loss``.

    Attributes
    ----------
    witness : object
        What it takes to :ref:`check the bound <tracking-witness>` without the search. It
        has the arrays ``laws``, ``values`` and ``floors``, in the order of the chain's
        outcomes, and the tuple of weights ``window``. The bound is the mean of ``floors``
        under the stationary law. A long window on many values is too large to check.

    Examples
    --------
    >>> import aoi_dit
    >>> weather = aoi_dit.MarkovSource(
    ...     {"dry": {"dry": 9, "wet": 1}, "wet": {"dry": 3, "wet": 7}}
    ... )
    >>> aoi_dit.tracking_code(weather)
    DesignedTrackingCode: 2 states, cost 0.15, certified
    state  shows  after 0  after 1
    0      'dry'  0        1
    1      'wet'  1        0
    """

    _tracker: Machine
    _verdict: Verdict
    witness: Witness

    @property
    def cost(self) -> float:
        """The exact long-run mean distortion, when no reading or word is lost.

        The stream starts at a value drawn from the stationary law.

        Examples
        --------
        >>> import aoi_dit
        >>> round(aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]])).cost, 9)
        0.1
        """
        return self._verdict.value

    @property
    def lower_bound(self) -> float:
        """A cost that no causal scheme beats at one digit a slot, whatever its memory.

        Examples
        --------
        >>> import aoi_dit
        >>> chain = aoi_dit.MarkovSource([[9, 1], [1, 9]])
        >>> round(aoi_dit.tracking_code(chain).lower_bound, 9)
        0.1
        """
        return self._verdict.lower_bound

    @property
    def certified(self) -> bool:
        """Whether ``cost`` meets ``lower_bound`` within 1e-9, relative.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]])).certified
        True
        """
        return self._verdict.certified

    def _facts(self) -> list[str]:
        count = len(self._tracker.shown)
        facts = [f"{count:,} state{'s' * (count > 1)}", *self._verdict.facts("cost")]
        if self.cost and not self.certified:
            percent = 100 * (self.cost - self.lower_bound) / abs(self.cost)
            facts.append(f"gap {percent:.3g}%")
        return facts

    def _table(self, rows: slice) -> Table:
        machine = self._tracker
        successors = np.array(machine.successors[rows])
        columns = {
            "state": Column(range(len(machine.shown))[rows]),
            "shows": Column([machine.outcomes[shown] for shown in machine.shown[rows]]),
            "after 0": Column(successors[:, 0], str),
            "after 1": Column(successors[:, 1], str),
        }
        return Table(columns, len(machine.shown))
