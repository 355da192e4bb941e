"""A second distribution, matched to the first by variable name and by outcome."""

import dit
import numpy as np

from aoi_dit._base.errors import AoIError
from aoi_dit._base.types import Distribution, Flags, Floats, Ints, Variables
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.keyed import is_keyed
from aoi_dit._inputs.variables import reusable
from aoi_dit._model.source import Source
from aoi_dit._model.space import Space, match_cells


def read_pair(
    dist: object, other: object, rvs: Variables, *, grouped: bool = False
) -> tuple[Source, Source, Ints]:
    """Return both sources, and where each outcome of the first is in the second.

    The position is -1 for an outcome outside the second's support.
    """
    rvs = reusable(rvs)
    first = read_source(dist, rvs, grouped=grouped)
    second = read_source(other, _rvs_for(other, dist, first.space, rvs))
    _refuse_other_variables(first.space, second.space)
    return first, second, match_cells(first.space, first.cells, second.space, second.cells)


def read_witness(
    dist: object, witness: object, rvs: Variables, *, grouped: bool = False
) -> tuple[Source, Floats]:
    """Return the source P, and log Q on P's support, for a witness Q ≪ P."""
    source, other, positions = read_pair(dist, witness, rvs, grouped=grouped)
    outside = unmatched(other, positions)
    if outside.any():
        message = (
            "The witness is not absolutely continuous with respect to the source: it has "
            f"mass on {other.name(int(outside.argmax()))}, where the source has none."
        )
        if not other.space.from_dit and not is_keyed(witness):
            message += " A sequence's outcomes are 0, 1, 2, ...; a mapping can name others."
        raise AoIError(message)
    return source, logs_at(other, positions)


def logs_at(source: Source, positions: Ints) -> Floats:
    return np.where(positions < 0, -np.inf, source.log_p[positions])


def unmatched(source: Source, positions: Ints) -> Flags:
    """Mark the outcomes of `source` that no position points to."""
    mask = np.ones(len(source.cells), dtype=bool)
    mask[positions[positions >= 0]] = False
    return mask


def _rvs_for(other: object, dist: Distribution, picked: Space, rvs: Variables) -> Variables:
    """Pick the same variables of `other`, unless it is that marginal already."""
    if rvs is None or not isinstance(other, dit.Distribution):
        return None
    both_named = picked.named and other.get_rv_names() is not None
    if set(other.dims) == set(dist.dims) or (
        both_named and len(other.dims) > len(picked.dims)
    ):
        return [list(map(str, picked.dims))]
    is_marginal = len(other.dims) == len(picked.dims) < len(dist.dims)
    return None if is_marginal else rvs


def _arities(space: Space) -> set[int]:
    """Return the numbers of variables that the outcomes can be read as having."""
    label = space.axes[0][0]
    if len(space.axes) > 1:
        return {len(space.axes)}
    if isinstance(label, tuple):
        return {len(label), 1} if space.from_dit else {len(label)}
    return {len(label), 1} if isinstance(label, str) and not space.from_dit else {1}


def _refuse_other_variables(space: Space, other: Space) -> None:
    if not _arities(space) & _arities(other):
        raise AoIError(
            "The distributions have different numbers of variables: "
            f"{min(_arities(space))} and {min(_arities(other))}. Take a marginal first."
        )
    both_named = space.named and other.named and len(space.dims) > 1
    if both_named and set(space.dims) != set(other.dims):
        raise AoIError(
            f"The distributions name different variables: {list(space.dims)} and "
            f"{list(other.dims)}. Rename one with set_rv_names."
        )
