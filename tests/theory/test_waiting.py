"""The pages on waiting, by the label of each statement."""

import itertools
import math

import numpy as np
from pytest import approx
from scipy.optimize import brentq

import aoi_dit
from aoi_dit._model.link import Link
from aoi_dit._objectives.waiting import best_interval, waiting_age, waiting_peak_age
from aoi_dit._search.problem import age_problem
from aoi_dit._search.waiting import search
from aoi_dit._search.waiting.pauses import Pauses, bridge_bound
from aoi_dit._search.waiting.schemes import Probe, Scheme, Schemes
from aoi_dit._solvers.best_first import Budget, Incumbent
from aoi_dit.check_proof import waiting_cost
from tests import reference
from tests.gaps import gaps_allowed
from tests.search.waiting import reference as waiting

BY_HAND = np.array([0.8, 0.2]), np.array([1, 9])


def random_durations(rng, size=3):
    p = np.sort(rng.dirichlet(np.full(size, 0.5)) + 1e-6)[::-1]
    return reference.normalised(p), np.sort(1 + rng.integers(0, 6, size) ** 2)


def random_lengths(rng, size):
    return -np.log2(reference.normalised(rng.dirichlet(np.full(size, 0.4)) + 1e-9))


def witness_of(p, durations):
    excess = np.maximum(durations - waiting.threshold(p, durations), 0)
    return reference.normalised(p * excess**2)


def test_the_run_by_hand():
    for interval, period, total in ((1, 13, 57), (2, 17, 73)):
        words = [9 if slot % period == 4 * interval else 1 for slot in range(3 * period)]
        ages, _ = waiting.slot_by_slot(words, waiting.interval_rule(interval))
        assert ages[period : 2 * period].sum() == total


def test_thm_waiting_age(rng):
    for p, durations, interval in (
        (*BY_HAND, 1),
        (*BY_HAND, 3),
        (np.array([0.5, 0.3, 0.2]), np.array([3, 4, 12]), 6),
        (np.array([0.5, 0.5]), np.array([1, 2]), 5),
    ):
        words = rng.choice(durations, 200_000, p=p).tolist()
        ages, peaks = waiting.slot_by_slot(words, waiting.interval_rule(interval))
        for values, formula in ((ages, waiting_age), (peaks, waiting_peak_age)):
            mean, error = waiting.mean_and_error(values)
            assert abs(formula(p, durations, interval) - mean) < 4 * error < 0.15


def test_thm_waiting_threshold(rng):
    for _ in range(150):
        p, durations = random_durations(rng)
        mean = p @ durations
        interval = best_interval(p, durations)
        age = waiting.age(p, durations, interval)
        # Every rule that looks at the last duration, with waits of up to 12 slots.
        gaps = durations + np.array(list(itertools.product(range(13), repeat=3)))
        assert age <= (mean + gaps**2 @ p / (2 * gaps @ p) - 0.5).min() + 1e-12
        assert age == approx(waiting.best_ages(p, durations))
        backlog = age - mean + 0.5
        if interval > 1:
            assert abs(interval - backlog) <= 0.5
        else:
            assert backlog <= durations.min() + 0.5 + 1e-12

        tau = waiting.threshold(p, durations)
        assert waiting.age(p, durations, tau) == approx(mean + tau - 0.5)
        others = [waiting.age(p, durations, other) for other in np.linspace(0, 30, 61)]
        assert min(others) >= mean + tau - 0.5 - 1e-12
        loss = waiting.age(p, durations, round(tau)) - (mean + tau - 0.5)
        assert loss <= 1 / (8 * np.maximum(durations, round(tau)) @ p) + 1e-12


def test_rules_with_memory_do_no_better(rng):
    p, durations = BY_HAND
    words = rng.choice(durations, 200_000, p=p).tolist()
    for rule in (
        lambda sent: 2 * (sent[-2:] == [1, 1]),
        lambda sent: 4 * (sent[-1] == 1 and len(sent) % 2),
        lambda sent: min(3, sent[-3:].count(1)),
    ):
        mean, error = waiting.mean_and_error(waiting.slot_by_slot(words, rule)[0])
        assert mean > waiting.age(p, durations, 3) - 3 * error


def test_waits_without_a_bound_do_no_better(rng):
    p, durations = BY_HAND
    words = rng.choice(durations, 200_000, p=p).tolist()
    _, error = waiting.mean_and_error(
        waiting.slot_by_slot(words, waiting.interval_rule(3))[0]
    )

    def after_a_lucky_run(sent):
        run = sum(1 for _ in itertools.takewhile(lambda word: word == 1, reversed(sent)))
        return waiting.interval_rule(3)(sent) + max(0, run - 15) ** 2

    def with_no_mean(sent):
        return waiting.interval_rule(3)(sent) + int(1e-3 / rng.random())

    for rule in (after_a_lucky_run, with_no_mean):
        ages, _ = waiting.slot_by_slot(words, rule)
        running = ages.cumsum() / np.arange(1, len(ages) + 1)
        assert running[100_000:].min() > waiting.age(p, durations, 3) - 4 * error


def test_the_charges_of_the_turns_add_up_to_the_ages(rng):
    p, durations = BY_HAND
    mean = p @ durations
    backlog = waiting.age(p, durations, 3) - mean + 0.5
    sent = rng.choice(durations, 50, p=p)
    turns = sent + rng.geometric(0.2, 50) - 1
    waits = iter(turns - sent)
    ages, _ = waiting.slot_by_slot(np.repeat(sent, turns.tolist()), lambda _: next(waits))
    following = np.append(sent[1:], 0)
    charges = (
        (mean + backlog - 0.5) * turns
        + ((turns - backlog) ** 2 - backlog**2) / 2
        + turns * (following - mean)
    )
    # The first word is sent at an age of 1, as if after a turn of one slot.
    assert charges.sum() + sent[0] == approx(ages.sum())


def test_lem_waiting_shape(rng):
    for _ in range(100):
        p, durations = random_durations(rng, 4)
        shorter = durations + 1 - np.eye(4, dtype=int)
        assert (waiting.best_ages(p, shorter) < waiting.best_ages(p, durations + 1)).all()
    for radix, cap in ((2, 7), (2, 3), (3, 7)) * 8:
        p = waiting.heavy_head(rng, 5)
        codes = reference.all_lengths(5, radix, cap)
        best = codes[waiting.best_ages(p, codes).argmin()]
        assert (np.diff(best) >= 0).all()
        assert radix > 2 or reference.kraft_sum(best) == 1
    # With no waiting, this source's best code has an inversion.
    source = aoi_dit.GroupedSource([0.693, 0.297, 0.01], [1, 1, 2**52])
    assert aoi_dit.optimal_waiting_code(source).runs[:2] == ((0, 1, 1), (1, 2, 1))


def test_thm_waiting_separation():
    for b in (*range(4, 34), 100, 256):
        design = aoi_dit.optimal_waiting_code(aoi_dit.GroupedSource([b - 1, 1], [1, 2**b]))
        assert design.certified
        assert design.runs == ((0, 1, 1), (1, b + 1, 2**b))
        assert 0 <= design.age - math.sqrt(b) - 0.5 <= 3 / math.sqrt(b)


def test_lem_waiting_linearisation(rng):
    for overhead in (0, 0, 2) * 10:
        p = waiting.heavy_head(rng, 5)
        durations = random_lengths(rng, 5) + overhead
        cost = waiting.real_cost(p, durations)
        for other in rng.dirichlet(np.full(5, 0.3), 20):
            assert waiting.weights(p, other) @ durations <= cost + 1e-12
        witness = witness_of(p, durations)
        g = waiting.weights(p, witness)
        assert g @ durations == approx(cost)
        nudged = [waiting.real_cost(p, durations + step) for step in 1e-6 * np.eye(5)]
        assert (np.array(nudged) - cost) / 1e-6 == approx(g, abs=1e-4)
        tau = waiting.threshold(p, durations)
        assert 2 - g.sum() == approx(tau / (np.maximum(durations, tau) @ p))


def test_thm_waiting_relaxed(rng):
    for radix, overhead in ((2, 0), (3, 0), (2, 1)) * 8:
        p = waiting.heavy_head(rng, 12)
        best = aoi_dit.optimal_waiting_code(p, radix=radix, overhead=overhead).relaxed
        durations = best.lengths + overhead
        witness = np.array([best.witness[x] for x in range(12)])
        assert best.min_interval == approx(waiting.threshold(p, durations))
        assert best.age + 0.5 == approx(waiting.real_cost(p, durations), rel=1e-12)
        assert best.age + 0.5 == approx(
            waiting.dual_value(p, witness, radix, overhead), rel=1e-12
        )
        gaps = np.maximum(durations, best.min_interval)
        tilted = p * (1 + (gaps - best.min_interval) / (p @ gaps)) / (2 - best.z)
        assert tilted == approx(radix**-best.lengths)
        assert tilted == approx(best.tilted.pmf)

    lengths = random_lengths(rng, 12)
    witness = witness_of(p, lengths)
    g = waiting.weights(p, witness)
    gap = g @ np.log2(g / g.sum() / 2**-lengths)
    assert waiting.real_cost(p, lengths) - waiting.dual_value(p, witness) == approx(gap)


def test_thm_waiting_shannon(rng):
    losses = []
    for _ in range(60):
        masses = waiting.heavy_head(rng, 4)
        bits = np.sort(rng.integers(0, 12, 4) ** 2) * [0, 1, 1, 1]
        source = aoi_dit.GroupedSource(masses, [2**power for power in bits.tolist()])
        best = aoi_dit.optimal_waiting_code(source).relaxed.age
        shannon = bits - np.log2(masses)
        losses.append(waiting.real_cost(masses, shannon) - 0.5 - best)
        rounded = waiting.best_ages(masses, np.ceil(shannon).astype(int))
        assert rounded - best <= math.log2(math.e) + 2 + 1 / 8 < 3.6
    assert 0 <= min(losses) <= max(losses) <= math.log2(math.e)


def test_lem_waiting_equations():
    p = np.array([0.8, 0.1, 0.06, 0.04])

    def excess(tau, z):
        sides = np.maximum(np.log2((2 - z) / p) - tau, 0)
        return np.array(
            [brentq(lambda e, s=s: e + np.log2(1 + z * e / tau) - s, 0, 9) for s in sides]
        )

    def threshold(z):
        def residual(tau):
            return np.sqrt(p @ excess(tau, z) ** 2) - tau

        signs = np.sign([residual(tau) for tau in np.geomspace(1e-3, 9, 20)])
        assert np.count_nonzero(np.diff(signs)) == 1
        return brentq(residual, 1e-3, 9)

    def mismatch(z):
        tau = threshold(z)
        return z - tau / (tau + p @ excess(tau, z))

    signs = np.sign([mismatch(z) for z in np.linspace(0.05, 0.99, 12)])
    assert np.count_nonzero(np.diff(signs)) == 1
    z = brentq(mismatch, 0.05, 0.99)
    best = aoi_dit.optimal_waiting_code(p).relaxed
    assert (best.z, best.min_interval) == approx((z, threshold(z)))


def probed(rng):
    """Return a random probe, and the mean, square and pause of every scheme."""
    p = waiting.heavy_head(rng, 5)
    radix = int(rng.choice([2, 3]))
    overhead = int(rng.choice([0, 2]))
    plane = age_problem(p, None, Link(radix=radix, overhead=overhead)).plane()[1]
    probe = Schemes(plane).probe(rng.uniform(-3, 8), rng.uniform(0.1, 12), plane.everything)
    durations = reference.all_lengths(5, radix) + overhead
    gaps = np.concatenate([np.maximum(durations, k) for k in range(1, 10)])
    return probe, gaps @ p, gaps**2 @ p, gaps @ p - np.tile(durations @ p, 9)


def test_lem_waiting_probe(rng):
    for _ in range(80):
        (slope, reward, found), mean, square, pause = probed(rng)
        level = found.square + slope * found.mean - reward * found.pause
        assert level == approx((square + slope * mean - reward * pause).min())


def test_lem_waiting_bound(rng):
    for _ in range(60):
        probe, mean, square, pause = probed(rng)
        cost = mean + square / (2 * mean) - pause
        for pauses in (Pauses(0, 0), Pauses(0, 6), Pauses(*np.sort(rng.uniform(0, 4, 2)))):
            inside = (pauses.low <= pause) & (pause <= pauses.high)
            assert (cost[inside] >= pauses.bound(probe) - 1e-12).all()
        assert (pause <= 2 * cost - 3 * (mean - pause).min() + 1e-12).all()


def test_lem_waiting_bridge(rng):
    parts = np.linspace(0, 1, 201)
    sagging = 0
    for _ in range(400):
        pauses = Pauses(*np.sort(rng.uniform(0, 3, 2)))
        slopes = rng.uniform(0, 4, 2)
        rewards = rng.uniform(1, 9, 2)
        # Levels at which both ends have a bound near 6, so the middle may be weakest.
        ends = rng.normal(6, 0.05, 2) + slopes / 2 + pauses
        levels = ends**2 / 2 - rewards * pauses
        left, right = (
            Probe(slope, reward, Scheme([], 1, mean=0, square=level, pause=0))
            for slope, reward, level in zip(slopes, rewards, levels, strict=True)
        )
        slope, reward, level, pause = (
            np.interp(parts, [0, 1], pair) for pair in (slopes, rewards, levels, pauses)
        )
        exact = (np.sqrt(2 * (level + reward * pause)) - slope / 2 - pause).min()
        at_ends = min(left.bound(pauses.low), right.bound(pauses.high))
        assert bridge_bound(pauses, left, right) <= exact + 1e-12
        sagging += exact < at_ends - 1e-3
    assert sagging > 50

    # The example on the page: neither probe alone reaches 7/2, but the two do.
    never = Scheme([], 1, mean=2, square=6, pause=0)
    left = Probe(1, 4, never)
    right = Probe(2, 5, never)
    assert max(map(Pauses(0, 0.5).bound, (left, right))) < 3.48
    assert bridge_bound(Pauses(0, 0.5), left, right) == approx(3.5, rel=1e-14)


def test_the_search_by_hand():
    source = aoi_dit.example_dists.head_and_tail(0.8, 256)
    plane = age_problem(source, None, Link()).plane()[1]
    assert 2 * 377 / 70 - 3 * plane.shannon_moments()[0] == approx(3.806, abs=5e-4)
    for slope, reward, interval, pauses, bounds in (
        (99 / 35, 8.4, 3, (0, 3.806), (5.195, 5.154)),
        (99 / 35, 9.6, 3, (1.6, 3.806), (5.386, 5.406)),
        (99 / 35, 8.0, 3, (0.8, 1.6), (5.386, 5.386)),
        (2, 6.8, 2, (0, 0.8), (5.444, 5.439)),
    ):
        probe = Schemes(plane).probe(slope, reward, plane.everything)
        assert [run.length for run in probe.lowest.runs] == [9, 1]
        assert probe.lowest.min_interval == interval
        assert [probe.bound(pause) for pause in pauses] == approx(bounds, abs=5e-4)


def test_thm_waiting_certificate(rng):
    sources = [waiting.heavy_head(rng, 14) for _ in range(15)]
    sources += map(reference.normalised, waiting.NEED_A_SPLIT)
    beaten = 0
    for p in sources:
        best = waiting.best_ages(p, reference.complete_sorted_lengths(len(p))).min()
        for budget in (*range(8), 100):
            with gaps_allowed():
                code = aoi_dit.optimal_waiting_code(p, budget=budget)
            assert code.lower_bound - 1e-12 <= best <= code.age + 1e-12
            beaten += code.age > best + 1e-9
        assert code.certified
    assert beaten > 5  # Only a result that is not the best puts its bound to the test.


def test_the_bound_holds_even_if_the_best_scheme_is_never_accepted(rng, monkeypatch):
    """A search tends to meet the optimum early, which would hide a node that it lost."""
    sources = [waiting.heavy_head(rng, 14) for _ in range(30)]
    sources += map(reference.normalised, waiting.NEED_A_SPLIT)
    for p in sources:
        cost = waiting.best_ages(p, reference.complete_sorted_lengths(len(p))).min() + 0.5

        def offer(self, scheme, offered, least=cost + 1e-9):
            if least < offered < self.cost:
                self.found = scheme
                self.cost = offered

        monkeypatch.setattr(Incumbent, "offer", offer)
        plane = age_problem(p, None, Link()).plane()[1]
        guess = search.WaitingGuess(*rng.uniform(0, 6, 2))
        assert search.least_waiting_age(plane, Budget(60), guess)[1] <= cost + 1e-12


def test_lem_waiting_range(rng):
    covered = 0
    for _ in range(3000):
        p, durations = random_durations(rng)
        mean = p @ durations
        padded = np.maximum(durations, np.arange(1, 30)[:, None])
        least = (mean + padded**2 @ p / (2 * padded @ p)).min()
        cost, slope = least * rng.uniform(0.8, 1.2), rng.uniform(0, 4 * mean)
        ends = cost - mean + rng.random(2) * [-1, 1]
        levels = [p @ list(map(waiting_cost(c, slope), durations)) for c in ends]
        if (levels >= slope * (cost - ends)).all():
            covered += 1
            assert least >= cost
    assert covered
