"""The fields of a saved machine: its outcomes, and a row for each state."""

from collections.abc import Mapping

from aoi_dit._base.errors import brief
from aoi_dit._codes.saved.documents import Json, refuse
from aoi_dit._codes.saved.outcomes import read_outcomes, to_json_value
from aoi_dit._inputs.options import read_lag, read_whole
from aoi_dit._model.machine import Machine

FIELDS = {"outcomes", "states"}
ADDED = {"lag"}


def write(machine: Machine) -> dict[str, Json]:
    rows = zip(machine.shown, machine.successors, machine.digits, strict=True)
    return {
        **({} if machine.lag == 1 else {"lag": machine.lag}),
        "outcomes": list(map(to_json_value, machine.outcomes)),
        "states": [[shown, *successors, digits] for shown, successors, digits in rows],
    }


def read(document: Mapping[str, Json]) -> Machine:
    outcomes = read_outcomes(document["outcomes"])
    rows = document["states"]
    if type(rows) is not list or not rows:
        refuse('"states" must be a list that is not empty')
    for row in rows:
        if type(row) is not list or len(row) != 4:
            refuse(f"a state is an estimate, two successors and digits, not {brief(row)}")
        if type(row[3]) is not str or len(row[3]) != len(outcomes) or row[3].strip("01"):
            refuse(f"a state needs one binary digit for each outcome, not {brief(row[3])}")

    def estimate(number: Json) -> int:
        return read_whole("A saved estimate", number, 0, len(outcomes) - 1)

    def successor(number: Json) -> int:
        return read_whole("A saved successor", number, 0, len(rows) - 1)

    return Machine(
        outcomes=tuple(outcomes),
        shown=tuple(estimate(row[0]) for row in rows),
        successors=tuple((successor(row[1]), successor(row[2])) for row in rows),
        digits=tuple(row[3] for row in rows),
        lag=read_lag(document.get("lag", 1)),
    )
