import math
import warnings

import dit
import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit import AoIError, AoIWarning, optimal_age_code
from aoi_dit.example_dists import head_and_tail, zipf
from tests import reference
from tests.reference import VALUES, all_lengths, random_source

OFF_HULL = [51, 23, 9, 5, 5, 4, 3]


def assert_certified_at(code, least):
    assert code.certified is True
    assert code.age == approx(least, rel=1e-11)
    assert code._verdict.bound <= least * (1 + 1e-13)  # As proved, before any rounding.
    assert reference.kraft_sum(code.lengths, code.radix) <= 1


@pytest.mark.parametrize("case", VALUES["exact_age"], ids=lambda case: str(case["counts"]))
def test_reference_codes(case):
    code = optimal_age_code(case["counts"])
    assert code.age == approx(case["age"], abs=1e-8)
    assert code.certified
    assert aoi_dit.average_age(case["counts"], case["one_best_code"]) == approx(code.age)


@pytest.mark.parametrize("case", VALUES["zipf_256_age"], ids=lambda case: case["s"])
def test_reference_zipf(case):
    d = zipf(case["s"], 256)
    found = {
        "s": case["s"],
        "shannon_lengths": aoi_dit.average_age(d, aoi_dit.shannon_lengths(d)),
        "shannon": aoi_dit.average_age(d, aoi_dit.shannon_code(d)),
        "relaxed": aoi_dit.optimal_age_lengths(d).age,
        "tilted_shannon": optimal_age_code(d, method="shannon").age,
        "optimal": optimal_age_code(d).age,
    }
    assert found == approx(case, abs=1e-8)


def test_first_example_written_out():
    case, d = VALUES["first_example"][0], head_and_tail([15 / 16], 2**16)
    ages = aoi_dit.compare_age_codes(d).age
    for row in ("shannon", "relaxed", "optimal"):
        assert ages[row] == approx(case[row], abs=1e-8)


@pytest.mark.parametrize("radix", [2, 3, 4])
@pytest.mark.parametrize("overhead", [0, 3])
@pytest.mark.parametrize("limited", [False, True])
def test_matches_every_length_vector(rng, radix, overhead, limited):
    for size in rng.integers(1, 7, 60):
        p = random_source(rng, size)
        limit = (
            max(1, math.ceil(math.log(size, radix))) + rng.integers(2) if limited else None
        )
        code = optimal_age_code(p, radix=radix, overhead=overhead, max_length=limit)
        vectors = all_lengths(size, radix, limit)
        assert_certified_at(code, reference.age(p, vectors, overhead).min())
        assert code.lengths.max() <= (limit or size)


def test_matches_every_complete_sorted_code(rng):
    for size in rng.integers(2, 17, 1500):
        p = random_source(rng, size)
        vectors = reference.complete_sorted_lengths(size)
        code = optimal_age_code(p)
        assert_certified_at(code, reference.age(np.sort(p)[::-1], vectors).min())
        assert code.is_complete()


def test_off_hull_neighbourhood(rng):
    for case in VALUES["exact_age"][4:]:
        vectors = reference.complete_sorted_lengths(len(case["counts"]))
        for _ in range(100):
            p = reference.normalised(
                case["counts"] * rng.uniform(0.97, 1.03, vectors.shape[1])
            )
            least = reference.age(np.sort(p)[::-1], vectors).min()
            assert_certified_at(optimal_age_code(p), least)


def test_given_theta_matches_enumeration(rng):
    for size in rng.integers(1, 6, 120):
        p, theta = random_source(rng, size), rng.choice([0, 0.3, 1, 1], size)
        theta[rng.integers(size)] = rng.choice([0.5, 1])
        law, share = reference.words_sent(p, theta)
        code = optimal_age_code(p, transmit=theta, overhead=1)
        assert_certified_at(code, reference.age(law, all_lengths(len(law)), 1, share).min())
        assert aoi_dit.average_age(p, code, overhead=1) == approx(code.age)


@pytest.mark.parametrize("method", ["exact", "shannon"])
def test_one_symbol(method):
    code = optimal_age_code({"only": 1, "never": 0}, method=method)
    assert (code.codebook, code.age, code.certified) == ({"only": "0"}, 1, True)
    assert code.decode(code.encode(["only"] * 3)) == ["only"] * 3
    assert code.unpack(code.pack(["only"] * 3)) == ["only"] * 3


@pytest.mark.parametrize("p", [[0.5, 0.5], [0.9, 0.1], [1 - 1e-15, 1e-15], [1, 5e-324]])
def test_two_symbols(p):
    code = optimal_age_code(p)
    assert (code.lengths.tolist(), code.certified) == ([1, 1], True)
    assert code.age == approx(1)


@pytest.mark.parametrize("method", ["exact", "shannon"])
@pytest.mark.parametrize(
    ("radix", "length"), [(2, 1), (2, 13), (3, 2), (3, 7), (5, 3), (7, 4), (10, 3), (36, 2)]
)
def test_uniform_sources_gain_no_digit(method, radix, length):
    code = optimal_age_code([1] * radix**length, radix=radix, method=method)
    assert set(code.lengths) == {length}
    assert code.certified


def test_earlier_outcomes_win_ties():
    assert optimal_age_code([1] * 5).lengths.tolist() == [2, 2, 2, 3, 3]


@pytest.mark.parametrize("ratio", [0.1, 0.5, 0.6, 0.9, 0.99])
def test_geometric_source(ratio):
    logs = np.arange(1000) * math.log2(ratio)
    logs -= np.log2(np.exp2(logs).sum())
    code = optimal_age_code(dit.Distribution.from_array(logs, ["X"], [range(1000)], base=2))
    p = np.exp2(logs)
    assert code.certified
    assert code.is_complete()
    assert (np.diff(code.lengths) >= 0).all()
    assert code.relaxed.age <= code.age
    assert code.age <= reference.age(p, reference.huffman_lengths(p)) + 1e-12
    assert code.decode(code.encode(range(1000))) == list(range(1000))


def test_probabilities_below_the_float_range():
    d = dit.Distribution(list(range(5)), [-1, -1, -2000, -3000, -4000], base=2)
    code = optimal_age_code(d)
    assert code.outcomes == (0, 1, 2, 3, 4)
    assert code.lengths[:2].tolist() == [1, 2]
    assert code.is_complete()
    assert_certified_at(code, 11 / 6)


def test_large_zipf_is_certified():
    code = optimal_age_code(zipf(1, 65536))
    assert code.certified
    assert 0 < code.age - code.relaxed.age < 0.1


@pytest.mark.parametrize("budget", [0, 1, 2, 3])
@pytest.mark.parametrize("max_length", [None, 4])
def test_a_spent_budget_still_beats_huffman(rng, budget, max_length):
    for _ in range(40):
        p = random_source(rng, 12)
        d = dit.Distribution(p.tolist())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            code = optimal_age_code(p, budget=budget, max_length=max_length)
        huffman = dit.coding.length_limited_huffman(d, max_length or 12)
        assert code.age <= min(aoi_dit.average_age(d, huffman), 5.5) + 1e-12
        assert code.lower_bound <= optimal_age_code(p, max_length=max_length).age + 1e-12
        assert code.lower_bound >= code.relaxed.age - 1e-9
        assert len(caught) == (not code.certified)


def test_the_warning_points_at_the_caller():
    with pytest.warns(AoIWarning, match="budget") as caught:
        code = dit.Distribution(OFF_HULL).aoi.optimal_age_code(budget=1)
    assert not code.certified
    assert caught[0].filename == __file__


def test_relaxed_ignores_max_length():
    limited = optimal_age_code(OFF_HULL, max_length=3)
    assert limited.relaxed.age == optimal_age_code(OFF_HULL).relaxed.age


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_length": 2}, "max_length=2 is too small.*at least 3"),
        ({"max_length": 3.5}, "max_length must be a whole number"),
        ({"max_length": 5, "method": "shannon"}, "max_length"),
        ({"method": "huffman"}, "method must be"),
        ({"radix": 1}, "radix"),
        ({"radix": 37}, "radix"),
        ({"radix": "2"}, "radix"),
        ({"overhead": -1}, "overhead"),
        ({"overhead": math.nan}, "overhead"),
        ({"overhead": True}, "overhead"),
        ({"budget": -1}, "budget"),
        ({"budget": math.inf}, "budget"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(AoIError, match=cause):
        optimal_age_code(OFF_HULL, **options)


def test_options_as_people_type_them():
    code = optimal_age_code(OFF_HULL, radix=np.int8(2), budget=1e3, max_length=10**30)
    assert code == optimal_age_code(OFF_HULL)
