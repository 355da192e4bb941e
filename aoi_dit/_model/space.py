"""The outcomes of a source, held as a grid and spelled out only on request."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import dit
import numpy as np
import pandas as pd
import xarray as xr

from aoi_dit._base.plain import stored_as
from aoi_dit._base.types import Distribution, Floats, Ints, Outcome
from aoi_dit._model.outcomes import SKIP, as_axis, as_labels, gather


@stored_as("space")
@dataclass(frozen=True, eq=False)
class Space:
    """Every outcome of a source, of probability zero too, numbered as cells.

    A mapping or a sequence is a grid with one axis. So its keys never reach dit's
    constructor, which would split them and store their whole Cartesian product.
    """

    axes: tuple[np.ndarray, ...]
    bare: bool = True  # Outcomes are the labels themselves, not tuples of them.
    dims: tuple[Hashable, ...] = ("X0",)
    named: bool = False
    base: str | float = "linear"
    sparse: bool = True
    from_dit: bool = False
    parts: tuple[Hashable, ...] = ()  # The variables within labels that are tuples.

    def __post_init__(self) -> None:
        object.__setattr__(self, "axes", tuple(map(as_axis, self.axes)))

    @classmethod
    def of(
        cls,
        outcomes: Iterable[object],
        base: str | float = "linear",
        parts: tuple[Hashable, ...] = (),
    ) -> Self:
        return cls((np.fromiter(outcomes, dtype=object),), base=base, parts=parts)

    @property
    def variables(self) -> tuple[Hashable, ...]:
        """The name of each part of an outcome, if it has several and they are known."""
        return self.dims if len(self.axes) > 1 else self.parts

    def in_order_of(
        self, variables: tuple[Hashable, ...], cells: Ints
    ) -> tuple[Self, Ints]:
        """Reorder each outcome's parts, if `variables` are ours in another order."""
        if variables == self.variables or set(variables) != set(self.variables):
            return self, cells
        order = [self.variables.index(name) for name in variables]
        if self.parts:
            labels = as_labels(
                label if label is SKIP else tuple(label[part] for part in order)
                for label in self.axes[0]
            )
            return replace(self, axes=(labels,), parts=variables), cells
        turned = replace(self, axes=tuple(self.axes[i] for i in order), dims=variables)
        indices = np.unravel_index(cells, self.shape)
        moved = np.ravel_multi_index([indices[axis] for axis in order], turned.shape)
        return turned, np.asarray(moved)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def outcomes(self, cells: Ints) -> list[Outcome]:
        """Return the outcomes of `cells`, keyed as the user's source keys them."""
        if self.bare:
            return list(self.axes[0][cells].tolist())
        indices = np.unravel_index(cells, self.shape)
        columns = [axis[i].tolist() for axis, i in zip(self.axes, indices, strict=True)]
        return list(zip(*columns, strict=True))

    def outcome(self, cell: int | np.integer) -> Outcome:
        return self.outcomes(np.array([cell]))[0]

    def distribution(
        self,
        cells: Ints,
        log_p: Floats,
        p: Floats | None = None,
        given: tuple[Hashable, ...] = (),
    ) -> Distribution:
        """Build a dit Distribution with natural log-probabilities `log_p` on `cells`.

        It is conditional on the variables `given`.
        """
        if self.base == "linear":
            values = np.zeros(self.size)
            values[cells] = np.exp(log_p) if p is None else p
        else:
            values = np.full(self.size, -math.inf)
            values[cells] = log_p
            values /= log_of_base(self.base)
        axes = self.axes if self.from_dit else (_unwrapped(self.axes[0]),)
        coords = dict(zip(self.dims, map(_coordinate, axes), strict=True))
        data = xr.DataArray(values.reshape(self.shape), dims=self.dims, coords=coords)
        names = self.dims if self.named else None
        return dit.Distribution(
            data,
            rv_names=names,
            given_vars=set(given) or None,
            base=self.base,
            sparse=self.sparse,
        )


def log_of_base(base: str | float) -> float:
    return 1.0 if isinstance(base, str) else math.log(base)


def _unwrapped(keys: np.ndarray) -> np.ndarray:
    """Strip keys that are all 1-tuples, as dit will wrap each label in one again."""
    if all(key is SKIP or (type(key) is tuple and len(key) == 1) for key in keys):
        return as_labels(key if key is SKIP else key[0] for key in keys)
    return keys


def _coordinate(labels: np.ndarray) -> np.ndarray | pd.Index:
    if labels.dtype != object:
        return labels.copy()
    if set(map(type, labels)) in ({int}, {float}):
        typed = np.array(labels.tolist())
        if typed.dtype.kind == np.dtype(type(labels[0])).kind:
            return typed
    # As an Index, the labels are safe from conversion to dates or to a MultiIndex.
    return pd.Index(labels, dtype=object, tupleize_cols=False, copy=True)


def _positions(labels: np.ndarray, among: np.ndarray) -> Ints:
    # Numbers of two kinds would be compared as floats, which can merge large integers.
    if labels.dtype.kind == among.dtype.kind and labels.dtype.kind in "iuf":
        if np.array_equal(labels, among):
            return np.arange(len(labels))
        return np.asarray(pd.Index(among).get_indexer(pd.Index(labels)), np.int64)
    return _positions_by_spelling(labels.tolist(), among.tolist())


def _positions_by_spelling(outcomes: list[Outcome], among: list[Outcome]) -> Ints:
    if outcomes == among:
        return np.arange(len(outcomes))
    table = dict(zip(among, range(len(among)), strict=True))
    return np.array(gather(table, outcomes, -1), dtype=np.int64)


def match_cells(space: Space, cells: Ints, other: Space, other_cells: Ints) -> Ints:
    """Return the index in `other_cells` of each cell's outcome, or -1 if none."""
    space, cells = space.in_order_of(other.variables, cells)
    if len(space.axes) != len(other.axes) or not other.size:
        return _positions_by_spelling(space.outcomes(cells), other.outcomes(other_cells))
    indices = np.unravel_index(cells, space.shape)
    moved = [
        _positions(labels, among)[index]
        for labels, among, index in zip(space.axes, other.axes, indices, strict=True)
    ]
    index_of_cell = np.full(other.size, -1)
    index_of_cell[other_cells] = np.arange(len(other_cells))
    found = index_of_cell[np.ravel_multi_index(moved, other.shape, mode="clip")]
    return np.where(np.min(moved, axis=0) < 0, -1, found)
