"""A tracking code for a chain, as a finite machine, and the witness of its lower bound."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from aoi_dit._base.plain import stored_as
from aoi_dit._base.types import Floats, Outcome
from aoi_dit._model.outcomes import native
from aoi_dit._model.tracker import TrackerState

Window: TypeAlias = tuple[float, ...]  # The weights of successive slots.


@stored_as("machine")
@dataclass(frozen=True)
class Machine:
    """A `Tracker` that sends one digit a slot. Both ends start in state 0.

    State s shows the outcome number `shown[s]`. There the sender's digit for outcome number
    x is `digits[s][x]`, and the digit j leads to `successors[s][j]`. The designer names the
    digits so that 0 is each state's likelier one. So 0 is the best guess at the digit, both
    for a sender with no reading and for a receiver with no word.
    """

    outcomes: tuple[Outcome, ...]
    shown: tuple[int, ...]
    successors: tuple[tuple[int, ...], ...]
    digits: tuple[str, ...]
    lag: int = 1

    def __post_init__(self) -> None:
        # Unpickling makes a new NaN, which would equal no other.
        object.__setattr__(self, "outcomes", tuple(map(native, self.outcomes)))

    @property
    def word_length(self) -> int:
        return 1

    @property
    def period(self) -> int:
        return 1

    @cached_property
    def _numbers(self) -> dict[Outcome, int]:
        return {outcome: number for number, outcome in enumerate(self.outcomes)}

    def start(self) -> TrackerState:
        return (0,)

    def send(self, state: TrackerState, value: Outcome) -> tuple[int, TrackerState]:
        number = self._numbers.get(value)
        word = 0 if number is None else int(self.digits[state[0]][number])
        return word, self.advance(state, word)

    def advance(self, state: TrackerState, word: int | None) -> TrackerState:
        return (self.successors[state[0]][word or 0],)

    def estimates(self, state: TrackerState) -> list[Outcome]:
        return [self.outcomes[self.shown[state[0]]]]

    def idle(self, state: TrackerState) -> int:
        return 0


@stored_as("witness")
@dataclass(frozen=True, eq=False)
class Witness:
    """What proves that no scheme costs less than the stationary mean of `floors`.

    With no `window`, the laws and their values meet ``cor-tracking-laws``. Otherwise
    they are just the corners, and the floors meet ``thm-tracking-window``.
    """

    laws: Floats
    values: Floats
    floors: Floats
    window: Window = ()

    def __post_init__(self) -> None:
        for numbers in (self.laws, self.values, self.floors):
            numbers.flags.writeable = False
