"""What the two ends of a tracking code share: a state, and the rules that move it.

Once a period the sender picks a word from its state and the sample. Each end then moves
its state by that word, so they agree for as long as no word is lost. The receiver's state
gives the estimates that it shows until the next word arrives.
"""

from typing import Protocol, TypeAlias

from aoi_dit._base.types import Outcome

# Whole numbers, so that two machines never drift apart.
TrackerState: TypeAlias = tuple[int, ...]


class Tracker(Protocol):
    """An immutable `stored_as` dataclass that compares by value. Its inputs are checked."""

    @property
    def word_length(self) -> int:
        """The binary digits in each word, without the header."""

    @property
    def period(self) -> int:
        """The samples from one word to the next."""

    @property
    def lag(self) -> int:
        """The samples from a reading to the arrival of its word."""

    @property
    def outcomes(self) -> tuple[Outcome, ...] | None:
        """The values that it can follow, or None if it follows any real number."""

    def start(self) -> TrackerState:
        """Return the state of both ends before the first word."""

    def send(self, state: TrackerState, value: Outcome) -> tuple[int, TrackerState]:
        """Return the word for a finite float, an outcome or NaN, and the state after it."""

    def advance(self, state: TrackerState, word: int | None) -> TrackerState:
        """Return the receiver's state after a word, or after None if the word was lost."""

    def estimates(self, state: TrackerState) -> list[Outcome]:
        """Return what the receiver shows at each sample of the coming period."""

    def idle(self, state: TrackerState) -> int:
        """Return how many words in a row are known to have brought no reading."""
