"""What `prove` says, against enumeration, for each form of input."""

import json
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import dit
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import aoi_dit
from aoi_dit import AoIError, MarkovSource, Proof, optimal_age_code, prove
from tests.benchmarks.sources import hard_source
from tests.proofs.cases import KINDS, compare_with_truth, small_case

SAVED = Path(__file__).parents[1] / "codes" / "saved"
WEATHER = {"sun": 40, "cloud": 24, "rain": 20, "fog": 16}
HIDDEN = [51, 23, 9, 5, 5, 4, 3]
STICKY = [[4, 1, 1], [1, 4, 1], [1, 1, 4]]


def file_of(*arguments, **options):
    return json.loads(prove(*arguments, **options).to_json())


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
def test_designed_codes_are_proved_optimal(kind):
    for seed in range(kind, 20 * len(KINDS), len(KINDS)):
        dist, code, more = small_case(seed)
        proof = prove(dist, code, **more)
        compare_with_truth(proof, tight=True)
        assert proof.optimal
        name = next(name for name in ("cost", "delay", "age") if hasattr(code, name))
        assert float(proof.cost) == approx(getattr(code, name), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("kind", ["link", "delay", "waiting", "independent"])
def test_a_code_for_another_source_gets_the_least_cost_as_its_bound(kind, rng):
    losses = 0
    for seed in range(KINDS.index(kind), 12 * len(KINDS), len(KINDS)):
        dist, code, more = small_case(seed)
        try:
            proof = prove(rng.permutation(dist), code, **more)
        except aoi_dit.UnstableQueueError:
            continue
        compare_with_truth(proof, tight=True)
        losses += not proof.optimal
    assert losses


def test_the_known_costs():
    assert prove(HIDDEN, optimal_age_code(HIDDEN)).lower_bound == Fraction(2641, 860)
    chain = MarkovSource(STICKY)
    assert prove(chain, aoi_dit.optimal_context_code(chain)).cost == Fraction(12, 7)
    d = dit.Distribution(list(WEATHER), [0.4, 0.24, 0.2, 0.16])
    proof = d.aoi.prove(dit.coding.huffman(d))
    mean, square = Fraction(196, 100), Fraction(460, 100)
    assert proof.cost == mean + square / (2 * mean) - Fraction(1, 2)
    assert (proof.lower_bound, proof.optimal) == (Fraction(5, 2), False)
    assert "loses at most 327/2450" in str(proof)


@pytest.mark.parametrize(
    ("dist", "weights"),
    [
        ([0.1, 0.2, 0.7], [1, 2, 7]),
        (np.float32([0.1, 0.2, 0.7]), [1, 2, 7]),
        ([Decimal("0.1"), Fraction(1, 5), 0.7], [1, 2, 7]),
        ([Fraction(1, 3), Fraction(1, 7), Fraction(11, 21)], [7, 3, 11]),
        ([2**70 + 1, 2**70, 1], [2**70 + 1, 2**70, 1]),
        (np.array([2**60 + 1, 2**60, 1]), [2**60 + 1, 2**60, 1]),
        (pd.Series([10.5, 19.5, 70]), [21, 39, 140]),
        (iter([3, 2, 1]), [3, 2, 1]),
        (dit.Distribution.from_ndarray(np.array([0.1, 0.2, 0.7])), [1, 2, 7]),
        ([1, Decimal("1e-400"), 0], [10**400, 1]),
    ],
)
def test_weights_are_exact(dist, weights):
    assert file_of(dist, [2, 2, 2])["weights"] == weights


def test_a_marginal_is_summed_exactly():
    d = dit.Distribution.from_ndarray(np.array([[0.1, 0.2], [0.3, 0.4]]))
    assert file_of(d, [1, 1], rvs=[0])["weights"] == [3, 7]
    assert file_of(d, [1, 2, 3, 3], rvs=[1, 0])["weights"] == [1, 3, 2, 4]


def test_missing_values_are_one_outcome():
    counts = Counter([float("nan"), 1.0, float("nan"), 2.0])
    assert file_of(counts, optimal_age_code(counts))["weights"] == [2, 1, 1]


def test_laws_that_have_only_floats():
    in_logs = dit.Distribution.from_ndarray(np.array([0.1, 0.2, 0.7])).copy(base=2)
    for dist in in_logs, stats.binom(12, 0.3):
        code = optimal_age_code(dist)
        assert float(prove(dist, code).lower_bound) == approx(code.age, rel=1e-12)


def test_the_file_goes_by_the_order_of_the_code():
    file = file_of(WEATHER, {"fog": "111", "sun": "0", "rain": "110", "cloud": "10"})
    assert (file["weights"], file["lengths"]) == ([16, 40, 20, 24], [3, 1, 3, 2])


@pytest.mark.parametrize(
    "transitions",
    [
        STICKY,
        np.array(STICKY) * Fraction(1, 6),
        pd.DataFrame(STICKY)[[2, 0, 1]],
        {x: dict(enumerate(row)) for x, row in enumerate(STICKY)},
        pd.crosstab(
            *np.repeat(np.indices((3, 3)).reshape(2, 9), np.ravel(STICKY), 1), margins=True
        ),
    ],
)
def test_a_chain_keeps_its_weights_exact(transitions):
    chain = pickle.loads(pickle.dumps(MarkovSource(transitions)))
    assert file_of(chain, aoi_dit.optimal_context_code(chain))["transitions"] == STICKY


def test_a_chain_of_eight_states_with_waits_and_a_penalty(rng):
    chain = MarkovSource(rng.integers(1, 4, (8, 8)) + 30 * np.eye(8))
    options = {"penalty": lambda age: Fraction(age**2, 3)}
    code = aoi_dit.optimal_context_code(chain, max_wait=1, **options)
    proof = prove(chain, code, **options)
    assert proof.optimal
    assert float(proof.cost) == approx(code.cost, rel=1e-12)


def test_a_fitted_context_code_is_judged_on_a_chain():
    chain = MarkovSource(STICKY)
    code = aoi_dit.fit_context_code(chain.rand(300, seed=1))
    proof = prove(chain, code)
    compare_with_truth(proof, tight=True)
    assert float(proof.cost) == approx(aoi_dit.average_age(chain, code))


def test_a_near_tie_that_floats_cannot_see_is_shown():
    counts = [10**30, 10**30 + 1, 10**30]
    proof = prove(counts, [1, 2, 2])
    assert 0 < proof.cost - proof.lower_bound < 1e-29
    assert prove(counts, [2, 1, 2]).cost == proof.lower_bound


@pytest.mark.parametrize("seed", range(6))
def test_sources_full_of_ties(seed):
    p = hard_source(seed)[:300]
    p /= p.sum()
    for code in optimal_age_code(p), aoi_dit.optimal_waiting_code(p):
        assert float(prove(p, code).lower_bound) == approx(code.age, rel=1e-9)


@pytest.mark.parametrize("budget", [0, 1, 2])
def test_a_small_budget_gives_a_lower_bound_that_is_true(budget):
    proof = prove(HIDDEN, optimal_age_code(HIDDEN), budget=budget)
    assert 1 < proof.lower_bound < proof.cost == Fraction(2641, 860)
    for kind in "delay", "waiting", "chain":
        dist, code, more = small_case(KINDS.index(kind))
        compare_with_truth(prove(dist, code, budget=budget, **more), tight=False)


def test_what_cannot_be_proved_is_refused_with_a_remedy():
    chain = MarkovSource(STICKY)
    grouped = aoi_dit.GroupedSource([0.5, 0.5], [1, 8])
    late = aoi_dit.optimal_context_code(chain, penalty=lambda age: age > 2)
    wide = [1] * 65
    for dist, code, options, words in [
        (HIDDEN, aoi_dit.optimal_skipping_code(HIDDEN, min_sent=0.5), {}, "transmit=code"),
        (grouped, optimal_age_code(grouped), {}, "List the weights"),
        (chain, aoi_dit.tracking_code(chain), {}, "witness"),
        (chain, [1, 2, 2], {}, "chain.stationary"),
        (chain, late, {}, "Pass the same function"),
        ([1, 1, 1, 1], late, {"penalty": abs}, "no word for 3"),
        (HIDDEN, aoi_dit.optimal_age_lengths(HIDDEN), {}, "round them up"),
        ([1, 1], [1, 1], {"penalty": abs}, "for a ContextCode"),
        ([1, 1, 1], [1, 1, 1], {}, "Kraft"),
        ([1, Decimal("1e-999999999")], [1, 1], {}, "over 1,000 digits"),
        (wide, aoi_dit.optimal_context_code(wide), {}, "at most 64 values"),
    ]:
        with pytest.raises(AoIError, match=words):
            prove(dist, code, **options)


def test_a_proof_is_checked_again_whenever_it_is_loaded():
    proof = prove(HIDDEN, optimal_age_code(HIDDEN))
    for encoding in "utf-8", "utf-8-sig", "utf-16":
        assert (
            Proof.from_json(proof.to_json().encode(encoding)).to_json() == proof.to_json()
        )
    assert Proof.from_json("\ufeff" + proof.to_json()).optimal
    assert pickle.loads(pickle.dumps(proof)).cost == proof.cost
    with pytest.raises(AoIError, match="step 2: its line is too low"):
        pickle.loads(pickle.dumps(proof).replace(b"2641/860", b"2642/860"))
    with pytest.raises(AoIError, match="read_bytes"):
        Proof.from_json(Path("proof.json"))
    with pytest.raises(TypeError):
        Proof()


@pytest.mark.parametrize("goal", ["age", "arrivals", "waits", "delay", "contexts"])
def test_a_stored_proof_still_holds(goal):
    proof = Proof.from_json((SAVED / f"proof_{goal}_v1.json").read_bytes())
    compare_with_truth(proof, tight=True)
    assert proof.optimal


def test_a_stored_pickle_still_holds():
    proof, chain = pickle.loads((SAVED / "proof_0_4.pickle").read_bytes())
    assert proof.cost == prove(chain, aoi_dit.optimal_context_code(chain)).cost
