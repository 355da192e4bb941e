"""From a user's rule to the tables of a code with a context."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from aoi_dit._base.errors import AoIError, brief, called, prefixed
from aoi_dit._base.kraft import fixed_length
from aoi_dit._base.types import Ints
from aoi_dit._codes.saved.context_code import MAX_NUMBERS, MAX_SAVED_LENGTH
from aoi_dit._inputs.options import MAX_INTERVAL, read_whole
from aoi_dit._inputs.own_scheme import Listing, read_codebook
from aoi_dit._model.context_tables import SharedTables, listed_tables


class Rule(NamedTuple):
    codebook: Callable[[Any, int], object]
    wait: Callable[[Any, int], object] | None
    initial: object
    alphabet: Listing

    def tables(self, radix: int | None = None) -> tuple[SharedTables, int]:
        """Ask the rule about each context that can be reached. Return the radix too."""
        size = len(self.alphabet.values)
        is_free = radix is None and not hasattr(self.initial, "radix")
        fixed = [fixed_length(size, radix or 2)] * size
        with prefixed("In initial"):
            initial, radix = self._read(
                fixed if self.initial is None else self.initial, radix
            )

        number_of: dict[bytes, int] = {}  # Of each distinct book.
        book_of, waits = np.zeros((2, size, MAX_SAVED_LENGTH), dtype=np.int64)
        is_reached = np.zeros((size, MAX_SAVED_LENGTH), dtype=bool)
        contexts: list[tuple[int, int]] = []

        def number(book: Ints) -> int:
            sent = np.flatnonzero(book)
            new = sent[~is_reached[sent, book[sent] - 1]]
            is_reached[new, book[new] - 1] = True
            contexts.extend(zip(new.tolist(), book[new].tolist(), strict=True))
            if len(number_of) * size >= MAX_NUMBERS:
                raise AoIError(
                    f"The codebooks hold more than {MAX_NUMBERS:,} lengths in all."
                )
            return number_of.setdefault(book.astype(np.uint8).tobytes(), len(number_of))

        number(initial)  # A context that is never reached keeps this book.
        for place, length in contexts:  # The list grows as we go.
            value = self.alphabet.values[place]
            with prefixed(f"In the context ({brief(value)}, {length})"):
                code = called("codebook", self.codebook, value, length)
                if is_free and getattr(code, "radix", radix) != radix:
                    return self.tables(getattr(code, "radix", None))
                book_of[place, length - 1] = number(self._read(code, radix)[0])
                idle = 0 if self.wait is None else called("wait", self.wait, value, length)
                waits[place, length - 1] = read_whole("The wait", idle, 0, MAX_INTERVAL)
            is_free = False
        books = np.array([np.frombuffer(book, np.uint8) for book in number_of])
        longest = int(books.max())
        return listed_tables(
            initial, books, book_of[:, :longest], waits[:, :longest]
        ), radix

    def _read(self, code: object, radix: int | None) -> tuple[Ints, int]:
        lengths, digits = read_codebook(code, self.alphabet, radix)
        if not lengths.any():
            raise AoIError("The codebook has no words.")
        read_whole("The longest word's length", lengths.max(), 1, MAX_SAVED_LENGTH)
        return lengths, digits
