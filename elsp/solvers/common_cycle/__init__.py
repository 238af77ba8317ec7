"""Every product once per cycle: the best order, the best length, and who gets the idle time."""

from dataclasses import replace

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.common_cycle.length import Lengths
from elsp.solvers.common_cycle.order import best_order, priced
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """Nothing if the limits leave no cycle length, or the forbidden pairs no order."""
    problem = task.problem
    if problem.limits.lowest_level.any():
        return []
    lengths = Lengths(problem)
    best, proven = best_order(lengths, task.monitor)
    if best is None or best.total == np.inf:
        return []
    if problem.setups.depend_on_order:
        # A plan at top speed may have met an order that this search has not.
        known = [s.product for s in task.known if len(s.product) == problem.size]
        best = min([best, *(priced(lengths, order) for order in known)], key=lambda r: r.total)
    if not (best.cost or best.time or lengths.low):
        return []  # a shorter cycle is always cheaper
    cycle = lengths.best(best.cost, best.time).cycle
    extra = lengths.slowing(cycle, best.time)
    starts = back_to_back(problem, opened(problem, best.order, extra), problem.load * cycle + extra)
    schedule = periodic(problem, cycle, np.ones(problem.size, dtype=int), starts)
    return [replace(slowed(problem, schedule, extra[schedule.product]), proven=proven)]


def opened(problem: Problem, order: Array, extra: Array | None = None) -> Array:
    """Where the cycle begins: at its longest changeover, so that no family is split.

    If order makes no difference, the runs that get `extra` time come last.
    """
    if not problem.setups.depend_on_order:
        return order if extra is None else order[np.argsort(extra[order] > 0, kind="stable")]
    times, costs = problem.setups.times_along(order), problem.setups.costs_along(order)
    return np.roll(order, -np.lexsort((order, -costs, -times))[0])
