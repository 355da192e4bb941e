"""The waiting designer: its time over that of `optimal_age_code`, and what it certifies."""

import time
from functools import partial

import numpy as np

import aoi_dit
from aoi_dit import optimal_age_code, optimal_waiting_code
from tests.benchmarks.sources import hard_source, sources
from tests.benchmarks.timing import best_times, report
from tests.gaps import gaps_allowed


def certified(design, source):
    assert design(source).certified


def speed():
    ratios = {}
    for name, p in sources(65536).items():
        ours, plain = best_times(
            partial(certified, optimal_waiting_code, p),
            partial(certified, optimal_age_code, p),
        )
        ratios[name] = ours / plain
    report("Waiting code, 65,536 symbols / optimal_age_code", ratios, 5)

    example = aoi_dit.GroupedSource([1023, 1], [1, 2**1024])
    (seconds,) = best_times(partial(certified, optimal_waiting_code, example))
    report("The first example at b = 1024, with waiting", {"seconds": seconds}, 5)


def with_heavy_head(seed):
    """Put a few likely symbols before a hard source, so that a pause nearly always pays."""
    rng = np.random.default_rng([seed, 2001])
    share = rng.uniform(0.3, 0.95)
    head = rng.dirichlet(np.ones(rng.integers(1, 6)))
    return np.append(share * head, (1 - share) * hard_source(seed))


def hard():
    for title, source in (("Hard", hard_source), ("Heavy-headed hard", with_heavy_head)):
        seconds = []
        uncertified = pausing = 0
        for seed in range(5000):
            p = source(seed)
            start = time.perf_counter()
            with gaps_allowed():
                code = optimal_waiting_code(p)
            seconds.append(time.perf_counter() - start)
            uncertified += not code.certified
            pausing += code.min_interval > 1
        report(f"{title} sources with waiting, of 5,000", {"not certified": uncertified}, 5)
        report("Of those", {"with a pause": pausing, "slowest, in seconds": max(seconds)})
