"""What an engineer would use without aoi_dit. None of this shares code with the package.

Each receiver holds its last value. Each method is tuned by a grid on the training half,
with the link's losses, over its word length and its period too. A word is sent at samples
0, period, ..., and counts from `lag` samples later, which by default is one period.
"""

import itertools
import math
import warnings

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

_LEAKS = (0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.995, 1)


def losses(count, loss, seed, burst=1):
    """Return which words are lost. Singly, they are those that `replay_error` loses."""
    return (np.random.default_rng(seed).random(count) < loss).repeat(burst)[:count]


def held_error(samples, held, period, lag=None):
    """Return the RMS error of each column of `held`, which has a row for each word."""
    lag = period if lag is None else lag
    squares = 0
    for phase in range(period):
        later = samples[lag + phase :: period]
        squares = squares + ((held[: len(later)] - later[:, None]) ** 2).sum(axis=0)
    return np.sqrt(squares / (len(samples) - lag))


def _lloyd(samples, count):
    """Return the better of Lloyd's levels from an even start and from the quantiles."""
    middles = (np.arange(count) + 0.5) / count
    found = []
    for levels in (
        samples.min() + middles * np.ptp(samples),
        np.quantile(samples, middles),
    ):
        for _ in range(50):
            cells = np.searchsorted((levels[1:] + levels[:-1]) / 2, samples)
            members = np.bincount(cells, minlength=count)
            means = np.bincount(cells, samples, count) / np.maximum(members, 1)
            levels = np.sort(np.where(members > 0, means, levels))
        found.append(levels)
    return min(found, key=lambda levels: np.var(_pcm(samples, levels) - samples))


def _pcm(samples, levels, lost=None):
    rounded = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, samples)]
    if lost is None:
        return rounded
    return rounded[np.maximum.accumulate(np.where(lost, 0, np.arange(len(samples))))]


def _dpcm(samples, lost, bits, mean, settings):
    """Return the receiver's value after each word, with a column for each setting.

    This is closed-loop DPCM with Jayant's rule. With up = down = 1 the step is fixed, and
    with one bit it is delta modulation.
    """
    floor, leak, up, down, pull = np.array(settings).T
    top = 2 ** (bits - 1) - 1
    ends = 2 if lost.any() else 1  # The sender comes first, and the receiver last.
    value = np.zeros((ends, len(floor)))
    step = np.ones_like(value)  # In floors.
    last_sign = np.zeros_like(value)
    held = np.empty((len(samples), len(floor)))
    for time, sample in enumerate(samples - mean):
        hear = slice(1 if lost[time] else ends)
        error = sample - leak * value[0]
        sign = np.where(error >= 0, 1.0, -1.0)
        if bits == 1:
            factor = np.where(sign == last_sign[hear], up, down)
            step[hear] = np.clip(step[hear] ** pull * factor, 1, 1e6)
            value[hear] = leak * value[hear] + sign * floor * step[hear] / 2
            last_sign[hear] = sign
        else:
            size = np.minimum(np.floor(np.abs(error) / (floor * step[0])), top)
            value[hear] = leak * value[hear] + sign * (size + 0.5) * floor * step[hear]
            factor = np.where(size > top / 2, up, down)
            step[hear] = np.clip(step[hear] ** pull * factor, 1, 1e6)
        held[time] = value[-1]
    return mean + held


def _settings(training, period, bits):
    usual = np.std(training[period:] - training[:-period]) * 2.0 ** (1 - bits)
    fixed = itertools.product(usual * 2.0 ** np.arange(-4, 5, 0.5), _LEAKS, [1], [1], [1])
    adaptive = itertools.product(
        usual * 2.0 ** np.arange(-4, 3),
        (0.7, 0.9, 0.98, 1),
        (1.2, 1.5, 2, 3),
        (0.5, 0.7, 0.9),
        (0.9, 0.98),
    )
    return [*fixed, *adaptive]


def _nearby(setting):
    """Return a finer grid about a setting."""
    floor, leak, up, down, pull = setting
    return list(
        itertools.product(
            floor * 2.0 ** np.array([-0.5, -0.25, 0, 0.25, 0.5]),
            np.clip(
                1 - (1 - leak + 0.002) * np.array([0.3, 0.6, 1, 1.5, 2.5]) + 0.002, 0, 1
            ),
            {up**power for power in (0.75, 1, 1.3)},
            {down**power for power in (0.6, 1, 1.4)},
            {pull**power for power in (0.3, 1, 2)},
        )
    )


def _tuned_dpcm(training, period, bits, lost, lag):
    """Return the least training error, and the setting that has it."""
    settings = _settings(training, period, bits)
    for _ in range(2):
        held = _dpcm(training[::period], lost, bits, training.mean(), settings)
        errors = held_error(training, held, period, lag)
        best = settings[errors.argmin()]
        settings = _nearby(best)
    return errors.min(), best


def best_classical(
    training, later, *, rate=1, overhead=0, loss=0, lag=None, burst=1, seed=0
):
    """Return the RMS error on `later` of the method that does best on `training`."""
    best = (math.inf,)
    for period in sorted({math.ceil((bits + overhead) / rate) for bits in range(1, 9)}):
        bits = min(math.floor(rate * period) - overhead, 8)
        lost = losses(len(training[::period]), loss, seed + 1, burst)
        levels = _lloyd(training, 2**bits)
        held = _pcm(training[::period], levels, lost)[:, None]
        found = [(held_error(training, held, period, lag)[0], period, bits, levels, None)]
        error, setting = _tuned_dpcm(training, period, bits, lost, lag)
        found.append((error, period, bits, None, setting))
        best = min([best, *found], key=lambda each: each[0])
        if period >= 2 * best[1] + 1:
            break

    _, period, bits, levels, setting = best
    lost = losses(len(later[::period]), loss, seed, burst)
    if setting is None:
        held = _pcm(later[::period], levels, lost)[:, None]
    else:
        held = _dpcm(later[::period], lost, bits, training.mean(), [setting])
    return held_error(later, held, period, lag)[0]


def _on_delta(samples, steps, words, lag, lost):
    """Return send-on-delta's RMS error and its words a sample, for each of the steps.

    A word names a multiple of the step, and is sent when the reading is a step from the
    last one sent. It keeps the line busy for `words` samples, unless it has a `lag`.
    """
    last = np.zeros_like(steps)
    free = np.zeros_like(steps)
    sent = np.zeros(len(steps), dtype=int)
    delays = words if lag is None else np.full_like(words, lag)
    arriving = np.full((len(samples) + delays.max(), len(steps)), np.nan)
    arriving[0] = 0
    for time, sample in enumerate(samples):
        sends = np.flatnonzero((np.abs(sample - last) >= steps) & (free <= time))
        last[sends] = np.rint(sample / steps[sends]) * steps[sends]
        if lag is None:
            free[sends] = time + words[sends]
        heard = sends[~lost[sent[sends]]]
        arriving[time + delays[heard], heard] = last[heard]
        sent[sends] += 1
    shown = pd.DataFrame(arriving[: len(samples)]).ffill().to_numpy()
    return np.sqrt(np.mean((shown - samples[:, None]) ** 2, axis=0)), sent / len(samples)


def send_on_delta(
    training, later, *, rate=1, overhead=0, loss=0, lag=None, burst=1, seed=0
):
    """Return the RMS error on `later` of sending only when the reading has moved.

    The step is the best on `training` of those that keep within the mean rate. A word has
    the digits for the multiples in that range, and silence costs nothing. It is let off
    lightly: a later reading out of that range is sent all the same.
    """
    centre = training.mean()
    steps = np.ptp(training) * 2.0 ** -np.arange(0, 12, 0.125)
    digits = np.ceil(np.log2(np.ptp(training) / steps + 1)) + overhead
    words = np.ceil(digits / rate).astype(int)
    lost = losses(len(training), loss, seed + 1, burst)
    errors, shares = _on_delta(training - centre, steps, words, lag, lost)
    best = [np.where(shares * digits <= rate, errors, np.inf).argmin()]
    lost = losses(len(later), loss, seed, burst)
    [error], _ = _on_delta(later - centre, steps[best], words[best], lag, lost)
    return error


def whole_past(training, later, period):
    """Return the RMS error of a receiver to which each word brings the whole past, exactly.

    Its forecast is linear in up to 48 samples, and is fitted by least squares.
    """
    taps = min(48, len(training) // 20)
    squares = []
    for ahead in range(period, 2 * period):
        pasts, targets = [], []
        for samples in (training - training.mean(), later - training.mean()):
            pasts.append(sliding_window_view(samples[: len(samples) - ahead], taps))
            targets.append(samples[taps - 1 + ahead :])
        weights = np.linalg.lstsq(pasts[0], targets[0], rcond=None)[0]
        squares.append(np.mean((pasts[1] @ weights - targets[1]) ** 2))
    return np.sqrt(np.mean(squares))


def ima_adpcm(training, later):
    """Return the RMS error of IMA ADPCM, at four bits a sample, with its gain tuned."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        import audioop

    def error(samples, gain):
        samples = samples[: len(samples) // 2 * 2]  # Two words to a byte.
        whole = ((samples - training.mean()) * gain).round().clip(-32768, 32767)
        words, _ = audioop.lin2adpcm(whole.astype(np.int16).tobytes(), 2, None)
        rebuilt = np.frombuffer(audioop.adpcm2lin(words, 2, None)[0], np.int16)
        return held_error(samples, training.mean() + rebuilt[:, None] / gain, 1)[0]

    gains = 2.0 ** np.arange(2, 16, 0.5) / np.ptp(training)
    return error(later, min(gains, key=lambda gain: error(training, gain)))
