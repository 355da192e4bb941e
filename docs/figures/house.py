"""The private packages, in the order in which they may import each other."""

import matplotlib.pyplot as plt

# From the foundations up: what a floor is for, its colour, and its packages in order.
FLOORS = [
    ("ground", "0.9", ["_base", "_chains", "_model", "_solvers"]),
    ("read", "#d5e8f7", ["_inputs"]),
    ("solve", "#dcefd9", ["_objectives", "_search"]),
    ("wrap", "#fde6cc", ["_codes"]),
    ("run", "#e8dff3", ["_simulation", "_fitting", "_proofs"]),
    ("call", "#fbdcdc", ["_api"]),
]

_, ax = plt.subplots(figsize=(5.2, 2.6))
for level, (job, colour, packages) in enumerate(FLOORS):
    width = 1 / len(packages)
    ax.text(-0.03, level, job, ha="right", va="center")
    for place, package in enumerate(packages):
        ax.barh(level, width, 0.9, place * width, color=colour, edgecolor="white", lw=2)
        middle = (place + 0.5) * width
        ax.text(middle, level, package, ha="center", va="center", family="monospace")
ax.annotate("", (1.04, -0.4), (1.04, 5.4), arrowprops={"arrowstyle": "->"})
ax.text(1.07, 2.5, "imports", rotation=-90, va="center")
ax.set(xlim=(-0.15, 1.12))
ax.axis("off")
