"""Chains that move in small steps, and delta modulation on them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import spsolve

from tests.chains.plain import normalised
from tests.search.tracking.plain import limit_of, table_of


def walk(size, stickiness, up=1.0):
    moves = up * np.eye(size, k=1) + np.eye(size, k=-1)
    return normalised(stickiness * np.eye(size) + moves)


def ring(size, stickiness):
    onward = np.roll(np.eye(size), 1, axis=1)
    return normalised(stickiness * np.eye(size) + onward + onward.T)


def drifting(size, stickiness):
    return walk(size, stickiness, up=1.5)


def queue(size, stickiness):
    """Customers come alone or in twos, and leave one at a time. The load is 0.95."""
    arrivals = 0.55 * np.eye(size, k=1) + 0.2 * np.eye(size, k=2)
    return normalised(stickiness * np.eye(size) + arrivals + np.eye(size, k=-1))


FAMILIES = {"walk": walk, "ring": ring, "drifting": drifting, "queue": queue}


def delta_modulation(transitions):
    """Return the squared error of an estimate that always takes a step towards the value.

    It is the better of going up and going down at a tie. On a ring it takes the short way.
    """
    size = len(transitions)
    values = np.arange(size)
    leads = values - values[:, None]
    is_ring = transitions[0, -1] > 0 and transitions[-1, 0] > 0
    if is_ring:
        leads = (leads + size // 2) % size - size // 2

    def cost(tie):
        moves = values[:, None] + np.where(leads, np.sign(leads), tie)
        moves = moves % size if is_ring else moves.clip(0, size - 1)
        return _squared_error(transitions, values, moves)

    return min(cost(1), cost(-1))


def cost_of(transitions, states):
    """Return the squared error of saved states, too many for `plain.machine_cost`."""
    moves = [[row[1 + int(digit)] for digit in row[3]] for row in states]
    shown = [row[0] for row in states]
    return _squared_error(transitions, np.array(shown), np.array(moves))


def _squared_error(transitions, shown, moves):
    """The state s shows `shown[s]`, and the value x leads from there to `moves[s, x]`."""
    size = len(transitions)
    states, values = np.divmod(np.arange(moves.size), size)
    steps = sparse.csr_array(transitions)[values].tocoo()
    targets = moves[states[steps.row], steps.col] * size + steps.col
    pairs = sparse.csr_matrix((steps.data, (steps.row, targets)), shape=(moves.size,) * 2)
    costs = (transitions @ table_of("squared", size))[values, shown[states]]

    firsts = moves[0] * size + np.arange(size)
    start = np.zeros(moves.size)
    start[firsts] = limit_of(transitions)[0]
    is_seen = np.isfinite(dijkstra(pairs, indices=firsts, min_only=True, unweighted=True))
    # The visits in a run of 10^12 slots or so.
    system = sparse.identity(is_seen.sum()) - (1 - 1e-12) * pairs[is_seen][:, is_seen]
    visits = spsolve(system.T.tocsc(), start[is_seen])
    return visits @ costs[is_seen] / visits.sum()
