"""What dit's SymbolCode tells about a code, computed from the lengths alone."""

from dataclasses import dataclass

from aoi_dit._base.errors import AoIError
from aoi_dit._base.host import SymbolCode
from aoi_dit._base.kraft import exact_kraft_sum, tally
from aoi_dit._base.types import Distribution
from aoi_dit._model.assignment import Assignment
from aoi_dit._model.link import Link
from aoi_dit._model.source import Source
from aoi_dit._model.traffic import moments
from aoi_dit._solvers.plane import Plane
from aoi_dit._solvers.ranking import Ranking


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CodeStatistics(Assignment, SymbolCode):
    @property
    def dist(self) -> Distribution:
        """A new dit Distribution of the words sent, or None if the code has no source.

        If the source was a mapping whose keys are not all numbers, dit shows each key as
        a 1-tuple. A ``SymbolCode`` built on this distribution needs its words keyed so.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([2, 1, 1]).dist.pmf.tolist()
        [0.5, 0.25, 0.25]
        """
        return None if self._source is None else self._source.distribution()

    def _known_source(self) -> Source:
        if self._source is None:
            raise AoIError(
                "This needs a source distribution, but the code was built from lengths "
                "alone. Functions such as average_age(dist, code) take one."
            )
        return self._source

    # dit's versions of the methods below are quadratic, or rely on float tolerances.

    def average_length(self) -> float:
        """Return the mean length of a word, without any header.

        Returns
        -------
        float
            The mean, in digits.

        Raises
        ------
        AoIError
            If the code was built from lengths or loaded, and so has no source.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([2, 1, 1]).average_length()
        1.5
        """
        return moments(self._known_source().p, self.lengths)[0]

    def length_variance(self) -> float:
        """Return the variance of a word's length.

        Returns
        -------
        float
            The variance, in squared digits.

        Raises
        ------
        AoIError
            If the code was built from lengths or loaded, and so has no source.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([2, 1, 1]).length_variance()
        0.25
        """
        return moments(self._known_source().p, self.lengths - self.average_length())[1]

    def source_entropy(self) -> float:
        """Return the source's entropy, in digits of the radix.

        Returns
        -------
        float
            The least mean length that any code can have.

        Raises
        ------
        AoIError
            If the code was built from lengths or loaded, and so has no source.

        Examples
        --------
        >>> import aoi_dit
        >>> round(aoi_dit.shannon_code([2, 1, 1]).source_entropy(), 6)
        1.5
        """
        return self._known_source().entropy(self.radix)

    def kraft_sum(self) -> float:
        """Return the Kraft sum, computed exactly and then rounded.

        Returns
        -------
        float
            The sum over the words of radix to the power of minus the length.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([1, 1, 1]).kraft_sum()
        0.75
        """
        return float(exact_kraft_sum(tally(self.lengths), self.radix))

    def is_complete(self) -> bool:
        """Return whether the Kraft sum is exactly 1.

        Returns
        -------
        bool
            False if there is room for another word.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([1, 1, 1]).is_complete()
        False
        """
        return exact_kraft_sum(tally(self.lengths), self.radix) == 1

    def is_prefix_free(self) -> bool:
        """Return True: canonical words are prefix-free by construction.

        Returns
        -------
        bool
            Always True.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([1, 1, 1]).is_prefix_free()
        True
        """
        return True

    def is_uniquely_decodable(self) -> bool:
        """Return True, as for every prefix code.

        Returns
        -------
        bool
            Always True.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.shannon_code([1, 1, 1]).is_uniquely_decodable()
        True
        """
        return True

    def is_optimal(self) -> bool:
        """Return whether no code has a smaller *mean length*, as in dit.

        Returns
        -------
        bool
            True if it is as short as Huffman's code. This says nothing of the age.

        Raises
        ------
        AoIError
            If the code was built from lengths or loaded, and so has no source.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_code([40, 24, 20, 16]).is_optimal()
        False
        """
        source = self._known_source()
        ranking = Ranking(source.log_p, source.p, lift_negligible=True)
        plane = Plane(ranking.alphabet, Link(radix=self.radix))
        return self.average_length() <= plane.huffman().mean + 1e-9
