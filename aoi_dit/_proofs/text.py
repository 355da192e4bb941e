"""A proof's fields as the JSON text that the checker reads."""

import json
from collections.abc import Mapping
from fractions import Fraction

from aoi_dit._codes.saved.documents import Json, as_rows, write_document
from aoi_dit.check_proof import FORMAT, MOST_DIGITS

Fields = dict[str, object]

_ONE_ITEM_A_LINE = ("steps", "transitions", "codebooks", "values")
_LONGEST_DECIMAL = 10 ** (MOST_DIGITS - 2)


def spelled(number: Fraction) -> str:
    """Python refuses to read very long decimals, so those are in hexadecimal."""
    if max(abs(number.numerator), number.denominator) < _LONGEST_DECIMAL:
        return str(number)
    return f"{number.numerator:#x}/{number.denominator:#x}"


def _as_json(value: object) -> str:
    return json.dumps(value, default=spelled)


def as_read(fields: Fields) -> dict[str, Json]:
    """Return the fields as the checker would find them in a file."""
    whole = {name: fields[name] for name in ("weights", "lengths") if name in fields}
    others = {name: value for name, value in fields.items() if name not in whole}
    return {**whole, **json.loads(_as_json(others))}


def write_proof(fields: Mapping[str, object]) -> str:
    texts = {}
    for name, value in fields.items():
        is_long = name in _ONE_ITEM_A_LINE and isinstance(value, list)
        texts[name] = as_rows(value, _as_json) if is_long else _as_json(value)  # type: ignore[arg-type]
    return write_document(*FORMAT, texts)
