"""A source given as classes of equally likely symbols."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import SupportsFloat, SupportsInt, TypeVar

import numpy as np

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.printing import Column, Table, chances
from aoi_dit._base.sums import log_sum
from aoi_dit._base.types import Floats
from aoi_dit._inputs.options import read_whole
from aoi_dit._inputs.reals import as_vector
from aoi_dit._inputs.weights import Weights, read_linear
from aoi_dit._model.source import OwnSource, Source
from aoi_dit._model.space import Space

MAX_COUNT_BITS = 4096


@dataclass(frozen=True, init=False, eq=False, repr=False)
class GroupedSource(OwnSource):
    """A source too large to list, given as classes of equally likely symbols.

    The designers for age, waiting and delay take it as ``dist``, and so do the
    evaluators, the simulators, the comparisons and :func:`maxmin_value`. Its outcomes
    are the class numbers 0, 1, 2, … Working by class loses nothing, by
    :prf:ref:`lem-equal-probabilities`.

    Parameters
    ----------
    masses : sequence of float
        Each class's total probability, or whole numbers in proportion to it.
    counts : sequence of int
        Each class's size, from 1 to :math:`2^{4096}`.

    Attributes
    ----------
    masses : numpy.ndarray
        Each class's total probability.
    counts : tuple of int
        Each class's size.

    Raises
    ------
    AoIError
        If the masses are not a law, or a count is out of range or missing.

    Examples
    --------
    >>> import aoi_dit
    >>> source = aoi_dit.GroupedSource([255 / 256, 1 / 256], [1, 2**256])
    >>> round(aoi_dit.optimal_age_code(source).age, 2)
    26.3
    """

    masses: Floats
    counts: tuple[int, ...]
    _log_masses: Floats | None = None  # Only if some mass is too small for a float.

    def __init__(
        self, masses: Iterable[SupportsFloat], counts: Iterable[SupportsInt]
    ) -> None:
        vector = as_vector(masses, "masses", "a sequence of numbers")
        weights, are_logs = read_linear(vector, lambda i: f"The mass of class {i}")
        if not isinstance(counts, Iterable):
            raise AoIError(f"counts must be a sequence of sizes, not {brief(counts)}.")
        sizes = tuple(_read_count(index, count) for index, count in enumerate(counts))
        if len(sizes) != len(weights):
            raise AoIError(f"There are {len(weights)} masses but {len(sizes)} counts.")
        if are_logs:
            logs = weights - log_sum(weights)
            self._set_fields(masses=np.exp(logs), counts=sizes, _log_masses=logs)
        else:
            self._set_fields(masses=weights / np.sum(weights), counts=sizes)

    def _as_source(self, *, grouped: bool) -> Source:
        if not grouped:
            raise AoIError(
                "This function needs every outcome listed. A GroupedSource works with "
                "the designers for age, waiting and delay, the evaluators, the "
                "simulators, the comparisons and maxmin_value."
            )
        if self._log_masses is None:
            cells, p, log_p = Weights(self.masses, are_logs=False).law()
        else:
            cells, p, log_p = Weights(self._log_masses, are_logs=True).law()
        space = Space((np.arange(len(self.counts)),))
        return Source(space, cells, p, log_p, tuple(self.counts[i] for i in cells))

    def _facts(self) -> list[str]:
        return [f"{brief(sum(self.counts))} symbols in {len(self.counts):,} classes"]

    def _table(self, rows: slice) -> Table:
        columns = {
            "class": Column(range(len(self.counts))[rows]),
            "mass": chances(self.masses[rows]),
            "count": Column(self.counts[rows]),
        }
        return Table(columns, len(self.counts))


Grouped = TypeVar("Grouped", bound=GroupedSource)  # For overloads; see `Listed`.


def _read_count(index: int, count: object) -> int:
    size = read_whole(f"The count of class {index}", count, 1)
    if size > 1 << MAX_COUNT_BITS:
        raise AoIError(
            f"The count of class {index} is past the limit of 2^{MAX_COUNT_BITS}."
        )
    return size
