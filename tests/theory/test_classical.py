"""The classical questions of source coding, and their answers for the age, by label."""

import itertools

import numpy as np
from pytest import approx

import aoi_dit
from tests import reference


def leftovers(starts, strings):
    """Return what is left of each string that begins with one of the starts."""
    return {
        string.removeprefix(start)
        for start in starts
        for string in strings
        if string.startswith(start)
    }


def is_uniquely_decodable(words):
    """Sardinas and Patterson's test: no dangling suffix is itself a word."""
    dangling = leftovers(words, words) - {""}
    while True:
        more = leftovers(words, dangling) | leftovers(dangling, words)
        if more <= dangling:
            return "" not in dangling
        dangling |= more


def test_thm_mcmillan():
    assert is_uniquely_decodable(["0", "01", "11"])
    assert not is_uniquely_decodable(["0", "01", "10"])
    words = ["".join(w) for j in (1, 2, 3) for w in itertools.product("01", repeat=j)]
    decodable = {
        tuple(map(len, code))
        for code in itertools.combinations(words, 4)
        if is_uniquely_decodable(code)
    }
    for lengths in itertools.combinations_with_replacement((1, 2, 3), 4):
        assert (lengths in decodable) == (reference.kraft_sum(lengths) <= 1)


def huffman_codes(groups, lengths):
    """Yield the lengths from every way to break the ties. A group is (count, symbols)."""
    if len(groups) == 1:
        yield tuple(lengths.tolist())
        return
    least = sum(sorted(count for count, _ in groups)[:2])
    for first, second in itertools.combinations(groups, 2):
        if first[0] + second[0] == least:
            symbols = first[1] + second[1]
            rest = [group for group in groups if group not in (first, second)]
            longer = lengths + np.isin(range(len(lengths)), symbols)
            yield from huffman_codes([*rest, (least, symbols)], longer)


def all_huffman_codes(counts):
    groups = [(count, [symbol]) for symbol, count in enumerate(counts)]
    return set(huffman_codes(groups, np.zeros(len(counts), dtype=int)))


def test_thm_huffman(rng):
    assert {(2, 2, 2, 3, 3), (1, 2, 3, 4, 4)} < all_huffman_codes([4, 2, 2, 1, 1])
    for size in (2, 3, 4, 5) * 10:
        counts = rng.integers(1, 4, size) ** 2
        least = (reference.all_lengths(size) @ counts).min()
        assert {counts @ code for code in all_huffman_codes(counts)} == {least}
        assert counts @ aoi_dit.optimal_norm_code(counts, 1).lengths == least


def ages_of(starts, durations):
    """Return the age in each slot after the first word, for words sent at these slots."""
    arrivals = starts + durations
    slots = np.arange(starts[1], starts[-1])
    return slots - starts[arrivals.searchsorted(slots, side="right") - 1]


def test_thm_blocks(rng):
    for interval in (1, 2, 3) * 4:
        p = reference.random_source(rng, 3)
        pairs = np.outer(p, p).ravel()
        lengths = aoi_dit.optimal_age_code(pairs).lengths.reshape(3, 3)
        shortest = lengths.min(axis=0)
        assert reference.kraft_sum(shortest) <= 1

        # With an interval of 1 the blocks overlap, so run the sender slot by slot.
        samples = rng.choice(3, 20_000, p=p)
        words = lengths[np.roll(samples, 1), samples]
        starts = [1]
        while starts[-1] < len(samples) - 10:
            starts.append(starts[-1] + max(words[starts[-1]], interval))
        starts = np.array(starts)
        with_blocks = ages_of(starts, words[starts])
        without = ages_of(starts, shortest[samples[starts]])
        assert (without <= with_blocks).all()
        assert aoi_dit.optimal_waiting_code(p).age <= without.mean() + 0.02

        disjoint = aoi_dit.average_age(pairs, lengths.ravel(), min_interval=2)
        assert disjoint >= -2 * p @ np.log2(p) + 0.5


def test_a_sender_that_looks_beats_the_bound_on_blocks_but_not_single_samples(rng):
    # One symbol has the chance 0.8, and 2⁵⁰ share the rest. A block of four is sent only
    # if its first three are common. It then takes 1 digit, or 52 if its last is rare.
    is_common = rng.random(200_000) < 0.8
    starts = []
    now = 3
    while now < len(is_common):
        if is_common[now - 3 : now].all():
            starts.append(now)
            now += 4 if is_common[now] else 52
        else:
            now += 1
    starts = np.array(starts)
    age = ages_of(starts, np.where(is_common[starts], 1, 52)).mean()
    entropy = -0.8 * np.log2(0.8) - 0.2 * np.log2(0.2 / 2**50)
    single = aoi_dit.optimal_waiting_code(aoi_dit.GroupedSource([4, 1], [1, 2**50]))
    assert single.age < age < 4 * entropy + 1.5 - 10


def test_thm_wrong_law(rng):
    for size in (2, 3, 8) * 10:
        p = reference.random_source(rng, size)
        best = aoi_dit.optimal_age_lengths(p).lengths
        best_mean = p @ best
        total_weight = 2 - p @ best**2 / (2 * best_mean**2)
        lengths = aoi_dit.optimal_age_lengths(rng.dirichlet(np.ones(size))).lengths
        mean = p @ lengths
        divergence = 2**-best @ (lengths - best)
        spread = p @ (lengths / mean - best / best_mean) ** 2
        loss = reference.age(p, lengths) - reference.age(p, best)
        assert loss == approx(total_weight * divergence + mean / 2 * spread, rel=1e-7)


def test_a_vanishing_divergence_can_cost_any_age():
    divergences = []
    for b in (2**10, 2**20, 2**30):
        believed = np.array([1 - b**-3, b**-3])
        true = np.array([1 - b**-1.5, b**-1.5])
        divergences.append(true @ np.log2(true / believed))
        assert reference.age(true, [1.0, b + 1]) == approx(b**0.5 / 2, rel=0.04)
        assert reference.age(true, [round(b**0.25), b + 1.0]) < 2 * b**0.25 + 1
    assert divergences[0] == approx(0.0004, abs=5e-5)
    assert divergences[-1] < 1e-11


def test_lem_wrong_law_ratio(rng):
    codes = reference.all_lengths(5)
    for error in (0.02, 0.3, 2) * 20:
        p = reference.random_source(rng, 5)
        estimate = reference.normalised(p * np.exp(rng.normal(0, error, 5)))
        factor = (p / estimate).max() / (p / estimate).min()
        true = reference.age(p, codes) + 0.5
        believed = reference.age(estimate, codes) + 0.5
        assert np.abs(np.log(true / believed)).max() <= np.log(factor)
        assert true[believed.argmin()] <= factor**2 * true.min()
        assert (true <= 1.5 * codes.max(axis=1) + 1e-12).all()
