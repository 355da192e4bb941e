"""The saved fields of a predictor. Their ranges are what keeps its arithmetic in bounds."""

import dataclasses
from collections.abc import Collection, Mapping

from aoi_dit._codes.saved.documents import Json, refuse
from aoi_dit._model import predictor
from aoi_dit._model.guard import Guard
from aoi_dit._model.predictor import MAX_SPAN, MAX_VALUE, MAX_WEIGHT, Predictor

ADDED = {"lag", "fill", "bounds", "leap"}
FIELDS = {field.name for field in dataclasses.fields(Predictor)} - ADDED

_ONE = 1 << predictor.WEIGHT_BITS
_MAX_GROWTH = 2**15 - 1
_RANGES = {
    "period": (1, MAX_SPAN),
    "exponent": (-predictor.MAX_EXPONENT, predictor.MAX_EXPONENT),
    "retention": (0, _ONE),
    "run_growth": (0, _MAX_GROWTH),
    "first_scale": (0, predictor.MAX_SCALE),
    "baseline_gain": (0, _ONE),
    "season": (1, MAX_SPAN),
    "season_gain": (0, _ONE),
    "slack": (0, MAX_VALUE),
    "reach": (0, MAX_VALUE),
}


def write(tracker: Predictor | Guard) -> dict[str, Json]:
    if isinstance(tracker, Guard):
        fields = {**vars(tracker.predictor), "bounds": tracker.bounds, "leap": tracker.leap}
    else:
        fields = {name: value for name, value in vars(tracker).items() if name in FIELDS}
    return {name: _as_lists(value) for name, value in fields.items()}


def read(document: Mapping[str, Json]) -> Predictor | Guard:
    def numbers(name: str, counts: Collection[int], most: int) -> tuple[int, ...]:
        return _numbers(name, document[name], counts, most)

    def span(name: str) -> tuple[int, int]:
        low, high = _rising(name, numbers(name, [2], MAX_VALUE))
        return low, high

    word_counts = [2 << length for length in range(predictor.MAX_WORD_LENGTH)]
    levels = _rising("levels", numbers("levels", word_counts, MAX_VALUE))
    wholes = {name: _whole(name, document[name], *ends) for name, ends in _RANGES.items()}
    bare = Predictor(
        centre=_centre(document["centre"]),
        levels=levels,
        growth=numbers("growth", [len(levels) // 2], _MAX_GROWTH),
        sign_growth=numbers("sign_growth", [predictor.SIGNS], _MAX_GROWTH),
        prediction=numbers("prediction", [predictor.FEATURES], MAX_WEIGHT),
        forecasts=_forecasts(document["forecasts"], wholes["period"]),
        limits=span("limits"),
        fill=(),
        **wholes,
    )
    if document["version"] == 1:
        return bare
    lag = _whole("lag", document["lag"], 0, MAX_SPAN)
    fill = numbers("fill", [predictor.FEATURES], MAX_WEIGHT)
    leap = _whole("leap", document["leap"], 0, MAX_VALUE)
    return Guard(dataclasses.replace(bare, lag=lag, fill=fill), span("bounds"), leap)


def _rising(name: str, values: tuple[int, ...]) -> tuple[int, ...]:
    if list(values) != sorted(values):
        refuse(f'"{name}" must be in rising order')
    return values


def _as_lists(value: Json) -> Json:
    return [_as_lists(item) for item in value] if isinstance(value, tuple) else value


def _whole(name: str, value: Json, least: int, most: int) -> int:
    if type(value) not in (int, float) or not least <= value <= most or value % 1:
        refuse(f'"{name}" takes whole numbers from {least} to {most}')
    return int(value)


def _numbers(
    name: str, values: Json, counts: Collection[int], most: int
) -> tuple[int, ...]:
    if type(values) is not list or len(values) not in counts:
        refuse(f'"{name}" takes a list of {" or ".join(map(str, counts))} numbers')
    return tuple(_whole(name, value, -most, most) for value in values)


def _centre(value: Json) -> float:
    if type(value) not in (int, float) or not abs(value) <= 1e300:
        refuse('"centre" must be a number from -1e300 to 1e300')
    return float(value)


def _forecasts(rows: Json, period: int) -> tuple[tuple[int, ...], ...]:
    least = min(period, 2)  # One for each end of the period.
    if type(rows) is not list or not least <= len(rows) <= predictor.MAX_ROWS:
        refuse(f'"forecasts" must have from {least} to {predictor.MAX_ROWS} rows')
    return tuple(
        _numbers("forecasts", row, [predictor.FEATURES], MAX_WEIGHT) for row in rows
    )
