"""A result's title and short table, as text and as HTML."""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aoi_dit._base.errors import brief

SHOWN_ROWS = slice(12)


class Column(NamedTuple):
    values: Sequence[object] | np.ndarray
    show: Callable[[Any], str] = brief

    def as_series(self) -> pd.Series:
        if isinstance(self.values, np.ndarray):
            return pd.Series(self.values, copy=True)
        # pandas would turn a mix of types, or an integer past 64 bits, into floats.
        is_text = all(type(value) is str for value in self.values)
        is_small = all(type(value) is int and abs(value) < 2**63 for value in self.values)
        is_real = all(type(value) is float for value in self.values)
        return pd.Series(
            self.values, dtype=None if is_text or is_small or is_real else object
        )


def chances(p: Sequence[float] | np.ndarray) -> Column:
    return Column(p, "{:.4g}".format)


class Table(NamedTuple):
    """Some rows of a table that has `size` rows in all."""

    columns: Mapping[str, Column]
    size: int

    def lines(self) -> list[Sequence[str]]:
        cells = [
            [name, *map(show, values)] for name, (values, show) in self.columns.items()
        ]
        return list(zip(*cells, strict=True))

    def remainder(self) -> str:
        hidden = self.size + 1 - len(self.lines())
        return f"... and {hidden:,} more" if self.size and hidden else ""


def as_text(title: str, table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table.lines(), strict=True)]
    lines = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in table.lines()]
    return "\n".join([title, *lines, table.remainder()]).rstrip()


def as_html(title: str, table: Table) -> str:
    body = ""
    for number, line in enumerate(table.lines()):
        tag = "td" if number else "th"
        # Notebooks typeset $...$ everywhere except inside <code>.
        cells = (f"<{tag}><code>{html.escape(cell)}</code></{tag}>" for cell in line)
        body += f"<tr>{''.join(cells)}</tr>"
    heading = f"<p>{html.escape(title)}</p>"
    return f"<div>{heading}<table>{body}</table>{table.remainder()}</div>"
