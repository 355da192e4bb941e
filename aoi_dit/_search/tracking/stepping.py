"""Machines that follow a chain step by step, as delta modulation does.

On a long walk, sweeps look too few slots ahead to see that a machine can be left behind for
good, so `planning` may give one that is. These machines can always catch up, since they
make the chain's own likeliest moves. They need no order among the values.
"""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from aoi_dit._base.types import Ints
from aoi_dit._search.tracking.draft import Draft, graph_of
from aoi_dit._search.tracking.problem import TrackingProblem

_MOST_STEPS = 8
_RARE_STEP = 0.01  # Beside the value's likeliest change.


def steppers(problem: TrackingProblem, most_states: int) -> list[Draft]:
    """Return those of the two machines that fit, and that can reach every value."""
    changes = problem.changes
    is_common = changes > _RARE_STEP * changes.max(axis=1, keepdims=True)
    # Among equally likely changes, the nearest comes first.
    ranked = np.lexsort((problem.regret, -changes))
    is_possible = np.take_along_axis(changes, ranked, axis=1) > 0
    steps = np.where(is_possible, ranked, np.arange(problem.size)[:, None])

    width = min(int(is_common.sum(axis=1).max()), _MOST_STEPS)
    machines = [_delta_modulator(steps), _poller(problem, steps[:, :width])]
    drafts = [_chasing(problem, *each) for each in machines if len(each[0]) <= most_states]
    return [draft for draft in drafts if np.isfinite(draft.worth).all()]


def _delta_modulator(steps: Ints) -> tuple[Ints, Ints]:
    """Each value has a state, and the digit picks one of its two likeliest changes."""
    return np.arange(len(steps)), steps[:, :2]


def _poller(problem: TrackingProblem, steps: Ints) -> tuple[Ints, Ints]:
    """Each value has a state for each of its steps, and so can rest while the chain does.

    The digit 1 takes the state's step, and the digit 0 passes on to the value's next one.
    """
    size, width = steps.shape
    values = np.arange(size)[:, None]
    passed = width * values + np.roll(np.arange(width), -1)
    # After a step, first offer the one that leads farthest on, to catch up at full speed.
    farthest = problem.regret[values[:, :, None], steps[steps]].argmax(axis=2)
    taken = width * steps + farthest
    return values.repeat(width), np.column_stack([passed.ravel(), taken.ravel()])


def _chasing(problem: TrackingProblem, values: Ints, successors: Ints) -> Draft:
    """Return a draft whose sender heads for the value's own states, however far off.

    A slot's regret is at most 1, so the digits to get there are a safe first worth.
    """
    backwards = graph_of(successors).T.tocsr()
    is_home = values[:, None] == np.arange(problem.size)
    worth = np.column_stack(
        [
            dijkstra(backwards, indices=np.flatnonzero(home), min_only=True)
            for home in is_home.T
        ]
    )
    mass = problem.stationary * is_home / is_home.sum(axis=0)
    estimates = problem.best_estimates(np.eye(problem.size))[values]
    return Draft(problem, estimates, successors, worth, mass)
