"""The two ends of a tracking code. Each holds a state, and changes it only on success.

An end pickles as a call of ``code.sender`` or ``code.receiver``, and its state. So no
pickle names a private class.
"""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NotRequired, TypedDict

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.types import Outcome
from aoi_dit._inputs.samples import read_digits, stands_for_gap
from aoi_dit._model.tracker import TrackerState

if TYPE_CHECKING:
    from aoi_dit._codes.tracking.code import TrackingCode


class _Standing(TypedDict):
    """How far an end has come. Stored pickles hold these keys, so they must stay."""

    state: TrackerState
    words: int
    lost: NotRequired[int]  # The last words in a row. Release 0.3 did not count them.


class _End:
    def __init__(self, code: "TrackingCode") -> None:
        self._code = code
        self._tracker = code._tracker
        self.reset()

    def reset(self) -> None:
        """Go back to the state before the first word."""
        self._state = self._tracker.start()
        self._words = 0
        self._lost = 0

    def __getstate__(self) -> _Standing:
        return _Standing(state=self._state, words=self._words, lost=self._lost)

    def __setstate__(self, standing: _Standing) -> None:
        self._state = standing["state"]
        self._words = standing["words"]
        self._lost = standing.get("lost", 0)

    def __repr__(self) -> str:
        words = f"{self._words:,} word{'s' * (self._words != 1)}"
        return f"<{type(self).__name__} after {words}>"


class TrackingSender(_End):
    """Turns one sample a period into a word. `TrackingCode.sender` makes one."""

    def __reduce__(self) -> tuple[object, ...]:
        return self._code.sender, (), self.__getstate__()

    def send(self, value: object) -> str:
        """Return the word for the sample of this moment, which may be NaN or None."""
        word, self._state = self._tracker.send(self._state, self._code._read_value(value))
        self._words += 1
        return f"{word:0{self._tracker.word_length}b}"


class TrackingReceiver(_End):
    """Turns each word into a period's estimates. `TrackingCode.receiver` makes one."""

    def __reduce__(self) -> tuple[object, ...]:
        return self._code.receiver, (), self.__getstate__()

    def receive(self, word: str | Iterable[int] | None) -> list[Outcome]:
        """Take a word, or None for a lost one. Return the estimates until the next."""
        number = _read_word(word, self._tracker.word_length)
        self._state = self._tracker.advance(self._state, number)
        self._words += 1
        self._lost = self._lost + 1 if number is None else 0
        return self._tracker.estimates(self._state)

    @property
    def age(self) -> float:
        """The samples from the newest reading known to the last word's arrival."""
        if self._lost == self._words:
            return math.inf
        idle = max(self._lost, self._tracker.idle(self._state))
        return self._tracker.lag + idle * self._tracker.period


def _read_word(word: object, length: int) -> int | None:
    if stands_for_gap(word):  # In a pandas column, None becomes NaN.
        return None
    try:
        digits = read_digits(word, 2)
    except AoIError:
        digits = ""
    if len(digits) != length or digits.strip("01"):
        raise AoIError(
            f"A word of this code is a string of {length} binary digit{'s' * (length > 1)}"
            f", such as {'0' * length!r}, not {brief(word)}. Pass one word at a time, "
            "without its header, or None for a word that was lost or damaged."
        )
    return int(digits, 2)
