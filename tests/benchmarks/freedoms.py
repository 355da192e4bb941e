"""Random arrivals, every θ and erasures: speed beside the plain designer, and gaps."""

import time
from functools import partial

import aoi_dit
from aoi_dit import optimal_age_code, optimal_delay_code, optimal_skipping_code
from tests.benchmarks.sources import hard_source, sources
from tests.benchmarks.timing import best_times, report
from tests.gaps import gaps_allowed

_HARD_SOURCES = 5000


def _lossy_delay(p):
    """Return a design at a load of 0.9, on a line that loses a fifth of its digits."""
    rate = 0.9 * 0.8 / aoi_dit.optimal_norm_code(p, 1).average_length()
    return partial(optimal_delay_code, p, rate, erasure=0.2)


def _designers(p):
    skipping = partial(optimal_skipping_code, p)
    return {
        "Age with arrivals": partial(optimal_age_code, p, arrival_rate=1),
        "Delay with erasures": _lossy_delay(p),
        "Every policy that sends 90%": partial(skipping, min_sent=0.9, fractional=True),
        "Arrivals, any share sent": partial(skipping, min_sent=0, arrival_rate=1),
        "Arrivals, every policy that sends 90%": partial(
            skipping, min_sent=0.9, fractional=True, arrival_rate=1
        ),
    }


def speed():
    ratios = {}
    for name, p in sources(65536).items():
        designers = _designers(p)
        assert all(design().certified for design in designers.values())
        plain, *times = best_times(partial(optimal_age_code, p), *designers.values())
        for title, seconds in zip(designers, times, strict=True):
            ratios.setdefault(title, {})[name] = seconds / plain
    for title, figures in ratios.items():
        report(f"{title}, 65,536 symbols / optimal_age_code", figures, 5)


def hard():
    uncertified = {}
    slowest = {}
    for seed in range(_HARD_SOURCES):
        for title, design in _designers(hard_source(seed)).items():
            start = time.perf_counter()
            with gaps_allowed():
                code = design()
            slowest[title] = max(slowest.get(title, 0), time.perf_counter() - start)
            uncertified[title] = uncertified.get(title, 0) + (not code.certified)
    title = f"Hard sources not certified, of {_HARD_SOURCES:,}"
    report(title, uncertified, _HARD_SOURCES / 1000)
    report("The slowest of them, in seconds", slowest)
