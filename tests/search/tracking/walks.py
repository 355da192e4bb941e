"""Chains that move in small steps, and delta modulation on them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import spsolve

from tests.chains.plain import normalised
from tests.search.tracking.plain import limit_of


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
    shown, values = np.divmod(np.arange(size**2), size)
    steps = sparse.csr_array(transitions)[values].tocoo()
    old = shown[steps.row]
    is_ring = transitions[0, -1] > 0 and transitions[-1, 0] > 0
    lead = (steps.col - old + size // 2) % size - size // 2 if is_ring else steps.col - old
    errors = np.subtract.outer(np.arange(size), np.arange(size))
    costs = (transitions @ errors**2)[values, shown]
    start = np.diag(limit_of(transitions)[0]).ravel()

    def cost(tie):
        new = old + np.where(lead, np.sign(lead), tie)
        new = new % size if is_ring else new.clip(0, size - 1)
        entries = (steps.data, (steps.row, new * size + steps.col))
        moves = sparse.csr_array(entries, shape=(size**2, size**2))
        links = sparse.csr_matrix(moves.astype(bool), dtype=float)
        seen = np.isfinite(dijkstra(links, indices=start.nonzero()[0], min_only=True))
        # The visits in a run of 10^12 slots or so.
        system = sparse.eye_array(seen.sum()) - (1 - 1e-12) * moves[seen][:, seen]
        visits = spsolve(system.T.tocsc(), start[seen])
        return visits @ costs[seen] / visits.sum()

    return min(cost(1), cost(-1))
