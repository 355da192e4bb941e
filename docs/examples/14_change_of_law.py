"""
The age through a change of law
===============================

A source has 16 values, with Zipf's law. Halfway through, its rarest value becomes the
likeliest. A fixed code is then worse than plain words of four bits. An adaptive code
recovers, at a speed that depends on how soon its counts forget.
"""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import aoi_dit


class Forgetful:
    def __init__(self, memory):
        self.counts = np.zeros(16)
        self.kept = 1 - 1 / memory

    def predict(self, gap):
        return self.counts + 0.1

    def update(self, value, gap):
        self.counts *= self.kept**gap
        self.counts[value] += 1


p = aoi_dit.example_dists.zipf(2, 16).pmf
draws = np.random.default_rng(0).choice(16, 12_000, p=p)
samples = np.append(draws[:6000], 15 - draws[6000:])

best = aoi_dit.optimal_age_code(p)
codes = {
    "best for the first law": best,
    "four bits": [4] * 16,
    "never forgets": aoi_dit.AdaptiveCode(partial(Forgetful, np.inf), range(16)),
    "forgets in 300 samples": aoi_dit.AdaptiveCode(partial(Forgetful, 300), range(16)),
}
ages = pd.DataFrame(
    {name: aoi_dit.replay_age(samples, code).ages for name, code in codes.items()}
)
print(ages.mean().round(2).to_string())

# alt: The age over 12,000 samples. At the change, that of the fixed code jumps for good.
#   The code that forgets is soon back at the optimum, and the one that doesn't stays above.
fig, ax = plt.subplots(figsize=(6.4, 4), layout="constrained")
ages.rolling(300, center=True).mean().plot(ax=ax, style=["--", "-.", "-", "-"], lw=1.2)
ax.axhline(best.age, color="0.3", lw=1, ls=":", label="each law's own optimum")
ax.set(xlabel="sample", ylabel="age, averaged over 300 samples", ylim=(0, None))
ax.legend(loc="upper left")
plt.show()
