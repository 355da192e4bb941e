"""Package-merge as a textbook gives it (thm-package-merge). It serves small alphabets.

A word's k-th digit is a *coin* of level k, which costs the symbol's probability times the
penalty's k-th step. From the deepest level up, pair the items of a level into packages,
cheapest first, and sort those in among the coins of the level above. At the top buy the
cheapest items, and unpack them again. A word has a digit for each coin that is bought.

Take the weights 1, 2, 5 and the steps 1, 3. The coins of level 2 cost 3, 6 and 15, and the
first two make a package. Three words need four items at level 1: their own coins, and that
package. So every word has a first digit, and the two rare ones have a second.

`package_merge` has the same algorithm for large alphabets, where it lists only the coins
that are in doubt.
"""

from bisect import bisect_left, bisect_right
from operator import add

import numpy as np


def words_reaching(
    p: list[float], steps: list[float], radix: int, *, capped: bool
) -> list[int] | None:
    """Count the words that reach each level. They are the first ones, as `p` is rising.

    Unless the words are `capped` at the last level, that level's coins only stand in for
    all that is deeper (lem-stand-ins). If one is bought, return None: list more levels.

    >>> words_reaching([1, 2, 5], [1, 3], radix=2, capped=True)
    [3, 2]
    """
    dummies = (1 - len(p)) % (radix - 1)  # Words of probability 0, which fill the tree.
    weights = [0.0] * dummies + p
    opened = (len(weights) - 1) // (radix - 1)  # At the top, one for each inner node.

    # Every word takes its first digit, and any other that costs nothing.
    counts: list[int] = []
    for step in steps:
        if counts and step > 0:
            break
        counts.append(len(p))
        opened = max(opened * radix - len(weights), 0)
    coins_by_level = np.multiply.outer(steps[len(counts) :], weights).tolist()

    packages: list[float] = []
    if not capped:
        if not coins_by_level:
            return None
        stand_ins = coins_by_level.pop()
        del stand_ins[dummies]
        packages = _packed(stand_ins, radix - 1)

    levels = []
    for coins in reversed(coins_by_level):
        items = coins + packages
        items.sort()
        levels.append((coins, packages, items))
        packages = _packed(items, radix)

    while opened and levels:
        coins, packages, items = levels.pop()
        bought = opened * radix
        dearest = items[bought - 1]
        # At that last price, coins go before packages.
        opened = max(bisect_left(packages, dearest), bought - bisect_right(coins, dearest))
        counts.append(bought - opened - dummies)
    return None if opened else counts


def _packed(items: list[float], size: int) -> list[float]:
    """Add up each `size` items in turn, and drop any that are left over."""
    totals = items[::size]
    for member in range(1, size):
        totals = list(map(add, totals, items[member::size]))
    return totals
