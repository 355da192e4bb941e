"""Seeded small problems of every kind that can be proved, and random edits of proofs."""

import copy
import json
import warnings
from fractions import Fraction

import dit
import numpy as np

import aoi_dit
from tests.proofs.truth import true_cost, true_figures

KINDS = [
    "plain",
    "link",
    "transmit",
    "arrivals",
    "delay",
    "waiting",
    "crvs",
    "independent",
    "chain",
]
PENALTIES = [None, lambda age: age * age, lambda age: age > 3, lambda age: -1 / age]


def _counts(rng, size):
    top = rng.choice([4, 30, 1000])
    counts = rng.integers(1, top, size) ** rng.integers(1, 3)
    counts[0] *= rng.choice([1, 1, 3, 20])
    return rng.permutation(counts).tolist()


def _link(rng, size):
    radix = int(rng.choice([2, 2, 2, 3, 4]))
    fixed = next(length for length in range(1, 9) if radix**length >= size)
    cap = int(fixed + rng.integers(2)) if rng.random() < 0.3 else None
    return {"radix": radix, "overhead": int(rng.choice([0, 0, 1, 4])), "max_length": cap}


def small_case(seed):
    """Return a source, a code designed for it, and any more arguments for `prove`."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", aoi_dit.AoIWarning)  # The proof is the judge here.
        if kind in ("independent", "chain"):
            return _context_case(rng, kind)
        return *_codebook_case(rng, kind), {}


def _codebook_case(rng, kind):
    size = int(rng.integers(1, 7 - (kind == "transmit")) if rng.random() < 0.5 else 5)
    dist = _counts(rng, size)
    options = {} if kind == "plain" else _link(rng, size + (kind == "transmit"))
    chance = float(rng.choice([0, 0.1, 0.55]))
    if kind == "crvs":
        table = np.reshape(_counts(rng, 8), (4, 2)) * (rng.random((4, 2)) < 0.9)
        table[0, 0] += 1
        dist = dit.Distribution.from_ndarray(table / table.sum())
        dist.data = dist.data.copy(data=table * Fraction(1, int(table.sum())))
        options = _link(rng, 4) | {"rvs": [0], "crvs": [1]}
    if kind == "waiting":
        return dist, aoi_dit.optimal_waiting_code(dist, **options)
    if kind == "delay" or (kind == "crvs" and rng.random() < 0.3):
        rate = round(rng.uniform(0.05, 1) * (1 - chance) / (3 + options["overhead"]), 3)
        return dist, aoi_dit.optimal_delay_code(dist, rate, erasure=chance, **options)
    if kind == "transmit" or (kind == "arrivals" and rng.random() < 0.5):
        options["transmit"] = [1, *rng.choice([0, 0.25, 1], size - 1)]
    if kind == "arrivals":
        options["arrival_rate"] = float(rng.choice([0.05, 0.7, 20]))
    return dist, aoi_dit.optimal_age_code(dist, loss=chance * (kind != "plain"), **options)


def _context_case(rng, kind):
    size = int(rng.integers(2, 5 - (kind == "chain")))
    dist = _counts(rng, size)
    if kind == "chain":
        rows = np.array([_counts(rng, size) for _ in dist]) * (
            rng.random((size, size)) < 0.7
        )
        dist = aoi_dit.MarkovSource(rows + np.roll(np.eye(size, dtype=int), 1, axis=1))
    more = {"penalty": PENALTIES[rng.integers(len(PENALTIES))]}
    options = _link(rng, size) | more | {"max_wait": int(rng.choice([0, 0, 1, 2]))}
    options["max_length"] = options["max_length"] or 3
    return dist, aoi_dit.optimal_context_code(dist, **options), more


def compare_with_truth(proof, *, tight):
    """Fail unless the cost is exact and the bound is true, or if `tight` the very least."""
    cost, least = true_figures(json.loads(proof.to_json()))
    assert proof.cost == cost
    error = 1e-7 * (1 + abs(least)) if isinstance(least, float) else 0
    assert proof.lower_bound <= least + error
    assert not tight or proof.lower_bound >= least - error


OPTIONS = {
    "max_length": 3,
    "loss": "1/10",
    "erasure": "1/10",
    "skip_words": 1,
    "arrival_rate": "1/5",
    "min_interval": 2,
    "goal": "age",
}


def _places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], list | dict):
            yield from _places(value[key])


def _nudged(rng, value):
    if isinstance(value, int):
        return rng.choice([value + 1, value - 1, value * 2, value // 2, 0, 1, -value])
    try:
        change = Fraction(rng.choice([1, -1]), rng.choice([1, 2, 10, 1000, 10**12]))
        return str(Fraction(value) + change)
    except ValueError:
        return rng.choice(["age", "age with arrivals", "age with waits", "delay"])


def edited(rng, file):
    """Return a copy with a few random edits. `rng` is a random.Random."""
    file = copy.deepcopy(file)
    for _ in range(rng.choice([1, 1, 2, 3])):
        name = rng.choice([name for name in file if name not in ("format", "version")])
        inner = list(_places(file[name])) if isinstance(file[name], list) else []
        holder, key = rng.choice([(file, name), *inner])
        action = rng.random()
        if action < 0.08:
            del holder[key]
        elif action < 0.12:
            name = rng.choice(list(OPTIONS))
            file[name] = OPTIONS[name]
        elif action < 0.3 and isinstance(holder, list):
            other = rng.randrange(len(holder))
            holder[key], holder[other] = holder[other], holder[key]
        elif action < 0.35 and isinstance(holder, list):
            holder.insert(key, copy.deepcopy(holder[key]))
        elif not isinstance(holder[key], list | dict):
            holder[key] = _nudged(rng, holder[key])
    return file


def claiming_the_cost(file):
    """Return the file with its bound raised to its code's true cost, as a forger would."""
    try:
        return file | {"bound": str(true_cost(file))}
    except (AssertionError, LookupError, ValueError, TypeError, ArithmeticError):
        return file


def proof_file(seed):
    dist, code, more = small_case(seed)
    return json.loads(aoi_dit.prove(dist, code, **more).to_json())


def forgeries(rng, proofs, each):
    """Yield edited proofs. Few small proofs have a split, so those are sought out."""
    for number in range(proofs):
        file = proof_file(number)
        while number % 3 == 0 and not any("symbol" in s for s in file.get("steps", [])):
            file = proof_file(
                rng.randrange(10**6) * len(KINDS) + rng.choice([0, 1, 3, 5, 6])
            )
        for _ in range(each):
            forged = edited(rng, file)
            yield claiming_the_cost(forged) if rng.random() < 0.3 else forged
