"""A proof about a context code, by policy iteration in exact arithmetic.

The relative values of the code's own choices prove its cost. Improving those choices
until none can improve gives values that prove the least cost (thm-context-certificate).
"""

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import networkx as nx

from aoi_dit._base.errors import AoIError
from aoi_dit._model.context_tables import Context
from aoi_dit._proofs.equations import solve
from aoi_dit._proofs.proof import Proof, checked
from aoi_dit._proofs.text import Fields, as_read, write_proof
from aoi_dit.check_proof import ExactChain

_DEFAULT_ROUNDS = 50
_DETERRENT = 2**64  # Added, times its excess cost, to the values of a costlier class.


class Choice(NamedTuple):
    """How long to wait in a context, and the lengths of the codebook that follows."""

    wait: int
    lengths: list[int]


Policy = dict[Context, Choice]
Values = dict[Context, Fraction]


class _Turn(NamedTuple):
    """The weighted outcomes of one choice, with the penalty times its common unit."""

    weight_of: dict[Context, int]
    slots: int
    penalty: int


class _Process:
    def __init__(self, chain: ExactChain) -> None:
        self.chain = chain
        self.unit = lcm(*(value.denominator for value in chain.penalty))
        self.penalty = [int(value * self.unit) for value in chain.penalty]
        self.solved: dict[str, list[Fraction]] = {}

    def turn(self, context: Context, choice: Choice) -> _Turn:
        chain = self.chain
        start = context[1] + chain.overhead
        weight_of: dict[Context, int] = {}
        slots = penalty = 0
        for y, weight in enumerate(chain.law(*context, choice.wait)):
            if weight:
                after = y % chain.places, choice.lengths[y]
                span = choice.wait + choice.lengths[y] + chain.overhead
                weight_of[after] = weight_of.get(after, 0) + weight
                slots += weight * span
                penalty += weight * sum(self.penalty[start : start + span])
        return _Turn(weight_of, slots, penalty)

    def evaluate(self, policy: Policy, before: Values) -> tuple[list[Fraction], Values]:
        """Return the cost of each closed class of contexts, and values for the least."""
        turns = {context: self.turn(context, choice) for context, choice in policy.items()}
        graph = nx.condensation(
            nx.DiGraph({c: list(t.weight_of) for c, t in turns.items()})
        )
        order = list(nx.topological_sort(graph))[::-1]
        members = {node: sorted(graph.nodes[node]["members"]) for node in order}
        closed = {n: self.closed(members[n], turns) for n in order if not graph[n]}
        costs = [cost for cost, *_ in closed.values()]
        values: Values = {}
        for node in order:
            if node in closed:
                cost, *others = closed[node]
                level = before.get(members[node][0], 0) + _DETERRENT * (cost - min(costs))
                found = [level, *(level + value for value in others)]
            else:
                found = self.passing(members[node], turns, min(costs), values)
            values.update(zip(members[node], found, strict=True))
        return costs, values

    def balance(self, contexts: list[Context], own: Context, turn: _Turn) -> list[int]:
        """Return the factors of the values in: own value, less the mean of the next."""
        total = sum(turn.weight_of.values())
        return [total * (c == own) - turn.weight_of.get(c, 0) for c in contexts]

    def closed(
        self, contexts: list[Context], turns: dict[Context, _Turn]
    ) -> list[Fraction]:
        """Return a closed class's cost, then its values but for the first, which is 0."""
        rows = [
            [turns[c].slots, *self.balance(contexts, c, turns[c])[1:], turns[c].penalty]
            for c in contexts
        ]
        key = str([list(map(hex, row)) for row in rows])  # Most rounds leave a class alone.
        if key not in self.solved:
            self.afford(rows)
            self.solved[key] = [value / self.unit for value in solve(rows)]
        return self.solved[key]

    def passing(
        self,
        contexts: list[Context],
        turns: dict[Context, _Turn],
        cost: Fraction,
        values: Values,
    ) -> list[Fraction]:
        """Return the values of contexts that lead on to those whose `values` are known."""
        later = {
            c: values[c] for own in contexts for c in turns[own].weight_of if c in values
        }
        unit = lcm(self.unit, cost.denominator, *(u.denominator for u in later.values()))
        whole = {c: u.numerator * (unit // u.denominator) for c, u in later.items()}
        rate = cost.numerator * (unit // cost.denominator)
        rows = []
        for own in contexts:
            weight_of, slots, penalty = turn = turns[own]
            onward = sum(weight * whole.get(c, 0) for c, weight in weight_of.items())
            right = penalty * (unit // self.unit) - rate * slots + onward
            rows.append([*self.balance(contexts, own, turn), right])
        self.afford(rows)
        return [value / unit for value in solve(rows)]

    def afford(self, rows: list[list[int]]) -> None:
        """Refuse at once a system whose solution would be too long to check."""
        determinant = 1 << sum(max(map(abs, row[:-1])).bit_length() for row in rows)
        for _ in rows:  # Each step of the elimination is one piece of work.
            self.chain.charge(len(rows) ** 2 // 64, determinant, determinant)

    def best_choice(self, context: Context, wait: int) -> tuple[Fraction, Choice]:
        """Return the cheapest codebook after this wait, and its price less the value."""
        chain = self.chain
        law = chain.law(*context, wait)
        sent = [y for y in range(chain.size) if law[y]]
        free = chain.choices(len(sent))
        # The knapsack gives only a total, so its lowest digits carry the lengths.
        base = chain.max_length + 1
        shift = base**chain.size
        prices = [
            {
                i: chain.price(context[1], wait, y, i, law[y]) * shift + i * base**y
                for i in free
            }
            for y in sent
        ]
        price, digits = divmod(chain.cheapest(prices), shift)
        lengths = [digits // base**y % base for y in range(chain.size)]
        gain = min(0, price - sum(law) * chain.value(*context))
        return Fraction(gain, sum(law)), Choice(wait, lengths)

    def improve(self, policy: Policy, cost: Fraction, values: Values) -> Fraction:
        """Take each context's cheapest choice. Return the most that any gains."""
        chain = self.chain
        chain.work = 0  # A round is allowed as much work as the checker is.
        unit = chain.set_values(cost, values)
        most = Fraction(0)
        for context in policy:
            waits = range(chain.max_wait + 1)
            change, choice = min(self.best_choice(context, wait) for wait in waits)
            if change < 0:
                policy[context] = choice
                most = max(most, -change / unit)
        return most


def _reached(
    process: _Process, initial: list[int], rule: Callable[[Context], Choice]
) -> Policy:
    policy: Policy = {}
    waiting = [(y % process.chain.places, length) for y, length in enumerate(initial)]
    for context in waiting:
        if context not in policy:
            policy[context] = rule(context)
            waiting += process.turn(context, policy[context]).weight_of
    return dict(sorted(policy.items()))


def prove_contexts(
    fields: Fields,
    initial: list[int],
    rule: Callable[[Context], Choice],
    rounds: int | None,
) -> Proof:
    """Prove a claim about the code that starts with `initial` and then follows `rule`."""
    chain = ExactChain(as_read(fields))
    process = _Process(chain)
    own = _reached(process, initial, rule)
    costs, own_values = process.evaluate(own, {})
    if len(set(costs)) > 1:
        raise AoIError(
            "The code's long-run cost depends on its first values, so it has no one cost "
            "to prove. Design it again with a greater max_length or max_wait."
        )
    policy = {c: own.get(c, Choice(0, initial)) for c in chain.possible_contexts()}
    values = own_values
    for _ in range(_DEFAULT_ROUNDS if rounds is None else max(rounds, 1)):
        gains, values = process.evaluate(policy, values)
        if not (shortfall := process.improve(policy, min(gains), values)):
            break
    evidence = {
        "initial": initial,
        "cost": costs[0],
        "codebooks": [[*c, own_values[c], *choice] for c, choice in own.items()],
        "bound": min(gains) - shortfall / (1 + chain.overhead),
        "values": [[*c, value] for c, value in sorted(values.items())],
    }
    return checked(write_proof(fields | evidence))
