"""Each bound of the fractional search on its own, since a search can hide a false one."""

import math

import numpy as np
import pytest
from pytest import approx

from aoi_dit._model.link import Link
from aoi_dit._search.skipping.fractional import StepSearch
from aoi_dit._search.skipping.staircase import Staircase
from aoi_dit._search.skipping.whole import PolicySearch
from aoi_dit._solvers.best_first import Budget
from tests import reference
from tests.senders import arrival_age

CHANCES = np.linspace(0.001, 1, 25)


def searches(p, floor, required=0, rate=None):
    """Return the search of the whole policies, and that of the steps between them."""
    staircase = Staircase(np.log(p), required, has_skip_word=rate is None)
    link = Link(arrival_rate=rate)
    whole = PolicySearch(staircase, staircase.fewest(floor), link, Budget(None))
    return whole, StepSearch(whole, staircase.just_enough(floor))


def least_age(p, sent, chance, rate):
    """Try every code for the policy that sends its last symbol with this chance."""
    theta = np.clip(sent - np.arange(len(p)), 0, 1.0)
    theta[sent - 1] = chance
    if rate is not None:
        return arrival_age(p, reference.all_lengths(sent), rate, theta).min()
    words, share = reference.words_sent(p, theta)
    return reference.age(words, reference.all_lengths(len(words)), share=share).min()


def random_steps(rng, rate):
    """Yield both searches, a step with exact bounds at its ends, and the ages on it."""
    for _ in range(8):
        p = np.sort(reference.normalised(rng.random(4) ** 2 + 0.02))[::-1]
        whole, steps = searches(p, p[0] + 1e-9, rate=rate)
        whole.settle(np.full(len(whole.counts), math.inf))
        intervals = steps._least_intervals()
        curvatures = whole.selection.curvatures(whole.best.age, intervals)
        for index, sent in enumerate(whole.counts.tolist()):
            step = steps._step(index, intervals[index] - 1, curvatures[index])
            yield (
                whole,
                steps,
                step,
                [least_age(p, sent, chance, rate) for chance in CHANCES],
            )


@pytest.mark.parametrize("rate", [None, 2])
def test_the_dip_bound_holds_along_a_step(rng, rate):
    for whole, steps, step, ages in random_steps(rng, rate):
        bound = steps._with_dip_bound(step).bound
        assert min(bound, whole.best.age) <= min(ages) + 1e-12


@pytest.mark.parametrize("rate", [None, 2])
def test_the_chord_bound_holds_along_a_step_and_comes_near(rng, rate):
    for whole, steps, step, ages in random_steps(rng, rate):
        whole.target = lambda: math.inf  # So that no halving is spared.
        bound = steps._chord_bound([step], 3)
        assert 0.9 * min(step.low.bound, *ages) <= bound <= min(ages) + 1e-12


def test_a_dip_is_allowed_all_the_depth_that_the_lemma_gives(monkeypatch):
    # No known dip comes near lem-fractional-dip, so enumeration would miss a lesser depth.
    p = reference.normalised([56, 19, 7, 6, 6, 5, 1])
    whole, steps = searches(p, 0.83)
    whole.settle()
    shares = np.array([0.83, 0.88, 0.94, 0.99, 1])
    intervals = steps._least_intervals()
    curvatures = (2 * (whole.best.age + 0.5) - intervals) ** 2 / intervals
    from_top = curvatures * (np.diff(shares) / shares[1:]) ** 2

    asked = []
    settle = whole.settle
    monkeypatch.setattr(
        whole, "settle", lambda *given: asked.extend(given) or settle(*given)
    )
    opened = []
    monkeypatch.setattr(steps, "_close", lambda found: opened.extend(found) or math.inf)
    steps.solve()
    assert asked[0] == approx(from_top)

    first = opened[0]
    from_foot = curvatures[0] * (0.05 / 0.83) ** 2
    expected = max(first.low.bound - from_foot, first.high.bound - from_top[0])
    assert steps._with_dip_bound(first._replace(bound=0)).bound == approx(expected)


def test_a_stretch_too_narrow_to_halve_keeps_its_weak_bound():
    _, steps = searches(reference.normalised([5, 3, 2]), 0.6)
    step = steps._step(0, bound=0, curvature=0)
    weak = step._replace(low=step.low._replace(bound=1.25))
    assert steps._close([weak]) == 1.25


def test_every_step_that_fails_the_theorems_condition_is_marked():
    shortfalls = []
    for rare in (2, 16, 128, 256, 512, 1024, 2048, 2**14):
        p = np.append(np.full(rare, 0.11 / rare), [0.85, 0.04])
        whole, steps = searches(p, 0.54, required=rare)
        whole.settle()
        intervals = steps._least_intervals()
        # With two free symbols and no header, the left side of the condition is 3.
        shortfall = 2 * (whole.best.age + 0.5) - 4 * intervals - 3
        assert steps._unproved(intervals) == np.flatnonzero(shortfall >= 0).tolist()
        shortfalls.extend(shortfall)
    assert min(shortfalls) < 0 < min(value for value in shortfalls if value > 0) < 1
