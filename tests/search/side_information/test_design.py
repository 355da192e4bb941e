import itertools

import cvxpy
import dit
import numpy as np
import pytest
from pytest import approx

import aoi_dit
from aoi_dit._model.link import Link
from aoi_dit._search.problem import age_problem
from aoi_dit._search.side_information.batch import BatchMerge
from aoi_dit._search.side_information.subsets import cheapest_cover, nearest_subsets
from aoi_dit._solvers.alphabet import Run
from aoi_dit._solvers.branching import best_blend
from aoi_dit._solvers.limits import obeys
from aoi_dit._solvers.penalties import Quadratic
from tests import reference
from tests.gaps import gaps_allowed
from tests.search.side_information.reference import (
    all_moments,
    hard_table,
    joint,
    small_table,
)

TWO_ROWS = np.array([[14, 13, 39, 34], [8, 5, 80, 7]])
OFF_HULL = np.array([51, 23, 9, 5, 5, 4, 3])  # Its best code lies behind the hull.


def test_published_values():
    d = joint(TWO_ROWS)
    code = aoi_dit.optimal_age_code(d, crvs="Y")
    assert code.age == approx(2.09373494)
    assert code.relaxed.age == approx(1.959051)
    assert aoi_dit.optimal_delay_code(d, 0.3, crvs="Y").delay == approx(2.520192308)


def test_the_age_matches_enumeration(rng):
    for _ in range(1200):
        table = small_table(rng)
        radix, overhead = int(rng.choice([2, 2, 3])), int(rng.choice([0, 0, 2]))
        longest, loss = rng.choice([None, None, 2]), rng.choice([0, 0, 0.6])
        rate = rng.choice([None, None, 0.3, 5])
        mean, square = all_moments(table, radix, overhead, longest)
        cycle = mean + (1 / rate if rate else 0)
        ages = cycle / (1 - loss) + square / (2 * cycle) - (0 if rate else 0.5)
        options = {"radix": radix, "overhead": overhead, "max_length": longest}
        code = aoi_dit.optimal_age_code(
            joint(table), crvs="Y", loss=loss, arrival_rate=rate, **options
        )
        assert code.certified
        assert code.age == approx(ages.min(), rel=1e-11)
        assert code.lower_bound <= ages.min() * (1 + 1e-12)
        assert all(reference.kraft_sum(code[y].lengths, radix) <= 1 for y in code)


def test_the_delay_matches_enumeration(rng):
    for _ in range(800):
        table = small_table(rng)
        radix, overhead = int(rng.choice([2, 2, 3])), int(rng.choice([0, 0, 2]))
        longest, erasure = rng.choice([None, None, 2]), rng.choice([0, 0.3])
        mean, square = all_moments(table, radix, overhead, longest)
        square = (square + erasure * mean) / (1 - erasure) ** 2
        mean = mean / (1 - erasure)
        rate = rng.uniform(0.05, 0.98) / mean.min()
        stable = rate * mean < 1
        delays = mean[stable] + rate * square[stable] / (2 - 2 * rate * mean[stable])
        options = {"radix": radix, "overhead": overhead, "max_length": longest}
        code = aoi_dit.optimal_delay_code(
            joint(table), rate, crvs="Y", erasure=erasure, **options
        )
        assert code.certified
        assert code.delay == approx(delays.min(), rel=1e-10)


def least_age_of_like_rows(masses):
    """Give each row any complete code for OFF_HULL, keeping one square for each mean."""
    lengths = reference.complete_sorted_lengths(7)
    squares = {0: 0}
    for mass in masses:
        longer = {}
        for book in lengths:
            mean, square = mass * int(book @ OFF_HULL), mass * int(book**2 @ OFF_HULL)
            for before, least in squares.items():
                longer[before + mean] = min(
                    longer.get(before + mean, 2**62), least + square
                )
        squares = longer
    total = 100 * sum(masses)
    return min(m / total + s / (2 * m) - 0.5 for m, s in squares.items())


@pytest.mark.parametrize(
    "masses", [[1] * 2, [1] * 7, [1] * 40, [3, 5, 9], [2] * 9 + [4] * 9, [3, 6, 9, 15] * 5]
)
def test_rows_that_all_tie_are_settled_in_few_probes(rng, masses):
    d = joint([mass * rng.permutation(OFF_HULL) for mass in masses])
    least = least_age_of_like_rows(masses)
    code = aoi_dit.optimal_age_code(d, crvs="Y", budget=60)
    assert code.age == approx(least, rel=1e-12)
    assert_bounds_hold(d, least)


def assert_bounds_hold(d, least):
    for budget in range(14):
        with gaps_allowed():
            cut_short = aoi_dit.optimal_age_code(d, crvs="Y", budget=budget)
        assert cut_short.lower_bound <= least * (1 + 1e-12) <= cut_short.age * (1 + 2e-12)


def test_like_rows_of_random_masses(rng):
    for _ in range(25):
        masses = rng.integers(1, 12, rng.integers(2, 8)).tolist()
        d = joint(np.outer(masses, OFF_HULL))
        least = least_age_of_like_rows(masses)
        assert aoi_dit.optimal_age_code(d, crvs="Y").age == approx(least, rel=1e-12)
        assert_bounds_hold(d, least)
    assert aoi_dit.optimal_age_code(
        joint(np.outer(rng.random(64), OFF_HULL)), crvs="Y"
    ).certified


@pytest.mark.parametrize("noise", [1e-12, 1e-7, 1e-3])
def test_rows_that_nearly_tie_are_settled_too(rng, noise):
    for masses in (np.ones(40), rng.integers(1, 10, 40)):
        table = np.outer(masses, OFF_HULL) * (1 + noise * rng.random((40, 7)))
        assert aoi_dit.optimal_age_code(joint(table), crvs="Y", budget=300).certified


def test_a_tie_that_runs_up_to_the_edges_of_the_table():
    distances = np.subtract.outer(np.arange(61), np.arange(33))
    d = joint(0.3537 ** abs(distances))
    assert aoi_dit.optimal_age_code(d, crvs="Y", budget=100).certified


def test_the_cheapest_cover_matches_enumeration(rng):
    for size in rng.integers(1, 8, 200):
        units, costs = rng.integers(0, 5, size) + (np.arange(size) == 0), rng.random(size)
        needed = rng.integers(1, units.sum() + 1)
        subsets = np.array(list(itertools.product([0, 1], repeat=size)))
        chosen = cheapest_cover(units, costs, needed)
        assert units @ chosen >= needed
        assert costs @ chosen == approx((subsets @ costs)[subsets @ units >= needed].min())


def test_a_split_keeps_unsorted_codes_while_an_inversion_may_pay():
    law = OFF_HULL + np.linspace(0.06, 0, 7)
    problem = age_problem(joint([law]), None, Link(), crvs="Y")
    _, plane = problem.plane()
    blend = best_blend(problem.objective, plane.lowest(3), plane.lowest(1.2))
    halves = plane.split(plane.everything, blend, np.inf).halves
    for lengths in set(itertools.permutations([1, 2, 4, 4, 4, 5, 5])):
        runs = [Run(place, place + 1, length) for place, length in enumerate(lengths)]
        assert any(obeys(runs, half.limits) for half in halves)


@pytest.mark.parametrize(("rows", "noise"), [(40, 0), (6, 1e-3)])
def test_subsets_that_prove_nothing_give_no_bound(rng, rows, noise):
    table = np.outer(rng.random(rows), OFF_HULL) * (1 + noise * rng.random((rows, 7)))
    problem = age_problem(joint(table), None, Link(), crvs="Y")
    _, plane = problem.plane()
    blend = best_blend(problem.objective, plane.lowest(3), plane.lowest(1.2))
    split = plane.split(plane.everything, blend, 0)
    assert split.proxies
    assert not split.are_bounds


@pytest.mark.parametrize("root", [0.1, 3.0])
def test_the_gap_is_true_of_lengths_that_are_not_the_best(monkeypatch, root):
    solver = "aoi_dit._objectives.conditional_lengths"
    monkeypatch.setattr(f"{solver}.bracketed_root", lambda *_: root)
    d = joint(TWO_ROWS)
    found = aoi_dit.optimal_age_lengths(d, crvs="Y")
    value = aoi_dit.maxmin_value(d, found.z, found.witness, crvs="Y")
    assert found.gap == approx(found.age + 0.5 - value)
    assert found.gap > 1e-4


def test_hard_tables_are_certified(rng):
    for _ in range(60):
        assert aoi_dit.optimal_age_code(joint(hard_table(rng, 32)), crvs="Y").certified


def test_rounding_does_not_pile_up_over_many_rows():
    # Each row takes one word of 2 digits and six of 3. A high load magnifies any drift.
    mean, square = 20 / 7, 58 / 7
    rate = 0.9999 / mean
    code = aoi_dit.optimal_delay_code(joint(np.ones((3001, 7))), rate, crvs="Y")
    assert code.certified
    assert code.delay == approx(mean + rate * square / (2 - 2 * rate * mean), rel=1e-10)
    assert code._verdict.bound <= code.delay


@pytest.mark.parametrize("difference", [1e-5, 1e-8, 1e-11])
def test_rows_on_either_side_of_a_tie_keep_their_own_codebooks(difference):
    # Huffman's code is flat just if the likeliest value is rarer than the two rarest.
    table = [[4 + difference, 3, 2, 2], [4 - difference, 3, 2, 2]]
    table = np.array(table) / np.sum(table)
    code = aoi_dit.optimal_age_code(joint(table), crvs="Y", loss=1 - 1e-15)
    mean, _ = all_moments(table, 2, 0, None)
    found = [code[y].lengths.tolist() for y in code]
    assert found == [[1, 2, 3, 3], [2, 2, 2, 2]]
    assert (table * found).sum() == approx(mean.min(), rel=1e-14)


def test_one_row_is_the_plain_problem(rng):
    for size in (5, 300, 3000):  # The last is too wide for a batch.
        p = rng.dirichlet(np.full(size, 0.3))
        code = aoi_dit.optimal_age_code(joint([p]), crvs="Y")
        assert code.age == approx(aoi_dit.optimal_age_code(p).age, rel=1e-12)
        assert code.relaxed.age == approx(aoi_dit.optimal_age_lengths(p).age, rel=1e-11)


def test_a_settled_value_is_padded_if_other_words_are_very_long():
    table = np.zeros((2, 2**14))
    table[0, 0] = 0.97
    table[1] = 0.03 / 2**14
    code = aoi_dit.optimal_age_code(joint(table), crvs="Y")
    ages = [reference.age(np.array([0.97, 0.03]), [pad, 14]) for pad in range(1, 15)]
    assert code.age == approx(min(ages))
    assert code.relaxed.lengths[0] > 1


@pytest.mark.parametrize("margin", [4.0, 1.0, -1.0])
def test_a_batch_finds_each_rows_least_penalty_from_any_guess(rng, monkeypatch, margin):
    monkeypatch.setattr("aoi_dit._search.side_information.batch._MARGIN", margin)
    monkeypatch.setattr(BatchMerge, "_likely_depth", lambda *_: 3)
    for _ in range(60):
        radix, slope = int(rng.choice([2, 3, 4])), rng.uniform(-7, 6)
        rows = [np.sort(reference.random_source(rng, rng.integers(1, 6))) for _ in range(5)]
        codes = BatchMerge(radix, 2**62).solve(rows, Quadratic(slope))
        for p, runs in zip(rows, codes, strict=True):
            found = np.array(
                [run.length for run in runs for _ in range(run.start, run.stop)]
            )
            every = reference.all_lengths(len(p), radix, 5)
            assert reference.kraft_sum(found, radix) <= 1
            assert found * (found + slope) @ p == approx(
                (every * (every + slope) @ p).min()
            )


def test_a_batch_matches_plain_package_merge_on_deep_rows(rng):
    for slope in (0.5, 9):
        rows = [
            np.sort(rng.dirichlet(np.full(size, 0.1))) + 1e-25 for size in range(20, 50)
        ]
        codes = BatchMerge(2, 2**62).solve(rows, Quadratic(slope))
        steps = 2 * np.arange(1, 50) - 1 + slope
        for p, runs in zip(rows, codes, strict=True):
            level = sum(p[a:b].sum() * length * (length + slope) for a, b, length in runs)
            assert level == approx(reference.plain_package_merge(p, steps), rel=1e-13)


def test_the_nearest_subsets_have_no_sum_between_them(rng):
    for _ in range(300):
        masses = rng.choice([1.0, 1, 2, 3, 7, rng.random()], rng.integers(1, 9))
        target = rng.choice([0, 1, rng.random(), rng.random()]) * masses.sum()
        below, above, is_exact = nearest_subsets(masses, target)
        sums = np.array(list(itertools.product([0, 1], repeat=len(masses)))) @ masses
        assert is_exact
        assert masses @ below < masses @ above
        assert masses @ below - 1e-12 <= target <= masses @ above + 1e-12
        assert not ((masses @ below + 1e-12 < sums) & (sums < masses @ above - 1e-12)).any()
    assert not nearest_subsets(rng.random(40), 9.0).is_exact


def conic_age(table, overhead):
    p = (table / table.sum()).ravel()
    lengths = cvxpy.Variable(table.shape)
    durations = cvxpy.reshape(lengths, -1, order="C") + overhead
    ratio = cvxpy.quad_over_lin(cvxpy.multiply(np.sqrt(p), durations), 2 * p @ durations)
    shares = cvxpy.multiply(table > 0, cvxpy.exp(-np.log(2) * lengths))
    kraft = cvxpy.sum(shares, axis=1) <= 1
    problem = cvxpy.Problem(
        cvxpy.Minimize(p @ durations + ratio), [kraft, lengths <= 60, lengths >= 0]
    )
    return problem.solve("CLARABEL") - 0.5


def test_real_lengths_match_cvxpy(rng):
    for _ in range(40):
        table = rng.integers(0, 9, rng.integers(2, 5, 2)) ** rng.integers(1, 4)
        table[0] += 1
        if rng.random() < 0.4:  # A likely y that settles the value.
            table[-1] = 0
            table[-1, 0] = 30 * table.sum()
        overhead = int(rng.choice([0, 0, 3]))
        best = aoi_dit.optimal_age_lengths(joint(table), crvs="Y", overhead=overhead)
        assert best.age == approx(conic_age(table, overhead), abs=2e-6)
        assert 0 <= best.gap < 1e-11


def test_real_lengths_close_their_gap_on_tables_of_counts(rng):
    tables = [
        [[26, 0], [17, 5]],
        *(rng.integers(0, 30, (2, 3)) + np.eye(2, 3) for _ in range(60)),
    ]
    for table in tables:
        assert 0 <= aoi_dit.optimal_age_lengths(joint(table), crvs="Y").gap < 1e-12


def test_real_lengths_close_their_gap_on_wild_tables(rng):
    for _ in range(80):
        table = 10.0 ** -(rng.random(rng.integers(1, 6, 2)) ** 2 * rng.choice([3, 30, 200]))
        table[1:] *= rng.random(table[1:].shape) > 0.3
        d = joint(table)
        options = {
            "overhead": int(rng.choice([0, 0, 10**6])),
            "radix": int(rng.choice([2, 36])),
        }
        rate = rng.choice([1e-90, 0.1, 0.9]) / (3 + options["overhead"])
        for best, value in (
            (age := aoi_dit.optimal_age_lengths(d, crvs="Y", **options), age.age + 0.5),
            (
                delay := aoi_dit.optimal_delay_lengths(d, rate, crvs="Y", **options),
                delay.delay,
            ),
        ):
            rows = [y for _, y in best.outcomes]
            assert np.bincount(rows, float(best.radix) ** -best.lengths).max() <= 1 + 1e-12
            assert 0 <= best.gap <= 1e-10 * value + 1e-15


EXAMPLES = ["Xor", "And", "Or", "Rdn", "Unq", "RdnXor", "ImperfectRdn", "Subtle"]


@pytest.mark.parametrize("name", [*EXAMPLES, "dyadic", "triadic"])
def test_dits_own_examples(name):
    d = getattr(dit.example_dists, name)
    d = d() if callable(d) else d
    for given in ([0], [2], [0, 1]):
        code = aoi_dit.optimal_age_code(d, crvs=given)
        assert code.certified
        assert code.relaxed.age <= code.age + 1e-12
