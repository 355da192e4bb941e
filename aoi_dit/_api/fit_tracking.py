"""The designer for a recording whose receiver should be accurate."""

from collections.abc import Iterable

from aoi_dit._codes.tracking.fitted import FittedTrackingCode
from aoi_dit._fitting.tracking.fitter import fit_predictor
from aoi_dit._inputs.options import read_link
from aoi_dit._inputs.readings import read_readings


def fit_tracking_code(
    samples: Iterable[object],
    *,
    rate: float = 1,
    overhead: int = 0,
    loss: float = 0,
    lag: int | None = None,
) -> FittedTrackingCode:
    """Fit a code that keeps the receiver's squared error low, to a recording of numbers.

    Both ends predict each sample, and a short word corrects the prediction. The fit picks
    the period and the word's length, and needs no alphabet and no step. It also tunes PCM,
    DPCM and adaptive DPCM, to compare. Every code :ref:`survives <survives>` what the
    recording lacks: a great step, a dead sensor, a trend and a restart.
    :doc:`/guide/tracking` has the method. Nothing is certified.

    Parameters
    ----------
    samples : iterable of float
        At least 100 readings, evenly spaced and unquantised. NaN or None is a missing
        one, and so is a hole in the time index of a pandas Series.
    rate : float, optional
        The binary digits that the link carries for each sample: 4, for 100 bit/s and 25
        readings a second. It may be a fraction. A word has at most 6 digits.
    overhead : int, optional
        Header digits on every word.
    loss : float, optional
        The chance that a word is lost. The receiver must know that it missed one.
    lag : int, optional
        The samples from a reading to the arrival of its word, up to 10,000. By default it
        is the period, as on a line that is always busy. For a radio that sends in a burst
        and then sleeps, it is 0.

    Returns
    -------
    FittedTrackingCode
        The chosen code, with each method's ``scores``. On one computer, the same input
        gives the same code. Fit once, and give both ends the saved file.

    Raises
    ------
    AoIError
        If the samples are not one column of finite numbers in order of time, or are too
        few: the recording must also span 20 words of the link, after the first ``lag``.

    Warns
    -----
    AoIWarning
        If the times are very uneven, if some readings are far from the rest and are left
        out, or if no code is found that keeps the promises on trends and restarts.

    Examples
    --------
    >>> import numpy as np, aoi_dit
    >>> readings = 20 + 5 * np.sin(np.arange(400) / 20)
    >>> code = aoi_dit.fit_tracking_code(readings[:200], rate=1, loss=0.05)
    >>> sender, receiver = code.sender(), code.receiver()
    >>> len(receiver.receive(sender.send(21.3))) == code.period
    True
    >>> aoi_dit.replay_error(readings[200:], code, seed=0).rms < 1
    True
    """
    link = read_link(rate=rate, overhead=overhead, loss=loss, lag=lag)
    found = fit_predictor(read_readings(samples).values, link)
    return FittedTrackingCode(
        _tracker=found.tracker,
        _scores=found.scores,
        rate=link.rate,
        overhead=link.overhead,
        loss=link.loss,
    )
