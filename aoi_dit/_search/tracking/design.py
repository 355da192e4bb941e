"""The whole search: a good machine, its exact cost, and the best bound within a budget."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from aoi_dit._base.progress import Progress, progress
from aoi_dit._base.verdict import Verdict
from aoi_dit._model.context_tables import SharedTables
from aoi_dit._model.machine import Window, Witness
from aoi_dit._search.tracking.cost import mean_regret
from aoi_dit._search.tracking.draft import Draft
from aoi_dit._search.tracking.holding import holder, might_fit
from aoi_dit._search.tracking.laws import MOST_VALUES, LawBound
from aoi_dit._search.tracking.planning import Plan
from aoi_dit._search.tracking.polishing import Polish
from aoi_dit._search.tracking.problem import ROUNDING, TrackingProblem, Wiring
from aoi_dit._search.tracking.stepping import steppers
from aoi_dit._search.tracking.windows import WINDOWS, at_corners, window_floor

DEFAULT_BUDGET = 10
MOST_ROUNDS = 256  # By then every search has filled its room.
_FEW_VALUES = 16
_LOOK_BACK = 3
_PROBES = 5
_WINDOW_WORK = 2**15  # For each value, and each round of the budget.
_SWEEPS = 8
_FINAL_SWEEPS = 40
_SLACK = 1.01
_PROMISING = 1.2  # A start with this many times the least regret may yet win.
_NEAR_BOUND = 1.25
_STRAY_JUMPS = (1e-5, 1e-3)


class Tracking(NamedTuple):
    """A machine, its cost beside the bound, and the witness of that bound."""

    wiring: Wiring
    verdict: Verdict
    witness: Witness


def least_distortion(
    problem: TrackingProblem,
    most_states: int,
    budget: int,
    context_code: Callable[[], SharedTables],
) -> Tracking:
    """Run each stage for `budget` rounds. `context_code` is called only if it may fit."""
    with progress("Designing", total=4 * budget + 2) as bar:
        search = _Search(problem, most_states, budget, bar)
        # One estimate may be the best whatever is known, as on a chain with no memory.
        if search.regret > 0 and not search.is_certified:
            search.find_machine()
            search.match_steppers()
            if might_fit(problem, most_states):
                search.match(context_code())
            search.bound_by_windows()
            search.find_way_back()
            if problem.size <= MOST_VALUES:
                search.bound_by_laws()
    return search.result()


class _Search:
    """The best machine and witness so far. At first, one state and no bound at all."""

    def __init__(
        self, problem: TrackingProblem, most_states: int, budget: int, bar: Progress
    ) -> None:
        self.problem = problem
        self.most_states = most_states
        self.budget = budget
        self.bar = bar
        self.rng = np.random.default_rng(0)
        estimates = problem.best_estimates(problem.stationary[None])
        self.wiring = Draft.of(problem, estimates, np.zeros((1, 2), np.int64)).wiring()
        self.regret = float(problem.stationary @ problem.regret[:, estimates[0]])
        self.witness = at_corners(np.zeros(problem.size), WINDOWS[0])
        self._rough = 0.0  # The regret that the last plan's sweeps foresaw.

    def result(self) -> Tracking:
        witness = self.problem.in_distortion(self.witness)
        verdict = Verdict(self.problem.distortion(self.regret), self.problem.bound(witness))
        return Tracking(self.wiring, verdict, witness)

    @property
    def is_certified(self) -> bool:
        return self.result().verdict.certified

    def find_machine(self, jumps: float = 0) -> None:
        self._rough = self._polish(self._plan(self.problem.eased(jumps)))

    def find_way_back(self) -> None:
        """Design again, for stray jumps too, if the exact cost belies the rough one.

        That shows that the machine gets lost: after a passage too rare for its sweeps to
        see, or in the wrong phase of a period. One that expects jumps finds its way back.
        With many values that is slow, so a machine near the bound is left as it is.
        """
        is_near = self.regret <= _NEAR_BOUND * self.problem.bound(self.witness)
        if is_near and self.problem.size > _FEW_VALUES:
            return
        for jumps in _STRAY_JUMPS:
            if self.regret > _SLACK * self._rough:
                self.find_machine(jumps)

    def match_steppers(self) -> None:
        """Do at least as well as the machines that step, and polish one that wins.

        On a long walk, a single wrong edge can leave a machine behind for good, unseen by
        the sweeps. So here each round must lower the exact cost.
        """
        winner = None
        for stepper in steppers(self.problem, self.most_states):
            draft = stepper.settled(_FINAL_SWEEPS)
            # Its mass began at the best states, so this hardly exceeds the true regret.
            early = np.vdot(draft.mass, self.problem.regret.T[draft.estimates])
            if early < _SLACK * self.regret and self._offer(draft):
                winner = draft
        if winner is None:
            self.bar.update(self.budget)
            return
        polish = Polish(winner, self.most_states, self.rng)
        for _ in range(self.budget):
            polish.improve(confirm=self._offer)
            self.bar.update()

    def match(self, tables: SharedTables) -> None:
        """Do at least as well as holding the values of this code, if its receiver fits."""
        draft = holder(self.problem, tables, self.most_states)
        if draft is None:
            return
        draft = draft.settled(_FINAL_SWEEPS)
        if draft.regret < _PROMISING * self.regret:
            regret = self.regret
            self._offer(draft.settled(10 * _FINAL_SWEEPS))
            if self.regret < regret:
                self._polish(replace(draft, problem=self.problem.eased()))

    def bound_by_windows(self) -> None:
        problem = self.problem
        work = _WINDOW_WORK * max(self.budget, 1)

        @cache
        def floor(window: Window, value: int) -> float:
            self.bar.update(0)
            return window_floor(problem, value, window, work)

        def prove(window: Window) -> None:
            floors = [floor(window, value) for value in range(problem.size)]
            self._prove(at_corners(np.array(floors), window))
            self.bar.update()

        prove(WINDOWS[0])
        if self.is_certified or not self.budget:
            return
        # Judge the longer windows on some values, spread as the chain's own are.
        quantiles = (np.arange(_PROBES) + 0.5) / _PROBES
        probes = np.searchsorted(np.cumsum(problem.stationary), quantiles).tolist()
        prove(max(WINDOWS[1:], key=lambda window: sum(floor(window, x) for x in probes)))

    def bound_by_laws(self) -> None:
        bound = LawBound(self.problem)
        for done in range(self.budget):
            if self.is_certified:
                return
            bound.grow()
            # The values need time to settle before their bound is at its best.
            is_last = done == self.budget - 1
            for _ in range(3 if is_last else 1):
                bound.repack()
                bound.sweep(_FINAL_SWEEPS // 2 if is_last else _SWEEPS)
            self._prove(bound.witness)
            self.bar.update()

    def _plan(self, problem: TrackingProblem) -> Draft:
        plan = Plan(problem, self.rng)
        plan.redesign()
        drafts = [plan.draft]
        for _ in range(self.budget):
            plan.grow()
            plan.redesign()
            drafts = [*drafts[-_LOOK_BACK:], plan.draft]
            self.bar.update()
        if problem.size > _FEW_VALUES:
            return plan.draft
        # With few values one redesign can change everything, so the last may not be best.
        machines = [draft.from_state(0).settled(_FINAL_SWEEPS) for draft in drafts]
        return min(machines, key=lambda machine: machine.regret)

    def _polish(self, draft: Draft) -> float:
        """Offer the best machine that this draft leads to. Return its rough regret."""
        polish = Polish(draft, self.most_states, self.rng)
        for _ in range(self.budget):
            polish.improve()
            self.bar.update()
        final = replace(polish.draft, problem=self.problem).settled(_FINAL_SWEEPS)
        self._offer(final)
        return final.regret

    def _offer(self, draft: Draft) -> bool:
        """Keep this machine if its exact cost is the best so far, and say if it is."""
        wiring = draft.wiring()
        regret = mean_regret(self.problem, wiring)
        is_larger = len(wiring.estimates) > len(self.wiring.estimates)
        margin = ROUNDING if is_larger else 0  # More states must gain more than rounding.
        is_best = regret < (1 - margin) * self.regret
        if is_best:
            self.wiring = wiring
            self.regret = regret
        return is_best

    def _prove(self, witness: Witness) -> None:
        self.witness = max(self.witness, witness, key=self.problem.bound)
