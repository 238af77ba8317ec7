"""The paper's model: from multipliers to a period, a cost and a schedule.

A product's level is the place of its multiplier in `Model.multipliers`. With powers of two it is
the paper's v. `levels` are (rows, products), a row for each chromosome, unless a function says
otherwise.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.model import ceilings
from elsp.solvers import costs, paper
from elsp.solvers.arrays import ROUNDING, Array, is_nested
from elsp.solvers.basic_period import stock
from elsp.solvers.basic_period.one_order import OneOrder
from elsp.solvers.basic_period.slowing import slowed_shares
from elsp.solvers.economic import economic_cover
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed

# A score is a cost, or UNFIT times (1 + the load): misfits rank last, the least overloaded first.
# Those that only hold too much stock count as less than fully loaded, the least stock first.
UNFIT = 1e200
NOISE = 1e-12  # as a share: a load this near to full is full, and a gain this small is none
# True changeovers are added up over the cycle, so whole multipliers are then kept to the divisors
# of the first of these that, with the pins, gives a cycle no longer than the largest multiplier.
_CYCLES_IN_ORDER = (240, 48, 12, 4, 1)
SHORTEST_SHARE = 1e-3  # of its cheapest length: as far as a stock limit shortens a free period


def cost_of(score: float) -> float:
    """The cost that a score stands for, or infinity if the chromosome does not fit."""
    return float(score) if score < UNFIT / 2 else math.inf


class Evaluation(NamedTuple):
    """Each is (rows,). `runs` says whether it keeps every limit but those on stock."""

    score: Array
    period: Array
    idle: Array
    runs: Array


def _multipliers(problem: Problem) -> Array:
    allowed = problem.limits.multipliers
    if problem.limits.wheel_length or is_nested(allowed) or not problem.setups.depend_on_order:
        return allowed
    pinned = math.lcm(*problem.limits.lowest_multiplier.tolist())
    cycles = (math.lcm(pinned, base) for base in _CYCLES_IN_ORDER)
    cycle = next((each for each in cycles if each <= ceilings.MULTIPLIER), pinned)
    return np.array([k for k in allowed.tolist() if cycle % k == 0])


class Model:
    """The paper's model of one line, which scores whole populations at once.

    `terms` is (3, products, levels): what each adds to the sums of a/k, of k·d·h·(1 − ρ)/2 and of
    ρ·k. `priority` lists the products that may be slowed, the paper's first choice first.
    `nested` says that each multiplier divides the next.

    Every period keeps one order: the given one, with the products that may be slowed moved to the
    end, the first choice last. Where changeovers depend on the product before, they cannot be
    moved, and so only the first choice is slowed.
    """

    def __init__(self, problem: Problem, order: Array | None = None) -> None:
        self.problem, limits = problem, problem.limits
        whole = _multipliers(problem)
        self.multipliers, self.nested = whole.astype(float), is_nested(whole)
        self.lowest_levels = whole.searchsorted(limits.lowest_multiplier)
        self.highest_levels = whole.searchsorted(limits.highest_multiplier, side="right") - 1
        self.priority = paper.slowing_priority(problem.weight, limits.room > 0)
        self.one_order, setup_cost, setup_time = None, problem.setup_cost, problem.setup_time
        order = np.arange(problem.size) if order is None else order
        if problem.setups.depend_on_order:
            self.one_order, self.priority = OneOrder(problem.setups, order), self.priority[:1]
            setup_cost = problem.setups.costs_along(order)[order.argsort()]
            setup_time = problem.setups.times_along(order)
        else:
            order = np.concatenate([order[limits.room[order] == 0], self.priority[::-1]])
        self.order, self.setup_time = order, float(setup_time.sum())
        self.terms = np.stack(
            [
                setup_cost[:, None] / self.multipliers,
                problem.slope[:, None] * self.multipliers,
                problem.load[:, None] * self.multipliers,
            ]
        )
        self._setup_cost = setup_cost
        most_runs = math.lcm(*whole.tolist()) * problem.size
        self._cycle_may_be_too_long = most_runs > ceilings.RUNS_IN_CYCLE
        self._served = np.flatnonzero(problem.safety_factor > 0)
        self._has_largest_lots = bool(problem.largest_lots.cost.any())
        self._floors = float(problem.safety_floor.sum())
        self._gain = costs.slowing_gain(problem.weight[self.priority], 1.0, 0.0)
        self._all_idle_pays = not (problem.speed_limited or problem.running_cost)

    def levels_of(self, multipliers: Array) -> Array:
        """The nearest levels at or above these multipliers that the products may take."""
        levels = self.multipliers.searchsorted(multipliers)
        return levels.clip(self.lowest_levels, self.highest_levels)

    def top_levels(self, tight: bool) -> Array:
        """(products,): v_max. The product fits alone, or, if `tight`, beside all the others."""
        load, limits = self.problem.load, self.problem.limits
        least = load * limits.lowest_multiplier
        share = np.maximum(limits.max_load - least.sum() + least, load) if tight else 1.0
        top = np.minimum(paper.top_level(self.multipliers, load, share), self.highest_levels)
        return np.maximum(top, self.lowest_levels)

    def score(self, levels: Array) -> Array:
        return self.evaluate(levels).score

    def cost(self, levels: Array) -> float:
        """For one row of levels, of shape (products,). Infinite if they do not fit."""
        return cost_of(self.score(levels[None])[0])

    def evaluate(self, levels: Array, whole_cycle: bool = False) -> Evaluation:
        """Without `whole_cycle`, the peak of pallets is sought only where it nearly always is."""
        problem, limits = self.problem, self.problem.limits
        k = self.multipliers.take(levels)
        setup_cost, slope, load = (
            (1 / k).dot(self._setup_cost),
            k.dot(problem.slope),
            k.dot(problem.load),
        )
        free = limits.max_load - load
        fits, overload = free > NOISE, load
        setup_time: Array | float = self.setup_time
        gaps = None
        if limits.on_lots:
            low, high = limits.period_range(k)
            fits &= low <= high * (1 + ROUNDING)  # first, as that spares the changeovers of most
        if self.one_order:
            setup_cost, gaps, fits = self._true_changeovers(k, fits)
            setup_time = gaps.sum(axis=1)
        free = np.maximum(free, NOISE)
        shortest = paper.shortest_period(setup_time, free)
        period = np.maximum(limits.period or self._economic_period(k, setup_cost, slope), shortest)
        if limits.on_lots:
            period, shortest = np.minimum(np.maximum(period, low), high), np.maximum(shortest, low)
            overload = np.maximum(load + setup_time / high, limits.max_load * low / high)
            fits &= overload <= limits.max_load * (1 + ROUNDING)
        if self._has_largest_lots and not limits.period:
            period = self._for_largest_lots(k, setup_cost, slope, period, shortest)
        if self._cycle_may_be_too_long:
            too_many = _runs_in_cycle(k) / ceilings.RUNS_IN_CYCLE
            overload = np.where(fits, limits.max_load * (2 - 1 / too_many), overload)
            fits &= too_many <= 1
        runs = fits
        if limits.on_stock and fits.any():
            period[runs], misfit = self._within_stock(
                k[runs],
                period[runs],
                shortest[runs],
                None if gaps is None else gaps[runs],
                whole_cycle,
            )
            fits = runs.copy()
            fits[runs], overload[runs] = misfit == 0, limits.max_load * misfit / (1 + misfit)
        idle = paper.idle_time(setup_time, free, period)
        cost = paper.cost_rate(setup_cost, slope, period)
        if len(self._served):
            cost += problem.safety_cost(k * period[:, None]).sum(axis=1)
        elif self._floors:
            cost += self._floors
        if self._has_largest_lots and fits.any():
            cost[fits] += problem.further_runs_cost(k[fits] * period[fits, None]).sum(axis=1)
        if problem.slows and len(rows := (fits & (idle > NOISE * period)).nonzero()[0]):
            ranked = k.take(rows, axis=0).take(self.priority, axis=1)
            cost[rows] -= self._saving(ranked, period.take(rows), idle.take(rows))
        return Evaluation(np.where(fits, cost, UNFIT + UNFIT * overload), period, idle, runs)

    def _for_largest_lots(
        self, k: Array, setup_cost: Array, slope: Array, period: Array, shortest: Array
    ) -> Array:
        """The period, or a shorter one at which no turn needs a further run, if that is cheaper."""
        problem = self.problem
        single = np.maximum((problem.largest_lots.cover / k).min(axis=1), shortest)
        both = np.stack([period, np.minimum(period, single)])
        cost = paper.cost_rate(setup_cost, slope, both)
        cost += problem.further_runs_cost(k * both[..., None]).sum(axis=-1)
        return np.where(cost[1] < cost[0], both[1], period)

    def _true_changeovers(self, k: Array, fits: Array) -> tuple[Array, Array, Array]:
        """Their cost, the gaps, and which rows still fit. The other rows get stand-ins."""
        assert self.one_order
        cost, gaps = np.full(len(k), np.inf), np.full(k.shape, self.setup_time / k.shape[1])
        if fits.any():
            cost[fits], gaps[fits] = self.one_order.changeovers(k[fits])
        limits = self.problem.limits
        # If every changeover were free, the period would shrink to nothing.
        held = (cost > 0) | gaps.any(axis=1) | bool(limits.period or limits.shortest.any())
        fits = (cost < np.inf) & held
        return np.where(fits, cost, 1.0), gaps, fits

    def _within_stock(
        self, k: Array, period: Array, shortest: Array, gaps: Array | None, whole_cycle: bool
    ) -> tuple[Array, Array]:
        """The periods, shortened for the stock limits; and by what share those are still broken."""
        problem, limits = self.problem, self.problem.limits
        totals = [stock.mean_value(problem, k)] if limits.value.given else []
        if limits.pallets.given:
            gaps = problem.setup_time[None, self.order] if gaps is None else gaps
            # With nested multipliers the peak is in one of these periods, and otherwise mostly.
            periods = np.append([0, 1], np.bincount(k.astype(int).ravel())[2:].nonzero()[0] + 2)
            if whole_cycle and not self.nested:
                periods = np.arange(np.lcm.reduce(k.astype(int).ravel()))
            totals.append(stock.peak_pallets(problem, k, self.order, gaps, periods))
        if not limits.period:
            shortest = np.where(shortest > 0, np.minimum(shortest, period), SHORTEST_SHARE * period)
            for total in totals:
                period = np.minimum(period, total.longest_period(k))
            if (period >= shortest).all():
                return period, np.zeros(len(k))
            period = np.maximum(period, shortest)
        return period, np.sum([total.misfit(k, period) for total in totals], axis=0)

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
        """(rows,): what slowing saves per time unit, for multipliers in order of priority."""
        shares = slowed_shares(ranked, self.nested)
        if self._all_idle_pays:
            return shares.dot(self._gain) * idle
        problem, cover = self.problem, ranked * period[:, None]
        extra = np.minimum(problem.limits.room[self.priority] * cover, idle[:, None])
        gain = costs.slowing_gain(problem.weight[self.priority], cover, problem.running_cost)
        return (shares * extra * np.maximum(gain, 0) / cover).sum(axis=1)

    def schedule(self, levels: Array) -> Schedule:
        """For one row of levels, of shape (products,)."""
        found = self.evaluate(levels[None], whole_cycle=True)
        k, period, idle = self.multipliers[levels].astype(int), found.period[0], found.idle[0]
        lay_out = self._lay_out_in_order if self.one_order else self._lay_out
        return lay_out(k, float(period), float(idle))

    def _lay_out(self, k: Array, period: float, idle: float) -> Schedule:
        """The last run of each period is its first choice for slowing, and takes the idle time."""
        problem = self.problem
        order = self.order
        if not problem.limits.pallets.given:  # products that are never slowed keep their places
            moved = np.zeros(problem.size, dtype=bool)
            if problem.slows and idle > ROUNDING * period:
                moved[self.priority] = slowed_shares(k[None, self.priority], self.nested)[0] > 0
            order = np.concatenate([np.flatnonzero(~moved), order[moved[order]]])
        starts = back_to_back(problem, order, problem.load * k * period)
        schedule = periodic(problem, period, k, starts)
        number = np.rint((schedule.start - starts[schedule.product]) / period)
        last = np.append(number[1:] != number[:-1], True)
        return slowed(problem, schedule, np.where(last, idle, 0.0))

    def _lay_out_in_order(self, k: Array, period: float, idle: float) -> Schedule:
        assert self.one_order
        problem, order, slow = self.problem, self.order, self.priority
        cover = k[slow] * period
        pays = costs.slowing_gain(problem.weight[slow], cover, problem.running_cost) > 0
        extra, starts = np.zeros(problem.size), np.empty(problem.size)
        extra[slow] = np.clip(idle, 0, problem.limits.room[slow] * cover) * pays
        gaps = self.one_order.changeovers(k[None])[1][0]
        runs = (problem.load * k * period + extra)[order]
        starts[order] = (gaps + runs).cumsum() - runs
        schedule = periodic(problem, period, k, starts)
        return slowed(problem, schedule, extra[schedule.product])


def _runs_in_cycle(k: Array) -> Array:
    """(rows,). A cycle too long for 64 bits is still counted as far too long."""
    return np.lcm.accumulate(k.astype(np.int64), axis=1).max(axis=1) * (1 / k).sum(axis=1)
