"""The theorem on lost words."""

import itertools
import random

import numpy as np
import pytest
from pytest import approx

from aoi_dit import MarkovSource, average_age, optimal_age_code, peak_age
from tests import reference
from tests.simulation import plain


def exact_figures(moves, durations, min_interval, loss, oldest=250):
    """Push the law of (the value sampled, the receiver's age then) to its long run."""
    intervals = np.maximum(durations, min_interval)
    steps = [np.linalg.matrix_power(moves, lag)[x] for x, lag in enumerate(intervals)]
    ages = np.arange(oldest)
    law = np.zeros((len(moves), oldest))
    law[:, 1] = 1 / len(moves)
    for _ in range(150):
        following = np.zeros_like(law)
        for x, lag in enumerate(intervals):
            aged = np.append(np.zeros(lag), loss * law[x, :-lag])
            aged[lag] += (1 - loss) * law[x].sum()
            following += np.outer(steps[x], aged)
        law = following
    area = 0
    for x, lag in enumerate(intervals):
        for slot in range(lag):
            stale = 1 if slot < durations[x] else loss
            area += law[x] @ (slot + stale * ages)
    peak = (law * (ages + durations[:, None] - 1)).sum()
    return area / (law.sum(axis=1) @ intervals), peak


def test_thm_loss(rng):
    p = np.array([0.5, 0.3, 0.2])
    lengths = np.array([1, 2, 5])
    for min_interval, loss in itertools.product([1, 3], [0.2, 0.5]):
        # Independent samples: both figures grow by the lag.
        moves = np.tile(p, (3, 1))
        lag = loss / (1 - loss) * (p @ np.maximum(lengths, min_interval))
        perfect = np.array(exact_figures(moves, lengths, min_interval, 0))
        lossy = exact_figures(moves, lengths, min_interval, loss)
        assert lossy == approx(perfect + lag, rel=1e-9)

        options = {"min_interval": min_interval, "loss": loss}
        assert [f(p, lengths, **options) for f in (average_age, peak_age)] == approx(lossy)
        moves = (rng.dirichlet(np.full(3, 0.3), 3) + 0.1) / 1.3
        found = [
            f(MarkovSource(moves), lengths, **options) for f in (average_age, peak_age)
        ]
        assert found == approx(exact_figures(moves, lengths, min_interval, loss), rel=1e-9)


@pytest.mark.parametrize(
    ("options", "between_updates"),
    [
        ({"erasure": 0.2}, 1.5 / 0.8),
        ({"transmit": [1, 0.5]}, 1.75 / 0.75),
        ({"arrival_rate": 0.5}, 1.5 + 2),
    ],
)
def test_the_lag_is_the_same_for_every_sender(options, between_updates):
    perfect, lossy = (
        plain.ages(random.Random(0), [1, 1], [1, 2, 3], 80_000, loss=loss, **options)
        for loss in (0, 0.5)
    )
    assert plain.agree(lossy, perfect + between_updates)


def test_waits_that_alternate_have_another_lag(rng):
    sampled = np.cumsum([1, 5] * 100_000)
    slots = np.arange(1000, sampled[-1])

    def age(delivered):
        return (slots - delivered[delivered.searchsorted(slots) - 1]).mean()

    lag = age(sampled[rng.random(len(sampled)) < 0.5]) - age(sampled)
    assert lag == approx(23 / 9, abs=0.1)


def test_each_recurrent_class_has_its_own_lag():
    # On a ring of three, a word of three slots is followed by itself for ever.
    ring = MarkovSource(np.roll(np.eye(3), 1, axis=1))
    lag = (1 + 2) / 2 * (2 / 3) + 3 * (1 / 3)
    # Lengths 1 and 2 alternate, so a cycle is as long as the word 1, 3, 5, ... before it.
    alternating = sum(0.5**k * (2.5 if k % 2 else 2) for k in range(1, 60)) / 1.5
    lengths = [1, 2, 3]
    assert peak_age(ring, lengths, loss=0.5) == approx(peak_age(ring, lengths) + lag)
    assert average_age(ring, lengths, loss=0.5) == approx(
        average_age(ring, lengths) + alternating * (2 / 3) + 3 * (1 / 3)
    )


def test_the_best_mean_length_falls_to_huffmans(rng):
    moved = 0
    for _ in range(30):
        p = reference.random_source(rng, 12)
        means = [optimal_age_code(p, loss=d).lengths @ p for d in (0, 0.3, 0.6, 1 - 1e-9)]
        assert (np.diff(means) <= 1e-12).all()
        assert means[-1] == approx(reference.huffman_lengths(p) @ p)
        moved += means[0] > means[-1]
    assert moved > 10
