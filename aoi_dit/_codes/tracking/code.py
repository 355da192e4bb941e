"""A code that is designed for the error of what the receiver shows."""

from dataclasses import dataclass
from functools import cached_property

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._base.result import Result
from aoi_dit._base.types import Outcome
from aoi_dit._codes.tracking import saved
from aoi_dit._codes.tracking.streams import TrackingReceiver, TrackingSender
from aoi_dit._inputs.readings import read_reading
from aoi_dit._inputs.samples import stands_for_gap
from aoi_dit._model.outcomes import NAN, NOT_FOUND, find_key, near_value
from aoi_dit._model.tracker import Tracker


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TrackingCode(Result):
    """A binary code that keeps the receiver's estimate close to the source's value.

    A prefix code delivers a value exactly, and so delivers it late. A tracking code sends
    one short word every ``period`` samples, which only corrects the receiver's estimate.
    :func:`fit_tracking_code` fits one to a recording, :func:`tracking_code` designs one
    for a chain, and :func:`replay_error` measures one.

    It is immutable. Two codes are equal when they would save the same file.

    Attributes
    ----------
    rate : float
        The digits for each sample, on the link that it was made for. A word and its
        header fit in ``rate * period`` digits.
    overhead : int
        The header digits on every word of that link.
    loss : float
        The chance that this link loses a word.

    Examples
    --------
    >>> import numpy as np, aoi_dit
    >>> readings = 20 + 5 * np.sin(np.arange(400) / 20)
    >>> code = aoi_dit.fit_tracking_code(readings)
    >>> isinstance(code, aoi_dit.TrackingCode), code.rate, code.overhead, code.loss
    (True, 1.0, 0, 0.0)
    """

    _tracker: Tracker
    rate: float = 1.0
    overhead: int = 0
    loss: float = 0.0

    @property
    def period(self) -> int:
        """The number of samples from one word to the next.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]])).period
        1
        """
        return self._tracker.period

    @property
    def lag(self) -> int:
        """The number of samples from a reading to the arrival of its word.

        Examples
        --------
        >>> import aoi_dit
        >>> aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]]), lag=0).lag
        0
        """
        return self._tracker.lag

    def sender(self) -> TrackingSender:
        """Start the sending end of a stream.

        Returns
        -------
        object
            Call its ``send(value)`` once a period, with the sample of that moment, or
            with NaN or None if that is missing. It returns the word as a string of
            digits, without the header. For a bad value it raises :class:`AoIError` and
            stays as it was. ``reset()`` starts the stream again. It can be pickled.

        Examples
        --------
        >>> import aoi_dit
        >>> code = aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]]))
        >>> sender = code.sender()
        >>> [len(sender.send(value)) for value in (0, 1, None)]
        [1, 1, 1]
        """
        return TrackingSender(self)

    def receiver(self) -> TrackingReceiver:
        """Start the receiving end of a stream.

        Returns
        -------
        object
            Call its ``receive(word)`` when the word is due, ``lag`` samples after it was
            sent, or with None if it was lost. It returns a list of ``period`` estimates:
            for the sample of that moment, and those until the next word arrives. For a bad
            word it raises :class:`AoIError` and stays as it was. ``reset()`` starts the
            stream again. It can be pickled.

            Its ``age`` is the number of samples from the newest reading that the first of
            those estimates rests on, as far as it knows. That is ``lag`` while all is well,
            and infinite until a word has come. It grows through lost words and, for a
            fitted code, through a run of missing readings.

        Examples
        --------
        >>> import aoi_dit
        >>> code = aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]]))
        >>> sender, receiver = code.sender(), code.receiver()
        >>> [receiver.receive(sender.send(value)) for value in (0, 1, 1)]
        [[0], [1], [1]]
        >>> receiver.age, receiver.receive(None), receiver.age
        (1, [1], 2)
        """
        return TrackingReceiver(self)

    def to_json(self) -> str:
        """Save all that the two ends need, with the link that the code was made for.

        Returns
        -------
        str
            ASCII text, in the :doc:`saved format </guide/formats>`.

        Raises
        ------
        AoIError
            If an outcome has a type that the format lacks.

        Examples
        --------
        >>> import json, aoi_dit
        >>> code = aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]]))
        >>> json.loads(code.to_json())["format"]
        'aoi_dit.TrackingCode'
        """
        return saved.write_json(self._saved)

    @classmethod
    def from_json(cls, text: str | bytes) -> "TrackingCode":
        """Load what :meth:`to_json` saved.

        Parameters
        ----------
        text : str or bytes
            The contents of the file.

        Returns
        -------
        TrackingCode
            An equal code. It has no ``scores``, ``cost`` or bound.

        Raises
        ------
        AoIError
            If the text is no saved code, is damaged, or needs a newer release.

        Examples
        --------
        >>> import aoi_dit
        >>> code = aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]]))
        >>> aoi_dit.TrackingCode.from_json(code.to_json()) == code
        True
        """
        tracker, rate, overhead, loss = saved.read_json(text)
        return TrackingCode(_tracker=tracker, rate=rate, overhead=overhead, loss=loss)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TrackingCode):
            return NotImplemented
        return self._saved == other._saved

    def __hash__(self) -> int:
        return hash((self.period, self._tracker.word_length, self.rate, self.loss))

    def _facts(self) -> list[str]:
        length = self._tracker.word_length
        when = "sample" if self.period == 1 else f"{self.period:,} samples"
        return [f"{length} digit{'s' * (length > 1)} every {when}"]

    def _title(self) -> str:
        chosen = [
            f"{name}={getattr(self, name):.7g}"
            for name in ("rate", "overhead", "loss")
            if getattr(self, name) != getattr(TrackingCode, name)
        ]
        if self.lag != self.period:
            chosen.append(f"lag={self.lag}")
        return super()._title() + (f" ({', '.join(chosen)})" if chosen else "")

    @property
    def _saved(self) -> saved.SavedTracker:
        return saved.SavedTracker(self._tracker, self.rate, self.overhead, self.loss)

    @cached_property
    def _own_outcomes(self) -> dict[Outcome, Outcome] | None:
        """Each outcome under its own name, so that 1.0 finds the code's 1."""
        outcomes = self._tracker.outcomes
        return None if outcomes is None else {outcome: outcome for outcome in outcomes}

    def _read_value(self, value: object, position: int | None = None) -> Outcome:
        """Return a sample in the form that the tracker takes."""
        known = self._own_outcomes
        if known is None:
            return read_reading(value, position)
        if (key := find_key(known, value)) is not NOT_FOUND:
            return known[key]
        if stands_for_gap(value):
            return NAN
        if (near := near_value(value, known)) is not NOT_FOUND:
            remedy = f"It differs from {near!r} only by rounding. Round both alike."
        else:
            remedy = "Quantise as for the chain, or pass NaN for a value that it lacks."
        at = "" if position is None else f" at position {position}"
        raise AoIError(
            f"The value {brief(value)}{at} is not among the code's outcomes, "
            f"{brief(list(known))}. {remedy}"
        )
