"""The designer of codes with a context: its speed, its memory, and how often it proves."""

import numpy as np
from bitarray.util import huffman_code

import aoi_dit
from tests.benchmarks.timing import best_times, peak_bytes, report
from tests.chains import families
from tests.gaps import gaps_allowed


def _chains(size):
    return {
        "ar_0.95": families.autoregressive(size, 0.95),
        "ar_0.999": families.autoregressive(size, 0.999),
        "sparse": families.sparse_random(size, np.random.default_rng(0)),
        "cyclic": families.nearly_cyclic(size, 0.05),
    }


def _against_huffman(transitions):
    """Return the design's time over the peer's, and its peak memory in GB.

    The peer builds one Huffman code a context. Its laws are ready before the clock starts,
    and leave out the values that can't follow.
    """

    def design():
        code = aoi_dit.optimal_context_code(aoi_dit.MarkovSource(transitions))
        assert code.certified
        return code

    laws = [
        {value: chance for value, chance in enumerate(row) if chance}
        for lag in range(1, design().max_length + 1)
        for row in np.linalg.matrix_power(transitions, lag).tolist()
    ]

    def peer():
        for law in laws:
            huffman_code(law)

    ours, theirs = best_times(design, peer)
    return ours / theirs, peak_bytes(design) / 1e9


def speed():
    for size in (64, 256):
        results = {name: _against_huffman(chain) for name, chain in _chains(size).items()}
        times = {name: ratio for name, (ratio, _) in results.items()}
        peaks = {name: peak for name, (_, peak) in results.items()}
        report(
            f"{size} states, time over bitarray's Huffman code in every context", times, 1
        )
        report(f"{size} states, peak memory in GB", peaks, 2)


def certified():
    uncertified = 0
    for seed in range(1000):
        rng = np.random.default_rng(seed)
        chain = aoi_dit.MarkovSource(families.any_chain(int(rng.integers(4, 65)), rng))
        with gaps_allowed():
            uncertified += not aoi_dit.optimal_context_code(chain).certified
    title = "Of 1,000 seeded chains of 4 to 64 states, those left uncertified"
    report(title, {"chains": uncertified}, 10)
