"""The result of a replay that measures the receiver's error."""

import contextlib
import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from aoi_dit._base import plain
from aoi_dit._base.drawing import PLAIN_TEXT, axes, label
from aoi_dit._base.errors import warn
from aoi_dit._base.result import Result
from aoi_dit._base.types import Flags, Floats, Ints, Outcome
from aoi_dit._model.outcomes import NAN, as_labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STALE_WORDS = 3
_SHOWN_SAMPLES = 300
_MOST_TICKS = 16


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ErrorTrace(Result):
    """What a receiver showed along a recording, and how wrong it was.

    Missing samples, and those before the first delivery, count in none of the figures.
    If no other sample is left, the figures are NaN.

    Attributes
    ----------
    mismatch : float
        The share of the samples whose estimate is not exactly right.
    incorrect_age : float
        The mean number of samples since the estimate was last right, which is 0 while it
        is right. It is known as the age of incorrect information, or AoII.
    duty : float
        The share of the time for which the line was busy, as in an :class:`AgeTrace`.

    Examples
    --------
    >>> import aoi_dit
    >>> aoi_dit.replay_error([5, 5, 5, 5, 8, 8], {5: "00", 8: "01"})
    ErrorTrace: rms 2.12132, mismatch 0.5, incorrect age 0.75, 4 of 6 samples
    """

    mismatch: float
    incorrect_age: float
    duty: float = math.nan
    _rms: float | None
    _counted: int
    # Floats if the values are numbers, or else objects. NaN stands for none.
    _samples: np.ndarray
    _estimates: np.ndarray
    _index: pd.Index | None
    _is_stale: Flags | None = None  # Release 0.3 did not store it.

    @property
    def rms(self) -> float:
        """The root of the mean squared error. Only a trace of numbers has it.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.replay_error([0, 3, 0, 3], {0: "0", 3: "1"}).rms
        3.0
        """
        if self._rms is None:
            raise AttributeError(
                "Only a trace of numbers has rms. For categories, use mismatch."
            )
        return self._rms

    @property
    def estimates(self) -> Any:
        """What the receiver showed at each sample, or NaN before the first delivery.

        It is a new Series on the samples' index if they had one, or else an array.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.replay_error("abba", {"a": "0", "b": "1"}).estimates.tolist()
        [nan, 'a', 'b', 'b']
        """
        if self._index is None:
            return self._estimates
        return pd.Series(self._estimates, self._index.copy(), name="estimate", copy=True)

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw 300 samples from about the first delivery on, with their estimates.

        A stretch is shaded as stale where no reading has come for the time of three words.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes drawn on.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.replay_error("abba", {"a": "0", "b": "1"}).plot().get_xlabel()
        'sample'
        """
        ax = axes(ax)
        first_delivery = int(pd.notna(self._estimates).argmax())
        start = max(first_delivery - _SHOWN_SAMPLES // 10, 0)
        rows = np.arange(start, min(start + _SHOWN_SAMPLES, len(self._samples)))
        times = _time_axis(ax, rows, self._index)
        heights = np.stack([self._samples[rows], self._estimates[rows]])
        if self._rms is None:
            heights = _category_axis(ax, heights)
        # A line from one category to another would pass through those between.
        style = "." if self._rms is None else ".-"
        ax.plot(times, heights[0], style, linewidth=0.7, markersize=3, label="sample")
        ax.plot(times, heights[1], drawstyle="steps-post", linewidth=1, label="estimate")
        if self._is_stale is not None:
            _shade(ax, times, self._is_stale[rows] & pd.notna(heights[1]))
        ax.set_ylabel("value")
        ax.margins(y=0.18)  # Room for the legend.
        ax.legend(loc="upper right", ncols=3)
        return ax

    def _facts(self) -> list[str]:
        facts = [] if self._rms is None else [f"rms {self._rms:.6g}"]
        # An estimate of a real number is never exactly right, and that is no news.
        if self._rms is None or self.mismatch < 1:
            facts.append(f"mismatch {self.mismatch:.6g}")
            facts.append(f"incorrect age {self.incorrect_age:.6g}")
        return [*facts, f"{self._counted:,} of {len(self._samples):,} samples"]

    def __getstate__(self) -> plain.State:
        return {**super().__getstate__(), "_index": _plain_index(self._index)}

    def __setstate__(self, state: plain.State) -> None:
        super().__setstate__(state)
        self._set_fields(_index=_live_index(state["_index"]))


def since_last(is_marked: Flags) -> Ints:
    """Return the steps from the last marked place, or from just before the first place."""
    places = np.arange(1, len(is_marked) + 1, dtype=np.int64)
    return places - np.maximum.accumulate(np.where(is_marked, places, 0))


def trace_of_numbers(
    samples: Floats, shown: Floats, is_stale: Flags, index: pd.Index | None, duty: float
) -> ErrorTrace:
    """Compare two arrays in which NaN stands for no sample, or for no estimate."""
    counts = ~np.isnan(samples) & ~np.isnan(shown)
    return _trace(samples, shown, counts, samples != shown, is_stale, index, duty)


def trace_of_outcomes(
    outcomes: Sequence[Outcome],
    samples: Ints,
    shown: Ints,
    is_stale: Flags,
    index: pd.Index | None,
    duty: float,
) -> ErrorTrace:
    """Compare two arrays of places among the `outcomes`, in which -1 stands for none."""
    values = _as_numbers(as_labels([*outcomes, NAN]))
    counts = (samples >= 0) & (shown >= 0)
    is_wrong = samples != shown
    return _trace(values[samples], values[shown], counts, is_wrong, is_stale, index, duty)


def _as_numbers(values: np.ndarray) -> np.ndarray:
    """Return the values as floats if that can be, or else as they are."""
    if all(value is None or isinstance(value, numbers.Real | Decimal) for value in values):
        with contextlib.suppress(OverflowError):
            return values.astype(np.float64)
    return values


def _trace(
    samples: np.ndarray,
    shown: np.ndarray,
    counts: Flags,
    is_wrong: Flags,
    is_stale: Flags,
    index: pd.Index | None,
    duty: float,
) -> ErrorTrace:
    counted = int(counts.sum())
    if not counted:
        warn(
            "No sample came after the first delivery, so the figures are NaN. Replay a "
            "longer recording, or a better link."
        )
    wrong = counts & is_wrong
    is_numeric = samples.dtype.kind == "f"
    divisor = counted or math.nan
    return ErrorTrace(
        mismatch=int(wrong.sum()) / divisor,
        incorrect_age=int(since_last(~is_wrong[counts]).sum()) / divisor,
        duty=duty,
        _rms=_rms(samples[wrong], shown[wrong], divisor) if is_numeric else None,
        _counted=counted,
        _samples=samples,
        _estimates=shown,
        _index=index,
        _is_stale=is_stale,
    )


def _rms(samples: Floats, shown: Floats, count: float) -> float:
    # Scaling by powers of 2 is exact, and keeps the squares within a float's range.
    halves = samples / 2 - shown / 2
    _, exponent = math.frexp(abs(halves).max(initial=0))
    squares = np.ldexp(halves, -exponent) ** 2
    return 2 * math.ldexp(math.sqrt(squares.sum() / count), exponent)


def _time_axis(ax: "Axes", rows: np.ndarray, index: pd.Index | None) -> np.ndarray:
    """Label the horizontal axis, and return where the rows go on it."""
    if not isinstance(index, pd.DatetimeIndex):
        ax.set_xlabel("sample")
        ax.locator_params("x", integer=True)
        return rows
    from matplotlib import dates

    locator = dates.AutoDateLocator(index.tz)  # type: ignore[no-untyped-call]
    names = dates.ConciseDateFormatter(locator, index.tz)  # type: ignore[no-untyped-call]
    ax.xaxis.set(major_locator=locator, major_formatter=names)
    ax.set_xlabel("time")
    return np.asarray(_without_zone(index[rows]))


def _shade(ax: "Axes", times: np.ndarray, is_stale: Flags) -> None:
    """Shade each stale stretch, up to the time of the estimate that ends it."""
    edges = np.flatnonzero(np.diff(is_stale, prepend=False, append=False))
    spans = times[edges.clip(max=len(times) - 1)].reshape(-1, 2)
    for count, (start, stop) in enumerate(spans):
        name = None if count else "stale"
        ax.axvspan(start, stop, color="0.5", alpha=0.2, linewidth=0, label=name)


def _category_axis(ax: "Axes", values: np.ndarray) -> Floats:
    """Name the categories on the vertical axis, and return each value's height."""
    names = list(dict.fromkeys(values[pd.notna(values)]))
    with contextlib.suppress(TypeError):
        names = sorted(names)
    ticks = range(0, len(names), 1 + len(names) // _MOST_TICKS)
    ax.set_yticks(ticks, [label(names[tick]) for tick in ticks], **PLAIN_TEXT)
    height_of = {name: height for height, name in enumerate(names)}
    return np.array([[height_of.get(value, math.nan) for value in row] for row in values])


def _without_zone(index: pd.Index) -> pd.Index:
    """Return times that have a zone in UTC, which is how NumPy and matplotlib hold them."""
    return index if getattr(index, "tz", None) is None else index.tz_convert(None)


def _plain_index(index: pd.Index | None) -> plain.State | None:
    """Return an index as plain data, so that a pickle outlives pandas' own."""
    if index is None:
        return None
    zone = getattr(index, "tz", None)
    return {
        "labels": _without_zone(index).to_numpy(),
        # By name if it has one, as zoneinfo and pytz spell that.
        "zone": getattr(zone, "key", None) or getattr(zone, "zone", None) or zone,
        "name": index.name,
        "levels": list(index.names) if isinstance(index, pd.MultiIndex) else None,
    }


def _live_index(saved: Any) -> pd.Index | None:
    if saved is None:
        return None
    if saved["levels"]:
        return pd.MultiIndex.from_tuples(saved["labels"], names=saved["levels"])
    index = pd.Index(saved["labels"], name=saved["name"])
    if saved["zone"] is None:
        return index
    return index.tz_localize("UTC").tz_convert(saved["zone"])
