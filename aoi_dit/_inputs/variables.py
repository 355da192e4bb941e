"""The variables of a dit Distribution: their labels, and the choice among them."""

import numbers
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from aoi_dit._base.errors import AoIError, brief, warn
from aoi_dit._base.types import Distribution, Variables
from aoi_dit._inputs.keyed import read_labels
from aoi_dit._model.space import Space


def read_space(dist: Distribution) -> Space:
    """Read the outcomes without ``dist.outcomes``, which is quadratic."""
    axes = [read_labels(dist.data.get_index(dim), f"variable {dim}") for dim in dist.dims]
    if not axes:
        raise AoIError("The distribution has no variables.")
    return Space(
        tuple(axes),
        bare=_is_bare(axes),
        dims=dist.dims,
        named=dist.get_rv_names() is not None,
        base=dist.get_base(),
        sparse=dist.is_sparse(),
        from_dit=True,
    )


def _is_bare(axes: list[np.ndarray]) -> bool:
    """Follow dit, which unwraps the outcomes of one numerical variable only."""
    if len(axes) > 1:
        return False
    return axes[0].dtype.kind in "biufc" or all(
        isinstance(label, numbers.Number) for label in axes[0].tolist()
    )


def keep_axes(space: Space, kept: list[int]) -> Space:
    axes = [space.axes[axis] for axis in kept]
    dims = tuple(space.dims[axis] for axis in kept)
    return replace(space, axes=tuple(axes), dims=dims, bare=_is_bare(axes))


def read_axes(
    rvs: Variables, crvs: Variables, dims: tuple[Hashable, ...]
) -> tuple[list[int], list[int]]:
    """Return the axes that `rvs` names and those that `crvs` does, in order, each once."""
    given = [] if crvs is None else list(dict.fromkeys(_named_axes("crvs", crvs, dims)))
    if rvs is None:
        coded = [axis for axis in range(len(dims)) if axis not in given]
        if not coded:
            raise AoIError("crvs names every variable, which leaves nothing to code.")
        return coded, given
    coded = list(dict.fromkeys(_named_axes("rvs", rvs, dims)))
    if not coded:
        raise AoIError("rvs is empty: it must name at least one variable.")
    if both := [dims[axis] for axis in coded if axis in given]:
        raise AoIError(
            f"The variable {brief(both[0])} is in both rvs and crvs. What both ends see "
            "needs no code, so leave it out of rvs."
        )
    return coded, given


def names_any(variables: Variables) -> bool:
    """Return whether ``crvs`` is in use. As in dit, an empty list means that it is not."""
    return variables is not None and not (
        isinstance(variables, list | tuple) and not variables
    )


def reusable(variables: Variables) -> Variables:
    """List any iterators, for a function that reads its variables more than once."""
    if isinstance(variables, Iterable) and not isinstance(variables, str):
        return [reusable(part) for part in variables]
    return variables


def warn_if_successive(space: Space) -> None:
    """Warn if a joint law may be that of a series' successive values."""
    if len(space.axes) < 2:
        return
    alphabets = [set(axis.tolist()) for axis in space.axes]
    # Not equal, since a recording's first and last values may occur nowhere else.
    if 2 * len(set.intersection(*alphabets)) >= len(set.union(*alphabets)):
        pair = "dist" if len(alphabets) == 2 else "dist.marginal([0, 1])"
        warn(
            f"The {len(alphabets)} variables are coded together, as one value that is "
            "independent from slot to slot. If they are successive values of one series, "
            f"pass MarkovSource({pair}). If not, name them in rvs, which silences this."
        )


def _named_axes(option: str, rvs: Variables, dims: tuple[Hashable, ...]) -> Iterator[int]:
    index = (
        int(rvs) if isinstance(rvs, int | np.integer) and type(rvs) is not bool else None
    )
    if index is not None and -len(dims) <= index < len(dims):
        yield index % len(dims)
    elif isinstance(rvs, Iterable) and not isinstance(rvs, str):
        for part in rvs:
            yield from _named_axes(option, part, dims)
    elif rvs in dims:
        yield dims.index(rvs)
    elif isinstance(rvs, str) and set(rvs) <= set(dims):
        yield from map(dims.index, rvs)
    else:
        raise AoIError(
            f"{option} names {brief(rvs)}, but the variables are {list(dims)}, "
            f"or 0 to {len(dims) - 1} by index."
        )
