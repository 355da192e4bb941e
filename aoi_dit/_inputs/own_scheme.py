"""The readers of what a user's own rule returns: a forecast, or a codebook."""

import math
from collections.abc import Iterable

import dit
import numpy as np

from aoi_dit._base.errors import AoIError, brief, called
from aoi_dit._base.types import Floats, Ints, Outcome
from aoi_dit._inputs.code import read_table, whole_durations
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.keyed import as_dict, is_keyed
from aoi_dit._inputs.reals import as_floats, as_vector, refuse_unless
from aoi_dit._inputs.weights import RULE
from aoi_dit._model.outcomes import NOT_FOUND, find_key


class Listing:
    """The values of an alphabet, and the place of each under any spelling."""

    def __init__(self, values: Iterable[Outcome]) -> None:
        self.values = tuple(values)
        self.place_of = {value: place for place, value in enumerate(self.values)}

    def place(self, value: object) -> int:
        key = find_key(self.place_of, value)
        if key is NOT_FOUND:
            raise AoIError(
                f"The value {brief(value)} is not in the alphabet. List it there."
            )
        return self.place_of[key]

    def in_order(self, keys: Iterable[object] | None, entries: Floats, name: str) -> Floats:
        """Return an entry for each value. One that the `keys` leave out gets 0."""
        size = len(self.values)
        if keys is None and len(entries) != size:
            raise AoIError(f"There are {len(entries):,} {name} for {size:,} values.")
        if keys is None:
            return entries
        places = list(map(self.place, keys))
        if len(set(places)) < len(places):
            raise AoIError(f"The {name} name one value twice, in different spellings.")
        ordered = np.zeros(size)
        ordered[places] = entries
        return ordered


def read_forecast(given: object, alphabet: Listing) -> Floats:
    """Return probabilities in the alphabet's order, from weights of any sum."""
    if isinstance(given, dit.Distribution):
        source = read_source(given)
        given = dict(zip(source.outcomes(), source.p, strict=True))
    keyed = as_dict(given, "the forecast") if is_keyed(given) else None
    if keyed is None:
        if hasattr(given, "__array__"):  # A tensor can refuse, for reasons of its own.
            given = called("Reading the forecast", np.asanyarray, given)
        entries = as_vector(given, "The forecast", "a mapping or a sequence of weights")
    floats = as_floats(entries if keyed is None else [*keyed.values()], "Weight {}".format)
    weights = alphabet.in_order(keyed, floats, "weights")
    greatest = weights.max()
    if not (weights.min() >= 0 and 0 < greatest < math.inf):
        is_valid = (weights >= 0) & (weights < math.inf)
        refuse_unless(
            is_valid, weights, lambda i: f"The weight of {brief(alphabet.values[i])}", RULE
        )
        raise AoIError("All the weights are 0. If nothing is known yet, make them equal.")
    weights /= greatest  # Or their sum could overflow.
    weights /= weights.sum()
    return weights


def read_codebook(code: object, alphabet: Listing, radix: object) -> tuple[Ints, int]:
    """Return each value's length, or 0 if it has no word, and the radix."""
    table = read_table(code, radix)
    if table.skips or table.min_interval != 1 or table.by_class:
        raise AoIError("The codebook must be a plain one, which neither skips nor waits.")
    keys = table.space.outcomes(table.cells) if table.keyed else None
    lengths = alphabet.in_order(keys, table.lengths, "lengths")
    has_word = (lengths > 0) & (lengths < math.inf)
    return whole_durations(np.where(has_word, lengths, 1)) * has_word, table.radix
