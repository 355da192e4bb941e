"""The age when samples arrive at random, and are dropped while the line is busy.

After each word the line stands idle until a sample comes that is to be sent. The age is
the plain cost with that mean idle time added to the mean duration (thm-arrivals-age).
So the plain cost's search and bounds serve, moved sideways by the idle time.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from aoi_dit._base.plain import stored_as
from aoi_dit._model.link import Link
from aoi_dit._objectives.age import AgeCost
from aoi_dit._objectives.base import MaxMinObjective
from aoi_dit._solvers.best_first import Budget
from aoi_dit._solvers.branching import least_by_branching
from aoi_dit._solvers.plane import Optimum, Plane


@stored_as("arrival age")
@dataclass(frozen=True)
class ArrivalAgeCost(MaxMinObjective):
    """`share` is E[θ(X)]. The moments are those of a word, given that it is sent.

    The cost leaves out the idle time between updates, which no code changes. At a low
    rate it would drown the differences between codes in rounding.
    """

    arrival_rate: float
    share: float = 1.0
    loss: float = 0.0

    name: ClassVar[str] = "age"
    homogeneous: ClassVar[bool] = False

    @property
    def idle(self) -> float:
        return 1 / (self.arrival_rate * self.share)

    @property
    def shift(self) -> float:
        return -self.idle / (1 - self.loss)

    @cached_property
    def _plain(self) -> AgeCost:
        return AgeCost(1 - self.loss)

    def search(self, plane: Plane, budget: Budget) -> Optimum:
        return least_by_branching(plane, self, budget)

    def value(self, mean: float, square: float) -> float:
        return mean / (1 - self.loss) + square / (2 * (mean + self.idle))

    def slope(self, mean: float, square: float) -> float:
        return self._plain.slope(mean + self.idle, square)

    def best_z(self, mean: float, square: float) -> float:
        return self._plain.best_z(mean + self.idle, square)

    def weight(self, z: float) -> float:
        return self._plain.weight(z)

    def offset(self, z: float) -> float:
        return self.idle * z * z / 2

    def best_mean_on_line(self, slope: float, level: float) -> float:
        return self._plain.best_mean_on_line(slope, level + slope * self.idle) - self.idle

    def bound(self, slope: float, level: float) -> float:
        """See thm-arrivals-search."""
        return self._plain.bound(slope, level + slope * self.idle) + self.shift

    def inversion_limit(self, cost: float, least_mean: float) -> float:
        """See thm-arrivals-search."""
        return self._plain.inversion_limit(cost - self.shift, least_mean + self.idle)


AnyAgeCost = AgeCost | ArrivalAgeCost


def age_cost(link: Link, share: float) -> AnyAgeCost:
    """Return the cost on a link that erases nothing, if this `share` of samples is sent."""
    if link.arrival_rate is None:
        return AgeCost(share * (1 - link.loss))  # thm-loss
    return ArrivalAgeCost(link.arrival_rate, share, link.loss)
