"""The result of ``prove``: a file that the checker has accepted."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

from aoi_dit._base import plain
from aoi_dit._base.errors import AoIError
from aoi_dit._base.result import Result
from aoi_dit.check_proof import check


@contextmanager
def faults_as(preamble: str) -> Iterator[None]:
    """The checker stands alone, so it raises a plain ValueError."""
    try:
        yield
    except AoIError:
        raise
    except ValueError as fault:
        raise AoIError(f"{preamble}: {fault}.") from None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Proof(Result):
    """A code's exact cost, with checked steps that bound the cost of every other.

    :func:`prove` makes one. Its figures come from the checker alone, which runs again
    whenever a proof is loaded or unpickled. :doc:`/guide/checking` shows how to run the
    checker without this package.

    Examples
    --------
    >>> import aoi_dit
    >>> print(aoi_dit.prove([2, 1, 1], [1, 2, 2]))
    With radix 2, overhead 0, weights [2, 1, 1], lengths [1, 2, 2]: the age is 11/6, and no
    code's is below 11/6, so this code is optimal.
    """

    _text: str
    _claim: str
    _cost: Fraction
    _lower_bound: Fraction

    @property
    def cost(self) -> Fraction:
        """The code's age, delay or mean penalty, as a Fraction.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.prove([40, 24, 20, 16], [1, 2, 3, 3]).cost
        Fraction(3226, 1225)
        """
        return self._cost

    @property
    def lower_bound(self) -> Fraction:
        """A cost that no code of this kind beats, as a Fraction.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.prove([40, 24, 20, 16], [1, 2, 3, 3]).lower_bound
        Fraction(5, 2)
        """
        return self._lower_bound

    @property
    def optimal(self) -> bool:
        """Whether ``cost`` equals ``lower_bound``, with no tolerance.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.prove([40, 24, 20, 16], [2, 2, 2, 2]).optimal
        True
        """
        return self._cost == self._lower_bound

    def to_json(self) -> str:
        """Return the proof as text, for ``check_proof.py`` or :meth:`from_json`.

        Returns
        -------
        str
            JSON, in the :ref:`format of a proof <proof-format>`.

        Examples
        --------
        >>> import json
        >>> import aoi_dit
        >>> json.loads(aoi_dit.prove([2, 1, 1], [1, 2, 2]).to_json())["bound"]
        '11/6'
        """
        return self._text

    @classmethod
    def from_json(cls, text: str | bytes) -> "Proof":
        """Check a proof's text, and return it as a Proof.

        Parameters
        ----------
        text : str or bytes
            What :meth:`to_json` gave, or a proof of your own in that format.

        Returns
        -------
        Proof

        Raises
        ------
        AoIError
            If a step fails, or the text is damaged or past the checker's limits.

        Examples
        --------
        >>> import aoi_dit
        >>> text = aoi_dit.prove([2, 1, 1], [1, 2, 2]).to_json()
        >>> aoi_dit.Proof.from_json(text.replace("[1, 2, 2]", "[2, 1, 2]")).optimal
        False
        """
        if not isinstance(text, str | bytes):
            raise AoIError(
                f"from_json takes the text of a proof, not a {type(text).__name__}. For a "
                "file, pass path.read_bytes()."
            )
        with faults_as("This is not a valid proof"):
            if isinstance(text, bytes):
                text = text.decode(json.detect_encoding(text))
            return checked(text.removeprefix("\ufeff"))

    def __getstate__(self) -> plain.State:
        return {"text": self._text}

    def __setstate__(self, state: plain.State) -> None:
        self._set_fields(**vars(Proof.from_json(str(state["text"]))))

    def _title(self) -> str:
        return self._claim


def checked(text: str) -> Proof:
    claim, cost, bound = check(text)
    return Proof(_text=text, _claim=claim, _cost=cost, _lower_bound=bound)
