"""Tables whose axes have labels or names: DataFrames and two-dimensional DataArrays."""

from collections.abc import Collection, Hashable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from aoi_dit._base.errors import AoIError, brief

Table: TypeAlias = Any  # One for which `is_table` holds. pandas ships no types.


def is_table(value: object) -> bool:
    return isinstance(value, pd.DataFrame | xr.DataArray) and value.ndim == 2


def upright(
    table: Table, name: str, rows: Collection[Hashable], columns: Collection[Hashable]
) -> Table:
    """Transpose a table if an axis has one of the names that belong to the other."""
    first, second = _axis_names(table)
    is_upright = not (first.isdisjoint(rows) and second.isdisjoint(columns))
    is_turned = not (first.isdisjoint(columns) and second.isdisjoint(rows))
    if is_upright and is_turned:
        raise AoIError(
            f"The axes of {name} are named {brief(sorted(first, key=str))} and "
            f"{brief(sorted(second, key=str))}, which mixes their roles. Put "
            f"{', '.join(map(repr, columns))} on one axis, and the rest on the other."
        )
    return table.T if is_turned else table


def _axis_names(table: Table) -> list[set[Hashable]]:
    if isinstance(table, pd.DataFrame):
        return [set(axis.names) for axis in table.axes]
    return [{dim, *table.get_index(dim).names} - {None} for dim in table.dims]


def split_rows(table: Table, *, without_blanks: bool = False) -> pd.Series | list[Any]:
    """Return the rows, keyed if they have labels. Each is keyed if the columns are."""
    if isinstance(table, pd.DataFrame):
        labels, columns = table.axes
    else:
        labels, columns = map(table.indexes.get, table.dims)
    rows = list(table.to_numpy())
    if columns is not None:
        rows = [pd.Series(row, columns) for row in rows]
        rows = [row.dropna() for row in rows] if without_blanks else rows
    if labels is None:
        return rows
    # Any other constructor would look inside the rows.
    return pd.Series(np.fromiter(rows, dtype=object, count=len(rows)), labels)
