"""The best length T of a common cycle whose runs may have two speeds.

Each further moment of slowing gains a run less than the last, so the idle time is shared until all
that have some gain alike. With that gain written as level·T, a product of weight w = d·h takes the
share room·(1 − level/w) of the cycle, if that is above 0. The level is the running cost over T, or
higher if the idle time is used up. While the same products share it, the cost is again
α/T + β·T + γ·√T + δ, so the least of the pieces' minima is the optimum.
"""

from functools import cached_property

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array, sums_before
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.economic import TINY


class TwoSpeedLengths(Lengths):
    """Finds the best length of a common cycle whose runs may have two speeds."""

    @cached_property
    def _weight(self) -> Array:
        return self.problem.weight[self.slowable]

    @cached_property
    def _sums(self) -> tuple[Array, Array, Array]:
        """(slowable + 1,): of room, room/w and room·w, over the first 0, 1, … products."""
        room, weight = self._room, self._weight
        return sums_before(room), sums_before(room / weight), sums_before(room * weight)

    @cached_property
    def _joins_at(self) -> Array:
        """(slowable,): the share of the cycle that the others have when each one gets its first."""
        room, by_weight, _ = self._sums
        return np.maximum.accumulate(room[:-1] - self._weight * by_weight[:-1])

    def _edges(self, setup_time: float) -> Array:
        usable, price = self.problem.usable, self.problem.running_cost
        room, by_weight, _ = self._sums
        with np.errstate(divide="ignore", invalid="ignore"):
            joins = setup_time / (usable - self._joins_at)
            fills = (price * by_weight - setup_time) / (room - usable)
        return np.concatenate([joins, fills, price / self._weight])

    def _level(self, cycle: Array, setup_time: float) -> tuple[Array, Array, Array]:
        """The level at each length, how many products are slowed, and whether no time is idle."""
        room, by_weight, _ = self._sums
        idle = np.maximum(self.problem.usable - setup_time / cycle, 0)
        sharing = self._joins_at.searchsorted(idle, "right")
        filling = (room[sharing] - idle) / np.maximum(by_weight[sharing], TINY)
        paying = self.problem.running_cost / cycle
        full = filling > paying
        slowed = np.where(full, sharing, (-self._weight).searchsorted(-paying))
        return np.maximum(filling, paying), slowed, full

    def _slowing_terms(
        self, starts: Array, ends: Array, setup_time: float
    ) -> tuple[Array, Array, Array]:
        inside = np.where(np.isfinite(ends), (starts + ends) / 2, 2 * starts + 1)
        _, slowed, full = self._level(inside, setup_time)
        room, by_weight, weighted = (sums[slowed] for sums in self._sums)
        price, usable = self.problem.running_cost, self.problem.usable
        over, spread = room - usable, np.where(full, by_weight, 1)
        alpha = np.where(
            full, setup_time**2 / (2 * spread) - price * setup_time, -(price**2) * by_weight / 2
        )
        beta = full * over**2 / (2 * spread) - weighted / 2
        delta = np.where(full, over * setup_time / spread + price * usable, price * room)
        return alpha, beta, delta

    def slowing(self, cycle: float, setup_time: float) -> Array:
        level = self._level(np.array(cycle), setup_time)[0]
        extra = np.zeros(self.problem.size)
        extra[self.slowable] = self._room * (1 - level / self._weight) * cycle
        return np.where(extra < ROUNDING * cycle, 0, extra)
