"""The best length T of a common cycle, given what one round of changeovers costs and takes.

The idle time goes to the highest d·h first (Silver 1990), as far as its minimum speed allows and
only where slowing pays. Between the lengths at which any of that changes, or at which a service
level overtakes a product's own safety stock, the cost is α/T + β·T + γ·√T + δ. Each such piece has
one minimum, so the least of them is the optimum.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers import paper
from elsp.solvers.arrays import ROUNDING, Array, sums_before
from elsp.solvers.economic import economic_cover
from elsp.solvers.problem import Problem


class Length(NamedTuple):
    """`cost` is infinite if no length fits."""

    cost: float
    cycle: float


class Lengths:
    """Finds the best length of a common cycle.

    `slowable` lists the products that may be slowed, in the order in which they get time.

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
        edges = np.append(self._edges(setup_time), self._overtakes)
        starts = np.append(low, np.unique(edges[(edges > low) & (edges < self.high)]))
        ends = np.append(starts[1:], self.high)
        alpha, beta, delta = self._slowing_terms(starts, ends, setup_time)
        gamma, floors = self._safety_terms(starts)
        alpha, beta, delta = alpha + setup_cost, beta + self.problem.slope.sum(), delta + floors
        cycle = economic_cover(alpha, beta, gamma).clip(starts, ends)
        cost = alpha / cycle + beta * cycle + gamma * np.sqrt(cycle) + delta
        return Length(float(cost.min()), float(cycle[cost.argmin()]))

    def _filled(self, setup_time: float) -> Array:
        """From these lengths on, one more product has all the time that it can use."""
        left = self.problem.usable - self._room.cumsum()
        return setup_time / left[left > 0]

    def _edges(self, setup_time: float) -> Array:
        """The lengths at which slowing changes its formula."""
        return np.append(self._filled(setup_time), self._pays_from)

    def _safety_terms(self, starts: Array) -> tuple[Array, Array]:
        """What safety stock adds to γ and δ, for the pieces that begin at `starts`."""
        problem, served = self.problem, self._overtakes.searchsorted(starts, "right")
        overtaken = sums_before(problem.safety_floor[self._served])[served]
        gamma = sums_before(problem.safety_factor[self._served])[served]
        return gamma, problem.safety_floor.sum() - overtaken

    def _slowing_terms(
        self, starts: Array, ends: Array, setup_time: float
    ) -> tuple[Array, Array, Array]:
        """What slowing adds to α, β and δ, for the pieces from `starts` to `ends`."""
        problem, price = self.problem, self.problem.running_cost
        paying = self._pays_from.searchsorted(starts, "right")
        full = np.minimum(self._filled(setup_time).searchsorted(starts, "right"), paying)
        # The first `full` products run at their minimum speed. The next takes what is left.
        takes_rest = full < paying
        its_half_weight = np.append(self._half_weight, 0)[full] * takes_rest
        taken = sums_before(self._room)[full]
        rest = (problem.usable - taken) * takes_rest
        saved = sums_before(self._half_weight * self._room)[full] + its_half_weight * rest
        delta = price * (taken + rest) + its_half_weight * setup_time
        return -price * setup_time * takes_rest, -saved, delta

    def slowing(self, cycle: float, setup_time: float) -> Array:
        """(products,): how much longer than at top speed each run takes."""
        room = self._room * cycle * (cycle > self._pays_from)
        extra = np.zeros(self.problem.size)
        idle = self.problem.usable * cycle - setup_time
        extra[self.slowable] = np.clip(idle - sums_before(room)[:-1], 0, room)
        return np.where(extra < ROUNDING * cycle, 0, extra)
