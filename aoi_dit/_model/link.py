"""The link that carries the words: all that the options say about it, as one value."""

from dataclasses import dataclass

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.kraft import fixed_length
from aoi_dit._base.result import Designed, Options


@dataclass(frozen=True, kw_only=True)
class Link:
    """`read_link` checks the options once, and everything else hands this on whole."""

    radix: int = 2
    overhead: int = 0  # Header digits on every word.
    max_length: int | None = None  # Not counting the header.
    rate: float = 1.0  # Digits for each sample.
    loss: float = 0.0  # The chance that a word is lost, and the sender is never told.
    lag: int | None = None  # Samples until a tracker's word arrives. None is its period.
    erasure: float = 0.0  # The chance that a digit is lost, and is sent again.
    arrival_rate: float | None = None  # None if a fresh sample is always at hand.

    @classmethod
    def of(cls, result: Designed, radix: int) -> "Link":
        """Return the link that a result was designed for."""
        recorded = {name: getattr(result, name) for name in Options.__annotations__}
        return cls(radix=radix, **recorded)

    def options(self) -> Options:
        """Return what a result records of the link."""
        return Options(
            overhead=self.overhead,
            max_length=self.max_length,
            arrival_rate=self.arrival_rate,
            erasure=self.erasure,
            loss=self.loss,
        )

    def lag_at(self, period: int) -> int:
        return period if self.lag is None else self.lag

    def room(self, words: int) -> int:
        """Return how many of so many words can be had within the greatest length."""
        if self.max_length is None or self.max_length >= fixed_length(words, self.radix):
            return words
        return int(self.radix**self.max_length)

    def require_room(self, words: int) -> None:
        if self.room(words) < words:
            raise AoIError(
                f"max_length={self.max_length} is too small: {brief(words)} words in radix "
                f"{self.radix} need max_length of at least "
                f"{fixed_length(words, self.radix)}."
            )
