"""Adaptive codes: what a word costs, and how well plain counts follow a change of law."""

from functools import partial

import numpy as np

import aoi_dit
from tests.benchmarks.timing import best_times, peak_bytes, report
from tests.codes.test_adaptive import Forgetful

LAWS = {
    "zipf 1": aoi_dit.example_dists.zipf(1, 16).pmf,
    "zipf 2": aoi_dit.example_dists.zipf(2, 16).pmf,
    "halving": 0.5 ** np.minimum(np.arange(1, 17), 15),
    "dirichlet": np.random.default_rng(0).dirichlet(np.full(16, 0.3)),
}
CODE = aoi_dit.AdaptiveCode(Forgetful, range(16))


def _turning(p, count):
    draws = np.random.default_rng(1).choice(16, (2, count // 2), p=p)
    return np.append(draws[0], 15 - draws[1])


def _forecasts(samples):
    """Return the probabilities that a replay designs for."""
    seen = []

    def design(p):
        seen.append(np.array(list(p.values())))
        return aoi_dit.optimal_age_code(p)

    aoi_dit.replay_age(samples, aoi_dit.AdaptiveCode(Forgetful, range(16), design=design))
    return seen


def speed():
    ratios = {}
    for name, p in LAWS.items():
        samples = _turning(p, 2000)
        forecasts = _forecasts(samples)
        replay, designs = best_times(
            partial(aoi_dit.replay_age, samples, CODE),
            lambda each=forecasts: [aoi_dit.optimal_age_code(p).age for p in each],
            seconds=4,
        )
        ratios[name] = replay / designs
    report("A replay of 16 values / one design for each of its words", ratios, 1.3)

    def peak(code, count):
        samples = _turning(LAWS["zipf 2"], count)
        return peak_bytes(partial(aoi_dit.replay_age, samples, code)) / count

    sizes = (20_000, 100_000)
    peaks = {f"{count:,} samples": peak(CODE, count) for count in sizes}
    report("Its peak bytes a sample", peaks | {"a fixed code": peak([4] * 16, sizes[1])})


def changing_law():
    ratios = {}
    for name, p in LAWS.items():
        samples = _turning(p, 20_000)
        halves = zip(np.split(samples, 2), (p, p[::-1]), strict=True)
        own = [aoi_dit.replay_age(x, aoi_dit.optimal_age_code(q)).age for x, q in halves]
        ratios[name] = aoi_dit.replay_age(samples, CODE).age / np.mean(own)
    report("Age with forgetful counts / that of each half's own code", ratios, 1.1)
