"""A code that is designed anew for each word, from a user's forecast."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

from aoi_dit._api.age import optimal_age_code
from aoi_dit._base.errors import AoIError, brief, called, prefixed
from aoi_dit._base.result import Result
from aoi_dit._base.types import CodeLike, Floats, Ints, Outcome
from aoi_dit._codes import canonical
from aoi_dit._codes.adaptive import AdaptiveReceiver, AdaptiveSender, OwnPredictor
from aoi_dit._inputs.alphabet import MAX_FITTED_VALUES, AlphabetLimit, read_listed
from aoi_dit._inputs.code import agreed_radix
from aoi_dit._inputs.own_scheme import Listing, read_codebook
from aoi_dit._model.outcomes import as_labels

_LIMIT = AlphabetLimit(MAX_FITTED_VALUES, "for an AdaptiveCode.")
Designer = Callable[[dict[Outcome, float]], CodeLike]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False, init=False)
class AdaptiveCode(Result):
    """A code that makes each word's codebook from your own model's forecast.

    Each end has its own predictor, and both must compute the very same weights; see
    :doc:`/guide/own-scheme`. :func:`replay_age`, :func:`replay_error` and
    :func:`simulate_age` measure it. It has no saved form, and takes no ``loss``.

    Parameters
    ----------
    model : callable
        It makes a fresh predictor, as a class does. ``predict(gap)`` gives weights for the
        sample about to be sent, in the alphabet's order or keyed. They need not sum to 1,
        and a weight of 0 still gets a word. ``update(value, gap)`` learns what was sent.
        ``gap`` counts the samples since the one last sent, and is 1 for the first.
    alphabet : iterable of outcome
        Every possible value, at most :math:`2^{18}`. A set is sorted.
    design : callable, optional
        It takes a dict of positive probabilities, and gives any code for them. Only the
        lengths count, as the words are :ref:`canonical <canonical-code>`. By default,
        :func:`optimal_age_code`.

    Raises
    ------
    AoIError
        If ``model`` or ``design`` can't be called, or the alphabet is empty or too large.

    Examples
    --------
    >>> import aoi_dit
    >>> class Counts:
    ...     def __init__(self):
    ...         self.seen = dict.fromkeys("abcd", 0.5)
    ...     def predict(self, gap):
    ...         return self.seen
    ...     def update(self, value, gap):
    ...         self.seen[value] += 1
    >>> code = aoi_dit.AdaptiveCode(Counts, "abcd")
    >>> aoi_dit.replay_age("d" * 8, code).ages.tolist()
    [1, 2, 2, 1, 1, 1, 1, 1]
    """

    model: Callable[[], OwnPredictor]
    alphabet: tuple[Outcome, ...]
    design: Designer | None

    def __init__(
        self,
        model: Callable[[], OwnPredictor],
        alphabet: Iterable[Hashable],
        *,
        design: Designer | None = None,
    ) -> None:
        if not callable(model):
            raise AoIError(
                f"model must make a fresh predictor for each end, not be {brief(model)}. "
                "Pass the predictor's class, or a function that returns a new one."
            )
        if design is not None and not callable(design):
            raise AoIError(
                f"design must be a function of the weights, not {brief(design)}."
            )
        values = tuple(read_listed(alphabet, _LIMIT))
        self._set_fields(model=model, alphabet=values, design=design)

    def sender(self) -> AdaptiveSender:
        """Start the sending end, with a fresh predictor.

        Returns
        -------
        object
            Its ``send(value, gap)`` returns the word as a string of digits. Any fault
            raises an :class:`AoIError` that names the sample, counted from 0.

        Examples
        --------
        >>> import aoi_dit
        >>> from types import SimpleNamespace
        >>> fixed = SimpleNamespace(predict=lambda gap: [6, 1, 1], update=lambda *_: None)
        >>> aoi_dit.AdaptiveCode(lambda: fixed, "abc").sender().send("c", 1)
        '11'
        """
        return AdaptiveSender(self)

    def receiver(self) -> AdaptiveReceiver:
        """Start the receiving end, with a fresh predictor.

        Returns
        -------
        object
            Its ``receive(word, gap)`` returns the value of one whole word. If that is not
            in the codebook, it raises :class:`AoIError` and does not call ``update``.

        Examples
        --------
        >>> import aoi_dit
        >>> from types import SimpleNamespace
        >>> fixed = SimpleNamespace(predict=lambda gap: [6, 1, 1], update=lambda *_: None)
        >>> aoi_dit.AdaptiveCode(lambda: fixed, "abc").receiver().receive("11", 1)
        'c'
        """
        return AdaptiveReceiver(self)

    @cached_property
    def _listing(self) -> Listing:
        return Listing(as_labels(self.alphabet))  # A pickle brings back a NaN of its own.

    def _designed(self, p: Floats, radix: object) -> tuple[Ints, int]:
        """Return each value's length, and the radix."""
        if self.design is None:
            return optimal_age_code(p).lengths, agreed_radix(2, radix)
        values = self._listing.values
        code = called("design", self.design, dict(zip(values, p.tolist(), strict=True)))
        with prefixed("In the code that design gave"):
            lengths, digits = read_codebook(code, self._listing, radix)
            canonical.check_size(lengths)
            if not lengths.all():
                lacking = brief(values[lengths.argmin()])
                raise AoIError(
                    f"The value {lacking} has no word, and every value needs one."
                )
        return lengths, digits

    def _facts(self) -> list[str]:
        name = getattr(self.model, "__name__", None) or brief(self.model)
        return [f"model {name}", f"{len(self.alphabet):,} values"]
