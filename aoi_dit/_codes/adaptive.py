"""The two ends of an adaptive code. Each makes every codebook from its own predictor.

An end pickles as a call of ``code.sender`` or ``code.receiver``, with its predictor. So no
pickle names a private class.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, Protocol

import numpy as np

from aoi_dit._base.errors import AoIError, brief, called, prefixed
from aoi_dit._base.types import Floats, Ints, Outcome
from aoi_dit._codes import canonical
from aoi_dit._inputs.options import read_whole
from aoi_dit._inputs.own_scheme import Listing, read_forecast
from aoi_dit._inputs.samples import read_digits

# Too small to change the age, yet it keeps every word within some 40 bits.
LEAST_CHANCE = 2.0**-40


class OwnPredictor(Protocol):
    def predict(self, gap: int, /) -> object: ...

    def update(self, value: Any, gap: int, /) -> object: ...


class Adapting(Protocol):
    """What the ends need of an `AdaptiveCode`."""

    @property
    def model(self) -> Callable[[], OwnPredictor]: ...

    @property
    def _listing(self) -> Listing: ...

    def _designed(self, p: Floats, radix: object) -> tuple[Ints, int]: ...

    def sender(self) -> object: ...

    def receiver(self) -> object: ...


class _AdaptiveEnd:
    def __init__(self, code: Adapting) -> None:
        self._code = code
        self._predictor = called("model", code.model)
        self._position = -1  # Of the sample last sent.
        for method in ("predict", "update"):
            if not callable(getattr(self._predictor, method, None)):
                raise AoIError(
                    f"model() gave {brief(self._predictor)}, which has no {method} method. "
                    "A predictor needs predict(gap) and update(value, gap)."
                )

    def __setstate__(self, state: tuple[OwnPredictor, int]) -> None:
        self._predictor, self._position = state

    def __repr__(self) -> str:
        return f"<{type(self).__name__} at sample {self._position + 1:,} or later>"

    def _codebook(self, gap: int, radix: object = None) -> tuple[Ints, int]:
        weights = called("predict", self._predictor.predict, gap)
        p = read_forecast(weights, self._code._listing)
        if p.min() < LEAST_CHANCE:
            p = np.maximum(p, LEAST_CHANCE)
            p /= p.sum()
        return self._code._designed(p, radix)

    def _learn(self, place: int, gap: int) -> None:
        called("update", self._predictor.update, self._code._listing.values[place], gap)
        self._position += gap


class AdaptiveSender(_AdaptiveEnd):
    def __reduce__(self) -> tuple[object, ...]:
        return self._code.sender, (), (self._predictor, self._position)

    def send(self, value: Hashable, gap: int) -> str:
        """Return the word for a sample that comes `gap` after the one last sent."""
        gap = read_whole("gap", gap, 1)
        with prefixed(f"At sample {self._position + gap}"):
            place = self._code._listing.place(value)
            lengths, radix = self._codebook(gap)
            self._learn(place, gap)
        return canonical.sorted_words(lengths, radix)[canonical.ranks(lengths)[place]]

    def _length(self, place: int, gap: int, radix: object) -> int:
        """Do as `send` does, but spell no word."""
        lengths, _ = self._codebook(gap, radix)
        self._learn(place, gap)
        return int(lengths[place])


class AdaptiveReceiver(_AdaptiveEnd):
    def __reduce__(self) -> tuple[object, ...]:
        return self._code.receiver, (), (self._predictor, self._position)

    def receive(self, word: str | Iterable[int], gap: int) -> Outcome:
        """Return the value of one whole word."""
        gap = read_whole("gap", gap, 1)
        with prefixed(f"At sample {self._position + gap}"):
            lengths, radix = self._codebook(gap)
            words = canonical.sorted_words(lengths, radix)
            digits = read_digits(word, radix)
            if digits not in words:
                raise AoIError(
                    f"{brief(digits)} is not a word of this codebook. Both ends must get "
                    "every word and the same gaps, and compute the very same weights."
                )
            place = int(canonical.word_order(lengths)[words.index(digits)])
            self._learn(place, gap)
        return self._code._listing.values[place]
