"""A ContextCode and its source, as the exact problem that a proof states."""

from fractions import Fraction

import numpy as np

from aoi_dit._base.errors import AoIError, brief
from aoi_dit._codes.contexts.code import ContextCode
from aoi_dit._inputs.penalty import read_exact_penalty
from aoi_dit._model.context_tables import Context
from aoi_dit._model.source import Source
from aoi_dit._model.space import match_cells
from aoi_dit._proofs.contexts import Choice, prove_contexts
from aoi_dit._proofs.proof import Proof
from aoi_dit._proofs.text import Fields


def prove_context_code(
    source: Source,
    rows: list[list[int]],
    code: ContextCode,
    penalty: object,
    rounds: int | None,
) -> Proof:
    """`rows` holds the chain's weights, or just one row for independent samples."""
    tables = code._shared
    index = match_cells(source.space, source.cells, code._space, code._cells)
    if index.min() < 0:
        raise AoIError(f"The code has no word for {source.name(int(index.argmin()))}.")
    if len(rows) == 1 and not tables.ignores_values:
        rows = rows * source.size

    def rule(context: Context) -> Choice:
        value, length = int(index[context[0]]), context[1]
        if not length:
            shown = brief(code.outcomes[value]) if len(rows) > 1 else "a possible value"
            raise AoIError(
                f"The code has no word for {shown} in a context where it occurs."
            )
        return Choice(
            tables.idle(value, length), tables.lengths(value, length)[index].tolist()
        )

    max_length = code.max_length or tables.longest
    max_wait = max(code.max_wait, int(np.max(tables.waits)))
    fields: Fields = {"goal": "cost with contexts", "radix": code.radix}
    fields |= {"overhead": code.overhead, "max_length": max_length, "max_wait": max_wait}
    fields["transitions"] = rows
    if penalty is not None:
        fields["penalty"] = _listed(penalty, code.overhead, max_length, max_wait)
    elif code._age is not None:
        raise AoIError(
            "This code was designed for a penalty, which it does not keep. Pass the same "
            "function as penalty, or lambda age: age to judge its age."
        )
    return prove_contexts(fields, tables.initial[index].tolist(), rule, rounds)


def _listed(
    penalty: object, overhead: int, max_length: int, max_wait: int
) -> list[Fraction]:
    """List the penalty from the age 0. It is not asked about ages that can't occur."""
    ages = range(overhead + 1, 2 * (overhead + max_length) + max_wait)
    return [Fraction(0)] * ages.start + read_exact_penalty(penalty, ages)
