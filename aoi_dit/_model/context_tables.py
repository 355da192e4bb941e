"""The word lengths and waits of a code with a context, on plain arrays.

The *context* is the last value delivered and the length of its word. Values are
indices from 0 to size - 1, and lengths leave out the header.

A 12-bit converter has some 70,000 contexts of 4,096 words each, far too many to list.
But nearby values move by much the same *steps*, so one codebook serves them all if it
slides along with the last value. The values that slide form a *ring*. The others are
*pinned*, as a sensor's zero is: their lengths stay where they are.

Say the ring is all of 0 to 4, and a stored book has the lengths 1 2 4 4 3. That is the
codebook after the value 0. After the value 2 it has turned two places, to 4 3 1 2 4.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from aoi_dit._base.plain import stored_as
from aoi_dit._base.types import Ints

Context: TypeAlias = tuple[int, int]  # The last value, and the length of its word.
# Takes a sample's position, its word's digits with the header, and the wait after it.
# Returns the position of the next sample to send.
Pace: TypeAlias = Callable[[int, int, int], int]


@stored_as("layout")
@dataclass(frozen=True, eq=False)
class Layout:
    """The row that each value uses, and the values on the ring, in rising order."""

    row_of: Ints
    ring: Ints

    @cached_property
    def places(self) -> Ints:
        """Each value's place on the ring, or -1 if it is pinned."""
        places = np.full(len(self.row_of), -1, dtype=np.int64)
        places[self.ring] = np.arange(len(self.ring))
        return places

    def columns(self, last: Ints | int, following: Ints) -> Ints:
        """Return where the stored books keep the lengths of `following`, after `last`."""
        if not len(self.ring):
            return following
        turns = np.maximum(self.places[last], 0)
        places = self.places[following]
        turned = self.ring[(places - turns) % len(self.ring)]
        return np.where(places < 0, following, turned)


@stored_as("shared tables")
@dataclass(frozen=True, eq=False)
class SharedTables:
    """All that decides how a code with a context behaves.

    `initial` has the lengths of the first word, and each row of `books` those of one
    codebook, with 0 where a value has no word. `book_of` holds row numbers of `books`, and
    `waits` the slots to idle after a word. Both are indexed ``[row, length - 1]``, where
    `layout` gives each value's row.
    """

    initial: Ints
    books: Ints
    book_of: Ints
    waits: Ints
    layout: Layout

    @property
    def size(self) -> int:
        return len(self.initial)

    @property
    def longest(self) -> int:
        return int(self.book_of.shape[1])

    @property
    def ignores_values(self) -> bool:
        """Whether all values share one row and no book turns, so only the length counts."""
        return len(self.book_of) == 1 and not len(self.layout.ring)

    def arrays(self) -> list[Ints]:
        """Return all that the tables hold, in the order of the saved form."""
        on_ring = (self.layout.places >= 0).astype(np.int64)
        by_value = [self.initial, on_ring, self.layout.row_of]
        return [*by_value, self.book_of, self.waits, self.books]

    def book_number(self, value: int, length: int) -> int:
        return int(self.book_of[self.layout.row_of[value], length - 1])

    def lengths(self, value: int, length: int) -> Ints:
        stored = self.books[self.book_number(value, length)]
        book: Ints = stored[self.layout.columns(value, np.arange(self.size))]
        return book

    def idle(self, value: int, length: int) -> int:
        return int(self.waits[self.layout.row_of[value], length - 1])


def listed_tables(initial: Ints, books: Ints, book_of: Ints, waits: Ints) -> SharedTables:
    """Return tables with no ring. `book_of` and `waits` have a row a value, or just one."""
    book_of, waits = np.broadcast_arrays(book_of, waits)
    row_of = np.arange(len(initial)) % len(book_of)
    layout = Layout(row_of, ring=np.empty(0, dtype=np.int64))
    return SharedTables(initial, books, book_of, waits, layout)


def one_codebook(lengths: Ints) -> SharedTables:
    """Return the tables that use these lengths in every context."""
    zeros = np.zeros((1, int(lengths.max())), dtype=np.int64)
    return listed_tables(lengths, lengths[None], zeros, zeros)


def compact(tables: SharedTables) -> SharedTables:
    """Keep one copy of each book and row that is used, in the order of first use."""
    row_of = tables.layout.row_of
    first_copies, book_numbers = distinct_rows(tables.books)
    # Rows are compared by number, as a copy for each value can take gigabytes.
    _, by_books = distinct_rows(book_numbers[row] for row in tables.book_of)
    _, by_waits = distinct_rows(tables.waits)
    first_users, new_row_of = distinct_rows(np.column_stack([by_books, by_waits])[row_of])
    kept_rows = row_of[first_users]

    book_of, used = pd.factorize(book_numbers[tables.book_of[kept_rows].ravel()])
    return SharedTables(
        initial=tables.initial.astype(np.int64),
        books=tables.books[first_copies[used]].astype(np.int64),
        book_of=book_of.reshape(len(kept_rows), -1).astype(np.int64, copy=False),
        waits=tables.waits[kept_rows].astype(np.int64),
        layout=Layout(new_row_of, tables.layout.ring),
    )


def distinct_rows(rows: Iterable[np.ndarray]) -> tuple[Ints, Ints]:
    """Number the rows as they first appear. Return those positions, and all numbers."""
    number_of: dict[bytes, int] = {}
    numbers = np.array([number_of.setdefault(r.tobytes(), len(number_of)) for r in rows])
    return np.unique(numbers, return_index=True)[1], numbers


class Walk(NamedTuple):
    """The words sent. The last may end past the series.

    `slots` has the position of each sample sent, and `durations` the slots that its word
    takes, with the header. `next_slot` is when the sender samples again, in `context`,
    which is None before any word. If that is within the series, the sample there has no
    word in that context.
    """

    slots: Ints
    durations: Ints
    next_slot: int
    context: Context | None


def walk(
    series: Ints,
    tables: SharedTables,
    overhead: int = 0,
    context: Context | None = None,
    *,
    start: int = 0,
    pace: Pace | None = None,
) -> Walk:
    """Send the sample at `start`, and each later one that finds the sender ready.

    A sample of -1 has no word. Pass a walk's `context` to go on where it stopped, and a
    `pace` unless each digit takes the time of one sample.
    """
    # Each word depends on the one before, so this is a plain loop. Lists and memory
    # views keep NumPy's cost for each lookup out of it.
    samples = np.ascontiguousarray(series, dtype=np.int64).data
    books = np.ascontiguousarray(tables.books, dtype=np.int64).ravel().data
    starts = (tables.book_of * tables.size).tolist()
    waits = tables.waits.tolist()
    row_of = tables.layout.row_of.tolist()
    places = tables.layout.places.tolist()
    ring = tables.layout.ring.tolist()

    slots = []
    lengths = []
    now = start
    last, last_length = context or (0, 0)
    while now < len(samples) and samples[now] >= 0:
        value = samples[now]
        if last_length:
            turns = places[last] > 0 and places[value] >= 0
            column = ring[places[value] - places[last]] if turns else value
            length = books[starts[row_of[last]][last_length - 1] + column]
        else:
            length = int(tables.initial[value])
        if not length:
            break
        slots.append(now)
        lengths.append(length)
        digits = length + overhead
        wait = waits[row_of[value]][length - 1]
        now = pace(now, digits, wait) if pace else now + digits + wait
        last = value
        last_length = length
    return Walk(
        slots=np.array(slots, dtype=np.int64),
        durations=np.array(lengths, dtype=np.int64) + overhead,
        next_slot=now,
        context=(last, last_length) if last_length else None,
    )
