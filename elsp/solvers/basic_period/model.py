"""The paper's model: from multipliers to a period, a cost and a schedule."""

import math

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed

# A score is a cost, or UNFIT times the overload: misfits rank last, the least overloaded first.
UNFIT = 1e200
LEVELS = 16
# The share of a product's lots that are slowed, by how many levels it lies below all its betters.
_SLOWED_SHARE = 1 - 0.5 ** np.arange(LEVELS)


def cost_of(score: float) -> float:
    return float(score) if score < UNFIT / 2 else math.inf


class Model:
    """Scores whole populations at once: one row of levels (k = 2^level) per individual."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        k = 2.0 ** np.arange(LEVELS)
        self.terms = np.stack(
            [problem.setup_cost[:, None] / k, np.outer(problem.slope, k), np.outer(problem.load, k)]
        )
        self.setups = float(problem.setup_time.sum())
        order = np.argsort(-problem.weight, kind="stable")
        self.priority = order[problem.limits.room[order] > 0]  # step 4: the highest d·h first
        self._flat_terms = self.terms.reshape(3, -1)
        self._offsets = np.arange(problem.size) * LEVELS
        self._ones = np.ones(problem.size)
        self._worth = problem.weight[self.priority] / 2

    def top_levels(self, tight: bool) -> Array:
        """v_max: the product fits alone (eq. 10), or, if `tight`, beside all the others."""
        problem = self.problem
        room = problem.spare + problem.load if tight else self._ones
        fits = (self.terms[2] < room[:, None]).sum(axis=1) - 1
        return fits.clip(0, problem.limits.max_level)

    def score(self, levels: Array) -> Array:
        return self.evaluate(levels)[0]

    def evaluate(self, levels: Array) -> tuple[Array, Array, Array]:
        """The score, the period B (eq. 13 and 5) and the idle time I (eq. 7) of each row."""
        setup, holding, load = self._flat_terms.take(levels + self._offsets, axis=1) @ self._ones
        free = np.maximum(1 - load, 1e-12)
        period = np.maximum(np.sqrt(setup / holding), self.setups / free)
        fits, overload = load < 1 - 1e-12, load  # a load of exactly 1 may round to just under
        if self.problem.limits.on_lots:
            low, high = self.problem.limits.period_range(2.0**levels)
            period = np.minimum(np.maximum(period, low), high)
            overload = np.maximum(load + self.setups / high, low / high)
            fits &= overload <= 1 + ROUNDING
        idle = period * free - self.setups
        cost = setup / period + holding * period
        if self.problem.slows:
            cost -= self._saving(levels.take(self.priority, axis=1), period, idle)
        return np.where(fits, cost, UNFIT * overload), period, idle

    def _saving(self, ranked: Array, period: Array, idle: Array) -> Array:
        shares = slowed_shares(ranked)
        if not self.problem.speed_limited:
            return shares @ self._worth * idle
        room = self.problem.limits.room[self.priority] * 2.0**ranked * period[:, None]
        return (shares * np.minimum(room, idle[:, None])) @ self._worth

    def schedule(self, levels: Array) -> Schedule:
        _, period, idle = self.evaluate(levels[None])
        return self.lay_out(levels, float(period[0]), float(idle[0]))

    def lay_out(self, levels: Array, period: float, idle: float) -> Schedule:
        """Never-slowed products first, then the slowed by rising k, so a slowed run is last."""
        problem, levels = self.problem, levels.astype(int)
        place = np.full(problem.size, -1)
        if problem.slows and idle > ROUNDING * period:
            chosen = self.priority[slowed_shares(levels[None, self.priority])[0] > 0]
            place[chosen] = levels[chosen]
        order = np.argsort(place, kind="stable")
        starts = back_to_back(problem, order, problem.load * 2.0**levels * period)
        schedule = periodic(problem, period, levels, starts)
        number = np.rint((schedule.start - starts[schedule.product]) / period).astype(int)
        rank = place[schedule.product]
        highest = np.zeros(number.max() + 1, dtype=int)
        np.maximum.at(highest, number, rank)
        return slowed(problem, schedule, np.where(rank == highest[number], idle, 0.0))


def slowed_shares(ranked: Array) -> Array:
    """For levels in order of priority: a product is slowed only where no better one is made."""
    lowest = np.minimum.accumulate(ranked, axis=1)
    shares = np.ones(ranked.shape)
    shares[:, 1:] = _SLOWED_SHARE.take(lowest[:, :-1] - lowest[:, 1:])
    return shares
