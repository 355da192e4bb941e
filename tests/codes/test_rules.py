"""ContextCode.from_codebooks, against the rule itself."""

import math

import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, ContextCode

CHAIN = aoi_dit.MarkovSource(np.diag([90, 20, 9, 5]) + 1)


def repeat_is_short(last, length):
    order = np.roll(np.arange(4), -last if length < 3 else 0).tolist()
    return dict(zip(order, (1, 2, 3, 3), strict=True))


def pause(last, length):
    return (last + length) % 3


def test_the_code_sends_what_the_rule_says(rng):
    code = ContextCode.from_codebooks(repeat_is_short, range(4), wait=pause)
    sender = ContextCode.from_json(code.to_json()).sender()
    values = rng.integers(4, size=300).tolist()
    book = dict.fromkeys(range(4), 2)
    for value in values:
        length = book[value]
        assert (len(sender.send(value)), sender.idle) == (length, pause(value, length))
        book = repeat_is_short(value, length)
    assert code.unpack(code.pack(values)) == values


def test_its_exact_age_is_that_of_the_rule_s_own_chain():
    steps = CHAIN.transitions.to_numpy()
    moves, areas, spans = np.zeros((12, 12)), np.zeros(12), np.zeros(12)
    for state in range(12):
        last, length = state // 3, state % 3 + 1
        wait = pause(last, length)
        law = np.linalg.matrix_power(steps, length + wait)[last]
        for value, following in repeat_is_short(last, length).items():
            moves[state, 3 * value + following - 1] += law[value]
            areas[state] += law[value] * sum(range(length, length + wait + following))
            spans[state] += law[value] * (wait + following)
    shares = np.linalg.matrix_power(moves, 2**14)[1]
    code = ContextCode.from_codebooks(repeat_is_short, range(4), wait=pause)
    assert aoi_dit.average_age(CHAIN, code) == approx(shares @ areas / (shares @ spans))
    assert float(aoi_dit.prove(CHAIN, code).cost) == approx(
        aoi_dit.average_age(CHAIN, code)
    )


@pytest.mark.parametrize("radix", [2, 3])
def test_a_designed_code_can_be_copied_as_a_rule(radix):
    best = aoi_dit.optimal_context_code(CHAIN, radix=radix)
    for initial in (None, best.initial):
        copy = ContextCode.from_codebooks(lambda *c: best[c], range(4), initial=initial)
        assert copy.radix == radix
        assert aoi_dit.average_age(CHAIN, copy) == approx(best.age)


def test_each_context_that_is_reached_is_asked_about_once():
    asked = []

    def onward(value, length):
        asked.append((value, length))
        return {"a": {"b": 1}, "b": [2, 0, math.inf]}[value]

    code = ContextCode.from_codebooks(onward, "abc", initial={"a": "000"})
    assert asked == [("a", 3), ("b", 1), ("a", 2)]
    assert ContextCode.from_json(code.to_json()).decode("000000") == list("aba")
    with pytest.raises(AoIError, match="no codeword in the context"):
        code.encode("ac")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"codebook": lambda *_: [1, 1, 1]}, r"context \('a', 2\): .*Kraft"),
        ({"codebook": lambda v, _: {"a": [1, 2, 2]}[v]}, r"\('b', 2\): codebook raised"),
        ({"codebook": lambda *_: {"z": 1}}, "'z' is not in the alphabet"),
        ({"codebook": lambda *_: {}}, "has no words"),
        ({"codebook": lambda *_: [1, 2, 256]}, "from 1 to 255"),
        ({"codebook": lambda _, length: {"a": length + 1}}, "from 1 to 255"),
        ({"codebook": {"a": 1}}, "not callable"),
        (
            {"codebook": lambda v, _: aoi_dit.shannon_code({"a": 1}, radix=2 + (v != "a"))},
            r"\('b', 2\): radix=2 contradicts",
        ),
        ({"wait": lambda *_: -1}, "The wait must be"),
        ({"wait": 2}, "not callable"),
        ({"initial": [1, 1]}, "In initial: There are 2 lengths"),
        ({"initial": aoi_dit.shannon_code(dict.fromkeys("abc", 1), radix=3)}, "radix"),
        ({"alphabet": range(5000)}, "past the limit of 4,096"),
    ],
)
def test_refusals(options, words):
    binary = aoi_dit.PrefixCode.from_lengths({"a": 1, "b": 2, "c": 2})
    with pytest.raises(AoIError, match=words):
        ContextCode.from_codebooks(
            **{"codebook": lambda *_: binary, "alphabet": "abc"} | options
        )


def test_too_many_books_are_refused(monkeypatch):
    monkeypatch.setattr("aoi_dit._codes.contexts.rules.MAX_NUMBERS", 12)
    with pytest.raises(AoIError, match="more than 12 lengths"):
        ContextCode.from_codebooks(repeat_is_short, range(4))
