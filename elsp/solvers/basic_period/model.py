"""The paper's model: from multipliers to a period, a cost and a schedule.

`levels` are (rows, products), a row for each chromosome, unless a function says otherwise.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers import costs, paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.basic_period.one_order import OneOrder
from elsp.solvers.economic import economic_cover
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed

# A score is a cost, or UNFIT times (1 + the load): misfits rank last, the least overloaded first.
UNFIT = 1e200
LEVELS = 16  # all that a gene of four bits can hold
MULTIPLIERS = paper.multiplier(np.arange(LEVELS))
NOISE = 1e-12  # as a share: a load this near to full is full, and a gain this small is none
# The share of a product's lots that are slowed, by how many levels it lies below all its betters.
_SLOWED_SHARE = 1 - 1 / MULTIPLIERS


def cost_of(score: float) -> float:
    return float(score) if score < UNFIT / 2 else math.inf


class Evaluation(NamedTuple):
    """Each is (rows,)."""

    score: Array
    period: Array
    idle: Array


class Model:
    """Scores whole populations at once.

    `terms` is (3, products, LEVELS): what each adds to the sums of a/k, of k·d·h·(1 − ρ)/2 and of
    ρ·k. `priority` lists the products that may be slowed, the paper's first choice first.

    Where changeovers depend on the product before, every period keeps `order`. The slowed runs
    then cannot be moved to the end, so only the first choice is slowed.
    """

    def __init__(self, problem: Problem, order: Array | None = None) -> None:
        self.problem = problem
        self.priority = paper.slowing_priority(problem.weight, problem.limits.room > 0)
        self.one_order, setup_cost, setup_time = None, problem.setup_cost, problem.setup_time
        if problem.setups.depend_on_order:
            order = np.arange(problem.size) if order is None else order
            self.one_order, self.priority = OneOrder(problem.setups, order), self.priority[:1]
            setup_cost = problem.setups.costs_along(order)[order.argsort()]
            setup_time = problem.setups.times_along(order)
        self.setup_time = float(setup_time.sum())
        self.terms = np.stack(
            [
                setup_cost[:, None] / MULTIPLIERS,
                problem.slope[:, None] * MULTIPLIERS,
                problem.load[:, None] * MULTIPLIERS,
            ]
        )
        self._setup_cost = setup_cost
        self._served = np.flatnonzero(problem.safety_factor > 0)
        self._floors = float(problem.safety_floor.sum())
        self._gain = costs.slowing_gain(problem.weight[self.priority], 1.0, 0.0)
        self._all_idle_pays = not (problem.speed_limited or problem.running_cost)

    def top_levels(self, tight: bool) -> Array:
        """(products,): v_max. The product fits alone, or, if `tight`, beside all the others."""
        load, limits = self.problem.load, self.problem.limits
        least = load * paper.multiplier(limits.lowest_level)
        share = np.maximum(limits.max_load - least.sum() + least, load) if tight else 1.0
        top = np.minimum(paper.top_level(load, share), limits.highest_level)
        return np.maximum(top, limits.lowest_level)

    def score(self, levels: Array) -> Array:
        return self.evaluate(levels).score

    def cost(self, levels: Array) -> float:
        """For one row of levels, of shape (products,). Infinite if they do not fit."""
        return cost_of(self.score(levels[None])[0])

    def evaluate(self, levels: Array) -> Evaluation:
        problem, limits = self.problem, self.problem.limits
        k = MULTIPLIERS.take(levels)
        setup_cost, slope, load = (
            (1 / k).dot(self._setup_cost),
            k.dot(problem.slope),
            k.dot(problem.load),
        )
        free = limits.max_load - load
        fits, overload = free > NOISE, load
        setup_time: Array | float = self.setup_time
        if self.one_order:
            setup_cost, setup_time, fits = self._true_changeovers(levels, fits)
        free = np.maximum(free, NOISE)
        period = self._economic_period(k, setup_cost, slope)
        period = np.maximum(period, paper.shortest_period(setup_time, free))
        if limits.on_lots:
            low, high = limits.period_range(k)
            period = np.minimum(np.maximum(period, low), high)
            overload = np.maximum(load + setup_time / high, limits.max_load * low / high)
            fits &= overload <= limits.max_load * (1 + ROUNDING)
        idle = paper.idle_time(setup_time, free, period)
        cost = paper.cost_rate(setup_cost, slope, period)
        if len(self._served):
            cost += problem.safety_cost(k * period[:, None]).sum(axis=1)
        elif self._floors:
            cost += self._floors
        if problem.slows and len(rows := (fits & (idle > NOISE * period)).nonzero()[0]):
            ranked = levels.take(rows, axis=0).take(self.priority, axis=1)
            cost[rows] -= self._saving(ranked, period.take(rows), idle.take(rows))
        return Evaluation(np.where(fits, cost, UNFIT + UNFIT * overload), period, idle)

    def _true_changeovers(self, levels: Array, fits: Array) -> tuple[Array, Array, Array]:
        """Worked out only for the rows that are not overloaded. The others get stand-ins."""
        assert self.one_order
        cost, time = np.full(len(levels), np.inf), np.full(len(levels), self.setup_time)
        if fits.any():
            cost[fits], gaps = self.one_order.changeovers(levels[fits])
            time[fits] = gaps.sum(axis=1)
        limits = self.problem.limits
        # If every changeover were free, the period would shrink to nothing.
        fits = (cost < np.inf) & ((cost + time > 0) | bool(limits.period or limits.shortest.any()))
        return np.where(fits, cost, 1.0), time, fits

    def _economic_period(self, k: Array, setup_cost: Array, slope: Array) -> Array:
        """Eq. 13. With a service level, the period that is cheapest with its safety stock."""
        if not len(self._served):
            return paper.economic_period(setup_cost, slope)
        factor, floor = self.problem.safety_factor, self.problem.safety_floor
        factors = factor[self._served] * np.sqrt(k[:, self._served])  # (rows, served)
        if not floor[self._served].any():
            return economic_cover(setup_cost, slope, factors.sum(axis=1))
        # A product's factor counts from the period at which it overtakes the table's own stock.
        kinks = (floor[self._served] / factors) ** 2
        factors = np.take_along_axis(factors, kinks.argsort(axis=1), axis=1)
        kinks.sort(axis=1)
        rising = slope[:, None] * kinks**2 + factors.cumsum(axis=1) * kinks**1.5 / 2
        passed = rising < setup_cost[:, None]  # the cost still falls beyond this kink
        period = economic_cover(setup_cost, slope, (factors * passed).sum(axis=1))
        return np.minimum(period, np.where(passed, np.inf, kinks).min(axis=1))

    def _saving(self, ranked: Array, period: Array, idle: Array) -> Array:
        """(rows,): what slowing saves per time unit, for levels in order of priority."""
        shares = slowed_shares(ranked)
        if self._all_idle_pays:
            return shares.dot(self._gain) * idle
        problem, cover = self.problem, MULTIPLIERS.take(ranked) * period[:, None]
        extra = np.minimum(problem.limits.room[self.priority] * cover, idle[:, None])
        gain = costs.slowing_gain(problem.weight[self.priority], cover, problem.running_cost)
        return (shares * extra * np.maximum(gain, 0) / cover).sum(axis=1)

    def schedule(self, levels: Array) -> Schedule:
        """For one row of levels, of shape (products,)."""
        _, period, idle = self.evaluate(levels[None])
        return self.lay_out(levels, float(period[0]), float(idle[0]))

    def lay_out(self, levels: Array, period: float, idle: float) -> Schedule:
        """Never-slowed products first, then the slowed by rising k, so a slowed run is last."""
        problem, levels = self.problem, levels.astype(int)
        duration = problem.load * paper.multiplier(levels) * period
        if self.one_order:
            return self._lay_out_in_order(levels, period, idle, duration)
        rank = np.full(problem.size, -1)
        if problem.slows and idle > ROUNDING * period:
            chosen = self.priority[slowed_shares(levels[None, self.priority])[0] > 0]
            rank[chosen] = levels[chosen]
        starts = back_to_back(problem, np.argsort(rank, kind="stable"), duration)
        schedule = periodic(problem, period, 2**levels, starts)
        number = np.rint((schedule.start - starts[schedule.product]) / period).astype(int)
        highest = np.zeros(number.max() + 1, dtype=int)
        np.maximum.at(highest, number, rank[schedule.product])
        last = rank[schedule.product] == highest[number]
        return slowed(problem, schedule, np.where(last, idle, 0.0))

    def _lay_out_in_order(
        self, levels: Array, period: float, idle: float, duration: Array
    ) -> Schedule:
        assert self.one_order
        problem, order, slow = self.problem, self.one_order.order, self.priority
        cover = paper.multiplier(levels[slow]) * period
        pays = costs.slowing_gain(problem.weight[slow], cover, problem.running_cost) > 0
        extra, starts = np.zeros(problem.size), np.empty(problem.size)
        extra[slow] = np.clip(idle, 0, problem.limits.room[slow] * cover) * pays
        gaps, runs = self.one_order.changeovers(levels[None])[1][0], (duration + extra)[order]
        starts[order] = (gaps + runs).cumsum() - runs
        schedule = periodic(problem, period, 2**levels, starts)
        return slowed(problem, schedule, extra[schedule.product])


def slowed_shares(ranked: Array) -> Array:
    """For levels in order of priority: a product is slowed only where no better one is made."""
    lowest = np.minimum.accumulate(ranked, axis=1)
    shares = np.ones(ranked.shape)
    shares[:, 1:] = _SLOWED_SHARE.take(lowest[:, :-1] - lowest[:, 1:])
    return shares
