"""A fitted tracker, through a sag in the voltage and a dead sensor that it never saw."""

import matplotlib.pyplot as plt
import numpy as np

import aoi_dit

noise = np.random.default_rng(0).normal(0, 0.05, 1000)
volts = 230 + np.sin(np.arange(1000) / 100) + noise
code = aoi_dit.fit_tracking_code(volts, rate=4, loss=0.1)
volts[60:100] -= 46
volts[170:240] = np.nan

_, ax = plt.subplots(figsize=(5.6, 2.6), layout="constrained")
aoi_dit.replay_error(volts, code, seed=0).plot(ax=ax)
ax.set(ylabel="volts", ylim=(175, 248))
