"""
A sensor on a slow link that loses words
========================================

A weather buoy reads the temperature once an hour. Its satellite plan allows 3 bytes a day
for that, and one word in twenty is lost on the way. What should it send, so that the shore
knows the temperature *now*? Fit a code to half a year of readings, save it, and run the
link for the other half.

The readings are from Miami. They are NREL's typical meteorological year, made of twelve
measured months. You need the ``pvlib`` package, which ships them.

The link and the recording
--------------------------

The ``rate`` is the bits that the link carries for each reading. Fit on January to June, and
keep the rest for the test.
"""

from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np
from pvlib.iotools import read_tmy2

import aoi_dit

bits_a_day = 3 * 8
readings_a_day = 24
link = {"rate": bits_a_day / readings_a_day, "loss": 0.05}

table, _ = read_tmy2(files("pvlib") / "data" / "12839.tm2")
degrees = table["DryBulb"].to_numpy() / 10
training, later = np.array_split(degrees, 2)

# %%
# The fit
# -------
#
# ``fit_tracking_code`` takes the readings as they are. It tunes three classical methods and
# a predictor of its own, and compares their RMS errors, in °C, on the last third of the
# recording. At one bit a word, DPCM is delta modulation.

code = aoi_dit.fit_tracking_code(training, **link)
print(code.scores.round(2).to_string())

# %%
# The saved code, and the bits
# ----------------------------
#
# Both ends load one saved file. A word takes an hour to arrive, so what the receiver shows
# is a forecast. When a word is lost it is given ``None``, and carries on. Both ends start
# at the mean of the recording, so on this July afternoon they need a few words to catch up.

saved = code.to_json()
sender = aoi_dit.TrackingCode.from_json(saved).sender()
receiver = aoi_dit.TrackingCode.from_json(saved).receiver()

for hour in range(0, 12, code.period):
    word = sender.send(later[hour])
    heard = None if hour == 8 else word
    shown = receiver.receive(heard)[0]
    true = later[hour + code.lag]
    print(
        f"hour {hour:2}: sent {word}, heard {heard!s:4}  shows {shown:.1f} for {true:.1f}"
    )

# %%
# What each receiver shows
# ------------------------
#
# The obvious way is to round to whole degrees and send each value exactly. Six plain bits
# cover the sensor's range. ``fit_age_code`` shortens the likely words, so they arrive
# sooner. Both receivers hold the last value that reached them, which is hours old.

alphabet = range(-14, 50)
plain = aoi_dit.PrefixCode.from_lengths(dict.fromkeys(alphabet, 6))
fresh = aoi_dit.fit_age_code(training.round(), alphabet=alphabet)
traces = {
    "six plain bits": aoi_dit.replay_error(later.round(), plain, **link, seed=0),
    "fit_age_code": aoi_dit.replay_error(later.round(), fresh, **link, seed=0),
    "fit_tracking_code": aoi_dit.replay_error(later, code, seed=0),
}

# alt: Five days of temperature, three times over, each with what one receiver shows. The
#   two exact codes give late steps. The tracking code's line stays close to the true one.
fig, axes = plt.subplots(
    3, sharex=True, sharey=True, figsize=(6.4, 6), layout="constrained"
)
hours = np.arange(3600, 3720)
for ax, (name, trace) in zip(axes, traces.items(), strict=True):
    ax.plot(hours, later[hours], color="0.6", label="true")
    ax.step(hours, np.asarray(trace.estimates)[hours], where="mid", label="shown")
    ax.set(title=f"{name}: RMS error {trace.rms:.1f} °C", ylabel="°C")

axes[-1].set(xlabel="hour of the second half")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
plt.show()

# %%
# The errors in the titles are for the whole half year. The tracking code corrects its
# estimate every hour, and has learnt the daily cycle. This series is one of those on which
# the fitter was tuned; :ref:`tracking-gains` has the figures for others.
#
# Headers
# -------
#
# If each word needs a header, words must be rarer, and it pays to make them longer. Tell
# the fitter, and it picks the period and the word's length.

with_header = aoi_dit.fit_tracking_code(training, **link, overhead=8)
print(with_header)

# %%
# If every value must be exact
# ----------------------------
#
# A tracking code never delivers a value exactly. If you need that, and the link loses
# nothing, ``fit_context_code`` gives the freshest values. Its codebook follows the last
# value sent, and gives the short words to those near it; see :ref:`fitting`.

exact = aoi_dit.fit_context_code(training.round(), alphabet=alphabet)
for name, candidate in {"six plain bits": plain, "fit_context_code": exact}.items():
    print(
        f"{name:17} mean age {aoi_dit.replay_age(later.round(), candidate).age:.1f} hours"
    )

# alt: The length of each word, by last value and next value. Short words lie along the
#   diagonal, and the words grow longer away from it.
exact.plot()
plt.show()
