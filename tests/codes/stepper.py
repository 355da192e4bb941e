"""A small tracker, to test all that surrounds the real ones."""

import math
from dataclasses import dataclass

from aoi_dit import TrackingCode
from aoi_dit._base.plain import stored_as


@stored_as("stepper, for tests")
@dataclass(frozen=True)
class Stepper:
    """Moves a level by a step from -2 to 1, and shows a ramp from there."""

    period: int
    word_length = 2
    outcomes = None

    def start(self):
        return (0,)

    @property
    def lag(self):
        return self.period

    def idle(self, state):
        return 0

    def send(self, state, value):
        step = 0 if math.isnan(value) else round(value - state[0])
        word = min(max(step, -2), 1) + 2
        return word, self.advance(state, word)

    def advance(self, state, word):
        return state if word is None else (state[0] + word - 2,)

    def estimates(self, state):
        return [state[0] + phase / 8 for phase in range(self.period)]


def stepper_code(period=2, **link):
    return TrackingCode(_tracker=Stepper(period), **link)
