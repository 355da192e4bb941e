"""The saved form of a fitted tracking code, and what earlier releases stored."""

import json
import pickle
from pathlib import Path

import pytest

import aoi_dit
from aoi_dit import AoIError
from tests.codes.predictors import load, random_fields, run_ends
from tests.codes.test_pickles import classes_named

SAVED = Path(__file__).with_name("saved")
PICKLE = (SAVED / "predictor_0_3.pickle").read_bytes()
NAMES = ["lossy", "header", "pcm"]


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_file_gives_the_stored_words_and_estimates(name):
    text = (SAVED / f"predictor_{name}_v1.json").read_text()
    code = aoi_dit.TrackingCode.from_json(text)
    stored = pickle.loads(PICKLE)
    found = run_ends(code.sender(), code.receiver(), stored["readings"], stored["lost"])
    assert found == stored["streams"][name]
    assert code.to_json() == text


def test_a_stored_code_and_its_ends_go_on_from_mid_stream():
    stored = pickle.loads(PICKLE)
    rest = slice(stored["sent"], None)
    readings, lost = stored["readings"][rest], stored["lost"][rest]
    found = run_ends(stored["sender"], stored["receiver"], readings, lost)
    assert list(found) == [whole[rest] for whole in stored["streams"]["lossy"]]

    code = stored["code"]
    assert code.lag == code.period == stored["receiver"].age
    assert code.to_json() == (SAVED / "predictor_lossy_v1.json").read_text()
    assert code.scores.chosen.idxmax() == "predictor"
    assert repr(code).startswith("FittedTrackingCode: predictor, held-out RMS error")
    named = classes_named(PICKLE) | classes_named(pickle.dumps(stored))
    assert [name for name in named if "aoi_dit._" in name] == []


def test_what_release_0_4_stored_gives_the_stored_words_and_goes_on_within_a_frame():
    data = (SAVED / "predictor_0_4.pickle").read_bytes()
    assert [name for name in classes_named(data) if "aoi_dit._" in name] == []
    stored = pickle.loads(data)
    readings, lost = stored["readings"], stored["lost"]
    for name, stream in stored["streams"].items():
        text = (SAVED / f"predictor_{name}_v2.json").read_text()
        code = aoi_dit.TrackingCode.from_json(text)
        assert run_ends(code.sender(), code.receiver(), readings, lost) == stream
        assert code.to_json() == text

    rest = slice(stored["sent"], None)
    found = run_ends(stored["sender"], stored["receiver"], readings[rest], lost[rest])
    assert list(found) == [whole[rest] for whole in stored["streams"]["lossy"]]
    assert stored["code"].to_json() == (SAVED / "predictor_lossy_v2.json").read_text()
    assert len(stored["trace"].plot().patches) > 0
    machine = aoi_dit.TrackingCode.from_json((SAVED / "machine_v2.json").read_bytes())
    assert (machine, machine.lag) == (stored["machine"], 0)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_every_field_survives_saving(seed, version):
    fields = random_fields(seed, version)
    saved = json.loads(load(fields).to_json())
    assert saved == {**fields, "checksum": saved["checksum"]}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("period", 0),
        ("period", True),
        ("period", 1.5),
        ("season", 2**24 + 1),
        ("exponent", 901),
        ("retention", 2**14 + 1),
        ("reach", -1),
        ("first_scale", 2**21),
        ("centre", "0"),
        ("centre", 10**400),
        ("levels", [-1, 0, 1]),
        ("levels", [1, -1]),
        ("levels", [-1, 2**30]),
        ("growth", [0, 0]),
        ("sign_growth", None),
        ("prediction", [2**20 + 1] * 12),
        ("forecasts", [[0] * 12]),
        ("forecasts", [[0] * 12] * 5),
        ("forecasts", [0, 0]),
        ("limits", [1, 0]),
        ("bounds", [1, 0]),
        ("lag", -1),
        ("fill", []),
    ],
)
def test_a_field_out_of_range_is_refused_by_name(name, value):
    with pytest.raises(AoIError, match=f'"{name}"'):
        load({**random_fields(0, 2), "period": 2, "forecasts": [[0] * 12] * 2, name: value})
