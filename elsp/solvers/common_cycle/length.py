"""The best length T of a common cycle, given what one round of changeovers costs and takes.

The idle time goes to the highest d·h first (Silver 1990), as far as its minimum speed allows and
only where slowing pays. Between the lengths at which any of that changes, or at which a service
level overtakes a product's own safety stock, the cost is α/T + β·T + γ·√T + δ. Each such piece has
one minimum, so the least of them is the optimum.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers import paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.economic import economic_cover
from elsp.solvers.problem import Problem


class Length(NamedTuple):
    """`cost` is infinite if no length fits."""

    cost: float
    cycle: float


def _before(values: Array) -> Array:
    """(n + 1,): the sum of the first 0, 1, … n values."""
    return np.append(0, values.cumsum())


class Lengths:
    """`slowable` lists the products that may be slowed, in the order in which they get time.

    The limits on stock are not kept here, except through a `longest` cycle.
    """

    def __init__(self, problem: Problem, longest: float = np.inf) -> None:
        self.problem = problem
        self.low, self.high = map(float, problem.limits.period_range(np.ones(problem.size)))
        self.high = min(self.high, longest)
        self.slowable = paper.slowing_priority(problem.weight, problem.limits.room > 0)
        self._half_weight = problem.weight[self.slowable] / 2
        self._room = problem.limits.room[self.slowable]
        self._pays_from = problem.running_cost / self._half_weight  # `costs.slowing_gain` is 0
        served = np.flatnonzero(problem.safety_factor > 0)
        overtakes = (problem.safety_floor[served] / problem.safety_factor[served]) ** 2
        self._served, self._overtakes = served[overtakes.argsort()], np.sort(overtakes)

    @property
    def most_time(self) -> float:
        """The longest round of changeovers that fits."""
        return self.high * self.problem.usable

    def best(self, setup_cost: float, setup_time: float) -> Length:
        usable = self.problem.usable
        if usable <= 0 or setup_time == np.inf:
            return Length(np.inf, np.nan)
        low = max(self.low, setup_time / usable)
        if low > self.high * (1 + ROUNDING) or self.high <= 0:
            return Length(np.inf, np.nan)
        low = min(low, self.high)
        # From these lengths on, one more product has all the time that it can use.
        left = usable - self._room.cumsum()
        filled = setup_time / left[left > 0]
        edges = np.concatenate([filled, self._pays_from, self._overtakes])
        starts = np.append(low, np.unique(edges[(edges > low) & (edges < self.high)]))
        ends = np.append(starts[1:], self.high)
        alpha, beta, gamma, delta = self._pieces(starts, filled, setup_cost, setup_time)
        cycle = economic_cover(alpha, beta, gamma).clip(starts, ends)
        cost = alpha / cycle + beta * cycle + gamma * np.sqrt(cycle) + delta
        return Length(float(cost.min()), float(cycle[cost.argmin()]))

    def _pieces(
        self, starts: Array, filled: Array, setup_cost: float, setup_time: float
    ) -> tuple[Array, Array, Array, Array]:
        """α, β, γ and δ, each (pieces,), for the pieces that begin at `starts`."""
        problem, price = self.problem, self.problem.running_cost
        paying = self._pays_from.searchsorted(starts, "right")
        full = np.minimum(filled.searchsorted(starts, "right"), paying)
        # The first `full` products run at their minimum speed. The next takes what is left.
        takes_rest = full < paying
        its_half_weight = np.append(self._half_weight, 0)[full] * takes_rest
        taken = _before(self._room)[full]
        rest = (problem.usable - taken) * takes_rest
        saved = _before(self._half_weight * self._room)[full] + its_half_weight * rest
        served = self._overtakes.searchsorted(starts, "right")
        floors = problem.safety_floor.sum() - _before(problem.safety_floor[self._served])[served]
        return (
            setup_cost - price * setup_time * takes_rest,
            problem.slope.sum() - saved,
            _before(problem.safety_factor[self._served])[served],
            floors + price * (taken + rest) + its_half_weight * setup_time,
        )

    def slowing(self, cycle: float, setup_time: float) -> Array:
        """(products,): how much longer than at top speed each run takes."""
        room = self._room * cycle * (cycle > self._pays_from)
        extra = np.zeros(self.problem.size)
        idle = self.problem.usable * cycle - setup_time
        extra[self.slowable] = np.clip(idle - _before(room)[:-1], 0, room)
        return np.where(extra < ROUNDING * cycle, 0, extra)
