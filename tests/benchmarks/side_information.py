"""Codes with side information, beside Huffman's code for each row."""

import time

import numpy as np
from bitarray.util import huffman_code

import aoi_dit
from tests.benchmarks.timing import best_times, peak_bytes, report
from tests.gaps import gaps_allowed
from tests.search.side_information.reference import hard_table, joint


def tables(size):
    rng = np.random.default_rng(22)
    distances = np.subtract.outer(np.arange(size), np.arange(size))
    zipf = 1 / (1 + distances % size)
    return {
        "Dirichlet(1)": rng.dirichlet(np.ones(size), size),
        "Dirichlet(0.1)": rng.dirichlet(np.full(size, 0.1), size),
        "Gaussian noise": np.exp(-((distances / (size / 16)) ** 2)),
        "symmetric": np.where(distances, 1, 4 * size),
        "Zipf noise": zipf * rng.dirichlet(np.ones(size))[:, None],
    }


def design(d):
    assert aoi_dit.optimal_age_code(d, crvs="Y").certified


def speed():
    ratios = {}
    for name, table in tables(256).items():
        d = joint(table)
        rows = [dict(enumerate(row)) for row in table.tolist()]
        ours, theirs = best_times(
            lambda d=d: design(d), lambda rows=rows: list(map(huffman_code, rows))
        )
        ratios[name] = ours / theirs
    report("256 by 256 with crvs, over bitarray's Huffman code of each row", ratios, 0.5)

    small, large = (joint(tables(size)["Dirichlet(1)"]) for size in (256, 1024))
    times = best_times(lambda: design(small), lambda: design(large))
    growth = {
        "time": times[1] / times[0],
        "memory": peak_bytes(lambda: design(large)) / peak_bytes(lambda: design(small)),
    }
    report("Growth from 256 by 256 to 1024 by 1024; n log n gives 20", growth, 20)


def hard():
    rng = np.random.default_rng(22)
    uncertified = 0
    slowest = 0
    for _ in range(1000):
        d = joint(hard_table(rng))
        start = time.perf_counter()
        with gaps_allowed():
            uncertified += not aoi_dit.optimal_age_code(d, crvs="Y").certified
        slowest = max(slowest, time.perf_counter() - start)
    report("1,000 joints of up to 64 by 64", {"uncertified": uncertified}, 0)
    report("The slowest of them", {"seconds": slowest})
