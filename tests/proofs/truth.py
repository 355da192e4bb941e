"""The true figures of the problem that a proof's file states, by enumeration.

Nothing here comes from the package or its checker.
"""

from fractions import Fraction

import numpy as np
from scipy.optimize import linprog

from tests.reference import all_lengths, kraft_sum


def true_figures(file):
    """Return the cost of the file's code, and the least cost of any."""
    return true_cost(file), (_least_cost if "weights" in file else _least_context_cost)(
        file
    )


def true_cost(file):
    return (_own_cost if "weights" in file else _context_cost)(file)


def _rows(file):
    rows = np.array(file.get("rows", [0] * len(file["weights"])))
    return [np.flatnonzero(rows == row) for row in np.unique(rows)]


def _cost(file, mean, padded, square, kind):
    """`kind` is Fraction, or float for whole arrays of codes."""
    loss = kind(Fraction(file.get("loss", file.get("erasure", 0))))
    if file["goal"] == "age with waits":
        return mean + square / (2 * padded) - kind(0.5)
    if file["goal"] == "age":
        skipped = Fraction(
            file.get("skip_words", 0) * file["weights"][-1], sum(file["weights"])
        )
        return mean / ((1 - loss) * kind(1 - skipped)) + square / (2 * mean) - kind(0.5)
    rate = kind(Fraction(file["arrival_rate"]))
    if file["goal"] == "age with arrivals":
        return (mean + 1 / rate) / (1 - loss) + square / (2 * mean + 2 / rate)
    # A digit takes a geometric time, of mean 1/(1 - ε) and variance ε/(1 - ε)².
    service = mean / (1 - loss)
    second = square / (1 - loss) ** 2 + mean * loss / (1 - loss) ** 2
    if kind is Fraction:
        is_stable = rate * service < 1
        return service + rate * second / (2 - 2 * rate * service) if is_stable else np.inf
    return service + rate * second / np.maximum(2 - 2 * rate * service, 1e-200)


def _sums(weights, lengths, overhead, interval):
    times = np.asarray(lengths) + overhead
    padded = np.maximum(times, interval)
    return np.stack([times @ weights, padded @ weights, padded**2 @ weights], axis=-1)


def _exact_cost(file, sums):
    return _cost(file, *(Fraction(int(s), sum(file["weights"])) for s in sums), Fraction)


def _own_cost(file):
    weights, lengths = np.array(file["weights"]), np.array(file["lengths"])
    assert weights.min() > 0
    assert 1 <= lengths.min() <= lengths.max() <= file.get("max_length", np.inf)
    assert 0 <= Fraction(file.get("loss", file.get("erasure", 0))) < 1
    assert Fraction(file.get("arrival_rate", 1)) > 0
    assert all(kraft_sum(lengths[row], file["radix"]) <= 1 for row in _rows(file))
    return _exact_cost(
        file, _sums(weights, lengths, file["overhead"], file.get("min_interval", 1))
    )


def _least_cost(file):
    weights, overhead = np.array(file["weights"]), file["overhead"]
    waits = file["goal"] == "age with waits"
    found = []
    for interval in range(overhead + 1, overhead + len(weights) + 1) if waits else [1]:
        sums = np.zeros((1, 3), dtype=np.int64)
        for row in _rows(file):
            longest = min(len(row) + (len(row) < 6), file.get("max_length", 99))
            books = all_lengths(len(row), file["radix"], longest)
            of_row = _sums(weights[row], books, overhead, interval)
            sums = (sums[:, None] + of_row).reshape(-1, 3)
        # Floats pick out the few that can be best, and Fractions decide.
        rough = _cost(file, *(sums / weights.sum()).T, float)
        found += set(map(tuple, sums[rough <= rough.min() * (1 + 1e-9)]))
    return min(_exact_cost(file, sums) for sums in found)


def _turn(file, context, wait, lengths):
    """Return the chance of each next context, the mean slots and the mean penalty."""
    rows = np.array([[Fraction(w, sum(row)) for w in row] for row in file["transitions"]])
    value, age = context[0], context[1] + file["overhead"]
    law = rows[0] if len(rows) == 1 else np.linalg.matrix_power(rows, age + wait)[value]
    return _after(file, law, age, wait, lengths)


def _after(file, law, age, wait, lengths):
    sent = [y for y, chance in enumerate(law) if chance]
    chances, slots, penalty = {}, 0, 0
    for y, length in zip(sent, lengths(sent), strict=True):
        context = y % len(file["transitions"]), int(length)
        chances[context] = chances.get(context, 0) + law[y]
        ages = range(age, age + wait + int(length) + file["overhead"])
        slots += law[y] * len(ages)
        values = [Fraction(file["penalty"][a]) for a in ages] if "penalty" in file else ages
        penalty += law[y] * sum(values)
    return chances, slots, penalty


def _checked_lengths(file, book):
    def lengths(sent):
        own = [book[y] for y in sent]
        assert 1 <= min(own) <= max(own) <= file["max_length"]
        assert kraft_sum(own, file["radix"]) <= 1
        return own

    return lengths


def _context_cost(file):
    """Return the exact cost of the first closed class that the code can reach."""
    books = {(x, j): (wait, book) for x, j, _, wait, book in file["codebooks"]}
    first = _checked_lengths(file, file["initial"])(range(len(file["transitions"][0])))
    turns = {}

    def reach(start):
        found = [start]
        for context in found:
            if context not in turns:
                wait, book = books[context]
                assert 0 <= wait <= file["max_wait"]
                turns[context] = _turn(file, context, wait, _checked_lengths(file, book))
            found += [after for after in turns[context][0] if after not in found]
        return found

    starts = [(y % len(file["transitions"]), length) for y, length in enumerate(first)]
    closed = min((reach(c) for start in starts for c in reach(start)), key=len)
    shares = _stationary([[turns[a][0].get(b, 0) for b in closed] for a in closed])
    slots, penalty = (
        shares @ np.array([turns[c][part] for c in closed]) for part in (1, 2)
    )
    return penalty / slots


def _stationary(moves):
    """Grassmann, Taksar and Heyman's elimination, up to a factor."""
    moves = np.array(moves, dtype=object)
    for last in range(len(moves) - 1, 0, -1):
        moves[:last, last] /= Fraction(moves[last, :last].sum())
        moves[:last, :last] += np.outer(moves[:last, last], moves[last, :last])
    shares = [Fraction(1)]
    for state in range(1, len(moves)):
        shares.append(np.dot(shares, moves[:state, state]))
    return np.array(shares)


def _least_context_cost(file):
    """Return a float, from a linear program over every codebook in every context."""
    rows = np.array([np.array(row) / sum(row) for row in file["transitions"]])
    radix, longest = file["radix"], file["max_length"]
    first = all_lengths(rows.shape[1], radix, longest)
    contexts = sorted(
        {(y % len(rows), int(j)) for book in first for y, j in enumerate(book)}
    )
    turns = []
    for own in contexts:
        age = own[1] + file["overhead"]
        for wait in range(file["max_wait"] + 1):
            law = (
                rows[0]
                if len(rows) == 1
                else np.linalg.matrix_power(rows, age + wait)[own[0]]
            )
            for book in all_lengths(np.count_nonzero(law), radix, longest):
                turns.append((own, *_after(file, law, age, wait, lambda _, b=book: b)))
                contexts += [after for after in turns[-1][1] if after not in contexts]
    balance = [[(own == c) - to.get(c, 0) for own, to, _, _ in turns] for c in contexts]
    slots, penalties = zip(*(turn[2:] for turn in turns), strict=True)
    return linprog(penalties, A_eq=[slots, *balance], b_eq=[1] + [0] * len(contexts)).fun
