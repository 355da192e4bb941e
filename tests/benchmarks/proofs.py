"""Proofs: how often they are exact, how long they take, and whether edits can forge one."""

import json
import random
import time
import warnings
from collections import Counter

import numpy as np

import aoi_dit
from tests.benchmarks.sources import hard_source
from tests.benchmarks.timing import best_times, peak_bytes, report
from tests.proofs.cases import compare_with_truth, forgeries, small_case
from tests.search.side_information.reference import hard_table, joint


def _zipf(size):
    p = 1 / np.arange(1, size + 1)
    return p / p.sum()


def speed():
    times = {}
    for size, target in (256, 5), (6554, None), (65_536, 100):
        p = _zipf(size)
        code = aoi_dit.optimal_age_code(p)
        times[size], designer, with_words = best_times(
            lambda p=p, code=code: aoi_dit.prove(p, code),
            lambda p=p: aoi_dit.optimal_age_code(p),
            lambda p=p: aoi_dit.optimal_age_code(p).codebook,
        )
        ratios = {"lengths": times[size] / designer, "codebook": times[size] / with_words}
        report(f"Proving Zipf(1) on {size:,} symbols, over designing its", ratios, target)
    report("Growth for ten times the symbols", {"time": times[65_536] / times[6554]}, 15)
    gigabytes = peak_bytes(lambda: aoi_dit.prove(p, code)) / 1e9
    report("Memory at 65,536 symbols", {"GB": gigabytes}, 0.5)


def small():
    lost_ties = 0
    for seed in range(10_000):
        dist, code, more = small_case(seed)
        proof = aoi_dit.prove(dist, code, **more)
        compare_with_truth(proof, tight=True)
        lost_ties += not proof.optimal
    report("10,000 small sources, all equal to enumeration", {"not optimal": lost_ties})


def _survey(title, cases, most_wide=None):
    counts, largest, slowest, widest = Counter(), 0, 0, 0
    for dist, design in cases:
        with warnings.catch_warnings(action="ignore"):
            code = design(dist)
        start = time.perf_counter()
        proof = aoi_dit.prove(dist, code)
        slowest = max(slowest, time.perf_counter() - start)
        largest = max(largest, len(proof.to_json()))
        gap = float(1 - proof.lower_bound / proof.cost)
        widest = max(widest, gap)
        counts.update(all=1, optimal=proof.optimal, wide=gap > 1e-9)
    report(f"{title}, gaps over 1e-9", {"count": counts["wide"]}, most_wide)
    figures = {"share optimal": counts["optimal"] / counts["all"], "widest gap": widest}
    report("Their proofs", figures | {"largest kB": largest / 1e3, "slowest s": slowest})


def hard():
    sources = map(hard_source, range(5000))
    _survey("5,000 hard sources", ((p, aoi_dit.optimal_age_code) for p in sources), 0)


def side_information():
    rng = np.random.default_rng(22)
    joints = (joint(hard_table(rng)) for _ in range(300))
    cases = ((d, lambda d: aoi_dit.optimal_age_code(d, crvs="Y")) for d in joints)
    _survey("300 joints of up to 64 by 64", cases)


def _chain_case(seed):
    rng = np.random.default_rng([seed, 27])
    size = rng.integers(3, 9)
    rows = rng.dirichlet(np.full(size, rng.choice([0.2, 1, 5])), size) + 1e-6
    rows += rng.choice([0, 1, 20]) * np.eye(size)
    rows /= rows.sum(axis=1, keepdims=True)
    if seed % 2:  # Counts, with zeros, round a ring.
        rows = np.round(300 * rows) + np.roll(np.eye(size), 1, axis=1)
    options = {"max_wait": rng.choice([0, 0, 2]), "overhead": rng.choice([0, 0, 1])}
    return aoi_dit.MarkovSource(rows), lambda m: aoi_dit.optimal_context_code(m, **options)


def contexts():
    _survey("200 chains of 3 to 8 states", map(_chain_case, range(200)))


def edits():
    counts = Counter()
    for file in forgeries(random.Random(27), proofs=2000, each=500):
        counts["edits"] += 1
        try:
            proof = aoi_dit.Proof.from_json(json.dumps(file))
        except aoi_dit.AoIError:
            continue
        compare_with_truth(proof, tight=False)
        counts["still load, and are true"] += 1
    report("Proofs edited at random", counts)
