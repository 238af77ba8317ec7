"""Every product once per cycle: the best order, the best length, and who gets the idle time."""

import math
from dataclasses import replace

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.common_cycle import pallets, under_stock_limits
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.common_cycle.order import Round, best_order, priced
from elsp.solvers.common_cycle.two_speeds import TwoSpeedLengths
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """Find the best common cycle.

    There is none if the limits leave no cycle length, or the forbidden pairs no order.
    """
    problem = task.problem
    if (problem.limits.lowest_multiplier > 1).any():
        return []
    lengths = lengths_of(problem, _longest_for_stock(problem))
    best, proven = best_order(lengths, task.monitor)
    if best is None:
        return []
    known = [priced(lengths, s.product) for s in task.known if len(s.product) == problem.size]
    if problem.setups.depend_on_order:
        # A plan at top speed may have met an order that this search has not.
        best = min([best, *known], key=lambda r: r.total)
    if not (best.cost or best.time or lengths.low):
        return []  # a shorter cycle is always cheaper
    if best.total < math.inf:
        cycle = lengths.best(best.cost, best.time).cycle
        schedule = _laid_out(problem, best.order, cycle, lengths.slowing(cycle, best.time))
        if not schedule.stock_misfit(problem):
            return [replace(schedule, proven=proven)]
    return _under_stock_limits(task, [best, *known]) if problem.limits.on_stock else []


def lengths_of(problem: Problem, longest: float = math.inf) -> Lengths:
    return (TwoSpeedLengths if problem.two_speeds else Lengths)(problem, longest)


def _longest_for_stock(problem: Problem) -> float:
    """At top speed, a longer cycle breaks a limit on stock, whatever its order."""
    if problem.slows:
        return math.inf
    value, limit, once = problem.limits.value, problem.limits.pallets, np.ones(problem.size)
    longest = value.longest_period(once, costs.holding_slope(value.weight, problem.load).sum())
    if limit.given:
        level = pallets.level_peak(limit.weight, 1.0, problem.load)
        longest = min(longest, limit.longest_period(once, level))
    return float(longest)


def _under_stock_limits(task: Task, rounds: list[Round]) -> list[Schedule]:
    problem, lengths = task.problem, Lengths(task.problem)
    orders = [r.order for r in rounds if priced(lengths, r.order).total < math.inf]
    if not orders:
        return []
    found = under_stock_limits.search(task, lengths, orders)
    schedule = _laid_out(problem, found.order, found.length, found.extra)
    if found.misfit:
        task.over_limit.append(schedule)
        return []
    return [schedule]


def _laid_out(problem: Problem, order: Array, cycle: float, extra: Array) -> Schedule:
    """Idle time comes last, or under a limit on pallets where it keeps the peak lowest."""
    duration, levelled = problem.load * cycle + extra, problem.limits.pallets.given
    order = opened(problem, order, None if levelled else extra)
    starts = back_to_back(problem, order, duration)
    if levelled:
        idle = pallets.idle_before(problem, order, cycle, duration)
        starts[order[1:]] += idle[1:].cumsum()
    schedule = periodic(problem, cycle, np.ones(problem.size, dtype=int), starts)
    return replace(schedule, duration=duration[schedule.product])


def opened(problem: Problem, order: Array, extra: Array | None = None) -> Array:
    """Where the cycle begins: at its longest changeover, so that no family is split.

    After a clean it begins as it is. If order makes no difference, the runs that get `extra`
    time come last.
    """
    if problem.setups.after_clean:
        return order
    if not problem.setups.depend_on_order:
        return order if extra is None else order[np.argsort(extra[order] > 0, kind="stable")]
    times, prices = problem.setups.times_along(order), problem.setups.costs_along(order)
    return np.roll(order, -np.lexsort((order, -prices, -times))[0])
