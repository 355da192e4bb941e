"""The reader of ``code`` when there is side information: one table for each y."""

import dit
import numpy as np
from dit.coding import SymbolCode

from aoi_dit._base.errors import AoIError, brief, prefixed
from aoi_dit._base.result import Result
from aoi_dit._base.types import Ints, Variables
from aoi_dit._inputs.code import LengthTable, agreed_radix, read_table
from aoi_dit._inputs.keyed import as_dict, index_names, is_keyed, named_levels
from aoi_dit._inputs.tables import is_table, split_rows, upright
from aoi_dit._model.assignment import side_of
from aoi_dit._model.side_information import SideInformation
from aoi_dit._model.space import Space, match_cells


def own_variables(
    dist: object, code: object, rvs: Variables, crvs: Variables
) -> tuple[Variables, Variables]:
    """Return `rvs` and `crvs`, which by default are those that the code was made for."""
    own = side_of(code)
    if own is None or not own[0].givens.from_dit or not isinstance(dist, dit.Distribution):
        return rvs, crvs
    values, givens = own[0].variables
    if not {*values, *givens} <= set(dist.dims):
        return rvs, crvs
    return values if rvs is None else rvs, givens if crvs is None else crvs


def read_row_tables(
    code: object, radix: object, side: SideInformation
) -> list[LengthTable]:
    """Return the table for each row of `side`. One codebook serves them all."""
    if own := side_of(code):
        own_side, lengths, own_radix = own
        _refuse_other_roles(own_side, side)
        digits = agreed_radix(own_radix, radix)
        tables = [
            LengthTable(
                own_side.values, own_side.value_cells[row], 1.0 * lengths[row], digits
            )
            for row in own_side.members
        ]
        return [tables[row] for row in _places(side, own_side.givens, own_side.row_cells)]
    givens, books = _listed_books(code, side)
    if not books:
        return [read_table(code, radix)] * len(side.sizes)
    tables = []
    for place in _places(side, givens, np.arange(len(books))):
        with prefixed(f"In the codebook for {brief(givens.outcome(place))}"):
            tables.append(read_table(books[place], radix))
        radix = tables[0].radix
    return tables


def _listed_books(code: object, side: SideInformation) -> tuple[Space, list[object]]:
    """Return a user's y's and their codebooks, or no codebooks if `code` is just one."""
    if is_table(code):
        table = upright(code, "code", side.givens.dims, side.values.dims)
        code = split_rows(table, without_blanks=True)
    if is_keyed(code):
        entries = as_dict(code, "code")
        has_books = any(map(_is_book, entries.values()))
        _refuse_other_keys(code, side.values if has_books else side.givens)
        if has_books:
            return Space.of(entries, parts=named_levels(code)), list(entries.values())
    elif isinstance(code, list | tuple | np.ndarray) and any(map(_is_book, code)):
        if len(code) != side.givens.size:
            raise AoIError(
                f"The code has {len(code)} rows, but the side information has "
                f"{side.givens.size} outcomes. Give one row of lengths for each."
            )
        return side.givens, list(code)
    return side.givens, []


def _refuse_other_keys(code: object, other: Space) -> None:
    """Refuse keys that are named as the `other` variables than they are read as."""
    if names := [name for name in index_names(code) if name in other.dims]:
        raise AoIError(
            f"The code is indexed by {brief(names[0])}, which has the other role here. "
            "Give a codebook for each y, or one length for each value. A Series over "
            "both becomes a table with unstack."
        )


def _is_book(entry: object) -> bool:
    is_row = isinstance(entry, list | tuple | np.ndarray)
    return is_row or is_keyed(entry) or isinstance(entry, SymbolCode | Result)


def _places(side: SideInformation, givens: Space, cells: Ints) -> list[int]:
    places = match_cells(side.givens, side.row_cells, givens, cells)
    if places.min() < 0:
        missing = side.givens.outcome(side.row_cells[places.argmin()])
        raise AoIError(
            f"The code has no codebook for the side information {brief(missing)}."
        )
    return list(places.tolist())


def _refuse_other_roles(own: SideInformation, side: SideInformation) -> None:
    if own.givens.from_dit and set(own.givens.dims) & set(side.values.dims):
        raise AoIError(
            f"The code is for {list(own.values.dims)} given {list(own.givens.dims)}, not "
            f"for {list(side.values.dims)} given {list(side.givens.dims)}."
        )
