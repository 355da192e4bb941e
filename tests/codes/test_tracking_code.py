"""What every tracking code shares: its two ends, its pickles and its saved form."""

import copy
import json
import pickle
import zlib
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from bitarray import bitarray

from aoi_dit import AoIError, ContextCode, PrefixCode, TrackingCode
from aoi_dit._codes.tracking import saved
from tests.codes.stepper import Stepper, stepper_code
from tests.codes.test_pickles import SAVED, classes_named

CODE = stepper_code(rate=1.5, overhead=1, loss=0.1)


@pytest.fixture(autouse=True)
def stepper_kind(monkeypatch):
    kind = saved.Kind(
        (Stepper,),
        {"period"},
        set(),
        lambda tracker: {"period": tracker.period},
        lambda document: Stepper(document["period"]),
    )
    monkeypatch.setitem(saved.KINDS, "stepper", kind)


def test_a_stream():
    sender = CODE.sender()
    receiver = CODE.receiver()
    words = [sender.send(value) for value in (5, Decimal(5), None, np.float32(-9), pd.NA)]
    assert words == ["11", "11", "10", "00", "10"]
    forms = ["11", None, bitarray("11"), [1, 1], np.nan, np.array([0, 0])]
    assert [receiver.receive(word)[0] for word in forms] == [1, 1, 2, 3, 3, 1]
    assert repr(receiver) == "<TrackingReceiver after 6 words>"
    sender.reset()
    receiver.reset()
    assert receiver.receive(sender.send(-1)) == [-1, -0.875]


@pytest.mark.parametrize("value", [np.inf, "3", [1.0], np.ones(2), 1j, 10**400])
def test_a_bad_value_leaves_the_sender_as_it_was(value):
    sender = CODE.sender()
    sender.send(1)
    before = pickle.dumps(sender)
    with pytest.raises(AoIError, match="The value is"):
        sender.send(value)
    assert pickle.dumps(sender) == before


@pytest.mark.parametrize(
    "word", ["", "1", "111", "12", " 1", "-1", 3, b"11", [1, 2], "１１"]
)
def test_a_bad_word_leaves_the_receiver_as_it_was(word):
    receiver = CODE.receiver()
    receiver.receive("11")
    before = pickle.dumps(receiver)
    with pytest.raises(AoIError, match="2 binary digits"):
        receiver.receive(word)
    assert pickle.dumps(receiver) == before


def test_the_ends_pickle_and_copy_in_mid_stream():
    sender = CODE.sender()
    receiver = CODE.receiver()
    receiver.receive(sender.send(1))
    data = pickle.dumps((sender, receiver))
    assert classes_named(data) == {"builtins.getattr", "aoi_dit.TrackingCode"}
    for new_sender, new_receiver in (
        pickle.loads(data),
        map(copy.copy, (sender, receiver)),
    ):
        assert new_sender.send(0) == "01"
        assert new_receiver.receive("11")[0] == 2
    assert sender.send(0) == "01"


def test_it_is_an_immutable_value_that_prints_briefly():
    assert repr(CODE) == (
        "TrackingCode: 2 digits every 2 samples (rate=1.5, overhead=1, loss=0.1)"
    )
    assert len({CODE, copy.deepcopy(CODE), stepper_code(), stepper_code(3)}) == 3
    with pytest.raises(AttributeError):
        CODE.rate = 2


def test_json_survives_a_tool_that_rewrites_it():
    assert TrackingCode.from_json(CODE.to_json().encode("utf-16")) == CODE
    document = json.loads(stepper_code().to_json()) | {"rate": 1, "loss": 0}
    assert TrackingCode.from_json(json.dumps(document, sort_keys=True)) == stepper_code()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"period": 3}, "checksum"),
        ({"loss": 0.2}, "checksum"),
        ({"rate": 1, "checksum": None}, "do not fit"),
        ({"rate": "1"}, "rate"),
        ({"loss": 1}, "loss"),
        ({"overhead": -1}, "overhead"),
        ({"kind": "oracle"}, "'oracle' is unknown"),
        ({"kind": ["stepper"]}, "kind"),
        ({"version": 3}, "Upgrade"),
        ({"extra": 2}, "'extra' is unknown"),
    ],
)
def test_a_changed_file_is_refused(change, cause):
    with pytest.raises(AoIError, match=cause):
        TrackingCode.from_json(json.dumps(json.loads(CODE.to_json()) | change))


def test_another_class_names_the_one_to_load_with():
    for other in (PrefixCode, ContextCode):
        with pytest.raises(AoIError, match=r"TrackingCode\.from_json"):
            other.from_json(CODE.to_json())
    with pytest.raises(AoIError, match=r"PrefixCode\.from_json"):
        TrackingCode.from_json(PrefixCode.from_lengths([1, 1]).to_json())


def test_what_release_0_3_saved_opens_and_carries_on():
    data = (SAVED / "machine_ends_0_3.pickle").read_bytes()
    assert classes_named(data) == {"builtins.getattr", "aoi_dit.TrackingCode"}
    code, sender, receiver = pickle.loads(data)
    assert code == TrackingCode.from_json((SAVED / "machine_v1.json").read_bytes())
    # Both ends stood in state 2 of the file's table.
    assert (
        "".join(map(sender.send, ["clear", "some", "overcast", None, "clear"])) == "01101"
    )
    shown = [receiver.receive(word)[0] for word in "01101"]
    assert shown == ["clear", "some", "overcast", "overcast", "some"]


def test_the_checksum_follows_from_the_file_alone():
    def spelled(value):
        if isinstance(value, str):
            return f"s{len(value)}:{value}"
        if isinstance(value, list | tuple):
            return f"({''.join(map(spelled, value))})"
        return f"i{int(value):x};"

    document = json.loads((SAVED / "machine_v1.json").read_bytes())
    checksum = document.pop("checksum")
    del document["format"], document["version"]
    assert zlib.crc32(spelled(sorted(document.items())).encode()) == checksum
