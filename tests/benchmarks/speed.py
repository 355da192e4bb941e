"""Speed and memory. Each figure is our time over a peer's, unless it says otherwise."""

import math
import subprocess
import sys
import time
from functools import partial

import dit
import komm
import numpy as np
from bitarray import bitarray, decodetree
from bitarray.util import huffman_code

import aoi_dit
from aoi_dit import optimal_age_code, optimal_age_lengths
from tests.benchmarks import peers
from tests.benchmarks.sources import hard_source, one_variable, sources, two_variables
from tests.benchmarks.timing import best_times, peak_bytes, report
from tests.gaps import gaps_allowed


def certified(design, *arguments, **options):
    code = design(*arguments, **options)
    assert code.certified
    return code


def codebook(design, *arguments):
    return certified(design, *arguments).codebook


def medium():
    age, delay = {}, {}
    for name, p in sources(65536).items():
        d = two_variables(p)
        rate = 0.9 / aoi_dit.optimal_norm_code(p, 1).average_length()
        for_age, for_delay, *others = best_times(
            partial(codebook, optimal_age_code, d),
            partial(codebook, aoi_dit.optimal_delay_code, d, rate),
            partial(huffman_code, dict(enumerate(p.tolist()))),
            partial(komm.HuffmanCode, p),
            partial(dit.coding.huffman, d),
        )
        age[name], delay[name] = for_age / min(others), for_delay / min(others)
    report("Age codebook, 65,536 symbols / the fastest Huffman code", age, 0.5)
    report("Delay codebook at load 0.9 / the same", delay, 1)


def large():
    exact, relaxed, memory, time_growth, memory_growth = {}, {}, {}, {}, {}
    tenth = sources(10**5)
    for name, p in sources(10**6).items():
        whole, part = (partial(certified, optimal_age_code, q) for q in (p, tenth[name]))
        ours, real, smaller, sort = best_times(
            whole,
            partial(optimal_age_lengths, p),
            part,
            partial(np.argsort, p, kind="stable"),
        )
        exact[name], relaxed[name], time_growth[name] = (
            ours / sort,
            real / sort,
            ours / smaller,
        )
        memory[name] = peak_bytes(whole) / 1e9
        memory_growth[name] = memory[name] * 1e9 / peak_bytes(part)
    report("Age lengths, 10^6 symbols / stable argsort", exact, 25)
    report("Their peak allocation, in GB", memory, 1)
    report("Relaxed optimum, 10^6 symbols / stable argsort", relaxed, 5)
    report("Time at 10^6 / time at 10^5", time_growth, 15)
    report("Memory at 10^6 / memory at 10^5", memory_growth, 12)


def relaxed():
    cases = sources(4096)
    for peer, target in ((peers.conic, 1 / 50), (peers.damped, 2)):
        ratios, failures = {}, []
        for name, p in cases.items():
            best, theirs = optimal_age_lengths(p), peer(p)
            assert best.gap <= 1e-9 * max(1, best.age + 0.5)
            if theirs is None or not math.isclose(theirs, best.age, rel_tol=1e-5):
                failures.append(name)
                continue
            ours, other = best_times(partial(optimal_age_lengths, p), partial(peer, p))
            ratios[name] = ours / other
        title = (
            f"Relaxed optimum, 4,096 symbols / {peer.__name__}, which failed on {failures}"
        )
        report(title, ratios, target if ratios else None)


def small():
    for size, target in ((8, 1.5), (64, 1), (128, 1), (256, 1)):
        for shape in (one_variable, two_variables):
            ratios = {}
            for name, p in sources(size).items():
                d = shape(p)
                ours, theirs = best_times(
                    partial(codebook, optimal_age_code, d),
                    partial(dit.coding.huffman, d),
                    seconds=0.3,
                )
                ratios[name] = ours / theirs
            report(
                f"Age codebook, {size} symbols, {shape.__name__} / dit's Huffman",
                ratios,
                target,
            )


def imports():
    script = (
        "from time import perf_counter as now\n"
        "start = now(); import dit; host = now(); import aoi_dit\n"
        "print((now() - start) / (host - start))"
    )
    ratios = [
        float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(7)
    ]
    report("import aoi_dit / import dit", {"median": np.median(ratios)}, 1.15)


def hard():
    seconds, ratios, gaps = [], [], []
    for seed in range(5000):
        p = hard_source(seed)
        start = time.perf_counter()
        with gaps_allowed():
            code = optimal_age_code(p)
        seconds.append(time.perf_counter() - start)
        (peer,) = best_times(
            partial(huffman_code, dict(enumerate(p.tolist()))), seconds=0, rounds=1
        )
        ratios.append(seconds[-1] / peer)
        gaps += [] if code.certified else [code.age - code.lower_bound]
    report("Hard sources, of 5,000", {"not certified": len(gaps)}, 5)
    report("Their largest gap", {"slots": max(gaps, default=0)}, 1e-6)
    report("The slowest of all", {"seconds": max(seconds)}, 10)
    report(
        "Hard sources / bitarray's Huffman",
        {"median": np.median(ratios), "worst": max(ratios)},
    )


def others():
    rng, p = np.random.default_rng(0), sources(10**6)["zipf(1)"]
    d, other = one_variable(p), one_variable(rng.permutation(p))
    small_p = sources(256)["zipf(1)"]
    code, samples = optimal_age_code(small_p), rng.choice(256, 10**6, p=small_p)
    example = aoi_dit.GroupedSource([1023, 1], [1, 2**1024])
    work = {
        "renyi_divergence": partial(aoi_dit.renyi_divergence, d, other, 2),
        "variational_bound": partial(aoi_dit.variational_bound, d, other, 3),
        "escort_distribution": partial(aoi_dit.escort_distribution, d, 2),
        "simulate_age": partial(
            aoi_dit.simulate_age, [2, 1, 1], [1, 2, 2], 10**7, erasure=0.1
        ),
        "simulate_delay": partial(aoi_dit.simulate_delay, small_p, code, 0.1, 10**7),
        "replay_age": partial(aoi_dit.replay_age, samples, code),
        "fit_age_code": partial(aoi_dit.fit_age_code, samples),
        "first example": partial(aoi_dit.compare_age_codes, example),
    }
    for name, q in sources(4096).items():
        work[f"skipping {name}"] = partial(
            certified, aoi_dit.optimal_skipping_code, q, min_sent=0.9
        )
    sort, *times = best_times(partial(np.argsort, p, kind="stable"), *work.values())
    ratios = {name: seconds / sort for name, seconds in zip(work, times, strict=True)}
    report(f"Other work / stable argsort of 10^6 floats, which took {sort:.3f} s", ratios)

    symbols, table = samples.tolist(), {o: bitarray(w) for o, w in code.codebook.items()}
    bits, tree, frame = (
        bitarray(code.encode(symbols)),
        decodetree(table),
        code.pack(symbols),
    )
    pack, encode, unpack, decode = best_times(
        partial(code.pack, symbols),
        lambda: bitarray().encode(table, symbols),
        partial(code.unpack, frame),
        lambda: list(bits.decode(tree)),
    )
    report(
        "10^6 symbols / bare bitarray", {"pack": pack / encode, "unpack": unpack / decode}
    )
