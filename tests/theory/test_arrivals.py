"""The pages on random arrivals and on the best of all policies, by label."""

import itertools

import numpy as np
from pytest import approx
from scipy.special import softmax

import aoi_dit
from aoi_dit._model.link import Link
from aoi_dit._objectives.arrivals import ArrivalAgeCost
from aoi_dit._objectives.selection import AgeSelection
from aoi_dit._search.skipping.bounds import best_rewarded
from tests import reference
from tests.reference import all_lengths, random_source
from tests.senders import arrival_age, least_age_of_any_policy, simulated_arrival_age


def staircase(p, share):
    """Return θ, for symbols that are listed in the order of sending."""
    return np.clip((share - (p.cumsum() - p)) / p, 0, 1)


def all_moments(p, theta, rate=None):
    """Return m, s and q for one sample, over all codes."""
    masses = (p * theta)[theta > 0]
    share = masses.sum()
    if rate is None:
        masses = np.append(masses, 1 - share)
    codes = all_lengths(len(masses))
    return codes @ masses + (1 / rate if rate else 0), codes**2 @ masses, share


def least_cost(p, theta, rate=None):
    means, squares, share = all_moments(p, theta, rate)
    return (means / share + squares / (2 * means)).min()


def check_staircase(rng, rate):
    for _ in range(150):
        p = np.sort(random_source(rng, 4))[::-1]
        theta = np.append(rng.choice([0, 1, rng.random()], 3), rng.uniform(0.01, 1))
        rng.shuffle(theta)
        best = least_cost(p, staircase(p, p @ theta - 1e-15), rate)
        assert best <= least_cost(p, theta, rate) * (1 + 1e-5)


def check_dip(p, low, high, rate):
    """Return how far the cost dips under both ends."""
    ends = [all_moments(p, staircase(p, share), rate) for share in (low, high)]
    interval = min(means.min() / share for means, _, share in ends)
    costs = [least_cost(p, staircase(p, q), rate) for q in np.linspace(low, high, 9)]
    ceiling = min(costs[0], costs[-1])
    curvature = (2 * ceiling - interval) ** 2 / interval
    selection = AgeSelection(Link(arrival_rate=rate or None))
    used = selection.curvatures(ceiling - selection.shift, np.array([interval]))
    assert used == approx(curvature)
    allowed = max(
        costs[0] - curvature * (high / low - 1) ** 2,
        costs[-1] - curvature * (1 - low / high) ** 2,
    )
    assert min(costs) >= min(ceiling, allowed) - 1e-12
    return ceiling - min(costs)


def check_chord(rng, rate):
    for _ in range(150):
        p = np.sort(rng.dirichlet(np.ones(4)))[::-1]
        theta = rng.uniform(0.3, 1, 4)
        means, squares, share = all_moments(p, theta, rate)
        step = p.cumsum().searchsorted(share)
        shares = rng.uniform([p[:step].sum(), share], [share, p[: step + 1].sum()])
        ends = [all_moments(p, staircase(p, end), rate) for end in shares]
        slope = rng.uniform(-4, 6)
        level = min((s + slope * m).min() / q for m, s, q in ends)
        assert (squares + slope * means).min() / share >= level - 1e-12
        assert means.min() / share >= min(m.min() / q for m, _, q in ends) - 1e-12
        if level > 0:
            assert least_cost(p, theta, rate) >= np.sqrt(2 * level) - slope / 2 - 1e-12


def test_thm_fractional(rng):
    check_staircase(rng, None)


def test_lem_fractional_dip(rng):
    p = reference.normalised([56, 19, 7, 6, 6, 6])
    assert check_dip(p, 0.83, 0.879, None) > 1e-4
    for _ in range(30):
        p = np.sort(rng.dirichlet(np.ones(4)))[::-1]
        check_dip(p, *np.sort(rng.uniform(p[:2].sum(), p[:3].sum(), 2)), None)


def test_lem_fractional_chord(rng):
    check_chord(rng, None)


def test_thm_arrivals_age(rng):
    p = np.array([0.5, 0.3, 0.15, 0.05])
    for rate, theta in ((0.4, [1, 1, 1, 1]), (2, [0.5, 1, 0.3, 0])):
        code = aoi_dit.optimal_age_code(p, transmit=theta, arrival_rate=rate, overhead=1)
        simulated = simulated_arrival_age(rng, p, code.lengths + 1, rate, theta, 200_000)
        assert simulated == approx(code.age, rel=0.01)


def test_thm_arrivals_relaxed(rng):
    for overhead in (0, 2) * 10:
        p = rng.dirichlet(np.ones(5))
        rate = 10 ** rng.uniform(-1, 1)
        options = {"arrival_rate": rate, "overhead": overhead}
        best = aoi_dit.optimal_age_lengths(p, **options)
        assert best.age == approx(arrival_age(p, best.lengths, rate, 1, overhead))
        assert 0 <= best.gap < 1e-12

        def value(z, witness, p=p, rate=rate, overhead=overhead):
            g = (1 - z * z / 2) * p + z * np.sqrt(witness * p)
            return g @ (np.log2(g.sum() / g) + overhead) + (1 - z * z / 2) / rate

        assert value(best.z, best.witness.pmf) == approx(best.age, rel=1e-12)
        assert value(rng.uniform(0, 1.4), rng.dirichlet(np.ones(5))) < best.age
        others = -np.log2(softmax(rng.normal(size=(2, 100, 5)), axis=-1))
        ages = arrival_age(p, others, rate, 1, overhead)
        assert ages.min() > best.age
        assert (arrival_age(p, others.mean(0), rate, 1, overhead) <= ages.mean(0)).all()
        assert aoi_dit.optimal_age_code(p, method="shannon", **options).age < best.age + 1.5


def test_thm_arrivals_search(rng):
    codes = all_lengths(5)
    for _ in range(40):
        p = random_source(rng, 5)
        rate = 10 ** rng.uniform(-1, 1)
        cost = ArrivalAgeCost(rate)
        least = arrival_age(p, codes, rate).min()
        slope = rng.uniform(-1, 4 + 2 / rate)
        level = ((codes**2 + slope * codes) @ p).min()
        bound = np.sqrt(2 * (level + slope / rate)) - slope / 2
        assert cost.bound(slope, level) - cost.shift == approx(bound)
        assert bound <= least + 1e-12
        limit = cost.inversion_limit(least + cost.shift, 1)
        assert limit == approx(2 * least - 4 * (1 + 1 / rate))

    # At a high rate, the plain search's examples keep their hidden code and inversion.
    p = reference.normalised([51, 23, 9, 5, 5, 4, 3])
    code = aoi_dit.optimal_age_code(p, arrival_rate=1000)
    assert (code.lengths.tolist(), code.certified) == ([1, 3, 3, 4, 4, 4, 4], True)
    source = aoi_dit.GroupedSource([0.693, 0.297, 0.01], [1, 1, 2**52])
    design = aoi_dit.optimal_age_code(source, arrival_rate=1e4)
    assert (design.runs[:2], design.certified) == (((0, 3, 1), (1, 2, 1)), True)


def test_cor_arrivals_policies(rng):
    check_staircase(rng, 2)
    check_chord(rng, 2)
    assert check_dip(reference.normalised([27, 27, 21, 12, 7, 6]), 0.55, 0.749, 2) > 1e-4
    for _ in range(5):
        p = random_source(rng, 5)
        code = aoi_dit.optimal_skipping_code(p, min_sent=0, fractional=True, arrival_rate=1)
        assert code.age == approx(least_age_of_any_policy(p, 0, arrival_rate=1))


def test_lem_arrivals_reward(rng):
    for _ in range(40):
        p = random_source(rng, 5)
        slope = rng.uniform(0, 4)
        lengths = np.arange(8)
        costs = lengths * (lengths + slope) - rng.uniform(5.1, 30)
        depth = next(j for j in range(1, 7) if costs[j] <= 2 * costs[j + 1])
        least = within_depth = 0
        for size in range(1, 6):
            codes = all_lengths(size)
            for symbols in itertools.combinations(p, size):
                totals = costs[codes] @ symbols
                least = totals.min(initial=least)
                within_depth = totals[codes.max(axis=1) <= depth].min(initial=within_depth)
        assert within_depth == approx(least)


def test_the_first_bound_for_a_policy_counts_no_square_for_the_silence(rng):
    # The form for a skip word, (1/q + 1/2)·m0, would give 3 here.
    bound = AgeSelection(Link(arrival_rate=1)).bounds_from_means(np.ones(1), np.ones(1))
    assert bound == approx(2.25)
    assert least_cost(np.array([0.5, 0.5]), np.ones(2), rate=1) == approx(2.25)
    for _ in range(100):
        p = random_source(rng, 4)
        theta = np.append(rng.choice([0, 1, rng.random()], 3), 1)
        rate = 10 ** rng.uniform(-1, 1)
        share = p @ theta
        sent = (p * theta)[theta > 0] / share
        words = share * max(-sent @ np.log2(sent), 1)
        least_mean = words + 1 / rate
        bound = least_mean / share + words**2 / (2 * share * least_mean)
        assert AgeSelection(Link(arrival_rate=rate)).bounds_from_means(
            share, words
        ) == approx(bound)
        assert bound <= least_cost(p, theta, rate) * (1 + 1e-12)


def least_rewarded_total(p, costs, radix):
    """Try every sorted choice. `costs[j]` is for j digits, and the last for no word."""
    depth = len(costs) - 2
    choices = itertools.combinations_with_replacement(range(1, depth + 2), len(p))
    choices = np.array(list(choices))
    room = np.append(radix ** np.arange(depth, -1, -1), 0)
    choices = choices[room[choices].sum(axis=1) <= radix**depth]
    falling = np.sort(p)[::-1]
    return (np.sort(costs[choices]) @ falling).min()


def test_lem_arrivals_coins(rng):
    for radix, overhead, cap in itertools.product((2, 3, 4), (0, 1), (2, 6)):
        for size in (3, 6, 8, 11) * 3:
            p = random_source(rng, size)
            slope = rng.uniform(-5, 4)
            reward = rng.uniform(0, 25)
            durations = np.arange(cap + 1) + overhead
            costs = np.append(durations * (durations + slope) - reward, 0)
            least = least_rewarded_total(p, costs, radix)
            link = Link(radix=radix, overhead=overhead, max_length=cap)
            total = best_rewarded(p, slope, reward, link).total
            assert total <= least + 1e-12
            assert radix > 2 or total == approx(least)


def test_thm_arrivals_peak(rng):
    p, lengths, rate, loss = [0.5, 0.3, 0.2], {0: 1, 1: 2}, 0.4, 0.25
    count = 200_000
    peaks = []
    stamp = free_at = 0
    times = rng.exponential(1 / rate, count).cumsum()
    for time, symbol, luck in zip(
        times, rng.choice(3, count, p=p), rng.random(count), strict=True
    ):
        if time >= free_at and symbol in lengths:
            free_at = time + lengths[symbol] + 1
            if luck >= loss:
                peaks.append(free_at - stamp)
                stamp = time
    link = {"arrival_rate": rate, "loss": loss, "overhead": 1, "transmit": {0, 1}}
    assert aoi_dit.peak_age(p, lengths, **link) == approx(np.mean(peaks), rel=0.01)
