"""fit_tracking_code on real series, fitted on each first half and replayed on the second.

Its RMS error is set against that of the best tuned classical method, of send-on-delta, of
IMA ADPCM, of our own lossless codes with their quantiser tuned, and of a receiver that
knows the whole past. All but the last lose the same words.
"""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import aoi_dit
from tests.benchmarks import rivals, series
from tests.benchmarks.timing import peak_bytes, report
from tests.trackers import restarted, shown_errors

# Name: (link, the target for the geometric mean). Each target is 2% above release 0.3's
# figure, or with losses is that figure.
LINKS = {
    "rate=1": ({"rate": 1}, 0.871),
    "rate=4": ({"rate": 4}, 0.817),
    "rate=1, loss=0.05": ({"rate": 1, "loss": 0.05}, 0.8797),
    "rate=1, overhead=8": ({"rate": 1, "overhead": 8}, 0.901),
}
OTHER_LINKS = {
    "rate=1, lag=0": ({"rate": 1, "lag": 0}, None),
    "rate=1, loss=0.05 in bursts of 12": ({"rate": 1, "loss": 0.05, "burst": 12}, None),
}
_WORST = 1.10
_LEAST_SAMPLES = 1000
_STEPS_IN_RANGE = (2, 4, 8, 16, 32)


def _lossless_errors(training, later):
    """Return, for each link, the error of a lossless code at its best step in training."""
    both = np.concatenate([training, later])

    def levels(samples, count):
        return np.rint((samples - training.min()) / np.ptp(training) * count).astype(int)

    @cache
    def fitted(fit, count, overhead):
        alphabet = range(levels(both, count).min(), levels(both, count).max() + 1)
        return fit(levels(training, count), alphabet=alphabet, overhead=overhead)

    def error(samples, count, link):
        fit = aoi_dit.fit_age_code if "loss" in link else aoi_dit.fit_context_code
        code = fitted(fit, count, link.get("overhead", 0))
        trace = aoi_dit.replay_error(levels(samples, count), code, **link, seed=0)
        shown = training.min() + np.array(trace.estimates, float) * np.ptp(training) / count
        return np.sqrt(np.nanmean((shown - samples) ** 2))

    errors = {}
    for name, (link, _) in LINKS.items():
        tuned = {count: error(training, count, link) for count in _STEPS_IN_RANGE}
        errors[name] = error(later, min(tuned, key=tuned.get), link)
    return errors


def _rms(errors):
    return np.sqrt(np.mean(errors**2))


def _after_upsets(code, training, later, usual):
    """Return the errors after a restart, and a range away, over the usual one."""
    words = np.resize(np.r_[training, later][::-1], 1500 * code.period)[::-1]
    late = slice(1000 * code.period, None)
    plain = restarted(code, words, None, 500)[late]
    usual = max(usual, _rms(plain))  # This stretch may be livelier than most.
    upsets = [restarted(code, words, each, 500) for each in ("sender", "receiver", "twice")]

    ramp = np.minimum(np.arange(len(words)) / late.start, 1)
    shifts = (
        training.max() + np.ptp(training) - words[late].max(),
        training.min() - np.ptp(training) - words[late].min(),
    )
    trends = [restarted(code, words + shift * ramp, None, 0) for shift in shifts]
    return {
        "restart": max(_rms(errors[late]) for errors in upsets) / usual,
        "trend": max(_rms(errors[late]) for errors in trends) / usual,
    }


def held_out(samples):
    """Return a row for each link: the method chosen, its error, and the ratios."""
    training, later = np.array_split(samples, 2)
    lossless = _lossless_errors(training, later)
    rows = []
    for name, (link, _) in (LINKS | OTHER_LINKS).items():
        options = {option: link[option] for option in link.keys() - {"burst"}}
        code = aoi_dit.fit_tracking_code(training, **options)
        if "burst" in link:
            lost = rivals.losses(len(later), code.loss, 0, link["burst"])
            error = _rms(shown_errors(code, later, lost))
        else:
            error = aoi_dit.replay_error(later, code, seed=0).rms
        adpcm = rivals.ima_adpcm(training, later) if link["rate"] == 4 else np.nan
        # That receiver is held only to the shortest word. With no lag it is never wrong.
        shortest = math.ceil((1 + code.overhead) / code.rate)
        whole_past = rivals.whole_past(training, later, shortest) if code.lag else np.nan
        row = {
            "link": name,
            "chosen": code.scores.chosen.idxmax(),
            "rms": error,
            "classical": error / rivals.best_classical(training, later, **link),
            "on_delta": error / rivals.send_on_delta(training, later, **link),
            "ima_adpcm": error / adpcm,
            "lossless": error / lossless.get(name, np.nan),
            "whole_past": error / whole_past,
        }
        rows.append(row | _after_upsets(code, training, later, error))
    return rows


def _summarise(named_series):
    print("The fitted code's RMS error, its ratio to each rival's, and those after upsets.")
    used = {
        name: samples
        for name, samples in named_series.items()
        if samples.dtype.kind == "f" and len(samples) >= _LEAST_SAMPLES
    }
    rows = []
    with ProcessPoolExecutor() as pool:
        for name, found in zip(used, pool.map(held_out, used.values()), strict=True):
            print(name, *(f"{row['classical']:.3f}" for row in found), flush=True)
            rows += [{"series": name, **row} for row in found]
    for link, table in pd.DataFrame(rows).set_index("series").groupby("link", sort=False):
        print(link, table.drop(columns="link").round(3).to_string(na_rep=""), sep="\n")
        ratios = table.loc[:, "classical":"whole_past"].dropna(axis=1)
        means = np.exp(np.log(ratios).mean())
        report(f"Geometric mean of {len(table)}", means.to_dict())
        report("Median", ratios.median().to_dict())
        report("Worst series", ratios.max().to_dict())
        report("Series on which the rival wins", (ratios > 1).sum().to_dict())
        target = (LINKS | OTHER_LINKS)[link][1]
        report("Against the classical", {"mean": means.classical}, at_most=target)
        report("Against the classical", {"worst": ratios.classical.max()}, at_most=_WORST)
        report("After a restart", {"worst": table.restart.max()}, at_most=1.4)
        report("A range away", {"worst": table.trend.max()}, at_most=3)


def evaluation():
    _summarise(series.unrounded_evaluation())


def tuning():
    _summarise(series.unrounded_tuning())


def _seconds(function, *arguments, **options):
    start = time.process_time()
    function(*arguments, **options)
    return time.process_time() - start


def scaling():
    """Time and memory, on a Gaussian AR(1) series with a daily cycle."""
    noise = np.random.default_rng(0).normal(size=10**6)
    long = lfilter([0.2], [1, -0.98], noise) + np.sin(2 * np.pi * np.arange(10**6) / 24)
    short = long[: 10**4]
    levels = np.rint((short - short.min()) / np.ptp(short) * 63).astype(int)
    fit = aoi_dit.fit_tracking_code
    fit(short[:100])  # What it imports is not timed.
    peer = _seconds(aoi_dit.fit_context_code, levels, alphabet=range(64))
    usual = {name: _seconds(fit, short, **link) for name, (link, _) in LINKS.items()}
    report("Seconds for 10^4 samples", {"fit_context_code": peer, **usual})
    ratios = {name: seconds / peer for name, seconds in usual.items()}
    report("The same, over fit_context_code's at 64 levels", ratios, at_most=15)
    growth = {name: _seconds(fit, long, **LINKS[name][0]) / usual[name] for name in LINKS}
    report("Time for 10^6 samples, over that for 10^4", growth, at_most=5)
    peak = peak_bytes(lambda: fit(long, overhead=8, loss=0.05))
    report("Peak GB for 10^6 samples", {"overhead=8, loss=0.05": peak / 1e9}, at_most=0.5)
