"""The saved form of a TrackingCode: its link, its kind, and that kind's own fields."""

import json
import zlib
from collections.abc import Callable, Mapping, Set
from typing import Any, NamedTuple

from aoi_dit._base.errors import brief
from aoi_dit._codes.saved.checksum import spell
from aoi_dit._codes.saved.documents import (
    Json,
    as_rows,
    check_checksum,
    check_fields,
    read_document,
    refuse,
    write_document,
)
from aoi_dit._codes.tracking import saved_machine, saved_predictor
from aoi_dit._inputs.options import read_overhead, read_positive, read_real
from aoi_dit._model.guard import Guard
from aoi_dit._model.machine import Machine
from aoi_dit._model.predictor import Predictor
from aoi_dit._model.rate import digits_in
from aoi_dit._model.tracker import Tracker

FORMAT = "aoi_dit.TrackingCode"
VERSION = 2


class Kind(NamedTuple):
    """Classes of tracker, and how one turns into plain JSON values and back."""

    classes: tuple[type, ...]
    fields: Set[str]
    added: Set[str]  # In version 2. A tracker that needs none is still saved as version 1.
    write: Callable[[Any], Mapping[str, Json]]
    read: Callable[[Mapping[str, Json]], Tracker]


# Saved files hold these names, so they must stay.
KINDS: dict[str, Kind] = {
    name: Kind(classes, module.FIELDS, module.ADDED, module.write, module.read)
    for name, classes, module in (
        ("machine", (Machine,), saved_machine),
        ("predictor", (Predictor, Guard), saved_predictor),
    )
}


class SavedTracker(NamedTuple):
    tracker: Tracker
    rate: float
    overhead: int
    loss: float


def write_json(code: SavedTracker) -> str:
    fields = _fields(code)
    texts = {name: _as_text(value) for name, value in fields.items()}
    version = VERSION if KINDS[fields["kind"]].added & fields.keys() else 1
    return write_document(FORMAT, version, {"checksum": _checksum(fields), **texts})


def read_json(text: object) -> SavedTracker:
    document = read_document(text, FORMAT, VERSION)
    kind = _read_kind(document.get("kind"))
    required = {"kind", "rate", "overhead", "loss", *kind.fields}
    if document["version"] > 1:
        required |= kind.added
    check_fields(document, required, {"checksum"})
    code = SavedTracker(
        tracker=kind.read(document),
        rate=read_positive('The saved "rate"', document["rate"]),
        overhead=read_overhead(document["overhead"]),
        loss=read_real('The saved "loss"', document["loss"], 0, 1, "[)"),
    )
    check_checksum(document, [_checksum(_fields(code))])
    if code.tracker.word_length + code.overhead > digits_in(code.rate, code.tracker.period):
        refuse('a word and its header do not fit in a period at this "rate"')
    return code


def _read_kind(name: Json) -> Kind:
    if not isinstance(name, str):
        refuse(f'"kind" must be one of {sorted(KINDS)}')
    if name not in KINDS:
        refuse(f"the kind {brief(name)} is unknown. A newer aoi_dit may read it")
    return KINDS[name]


def _fields(code: SavedTracker) -> dict[str, Json]:
    [name] = [name for name in KINDS if type(code.tracker) in KINDS[name].classes]
    link = {"rate": code.rate, "overhead": code.overhead, "loss": code.loss}
    return {"kind": name, **link, **KINDS[name].write(code.tracker)}


def _as_text(value: Json) -> str:
    is_table = isinstance(value, list) and any(isinstance(row, list) for row in value)
    return as_rows(value) if is_table else json.dumps(value)


def _checksum(fields: Mapping[str, Json]) -> int:
    """Go by the values, so that a tool may reorder the fields or write 1.0 as 1."""
    return zlib.crc32(spell(_as_tuples(fields)))


def _as_tuples(value: Json) -> object:
    if isinstance(value, Mapping):
        return tuple((name, _as_tuples(value[name])) for name in sorted(value))
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value
