"""A progress bar for work that turns out to be long, where someone is there to see it."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

QUIET_SECONDS = 3.0

_WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {remaining} left"
_WITHOUT_TOTAL = "{desc}: step {n:,}"
_WORDS_FOR_NO = ("", "0", "f", "false", "n", "no", "off")  # As tqdm reads its settings.

_outermost: ContextVar["Progress | None"] = ContextVar("progress", default=None)


class Progress:
    """Counts steps. Until the bar is due, that costs one look at the clock."""

    def __init__(self, title: str, total: int | None, outer: "Progress | None") -> None:
        self._title = title
        self._total = total
        self._outer = outer
        self._done = 0
        self._due: float | None = time.monotonic() + QUIET_SECONDS
        self._bar: tqdm[NoReturn] | None = None

    def update(self, steps: int = 1) -> None:
        """Count steps as done. Any beyond the total are left out."""
        if self._outer is not None:
            self._outer.update(0)  # Its bar may fall due in the middle of one of its steps.
            return
        if self._total is not None:
            steps = min(steps, self._total - self._done)
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif self._due is not None and time.monotonic() >= self._due:
            self._due = None
            self._bar = _open_bar(self._title, self._total, self._done)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextmanager
def progress(title: str, total: int | None = None) -> Iterator[Progress]:
    """Follow work of `total` steps, if that is known. Work within other work has no bar."""
    outer = _outermost.get()
    counter = Progress(title, total, outer)
    token = _outermost.set(outer or counter)
    try:
        yield counter
    finally:
        _outermost.reset(token)
        counter.close()


def _is_disabled() -> bool:
    """Read tqdm's own switch, which its bar for notebooks overlooks."""
    return os.environ.get("TQDM_DISABLE", "").strip().lower() not in _WORDS_FOR_NO


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _is_watched() -> bool:
    """Return whether this is a notebook or a terminal, and not a pipe or a log."""
    if _is_notebook():
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # There is no stream, or it is closed.
        return False


def _size_if_unknown() -> tuple[int, int] | None:
    """Return a size for a terminal that reports none, where tqdm would draw nothing."""
    try:
        size = os.get_terminal_size(sys.stderr.fileno())
    except (AttributeError, ValueError, OSError):
        return None
    return None if all(size) else (79, 24)


def _open_bar(title: str, total: int | None, done: int) -> "tqdm[NoReturn] | None":
    if _is_disabled() or not _is_watched():
        return None
    # In a notebook without widgets, tqdm.auto would warn before it falls back on text.
    has_widgets = _is_notebook() and find_spec("ipywidgets")
    bar: type[tqdm[NoReturn]] = import_module("tqdm.auto" if has_widgets else "tqdm").tqdm

    columns, lines = _size_if_unknown() or (None, None)
    return bar(
        desc=title,
        total=total,
        initial=done,
        leave=False,
        ncols=columns,
        nrows=lines,
        miniters=1,  # Steps differ in cost, so tqdm must not learn to skip some.
        bar_format=_WITH_TOTAL if total else _WITHOUT_TOTAL,
    )
