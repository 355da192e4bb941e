"""The one reader of a chain's ``transitions``."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sized
from typing import NamedTuple

import dit
import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from aoi_dit._base.errors import AoIError, brief, prefixed, warn
from aoi_dit._base.types import Distribution, Floats, Ints, Outcome
from aoi_dit._chains.laws import TINY
from aoi_dit._chains.long_run import recurrent_classes
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.exact import as_given, given_weights
from aoi_dit._inputs.keyed import is_called_total, is_keyed, read_keyed, read_labels
from aoi_dit._inputs.reals import Describe, as_floats, as_vector, refuse_unless
from aoi_dit._inputs.scipy_laws import is_scipy_law
from aoi_dit._inputs.tables import is_table, upright
from aoi_dit._inputs.variables import read_space
from aoi_dit._inputs.weights import (
    HALF,
    MOST_OFF,
    RULE,
    SUM_TOLERANCE,
    UNLISTED_LOGS,
    check_linear,
    is_half_precision,
    underflows,
)
from aoi_dit._model.space import Space, log_of_base, match_cells

MOST_EXACT_STATES = 64  # No proof about a larger chain could be checked in time.
MAX_STATES = 2**11
_FORMS = (
    "a square array, a DataFrame, a mapping of mappings, or a dit Distribution of two "
    "successive values"
)
_FEW_COUNTS = 20
_BY_COLUMNS = (
    "The columns of transitions sum to {:,}, but the rows don't. A row must hold the "
    "moves from one state: "
)


class _Row(NamedTuple):
    """The states that a row names, and their weights. One that underflows is TINY."""

    columns: Ints
    weights: Floats
    given: np.ndarray | list[object]  # Before any rounding, for proofs.


def read_transitions(transitions: object) -> tuple[Space, Floats, np.ndarray | None]:
    """Return the states, the matrix of an irreducible chain, and its weights as given."""
    if isinstance(transitions, dit.Distribution):
        space, rows = _from_dit(transitions)
        matrix = _row_laws(space, rows)
    else:
        space, rows = _without_totals(*_from_table(transitions))
        matrix = _laws_unless_transposed(space, rows)
    in_first_class = recurrent_classes(sparse.csr_array(matrix)) == 0
    if not in_first_class.all():
        raise AoIError(
            f"The state {_name(space, in_first_class.argmin())} can't be reached from "
            f"{_name(space, in_first_class.argmax())}. Every state must lead to every "
            "other: leave it out, or give a move to it some weight."
        )
    return space, matrix, _given_table(rows) if len(rows) <= MOST_EXACT_STATES else None


def _given_table(rows: list[_Row]) -> np.ndarray:
    table = np.zeros((len(rows), len(rows)), dtype=object)
    for state, row in enumerate(rows):
        for column, weight in zip(row.columns, row.given, strict=True):
            table[state, column] = weight
    return table


def _name(space: Space, state: int | np.integer) -> str:
    return brief(space.outcome(state))


def _check_size(states: int) -> None:
    if not states:
        raise AoIError("transitions must have one row for each state, and at least one.")
    if states > MAX_STATES:
        raise AoIError(
            f"The chain has {states:,} states, past the limit of {MAX_STATES:,}. Merge "
            "states, or use fit_context_code on a recorded series."
        )


def _from_table(table: object) -> tuple[Space, list[_Row]]:
    if is_table(table):
        table = upright(table, "transitions", rows=["from"], columns=["to"])
        return _from_frame(table.to_pandas() if isinstance(table, xr.DataArray) else table)
    if isinstance(table, sparse.sparray | sparse.spmatrix):  # First, as DOK is a dict.
        _check_size(max(table.shape))
        table = table.toarray()
    if isinstance(table, np.matrix):
        table = np.asarray(table)
    has_rows = isinstance(table, Iterable) and getattr(table, "ndim", 2) == 2
    if not has_rows or isinstance(table, str | bytes) or not isinstance(table, Sized):
        shown = f"of shape {table.shape}" if hasattr(table, "shape") else brief(table)
        raise AoIError(f"transitions must be {_FORMS}, not {shown}.")
    assert isinstance(table, Iterable)
    _check_size(len(table))
    is_labelled = isinstance(table, Mapping)
    space = Space.of(table) if is_labelled else Space((np.arange(len(table)),))
    rows = table.values() if isinstance(table, Mapping) else table
    return space, [_read_row(space, state, row) for state, row in enumerate(rows)]


def _from_frame(table: pd.DataFrame) -> tuple[Space, list[_Row]]:
    # A spreadsheet's blank rows and columns come through as NaN.
    table = table.dropna(how="all").dropna(how="all", axis="columns")
    if table.empty:
        raise AoIError(
            "The DataFrame of transitions holds no weights. If it came from a file, check "
            "the separator, as in read_csv(path, sep=';', index_col=0)."
        )
    _check_size(len(table))
    space = Space((read_labels(table.index, "the rows of transitions"),))
    targets = Space((read_labels(table.columns, "the columns of transitions"),))
    columns = _columns(space, targets)
    return space, [
        _checked_row(space, state, columns, weights)
        for state, weights in enumerate(table.to_numpy())
    ]


def _read_row(space: Space, state: int, row: object) -> _Row:
    name = f"row of {_name(space, state)}"
    if isinstance(row, dit.Distribution) or is_scipy_law(row):
        with prefixed(f"In the {name}"):
            law = read_source(row)
        columns = _columns(space, law.space, law.cells)
        is_linear = isinstance(row, dit.Distribution) and not row.is_log()
        weights = np.maximum(law.p, TINY)
        return _Row(columns, weights, given_weights(row, law) if is_linear else weights)
    if is_keyed(row):
        labels, values = read_keyed(row, f"the {name}")
        return _checked_row(space, state, _columns(space, Space((labels,))), values)
    weights = as_vector(row, f"The {name}", "a sequence or a mapping of weights")
    if len(weights) != space.size:
        raise AoIError(
            f"transitions is not square: it has {space.size:,} rows, but the {name} has "
            f"{len(weights):,} entries."
        )
    return _checked_row(space, state, np.arange(space.size), weights)


def _describer(space: Space, state: int, columns: Ints) -> Describe:
    return lambda index: (
        f"The weight from {_name(space, state)} to {_name(space, columns[index])}"
    )


def _checked_row(
    space: Space, state: int, columns: Ints, given: np.ndarray | list[object]
) -> _Row:
    describe = _describer(space, state, columns)
    weights = as_floats(given, describe)
    blanks = "if it marks a move that never occurs, write 0, as table.fillna(0) does"
    refuse_unless(~np.isnan(weights), weights, describe, blanks)
    refuse_unless((weights >= 0) & (weights < math.inf), weights, describe, RULE)
    lost = underflows(given, weights, describe)
    weights[lost] = np.maximum(weights[lost], TINY)
    return _Row(columns, weights, given)


def _columns(space: Space, targets: Space, cells: Ints | None = None) -> Ints:
    """Return the state that each of the outcomes `targets` names."""
    cells = np.arange(targets.size) if cells is None else cells
    states = np.arange(space.size)
    columns = match_cells(targets, cells, space, states)
    if (columns >= 0).all():
        return columns
    # A CSV or JSON file gives back the labels of one side as text.
    texts = list(map(_as_text, space.outcomes(states)))
    uses = Counter(texts)
    taken = set(columns.tolist())
    spare = {
        t: state for state, t in enumerate(texts) if uses[t] == 1 and state not in taken
    }
    for place in np.flatnonzero(columns < 0):
        label = targets.outcome(cells[place])
        state = spare.pop(_as_text(label), -1)
        if state < 0 or not {str} & {type(label), type(space.outcome(state))}:
            raise AoIError(
                f"transitions is not square: {brief(label)} has a column but no row. "
                "Rows and columns match by label, and every state needs a row. Leave "
                "out any totals, and read a file with read_csv(path, index_col=0)."
            )
        columns[place] = state
    return columns


def _as_text(label: Outcome) -> str:
    """Spell 1, "1", " 1.0" and "01" alike, despite the rounding of a file's reader."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        label = label.date()
    try:
        return f"{float(str(label)):.14g}"
    except ValueError:
        return str(label).strip()


def _from_dit(dist: Distribution) -> tuple[Space, list[_Row]]:
    """The rows go by the variable that is given, or else by the first."""
    if len(dist.dims) != 2:
        raise AoIError(
            "A Distribution of transitions needs two variables, a value and the next, "
            f"but this one has {len(dist.dims)}. Take a marginal of two."
        )
    pairs = read_space(dist)
    _check_size(max(pairs.shape))
    order = [1, 0] if set(dist.given_vars) == {dist.dims[1]} else [0, 1]
    origins, targets = (Space((pairs.axes[axis],)) for axis in order)
    table = _conditional(dist, order, origins) if dist.is_conditional() else _joint(dist)
    # dit lists the whole grid, so a label that has no weight at all is no state.
    has_row = np.flatnonzero(table.any(axis=1))
    has_column = np.flatnonzero(table.any(axis=0))
    _check_size(len(has_row))
    space = Space((origins.axes[0][has_row],))
    columns = _columns(space, targets, has_column)
    given = table if dist.is_log() else dist.data.values.transpose(order)
    rows = []
    for state, row in enumerate(has_row):
        checked = _checked_row(space, state, columns, table[row, has_column])
        rows.append(checked._replace(given=given[row, has_column]))
    return space, rows


def _conditional(dist: Distribution, order: list[int], origins: Space) -> np.ndarray:
    cells: np.ndarray = dist.data.values.transpose(order)
    if not dist.is_log():
        return cells
    logs = as_floats(cells.ravel(), lambda _: "A weight").reshape(cells.shape)
    table = _exp(logs * log_of_base(dist.get_base()))
    is_unlisted = (logs == 0).any(axis=1) & (table.sum(axis=1) > 1 + SUM_TOLERANCE)
    if is_unlisted.any():
        state = is_unlisted.argmax()
        raise AoIError(
            f"The row of {_name(origins, state)} sums to {table[state].sum():.10g}, not 1. "
            f"{UNLISTED_LOGS}"
        )
    return table


def _joint(dist: Distribution) -> Floats:
    """Normalise each row in logs, since a whole row may be too rare for floats."""
    joint = read_source(dist)
    logs = np.full(joint.space.shape, -np.inf)
    logs.flat[joint.cells] = joint.log_p
    totals = np.logaddexp.reduce(logs, axis=1, keepdims=True)
    return _exp(np.subtract(logs, totals, out=logs, where=logs > -np.inf))


def _exp(logs: Floats) -> Floats:
    """A move that is possible must stay so, even if its chance underflows."""
    with np.errstate(over="ignore"):  # The inf is refused later, by name.
        return np.where(logs == -np.inf, 0, np.maximum(np.exp(logs), TINY))


def _as_table(rows: list[_Row]) -> Floats:
    """Return the weights as a square, lowered where their sums could overflow."""
    table = np.zeros((len(rows), len(rows)))
    for state, row in enumerate(rows):
        table[state, row.columns] = np.minimum(row.weights, 1e150)
    return table


def _without_totals(space: Space, rows: list[_Row]) -> tuple[Space, list[_Row]]:
    """Drop the margins of a crosstab: a row and a column that add up all the others."""
    table = _as_table(rows)
    sums_rows = np.isclose(2 * table, table.sum(axis=0), atol=0).all(axis=1)
    sums_columns = np.isclose(2 * table.T, table.sum(axis=1), atol=0).all(axis=1)
    for state in np.flatnonzero(sums_rows & sums_columns & table.any(axis=1)):
        if _is_total(space, table, int(state)):
            kept = []
            for columns, weights, given in rows[:state] + rows[state + 1 :]:
                renumbered = columns - (columns > state)
                stays = columns != state
                kept.append(_Row(renumbered[stays], weights[stays], as_given(given)[stays]))
            return Space((np.delete(space.axes[0], state),)), kept
    return space, rows


def _is_total(space: Space, table: Floats, state: int) -> bool:
    """Judge a state whose weights equal the totals, and warn if there is any doubt."""
    label = space.outcome(state)
    if type(label) is tuple and set(label[1:]) == {""}:  # The margin of a MultiIndex.
        label = label[0]
    is_text = isinstance(label, str)
    if is_called_total(label):
        return True
    if len(table) < 3:  # As in [[1, 1], [1, 1]].
        return False
    if is_text and sum(isinstance(other, str) for other in space.axes[0]) <= 1:
        return True
    # A few counts can add up by chance, and those of a source without memory by design.
    total = table[state, state]
    has_no_memory = np.allclose(table * total, np.outer(table[:, state], table[state]))
    is_total = is_text and total >= _FEW_COUNTS and not has_no_memory
    if is_text or not has_no_memory:
        warn(
            f"The row and the column of {brief(label)} add up all the others, as totals "
            f"do. It is {'left out' if is_total else 'kept as a state'}. To be explicit, "
            "drop it if it is a total, and divide each row by its sum if it is a state."
        )
    return bool(is_total)


def _laws_unless_transposed(space: Space, rows: list[_Row]) -> Floats:
    """Return the rows' laws. Say so if the columns look more like laws than they do."""
    table = _as_table(rows)
    row_sums = table.sum(axis=1)
    column_sums = table.sum(axis=0)
    whole = 10 ** round(math.log10(max(1, column_sums.mean())))
    rows_off = abs(row_sums / whole - 1)
    columns_off = abs(column_sums / whole - 1)
    rounding = len(table) / 2 / max(whole, 100)  # To whole counts, or to two places.
    columns_fit = columns_off.max() <= min(rounding, MOST_OFF) + SUM_TOLERANCE
    tolerance = float(HALF.eps) if is_half_precision(table) else SUM_TOLERANCE
    rows_fit = rows_off.max() <= tolerance or rows_off.sum() <= columns_off.sum() + 1e-9
    if rows_fit or not columns_fit or not row_sums.all():
        return _row_laws(space, rows)
    problem = _BY_COLUMNS.format(whole)
    if whole == 1 and columns_off.max() <= SUM_TOLERANCE:
        raise AoIError(f"{problem}pass the transpose.")
    try:
        matrix = _row_laws(space, rows)
    except AoIError:
        raise AoIError(f"{problem}pass the transpose.") from None
    warn(
        f"{problem}if yours are columns, pass the transpose. If they are rows, divide "
        "each by its sum, which silences this warning."
    )
    return matrix


def _row_laws(space: Space, rows: list[_Row]) -> Floats:
    matrix = np.zeros((space.size, space.size))
    for state, (columns, weights, _) in enumerate(rows):
        if not weights.any():
            raise AoIError(
                f"The row of {_name(space, state)} has no weight. Every state needs a "
                "successor: give it one, or leave the state out."
            )
        typed = np.where(weights == TINY, 0, weights)  # TINY is no whole or rounded number.
        with prefixed(f"In the row of {_name(space, state)}"):
            scaled = check_linear(typed, _describer(space, state, columns))
        p = scaled / scaled.sum()
        matrix[state, columns] = np.where((p == 0) & (weights > 0), TINY, p)
    return matrix
