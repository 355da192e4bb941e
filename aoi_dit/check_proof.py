"""Check a proof that ``aoi_dit.prove`` wrote: ``python check_proof.py proof.json``.

A proof states a problem, a code and a bound, with steps that show that no code costs
less. This file follows the steps in exact arithmetic, and needs nothing else of the
package. It prints the claim and exits with 0, or prints the fault and exits with 1.

Part 1 is all that the plain age needs. Names such as lem-line-bound are those of the
manual's lemmas. Only the command is an interface: the functions may change.
"""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from decimal import Context
from fractions import Fraction
from itertools import accumulate, pairwise, product
from math import lcm, prod
from operator import mul
from typing import Any, NamedTuple, TypeVar, cast

FORMAT = ("aoi_dit.Proof", 1)
MOST_BYTES = 2**26
MOST_BITS = 2**18  # In any one number.
MOST_DIGITS = 4000  # In a decimal number. Longer ones are written in hexadecimal.
DEEPEST = 10_000  # For a length, a depth or a wait.
MOST_WORK = 10**8  # Roughly, in operations on short numbers.

Json = Any  # Whatever the file holds, until it is checked.
Case = TypeVar("Case")
Limits = list[tuple[int, int]]  # Each symbol's shortest and longest word.
Symbol = tuple[int, int, int]  # A weight, and those two limits.
Cost = Callable[[int], Fraction]  # Of a word's time on the line, L.
HALF = Fraction(1, 2)


def require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


# ---- Part 1. The age of one codebook ----


class Problem(NamedTuple):
    weights: list[int]
    lengths: list[int]  # The code that the claim is about.
    rows: list[list[int]]  # The symbols of each codebook, likeliest first.
    radix: int
    overhead: int
    everything: Limits
    success: Fraction  # The chance q that a word is an update, and arrives.
    arrival_rate: Fraction  # Of the samples that are sent. 0 if one is always ready.


Probe = NamedTuple("Probe", [("slope", Fraction), ("depth", int)])  # noqa: UP014
Split = NamedTuple("Split", [("symbol", int), ("length", int)])  # noqa: UP014
Cut = NamedTuple("Cut", [("backlog", Fraction)])  # noqa: UP014
Step = Probe | Split | Cut


def moments(problem: Problem, min_interval: int = 1) -> tuple[Fraction, Fraction]:
    """Return the mean and the mean square of the time that the claim's words take."""
    times = [max(length + problem.overhead, min_interval) for length in problem.lengths]
    weighted, total = list(map(mul, problem.weights, times)), sum(problem.weights)
    return Fraction(sum(weighted), total), Fraction(sum(map(mul, weighted, times)), total)


def idle_and_offset(problem: Problem) -> tuple[Fraction, Fraction]:
    """Return the mean wait for a sample, and the cost C less the age."""
    rate = problem.arrival_rate
    return (1 / rate, Fraction(0)) if rate else (Fraction(0), HALF)


def age(problem: Problem, first: Fraction, second: Fraction) -> Fraction:
    """Return the age of a code with these two moments (thm-loss, thm-arrivals-age)."""
    idle, offset = idle_and_offset(problem)
    return (first + idle) / problem.success + second / (2 * (first + idle)) - offset


def in_groups(items: list[int], size: int) -> list[int]:
    """Add up each `size` items in turn, and drop any that are left over."""
    return list(map(sum, zip(*[iter(items)] * size, strict=False)))


def package_merge(symbols: list[Symbol], costs: list[int], radix: int) -> int | None:
    """Return a floor on Σ weight·costs[length], or None if no code fits the limits."""
    dummies = (1 - len(symbols)) % (radix - 1)

    def coins(level: int) -> list[int]:  # The cost of each symbol's digit at this level.
        rise = costs[level] - costs[level - 1]
        real = [w * rise if level > low else 0 for w, low, high in symbols if level <= high]
        return [0] * dummies + real

    deepest = sorted(coins(len(costs) - 1))
    del deepest[dummies : dummies + 1]  # lem-stand-ins: these stand for all that is deeper.
    packages = in_groups(deepest, radix - 1)
    for level in range(len(costs) - 2, 0, -1):  # thm-package-merge
        packages = in_groups(sorted(coins(level) + packages), radix)
    needed = (len(symbols) + dummies - 1) // (radix - 1)
    paid = sum(weight * costs[low] for weight, low, _ in symbols)
    return paid + sum(packages[:needed]) if len(packages) >= needed else None


def least(problem: Problem, cost: Cost, limits: Limits, depth: int) -> Fraction | None:
    """Return a floor on E[cost(L)] within the limits, for a convex cost."""
    if any(low > high for low, high in limits):
        return None
    exact = [cost(length + problem.overhead) for length in range(depth + 2)]
    unit = lcm(*(value.denominator for value in exact))
    costs = [value.numerator * (unit // value.denominator) for value in exact]
    turn = min(range(1, depth + 2), key=costs.__getitem__)  # Shorter words gain nothing.
    require(turn <= depth, "the cost still falls at this depth")
    spans = {(a, b): (min(max(a, turn), b, depth + 1), b) for a, b in set(limits)}
    total = 0
    for row in problem.rows:  # lem-side-probe: each codebook is chosen on its own.
        symbols = [(problem.weights[x], *spans[limits[x]]) for x in reversed(row)]
        floor = package_merge(symbols, costs, problem.radix)
        if floor is None:
            return None
        total += floor
    return Fraction(total, unit * sum(problem.weights))


def halves(problem: Problem, limits: Limits, split: Split, spreads: bool) -> list[Limits]:
    """Return the codes where a word has at most so many digits, and the rest.

    Equal weights can trade words, so we may take theirs to be sorted. If the split
    `spreads`, no symbol of the best code is out of order across this length either.
    """
    row = next(row for row in problem.rows if split.symbol in row)
    weight = problem.weights[split.symbol]
    ranked = [x for x in row if spreads or problem.weights[x] == weight]
    place = ranked.index(split.symbol)
    short, long = limits.copy(), limits.copy()
    for x in ranked[: place + 1]:
        short[x] = limits[x][0], min(limits[x][1], split.length)
    for x in ranked[place:]:
        long[x] = max(limits[x][0], split.length + 1), limits[x][1]
    return [short, long]


def shortest_spreading_split(problem: Problem, bound: Fraction) -> int:
    """lem-inversion: suppose the best code beat the bound. Its long words are sorted."""
    idle, offset = idle_and_offset(problem)
    least_mean = least(problem, Fraction, problem.everything, max(problem.lengths))
    cycle = cast(Fraction, least_mean) + idle  # It exists, as the claim's own code fits.
    longest_inversion = 2 * (bound + offset) - 4 * cycle / problem.success
    return longest_inversion // 1 - 2 * problem.overhead - 1


def follow(steps: list[Step], root: Case, take: Callable[[Case, Step], list[Case]]) -> None:
    """thm-certificate: each step closes the first open case, or splits it in two."""
    cases = [root]
    for number, step in enumerate(steps, 1):
        try:
            require(cases, "no case is left open")
            cases += reversed(take(cases.pop(), step))
        except ValueError as fault:
            raise ValueError(f"step {number}: {fault}") from None
    require(not cases, f"the steps leave {len(cases)} of the cases open")


def level_needed(problem: Problem, bound: Fraction, slope: Fraction) -> Fraction:
    """lem-line-bound: a code whose E[L² + slope·L] is this high can't beat the bound."""
    idle, offset = idle_and_offset(problem)
    return problem.success * (bound + offset + slope / 2) ** 2 / 2 - slope * idle


def check_age(problem: Problem, bound: Fraction, steps: list[Step]) -> None:
    spreads_from = shortest_spreading_split(problem, bound) if len(steps) > 1 else 0

    def take(limits: Limits, step: Step) -> list[Limits]:
        if isinstance(step, Split):
            return halves(problem, limits, step, step.length >= spreads_from)
        slope, depth = cast(Probe, step)
        level = least(problem, lambda L: L * (L + slope), limits, depth)
        require(level is None or level >= level_needed(problem, bound, slope), TOO_LOW)
        return []

    follow(steps, problem.everything, take)


# ---- Part 2. Waiting, and the delay ----


def waiting_cost(backlog: Fraction, slope: Fraction) -> Cost:
    """Return W² - 2·backlog·W + slope·L, at the best whole W ≥ L."""
    return lambda L: (max(L, round(backlog)) - backlog) ** 2 - backlog**2 + slope * L


def check_waiting(problem: Problem, bound: Fraction, steps: list[Step]) -> None:
    """lem-waiting-range: a case is also a range of the backlog that the bound leaves."""
    Waiting = tuple[Limits, Fraction, Fraction]

    def take(case: Waiting, step: Step) -> list[Waiting]:
        limits, low, high = case
        if isinstance(step, Split):  # lem-waiting-shape: the best code is sorted.
            return [(half, low, high) for half in halves(problem, limits, step, True)]
        if isinstance(step, Cut):
            return [(limits, low, step.backlog), (limits, step.backlog, high)]
        for end in low, high:
            level = least(problem, waiting_cost(end, step.slope), limits, step.depth)
            require(level is None or level >= step.slope * (bound + HALF - end), TOO_LOW)
        return []

    follow(steps, (problem.everything, Fraction(0), bound + HALF), take)


def delay(problem: Problem, first: Fraction, second: Fraction) -> Fraction | None:
    """Return the delay at these moments, or None if unstable (thm-delay-erasure)."""
    service = first / problem.success
    square = (second + (1 - problem.success) * first) / problem.success**2
    spare = 1 / problem.arrival_rate - service
    return service + square / (2 * spare) if spare > 0 else None


def check_delay(problem: Problem, bound: Fraction, probes: list[Probe]) -> None:
    """thm-larmore: the moments that reach the bound form a convex set, so try corners."""

    def line(slope: Fraction, depth: int) -> tuple[Fraction, Fraction]:
        level = least(problem, lambda L: L * (L + slope), problem.everything, depth)
        return slope, cast(Fraction, level)  # The claim's own code fits.

    require(probes[-1].slope == 0, "the last slope must be 0")
    lines = [line(*probe) for probe in probes]
    corners = [Fraction(0), *((u - v) / (a - b) for (a, u), (b, v) in pairwise(lines))]
    for number, (first, (slope, level)) in enumerate(zip(corners, lines, strict=True), 1):
        second = level - slope * first
        cost = delay(problem, first, second)
        is_high = min(first, second) >= 0 and (cost is None or cost >= bound)
        require(is_high, f"step {number}: its corner is below the bound")


# ---- Part 3. Context codes (thm-context-certificate) ----


class ExactChain:
    """Both ends know the last value x and its word's length j: the context (x, j)."""

    def __init__(self, file: dict[str, Json]) -> None:
        self.work, self.radix, self.overhead = 0, file["radix"], file["overhead"]
        self.max_length = whole(file["max_length"], 1, 64)
        self.widths: list[int] = [self.radix**i for i in range(self.max_length, -1, -1)]
        self.max_wait = whole(file["max_wait"], 0, DEEPEST)
        rows = [wholes(row, 0) for row in file["transitions"]]
        self.size, self.places = len(rows[0]), len(rows)  # One row: independent samples.
        require(self.places in (1, self.size), "there must be 1 row, or 1 for each value")
        require(all(len(r) == self.size and any(r) for r in rows), "a row is uneven or 0")
        total = common(map(sum, rows))
        ages = 2 * (self.overhead + self.max_length) + self.max_wait
        self.charge(500 * ages)
        listed = file.get("penalty", list(range(ages)))
        require(type(listed) is list and len(listed) == ages, f"it must price {ages} ages")
        self.penalty = list(map(number, listed))
        self.charge(self.places * self.size, total, total)
        self.powers = [[[w * (total // sum(row)) for w in row] for row in rows]]

    def charge(self, operations: int, *operands: int) -> None:
        self.work += (piece := work(operations, *operands))  # A piece needs memory too.
        require(self.work <= MOST_WORK and piece <= MOST_WORK // 10, TOO_MUCH)

    def law(self, x: int, j: int, wait: int) -> list[int]:
        """Return weights for the next value that is sent."""
        gap = j + self.overhead + wait if self.places > 1 else 1
        while len(self.powers) < gap:
            rows, columns = self.powers[0], list(zip(*self.powers[-1], strict=True))
            self.charge(self.size**3 + 100, sum(rows[0]), sum(self.powers[-1][0]))
            self.powers.append([[sum(map(mul, r, c)) for c in columns] for r in rows])
        return self.powers[gap - 1][x]

    def set_values(self, gain: Fraction, values: dict[tuple[int, int], Fraction]) -> int:
        """Take the contexts' relative values. Return the unit that makes prices whole."""
        unit = common(u.denominator for u in [gain, *values.values(), *self.penalty])
        self.charge(4 * (len(values) + len(self.penalty)), unit, unit)
        self.values = {context: int(value * unit) for context, value in values.items()}
        self.excess = [0, *accumulate(int((f - gain) * unit) for f in self.penalty)]
        return unit

    def value(self, x: int, j: int) -> int:
        require((x % self.places, j) in self.values, f"the context {x, j} has no value")
        return self.values[x % self.places, j]

    def price(self, j: int, wait: int, y: int, i: int, weight: int) -> int:
        """Weigh the penalty beyond the gain until y's word arrives, and y's value."""
        start, end = j + self.overhead, j + wait + i + 2 * self.overhead
        price: int = self.excess[end] - self.excess[start] + self.value(y, i)
        self.charge(8, price, weight)
        return weight * price

    def choices(self, words: int) -> list[int]:
        """Return the lengths that a word can have in a codebook of so many."""
        room = self.widths[0] - (words - 1)
        return [i for i in range(1, self.max_length + 1) if self.widths[i] <= room]

    def cheapest(self, prices: list[dict[int, int]]) -> int:
        """Return the least total price of a codebook: a knapsack over Kraft's sum."""
        best = [(0, 0)]  # Widths, and the least price that fits in each.
        for price_of in prices:
            self.charge(2 * len(best) * len(price_of), max(map(abs, price_of.values())))
            words = [(self.widths[i], price) for i, price in price_of.items()]
            options = sorted((a + b, p + q) for a, p in words for b, q in best)
            best, room = options[:1], self.widths[0]
            for width, total in options:
                if width <= room and total < best[-1][1]:
                    best.append((width, total))
        return best[-1][1]

    def words(self, lengths: Json, law: list[int]) -> list[tuple[int, int]]:
        """Check a codebook. A length of 0 is no word, and so leads to no value."""
        require(len(wholes(lengths, 0, self.max_length)) == self.size, "a book is uneven")
        require(fits(filter(None, lengths), self.radix), KRAFT)
        return [(y, lengths[y]) for y in range(self.size) if law[y]]

    def check_cost(self, cost: Fraction, initial: Json, codebooks: list[Json]) -> None:
        """If each of the code's own choices is priced at its value, the cost is right."""
        self.set_values(cost, {(x, j): number(u) for x, j, u, _, _ in codebooks})
        for y, i in self.words(initial, [1] * self.size):
            self.value(y, i)
        for x, j, _, wait, lengths in codebooks:
            context = whole(x, 0, self.places - 1), whole(j, 1, self.max_length)
            law = self.law(*context, whole(wait, 0, self.max_wait))
            words = self.words(lengths, law)
            price = sum(self.price(j, wait, y, i, law[y]) for y, i in words)
            require(price == sum(law) * self.value(x, j), f"the cost fails after {x, j}")

    def possible_contexts(self) -> list[tuple[int, int]]:
        found = [(x, j) for x in range(self.places) for j in self.choices(self.size)]
        for (x, j), wait in ((c, w) for c in found for w in range(self.max_wait + 1)):
            self.charge(self.size * self.max_length + len(found))
            sent = [y for y, weight in enumerate(self.law(x, j, wait)) if weight]
            after = product({y % self.places for y in sent}, self.choices(len(sent)))
            found += sorted(set(after).difference(found))
        return found

    def check_bound(self, bound: Fraction, values: list[Json]) -> None:
        """If no choice is priced below its context's value, no scheme beats the bound."""
        self.set_values(bound, {(x, j): number(u) for x, j, u in values})
        for (x, j), wait in product(self.possible_contexts(), range(self.max_wait + 1)):
            sent = {y: weight for y, weight in enumerate(self.law(x, j, wait)) if weight}
            free = self.choices(len(sent))
            table = [{i: self.price(j, wait, y, i, sent[y]) for i in free} for y in sent]
            needed = sum(sent.values()) * self.value(x, j)
            require(self.cheapest(table) >= needed, f"the bound fails after {x, j}")


# ---- Part 4. Reading the file, and stating its claim ----

FIELDS = {  # Those of each goal. Any other would go unchecked, so it is refused.
    "age": "weights lengths steps rows loss skip_words",
    "age with arrivals": "weights lengths steps rows loss arrival_rate",
    "age with waits": "weights lengths steps min_interval",
    "delay": "weights lengths steps rows erasure arrival_rate",
    "cost with contexts": "transitions max_wait penalty initial codebooks cost values",
}
SHARED = "format version goal bound radix overhead max_length"
UNSAID = "format version goal bound steps initial codebooks cost values"
TOO_LOW = "its line is too low for the bound"
KRAFT = "the lengths break Kraft's inequality"
TOO_MUCH = f"it needs over {MOST_WORK:,} units of work"
TOO_LONG = f"a number has over {MOST_DIGITS:,} decimal digits, or {MOST_BITS:,} bits"


def integer(text: str) -> int:
    require(len(text) <= (MOST_BITS // 4 if "0x" in text[:3] else MOST_DIGITS), TOO_LONG)
    return int(text, 0)


def each_once(fields: list[tuple[str, Json]]) -> dict[str, Json]:
    require(len(dict(fields)) == len(fields), "a field is given twice")
    return dict(fields)


def number(value: Json) -> Fraction:
    require(type(value) in (int, str), 'a number must be whole, or text such as "5/2"')
    return Fraction(*map(integer, value.split("/", 1)) if type(value) is str else [value])


def wholes(values: Json, low: int, high: int = 2**MOST_BITS) -> list[int]:
    require(set(map(type, values)) == {int}, "a count must be a whole number")
    require(low <= min(values) and max(values) <= high, "a count is out of its range")
    return list(values)


def whole(value: Json, low: int, high: int = 2**MOST_BITS) -> int:
    return wholes([value], low, high)[0]


def common(denominators: Iterable[int]) -> int:
    unit = 1
    for denominator in denominators:
        unit = lcm(unit, denominator)
        require(unit.bit_length() <= MOST_BITS, "a common denominator is too long")
    return unit


def work(operations: int, *operands: int) -> int:
    return operations * prod(1 + factor.bit_length() // 1000 for factor in operands)


def read_step(step: Json, goal: str, size: int) -> Step:
    if set(step) == {"symbol", "length"} and goal != "delay":
        return Split(whole(step["symbol"], 0, size - 1), whole(step["length"], 1, DEEPEST))
    if set(step) == {"backlog"} and goal == "age with waits":
        return Cut(number(step["backlog"]))
    require(set(step) == {"slope", "depth"}, "a step is of no kind that this goal has")
    return Probe(number(step["slope"]), whole(step["depth"], 1, DEEPEST))


def read_problem(file: dict[str, Json]) -> Problem:
    weights = wholes(file["weights"], 1)
    longest = whole(file.get("max_length", 2 * DEEPEST), 1)  # No probe is that deep.
    lengths = wholes(file["lengths"], 1, min(longest, DEEPEST))
    row_of = wholes(file.get("rows", [0] * len(weights)), 0)
    require(len(weights) == len(lengths) == len(row_of), "the lists differ in size")
    require(sum(lengths) <= MOST_WORK // 4, TOO_MUCH)
    rows = defaultdict(list)
    for x in sorted(range(len(weights)), key=weights.__getitem__, reverse=True):
        rows[row_of[x]].append(x)
    radix = file["radix"]
    require(all(fits((lengths[x] for x in row), radix) for row in rows.values()), KRAFT)
    loss = number(file.get("loss", file.get("erasure", 0)))
    skipped = weights[-1] * whole(file.get("skip_words", 0), 0, 1)
    success = (1 - loss) * (1 - Fraction(skipped, sum(weights)))
    require(0 <= loss < 1, "the chance of a loss must be in [0, 1)")
    has_rate = "arrival_rate" in FIELDS[file["goal"]]
    rate = number(file["arrival_rate"] if has_rate else 0)
    require(rate > 0 or not has_rate, "the arrival rate must be positive")
    link = radix, file["overhead"], [(1, longest)] * len(weights), success, rate
    return Problem(weights, lengths, list(rows.values()), *link)


def fits(lengths: Iterable[int], radix: int) -> bool:
    return sum(Fraction(n, radix**length) for length, n in Counter(lengths).items()) <= 1


def check_codebook(file: dict[str, Json], bound: Fraction) -> Fraction:
    """Follow the steps of a proof about one codebook, and return that code's cost."""
    problem, goal = read_problem(file), file["goal"]
    steps = [read_step(step, goal, len(problem.weights)) for step in file["steps"]]
    require(work_of(problem, bound, steps) <= MOST_WORK, TOO_MUCH)
    first, second = moments(problem)
    if goal == "delay":
        require(cost := delay(problem, first, second), "the code's queue is unstable")
        check_delay(problem, bound, cast(list[Probe], steps))
        return cast(Fraction, cost)
    if goal == "age with waits":
        padded, square = moments(problem, whole(file["min_interval"], 1, 10**9))
        check_waiting(problem, bound, steps)
        return first + square / (2 * padded) - HALF  # thm-waiting-age
    check_age(problem, bound, steps)
    return age(problem, first, second)


def work_of(problem: Problem, bound: Fraction, steps: list[Step]) -> int:
    numbers = [bound, problem.success, problem.arrival_rate, *(step[0] for step in steps)]
    longest = max(abs(x.numerator) * x.denominator for x in numbers)
    levels = max(problem.lengths) + sum(getattr(step, "depth", 20) + 2 for step in steps)
    coins = len(problem.weights) + (problem.radix + 4) * len(problem.rows)
    return work(levels, longest) * (work(coins, sum(problem.weights)) + work(80, longest))


def shown(figure: Fraction) -> str:
    rounded = Context(prec=15).divide(figure.numerator, figure.denominator)
    is_short = abs(figure.numerator) + figure.denominator < 10**15
    return f"{figure}" if is_short else f"about {rounded}"


def check(text: str | bytes) -> tuple[str, Fraction, Fraction]:
    """Return the claim, the code's cost and the bound, or raise ValueError."""
    require(len(text) <= MOST_BYTES, f"it has over {MOST_BYTES:,} bytes")
    try:
        file = json.loads(text, parse_int=integer, object_pairs_hook=each_once)
        require((file["format"], file["version"]) == FORMAT, f"its format is not {FORMAT}")
        unknown = set(file) - set(f"{SHARED} {FIELDS[file['goal']]}".split())
        require(not unknown, f"its goal has no field {unknown!a:.80}")
        whole(file["radix"], 2, 36), whole(file["overhead"], 0, 10**6)
        bound = number(file["bound"])
        if file["goal"] == "cost with contexts":
            chain, cost = ExactChain(file), number(file["cost"])
            chain.check_cost(cost, file["initial"], file["codebooks"])
            chain.check_bound(bound, file["values"])
        else:
            cost = check_codebook(file, bound)
    except (LookupError, TypeError, ArithmeticError, RecursionError) as error:
        raise ValueError(f"it is damaged, or lacks a field: {error!a:.80}") from None
    said = [f"{k} {json.dumps(file[k])}" for k in file if k not in UNSAID.split()]
    given = [t.replace('"', "") if len(t) < 60 else f"{t[:50]}..." for t in said]
    verdict = "is optimal" if cost == bound else f"loses at most {shown(cost - bound)}"
    claim = f"With {', '.join(given)}: the {file['goal']} is {shown(cost)}, and no code's"
    return f"{claim} is below {shown(bound)}, so this code {verdict}.", cost, bound


if __name__ == "__main__":
    try:
        require(len(sys.argv) == 2, "name one file: python check_proof.py proof.json")
        with open(sys.argv[1], "rb") as stream:
            print(check(stream.read(MOST_BYTES + 1))[0])
    except (ValueError, OSError) as fault:
        sys.exit(f"Not proved: {fault}.")
