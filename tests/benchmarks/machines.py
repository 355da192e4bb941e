"""The designer of machines for a chain: its gaps, its speed and its memory."""

import time
from functools import partial
from itertools import cycle, product

import numpy as np

import aoi_dit
from tests.benchmarks.timing import peak_bytes, report
from tests.chains import families
from tests.search.tracking import walks
from tests.search.tracking.plain import equal_cells

DISTORTIONS = ("hamming", "squared", "absolute")
STICKINESS = (1, 8, 100, 1000, 10**4)


def _gap(code):
    """Return the percentage of the cost by which the bound falls short of it."""
    return 0 if code.certified else 100 * (1 - code.lower_bound / code.cost)


def _timed(function, *arguments, **options):
    before = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - before


def small_gaps():
    gaps = []
    for seed in range(200):
        rng = np.random.default_rng(seed)
        chain = aoi_dit.MarkovSource(families.any_chain(int(rng.integers(3, 9)), rng))
        gaps.append(_gap(aoi_dit.tracking_code(chain, distortion=DISTORTIONS[seed % 3])))
    title = "200 seeded chains of 3 to 8 values, gap in percent"
    report(title, {"median": np.median(gaps)}, 1)
    others = {"nine in ten": np.quantile(gaps, 0.9), "worst": max(gaps)}
    report(title, others | {"chains certified": gaps.count(0)})


def large_chains():
    chains = {
        "AR(1), 16 levels, 0.95": (equal_cells(16, 0.95), "squared"),
        "AR(1), 64 levels, 0.99": (equal_cells(64, 0.99), "squared"),
        "AR(1), 64 levels, 0.95": (equal_cells(64, 0.95), "squared"),
        "sticky, 64 values": (0.9 * np.eye(64) + 0.1 / 64, "hamming"),
        "AR(1), 256 levels, 0.999": (equal_cells(256, 0.999), "squared"),
        "AR(1), 256 levels, 0.99": (equal_cells(256, 0.99), "squared"),
    }
    for name, (transitions, distortion) in chains.items():
        chain = aoi_dit.MarkovSource(transitions)
        code, ours = _timed(aoi_dit.tracking_code, chain, distortion=distortion)
        _, theirs = _timed(aoi_dit.optimal_context_code, chain)
        print(f"{name}: {repr(code).splitlines()[0]}")
        target = 20 if len(transitions) == 64 else None
        report("    time over optimal_context_code", {"ratio": ours / theirs}, target)


def memory():
    chains = {
        "AR(1)": (equal_cells(256, 0.999), "squared"),
        "sparse": (families.sparse_random(256, np.random.default_rng(0)), "hamming"),
    }
    peaks = {}
    for name, (transitions, distortion) in chains.items():
        chain = aoi_dit.MarkovSource(transitions)
        peak = peak_bytes(partial(aoi_dit.tracking_code, chain, distortion=distortion))
        peaks[name] = peak / 1e9
    report("A machine for 256 values, peak memory in GB", peaks, 1)


def _sweep(cases, **options):
    """Design for each (family, size, stickiness), and return the seconds that each took."""
    over_bound, over_delta, seconds = {}, {}, {}
    for case in cases:
        family, size, stickiness = case
        transitions = walks.FAMILIES[family](size, stickiness)
        chain = aoi_dit.MarkovSource(transitions)
        code, seconds[case] = _timed(
            aoi_dit.tracking_code, chain, distortion="squared", **options
        )
        ratios = (
            code.cost / code.lower_bound,
            code.cost / walks.delta_modulation(transitions),
        )
        over_bound[family] = max(over_bound.get(family, 0), ratios[0])
        over_delta[family] = max(over_delta.get(family, 0), round(ratios[1], 6))
        print(
            *case, *(f"{each:.4f}" for each in ratios), f"{seconds[case]:.1f} s", flush=True
        )
    report("The worst cost over the bound", over_bound, 1.5)
    report("The worst cost over delta modulation's", over_delta, 1)
    return seconds


def small_walks():
    _sweep(product(walks.FAMILIES, (3, 4, 6, 11, 17, 32, 64, 100, 160), STICKINESS))


def large_walks():
    chains = list(product(walks.FAMILIES, (1, 100, 10**4)))
    seconds = _sweep((family, size, b) for family, b in chains for size in (256, 512))
    growth = {f"{f} {b}": seconds[f, 512, b] / seconds[f, 256, b] for f, b in chains}
    report("The time for 512 values over that for 256", growth, 8)


def walks_of_every_size():
    """Each size has the next family and stickiness, and no budget, which is hardest."""
    kinds = zip(range(3, 513), cycle(walks.FAMILIES), cycle(STICKINESS))
    _sweep(((family, size, b) for size, family, b in kinds), budget=0)
