"""The base of every public result."""

from dataclasses import dataclass
from typing import Self, TypedDict

import numpy as np
import pandas as pd

from aoi_dit._base import old_pickles, plain, printing
from aoi_dit._base.errors import AoIError
from aoi_dit._base.printing import SHOWN_ROWS, Table


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """A frozen value. Subclasses say what to print in `_facts` and `_table`."""

    def __new__(cls, *args: object, **fields: object) -> Self:
        # A class that users may build has a signature of its own, with positions.
        if args and cls.__init__.__code__.co_argcount == 1:
            raise TypeError(
                f"{cls.__name__} is not built directly. Call a function that "
                "returns one, or PrefixCode.from_lengths for a code of your own."
            )
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def _set_fields(self, **fields: object) -> None:
        """Fill in a new instance, for unpickling or for a hand-written ``__init__``."""
        vars(self).update(fields)
        self.__post_init__()

    def __getstate__(self) -> plain.State:
        return {"version": plain.VERSION, **plain.plain_fields(self)}

    def __setstate__(self, state: plain.State) -> None:
        fields = old_pickles.upgraded(state)
        if fields.pop("version") != plain.VERSION:
            raise AoIError(
                f"This {type(self).__name__} was pickled by a newer release. Upgrade "
                "aoi_dit."
            )
        self._set_fields(**plain.live_fields(fields))

    def _facts(self) -> list[str]:
        return []

    def _table(self, rows: slice) -> Table:
        return Table({}, 0)

    def _title(self) -> str:
        return f"{type(self).__name__}: {', '.join(self._facts())}"

    def __repr__(self) -> str:
        return printing.as_text(self._title(), self._table(SHOWN_ROWS))

    def _repr_html_(self) -> str:
        return printing.as_html(self._title(), self._table(SHOWN_ROWS))


class Tabulated(Result):
    """A code that prints the first rows of a table, and gives all of them on request."""

    def to_frame(self) -> pd.DataFrame:
        """Return the whole table of which the first rows are printed.

        Returns
        -------
        pandas.DataFrame
            A new frame with the printed columns. Its values are neither rounded nor cut.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.optimal_age_code({"sun": 2, "rain": 1, "fog": 1}).to_frame()
          outcome     p  length codeword
        0     sun  0.50       1        0
        1    rain  0.25       2       10
        2     fog  0.25       2       11
        """
        columns = self._table(slice(None)).columns
        return pd.DataFrame({name: column.as_series() for name, column in columns.items()})


class Options(TypedDict, total=False):
    """What a designer was asked for, as keywords for a `Designed` result."""

    overhead: int
    max_length: int | None
    arrival_rate: float | None
    erasure: float
    loss: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Designed(Result):
    """A result that records the options that it was designed for, and prints them."""

    overhead: int = 0
    max_length: int | None = None
    arrival_rate: float | None = None
    erasure: float = 0.0
    loss: float = 0.0
    min_interval: float = 1

    def _title(self) -> str:
        chosen = [
            f"{name}={getattr(self, name):.7g}"
            for name in (*Options.__annotations__, "min_interval")
            if getattr(self, name) != getattr(Designed, name)
        ]
        return super()._title() + (f" ({', '.join(chosen)})" if chosen else "")
